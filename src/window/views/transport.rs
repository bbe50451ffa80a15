//! The bottom bar: restart, play, step, the timeline, the speed and the run's health.

use egui::{Align, Button, ComboBox, Label, Layout, Rect, Slider, Ui, vec2};

use super::{Context, commands::Command, embedded, fields, theme};
use crate::{
    numerics::rounded,
    plots::{Run, figure::Colour, units::Units},
    window::workspace::{Message, SPEEDS},
};

// The clock's parts have fixed widths, so that the bar stays still as the digits change.
const STEP_WIDTH: f32 = 92.0;
const TIME_WIDTH: f32 = 88.0;
const SI_EXTRA_WIDTH: f32 = 16.0;
/// A slider needs a range, even for a run that ends at t = 0.
const SHORTEST_TIMELINE: f64 = 1e-9;
/// egui's ratio of a slider's height to the radius of its handle.
const HEIGHT_PER_HANDLE_RADIUS: f32 = 2.5;

pub fn show(ui: &mut Ui, cx: &mut Context) {
    ui.add_space(3.0);
    ui.horizontal(|ui| {
        Command::Restart.button(ui, cx);
        let label = if cx.workspace.playback.is_playing { "Pause" } else { "Play" };
        let response = ui.add(theme::primary(ui, label).min_size(vec2(58.0, 0.0)));
        Command::Play.attach(ui, cx, response);
        Command::Step.button(ui, cx);
        let Some(run) = cx.workspace.runs.first() else { return };
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if cx.window.is_presenting {
                let response = ui.button("Exit");
                Command::Present.attach(ui, cx, response);
            }
            if cx.window.embedding.is_some() {
                embedded::open_button(ui, cx);
                clock(ui, cx, run);
            } else {
                health(ui, cx, run);
                clock(ui, cx, run);
                speed(ui, cx);
                repeat(ui, cx);
            }
            timeline(ui, cx, run);
        });
    });
    ui.add_space(1.0);
}

fn health(ui: &mut Ui, cx: &Context, run: &Run) {
    let status = &cx.workspace.statuses[0];
    let error = run.frame.record.energy_error(&run.history.rows()[0]).abs();
    let (text, tint) = match (&status.failure, status.warnings.len()) {
        (Some(_), _) => ("✖ stopped".into(), Colour::Danger),
        (None, 0) => ("✔ healthy".into(), Colour::Good),
        (None, 1) => ("⚠ 1 warning".into(), Colour::Warning),
        (None, count) => (format!("⚠ {count} warnings"), Colour::Warning),
    };
    let mut details = vec![format!("Energy error {}, after {} steps.", rounded(error, 2), run.frame.step)];
    if !run.setup().scheme.is_explicit() {
        details.push(format!("Solver iterations in the last step: {}.", run.frame.record.iterations));
    }
    details.extend(status.warnings.iter().map(|warning| warning.text.clone()));
    ui.add_sized([92.0, ui.available_height()], Label::new(theme::tinted(ui, text, tint)))
        .on_hover_text(details.join("\n"));
}

fn clock(ui: &mut Ui, cx: &Context, run: &Run) {
    let time = run.frame.record.time;
    let dt = run.setup().time_step(run.frame.max_field);
    let is_si = cx.view.is_si(run.setup());
    let factor = Units::of(run.setup(), is_si).time.factor;
    let step = rounded(dt * factor, 2);
    if is_si {
        fixed_width_label(ui, format!("Δt = {step} s"), STEP_WIDTH + SI_EXTRA_WIDTH);
        fixed_width_label(ui, format!("t = {} s", rounded(time * factor, 3)), TIME_WIDTH + SI_EXTRA_WIDTH);
    } else {
        let decimals = if dt < 0.01 { 3 } else { 2 };
        fixed_width_label(ui, format!("Δt = {step}"), STEP_WIDTH);
        fixed_width_label(ui, format!("t = {time:.decimals$}"), TIME_WIDTH);
    }
}

fn fixed_width_label(ui: &mut Ui, text: String, width: f32) {
    let size = vec2(width, ui.available_height());
    ui.allocate_ui_with_layout(size, Layout::left_to_right(Align::Center), |ui| {
        ui.set_min_size(size);
        ui.add(Label::new(text).truncate());
    });
}

fn speed(ui: &mut Ui, cx: &mut Context) {
    let mut place = cx.workspace.playback.speed;
    let combo = ComboBox::from_id_salt("speed").width(48.0).selected_text(SPEEDS[place].1);
    let response = combo.show_ui(ui, |ui| {
        for (index, (_, label)) in SPEEDS.iter().enumerate() {
            ui.selectable_value(&mut place, index, *label);
        }
    });
    fields::name(response.response, "Speed")
        .on_hover_text("Playback speed. The time step stays the same. ([ and ])");
    if place != cx.workspace.playback.speed {
        cx.send(Message::SetSpeed(place));
    }
}

fn repeat(ui: &mut Ui, cx: &mut Context) {
    let before = cx.workspace.playback.repeat;
    if let Some([mut from, mut to]) = before {
        fields::name(fields::number(ui, &mut cx.messages, &mut to), "Loop end")
            .on_hover_text("Where the loop ends");
        fields::name(fields::number(ui, &mut cx.messages, &mut from), "Loop start")
            .on_hover_text("Where the loop starts");
        if before != Some([from, to]) && (0.0..to).contains(&from) {
            cx.send(Message::SetLoop(Some([from, to])));
        }
    }
    let response = ui.add(Button::new("Loop").selected(before.is_some()));
    Command::Loop.attach(ui, cx, response);
}

fn timeline(ui: &mut Ui, cx: &mut Context, run: &Run) {
    let playback = &cx.workspace.playback;
    let end = run.setup().scheme.end_time.max(SHORTEST_TIMELINE);
    let mut time = playback.seeking.unwrap_or(run.time()).min(end);
    ui.spacing_mut().slider_width = (ui.available_width() - 6.0).max(20.0);
    let response =
        ui.add(Slider::new(&mut time, 0.0..=end).show_value(false).smart_aim(false).trailing_fill(true));
    // The handle's centre stops one radius short of either end.
    let rail = response.rect.shrink2(vec2(response.rect.height() / HEIGHT_PER_HANDLE_RADIUS, 0.0));
    let underline = |[from, to]: [f64; 2], tint: Colour| {
        let [left, right] = [from, to].map(|time| rail.left() + rail.width() * (time / end).min(1.0) as f32);
        ui.painter().rect_filled(
            Rect::from_x_y_ranges(left..=right, rail.bottom() - 1.0..=rail.bottom() + 1.0),
            1.0,
            theme::colour(ui, tint),
        );
    };
    underline([0.0, run.history.end()], Colour::Muted);
    if let Some(range) = playback.repeat {
        underline(range, Colour::Warning);
    }
    let tooltip = "Drag to any time. The line below marks what has been computed.";
    if fields::name(response, "Timeline").on_hover_text(tooltip).changed() {
        cx.send(Message::Seek(time));
    }
}
