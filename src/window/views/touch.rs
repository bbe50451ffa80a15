//! The brush that adds and removes particles, and the button that reverses them.

use egui::{Button, CollapsingHeader, Slider, Ui, vec2};

use super::{
    Context,
    chart::Gesture,
    commands::Command,
    fields::{self, form, row},
    paint, theme,
};
use crate::{
    numerics::{rounded, to_digits},
    plots::figure::{Colour, draw::Placed},
    setup::{Action, MOST_POINTS, Stroke},
    window::workspace::DraftMessage,
};

/// A place on a path is kept to this share of the brush's width, which keeps a link short.
const FINEST: f64 = 0.1;
/// The pointer shows the brush out to this many widths.
const SHOWN_WIDTHS: f32 = 1.3;

pub fn show(ui: &mut Ui, cx: &mut Context) {
    ui.weak("Drag across phase space, paused or playing. The stroke lands when you let go, and becomes part of the setup, so rewinding and links repeat it.");
    brush(ui, cx);
    ui.separator();
    ui.weak("Reverse turns every velocity round. With no collisions the plasma then retraces its steps, and a wave that has damped comes back.");
    Command::Reverse.show(ui, cx, theme::primary(ui, "Reverse"));
}

pub fn brush(ui: &mut Ui, cx: &mut Context) {
    let brush = &mut cx.window.brush;
    ui.horizontal(|ui| {
        for (action, label) in
            [(Some(Action::Add), "Add"), (Some(Action::Remove), "Remove"), (None, "Tracers")]
        {
            ui.radio_value(&mut brush.action, action, label);
        }
    });
    if let Some(action) = brush.action {
        form(ui, "brush", |ui| {
            row(ui, "brush size", "As a share of the picture.", |ui| {
                ui.add(Slider::new(&mut brush.size, 0.01..=0.2).logarithmic(true).show_value(false))
            });
            let strength = if action == Action::Remove { &mut brush.removed } else { &mut brush.added };
            let slider = Slider::new(strength, 1e-3..=1.0).logarithmic(true);
            let tooltip = "What it adds as a share of the peak of f, or the share that it removes.";
            row(ui, "strength", tooltip, |ui| ui.add(slider.custom_formatter(|value, _| rounded(value, 2))));
        });
        CollapsingHeader::new("Or dab by numbers").show(ui, |ui| dab_by_numbers(ui, cx));
    }
    buttons(ui, cx, false);
}

fn dab_by_numbers(ui: &mut Ui, cx: &mut Context) {
    let [mut x, mut v] = cx.window.brush.place.unwrap_or([0.5 * cx.draft.length, 0.0]);
    form(ui, "dab", |ui| {
        row(ui, "at x", "Where the dab goes.", |ui| fields::number(ui, &mut cx.messages, &mut x));
        row(ui, "at v", "The velocity of its particles.", |ui| fields::number(ui, &mut cx.messages, &mut v));
    });
    cx.window.brush.place = Some([x, v]);
    if ui.button("Dab").clicked() {
        send_stroke(cx, 0, &[[x, v]]);
    }
}

pub fn buttons(ui: &mut Ui, cx: &mut Context, has_reverse: bool) {
    ui.horizontal(|ui| {
        if has_reverse {
            Command::Reverse.show(ui, cx, theme::primary(ui, "Reverse"));
        }
        undo_buttons(ui, cx);
        let clear = ui.add_enabled(!cx.draft.events.is_empty(), Button::new("Clear"));
        if clear.on_hover_text("Remove every stroke and reversal").clicked() {
            cx.send(DraftMessage::ClearEvents);
        }
    });
}

pub fn undo_buttons(ui: &mut Ui, cx: &mut Context) {
    let edits = &cx.workspace.draft;
    for (command, is_possible) in [(Command::Undo, edits.can_undo()), (Command::Redo, edits.can_redo())] {
        ui.add_enabled_ui(is_possible, |ui| command.button(ui, cx));
    }
}

/// Follows the pointer over a species' phase space.
pub fn paint_on(ui: &Ui, cx: &mut Context, species: usize, placed: &Placed, gesture: Gesture) {
    let path = match gesture {
        Gesture::Click(place) => return send_stroke(cx, species, &[place]),
        Gesture::Drop => {
            let path = std::mem::take(&mut cx.window.path);
            return send_stroke(cx, species, &path);
        }
        Gesture::Drag(_) => cx.window.path.clone(),
        Gesture::Hover(place) => vec![place],
        Gesture::DoubleClick => return,
    };
    let plot = paint::to_egui(placed.plot);
    let radius = SHOWN_WIDTHS * cx.window.brush.size as f32 * vec2(plot.width(), plot.height());
    let ink = theme::color32(Colour::Ink.faded(placed.inner_style().dark, 0.6));
    let points: Vec<egui::Pos2> = path.iter().map(|place| placed.point(*place).into()).collect();
    let painter = ui.painter().with_clip_rect(plot);
    let outline = egui::Stroke::new(1.0, ink);
    painter.extend(points.last().map(|centre| egui::Shape::ellipse_stroke(*centre, radius, outline)));
    painter.line(points, egui::Stroke::new(3.0, ink));
}

fn send_stroke(cx: &mut Context, index: usize, path: &[[f64; 2]]) {
    let brush = &cx.window.brush;
    let Some((run, action)) = cx.workspace.runs.first().zip(brush.action) else { return };
    let setup = run.setup();
    let Some(species) = setup.species.get(index).filter(|_| !path.is_empty()) else { return };
    let tidy = |value: f64| to_digits(value, 2);
    // A stroke that is narrower than a cell would ring.
    let width = |[low, high]: [f64; 2], cell: f64| tidy((brush.size * (high - low)).max(cell));
    let x_width = width(cx.view.x_range(setup), setup.x_mesh().widest());
    let v_width = width(cx.view.v_range(setup, index), species.v_mesh().widest());
    let peak = species.peak_f();
    let strength = if action == Action::Add {
        tidy(brush.added * if peak > 0.0 { peak } else { 1.0 })
    } else {
        tidy(brush.removed)
    };
    let snapped = |value: f64, width: f64| {
        let unit = 10f64.powf((FINEST * width).log10().floor());
        rounded(unit * (value / unit).round(), 12).parse().unwrap_or(value)
    };
    // The picture may be drawn in the wave's frame, but a stroke lands in the laboratory's.
    let shift = run.frame.frame_speed * run.time();
    let mut kept = vec![path[0]];
    for [x, v] in path {
        let [last_x, last_v] = kept[kept.len() - 1];
        if ((x - last_x) / x_width).hypot((v - last_v) / v_width) > 0.5 {
            kept.push([*x, *v]);
        }
    }
    let points = kept.iter().step_by(kept.len().div_ceil(MOST_POINTS));
    let (x, v) = points.map(|[x, v]| (snapped(x + shift, x_width), snapped(*v, v_width))).unzip();
    cx.send(DraftMessage::Touch(
        action,
        Some(Stroke { species: species.name.clone(), x, v, x_width, v_width, strength }),
    ));
}
