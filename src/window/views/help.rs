//! The shortcut sheet.

use egui::{Grid, Ui, Window};

use super::{
    Context,
    commands::{COMMANDS, shortcut_text},
};

const COLUMN_GAP: f32 = 14.0;
/// What the user does, and its effect.
const GESTURES: [(&str, &str); 12] = [
    ("Wheel", "Zoom; with Shift, x alone"),
    ("Drag", "Pan"),
    ("Right drag", "Zoom to a box"),
    ("Double-click", "Undo the zoom"),
    ("Click phase space", "Drop a tracer"),
    ("1 to 6", "Choose a lesson's answer"),
    ("Tab, Enter", "Reach and press any control"),
    ("Drop a file", "Open it"),
    ("Paste a link", "Open it"),
    ("Esc", "Back to all panels"),
    ("Ctrl and + or −", "Larger or smaller text"),
    ("Type in a number", "Formulas such as 4*pi work"),
];
const TOUCHES: [(&str, &str); 5] = [
    ("Pinch", "Zoom"),
    ("Drag", "Pan"),
    ("Double tap", "Undo the zoom"),
    ("Tap phase space", "Drop a tracer"),
    ("Press and hold", "What a control does"),
];

pub fn show(ui: &mut Ui, cx: &mut Context) {
    let command_key = if ui.ctx().os().is_mac() { "Cmd" } else { "Ctrl" };
    let mut rows = Vec::new();
    for entry in COMMANDS.iter().filter(|entry| entry.command.is_offered(cx)) {
        rows.push((shortcut_text(ui, &entry.shortcut), entry.label));
    }
    for (gesture, effect) in GESTURES {
        rows.push((gesture.replace("Ctrl", command_key), effect));
    }
    let mut title = "Keys and mouse";
    let mut columns = if cx.screen.is_narrow() { 1 } else { 2 };
    if cx.window.is_touched {
        rows = TOUCHES.iter().map(|(touch, effect)| (touch.to_string(), *effect)).collect();
        title = "Gestures";
        columns = 1;
    }
    let window = Window::new(title)
        .vscroll(cx.screen.is_phone() && !cx.window.is_touched)
        .open(&mut cx.window.shows_help)
        .collapsible(false)
        .resizable(false)
        .pivot(egui::Align2::CENTER_CENTER)
        .default_pos(ui.ctx().content_rect().center());
    window.show(ui.ctx(), |ui| ui.horizontal_top(|ui| in_columns(ui, &rows, columns)));
}

fn in_columns(ui: &mut Ui, rows: &[(String, &str)], columns: usize) {
    for (index, column) in rows.chunks(rows.len().div_ceil(columns)).enumerate() {
        Grid::new(("keys", index)).spacing([COLUMN_GAP, 1.0]).show(ui, |ui| {
            for (input, effect) in column {
                ui.weak(input);
                ui.label(*effect);
                ui.end_row();
            }
        });
        ui.add_space(COLUMN_GAP);
    }
}
