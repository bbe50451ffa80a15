//! What holds on every mesh, at every step size and on every processor.

use std::sync::Arc;

use proptest::prelude::*;

use crate::{
    ErrorKind, Setup, Simulation,
    numerics::execution::Execution,
    physics::{diagnostics::history::History, simulation::columns_of},
    testing::*,
};

fn assert_conserves(history: &History) {
    let energy = history.energy_error();
    let particles = history.particle_error();
    let scheme = &history.setup().scheme;
    assert!(particles < 1e-11, "particles {particles:e}");
    assert!(energy < 1e-11 || scheme.degree == 1, "energy {energy:e}");
    if scheme.facts().has_cfl_limit {
        return;
    }
    for pair in history.rows().windows(2) {
        for (before, after) in pair[0].species.iter().zip(&pair[1].species) {
            assert!(after.l2 <= before.l2 * (1.0 + 1e-13));
        }
    }
}

fn run_with(setup: &Setup, execution: Execution) -> (Simulation, History) {
    finish(Simulation::start(Arc::new(setup.clone()), execution).unwrap())
}

#[test]
fn the_paper_s_implicit_runs_conserve_at_every_cfl_number() {
    for (x, v) in [(100, 200), (40, 80)] {
        for name in ["landau-strong-25", "landau-strong-1836"] {
            for cfl in [5, 30, 80, 300] {
                let overrides = format!(
                    "domain.cells={x} species.electrons.cells={v} species.ions.cells={v} scheme.cfl={cfl}"
                );
                let (_, history) = run(&preset(name, &overrides));
                println!("{name} {overrides}: {:?}", worst_error(&history));
                assert_conserves(&history);
            }
        }
    }
}

/// The field nearly cancels the driver and most of f leaves, so Scheme-b's corrections converge slowly.
#[test]
fn a_huge_driven_step_conserves() {
    let text = "domain = { length = 20.7172, cells = 1 }\n\
                scheme = { method = 'implicit', cfl = 28.9217, end_time = 1000 }\n\
                field = { external_current = 'mean', driver = '0.1*sin(x - t)' }\n\
                [[species]]\nname = 'ions'\ncharge = 1\nmass = 1\ncells = 1\nv_max = 3.17467\n\
                maxwellians = [{ drift = -0.871133, temperature = 1 }]";
    assert_conserves(&run(&Setup::from_toml(text).unwrap()).1);
}

#[test]
fn meshes_with_wide_bands_conserve_and_give_the_same_field() {
    let [usual, wider, widest] = [600, 1301, 2500].map(|cells| {
        let overrides =
            format!("domain.cells=8 species.electrons.cells={cells} scheme.dt=0.1 scheme.end_time=2");
        let (simulation, history) = run(&preset("landau-strong-25", &overrides));
        assert_conserves(&history);
        simulation.record().field_energy
    });
    assert_close(wider, usual, 1e-8);
    assert_close(widest, usual, 1e-8);
}

#[test]
fn shifts_conserve_while_much_of_a_species_escapes() {
    for current in ["none", "mean"] {
        let overrides = format!(
            "scheme.method=semi-lagrangian scheme.dt=0.8 domain.cells=12 species.electrons.cells=45 species.electrons.v_max=3 \
             field.driver=2*sin(0.5*x-t) field.external_current={current}"
        );
        let (simulation, history) = run(&preset("landau-weak", &overrides));
        let electrons = simulation.record().species[0];
        assert!(electrons.escaped > 0.2 * electrons.particles);
        assert_conserves(&history);
    }
}

#[test]
fn degree_one_loses_energy_conservation() {
    for method in ["explicit", "implicit"] {
        let overrides = format!(
            "scheme.method={method} scheme.degree=1 domain.cells=16 species.electrons.cells=32 scheme.end_time=10"
        );
        let (_, history) = run(&preset("landau-strong-25", &overrides));
        let energy = history.energy_error();
        let particles = history.particle_error();
        assert!(energy > 1e-5, "energy {energy:e}");
        assert!(particles < 1e-12, "particles {particles:e}");
    }
}

#[test]
fn results_do_not_depend_on_the_thread_count() {
    for method in ["explicit", "implicit", "implicit4", "semi-lagrangian"] {
        let mut setup = preset(
            "ion-acoustic",
            &format!("scheme.method={method} domain.cells=61 species.electrons.cells=251"),
        );
        setup.edit().scheme.end_time = 8.0 * setup.time_step(0.0);
        let [one, two, five] = [1, 2, 5].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            let (simulation, _) =
                pool.install(|| run_with(&setup, Execution { threaded: true, ..Execution::serial() }));
            simulation
                .state()
                .model
                .numbers()
                .concat()
                .into_iter()
                .chain(columns_of(&setup).values(simulation.record()))
                .map(f64::to_bits)
                .collect::<Vec<_>>()
        });
        assert!(one == two, "{method} on two threads");
        assert!(one == five, "{method} on five threads");
    }
}

#[test]
fn far_tails_never_turn_subnormal() {
    for method in ["explicit", "implicit", "semi-lagrangian"] {
        let overrides = format!(
            "scheme.method={method} domain.cells=8 species.ions.v_max=10 species.electrons.v_max=45 scheme.end_time=60"
        );
        let (simulation, _) = run(&preset("landau-strong-25", &overrides));
        let tiny = simulation
            .state()
            .model
            .numbers()
            .concat()
            .into_iter()
            .filter(|value| *value != 0.0 && !(value * value).is_normal())
            .count();
        assert_eq!(tiny, 0, "{method}");
    }
}

/// Setups whose steps are too short to magnify round-off.
fn gentle_setup() -> impl Strategy<Value = Setup> {
    any_setup(-1.0..-0.3).prop_map(|mut setup| {
        let dt = setup.time_step(2.0).min(0.2);
        setup.edit().scheme.dt = Some(dt);
        setup.edit().scheme.end_time = 6.0 * dt;
        setup
    })
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn any_setup_conserves_or_blows_up_explicitly(setup in any_setup(-1.0..1.79)) {
        let mut simulation = Simulation::new(&setup).unwrap();
        let mut history = History::new(simulation.setup().clone());
        history.push(simulation.record().clone());
        let outcome = simulation.run(|record| {
            history.push(record.clone());
            Ok(())
        });
        if let Err(error) = outcome {
            prop_assert!(setup.scheme.facts().has_cfl_limit, "{error}");
            prop_assert!(error.kind() == ErrorKind::Numerical, "{error}");
        }
        assert_conserves(&history);
    }

    #[test]
    fn a_step_measures_what_a_plain_sum_does(setup in gentle_setup()) {
        let (simulation, _) = run(&setup);
        // A copy has taken no step, so it sums cell by cell.
        let summed = simulation.state().model.copy().measure().species;
        for ((species, totals), measured) in setup.species.iter().zip(summed).zip(&simulation.record().species) {
            assert_close(measured.particles, totals.particles, 1e-12);
            assert_close(measured.l2, totals.square.sqrt(), 1e-12);
            assert_close(measured.kinetic_energy, 0.5 * species.mass * totals.speed_squared, 1e-11);
        }
    }
}
