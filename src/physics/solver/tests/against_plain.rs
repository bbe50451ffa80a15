//! Every tuned kernel gives what the plain schemes give, to round-off.

use ndarray::{Array2, Array4};

use super::cases::{FORCINGS, MESH_KINDS, move_off_centre, random_setup, rough_plasma};
use crate::{
    Setup,
    numerics::{execution::Execution, max_abs, simd::InstructionSet},
    physics::{
        diagnostics::{ledger::Account, record::Totals},
        solver::{
            Plasma, Stepper,
            collisions::relaxation::Laws,
            plain::{Mesh, Species, State, collisions, field::External, scheme_1, scheme_2, semi_lagrangian},
        },
    },
    setup::{Choice, CollisionModel, Collisions, ExternalCurrent, FieldSolver, Friction, Method},
    testing::Random,
};

/// The largest difference allowed, in the measures of [`differences`].
const TOLERANCE: f64 = 1e-11;
/// The field solvers are asked for a hundredth of that.
const SOLVER_TOLERANCE: f64 = 1e-13;
const START_TIME: f64 = 0.7;
/// With this many threads, Scheme-1 divides 17 x cells into three tasks.
const THREADS: usize = 3;

/// The steps to take, as shares of Δt. A second step of another size puts to use whatever a kernel kept
/// from the first. The stages of `implicit4` already do that within one step.
fn step_shares(setup: &Setup) -> &'static [f64] {
    if setup.scheme.method == Method::Implicit4 { &[1.0] } else { &[1.0, 0.6] }
}

/// Each place in a cell of the plain f, in the order of the tuned unknowns, with the factor that
/// turns the plain value into the tuned one.
fn layout(plasma: &Plasma) -> Vec<(usize, usize, f64)> {
    let weights = &plasma.basis.gauss.weights;
    let factor = |p: usize, q: usize| if plasma.basis.is_nodal() { weights[p] * weights[q] } else { 1.0 };
    plasma.basis.pairs().map(|(p, q)| (p, q, factor(p, q))).collect()
}

fn to_plain(plasma: &Plasma) -> State {
    let order = plasma.basis.order();
    let layout = layout(plasma);
    let mut species = Vec::new();
    for (tuned, outflow) in plasma.species.iter().zip(&plasma.ledger.outflows) {
        let mut f = Array4::zeros((plasma.x.cells, tuned.v.cells, order, order));
        for (i, j) in ndarray::indices((plasma.x.cells, tuned.v.cells)) {
            for (unknown, &(p, q, factor)) in tuned.unknowns(i, j).zip(&layout) {
                f[[i, j, p, q]] = unknown / factor;
            }
        }
        species.push(Species {
            charge: tuned.charge,
            mass: tuned.mass,
            v: tuned.v,
            f,
            escaped: outflow.particles.sum(),
            overshoot: outflow.excess.sum(),
        });
    }
    let field = Array2::from_shape_vec((plasma.x.cells, order), plasma.field.clone()).unwrap();
    State { species, field, driver_work: plasma.ledger.work.sum() }
}

fn to_tuned(setup: &Setup, state: &State) -> Plasma {
    let mut plasma = Plasma::empty(setup).unwrap();
    let layout = layout(&plasma);
    for (index, (tuned, plain)) in plasma.species.iter_mut().zip(&state.species).enumerate() {
        for (i, j) in ndarray::indices((setup.cells, plain.v.cells)) {
            tuned.set_unknowns(i, j, layout.iter().map(|&(p, q, factor)| plain.f[[i, j, p, q]] * factor));
        }
        plasma.ledger.outflows[index].book(Account::Escapes, plain.escaped, plain.overshoot);
    }
    plasma.field = state.field.iter().copied().collect();
    plasma.ledger.work.book(Account::Driver, state.driver_work);
    plasma
}

