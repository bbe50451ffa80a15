//! Collisions and friction, against theory, invariants and an independent solver.

use proptest::prelude::*;

use crate::{
    Setup, Simulation,
    numerics::max_abs,
    physics::{
        diagnostics::{history::History, record::Record},
        theory::{Branch, Dielectric, Prediction, curve::linear_curve, fit::fit_mode},
    },
    runs::reference::{column, field_error},
    setup::{Choice, CollisionModel, Collisions, Friction, Method},
    testing::*,
};

const MODELS: [&str; 3] = ["lenard-bernstein", "dougherty", "bgk"];

fn langmuir(model: &str, frequency: f64, overrides: &str) -> Setup {
    let collisions = format!("species.0.collisions={{model='{model}',frequency={frequency}}}");
    preset(
        "landau-collisional",
        &format!("{collisions} domain.cells=12 species.0.amplitude=1e-5 {overrides}"),
    )
}

/// Uniform electrons that drift through ions.
fn rubbing(overrides: &str) -> Setup {
    let plasma = "domain.cells=1 species.0.modes= species.0.drift=0.5 species.ions.mass=4 species.ions.cells=96 species.ions.v_max=4";
    preset(
        "landau-weak",
        &format!(
            "{plasma} field.external_current=mean species.0.friction={{with='ions',frequency=0.02}} {overrides}"
        ),
    )
}

fn last(history: &History) -> &Record {
    &history.rows()[history.rows().len() - 1]
}

#[test]
fn theory_and_runs_have_the_reference_roots() {
    for (model, frequency) in
        MODELS.into_iter().flat_map(|model| [0.05, 0.1, 1.0].map(|frequency| (model, frequency)))
    {
        let right = reference_root(&format!("{model} {frequency}"));
        let setup = langmuir(model, frequency, "");
        let root = Prediction::new(&setup).nearest(0, right).unwrap();
        assert!((root.complex() - right).norm() < 1e-6, "{model} {frequency}: {root:?}");
        let fit = fit_mode(&run(&setup).1, 0, f64::INFINITY).unwrap();
        let wave = fit.others.iter().chain([&fit.lead]).find(|wave| wave.omega > 0.5).unwrap();
        println!("{model} {frequency}, {}: {wave:?} against {right}", setup.step().label());
        assert_close(wave.omega, right.re, 0.01);
        assert_close(wave.gamma, right.im, 0.01);
    }
}

#[test]
fn theory_passes_smoothly_into_landau_s_as_collisions_vanish() {
    let rate = |frequency: f64| {
        Dielectric::new(&langmuir("dougherty", frequency, "")).unwrap().root(0.5, Branch::Auto).unwrap().gamma
    };
    assert!((rate(1e-9) - dispersion("landau-fixed-ions", 0.5)[1]).abs() < 1e-8);
    // Between these two, the integral gives way to the continued fraction.
    assert!((rate(0.025 - 1e-9) - rate(0.025 + 1e-9)).abs() < 1e-8);
}

#[test]
fn theory_s_curve_follows_a_run_with_collisions_and_with_friction() {
    let small = "scheme.method=semi-lagrangian scheme.dt=0.05 scheme.end_time=15";
    let pair = "domain.cells=12 species.0.amplitude=1e-5 species.ions.mass=4 species.ions.temperature=1 species.ions.cells=128";
    let mut setups = Vec::from(MODELS.map(|model| langmuir(model, 0.3, small)));
    setups.push(preset(
        "landau-weak",
        &format!("{small} {pair} species.0.friction={{with='ions',frequency=0.2}}"),
    ));
    for setup in setups {
        let curve = linear_curve(&setup, &Dielectric::new(&setup).unwrap(), 1, 0.05).unwrap();
        let (_, history) = run(&setup);
        let error = distance_from(&curve, &history);
        assert!(error < 1e-3 * curve.points[0].complex().norm(), "{error} in\n{}", setup.to_toml());
    }
}

