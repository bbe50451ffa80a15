//! Asking before work is lost or a link starts a costly run.

use super::{
    course::Course,
    ensemble::{Ensemble, EnsembleMessage},
    jobs::{JobKind, Jobs, WRITERS},
    message::Message,
    opening::Opening,
};
use crate::setup::Setup;

/// Something that the user asked for, held back because it would lose work.
#[derive(Debug)]
pub struct Question {
    pub message: Message,
    /// What would be lost, a sentence for each.
    pub losses: Vec<String>,
    /// The unsaved members of an ensemble are among them.
    pub can_save_ensemble: bool,
}

/// What `message` would lose. A save or an export has its own copy of the run, so only quitting can stop it.
pub fn losses(
    message: &Message,
    draft: &Setup,
    course: &Course,
    ensemble: &Ensemble,
    jobs: &Jobs,
) -> Vec<String> {
    let mut losses = Vec::new();
    match message {
        Message::Open(Opening::Link(link)) => return link.cost_warning().into_iter().collect(),
        Message::Quit => {
            let running = WRITERS.into_iter().filter(|(kind, _)| jobs.is_running(*kind));
            losses.extend(running.map(|(_, loss)| loss.into()));
            if course.has_unsaved_answers() {
                losses.push("Your latest answers to the lessons could not be kept on this device.".into());
            }
        }
        Message::Open(Opening::Ensemble(_)) => {}
        Message::Ensemble(EnsembleMessage::StartEnsemble(_)) if !ensemble.is_of(draft) => {}
        _ => return losses,
    }
    // What has come this far drops the ensemble.
    if jobs.is_running(JobKind::Ensemble) {
        losses.push("The ensemble is still running.".into());
    }
    match ensemble.unsaved_members() {
        0 => {}
        1 => losses.push("One member of the ensemble has not been saved.".into()),
        count => losses.push(format!("{count} members of the ensemble have not been saved.")),
    }
    losses
}
