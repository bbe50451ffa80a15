//! The clock, and how a run stops.

use crate::{ErrorKind, Simulation, testing::*};

fn failure(overrides: &str) -> String {
    let small = "domain.cells=16 species.electrons.cells=32 species.ions.cells=32";
    let mut simulation =
        Simulation::new(&preset("landau-strong-25", &format!("{small} {overrides}"))).unwrap();
    let error = simulation.run(|_| Ok(())).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Numerical);
    assert_eq!(simulation.step(), Err(error.clone()));
    assert!(simulation.record().total_energy.is_finite());
    error.to_string()
}

#[test]
fn the_step_formula_gives_the_paper_s_steps() {
    for (overrides, quoted) in [("scheme.cfl=5", 0.077), ("scheme.cfl=30", 0.46), ("scheme.cfl=80", 1.2)] {
        let (_, history) = run(&preset("landau-strong-1836", overrides));
        let mut steps: Vec<f64> = history.rows().iter().map(|row| row.dt).collect();
        steps.sort_by(f64::total_cmp);
        assert_close(steps[steps.len() / 2], quoted, 0.05);
    }
    assert_close(preset("ion-acoustic-s1", "").time_step(0.0), 0.41, 0.015);
}

#[test]
fn only_the_last_step_is_shortened() {
    let (_, history) = run(&preset("landau-weak", "scheme.dt=0.1 scheme.end_time=1.03"));
    let (last, earlier) = history.rows()[1..].split_last().unwrap();
    assert_eq!(earlier.len(), 10);
    assert!(earlier.iter().all(|row| row.dt == 0.1));
    assert_eq!(last.time, 1.03);
    assert!((last.dt - 0.03).abs() < 1e-12);
    for (end, steps) in [("3", 30), ("3.0000000002", 31)] {
        assert_eq!(
            run(&preset("landau-weak", &format!("scheme.dt=0.1 scheme.end_time={end}"))).0.state().step,
            steps
        );
    }
}

#[test]
fn a_blow_up_says_when_and_what_to_try() {
    for cfl in ["0.4", "300", "1e200"] {
        let message = failure(&format!("scheme.method=explicit scheme.cfl={cfl}"));
        assert!(message.contains("blew up at t = "), "{message}");
        assert!(message.contains("scheme.cfl = 0.13"), "{message}");
    }
}

#[test]
fn a_solver_that_does_not_converge_says_why() {
    assert!(failure("scheme.solver=gauss-seidel scheme.dt=2.5").contains("gauss-seidel did not converge"));
    assert!(
        failure("scheme.solver=newton-krylov scheme.tolerance=1e-30")
            .contains("newton-krylov did not converge")
    );
    assert!(failure("field.driver=1e12*step(t-1)").contains("the step has shrunk to nothing"));
    assert!(failure("field.driver=sqrt(1-t)").contains("field.driver is not finite"));
}

#[test]
fn the_default_explicit_step_is_stable_at_every_degree() {
    for degree in 1..=3 {
        let overrides = format!(
            "scheme.method=explicit scheme.degree={degree} domain.cells=16 species.electrons.cells=32 species.ions.cells=16 scheme.end_time=300"
        );
        let (simulation, history) = run(&preset("landau-strong-25", &overrides));
        assert!(simulation.record().species[0].l2 < history.rows()[0].species[0].l2);
    }
}