fn collide(setup: &Setup, mesh: &Mesh, state: &mut State, h: f64) {
    let convert = |state: &mut State, conversion: fn(&Mesh, &Array4<f64>) -> Array4<f64>| {
        for species in state.species.iter_mut().filter(|_| !setup.scheme.facts().has_every_product) {
            species.f = conversion(mesh, &species.f);
        }
    };
    if setup.is_collisional() {
        convert(state, collisions::on_nodes);
        collisions::collide(mesh, &Laws::new(setup), state, h);
        convert(state, collisions::in_modes);
    }
}

fn run_plain(setup: &Setup, start: &Plasma, dt: f64) -> Plasma {
    let mesh = Mesh::new(start.x, setup.scheme.degree);
    let external = External {
        current: setup.external_current,
        driver: setup.driver.clone(),
        boltzmann: setup.field_law.boltzmann(),
    };
    let step = match setup.scheme.method {
        Method::Explicit => scheme_1::step,
        Method::Implicit => scheme_2::step,
        Method::Implicit4 => scheme_2::fourth_order_step,
        Method::SemiLagrangian => semi_lagrangian::step,
    };
    let mut state = to_plain(start);
    let mut time = START_TIME;
    for share in step_shares(setup) {
        if setup.is_collisional() && setup.scheme.method == Method::SemiLagrangian {
            semi_lagrangian::step_with_collisions(
                &mesh,
                &external,
                &Laws::new(setup),
                &mut state,
                time,
                share * dt,
            );
        } else {
            collide(setup, &mesh, &mut state, 0.5 * share * dt);
            step(&mesh, &external, &mut state, time, share * dt);
            collide(setup, &mesh, &mut state, 0.5 * share * dt);
        }
        time += share * dt;
    }
    to_tuned(setup, &state)
}

/// The final plasma, and the totals that the last step reported.
fn run_tuned(setup: &Setup, start: &Plasma, dt: f64, execution: Execution) -> (Plasma, Vec<Totals>) {
    let mut plasma = start.clone();
    let mut stepper = Stepper::new(setup, &plasma, execution);
    let mut time = START_TIME;
    let mut totals = Vec::new();
    for share in step_shares(setup) {
        let report = stepper.step(&mut plasma, time, share * dt);
        totals = report.unwrap_or_else(|error| panic!("{error}\nΔt = {dt} in\n{}", setup.to_toml())).totals;
        time += share * dt;
    }
    (plasma, totals)
}

/// How far a tuned result is from the plain one. E and the work are in the normalised units, and the
/// rest is relative to the species' own size. The lanes past the last velocity cell count too.
fn differences(tuned: &Plasma, totals: &[Totals], plain: &Plasma) -> Vec<(&'static str, f64)> {
    let mut found = vec![
        ("E", max_abs(tuned.field.iter().zip(&plain.field).map(|(a, b)| a - b))),
        ("the driver's work", tuned.ledger.work.sum() - plain.ledger.work.sum()),
    ];
    for (index, species) in plain.species.iter().enumerate() {
        let tuned_f = tuned.species[index].rows.iter().flat_map(|lanes| lanes.0);
        let plain_f = || species.rows.iter().flat_map(|lanes| lanes.0);
        let top_speed = max_abs(species.v.range());
        let tuned_loss = tuned.ledger.outflows[index];
        let plain_loss = plain.ledger.outflows[index];
        let reported = totals[index];
        let expected = plain.totals(species);
        found.extend([
            ("f", max_abs(tuned_f.zip(plain_f()).map(|(a, b)| a - b)) / max_abs(plain_f())),
            ("escaped", (tuned_loss.particles.sum() - plain_loss.particles.sum()) / expected.particles),
            ("∫f", reported.particles / expected.particles - 1.0),
            ("∫v f", (reported.flux - expected.flux) / (expected.particles * top_speed)),
            (
                "∫v² f",
                (reported.speed_squared - expected.speed_squared) / (expected.particles * top_speed.powi(2)),
            ),
            ("∫f²", reported.square / expected.square - 1.0),
        ]);
        // Degree 1 cannot hold v², so there it matters whether what escapes is first projected.
        if plain.basis.order() > 2 {
            let difference = tuned_loss.excess.sum() - plain_loss.excess.sum();
            found.push(("overshoot", difference / (species.mass * expected.speed_squared)));
        }
    }
    found
}

