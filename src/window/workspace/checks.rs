//! Finding out how far the current run can be trusted: by itself if that is cheap, and otherwise on request.

use std::sync::Arc;

use super::{JobKind, Phase, Workspace};
use crate::{
    error::Result,
    runs::check::Check,
    window::worker::{Work, no_run},
};

/// A run of so many cell updates takes about two seconds on the desktop. A browser is four times slower.
const MOST_QUIET_UPDATES: f64 = if cfg!(target_family = "wasm") { 4e7 } else { 1.6e8 };

impl Workspace {
    pub fn is_checking(&self) -> bool {
        self.job(JobKind::Check).or(self.job(JobKind::QuietCheck)).is_some()
    }

    /// Whether a lesson is waiting for the reader to predict what a warning or a check would give away.
    pub fn has_secrets(&self) -> bool {
        self.reading.as_ref().is_some_and(|reading| reading.phase != Phase::Explain)
    }

    /// Starts a quiet check of a cheap run, once the user has stopped changing it.
    pub(super) fn check_quietly(&mut self) {
        let Some((run, status)) = self.runs.first().zip(self.statuses.first()) else { return };
        let is_wanted =
            run.check.is_none() && status.failure.is_none() && self.checked_run != Some(status.id);
        let is_calm = !self.launch.is_pending() && self.playback.seeking.is_none() && !self.has_secrets();
        if is_wanted && is_calm && !self.has_edits() && run.setup().cell_updates() <= MOST_QUIET_UPDATES {
            // If no thread can be had, the run stays "not checked", and the button reports why.
            let _ = self.start_check(JobKind::QuietCheck);
        }
    }

    pub(super) fn start_check(&mut self, kind: JobKind) -> Result<()> {
        let setup = self.current_setup().ok_or_else(no_run)?.clone();
        self.stop_checking();
        self.checked_run = Some(self.statuses[0].id);
        self.spawn(kind, vec![Work::Check { setup, is_quiet: kind == JobKind::QuietCheck }])
    }

    pub(super) fn stop_checking(&mut self) {
        self.abandon(JobKind::Check);
        self.stop_quiet_check();
    }

    pub(super) fn stop_quiet_check(&mut self) {
        if self.job(JobKind::QuietCheck).is_some() {
            self.abandon(JobKind::QuietCheck);
            self.checked_run = None;
        }
    }

    pub(super) fn show_check(&mut self, check: &Arc<Check>) {
        for run in self.runs.iter_mut().filter(|run| run.setup() == check.setup()) {
            run.check = Some(check.clone());
        }
    }

    /// Runs again with what the check found wanting refined.
    pub(super) fn refine(&mut self) -> Result<()> {
        let Some(remedy) = self.runs.first().and_then(|run| run.check.as_ref()?.remedy()) else {
            return Ok(());
        };
        self.run_instead(remedy.setup)
    }
}
