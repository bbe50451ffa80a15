//! The window's long work: tasks with a label, a progress bar and a Cancel button.

use std::time::Duration;

use super::Workspace;
use crate::{
    error::{Error, Result},
    task::system_clock,
    window::worker::{Outcome, RunId, RunningJob, Work},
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

    pub fn writes_files(self) -> bool {
        matches!(self, Self::Export | Self::SaveRun | Self::SaveEnsemble)
    }
}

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

impl Workspace {
    /// Starts a job whose works run side by side.
    pub(super) fn spawn(&mut self, kind: JobKind, works: Vec<Work>) -> Result<()> {
        self.add_job(kind, works, Vec::new())
    }

    /// Starts a job on copies of the runs, so that the window can go on with its own.
    pub(super) fn spawn_on_runs(&mut self, kind: JobKind, work: Work) -> Result<()> {
        self.add_job(kind, vec![work], self.statuses.iter().map(|status| status.id).collect())
    }

    fn add_job(&mut self, kind: JobKind, works: Vec<Work>, runs: Vec<RunId>) -> Result<()> {
        let running = self.worker.start_job(works, runs)?;
        self.jobs_started += 1;
        let id = JobId(self.jobs_started);
        self.jobs.push(Job { id, kind, is_cancelled: false, running, began: system_clock() });
        Ok(())
    }

    pub(super) fn report_failed_job(&mut self, error: Error) {
        // A question may have been waiting for this work, and going ahead would hide the error.
        self.question = None;
        self.notice = Some(Err(error));
    }

    /// A job of this kind that has not been cancelled.
    pub fn job(&self, kind: JobKind) -> Option<&Job> {
        self.jobs.iter().find(|job| job.kind == kind && !job.is_cancelled)
    }

    /// Cancels the jobs of this kind, and drops whatever they still send.
    pub(super) fn abandon(&mut self, kind: JobKind) {
        self.jobs.retain(|job| job.kind != kind);
    }

    pub(super) fn cancel_jobs(&mut self, is_meant: impl Fn(&Job) -> bool) {
        for job in self.jobs.iter_mut().filter(|job| is_meant(job)) {
            job.is_cancelled = true;
            job.running.stop();
        }
    }

    /// What the jobs have sent since the last call. Those that are over go.
    pub(super) fn take_outcomes(&mut self) -> Vec<Result<Outcome>> {
        let mut outcomes = Vec::new();
        self.jobs.retain(|job| {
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
