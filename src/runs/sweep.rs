//! Both schemes over a range of CFL numbers: their error, energy drift and cost.

use std::time::Instant;

use crate::{
    error::{ErrorKind, Result},
    physics::simulation::Simulation,
    progress::Progress,
    runs::reference::field_error,
    setup::{FieldSolver, Method, Setup},
};

/// As multiples of the degree's default.
const EXPLICIT_CFL: [f64; 6] = [0.3, 0.55, 1.0, 1.2, 1.6, 2.5];
const IMPLICIT_CFL: [f64; 9] = [0.3, 1.0, 2.0, 5.0, 10.0, 20.0, 40.0, 100.0, 300.0];
/// The fine run's step, as a share of the smallest that is tried.
const FINE_SHARE: f64 = 0.3;
/// Runs are cut to about this many cell updates, so that a sweep takes seconds.
const MOST_CELL_STEPS: f64 = 3e8;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Metric {
    Error,
    EnergyDrift,
    Cost,
}

#[derive(Clone, Debug)]
pub struct Trial {
    pub cfl: f64,
    /// Each [`Metric`], unless the run failed.
    pub outcome: Option<[f64; 3]>,
}

#[derive(Clone, Debug)]
pub struct Sweep {
    pub explicit: Vec<Trial>,
    pub implicit: Vec<Trial>,
    /// The CFL number at which ω_pe Δt is 1.
    pub long_step_cfl: f64,
    /// How far each run went.
    pub end_time: f64,
}

impl Trial {
    pub fn value(&self, metric: Metric) -> Option<f64> {
        Some(self.outcome?[metric as usize].max(1e-16))
    }
}

impl Sweep {
    /// Whether two setups differ only in what a sweep chooses for itself.
    pub fn is_the_same_for(setup: &Setup, other: &Setup) -> bool {
        without_step(setup).takes_same_steps(&without_step(other))
    }

    /// Each scheme is held against its own run at a fine step, so the error is the time step's alone.
    pub fn run(setup: &Setup, progress: Progress) -> Result<Self> {
        let mut setup = without_step(setup);
        let (explicit_cfl, rate) =
            (EXPLICIT_CFL.map(|share| share * setup.scheme.default_cfl()), setup.crossing_rate(0.0));
        let affordable = MOST_CELL_STEPS / setup.phase_cells() as f64 * FINE_SHARE * explicit_cfl[0] / rate;
        setup.scheme.end_time = setup.scheme.end_time.min(affordable.max(1.0).round());
        let explicit = trials(&setup, &explicit_cfl, &|done| progress(0.75 * done))?;
        setup.scheme.method = Method::Implicit;
        let implicit = trials(&setup, &IMPLICIT_CFL, &|done| progress(0.75 + 0.25 * done))?;
        Ok(Self {
            explicit,
            implicit,
            long_step_cfl: rate / setup.plasma_frequency().max(1e-3),
            end_time: setup.scheme.end_time,
        })
    }
}

/// The setup with the explicit method, and no choice of step or solver.
fn without_step(setup: &Setup) -> Setup {
    let mut setup = setup.clone();
    setup.scheme.method = Method::Explicit;
    setup.scheme.cfl = None;
    setup.scheme.dt = None;
    setup.scheme.solver = FieldSolver::Direct;
    setup.scheme.tolerance = None;
    setup
}

fn trials(setup: &Setup, cfl_numbers: &[f64], progress: Progress) -> Result<Vec<Trial>> {
    let fine_cfl = FINE_SHARE * cfl_numbers[0];
    let (total, mut spent): (f64, f64) =
        (cfl_numbers.iter().chain([&fine_cfl]).map(|cfl| cfl.recip()).sum(), 0.0);
    let mut run = |cfl: f64| {
        let mut setup = setup.clone();
        setup.scheme.cfl = Some(cfl);
        let (began, before) = (Instant::now(), spent);
        spent += cfl.recip();
        let history = Simulation::new(&setup)?.finish(&|done| progress((before + done / cfl) / total))?;
        Ok((history, began.elapsed().as_secs_f64()))
    };
    let (fine, _) = run(fine_cfl)?;
    let trial = |cfl: &f64| {
        let outcome: Result<_> = run(*cfl);
        let outcome = match outcome {
            Ok((history, seconds)) => {
                let found: Vec<_> = history.rows().iter().map(|row| [row.time, row.field_energy]).collect();
                Some([field_error(fine.rows(), &found), history.conservation_errors()[0], seconds])
            }
            Err(error) if error.kind() == ErrorKind::Numerical => None,
            Err(error) => return Err(error),
        };
        Ok(Trial { cfl: *cfl, outcome })
    };
    cfl_numbers.iter().map(trial).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::preset;

    #[test]
    fn explicit_blows_up_and_implicit_conserves_but_loses_the_physics() {
        let setup = preset(
            "landau-weak",
            "domain.cells=16 species.electrons.cells=48 species.ions.cells=16 scheme.end_time=20",
        );
        let sweep = Sweep::run(&setup, &|_| Ok(())).unwrap();
        assert!(sweep.explicit.iter().all(|trial| trial.outcome.is_some() == (trial.cfl < 0.17)));
        for trial in &sweep.implicit {
            let [error, drift, _] = trial.outcome.unwrap();
            assert!(drift < 1e-11);
            assert!(
                if trial.cfl > sweep.long_step_cfl { error > 0.1 } else { trial.cfl > 1.0 || error < 0.01 },
                "{trial:?}"
            );
        }
    }
}
