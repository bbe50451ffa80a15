//! Asking before work is lost, or a link starts a costly run.

use egui::{Id, Modal, Ui};

use super::{Context, Prompt, Purpose, safekeeping, theme};
use crate::window::{
    IS_BROWSER,
    workspace::{Message, Opening},
};

pub fn show(ui: &mut Ui, cx: &mut Context) {
    let Some(question) = &cx.workspace.question else { return };
    let (title, go_ahead) = match question.message {
        Message::Quit => ("Quit, and lose this work?", "Quit anyway"),
        Message::Open(Opening::Ensemble(_)) => ("Open another ensemble, and lose this one?", "Open anyway"),
        Message::Open(Opening::Link(_)) => ("Start a large run?", "Start it"),
        _ => ("Start another ensemble, and lose this one?", "Start anyway"),
    };
    let modal = Modal::new(Id::unique("question")).show(ui.ctx(), |ui| {
        ui.set_width(cx.screen.dialog_width(420.0));
        ui.heading(title);
        for loss in &question.losses {
            ui.label(loss);
        }
        let loses_answers =
            matches!(question.message, Message::Quit) && cx.workspace.course.has_unsaved_answers();
        if !IS_BROWSER && !loses_answers && !matches!(question.message, Message::Open(Opening::Link(_))) {
            ui.weak("If you wait, this goes ahead by itself once everything is saved.");
        }
        ui.separator();
        ui.horizontal_wrapped(|ui| {
            if ui.add(theme::primary(ui, "Go back")).clicked() {
                cx.send(Message::GoBack);
            }
            if question.can_save_ensemble && !IS_BROWSER && ui.button("Save the ensemble…").clicked() {
                Prompt::ask(ui, cx, Purpose::SaveEnsemble);
            }
            if loses_answers {
                safekeeping::save_button(ui, cx);
            }
            if ui.button(go_ahead).clicked() {
                cx.send(Message::GoAhead);
            }
        });
    });
    if modal.should_close() {
        cx.send(Message::GoBack);
    }
}
