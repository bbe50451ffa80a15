//! Telling a student where their answers are kept, and offering to save and load them.

use egui::{Button, Ui};

use super::{Context, Prompt, Purpose, theme};
use crate::{plots::figure::Colour, window::IS_BROWSER};

/// No page can tell that its window is private.
const WHERE_THEY_STAY: &str = if IS_BROWSER {
    "Your answers stay in this browser. A private window forgets them when it closes, and Safari after seven days without a visit, so save them to a file too."
} else {
    "Your answers stay on this device."
};

/// For the course's start screen.
pub fn account(ui: &mut Ui, cx: &mut Context) {
    match cx.workspace.course.storage_warning() {
        Some(warning) => theme::strip(ui, Colour::Warning, &format!("⚠ {warning}"), |_| {}),
        None => _ = ui.weak(WHERE_THEY_STAY),
    }
}

/// For above the plots, during a lesson.
pub fn warning(ui: &mut Ui, cx: &mut Context) {
    let is_answering = cx.workspace.course.reading().is_some() && !cx.window.is_presenting;
    if let Some(warning) = cx.workspace.course.storage_warning().filter(|_| is_answering) {
        theme::strip(ui, Colour::Warning, &format!("⚠ {warning}"), |ui| {
            if ui.small_button("Save…").clicked() {
                Prompt::ask(ui, cx, Purpose::SaveAnswers);
            }
        });
    }
}

pub fn save_button(ui: &mut Ui, cx: &mut Context) {
    let button = ui.add_enabled(cx.workspace.course.progress().has_begun(), Button::new("Save my answers…"));
    let tooltip = "One file with your answers to every lesson, to keep or to load elsewhere";
    if button.on_hover_text(tooltip).clicked() {
        Prompt::ask(ui, cx, Purpose::SaveAnswers);
    }
}

pub fn load_button(ui: &mut Ui, cx: &mut Context) {
    let tooltip = "Add the answers in a file to those that are here";
    if ui.button("Load answers…").on_hover_text(tooltip).clicked() {
        Prompt::ask(ui, cx, Purpose::LoadAnswers);
    }
}
