//! What computes while the window draws. It takes [`Request`]s and sends [`Event`]s, and the window
//! never waits for it.

mod engine;
mod live;
mod pacing;
#[cfg(test)]
mod tests;
mod threads;

use std::{path::PathBuf, sync::Arc};

pub use threads::{TaskThread, Worker};

use crate::{
    error::Error,
    physics::{
        diagnostics::{history::History, record::Record, tracers::TracerStart},
        theory::{Prediction, advice::Warning},
    },
    plots::{Frame, View},
    runs::{storage::health::Health, timeline::Timeline},
    setup::Setup,
};

/// Events carry it, so that one from an old run cannot land in a new one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RunId(pub u64);

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct JobId(pub u64);

/// Asks the window to look at its events.
pub type Wake = Arc<dyn Fn() + Send + Sync>;

pub enum Origin {
    Setup(Arc<Setup>),
    Folder(PathBuf),
}

/// What to do with the current run's time. The other runs follow it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Goal {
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
    View(View),
    /// Replaces the current run's tracers.
    Tracers(Vec<TracerStart>),
    /// The bytes that all runs may take together.
    Budget(usize),
    /// Copies of these runs' timelines, for a job to work on.
    Fork(JobId, Vec<RunId>),
    /// The window has drawn the last frames and can take more.
    FramesTaken,
    #[cfg(test)]
    Panic,
}

pub struct Started {
    pub id: RunId,
    pub history: History,
    pub prediction: Arc<Prediction>,
    /// What the setup warns of, and what a stored run met when it ran.
    pub health: Health,
}

/// Only frames are ever skipped.
pub enum Event {
    Started(Vec<Started>),
    NotStarted(RunId, Error),
    Records(RunId, Vec<Record>),
    Warning(RunId, Warning),
    /// The run cannot go past its last record.
    Failed(RunId, Error),
    /// Every run at one time, the current one first.
    Frames(Vec<(RunId, Frame)>),
    /// The copies that a job asked for, unless one of the runs has gone.
    Forked(JobId, Option<Vec<Timeline>>),
    /// The goal with this number has been reached.
    Settled(u64),
    /// Something else went wrong. Every run has been dropped.
    Fault(Error),
}
