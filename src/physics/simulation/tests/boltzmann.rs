//! Boltzmann electrons, and meshes that are not centred on v = 0.

use crate::{
    physics::{
        diagnostics::record::Record,
        theory::{Dielectric, Prediction, curve::linear_curve, fit::fit_mode},
    },
    runs::reference::{column, field_error},
    setup::{Choice, Method},
    testing::*,
};

#[test]
fn a_steepening_wave_follows_the_reference() {
    for overrides in ["", "scheme.method=semi-lagrangian", "scheme.method=implicit scheme.dt=2.5"] {
        let (setup, table) = reference("ion-wave-boltzmann", overrides);
        let (_, history) = run(&setup);
        let error = field_error(history.rows(), &column(&table, 1));
        println!("{}: error {error:.1e}, conservation {:?}", setup.numerics_label(), worst_error(&history));
        assert!(error < 2e-3 && history.particle_error() < 1e-13);
    }
}

#[test]
fn the_error_in_energy_falls_with_each_method_s_order() {
    for (method, dt) in [(Method::Implicit, 20.0), (Method::Implicit4, 50.0), (Method::SemiLagrangian, 125.0)]
    {
        let [coarse, fine] = [dt, 0.5 * dt].map(|dt| {
            let changes = format!(
                "scheme.method={} scheme.dt={dt} scheme.degree=3 scheme.end_time=500 species.ions.cells=64",
                method.key()
            );
            run(&reference("ion-wave-boltzmann", &changes).0).1.energy_error()
        });
        let order = (coarse / fine).log2();
        println!("{method:?}: {coarse:.1e} and {fine:.1e}, order {order:.2}");
        assert!(order > f64::from(method.facts().order) - 0.3);
    }
}

#[test]
fn theory_has_the_reference_root_and_a_small_wave_follows_it() {
    let (setup, _) = reference(
        "ion-wave-boltzmann",
        "species.ions.amplitude=1e-6 domain.cells=16 scheme.method= scheme.dt=",
    );
    let right = reference_root("boltzmann");
    assert!((Prediction::new(&setup).roots[0].unwrap().complex() - right).norm() < 1e-10);
    let (_, history) = run(&setup);
    assert!(setup.time_step(0.0) >= 10.0);
    let fit = fit_mode(&history, 0, f64::INFINITY).unwrap();
    assert!((fit.lead.frequency() - right).norm() < fit.uncertainty, "{fit:?}");
    let curve = linear_curve(&setup, &Dielectric::new(&setup).unwrap(), 1, setup.time_step(0.0)).unwrap();
    let error = distance_from(&curve, &history);
    assert!(error < 1e-3 * curve.points[0].complex().norm());
}

#[test]
fn a_driver_pushes_the_ions_alone_and_its_work_is_booked() {
    for method in ["semi-lagrangian", "implicit4"] {
        let (_, history) = run(&case(
            "driven-ion-wave",
            &format!("scheme.method={method} scheme.dt=10 scheme.end_time=3000"),
        ));
        // From the Volterra equation of linear theory.
        for (time, level) in [(1000.0, -5.4745), (2000.0, -5.6245), (3000.0, -5.7851)] {
            let found = history.between([time, time])[0].modes[0].log_amplitude;
            assert!((found - level).abs() < 1e-3, "{method}: {found} at t = {time}");
        }
        let [start, end] = [0, history.steps()].map(|row| &history.rows()[row]);
        assert_close(end.total_energy - start.total_energy, end.driver_work, 1e-3);
    }
}

#[test]
fn kinetic_electrons_give_the_same_sound_at_the_real_mass_ratio() {
    let common = "domain.length=4*pi domain.cells=8 scheme.end_time=1000 species.ions.amplitude=1e-6 species.ions.temperature=0.05 species.ions.cells=32 scheme.dt=";
    // The electrons start nearly shielding the ions, and their mesh puts off recurrence to the end.
    let kinetic =
        "species.0.model= species.0.cells=800 species.0.v_max=5 species.0.modes=[{n=1,amplitude=8e-7}]";
    let [boltzmann, kinetic] = ["", kinetic].map(|overrides| {
        let (_, history) = run(&preset("ion-wave", &format!("{common} {overrides}")));
        // By then the Langmuir waves have died, and E passes through zero once in each half period.
        let field = |row: &Record| row.modes[0].complex().im;
        let pairs = history
            .between([200.0, 1000.0])
            .windows(2)
            .filter(|pair| field(&pair[0]) * field(&pair[1]) < 0.0);
        let zeros =
            Vec::from_iter(pairs.map(|pair| {
                pair[1].time - pair[1].dt * field(&pair[1]) / (field(&pair[1]) - field(&pair[0]))
            }));
        std::f64::consts::TAU / (zeros[2] - zeros[0])
    });
    println!("Boltzmann {boltzmann}, kinetic {kinetic}");
    assert_close(boltzmann, kinetic, 0.01);
}

#[test]
fn the_soliton_keeps_its_shape_and_outruns_sound() {
    let setup = preset("soliton", "");
    let (_, history) = run(&setup);
    let rows = history.rows();
    assert!(rows.iter().all(|row| (row.field_energy / rows[0].field_energy - 1.0).abs() < 0.15));
    let turn: f64 =
        rows.windows(2).map(|pair| (pair[0].modes[2].complex() / pair[1].modes[2].complex()).arg()).sum();
    let speed = turn / (setup.wave_number(3) * history.end());
    // Korteweg and de Vries's soliton is faster than sound by a third of its height.
    assert_close(speed / (1.03f64 / 1836.0).sqrt(), 1.0 + 0.16 / 3.0, 0.01);
}

#[test]
fn a_mesh_around_a_fast_beam_gives_the_wave_of_a_plasma_at_rest() {
    let beam = "species.ions= species.0.amplitude=1e-5 domain.cells=24 field.external_current=mean scheme.end_time=20 species.0.cells=96";
    for ((_, method), drift) in Method::ALL.iter().zip([10.0, -10.0, 3.0, -20.0]) {
        let setup = preset(
            "landau-weak",
            &format!("{beam} scheme.method={method} species.0.drift={drift} species.0.v_min={}", drift - 7.0),
        );
        let (_, history) = run(&setup);
        let wave = fit_mode(&history, 0, f64::INFINITY).unwrap().lead;
        let [omega, gamma] = dispersion("landau-fixed-ions", 0.5);
        assert_close((wave.omega - 0.5 * drift).abs(), omega, 0.005);
        assert_close(wave.gamma, gamma, 0.02);
    }
}

#[test]
fn what_escapes_by_either_edge_of_an_uneven_mesh_is_booked() {
    for (_, method) in Method::ALL {
        let cut = "species.0.drift=5 species.0.v_min=2.5 species.0.v_max=7 species.0.cells=21 domain.cells=8 scheme.end_time=5";
        let (_, history) = run(&preset(
            "landau-weak",
            &format!("{cut} species.0.amplitude=0.5 field.external_current=mean scheme.method={method}"),
        ));
        assert!(history.rows()[history.steps()].species[0].escaped > 0.01);
        assert!(worst_error(&history) < 1e-12, "{method}: {:?}", worst_error(&history));
    }
}
