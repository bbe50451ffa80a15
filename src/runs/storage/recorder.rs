//! Running a simulation into a run folder, so that it can be stopped at any moment and resumed.
//!
//! A state is saved only after the history has reached the disk up to its step. Resuming cuts the
//! history back to that step, so no row is ever missing or doubled.

use std::{
    path::Path,
    sync::Arc,
    time::{Duration, Instant},
};

use super::{
    destination::Destination,
    folder::RunFolder,
    health::Health,
    history_file::HistoryFile,
    layout::{self, HISTORY, SETUP},
    state_file::{self, StateFile},
    whole,
};
use crate::{
    error::{Error, ErrorKind, Result},
    physics::{
        simulation::Simulation,
        theory::advice::{Warning, Watch},
    },
    setup::Setup,
};

const SHORTEST_CHECKPOINT_INTERVAL: Duration = Duration::from_secs(2);
/// The wait after a checkpoint is at least this many times as long as writing it took.
const WAIT_PER_WRITING_TIME: u32 = 40;
/// Keeps a time that is a multiple of `snapshot_every`, but for round-off, from counting as earlier.
const SNAPSHOT_SLACK: f64 = 1e-9;

pub struct Recorder {
    /// The destination itself or, if that holds an old run, the subfolder for its replacement.
    folder: RunFolder,
    destination: Destination,
    simulation: Simulation,
    history: HistoryFile,
    watch: Watch,
    health: Health,
    next_checkpoint: Instant,
}

impl Recorder {
    /// With `replace`, a run that is already there stays until the new one has finished.
    pub fn start(path: &Path, setup: &Setup, replace: bool) -> Result<Self> {
        // This comes first, so that a setup that cannot start leaves no folder behind.
        let simulation = Simulation::new(&setup.resolved())?;
        let destination = Destination::claim(path)?;
        if RunFolder::holds_run(path) && !replace {
            let remedy =
                "choose another folder, continue it with `vlasoscope resume`, or replace it with --force";
            return Err(Error::input(format!("{} already holds a run; {remedy}", path.display())));
        }
        Self::from_the_start(destination, simulation)
    }

    /// Continues a run, or its unfinished replacement. `overrides` may move the end, but not change
    /// the steps.
    pub fn resume(path: &Path, overrides: &[String]) -> Result<Self> {
        RunFolder::open(path)?;
        let destination = Destination::claim(path)?;
        let replacement = destination.replacement();
        let old = RunFolder::open(if RunFolder::holds_run(&replacement) { &replacement } else { path })?;
        let setup = Arc::new(old.setup.with(overrides)?.resolved());
        if !setup.takes_same_steps(&old.setup) {
            let allowed = "scheme.end_time, output.snapshot_every, title, units and view";
            return Err(Error::input(format!(
                "resume can change only {allowed}; start a new run for anything else"
            )));
        }
        if !old.path.join(HISTORY).exists() && old.saved_states()?.is_empty() {
            return Self::from_the_start(destination, Simulation::new(&setup)?);
        }
        let (history, saved) = old.contents()?;
        if setup.scheme.end_time < history.end() {
            return Err(Error::input(format!(
                "scheme.end_time: the run has already reached t = {}; give a later time",
                history.end()
            )));
        }
        // The last step was shortened to land on the end, so no longer run passes through it.
        let Some(latest) = saved.iter().rfind(|saved| saved.time < old.setup.scheme.end_time) else {
            return Self::from_the_start(destination, Simulation::new(&setup)?);
        };
        let state = StateFile::open(&latest.path, &setup)?.state()?;
        let health = Health { failure: None, ..Health::read(&old.path, &history, &saved)? };

        let new_setup = whole::Draft::of(&old.path.join(SETUP), setup.to_toml().as_bytes())?;
        layout::remove_snapshots_from(&old.path, state.step + 1)?;
        let history_file = HistoryFile::continue_from(&old, state.step)?;
        new_setup.publish()?;
        Ok(Self {
            simulation: Simulation::resume(setup.clone(), state),
            folder: RunFolder { setup, ..old },
            destination,
            history: history_file,
            watch: Watch::continuing(&history, &health.warnings),
            health,
            next_checkpoint: Instant::now() + SHORTEST_CHECKPOINT_INTERVAL,
        })
    }

