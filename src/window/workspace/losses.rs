//! Asking before work is lost or a link starts a costly run, and quitting in good order.

use super::{JobKind, Message, Opening, Workspace};
use crate::error::Result;

/// Something that the user asked for, held back because it would lose work.
#[derive(Debug)]
pub struct Question {
    pub message: Message,
    /// What would be lost, a sentence for each.
    pub losses: Vec<String>,
    /// The unsaved members of an ensemble are among them.
    pub can_save_ensemble: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Answer {
    GoAhead,
    GoBack,
}

impl Workspace {
    /// What `message` would lose. A save or an export has its own copy of the run, so only quitting
    /// can stop it.
    pub fn losses(&self, message: &Message) -> Vec<String> {
        if let Message::Open(Opening::Link(link)) = message {
            return link.cost_warning().into_iter().collect();
        }
        let is_quitting = matches!(message, Message::Quit);
        let drops_ensemble = match message {
            Message::Quit | Message::Open(Opening::Ensemble(_)) => true,
            Message::StartEnsemble(_) => self.ensemble_of_draft().is_none(),
            _ => false,
        };
        let mut losses = Vec::new();
        for (kind, loss) in [
            (JobKind::Export, "An export has not finished."),
            (JobKind::SaveRun, "The run is still being saved."),
            (JobKind::SaveEnsemble, "The ensemble is still being saved."),
        ] {
            if is_quitting && self.job(kind).is_some() {
                losses.push(loss.into());
            }
        }
        if is_quitting && self.has_unsaved_answers() {
            losses.push("Your latest answers to the lessons could not be kept on this device.".into());
        }
        if drops_ensemble && self.job(JobKind::Ensemble).is_some() {
            losses.push("The ensemble is still running.".into());
        }
        match self.unsaved_members() {
            1 if drops_ensemble => losses.push("One member of the ensemble has not been saved.".into()),
            count @ 2.. if drops_ensemble => {
                losses.push(format!("{count} members of the ensemble have not been saved."))
            }
            _ => {}
        }
        losses
    }

    fn unsaved_members(&self) -> usize {
        self.ensemble.as_ref().map_or(0, |run| run.unsaved_members())
    }

    /// Carries `message` out at once if that loses nothing, and otherwise asks first.
    pub(super) fn apply_or_ask(&mut self, message: Message) -> Result<()> {
        let losses = self.losses(&message);
        if losses.is_empty() {
            return self.apply(message);
        }
        let can_save_ensemble =
            self.unsaved_members() > 0 && !matches!(message, Message::Open(Opening::Link(_)));
        self.question = Some(Question { message, losses, can_save_ensemble });
        Ok(())
    }

    /// Keeps the question true as jobs finish. Once nothing is at stake, the user gets what they asked for.
    pub(super) fn refresh_question(&mut self) {
        if let Some(question) = self.question.take() {
            self.update(question.message);
        }
    }

    pub(super) fn answer(&mut self, answer: Answer) -> Result<()> {
        match self.question.take() {
            Some(question) if answer == Answer::GoAhead => self.apply(question.message),
            // The window was opened on a link that has now been declined.
            Some(_) if self.runs.is_empty() && !self.launch.is_pending() => self.restart(),
            _ => Ok(()),
        }
    }

    pub(super) fn quit(&mut self) {
        self.is_quitting = true;
        self.cancel_jobs(|_| true);
    }

    /// The window may close once no job is left that has half-written files to clear away.
    pub fn may_close(&self) -> bool {
        self.is_quitting && !self.jobs.iter().any(|job| job.kind.writes_files())
    }
}
