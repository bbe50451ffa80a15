//! The head of the side panel.

use egui::Ui;

use super::{Context, Side, fields};

/// A tool's title, with the way back to the setup.
pub fn side_heading(ui: &mut Ui, cx: &mut Context, title: &str) {
    ui.horizontal(|ui| {
        ui.heading(title);
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| close_button(ui, cx));
    });
}

pub fn close_button(ui: &mut Ui, cx: &mut Context) {
    const LABEL: &str = "Back to the setup";
    let button = ui.add(egui::Button::new("✕").frame_when_inactive(false));
    if fields::name(button, LABEL).on_hover_text(LABEL).clicked() {
        cx.open_side(Side::Setup);
    }
}