    fn from_the_start(destination: Destination, simulation: Simulation) -> Result<Self> {
        let mut path = destination.path.clone();
        if RunFolder::holds_run(&path) {
            path = destination.replacement();
            whole::remove(&path)?;
        }
        let folder = RunFolder::create(&path, simulation.setup(), &[simulation.record().clone()])?;
        let mut recorder = Self {
            history: HistoryFile::continue_from(&folder, 0)?,
            folder,
            destination,
            simulation,
            watch: Watch::default(),
            health: Health::default(),
            next_checkpoint: Instant::now() + SHORTEST_CHECKPOINT_INTERVAL,
        };
        if recorder.folder.setup.snapshot_every.is_some() {
            recorder.save_snapshot()?;
        }
        Ok(recorder)
    }

    pub fn simulation(&self) -> &Simulation {
        &self.simulation
    }

    /// The subfolder that this run is in until it has finished, if it is to replace another.
    pub fn replacement(&self) -> Option<&Path> {
        if self.folder.path == self.destination.path { None } else { Some(&self.folder.path) }
    }

    /// Whether the file system keeps other processes out of the folder.
    pub fn is_locked(&self) -> bool {
        self.destination.lock.is_enforced()
    }

    /// Steps to the end. If `observe` fails, as it does to interrupt, a checkpoint is saved first.
    pub fn run(self, observe: impl FnMut(&Simulation) -> Result<()>) -> Result<Simulation> {
        self.run_and_warn(observe, |_| {})
    }

    /// The same, and `warn` hears of each new warning.
    pub fn run_and_warn(
        mut self,
        mut observe: impl FnMut(&Simulation) -> Result<()>,
        mut warn: impl FnMut(&Warning),
    ) -> Result<Simulation> {
        let outcome = self.step_to_the_end(&mut observe, &mut warn);
        self.health.failure = match &outcome {
            Err(error) if error.kind() == ErrorKind::Numerical => Some(error.clone()),
            _ => None,
        };
        self.history.sync()?;
        // The warnings are written even if the run failed, but then the run's error is the one to report.
        let written = self.health.write(&self.folder.path);
        outcome?;
        written?;
        if self.replacement().is_some() {
            // Windows cannot rename a folder while a file in it is open.
            drop(self.history);
            self.destination.install(&self.folder.path)?;
        }
        Ok(self.simulation)
    }

    fn step_to_the_end(
        &mut self,
        observe: &mut dyn FnMut(&Simulation) -> Result<()>,
        warn: &mut dyn FnMut(&Warning),
    ) -> Result<()> {
        let end = self.folder.setup.scheme.end_time;
        self.look_for_trouble(warn);
        while !self.simulation.is_finished() {
            let outcome = observe(&self.simulation);
            let is_last = self.simulation.next_step().is_ok_and(|(_, time)| time >= end);
            if outcome.is_err() || is_last {
                // A resume needs this very state, so a snapshot stands in for a checkpoint that fails.
                let is_saved = self.save_checkpoint()?;
                if !is_saved {
                    self.save_snapshot()?;
                }
            } else if Instant::now() >= self.next_checkpoint {
                self.save_checkpoint()?;
            }
            outcome?;
            self.step()?;
            self.look_for_trouble(warn);
        }
        Ok(())
    }

    fn step(&mut self) -> Result<()> {
        let before = self.simulation.time();
        self.simulation.step()?;
        self.history.push(self.simulation.record())?;
        if let Some(every) = self.folder.setup.snapshot_every {
            let intervals_by = |time: f64| (time / every + SNAPSHOT_SLACK).floor();
            if intervals_by(self.simulation.time()) > intervals_by(before) {
                self.save_snapshot()?;
            }
        }
        Ok(())
    }

    fn look_for_trouble(&mut self, warn: &mut dyn FnMut(&Warning)) {
        for warning in self.watch.observe(&self.folder.setup, self.simulation.state()) {
            warn(&warning);
            self.health.warnings.push(warning);
            // The file is written again at the end, and a failure is reported then.
            let _ = self.health.write(&self.folder.path);
        }
    }

    fn save_snapshot(&mut self) -> Result<()> {
        let path = self.folder.snapshot_path(self.simulation.state().step)?;
        self.draft_state(&path)?.publish()
    }

    /// Returns false if the old checkpoint could not be replaced, as on Windows while another
    /// program has it open. That one is still sound, so the run can go on.
    fn save_checkpoint(&mut self) -> Result<bool> {
        let began = Instant::now();
        let is_saved = self.draft_state(&self.folder.checkpoint_path())?.publish().is_ok();
        let interval = SHORTEST_CHECKPOINT_INTERVAL.max(WAIT_PER_WRITING_TIME * began.elapsed());
        self.next_checkpoint = Instant::now() + interval;
        Ok(is_saved)
    }

    fn draft_state(&mut self, path: &Path) -> Result<whole::Draft> {
        self.history.sync()?;
        state_file::draft(path, &self.folder.setup, self.simulation.state())
    }
}
