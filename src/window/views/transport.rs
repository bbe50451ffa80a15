//! The bottom bar: restart, play, step, the timeline, the speed and how far the run can be trusted.

use egui::{Align, Button, ComboBox, Label, Layout, Rect, Slider, Ui, vec2};

use super::{Context, commands::Command, embedded, fields, theme, trust};
use crate::{
    numerics::rounded,
    plots::{Run, figure::Colour, units::Units},
    window::workspace::{PlaybackMessage, SPEEDS},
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
    let run = cx.workspace.runs.first();
    ui.add_space(3.0);
    if let Some(run) = run
        && has_two_rows(cx)
    {
        theme::row_from_the_right(ui, |ui| {
            time_label(ui, cx, run);
            timeline(ui, cx, run);
        });
    }
    ui.horizontal(|ui| {
        buttons(ui, cx);
        if let Some(run) = run {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| from_the_right(ui, cx, run));
        }
    });
    ui.add_space(1.0);
}

fn has_two_rows(cx: &Context) -> bool {
    cx.screen.is_narrow() && cx.window.embedding.is_none()
}

fn buttons(ui: &mut Ui, cx: &mut Context) {
    let is_embedded = cx.window.embedding.is_some();
    if !is_embedded {
        // A small screen's top bar has no room for Run with changes, so Restart stands out in its place.
        let is_due = cx.screen.is_small() && cx.workspace.has_edits();
        Command::Restart.show(
            ui,
            cx,
            if is_due { theme::primary(ui, "Restart") } else { Button::new("Restart") },
        );
    }
    let label = if cx.workspace.playback.is_playing() { "Pause" } else { "Play" };
    Command::Play.show(ui, cx, theme::primary(ui, label).min_size(vec2(58.0, 0.0)));
    if !is_embedded {
        Command::Step.button(ui, cx);
    }
}

fn from_the_right(ui: &mut Ui, cx: &mut Context, run: &Run) {
    if cx.window.is_presenting {
        Command::Present.show(ui, cx, Button::new("Exit"));
    }
    if cx.window.embedding.is_some() {
        embedded::open_button(ui, cx);
        time_label(ui, cx, run);
        return timeline(ui, cx, run);
    }
    trust::show(ui, cx, run);
    if has_two_rows(cx) {
        return speed(ui, cx);
    }
    if !cx.screen.is_phone() {
        step_label(ui, cx, run);
    }
    time_label(ui, cx, run);
    speed(ui, cx);
    repeat(ui, cx);
    timeline(ui, cx, run);
}

fn step_label(ui: &mut Ui, cx: &Context, run: &Run) {
    let is_si = cx.view.is_si(run.setup());
    let dt = run.setup().time_step(run.frame.max_field);
    let step = rounded(dt * Units::of(run.setup(), is_si).time.factor, 2);
    if is_si {
        fixed_width_label(ui, format!("Δt = {step} s"), STEP_WIDTH + SI_EXTRA_WIDTH);
    } else {
        fixed_width_label(ui, format!("Δt = {step}"), STEP_WIDTH);
    }
}

fn time_label(ui: &mut Ui, cx: &Context, run: &Run) {
    let time = run.time();
    if cx.view.is_si(run.setup()) {
        let seconds = rounded(time * Units::of(run.setup(), true).time.factor, 3);
        fixed_width_label(ui, format!("t = {seconds} s"), TIME_WIDTH + SI_EXTRA_WIDTH);
    } else {
        let decimals = if run.setup().time_step(run.frame.max_field) < 0.01 { 3 } else { 2 };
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
    let mut place = cx.workspace.playback.speed();
    let combo = ComboBox::from_id_salt("speed").width(48.0).selected_text(SPEEDS[place].1);
    let response = combo.show_ui(ui, |ui| {
        for (index, (_, label)) in SPEEDS.iter().enumerate() {
            ui.selectable_value(&mut place, index, *label);
        }
    });
    fields::name(response.response, "Speed")
        .on_hover_text("Playback speed. The time step stays the same. ([ and ])");
    if place != cx.workspace.playback.speed() {
        cx.send(PlaybackMessage::SetSpeed(place));
    }
}

fn repeat(ui: &mut Ui, cx: &mut Context) {
    let before = cx.workspace.playback.repeat();
    if let Some([mut from, mut to]) = before {
        fields::name(fields::number(ui, &mut cx.messages, &mut to), "Loop end")
            .on_hover_text("Where the loop ends");
        fields::name(fields::number(ui, &mut cx.messages, &mut from), "Loop start")
            .on_hover_text("Where the loop starts");
        if before != Some([from, to]) && (0.0..to).contains(&from) {
            cx.send(PlaybackMessage::SetLoop(Some([from, to])));
        }
    }
    Command::Loop.show(ui, cx, Button::new("Loop").selected(before.is_some()));
}

fn timeline(ui: &mut Ui, cx: &mut Context, run: &Run) {
    let playback = &cx.workspace.playback;
    let end = run.setup().scheme.end_time.max(SHORTEST_TIMELINE);
    let mut time = playback.seeking().unwrap_or(run.time()).min(end);
    ui.spacing_mut().slider_width = (ui.available_width() - 6.0).max(20.0);
    let response =
        ui.add(Slider::new(&mut time, 0.0..=end).show_value(false).smart_aim(false).trailing_fill(true));
    // The handle's centre stops one radius short of either end.
    let rail = response.rect.shrink2(vec2(response.rect.height() / HEIGHT_PER_HANDLE_RADIUS, 0.0));
    let underline = |[from, to]: [f64; 2], tint: Colour| {
        let place = |time: f64| rail.left() + rail.width() * (time / end).min(1.0) as f32;
        let line = Rect::from_x_y_ranges(place(from)..=place(to), rail.bottom() - 1.0..=rail.bottom() + 1.0);
        ui.painter().rect_filled(line, 1.0, theme::colour(ui, tint));
    };
    underline([0.0, run.history.end()], Colour::Muted);
    if let Some(range) = playback.repeat() {
        underline(range, Colour::Warning);
    }
    let tooltip = "Drag to any time. The line below marks what has been computed.";
    if fields::name(response, "Timeline").on_hover_text(tooltip).changed() {
        cx.send(PlaybackMessage::Seek(time));
    }
}
