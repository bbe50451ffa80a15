//! Taking a reader's answer to a step's question, and replying to it.

use egui::{CollapsingHeader, Frame, Key, Modifiers, Sense, Slider, Stroke, TextEdit, Ui};

use super::{Context, fields, prose, theme};
use crate::{
    lessons::{MOST_CHOICES, Offer, Question, Reply, Verdict},
    numerics::{formula::Formula, rounded},
    plots::{
        Panel,
        figure::{Colour, Scale},
    },
    window::workspace::{CourseMessage, Phase, Reading},
};

const CHOICE_KEYS: [Key; MOST_CHOICES] = [Key::Num1, Key::Num2, Key::Num3, Key::Num4, Key::Num5, Key::Num6];
/// A sketch can also be made by setting its height at this many places.
const SKETCH_SLIDERS: usize = 6;

/// A prediction can be changed only until the run starts.
pub fn ask(ui: &mut Ui, cx: &mut Context, question: &Question, phase: Phase, reply: &mut Reply) {
    let is_open = phase == Phase::Predict;
    match question {
        _ if question.kind().is_measured() => {}
        Question::Choice(offers) => {
            for (index, offer) in offers.iter().enumerate() {
                let is_chosen = reply.chosen(offers) == Some(offer);
                // Once the run is on, the others make room for what follows.
                let is_shown = is_open || is_chosen || reply.chosen(offers).is_none();
                if is_shown && choice(ui, cx, index, offer, is_open, is_chosen) {
                    reply.choice = Some(offer.id.clone());
                }
            }
        }
        Question::Number(asked) => {
            prose::show(ui, cx, &asked.label);
            ui.add_enabled_ui(is_open, |ui| number(ui, &asked.label.text, &mut reply.number));
        }
        Question::Sketch(asked) if is_open => sketch(ui, cx, asked.panel, &mut reply.sketch),
        Question::Sketch(..) | Question::Challenge(_) => {}
    }
}

/// Takes a number that the reader has measured, once there is a run to measure.
pub fn ask_afterwards(
    ui: &mut Ui,
    cx: &mut Context,
    question: &Question,
    reading: &Reading,
    reply: &mut Reply,
) {
    let Question::Number(asked) = question else { return };
    if !question.kind().is_measured() || reading.phase == Phase::Predict {
        return;
    }
    ui.add_space(4.0);
    prose::show(ui, cx, &asked.label);
    ui.add_enabled_ui(reading.phase < Phase::Explain, |ui| {
        let is_entered = number(ui, &asked.label.text, &mut reply.number);
        let button = ui.add_enabled(reading.has_ended, theme::primary(ui, "Compare with the fit"));
        if button.clicked() || is_entered && reading.has_ended {
            cx.send(CourseMessage::Explain);
        }
    });
}

/// Returns whether it has just been chosen.
fn choice(
    ui: &mut Ui,
    cx: &mut Context,
    index: usize,
    offer: &Offer,
    is_open: bool,
    is_chosen: bool,
) -> bool {
    let mut frame = Frame::new().corner_radius(5).inner_margin(egui::Margin::symmetric(8, 4)).begin(ui);
    frame.content_ui.horizontal_top(|ui| {
        ui.label(theme::tinted(
            ui,
            format!("{} {}", if is_chosen { "◉" } else { "○" }, index + 1),
            Colour::Accent,
        ));
        ui.vertical(|ui| prose::show(ui, cx, &offer.text));
    });
    let rect = frame.allocate_space(ui).rect;
    let response = ui.interact(
        rect,
        ui.scope_id().with(("choice", index)),
        if is_open { Sense::click() } else { Sense::hover() },
    );
    response.widget_info(|| {
        egui::WidgetInfo::selected(egui::Role::RadioButton, is_open, is_chosen, &offer.text.text)
    });
    let is_lit = is_open && (response.hovered() || response.has_focus());
    let visuals = ui.visuals();
    frame.frame.fill = if is_lit { visuals.widgets.hovered.weak_bg_fill } else { visuals.extreme_bg_color };
    let edge = if is_chosen || response.has_focus() {
        theme::colour(ui, Colour::Accent)
    } else {
        visuals.widgets.noninteractive.bg_stroke.color
    };
    frame.frame.stroke = Stroke::new(1.0, edge);
    frame.paint(ui);
    // Space chooses what has the focus, and after that it runs the step, as it does anywhere else.
    if is_open && is_chosen && response.clicked() && ui.input(|input| input.key_pressed(Key::Space)) {
        cx.send(CourseMessage::RunStep);
    }
    let is_free = !ui.ctx().text_edit_focused() && !cx.has_dialog();
    is_open
        && (response.clicked()
            || is_free && ui.input_mut(|input| input.consume_key(Modifiers::NONE, CHOICE_KEYS[index])))
}

