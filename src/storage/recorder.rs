//! Running a simulation into a run folder, so that it can be stopped at any moment and resumed.
//!
//! A state is saved only after the history has reached the disk up to its step. Resuming cuts the
//! history back to that step, so no row is ever missing or doubled.

use std::{
    fs::File,
    io::{Seek, SeekFrom, Write},
    path::Path,
    sync::Arc,
    time::{Duration, Instant},
};

use super::{
    folder::{HISTORY, Lock, RunFolder, SETUP},
    state_file::{self, StateFile},
    table, whole,
};
use crate::{
    diagnostics::record::Record,
    error::{Error, Result},
    progress::Progress,
    setup::Setup,
    simulation::{Simulation, State},
    solver::Execution,
};

const SHORTEST_CHECKPOINT_INTERVAL: Duration = Duration::from_secs(2);
/// Checkpoints are spaced so that writing them takes at most one part in this many of the time.
const CHECKPOINT_THRIFT: u32 = 40;
const HISTORY_BUFFER: usize = 1 << 15;

pub struct Recorder {
    folder: RunFolder,
    simulation: Simulation,
    history: File,
    /// Whole rows not yet written.
    rows: Vec<u8>,
    next_checkpoint: Instant,
    _lock: Lock,
}

impl Recorder {
    pub fn start(path: &Path, setup: &Setup, replace: bool) -> Result<Self> {
        // First, so that a setup that cannot start harms nothing.
        let simulation = Simulation::new(&setup.resolved())?;
        let (folder, lock) = RunFolder::create(path, setup, replace)?;
        Self::from_the_start(folder, lock, simulation)
    }

    /// Continues a run. `overrides` may move its end, but not change its steps.
    pub fn resume(path: &Path, overrides: &[String]) -> Result<Self> {
        RunFolder::open(path)?;
        let lock = Lock::take(path)?;
        let old = RunFolder::open(path)?;
        let folder = RunFolder { setup: Arc::new(old.setup.with(overrides)?.resolved()), ..old.clone() };
        if !folder.setup.takes_same_steps(&old.setup) {
            let allowed = "scheme.end_time, output.snapshot_every, title, units and view";
            return Err(Error::input(format!(
                "resume can change only {allowed}; start a new run for anything else"
            )));
        }
        // The last step was shortened to land on the end, so no longer run passes through it.
        let latest = old.saved_states()?.into_iter().rfind(|saved| saved.time < old.setup.scheme.end_time);
        let Some(latest) = latest else {
            let simulation = Simulation::new(&folder.setup)?;
            return Self::from_the_start(folder, lock, simulation);
        };
        let state = StateFile::open(&latest.path, &folder.setup)?.state()?;
        let (mut ends, mut length, mut reached) = (0.., 0, 0.0);
        folder.read_history(state.step, |record, end| {
            length = if ends.next() == Some(state.step) { end } else { length };
            reached = record.time;
        })?;
        if folder.setup.scheme.end_time < reached {
            return Err(Error::input(format!(
                "scheme.end_time: the run has already reached t = {reached}; give a later time"
            )));
        }
        let execution = Execution::for_cells(folder.setup.phase_cells());
        let simulation = Simulation::resume(folder.setup.clone(), state, execution);
        Self::continuing(folder, lock, simulation, length)
    }

    fn from_the_start(folder: RunFolder, lock: Lock, simulation: Simulation) -> Result<Self> {
        let text = table::text(&Record::columns(&folder.setup), [simulation.record().values()]);
        folder.remove_snapshots_from(0)?;
        whole::write(&folder.path.join(HISTORY), &text)?;
        let mut recorder = Self::continuing(folder, lock, simulation, text.len() as u64)?;
        if recorder.folder.setup.snapshot_every.is_some() {
            recorder.save(&recorder.folder.snapshot_path(0)?)?;
        }
        Ok(recorder)
    }

