//! The window's long work: tasks with a label, a progress bar and a Cancel button.

use std::{path::PathBuf, sync::Arc, time::Duration};

use super::Workspace;
use crate::{
    error::{Error, Result},
    plots::{Preview, figure::raster::Bitmap},
    runs::{
        ensemble::{Member, Statistics},
        sweep::Sweep,
        timeline::Timeline,
    },
    setup::Setup,
    task::Task,
    window::worker::{JobId, Request, TaskThread},
};

/// Until this share is done, the time left would be a wild guess.
const LEAST_FOR_AN_ESTIMATE: f64 = 0.01;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum JobKind {
    Preview,
    Sweep,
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
            Self::Preview | Self::Summary => return None,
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

pub enum Outcome {
    /// What to tell the user, and a file that can be opened again.
    Wrote(String, Option<PathBuf>),
    Copied(Bitmap),
    Preview(Preview),
    Sweep(Sweep),
    Member(Member),
    Statistics(Statistics),
    /// The first `count` members that the window ran of this setup are now in `folder`, among `total`.
    SavedMembers {
        setup: Arc<Setup>,
        count: usize,
        folder: PathBuf,
        total: usize,
    },
}

pub struct Job {
    pub id: JobId,
    pub kind: JobKind,
    state: JobState,
}

/// Makes a job's task from copies of the runs on show.
type TaskOfRuns = Box<dyn FnOnce(Vec<Timeline>) -> Task<Outcome>>;

enum JobState {
    /// The worker has been asked for the copies.
    AwaitingRuns(TaskOfRuns),
    /// Its tasks are being polled. After a cancel, what they had finished still arrives.
    Running(TaskThread<Outcome>),
    Over,
}

pub fn no_run() -> Error {
    Error::input("There is no run to save. Press Restart first.")
}

impl Workspace {
    /// Starts a job whose tasks run side by side.
    pub(super) fn spawn(&mut self, kind: JobKind, tasks: Vec<Task<Outcome>>) -> Result<()> {
        let thread = TaskThread::spawn(tasks, self.wake.clone())?;
        self.add_job(kind, JobState::Running(thread));
        Ok(())
    }

    /// Starts a job on copies of the runs, so that the window can go on with its own.
    pub(super) fn spawn_on_runs(&mut self, kind: JobKind, task: TaskOfRuns) {
        let id = self.add_job(kind, JobState::AwaitingRuns(task));
        self.worker.send(Request::Fork(id, self.statuses.iter().map(|status| status.id).collect()));
    }

    fn add_job(&mut self, kind: JobKind, state: JobState) -> JobId {
        self.jobs_started += 1;
        let id = JobId(self.jobs_started);
        self.jobs.push(Job { id, kind, state });
        id
    }

    /// Hands a job the copies that it has been waiting for.
    pub(super) fn receive_runs(&mut self, id: JobId, timelines: Option<Vec<Timeline>>) {
        let Some(job) = self.jobs.iter_mut().find(|job| job.id == id) else { return };
        let JobState::AwaitingRuns(task) = std::mem::replace(&mut job.state, JobState::Over) else { return };
        let timelines = timelines.ok_or_else(no_run);
        match timelines.and_then(|timelines| TaskThread::spawn(vec![task(timelines)], self.wake.clone())) {
            Ok(thread) => job.state = JobState::Running(thread),
            Err(error) => self.report_failed_job(error),
        }
    }

    /// After a fault in the worker, no copies will come.
    pub(super) fn drop_jobs_awaiting_runs(&mut self) {
        self.jobs.retain(|job| !matches!(job.state, JobState::AwaitingRuns(_)));
        self.question = None;
    }

    pub(super) fn report_failed_job(&mut self, error: Error) {
        // A question may have been waiting for this work, and going ahead would hide the error.
        self.question = None;
        self.notice = Some(Err(error));
    }

    /// A job of this kind that has not been cancelled.
    pub fn job(&self, kind: JobKind) -> Option<&Job> {
        self.jobs.iter().find(|job| job.kind == kind && !job.is_cancelled())
    }

    /// Cancels the jobs of this kind, and drops whatever they still send.
    pub(super) fn abandon(&mut self, kind: JobKind) {
        self.jobs.retain(|job| job.kind != kind);
    }

    pub(super) fn cancel_jobs(&mut self, is_meant: impl Fn(&Job) -> bool) {
        for job in self.jobs.iter_mut().filter(|job| is_meant(job)) {
            match &job.state {
                JobState::Running(thread) => thread.stop(),
                _ => job.state = JobState::Over,
            }
        }
    }

    /// What the jobs have sent since the last call. Those that are over go.
    pub(super) fn take_outcomes(&mut self) -> Vec<Result<Outcome>> {
        let mut outcomes = Vec::new();
        self.jobs.retain(|job| match &job.state {
            JobState::AwaitingRuns(_) => true,
            JobState::Running(thread) => thread.collect(&mut outcomes),
            JobState::Over => false,
        });
        outcomes
    }
}

impl Job {
    pub fn done(&self) -> f64 {
        match &self.state {
            JobState::Running(thread) => thread.done(),
            _ => 0.0,
        }
    }

    pub fn time_left(&self) -> Option<Duration> {
        let JobState::Running(thread) = &self.state else { return None };
        let done = thread.done();
        if done <= LEAST_FOR_AN_ESTIMATE {
            return None;
        }
        Duration::try_from_secs_f64(thread.elapsed().as_secs_f64() * (1.0 - done) / done).ok()
    }

    pub fn is_cancelled(&self) -> bool {
        match &self.state {
            JobState::AwaitingRuns(_) => false,
            JobState::Running(thread) => thread.is_stopped(),
            JobState::Over => true,
        }
    }
}