/// Returns whether a number has just been confirmed with Enter.
fn number(ui: &mut Ui, label: &str, answer: &mut Option<f64>) -> bool {
    let id = ui.make_persistent_id(("answer", label));
    let kept =
        ui.data(|data| data.get_temp::<(String, Option<f64>)>(id)).filter(|(_, value)| value == answer);
    let mut text =
        kept.map_or_else(|| answer.map_or(String::new(), |value| rounded(value, 6)), |(text, _)| text);
    let response = fields::name(
        ui.add(TextEdit::singleline(&mut text).id(id).hint_text("your number").desired_width(f32::INFINITY)),
        "Your answer",
    );
    if response.changed() {
        *answer = Formula::constant(&text).ok().filter(|value| value.is_finite());
    }
    if answer.is_none() && !text.trim().is_empty() && !response.has_focus() {
        ui.colored_label(
            ui.visuals().error_fg_color,
            "That is not a number or a whole formula. Check its brackets, or write it as 0.5, −2e-3 or 2*pi.",
        );
    }
    if let Some(value) = answer.filter(|_| text.contains(['(', '/', '*', '^'])) {
        ui.weak(format!("That comes to {}.", rounded(value, 4).replace('-', "−")));
    }
    ui.data_mut(|data| data.insert_temp(id, (text, *answer)));
    answer.is_some() && response.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter))
}

fn sketch(ui: &mut Ui, cx: &mut Context, panel: Panel, points: &mut Vec<[f64; 2]>) {
    let chart = cx.workspace.scene(&cx.workspace.view).chart(panel, 0);
    ui.horizontal_wrapped(|ui| {
        ui.label(theme::tinted(ui, format!("✎ Drag across “{}” to draw.", chart.title), Colour::Warning));
        if !points.is_empty() && ui.small_button("Rub out").clicked() {
            points.clear();
        }
    });
    if chart.absence.is_none() {
        CollapsingHeader::new("Or sketch with sliders")
            .show(ui, |ui| sketch_sliders(ui, &chart.x, &chart.y, points));
    }
}

fn sketch_sliders(ui: &mut Ui, x: &Scale, y: &Scale, points: &mut Vec<[f64; 2]>) {
    let height_near = |at: f64| {
        let nearest = points.iter().min_by(|a, b| (a[0] - at).abs().total_cmp(&(b[0] - at).abs()));
        [at, nearest.map_or(0.5 * (y.range[0] + y.range[1]), |point| point[1])]
    };
    let place =
        |index: usize| x.range[0] + (x.range[1] - x.range[0]) * index as f64 / (SKETCH_SLIDERS - 1) as f64;
    let mut knots: Vec<[f64; 2]> = (0..SKETCH_SLIDERS).map(place).map(height_near).collect();
    let mut is_changed = false;
    for [at, height] in &mut knots {
        let label = format!("at {} = {}", x.quantity, rounded(x.shown(*at), 3));
        let slider = Slider::new(height, y.range[0]..=y.range[1])
            .show_value(false)
            .clamping(egui::SliderClamping::Edits);
        is_changed |= ui.add(slider.step_by((y.range[1] - y.range[0]) / 40.0).text(label)).changed();
    }
    if is_changed {
        *points = knots;
    }
}

/// What the reader is told of their answer. A challenge is judged by each run, and the rest with the explanation.
pub fn verdict<'a>(question: &'a Question, reading: &Reading, reply: &Reply) -> Option<Verdict<'a>> {
    let is_explained = reading.phase == Phase::Explain;
    let (is_right, text) = match &reading.outcome {
        None => return question.kind().verdict(reply).filter(|_| is_explained),
        Some(Ok(())) => (true, "✔ This run meets the challenge."),
        // The reader may go on to try other things.
        Some(Err(_)) if is_explained && reply.solution.is_some() => {
            (true, "✔ An earlier run of yours met the challenge.")
        }
        Some(Err(shortfall)) => (false, shortfall.as_str()),
    };
    Some(Verdict { is_right, text: text.into(), reply: None })
}

pub fn judge(ui: &mut Ui, cx: &mut Context, question: &Question, reading: &Reading, reply: &Reply) {
    if let Some(Verdict { is_right, text, reply: own_reply }) = verdict(question, reading, reply) {
        ui.add_space(6.0);
        ui.label(theme::tinted(ui, text, if is_right { Colour::Good } else { Colour::Warning }));
        if let Some(own_reply) = own_reply.filter(|prose| !prose.is_empty()) {
            prose::show(ui, cx, own_reply);
        }
    }
    if let Question::Challenge(challenge) = question
        && reading.phase < Phase::Explain
    {
        if reply.solution.is_some() {
            if ui.button("✔ Show how I met it before").clicked() {
                cx.send(CourseMessage::ShowSolution);
            }
            return;
        }
        CollapsingHeader::new("Help me").id_salt((&reading.lesson.title, reading.index)).show(ui, |ui| {
            prose::show(ui, cx, &challenge.hint);
            if ui.button("Show a solution").clicked() {
                cx.send(CourseMessage::ShowSolution);
            }
        });
    }
}
