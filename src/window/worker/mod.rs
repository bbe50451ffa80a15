//! What computes while the window draws. It takes [`Request`]s and sends [`Event`]s, and the window
//! never waits for it.

mod engine;
mod live;
mod pacing;
#[cfg(any(test, target_family = "wasm"))]
pub mod remote;
#[cfg(test)]
mod tests;
mod threads;
mod work;

use serde::{Deserialize, Serialize};
use std::{path::PathBuf, sync::Arc};

pub use threads::Threads;
pub use work::{Delivery, Destination, Finding, Growth, Outcome, Work, summary};

use crate::{
    error::{Error, Result},
    physics::{
        diagnostics::{history::History, record::Record, tracers::TracerStart},
        theory::{Prediction, advice::Warning},
    },
    plots::{Frame, View},
    runs::storage::health::Health,
    setup::Setup,
};

/// The window's end of whatever drives the engine and the jobs. No method waits.
pub trait Worker {
    fn send(&self, request: Request);

    fn next_event(&self) -> Option<Event>;

    /// Runs the works side by side. The first gets copies of these runs, as they are after every
    /// request so far.
    fn start_job(&self, works: Vec<Work>, runs: Vec<RunId>) -> Result<Box<dyn RunningJob>>;
}

pub trait RunningJob {
    /// Adds the results that have come to `results`. Returns whether more may follow.
    fn collect(&self, results: &mut Vec<Result<Outcome>>) -> bool;

    /// The share of the work that is done.
    fn done(&self) -> f64;

    /// Each task stops after its present poll.
    fn stop(&self);
}

pub fn no_run() -> Error {
    Error::input("There is no run to save. Press Restart first.")
}

/// Events carry it, so that one from an old run cannot land in a new one.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct RunId(pub u64);

/// Asks the window to look at its events.
pub type Wake = Arc<dyn Fn() + Send + Sync>;

#[derive(Serialize, Deserialize)]
pub enum Origin {
    Setup(Arc<Setup>),
    Folder(PathBuf),
    /// A run that has this much of its history in common with another, whose checkpoints it can use.
    Branch(RunId, History),
}

/// What to do with the current run's time. The other runs follow it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Goal {
    #[default]
    Hold,
    Seek(f64),
    /// Seeks the furthest time that the run has reached.
    Latest,
    /// Forwards, or backwards if negative.
    Steps(i32),
    Play {
        /// Simulated time per second; infinite for full speed.
        speed: f64,
        from: Option<f64>,
        until: f64,
        /// Where to go back to on reaching `until`.
        repeat_from: Option<f64>,
    },
}

#[derive(Serialize, Deserialize)]
pub enum Request {
    /// The first of `runs` becomes the current one. Of the old runs only `keep` stay, but if any
    /// new one cannot start, all stay.
    Start {
        runs: Vec<(RunId, Origin)>,
        keep: Vec<RunId>,
    },
    Forget(RunId),
    /// With a number that [`Event::Settled`] repeats.
    Goal(Goal, u64),
    View(Box<View>),
    /// Replaces the current run's tracers.
    Tracers(Vec<TracerStart>),
    /// The bytes that all runs may take together.
    Budget(usize),
    /// Whether the window is out of sight. Until it is back, the runs wait where they are.
    Hide(bool),
    /// The window has drawn the last frames and can take more.
    FramesTaken,
    #[cfg(test)]
    Panic,
}

#[derive(Serialize, Deserialize)]
pub struct Started {
    pub id: RunId,
    pub history: History,
    pub prediction: Arc<Prediction>,
    /// What the setup warns of, and what a stored run met when it ran.
    pub health: Health,
}

/// Only frames are ever skipped.
#[derive(Serialize, Deserialize)]
pub enum Event {
    Started(Vec<Started>),
    NotStarted(RunId, Error),
    News(RunId, News),
    /// Every run at one time, the current one first.
    Frames(Vec<(RunId, Frame)>),
    /// The goal with this number has been reached.
    Settled(u64),
    /// Something else went wrong. Every run has been dropped.
    Fault(Error),
}

/// What a run has come to since the window last heard of it.
#[derive(Serialize, Deserialize)]
pub enum News {
    Records(Vec<Record>),
    Warning(Warning),
    /// The run cannot go past its last record.
    Failed(Error),
}