#[test]
fn collisions_narrow_the_band_of_an_instability_and_theory_counts_its_waves() {
    let top = |frequency: f64| {
        let setup = preset(
            "ion-acoustic",
            &format!("species.ions.collisions={{model='lenard-bernstein',frequency={frequency}}}"),
        );
        let dielectric = Dielectric::new(&setup).unwrap();
        let [_, top] = *dielectric.unstable_bands().last().unwrap();
        let grows = |share: f64| dielectric.root(share * top, Branch::Any).unwrap().grows();
        assert!(grows(0.99) && !grows(1.01));
        top
    };
    assert_close(top(1e-7), top(0.0), 1e-3);
    assert!(top(0.02) < 0.97 * top(0.0));
}

#[test]
fn every_method_follows_the_collisional_reference_and_conserves() {
    for overrides in [
        "",
        "scheme.method=explicit scheme.dt=",
        "scheme.method=implicit4 scheme.dt=0.1",
        "scheme.method= scheme.dt=",
    ] {
        let (setup, table) = reference("landau-collisional", overrides);
        let (_, history) = run(&setup);
        let expected = column(&table, 1);
        let error = if setup.strides() {
            crate::runs::reference::field_error_at_steps(history.rows(), &expected)
        } else {
            field_error(history.rows(), &expected)
        };
        println!("{}: error {error:.1e}, conservation {:?}", setup.numerics_label(), worst_error(&history));
        assert!(error < 5e-3 && worst_error(&history) < 1e-12);
        assert!(history.rows().windows(2).all(|pair| pair[1].extras[0] > pair[0].extras[0] - 1e-9));
    }
}

#[test]
fn a_maxwellian_is_steady_and_has_its_entropy() {
    for (model, (_, method)) in
        MODELS.into_iter().flat_map(|model| Method::ALL.iter().map(move |method| (model, method)))
    {
        let still = "species.0.modes= species.0.drift=0.7 domain.cells=1 field.external_current=mean scheme.dt=0.05 scheme.end_time=5";
        let setup = langmuir(model, 10.0, &format!("{still} scheme.method={method}"));
        let start = Simulation::new(&setup).unwrap();
        let (end, history) = run(&setup);
        let [before, after] = [&start, &end].map(|run| run.state().model.snapshot().species.remove(0).f);
        let change = max_abs(before.iter().zip(&after).map(|(a, b)| a - b)) / max_abs(before.iter().copied());
        assert!(change < 1e-5, "{model} by {method}: {change}");
        assert_close(last(&history).extras[0] / setup.length, 0.5 * (1.0 + std::f64::consts::TAU.ln()), 1e-8);
    }
}

#[test]
fn each_model_and_friction_are_of_second_order_in_time() {
    let strong = "scheme.method=implicit4 species.0.amplitude=0.3 scheme.end_time=4";
    let mut setups = Vec::from(MODELS.map(|model| langmuir(model, 0.5, strong)));
    setups.push(rubbing(&format!("{strong} domain.cells=12 species.0.friction.frequency=0.5 species.0.collisions={{model='lenard-bernstein',frequency=0.3}}").replace("species.0.amplitude=0.3", "species.0.modes=[{n=1,amplitude=0.3}]")));
    let shifted =
        Vec::from_iter(setups.iter().map(|setup| setup.with(&["scheme.method=semi-lagrangian"]).unwrap()));
    for setup in setups.into_iter().chain(shifted) {
        let [coarse, middle, fine] = [0.1, 0.05, 0.025]
            .map(|dt| last(&run(&setup.with(&[format!("scheme.dt={dt}")]).unwrap()).1).modes[0].complex());
        let order = ((coarse - middle).norm() / (middle - fine).norm()).log2();
        println!("{:?}: order {order:.2}", setup.species[0].collisions);
        assert!(order > 1.8);
    }
}

#[test]
fn at_a_thousand_collisions_a_step_sound_takes_its_fluid_speed() {
    for (model, method) in [("dougherty", "semi-lagrangian"), ("bgk", "implicit"), ("dougherty", "explicit")]
    {
        let gas = "species.0.charge=-1e-3 species.0.cells=48 scheme.dt=0.02 scheme.end_time=200";
        let (_, history) = run(&langmuir(model, 5e4, &format!("{gas} scheme.method={method}")));
        let fit = fit_mode(&history, 0, f64::INFINITY).unwrap();
        let sound = fit.others.iter().chain([&fit.lead]).find(|wave| wave.omega > 0.1).unwrap();
        // In one dimension the adiabatic index is 3.
        assert_close(sound.omega, 0.5 * 3f64.sqrt(), 1e-3);
        assert!(sound.gamma < 0.0 && worst_error(&history) < 1e-11, "{model}: {:?}", worst_error(&history));
    }
}

