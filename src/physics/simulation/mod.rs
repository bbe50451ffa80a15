//! A run: the plasma, its clock and its diagnostics. The window and the command line share it.

mod events;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use crate::{
    error::{Error, Result},
    numerics::{execution::Execution, max_abs, rounded},
    physics::{
        diagnostics::{fourier::ModeProbe, history::History, record::Record},
        solver::{self, Census, Plasma, Stepper},
    },
    progress::Progress,
    setup::{Setup, Step},
};

/// The true L² norm never grows, so a run whose norm has grown this much has blown up.
const BLOW_UP_GROWTH: f64 = 1.2;
/// Collisions can raise that norm. With them, a run has blown up when ∫|f| is this many times ∫f.
const BLOW_UP_MAGNITUDE: f64 = 3.0;
/// A step that would leave less than this share of itself to go is stretched to the end.
const LANDING_SLACK: f64 = 1e-9;
/// A time that is this share of a step short of a multiple of it counts as that multiple.
const ON_THE_GRID: f64 = 1e-6;

/// A run has stalled when its step is under this share of the end time. It is a hundredth of the
/// shortest step that a setup may ask for.
const SHORTEST_STEP: f64 = 1e-10;
/// A CFL number within this factor of the usual one counts as that.
const NEAR_USUAL_CFL: f64 = 1.05;

/// A run in progress.
///
/// Large meshes use the current rayon pool. The results do not depend on its size.
pub struct Simulation {
    setup: Arc<Setup>,
    /// Choosing it takes a little time, so that is done once.
    step: Step,
    state: State,
    stepper: Stepper,
    probe: ModeProbe,
    execution: Execution,
    failure: Option<Error>,
}

/// All that a run needs, beside its setup, to continue bit for bit.
#[derive(Clone, Debug)]
pub struct State {
    pub step: usize,
    pub plasma: Plasma,
    pub record: Record,
    /// The record at t = 0. After a brush has added particles, it has the largest norms since.
    pub start: Record,
}

impl State {
    /// Becomes another state of the same run, in the memory that it already has.
    pub fn assign(&mut self, other: &Self) {
        for (own, other) in self.plasma.species.iter_mut().zip(&other.plasma.species) {
            own.rows.assign(&other.rows);
        }
        self.plasma.field.clone_from(&other.plasma.field);
        self.plasma.ledger.clone_from(&other.plasma.ledger);
        self.step = other.step;
        self.record = other.record.clone();
        self.start = other.start.clone();
    }
}

impl Simulation {
    /// The run at t = 0.
    pub fn new(setup: &Setup) -> Result<Self> {
        Self::start(Arc::new(setup.clone()), Execution::for_cells(setup.phase_cells()))
    }

    /// The simulated time, in 1/ω_pe.
    pub fn time(&self) -> f64 {
        self.state.record.time
    }

    /// Whether the run has reached `scheme.end_time`.
    pub fn is_finished(&self) -> bool {
        self.time() >= self.setup.scheme.end_time
    }

    /// Takes one step, or none if the run is finished. After an error, every call repeats it.
    pub fn step(&mut self) -> Result<()> {
        if self.failure.is_none() && !self.is_finished() {
            self.failure = self.execution.enter(|| self.advance()).err();
        }
        match &self.failure {
            Some(error) => Err(error.clone()),
            None => Ok(()),
        }
    }

    /// The latest value in a column of `history.csv`, such as `"field_energy"` or `"log_mode_1"`.
    ///
    /// `None` if there is no such column, or the value is undefined.
    pub fn value(&self, column: &str) -> Option<f64> {
        let index = Record::columns(&self.setup).iter().position(|name| name == column)?;
        self.state.record.values().nth(index).filter(|value| !value.is_nan())
    }

