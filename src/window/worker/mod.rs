//! The solver's thread. It takes [`Request`]s and sends [`Event`]s, and the window never waits on it.

mod engine;

use std::{
    path::PathBuf,
    sync::{
        Arc,
        mpsc::{self, Receiver, Sender},
    },
};

use crate::{
    error::{Error, Result},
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
    /// Copies of these runs' timelines, for an export.
    Fork(Vec<RunId>, Sender<Option<Vec<Timeline>>>),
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
    /// The goal with this number has been reached.
    Settled(u64),
    /// Something else went wrong. Every run has been dropped.
    Fault(Error),
}

/// The window's end of the channels. Dropping it ends the worker.
pub struct Worker {
    requests: Sender<Request>,
    events: Receiver<Event>,
}

impl Worker {
    pub fn spawn(wake: Wake) -> Result<Self> {
        let ((requests, inbox), (outbox, events)) = (mpsc::channel(), mpsc::channel());
        let pool = own_pool("solver")?;
        let serve = move || pool.install(|| engine::Engine::new(outbox, wake).serve(inbox));
        std::thread::Builder::new().name("worker".into()).spawn(serve).map_err(Error::other)?;
        Ok(Self { requests, events })
    }

    pub fn send(&self, request: Request) {
        // The worker outlives its channel, so this cannot fail.
        let _ = self.requests.send(request);
    }

    pub fn next_event(&self) -> Option<Event> {
        self.events.try_recv().ok()
    }
}

/// A pool with a thread for each core. The worker and each job have one, so that the system shares
/// the cores between them and none waits for another.
pub fn own_pool(name: &'static str) -> Result<rayon::ThreadPool> {
    let builder = rayon::ThreadPoolBuilder::new().num_threads(rayon::current_num_threads());
    builder.thread_name(move |index| format!("{name}-{index}")).build().map_err(Error::other)
}