/// Compares one random case on every instruction set, serial and threaded, with each of `solvers`.
/// Returns the largest difference.
fn compare(random: &mut Random, mut setup: Setup, dt: f64, solvers: &[FieldSolver]) -> f64 {
    // In a long step, the current of a fast beam would throw every particle off its mesh.
    if dt < 1.0 {
        move_off_centre(random, &mut setup);
    }
    let start = rough_plasma(random, &setup);
    let plain = run_plain(&setup, &start, dt);
    assert_ne!(plain.ledger.outflows[0].particles.sum(), 0.0);
    assert!(setup.is_collisional() || (plain.ledger.work.sum() != 0.0) == setup.driver.is_some());

    let pool = rayon::ThreadPoolBuilder::new().num_threads(THREADS).build().unwrap();
    let mut largest = 0.0f64;
    setup.edit().scheme.tolerance = Some(SOLVER_TOLERANCE);
    for &solver in solvers {
        // A setup refuses this pair, because Newton-Krylov solves each x node alone.
        if solver == FieldSolver::NewtonKrylov && setup.external_current == ExternalCurrent::Mean {
            continue;
        }
        setup.edit().scheme.solver = Some(solver);
        for instructions in InstructionSet::available() {
            for threaded in [false, true] {
                let execution = Execution { instructions, threaded };
                let (tuned, totals) = pool.install(|| run_tuned(&setup, &start, dt, execution));
                for (quantity, difference) in differences(&tuned, &totals, &plain) {
                    assert!(
                        difference.abs() < TOLERANCE,
                        "{quantity} differs by {difference:e} with {execution:?} and Δt = {dt} in\n{}",
                        setup.to_toml()
                    );
                    largest = largest.max(difference.abs());
                }
            }
        }
    }
    largest
}

#[test]
fn scheme_1_matches_the_plain_version() {
    let mut random = Random::new(1);
    for degree in 1..=3 {
        let mut largest = 0.0f64;
        for (index, mesh) in MESH_KINDS.iter().enumerate() {
            // Each mesh meets both external currents, one with a driver and one without.
            let forcings = if (index + degree) % 2 == 0 { [0, 3] } else { [1, 2] };
            for forcing in forcings.map(|choice| FORCINGS[choice]) {
                let setup = random_setup(&mut random, "explicit", degree, mesh, forcing);
                let dt = setup.time_step(1.0) * random.number(0.3..1.0);
                largest = largest.max(compare(&mut random, setup, dt, &[FieldSolver::Direct]));
            }
        }
        println!("explicit, degree {degree}: differs by at most {largest:.1e}");
    }
}

/// Each method and degree meets every kind of mesh and every forcing. Their pairing rotates, so each
/// method meets twelve of the sixteen pairs, and the two together meet all.
fn compare_implicit(seed: u64, steps: std::ops::Range<f64>, solvers: &[FieldSolver]) {
    let mut random = Random::new(seed);
    for (turn, method) in ["implicit", "implicit4"].into_iter().enumerate() {
        for degree in 1..=3 {
            let mut largest = 0.0f64;
            for (index, mesh) in MESH_KINDS.iter().enumerate() {
                let forcing = FORCINGS[(index + degree + turn) % FORCINGS.len()];
                let setup = random_setup(&mut random, method, degree, mesh, forcing);
                let dt = random.number(steps.clone());
                largest = largest.max(compare(&mut random, setup, dt, solvers));
            }
            println!("{method}, degree {degree}, Δt in {steps:?}: differs by at most {largest:.1e}");
        }
    }
}

#[test]
fn scheme_2_matches_the_plain_version_with_every_field_solver() {
    let solvers = [FieldSolver::Direct, FieldSolver::NewtonKrylov, FieldSolver::GaussSeidel];
    compare_implicit(2, 0.02..0.5, &solvers);
}

