//! The three answers to the CFL limit, over a range of CFL numbers: their error, energy drift and cost.

use serde::{Deserialize, Serialize};
use std::{collections::VecDeque, time::Duration};

use crate::{
    error::{ErrorKind, Result},
    physics::{diagnostics::history::History, simulation::Simulation},
    runs::reference::field_error,
    setup::{Method, Setup, StatedScheme},
    task::{Clock, Status},
};

/// As multiples of the degree's default.
const EXPLICIT_CFL: [f64; 6] = [0.3, 0.55, 1.0, 1.2, 1.6, 2.5];
const IMPLICIT_CFL: [f64; 9] = [0.3, 1.0, 2.0, 5.0, 10.0, 20.0, 40.0, 100.0, 300.0];
const SEMI_LAGRANGIAN_CFL: [f64; 7] = [2.0, 5.0, 10.0, 20.0, 40.0, 100.0, 300.0];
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

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Trial {
    pub cfl: f64,
    /// Each [`Metric`], unless the run failed.
    pub outcome: Option<[f64; 3]>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Sweep {
    pub explicit: Vec<Trial>,
    pub implicit: Vec<Trial>,
    pub semi_lagrangian: Vec<Trial>,
    /// The CFL number at which ω_pe Δt is 1.
    pub long_step_cfl: f64,
    /// How far each run went.
    pub end_time: f64,
}

impl Trial {
    pub fn value(&self, metric: Metric) -> Option<f64> {
        // A logarithmic axis has no place for an exact zero.
        const ROUND_OFF: f64 = 1e-16;
        Some(self.outcome?[metric as usize].max(ROUND_OFF))
    }
}

impl Sweep {
    /// Whether two setups differ only in what a sweep chooses for itself.
    pub fn is_the_same_for(setup: &Setup, other: &Setup) -> bool {
        without_step(setup).takes_same_steps(&without_step(other))
    }
}

/// A sweep on its way. Each scheme is held against its own run at a fine step, so the error is the
/// time step's alone.
pub struct Sweeping {
    setup: Setup,
    /// The runs to make, the present one first. Each method's fine run comes before its trials.
    queue: VecDeque<Planned>,
    /// The work of the whole queue at the start, and of the runs that have left it.
    total_work: f64,
    work_done: f64,
    /// `None` between two runs.
    running: Option<Running>,
    fine: Option<History>,
    sweep: Sweep,
}

#[derive(Clone, Copy)]
struct Planned {
    method: Method,
    cfl: f64,
    is_fine: bool,
    trials: Trials,
}

/// The list of a sweep in which a run belongs.
type Trials = fn(&mut Sweep) -> &mut Vec<Trial>;

struct Running {
    simulation: Simulation,
    history: History,
    cost: Duration,
}

impl Planned {
    /// In proportion to its number of steps.
    fn work(&self) -> f64 {
        self.cfl.recip()
    }
}

impl Sweeping {
    pub fn new(setup: &Setup) -> Self {
        // An uncharged gas has no plasma frequency to divide by.
        const LOWEST_FREQUENCY: f64 = 1e-3;
        let mut setup = without_step(setup);
        let explicit_cfl = EXPLICIT_CFL.map(|share| share * setup.scheme.usual_cfl());
        let crossing_rate = setup.species.crossing_rate(0.0);
        let affordable_steps = MOST_CELL_STEPS / setup.phase_cells() as f64;
        let affordable_time = affordable_steps * FINE_SHARE * explicit_cfl[0] / crossing_rate;
        setup.edit().scheme.end_time = setup.scheme.end_time.min(affordable_time.max(1.0).round());

        let mut queue = VecDeque::new();
        let mut plan = |method, cfl_numbers: &[f64], trials: Trials| {
            queue.push_back(Planned { method, cfl: FINE_SHARE * cfl_numbers[0], is_fine: true, trials });
            queue.extend(cfl_numbers.iter().map(|&cfl| Planned { method, cfl, is_fine: false, trials }));
        };
        plan(Method::Explicit, &explicit_cfl, |sweep| &mut sweep.explicit);
        plan(Method::Implicit, &IMPLICIT_CFL, |sweep| &mut sweep.implicit);
        plan(Method::SemiLagrangian, &SEMI_LAGRANGIAN_CFL, |sweep| &mut sweep.semi_lagrangian);
        let sweep = Sweep {
            explicit: Vec::new(),
            implicit: Vec::new(),
            semi_lagrangian: Vec::new(),
            long_step_cfl: crossing_rate / setup.species.plasma_frequency().max(LOWEST_FREQUENCY),
            end_time: setup.scheme.end_time,
        };
        let total_work = queue.iter().map(Planned::work).sum();
        Self { setup, queue, total_work, work_done: 0.0, running: None, fine: None, sweep }
    }

    /// Starts the next run, or takes one step of the present one.
    pub fn poll(&mut self, clock: Clock) -> Result<Status<Sweep>> {
        let Some(&planned) = self.queue.front() else { return Ok(Status::Done(self.sweep.clone())) };
        let began = clock();
        let mut work_done = self.work_done;
        let Some(run) = &mut self.running else {
            self.running = Some(self.start(planned, clock)?);
            return Ok(Status::Working(work_done / self.total_work));
        };
        if run.simulation.is_finished() {
            let run = self.running.take();
            self.end_run(planned, run);
            return Ok(Status::Working(self.work_done / self.total_work));
        }
        match run.simulation.step() {
            Ok(()) => {
                run.history.push(run.simulation.record().clone());
                run.cost += clock() - began;
                work_done += planned.work() * run.simulation.time() / self.sweep.end_time;
            }
            // A trial that blows up is a result. Without the fine run there is none.
            Err(error) if error.kind() == ErrorKind::Numerical && !planned.is_fine => {
                self.running = None;
                self.end_run(planned, None);
            }
            Err(error) => return Err(error),
        }
        Ok(Status::Working(work_done / self.total_work))
    }

    fn start(&self, planned: Planned, clock: Clock) -> Result<Running> {
        let began = clock();
        let mut setup = self.setup.clone();
        setup.edit().scheme.method = Some(planned.method);
        setup.edit().scheme.cfl = Some(planned.cfl);
        let simulation = Simulation::new(&setup)?;
        let mut history = History::new(simulation.setup().clone());
        history.push(simulation.record().clone());
        Ok(Running { simulation, history, cost: clock() - began })
    }

    /// `run` is `None` if it blew up.
    fn end_run(&mut self, planned: Planned, run: Option<Running>) {
        self.queue.pop_front();
        self.work_done += planned.work();
        if planned.is_fine {
            self.fine = run.map(|run| run.history);
            return;
        }
        let outcome = run.zip(self.fine.as_ref()).map(|(run, fine)| {
            let energies: Vec<_> =
                run.history.rows().iter().map(|row| [row.time, row.field_energy]).collect();
            let energy_drift = run.history.energy_error();
            [field_error(fine.rows(), &energies), energy_drift, run.cost.as_secs_f64()]
        });
        (planned.trials)(&mut self.sweep).push(Trial { cfl: planned.cfl, outcome });
    }
}

/// The setup with the explicit method, and no choice of step or solver.
fn without_step(setup: &Setup) -> Setup {
    let mut setup = setup.clone();
    let StatedScheme { degree, end_time, .. } = setup.stated().scheme;
    setup.edit().scheme =
        StatedScheme { method: Some(Method::Explicit), degree, end_time, ..Default::default() };
    setup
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
        let mut sweeping = Sweeping::new(&setup);
        let sweep = crate::task::finish(|clock| sweeping.poll(clock), |_| Ok(())).unwrap();
        assert!(sweep.explicit.iter().all(|trial| trial.outcome.is_some() == (trial.cfl < 0.17)));
        for trial in &sweep.implicit {
            let [error, drift, _] = trial.outcome.unwrap();
            assert!(drift < 1e-11);
            assert!(
                if trial.cfl > sweep.long_step_cfl { error > 0.1 } else { trial.cfl > 1.0 || error < 0.01 },
                "{trial:?}"
            );
        }
        // Exact shifts are stable and conservative too, and far more accurate at the same step.
        for trial in &sweep.semi_lagrangian {
            let [error, drift, _] = trial.outcome.unwrap();
            let implicit = sweep.implicit.iter().find(|other| other.cfl == trial.cfl).unwrap();
            assert!(drift < 1e-11);
            assert!(
                trial.cfl > sweep.long_step_cfl || error < 0.1 * implicit.outcome.unwrap()[0],
                "{trial:?}"
            );
        }
        assert_eq!(sweep.semi_lagrangian.len(), SEMI_LAGRANGIAN_CFL.len());
    }
}
