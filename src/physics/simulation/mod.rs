//! A run: a model of the plasma, its clock and its records. The window and the command line share it.

mod models;
mod state;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub use models::{columns_of, execution_for, model_of, require};
pub use state::State;

use crate::{
    error::{Error, Result},
    message::{Message, Remedy, key, message},
    numerics::{execution::Execution, max_abs, rounded},
    physics::{
        diagnostics::{fourier::ModeProbe, history::History, record::Record, tracers::Force},
        model::Model,
    },
    progress::Progress,
    setup::{Setup, Step},
};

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
    state: State,
    probe: ModeProbe,
    failure: Option<Error>,
}

impl Simulation {
    /// The run at t = 0.
    pub fn new(setup: &Setup) -> Result<Self> {
        Self::start(Arc::new(setup.clone()), execution_for(setup))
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
            self.failure = self.advance().err();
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
        let column = columns_of(&self.setup).find(column)?;
        Some((column.read)(self.record())).filter(|value| !value.is_nan())
    }

    pub(crate) fn start(setup: Arc<Setup>, execution: Execution) -> Result<Self> {
        let model = (model_of(&setup).start)(&setup, execution)?;
        let record = measure(&setup, model.as_ref(), &ModeProbe::new(model.grid(), &setup.modes), 0.0);
        let mut simulation = Self::resume(setup, State { step: 0, model, start: record.clone(), record });
        simulation.apply_events(f64::NEG_INFINITY)?;
        Ok(simulation)
    }

    pub(crate) fn resume(setup: Arc<Setup>, state: State) -> Self {
        let probe = ModeProbe::new(state.model.grid(), &setup.modes);
        Self { setup, state, probe, failure: None }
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
        let (dt, next) = match self.setup.step() {
            // A product does not gather round-off as a long sum does.
            Step::Fixed(dt) if self.setup.events.untouched_until() > time => {
                (dt, (self.state.step + 1) as f64 * dt)
            }
            // After an event between two multiples of the step, the run goes back to those.
            Step::Fixed(dt) => {
                let whole_steps = (time / dt + ON_THE_GRID).floor();
                let next = (whole_steps + 1.0) * dt;
                (if time == whole_steps * dt { dt } else { next - time }, next)
            }
            Step::Cfl(cfl) => {
                let dt = cfl / self.setup.species.crossing_rate(self.max_force()?);
                (dt, time + dt)
            }
        };
        let stop = scheme.end_time.min(self.setup.events.next_after(time));
        if next + LANDING_SLACK * dt >= stop {
            return Ok((stop - time, stop));
        }
        Ok((dt, next))
    }

    /// The field on the particles, their own and the driver's.
    pub(crate) fn force(&self) -> Result<Force> {
        let model = &self.state.model;
        let applied = model.grid().applied_field(self.setup.driver.as_ref(), self.time())?;
        let nodal = applied.iter().zip(model.field()).map(|(applied, own)| applied + own).collect();
        Ok(Force { time: self.time(), nodal })
    }

    fn max_force(&self) -> Result<f64> {
        if self.setup.driver.is_some() {
            Ok(max_abs(self.force()?.nodal))
        } else {
            Ok(self.state.max_field())
        }
    }

    /// A second run at the same step.
    pub(crate) fn fork(&self) -> Self {
        Self::resume(self.setup.clone(), self.state.clone())
    }

    fn advance(&mut self) -> Result<()> {
        let (dt, time) = self.next_step()?;
        let is_landing = time >= self.setup.scheme.end_time.min(self.setup.events.next_after(self.time()));
        if dt < SHORTEST_STEP * self.setup.scheme.end_time && !is_landing {
            let cause = "the field is so strong that the step has shrunk to nothing. Weaken it, or fix ";
            let stall = Error::numerical(message![cause, key("scheme.dt"), "."]);
            return Err(stall.context(place("stalled", time, self.state.step)));
        }
        self.step_by(dt, time)
    }

    /// Takes one step of any length, forwards or backwards, and calls the time after it `time`. After a step that is
    /// not its own, the run must go on by this method alone.
    pub(crate) fn step_by(&mut self, dt: f64, time: f64) -> Result<()> {
        let from = self.time();
        let cfl = dt * self.setup.species.crossing_rate(self.max_force()?);
        let State { step, model, record, start } = &mut self.state;
        let place = |verb: &str| place(verb, time, *step);
        model.step(from, dt).map_err(|error| error.context(place("stopped")))?;
        let next = measure(&self.setup, model.as_ref(), &self.probe, time);
        let is_finite = next.total_energy.is_finite();
        let overflow = || (!is_finite).then(|| "the field is no longer finite".into());
        if let Some(symptom) = model.blow_up_symptom(start, &next).or_else(overflow) {
            return Err(Error::numerical(blow_up(&self.setup, symptom, cfl)).context(place("blew up")));
        }
        *record = next.after(record, dt, &self.setup);
        *step += 1;
        self.apply_events(from)
    }

    /// Carries out the events after the time `from`, up to the present. A step lands on the time of each, and the record
    /// for that time is taken after it.
    fn apply_events(&mut self, from: f64) -> Result<()> {
        let now = self.time();
        if self.setup.events.next_after(from) > now {
            return Ok(());
        }
        let State { model, record, start, .. } = &mut self.state;
        for event in self.setup.events.iter().filter(|event| from < event.time && event.time <= now) {
            model.apply(event)?;
        }
        let Record { dt, resistivity, iterations, .. } = *record;
        *record =
            Record { dt, resistivity, iterations, ..measure(&self.setup, model.as_ref(), &self.probe, now) };
        // A blow-up is judged against the start, which must allow for what a brush has added.
        for (start, now) in start.species.iter_mut().zip(&record.species) {
            start.l2 = start.l2.max(now.l2);
            start.particles = start.particles.max(now.particles);
        }
        Ok(())
    }
}

fn measure(setup: &Setup, model: &dyn Model, probe: &ModeProbe, time: f64) -> Record {
    Record::new(setup, time, model.measure(), model.ledger(), &probe.measure(model.field()))
}

fn place(verb: &str, time: f64, steps_taken: usize) -> String {
    format!("the run {verb} at t = {} (step {})", rounded(time, 4), steps_taken + 1)
}

/// The CFL number to try after a blow-up at `cfl`.
fn safer_cfl(setup: &Setup, cfl: f64) -> f64 {
    let usual = setup.scheme.usual_cfl();
    if cfl > NEAR_USUAL_CFL * usual {
        return usual;
    }
    // The usual one was already too much, so halve it, to one significant digit.
    rounded(0.5 * cfl, 1).parse().unwrap_or(usual)
}

fn blow_up(setup: &Setup, symptom: String, cfl: f64) -> Message {
    let retry = Remedy::Retry { cfl: safer_cfl(setup, cfl), unfixes: setup.stated().scheme.dt.is_some() };
    let other = if setup.scheme.facts().has_cfl_limit { ", or the implicit scheme" } else { "" };
    message![symptom, ". Its CFL number was ", rounded(cfl, 3), ". Try ", retry, other, "."]
}