#[test]
fn a_gas_expands_into_a_vacuum_at_any_collision_frequency() {
    let blob = "species.0.charge=0 species.0.maxwellians= species.0.modes= species.0.v_max=8 species.0.cells=32 domain.cells=24 \
                species.0.distribution=step(1-abs(x-6))*step(1-abs(v-1))";
    for (model, frequency) in
        MODELS.into_iter().flat_map(|model| [0.1, 10.0, 1e4].map(|frequency| (model, frequency)))
    {
        let (_, history) = run(&langmuir(
            model,
            frequency,
            &format!("{blob} scheme.method=semi-lagrangian scheme.dt=0.1 scheme.end_time=20"),
        ));
        assert!(worst_error(&history) < 1e-11, "{model} {frequency}");
        assert!(
            history.rows().iter().all(|row| row.species[0].l2 < 1.2 * history.rows()[0].species[0].l2),
            "{model} {frequency}"
        );
    }
}

#[test]
fn friction_makes_a_current_decay_at_the_classical_resistivity_and_the_temperatures_meet() {
    let classical = 0.02 * (1.0 + 1.0 / 4.0);
    for method in ["semi-lagrangian", "implicit", "explicit"] {
        let setup = rubbing(&format!("scheme.method={method}"));
        let (_, history) = run(&setup);
        assert_close(setup.species.classical_resistivity().unwrap(), classical, 1e-12);
        assert_close(last(&history).resistivity, classical, 0.005);
        assert_close(last(&history).mean_current, -0.5 * (-30.0 * classical).exp(), 1e-9);
        assert!(worst_error(&history) < 1e-12);
    }
    // The pair ends at u = 0.1, and its energy, ½ (1 + 0.25 + 0.5), then gives both the temperature 0.85.
    let setup = rubbing("species.0.friction.frequency=1 scheme.method=implicit scheme.dt=2");
    let (_, history) = run(&setup);
    for (species, mass) in last(&history).species.iter().zip([1.0, 4.0]) {
        assert_close(2.0 * species.kinetic_energy / setup.length, 0.85 + mass * 0.01, 1e-7);
    }
}

#[test]
fn collisions_erase_the_echo() {
    let echo = |overrides: &str| {
        let (_, history) = run(&preset("echo-collisional", overrides));
        let peak = history
            .between([35.0, 50.0])
            .iter()
            .max_by(|a, b| a.field_energy.total_cmp(&b.field_energy))
            .unwrap();
        [peak.time, peak.field_energy.sqrt()]
    };
    let [time, free] = echo("species.0.collisions=");
    // Diffusion damps a ripple of wave number s in v at ν s². From the first pulse on, s rises at the rate 1 and then falls.
    let highest = 0.5 * (time - 2.0);
    assert_close(
        echo("species.0.collisions.frequency=1e-4")[1] / free,
        (-1e-4 * 2.0 * highest.powi(3) / 3.0).exp(),
        0.05,
    );
    assert!(echo("")[1] < 0.1 * free);
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn any_collisions_conserve_what_their_model_does(
        mut setup in any_setup(-1.0..-0.3),
        laws in prop::collection::vec((0..3usize, -3.0..4.0f64), 3),
        log_friction in prop::option::of(-3.0..3.0f64),
    ) {
        let dt = setup.time_step(0.0);
        for (species, (model, log_collisions)) in setup.edit().species.iter_mut().zip(laws) {
            species.collisions = Some(Collisions { model: CollisionModel::ALL[model].0, frequency: 10f64.powf(log_collisions) / dt });
        }
        if setup.species.len() > 1 {
            setup.edit_species(0).friction = log_friction.map(|log| Friction { with: "s1".into(), frequency: 10f64.powf(log) / dt });
        }
        prop_assert_eq!(&Setup::from_toml(&setup.to_toml()).unwrap(), &setup);
        let (_, history) = run(&setup);
        let energy = history.energy_error();
        let particles = history.particle_error();
        prop_assert!(particles < 1e-12 && (energy < 1e-11 || setup.scheme.degree == 1), "{energy}, {particles}");
    }
}
