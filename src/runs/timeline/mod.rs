//! A run that can be wound to any of its steps, exactly, by checkpoints and recomputation.

mod between;
mod seeking;
#[cfg(test)]
mod tests;

use std::{path::Path, sync::Arc};

use crate::{
    error::{Error, Result},
    physics::{
        diagnostics::{
            history::History,
            record::Record,
            snapshot::Marginals,
            tracers::{Tracer, TracerStart},
            waves::WaveLog,
        },
        simulation::{Simulation, State, execution_for},
    },
    runs::storage::folder::{RunFolder, Saved},
    setup::{Setup, Species},
};

/// Copying the state costs about a step, so checkpoints are at least this many steps apart.
const FIRST_STRIDE: usize = 32;
const MOST_CHECKPOINTS: usize = 256;
/// A tracer's trail points are at least this share of the run apart.
const TRAIL_SPACING: f64 = 1.0 / 1000.0;

pub struct Timeline {
    simulation: Simulation,
    /// Earliest first. New ones are at multiples of `stride`.
    checkpoints: Vec<Arc<State>>,
    stride: usize,
    /// The bytes that the checkpoints and the current state may take together.
    budget: usize,
    saved: Vec<Saved>,
    /// The time of the latest step that has been computed.
    frontier: f64,
    /// The end time, or the time of the last sound step.
    end: f64,
    /// Of each species at t = 0.
    pub initial: Arc<[Marginals]>,
    pub tracers: Vec<Tracer>,
    pub waves: WaveLog,
}

/// What one move towards a time came to.
#[derive(Debug, PartialEq)]
pub enum Move {
    Arrived,
    Underway,
    /// It took a step that had never been taken.
    Extended,
    /// The next step failed. The timeline now ends before it.
    Failed(Error),
}

impl Timeline {
    pub fn new(setup: Arc<Setup>, budget: usize) -> Result<Self> {
        let simulation = Simulation::start(setup.clone(), execution_for(&setup))?;
        let state = simulation.state();
        let end = setup.scheme.end_time;
        let marginals = |(index, species): (usize, &Species)| {
            state.model.marginals(index, species.v_mesh().range(), state.record.species[index].particles)
        };
        let initial = setup.species.iter().enumerate().map(marginals).collect();
        let waves = WaveLog::new(state.model.grid(), end, setup.time_step(state.max_field()));
        Ok(Self {
            simulation,
            checkpoints: Vec::new(),
            stride: FIRST_STRIDE,
            budget,
            saved: Vec::new(),
            frontier: 0.0,
            end,
            initial,
            tracers: Vec::new(),
            waves,
        })
    }

    /// A stored run at t = 0, and its history.
    pub fn open(path: &Path) -> Result<(Self, History)> {
        let folder = RunFolder::open(path)?;
        let (history, saved) = folder.contents()?;
        let mut timeline = Self::new(folder.setup, 0)?;
        timeline.saved = saved;
        timeline.frontier = history.end();
        Ok((timeline, history))
    }

    pub fn setup(&self) -> &Arc<Setup> {
        self.simulation.setup()
    }

    pub fn state(&self) -> &State {
        self.simulation.state()
    }

    pub fn record(&self) -> &Record {
        self.simulation.record()
    }

    fn step(&mut self) -> Result<Move> {
        let time_before = self.record().time;
        let field_before = self.state().model.field().to_vec();
        let mut forces = self.forces_in_next_step();
        if let Err(error) = self.simulation.step() {
            self.end = time_before;
            return Ok(Move::Failed(error));
        }
        if !forces.is_empty() {
            forces.extend(self.simulation.force().ok());
        }
        let State { model, record, .. } = self.simulation.state();
        self.waves.observe([(time_before, &field_before), (record.time, model.field())]);
        let spacing = TRAIL_SPACING * self.simulation.setup().scheme.end_time;
        for ends in forces.windows(2) {
            for tracer in &mut self.tracers {
                tracer.advance(self.simulation.setup(), model.grid(), &ends[0], &ends[1], spacing);
            }
        }
        let events = self.simulation.setup().events.iter();
        for event in events.filter(|event| event.time == record.time) {
            self.tracers.iter_mut().for_each(|tracer| tracer.take(&event.effect));
        }
        let is_new = record.time > self.frontier;
        self.frontier = self.frontier.max(record.time);
        self.keep_checkpoint();
        Ok(if is_new { Move::Extended } else { Move::Underway })
    }

