//! Long work on threads of its own, with progress and a way to cancel it. The window never waits for it.

use std::{
    path::PathBuf,
    sync::{
        Arc,
        atomic::{AtomicBool, AtomicU64, Ordering::Relaxed},
        mpsc::{self, Receiver, Sender, TryRecvError},
    },
    time::{Duration, Instant},
};

use super::Workspace;
use crate::{
    error::{Error, Result},
    plots::{Preview, figure::raster::Bitmap},
    progress::guarded,
    runs::{
        ensemble::{Member, Statistics},
        sweep::Sweep,
    },
    setup::Setup,
    window::worker::{Wake, own_pool},
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum JobKind {
    Preview,
    Sweep,
    Ensemble,
    OpenEnsemble,
    Copy,
    Export,
    SaveRun,
    SaveEnsemble,
}

impl JobKind {
    /// `None` for work too quick to mention.
    pub fn label(self) -> Option<&'static str> {
        Some(match self {
            Self::Preview => return None,
            Self::Sweep => "Sweeping CFL",
            Self::Ensemble => "Ensemble",
            Self::OpenEnsemble => "Opening the ensemble",
            Self::Copy => "Copying",
            Self::Export => "Exporting",
            Self::SaveRun => "Saving the run",
            Self::SaveEnsemble => "Saving the ensemble",
        })
    }

    pub fn writes_files(self) -> bool {
        matches!(self, Self::Export | Self::SaveRun | Self::SaveEnsemble)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct JobId(u64);

pub enum Outcome {
    Nothing,
    /// What to tell the user, and a file that can be opened again.
    Wrote(String, Option<PathBuf>),
    Copied(Bitmap),
    Preview(Preview),
    Sweep(Sweep),
    /// New members, and the statistics with them.
    Members(Vec<Member>, Statistics),
    /// This many members of this setup's ensemble are now in a folder.
    SavedMembers(Arc<Setup>, usize),
}

pub struct Job {
    pub id: JobId,
    pub kind: JobKind,
    began: Instant,
    shared: Arc<Shared>,
    outcomes: Receiver<Result<Outcome>>,
}

#[derive(Default)]
struct Shared {
    /// The bits of the share that is done.
    done: AtomicU64,
    is_cancelled: AtomicBool,
}

/// The job's end of the line.
pub struct Reporter {
    shared: Arc<Shared>,
    outcomes: Sender<Result<Outcome>>,
    wake: Wake,
}

impl Reporter {
    pub fn progress(&self, done: f64) -> Result<()> {
        self.shared.done.store(done.to_bits(), Relaxed);
        if self.is_cancelled() { Err(Error::other("cancelled")) } else { Ok(()) }
    }

    fn is_cancelled(&self) -> bool {
        self.shared.is_cancelled.load(Relaxed)
    }

    pub fn send(&self, outcome: Result<Outcome>) {
        // If nobody listens any more, the job has been cancelled too.
        let _ = self.outcomes.send(outcome);
        (self.wake)();
    }
}

impl Workspace {
    pub(super) fn spawn(
        &mut self,
        kind: JobKind,
        work: impl FnOnce(&Reporter) -> Result<Outcome> + Send + 'static,
    ) -> Result<()> {
        let (sender, outcomes) = mpsc::channel();
        let shared = Arc::<Shared>::default();
        let reporter = Reporter { shared: shared.clone(), outcomes: sender, wake: self.wake.clone() };
        let run = move || {
            let outcome = guarded(|| own_pool("job")?.install(|| work(&reporter)));
            if outcome.is_ok() || !reporter.is_cancelled() {
                reporter.send(outcome);
            }
            // Closing the channel tells the window that the job is over.
            let wake = reporter.wake.clone();
            drop(reporter);
            wake();
        };
        std::thread::Builder::new().spawn(run).map_err(Error::other)?;
        self.jobs_started += 1;
        self.jobs.push(Job { id: JobId(self.jobs_started), kind, began: Instant::now(), shared, outcomes });
        Ok(())
    }

    /// A job of this kind that has not been cancelled.
    pub fn job(&self, kind: JobKind) -> Option<&Job> {
        self.jobs.iter().find(|job| job.kind == kind && !job.is_cancelled())
    }

    /// Cancels the jobs of this kind, and drops whatever they still send.
    pub(super) fn abandon(&mut self, kind: JobKind) {
        self.jobs.retain(|job| job.kind != kind);
    }

    /// What the jobs have sent since the last call. Those that are over go.
    pub(super) fn take_outcomes(&mut self) -> Vec<Result<Outcome>> {
        let mut outcomes = Vec::new();
        self.jobs.retain(|job| {
            loop {
                match job.outcomes.try_recv() {
                    Ok(outcome) => outcomes.push(outcome),
                    Err(TryRecvError::Empty) => return true,
                    Err(TryRecvError::Disconnected) => return false,
                }
            }
        });
        outcomes
    }
}

impl Job {
    pub fn done(&self) -> f64 {
        f64::from_bits(self.shared.done.load(Relaxed))
    }

    pub fn time_left(&self) -> Option<Duration> {
        Duration::try_from_secs_f64(self.began.elapsed().as_secs_f64() * (1.0 / self.done() - 1.0))
            .ok()
            .filter(|_| self.done() > 0.01)
    }

    /// The job stops at its next report. What it had finished by then still arrives.
    pub fn cancel(&self) {
        self.shared.is_cancelled.store(true, Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.shared.is_cancelled.load(Relaxed)
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        self.cancel();
    }
}
