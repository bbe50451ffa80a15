//! Long work on a thread of its own, with progress and a way to cancel it.

use std::{
    cell::Cell,
    path::PathBuf,
    sync::{
        Arc,
        atomic::{AtomicBool, AtomicU64, Ordering::Relaxed},
        mpsc::{self, Receiver, Sender, TryRecvError},
    },
    thread::JoinHandle,
    time::{Duration, Instant},
};

use super::Workspace;
use crate::{
    ensemble::{Member, Statistics},
    error::{Error, Result},
    figure::raster::Bitmap,
    progress::guarded,
    scene::Preview,
    sweep::Sweep,
    worker::Wake,
};

pub enum Outcome {
    Nothing,
    /// What to tell the user, and a file that can be opened again.
    Wrote(String, Option<PathBuf>),
    Copied(Bitmap),
    Preview(Preview),
    Sweep(Sweep),
    /// New members, and the statistics with them.
    Members(Vec<Member>, Statistics),
}

pub struct Job {
    /// Empty for work too quick to mention.
    pub label: &'static str,
    began: Instant,
    shared: Arc<Shared>,
    outcomes: Receiver<Result<Outcome>>,
    is_over: Cell<bool>,
    thread: Option<JoinHandle<()>>,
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
        label: &'static str,
        work: impl FnOnce(&Reporter) -> Result<Outcome> + Send + 'static,
    ) -> Result<()> {
        let ((sender, outcomes), shared) = (mpsc::channel(), Arc::<Shared>::default());
        let reporter = Reporter { shared: shared.clone(), outcomes: sender, wake: self.wake.clone() };
        let run = move || {
            let outcome = guarded(|| work(&reporter))
                .or_else(|error| if reporter.is_cancelled() { Ok(Outcome::Nothing) } else { Err(error) });
            reporter.send(outcome);
            let wake = reporter.wake.clone();
            drop(reporter);
            wake();
        };
        let thread = Some(std::thread::Builder::new().spawn(run).map_err(Error::other)?);
        self.jobs.push(Job {
            label,
            began: Instant::now(),
            shared,
            outcomes,
            is_over: Cell::new(false),
            thread,
        });
        Ok(())
    }

    pub fn job(&self, label: &str) -> Option<&Job> {
        self.jobs.iter().find(|job| job.label == label)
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

    pub fn cancel(&self) {
        self.shared.is_cancelled.store(true, Relaxed);
    }

    pub(super) fn outcomes(&self) -> impl Iterator<Item = Result<Outcome>> {
        std::iter::from_fn(|| {
            self.outcomes
                .try_recv()
                .inspect_err(|end| self.is_over.set(*end == TryRecvError::Disconnected))
                .ok()
        })
    }

    pub(super) fn is_over(&self) -> bool {
        self.is_over.get()
    }
}

/// Waits for the thread, so that closing the window leaves no half-written file behind.
impl Drop for Job {
    fn drop(&mut self) {
        self.cancel();
        drop(self.thread.take().map(JoinHandle::join));
    }
}
