//! Making the run and its twins.

use super::{Change, Check, Finding, round_off::Unseeded};
use crate::{
    error::{Error, ErrorKind, Result},
    physics::simulation::Simulation,
    runs::reference::FieldError,
    setup::Setup,
    task::Status,
};

/// Round-off in E, for each Debye length of the box. Two fields that differ by less are the same.
const ROUND_OFF_FIELD: f64 = 1e-14;

/// A check on its way. It makes the run itself first, and then one twin after another.
pub struct Checking {
    check: Check,
    changes: Vec<Change>,
    /// The time, the step and the field energy in each of the run's rows.
    energies: Vec<[f64; 3]>,
    /// ∫ω_bounce dt.
    bounce_phase: f64,
    unseeded: Unseeded,
    stage: Stage,
}

enum Stage {
    Starting,
    Run(Box<Simulation>),
    Twin(Box<Twin>),
}

struct Twin {
    simulation: Simulation,
    /// How many of the run's rows it has been compared with.
    rows: usize,
    measure: FieldError,
    finding: Finding,
}

impl Checking {
    pub fn new(setup: &Setup, tolerance: f64) -> Result<Self> {
        if !(tolerance > 0.0 && tolerance.is_finite()) {
            return Err(Error::input(format!(
                "the tolerance must be above 0, not {tolerance}; 0.02 means 2%"
            )));
        }
        let velocities = (0..setup.species.len()).map(Change::Velocity);
        let changes: Vec<Change> = [Change::Step, Change::X].into_iter().chain(velocities).collect();
        for change in &changes {
            let context = "a check needs twice the cells, so make it on a coarser mesh";
            change.twin(setup).check().map_err(|error| error.context(context))?;
        }
        let check = Check {
            setup: setup.clone(),
            tolerance,
            findings: Vec::new(),
            first_bounce: None,
            from_round_off: None,
        };
        Ok(Self {
            check,
            changes,
            energies: Vec::new(),
            bounce_phase: 0.0,
            unseeded: Unseeded::default(),
            stage: Stage::Starting,
        })
    }

    /// Starts the next run, or takes the present one a step on.
    pub fn poll(&mut self) -> Result<Status<Check>> {
        let setup = &self.check.setup;
        let mut time = 0.0;
        match &mut self.stage {
            Stage::Starting if self.energies.is_empty() => {
                let run = Simulation::new(setup)?;
                self.energies.push([0.0, 0.0, run.record().field_energy]);
                self.unseeded = Unseeded::new(&run);
                self.unseeded.observe(&run);
                self.stage = Stage::Run(Box::new(run));
            }
            Stage::Starting => match self.changes.get(self.check.findings.len()) {
                Some(change) => self.stage = Stage::Twin(Box::new(Twin::new(setup, *change, self.seed())?)),
                None => {
                    let from_round_off = self.grown_from_round_off();
                    return Ok(Status::Done(Check { from_round_off, ..self.check.clone() }));
                }
            },
            Stage::Run(run) if run.is_finished() => self.stage = Stage::Starting,
            Stage::Run(run) => {
                run.step()?;
                time = run.time();
                self.energies.push([time, run.record().dt, run.record().field_energy]);
                self.unseeded.observe(run);
                self.bounce_phase += run.record().dt * run.record().bounce_frequency(setup);
                if self.bounce_phase > std::f64::consts::TAU {
                    self.check.first_bounce.get_or_insert(time);
                }
            }
            Stage::Twin(twin) => match self.energies.get(twin.rows) {
                Some(row) if twin.finding.error.is_finite() => {
                    twin.follow(*row, self.check.tolerance)?;
                    time = row[0];
                }
                _ => {
                    self.check.findings.push(twin.finding);
                    self.stage = Stage::Starting;
                }
            },
        }
        Ok(Status::Working(self.share_done(time)))
    }

    /// How many of the run's rows there are up to the first at or after `time`.
    fn rows_until(&self, time: f64) -> usize {
        1 + self.energies.partition_point(|[row_time, ..]| *row_time < time)
    }

    /// The largest √W in the first `rows`.
    fn largest_field(&self, rows: usize) -> f64 {
        self.energies.iter().take(rows).map(|[.., energy]| energy.sqrt()).fold(0.0, f64::max)
    }

    /// The √W that a driver or a stroke starts the waves with. Whatever comes before it is judged against that, and not
    /// against itself, since it may be only round-off.
    fn seed(&self) -> f64 {
        let start = self.check.setup.seeds().first_perturbed();
        let is_late = start > 0.0 && start <= self.check.setup.scheme.end_time;
        if is_late { self.largest_field(self.rows_until(start)) } else { 0.0 }
    }

    /// A mode that had grown from round-off far enough to part the twins, by the time that they first parted.
    fn grown_from_round_off(&self) -> Option<usize> {
        /// Two twins' round-off may be opposite.
        const SHARE: f64 = 0.5;
        let rows = 1 + self.rows_until(self.check.first_to_part()?.agrees_until);
        let scale = self.largest_field(rows).max(self.seed());
        self.unseeded.above(SHARE * self.check.tolerance * scale, rows)
    }

    /// Each twin counts as twice the run. `time` is where the present one has got to.
    fn share_done(&self, time: f64) -> f64 {
        let share = time / self.check.setup.scheme.end_time.max(f64::MIN_POSITIVE);
        let is_first = matches!(self.stage, Stage::Run(_));
        let done = if is_first { share } else { 1.0 + 2.0 * (self.check.findings.len() as f64 + share) };
        done / (1.0 + 2.0 * self.changes.len() as f64)
    }
}

impl Twin {
    fn new(setup: &Setup, change: Change, seed: f64) -> Result<Self> {
        Ok(Self {
            simulation: Simulation::new(&change.twin(setup))?,
            rows: 0,
            // √W is about E √L.
            measure: FieldError::ignoring(ROUND_OFF_FIELD * setup.length.max(1.0) * setup.length.sqrt())
                .against_at_least(seed),
            finding: Finding { change, error: 0.0, agrees_until: 0.0 },
        })
    }

    /// Goes on to the time of the run's next row, and compares.
    fn follow(&mut self, [time, dt, energy]: [f64; 3], tolerance: f64) -> Result<()> {
        let substeps = if dt > 0.0 { self.finding.change.substeps(self.simulation.setup()) } else { 0 };
        for left in (0..substeps).rev() {
            let own_dt = dt / substeps as f64;
            match self.simulation.step_by(own_dt, time - left as f64 * own_dt) {
                Err(error) if error.kind() == ErrorKind::Numerical => {
                    self.finding.error = f64::INFINITY;
                    return Ok(());
                }
                outcome => outcome?,
            }
        }
        self.rows += 1;
        let error = self.measure.next([energy, self.simulation.record().field_energy]);
        self.finding.error = self.finding.error.max(error);
        if self.finding.error <= tolerance {
            self.finding.agrees_until = time;
        }
        Ok(())
    }
}