    /// Drops all that is later than the simulation, whose row ends at byte `length` of the history.
    fn continuing(folder: RunFolder, lock: Lock, simulation: Simulation, length: u64) -> Result<Self> {
        let new_setup = whole::Draft::of(&folder.path.join(SETUP), folder.setup.to_toml().as_bytes())?;
        folder.remove_snapshots_from(simulation.state().step + 1)?;
        let path = folder.path.join(HISTORY);
        let reopen = || {
            let mut file = File::options().write(true).open(&path)?;
            file.set_len(length).and_then(|()| file.seek(SeekFrom::End(0))).map(|_| file)
        };
        let history = reopen().map_err(|cause| Error::writing(&path, cause))?;
        new_setup.publish()?;
        let next_checkpoint = Instant::now() + SHORTEST_CHECKPOINT_INTERVAL;
        Ok(Self { folder, simulation, history, rows: Vec::new(), next_checkpoint, _lock: lock })
    }

    pub fn simulation(&self) -> &Simulation {
        &self.simulation
    }

    /// Steps to the end. If `observe` fails, as it does to interrupt, a checkpoint is saved first.
    pub fn run(&mut self, observe: impl FnMut(&Simulation) -> Result<()>) -> Result<()> {
        self.run_until(self.folder.setup.scheme.end_time, observe)
    }

    /// Stops at the first step that reaches `end`, which is no later than the setup's.
    pub fn run_until(&mut self, end: f64, mut observe: impl FnMut(&Simulation) -> Result<()>) -> Result<()> {
        let mut outcome = Ok(());
        while outcome.is_ok() && self.simulation.time() < end {
            outcome = observe(&self.simulation);
            let is_last = self.simulation.next_step().is_ok_and(|(_, time)| time >= end);
            if outcome.is_err() || is_last || Instant::now() >= self.next_checkpoint {
                let began = Instant::now();
                self.save(&self.folder.checkpoint_path())?;
                self.next_checkpoint =
                    Instant::now() + SHORTEST_CHECKPOINT_INTERVAL.max(CHECKPOINT_THRIFT * began.elapsed());
            }
            outcome = outcome.and_then(|()| self.step());
        }
        self.flush(true).and(outcome)
    }

    fn step(&mut self) -> Result<()> {
        let before = self.simulation.time();
        self.simulation.step()?;
        table::push_row(&mut self.rows, self.simulation.record().values());
        // The slack keeps a time that is a multiple, but for round-off, from counting as earlier.
        let count = |time: f64| self.folder.setup.snapshot_every.map(|every| (time / every + 1e-9).floor());
        if count(self.simulation.time()) > count(before) {
            self.save(&self.folder.snapshot_path(self.simulation.state().step)?)
        } else if self.rows.len() >= HISTORY_BUFFER {
            self.flush(false)
        } else {
            Ok(())
        }
    }

    fn save(&mut self, path: &Path) -> Result<()> {
        self.flush(true)?;
        state_file::write(path, &self.folder.setup, self.simulation.state())
    }

    fn flush(&mut self, to_disk: bool) -> Result<()> {
        let mut append = || {
            let length = self.history.stream_position()?;
            if let Err(cause) = self.history.write_all(&self.rows) {
                // Half a row would trip up other readers.
                self.history.set_len(length)?;
                self.history.seek(SeekFrom::Start(length))?;
                return Err(cause);
            }
            self.rows.clear();
            if to_disk { self.history.sync_data() } else { Ok(()) }
        };
        append().map_err(|cause| Error::writing(&self.folder.path.join(HISTORY), cause))
    }
}

/// Writes a run that is in memory: every one of its `records`, and some states along it.
pub fn write_run(
    folder: &RunFolder,
    records: &[Record],
    states: &[Arc<State>],
    progress: Progress,
) -> Result<()> {
    let text = table::text(&Record::columns(&folder.setup), records.iter().map(Record::values));
    whole::write(&folder.path.join(HISTORY), text)?;
    const MOST_SNAPSHOTS: usize = 16;
    for (index, state) in states
        .iter()
        .enumerate()
        .step_by(states.len() / MOST_SNAPSHOTS + 1)
        .filter(|(_, state)| state.step < records.len())
    {
        progress(index as f64 / states.len() as f64)?;
        state_file::write(&folder.snapshot_path(state.step)?, &folder.setup, state)?;
    }
    Ok(())
}