    fn keep_checkpoint(&mut self) {
        let step = self.state().step;
        let capacity = self.capacity();
        let is_kept = self.checkpoints.binary_search_by_key(&step, |state| state.step).is_ok();
        if is_kept || capacity == 0 || !step.is_multiple_of(self.stride) {
            return;
        }
        let mut spare = None;
        if self.checkpoints.len() >= capacity {
            let index = self.checkpoint_to_remove();
            // Making room may have widened the stride past this step.
            if !step.is_multiple_of(self.stride) {
                return;
            }
            spare = Arc::into_inner(self.checkpoints.remove(index));
        }
        // Taking over the spare's memory keeps the budget, and is far quicker than fresh pages.
        let copy = match spare {
            Some(mut spare) => {
                spare.assign(self.state());
                spare
            }
            None => self.state().clone(),
        };
        let place = self.checkpoints.partition_point(|state| state.step < step);
        self.checkpoints.insert(place, Arc::new(copy));
    }

    /// How many checkpoints fit in the budget, beside the current state.
    fn capacity(&self) -> usize {
        let states = self.budget / self.state().bytes();
        states.saturating_sub(1).min(MOST_CHECKPOINTS)
    }

    /// The index of the first checkpoint whose step is no multiple of the stride. The stride doubles
    /// until there is one, so there must be at least one checkpoint.
    fn checkpoint_to_remove(&mut self) -> usize {
        loop {
            match self.checkpoints.iter().position(|state| !state.step.is_multiple_of(self.stride)) {
                Some(index) => return index,
                None => self.stride *= 2,
            }
        }
    }
}

/// What only the window asks of a timeline.
impl Timeline {
    pub fn end(&self) -> f64 {
        self.end
    }

    pub fn latest(&self) -> f64 {
        self.frontier
    }

    /// The time of the next step, or of the one before.
    pub fn neighbour(&self, forward: bool) -> f64 {
        let Record { time, dt, .. } = *self.record();
        if forward { self.simulation.next_step().map_or(self.end, |(_, next)| next) } else { time - dt }
    }

    pub fn set_budget(&mut self, bytes: usize) {
        self.budget = bytes;
        while self.checkpoints.len() > self.capacity() {
            let index = self.checkpoint_to_remove();
            self.checkpoints.remove(index);
        }
    }

    /// Keeps the trails of the tracers that stay.
    pub fn set_tracers(&mut self, starts: &[TracerStart]) {
        let old = std::mem::take(&mut self.tracers);
        let time = self.record().time;
        for start in starts {
            let mut tracer = match old.iter().find(|tracer| tracer.start == *start) {
                Some(tracer) => tracer.clone(),
                None => Tracer::new(*start),
            };
            tracer.release(time);
            self.tracers.push(tracer);
        }
    }

    pub fn checkpoints(&self) -> &[Arc<State>] {
        &self.checkpoints
    }

    /// The states in the folder that the run was opened from.
    pub fn saved_states(&self) -> &[Saved] {
        &self.saved
    }

    /// The timeline of another setup, whose run is the same as this one up to the time `shared`. It starts from
    /// this one's checkpoints.
    pub fn branch(&self, setup: Arc<Setup>, shared: f64) -> Result<Self> {
        let checkpoints =
            self.checkpoints.iter().filter(|state| state.record.time <= shared).cloned().collect();
        Ok(Self { checkpoints, stride: self.stride, frontier: shared, ..Self::new(setup, self.budget)? })
    }

    /// A second timeline at the same step, which shares the checkpoints and adds none.
    pub fn fork(&self) -> Self {
        Self {
            simulation: self.simulation.fork(),
            checkpoints: self.checkpoints.clone(),
            stride: usize::MAX,
            saved: self.saved.clone(),
            initial: self.initial.clone(),
            tracers: self.tracers.clone(),
            waves: self.waves.clone(),
            ..*self
        }
    }
}