    pub(crate) fn start(setup: Arc<Setup>, execution: Execution) -> Result<Self> {
        let plasma = Plasma::initial(&setup, execution)?;
        let record = measure(&setup, &plasma, 0.0, execution);
        let mut simulation =
            Self::resume(setup, State { step: 0, plasma, start: record.clone(), record }, execution);
        simulation.apply_events(f64::NEG_INFINITY)?;
        Ok(simulation)
    }

    pub(crate) fn resume(setup: Arc<Setup>, state: State, execution: Execution) -> Self {
        let stepper = solver::Stepper::new(&setup, &state.plasma, execution);
        let probe = ModeProbe::new(&state.plasma, &setup.modes);
        Self { step: setup.step(), setup, state, stepper, probe, execution, failure: None }
    }

    pub(crate) fn setup(&self) -> &Arc<Setup> {
        &self.setup
    }

    pub(crate) fn state(&self) -> &State {
        &self.state
    }

    pub(crate) fn record(&self) -> &Record {
        &self.state.record
    }

    pub(crate) fn has_failed(&self) -> bool {
        self.failure.is_some()
    }

    /// Goes back to a state of this run.
    pub(crate) fn rewind(&mut self, state: &State) {
        self.state.assign(state);
        self.failure = None;
        self.stepper = solver::Stepper::new(&self.setup, &self.state.plasma, self.execution);
    }

    /// Steps to the end, and returns the records from the present one on.
    pub(crate) fn finish(&mut self, progress: Progress) -> Result<History> {
        let mut history = History::new(self.setup.clone());
        let end = self.setup.scheme.end_time;
        history.push(self.record().clone());
        self.run(|record| {
            history.push(record.clone());
            progress(record.time / end)
        })?;
        Ok(history)
    }

    /// Steps to the end, showing `observe` the record of every step.
    pub(crate) fn run(&mut self, mut observe: impl FnMut(&Record) -> Result<()>) -> Result<()> {
        while !self.is_finished() {
            self.step()?;
            observe(self.record())?;
        }
        Ok(())
    }

    /// The size of the next step, and the time after it.
    pub(crate) fn next_step(&self) -> Result<(f64, f64)> {
        let scheme = &self.setup.scheme;
        let time = self.time();
        let (dt, next) = match self.step {
            // A product does not gather round-off as a long sum does.
            Step::Fixed(dt) if self.setup.untouched_until() > time => (dt, (self.state.step + 1) as f64 * dt),
            // After an event between two multiples of the step, the run goes back to those.
            Step::Fixed(dt) => {
                let whole_steps = (time / dt + ON_THE_GRID).floor();
                let next = (whole_steps + 1.0) * dt;
                (if time == whole_steps * dt { dt } else { next - time }, next)
            }
            Step::Cfl(cfl) => {
                let dt = cfl / self.setup.crossing_rate(self.max_force()?);
                (dt, time + dt)
            }
        };
        let stop = scheme.end_time.min(self.setup.next_event(time));
        if next + LANDING_SLACK * dt >= stop {
            return Ok((stop - time, stop));
        }
        Ok((dt, next))
    }

    /// The strongest field on the particles: their own and the driver's.
    fn max_force(&self) -> Result<f64> {
        let plasma = &self.state.plasma;
        if self.setup.driver.is_none() {
            return Ok(plasma.max_field());
        }
        let applied = solver::applied_field(self.setup.driver.as_ref(), plasma, self.time())?;
        Ok(max_abs(applied.iter().zip(&plasma.field).map(|(applied, own)| applied + own)))
    }

    /// Takes one step of any length, forwards or backwards, and calls the time after it `time`. The run is then
    /// off its own steps, and must go on by this method alone.
    pub(crate) fn step_by(&mut self, dt: f64, time: f64) -> Result<()> {
        self.execution.enter(|| self.advance_by(dt, time))
    }

    /// A second run at the same step.
    pub(crate) fn fork(&self) -> Self {
        Self::resume(self.setup.clone(), self.state.clone(), self.execution)
    }

