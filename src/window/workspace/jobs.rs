//! The window's long work: tasks with a label, a progress bar and a Cancel button.

use std::{ops::Deref, rc::Rc, time::Duration};

use crate::{
    error::Result,
    task::system_clock,
    window::worker::{Outcome, RunId, RunningJob, Work, Worker},
};

/// Until this share is done, the time left would be a wild guess.
const LEAST_FOR_AN_ESTIMATE: f64 = 0.01;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum JobKind {
    Preview,
    Linear,
    Scan,
    Sweep,
    Check,
    /// A check that the window started by itself.
    QuietCheck,
    Ensemble,
    Summary,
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
            Self::Preview | Self::Linear | Self::Summary | Self::QuietCheck => return None,
            Self::Scan => "Scanning",
            Self::Sweep => "Sweeping CFL",
            Self::Check => "Checking the run",
            Self::Ensemble => "Ensemble",
            Self::OpenEnsemble => "Opening the ensemble",
            Self::Copy => "Copying",
            Self::Export => "Exporting",
            Self::SaveRun => "Saving the run",
            Self::SaveEnsemble => "Saving the ensemble",
        })
    }
}

/// The kinds that write files, each with what quitting would cut short.
pub const WRITERS: [(JobKind, &str); 3] = [
    (JobKind::Export, "An export has not finished."),
    (JobKind::SaveRun, "The run is still being saved."),
    (JobKind::SaveEnsemble, "The ensemble is still being saved."),
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct JobId(u64);

/// Dropping a job stops it, and does not wait.
pub struct Job {
    pub id: JobId,
    pub kind: JobKind,
    /// After a cancel, what its tasks had finished still arrives.
    pub is_cancelled: bool,
    running: Box<dyn RunningJob>,
    began: Duration,
}

pub struct Jobs {
    list: Vec<Job>,
    started: u64,
    is_quitting: bool,
    worker: Rc<dyn Worker>,
}

impl Deref for Jobs {
    type Target = [Job];

    fn deref(&self) -> &[Job] {
        &self.list
    }
}

impl Jobs {
    pub(super) fn new(worker: Rc<dyn Worker>) -> Self {
        Self { list: Vec::new(), started: 0, is_quitting: false, worker }
    }

    /// Whether there is a job of this kind that has not been cancelled.
    pub fn is_running(&self, kind: JobKind) -> bool {
        self.iter().any(|job| job.kind == kind && !job.is_cancelled)
    }

    pub fn is_checking(&self) -> bool {
        self.is_running(JobKind::Check) || self.is_running(JobKind::QuietCheck)
    }

    /// Whether a job of one of these kinds may still send something, as a cancelled one may.
    pub fn awaits(&self, kinds: &[JobKind]) -> bool {
        self.iter().any(|job| kinds.contains(&job.kind))
    }

    /// The window may close once no job is left that has half-written files to clear away.
    pub fn may_close(&self) -> bool {
        self.is_quitting && !self.awaits(&WRITERS.map(|(kind, _)| kind))
    }

    /// Starts a job whose works run side by side.
    pub(super) fn spawn(&mut self, kind: JobKind, works: Vec<Work>) -> Result<()> {
        self.spawn_on(Vec::new(), kind, works)
    }

    /// Starts a job on copies of these runs, so that the window can go on with its own.
    pub(super) fn spawn_on(&mut self, runs: Vec<RunId>, kind: JobKind, works: Vec<Work>) -> Result<()> {
        let running = self.worker.start_job(works, runs)?;
        self.started += 1;
        let id = JobId(self.started);
        self.list.push(Job { id, kind, is_cancelled: false, running, began: system_clock() });
        Ok(())
    }

    /// Cancels the jobs of this kind, and drops whatever they still send.
    pub(super) fn abandon(&mut self, kind: JobKind) {
        self.list.retain(|job| job.kind != kind);
    }

    pub(super) fn cancel(&mut self, is_meant: impl Fn(&Job) -> bool) {
        for job in self.list.iter_mut().filter(|job| is_meant(job)) {
            job.is_cancelled = true;
            job.running.stop();
        }
    }

    pub(super) fn quit(&mut self) {
        self.is_quitting = true;
        self.cancel(|_| true);
    }

    /// What the jobs have sent since the last call. Those that are over go.
    pub(super) fn take_outcomes(&mut self) -> Vec<Result<Outcome>> {
        let mut outcomes = Vec::new();
        self.list.retain(|job| {
            let mut own = Vec::new();
            let is_running = job.running.collect(&mut own);
            // Nobody asked for a quiet check. If it fails, the run will say why when it gets there.
            outcomes
                .extend(own.into_iter().filter(|outcome| outcome.is_ok() || job.kind != JobKind::QuietCheck));
            is_running
        });
        outcomes
    }
}

impl Job {
    pub fn done(&self) -> f64 {
        self.running.done()
    }

    pub fn time_left(&self) -> Option<Duration> {
        let done = self.done();
        if done <= LEAST_FOR_AN_ESTIMATE {
            return None;
        }
        let elapsed = system_clock() - self.began;
        Duration::try_from_secs_f64(elapsed.as_secs_f64() * (1.0 - done) / done).ok()
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        self.running.stop();
    }
}