/// Gauss-Seidel is left out, because it diverges once ω_p Δt passes 2.
#[test]
fn scheme_2_matches_the_plain_version_at_long_steps() {
    compare_implicit(3, 2.0..8.0, &[FieldSolver::Direct, FieldSolver::NewtonKrylov]);
}

/// The long steps move f by many cells in x and v, round the box, and through several plasma periods.
#[test]
fn the_semi_lagrangian_method_matches_the_plain_version() {
    let mut random = Random::new(4);
    for (turn, steps) in [0.02..0.5, 1.0..4.0, 10.0..20.0].into_iter().enumerate() {
        for degree in 1..=3 {
            let mut largest = 0.0f64;
            for (index, mesh) in MESH_KINDS.iter().enumerate() {
                let forcing = FORCINGS[(index + degree + turn) % FORCINGS.len()];
                let setup = random_setup(&mut random, "semi-lagrangian", degree, mesh, forcing);
                let dt = random.number(steps.clone());
                largest = largest.max(compare(&mut random, setup, dt, &[FieldSolver::Direct]));
            }
            println!("degree {degree}, Δt in {steps:?}: differs by at most {largest:.1e}");
        }
    }
}

/// Each method and degree meets every model, with friction wherever the mesh has two species.
#[test]
fn collisions_match_the_plain_version() {
    let mut random = Random::new(5);
    for (turn, (_, method)) in Method::ALL.iter().enumerate() {
        for degree in 1..=3 {
            for (index, mesh) in MESH_KINDS.iter().enumerate() {
                let mut setup = random_setup(
                    &mut random,
                    method,
                    degree,
                    mesh,
                    FORCINGS[(index + turn) % FORCINGS.len()],
                );
                let dt = setup.time_step(1.0).min(0.1);
                for (place, species) in setup.edit().species.iter_mut().enumerate() {
                    let (model, _) =
                        CollisionModel::ALL[(turn + degree + index + place) % CollisionModel::ALL.len()];
                    species.collisions =
                        Some(Collisions { model, frequency: 10f64.powf(random.number(-2.0..1.0)) / dt });
                }
                if setup.species.len() > 1 {
                    setup.edit_species(0).friction =
                        Some(Friction { with: "s1".into(), frequency: random.number(0.0..0.1) / dt });
                }
                compare(&mut random, setup, dt, &[FieldSolver::Direct]);
            }
        }
    }
}

#[test]
fn the_entropy_matches_the_plain_version() {
    let mut random = Random::new(6);
    for (method, degree) in [("explicit", 2), ("explicit", 3), ("implicit", 1), ("implicit", 2)] {
        let setup = random_setup(&mut random, method, degree, &MESH_KINDS[2], FORCINGS[0]);
        let plasma = rough_plasma(&mut random, &setup);
        let mesh = Mesh::new(plasma.x, degree);
        for (mut species, census) in
            to_plain(&plasma).species.into_iter().zip(plasma.census(Execution::serial()))
        {
            if !setup.scheme.facts().has_every_product {
                species.f = collisions::on_nodes(&mesh, &species.f);
            }
            assert!(
                (census.entropy - collisions::entropy(&mesh, &species)).abs() < TOLERANCE * census.magnitude
            );
        }
    }
}

#[test]
fn boltzmann_electrons_match_the_plain_version() {
    let mut random = Random::new(7);
    for method in ["implicit", "implicit4", "semi-lagrangian"] {
        for degree in 1..=3 {
            for (mesh, forcing) in MESH_KINDS.iter().zip(FORCINGS.into_iter().cycle().skip(degree)) {
                let ions = random_setup(&mut random, method, degree, mesh, forcing).to_toml();
                let electrons = "[[species]]\nname = 'e'\ncharge = -1.5\nmass = 1\nmodel = 'boltzmann'\nmaxwellians = [{ density = 0.8, temperature = 2 }]";
                let dt = random.number(0.05..0.8);
                compare(
                    &mut random,
                    Setup::from_toml(&(ions + electrons)).unwrap(),
                    dt,
                    &[FieldSolver::Direct],
                );
            }
        }
    }
}