    fn advance(&mut self) -> Result<()> {
        let (dt, time) = self.next_step()?;
        let is_landing = time >= self.setup.scheme.end_time.min(self.setup.next_event(self.time()));
        if dt < SHORTEST_STEP * self.setup.scheme.end_time && !is_landing {
            let cause =
                "the field is so strong that the step has shrunk to nothing. Weaken it, or fix scheme.dt.";
            return Err(Error::numerical(cause).context(place("stalled", time, self.state.step)));
        }
        self.advance_by(dt, time)
    }

    /// `time` is the one after the step.
    fn advance_by(&mut self, dt: f64, time: f64) -> Result<()> {
        let from = self.time();
        let cfl = dt * self.setup.crossing_rate(self.max_force()?);
        let State { step, plasma, record, start } = &mut self.state;
        let place = |verb: &str| place(verb, time, *step);
        let report = self.stepper.step(plasma, from, dt).map_err(|error| error.context(place("stopped")))?;
        let next =
            Record::new(time, plasma, &report.totals, &report.census, &self.probe.measure(&plasma.field));
        if let Some(symptom) = blow_up_symptom(&self.setup, start, &next, &report.census) {
            return Err(Error::numerical(format!("{symptom}. {}", blow_up_remedy(&self.setup, cfl)))
                .context(place("blew up")));
        }
        *record = next.after(record, dt, report.iterations, plasma);
        *step += 1;
        self.apply_events(from)
    }
}

/// A record of the plasma, with no step behind it.
fn measure(setup: &Setup, plasma: &Plasma, time: f64, execution: Execution) -> Record {
    let totals: Vec<_> = plasma.species.iter().map(|species| plasma.totals(species)).collect();
    let census = if setup.is_collisional() { plasma.census(execution) } else { Vec::new() };
    Record::new(time, plasma, &totals, &census, &ModeProbe::new(plasma, &setup.modes).measure(&plasma.field))
}

fn place(verb: &str, time: f64, steps_taken: usize) -> String {
    format!("the run {verb} at t = {} (step {})", rounded(time, 4), steps_taken + 1)
}

fn blow_up_symptom(setup: &Setup, start: &Record, now: &Record, census: &[Census]) -> Option<String> {
    for (index, species) in setup.species.iter().enumerate() {
        if let Some(census) = census.get(index) {
            let is_bounded = census.magnitude <= BLOW_UP_MAGNITUDE * start.species[index].particles;
            if is_bounded {
                continue;
            }
            return Some(format!(
                "the negative part of f for {} has outgrown the species itself",
                species.name
            ));
        }
        // A norm that is NaN fails this comparison too.
        let is_bounded = now.species[index].l2 <= BLOW_UP_GROWTH * start.species[index].l2;
        if !is_bounded {
            return Some(format!("the L² norm of f for {} has grown by over a fifth", species.name));
        }
    }
    if !now.total_energy.is_finite() {
        return Some("the field is no longer finite".into());
    }
    None
}

/// The CFL number to try after a blow-up at `cfl`.
pub fn safer_cfl(setup: &Setup, cfl: f64) -> f64 {
    let usual = setup.scheme.usual_cfl();
    if cfl > NEAR_USUAL_CFL * usual {
        return usual;
    }
    // The usual one was already too much, so halve it, to one significant digit.
    rounded(0.5 * cfl, 1).parse().unwrap_or(usual)
}

fn blow_up_remedy(setup: &Setup, cfl: f64) -> String {
    let used = rounded(cfl, 3);
    let safer = safer_cfl(setup, cfl);
    let fixed = if setup.scheme.dt.is_some() { " with no fixed scheme.dt" } else { "" };
    let other = if setup.scheme.is_explicit() { ", or the implicit scheme" } else { "" };
    format!("Its CFL number was {used}. Try scheme.cfl = {safer}{fixed}{other}.")
}
