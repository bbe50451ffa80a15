//! The shortcut sheet.

use egui::{Grid, Ui, Window};

use super::{
    Context,
    commands::{COMMANDS, spelt},
};

const GESTURES: [(&str, &str); 9] = [
    ("Wheel", "Zoom; with Shift, x alone"),
    ("Drag", "Pan"),
    ("Right drag", "Zoom to a box"),
    ("Double-click", "Undo the zoom"),
    ("Click phase space", "Drop a tracer"),
    ("Drop a file", "Open it"),
    ("Esc", "Back to all panels"),
    ("Ctrl and + or −", "Larger or smaller text"),
    ("Type in a number", "Formulas such as 4*pi work"),
];

pub fn show(ui: &mut Ui, cx: &mut Context) {
    let keys = COMMANDS.iter().map(|entry| (spelt(ui, &entry.shortcut), entry.label));
    let rows: Vec<(String, &str)> =
        keys.chain(GESTURES.map(|(gesture, effect)| (gesture.into(), effect))).collect();
    let window =
        Window::new("Keys and mouse").open(&mut cx.window.shows_help).collapsible(false).resizable(false);
    window.pivot(egui::Align2::CENTER_CENTER).default_pos(ui.ctx().content_rect().center()).show(
        ui.ctx(),
        |ui| {
            ui.horizontal_top(|ui| {
                for (index, column) in rows.chunks(rows.len().div_ceil(2)).enumerate() {
                    Grid::new(("keys", index)).spacing([14.0, 1.0]).show(ui, |ui| {
                        for (input, effect) in column {
                            ui.weak(input);
                            ui.label(*effect);
                            ui.end_row();
                        }
                    });
                    ui.add_space(14.0);
                }
            });
        },
    );
}
