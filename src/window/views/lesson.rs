//! A lesson's step, beside the plots.

use egui::{Align, Button, CollapsingHeader, Key, Layout, Response, RichText, TextEdit, Ui};

use super::{
    Context, Prompt, Purpose, answer, cfl_lab, commands::Command, fields, prose, safekeeping, shaping, theme,
    touch,
};
use crate::{
    lessons::{Prose, Reply, Step, Tool, handout::Kind},
    plots::figure::Colour,
    window::workspace::{CourseMessage, Phase, PlaybackMessage, Reading},
};

const LONGEST_NOTES: usize = 4000;
const LONGEST_NAME: usize = 100;

/// The part that stays in sight above the text: the lesson's name, and its steps.
pub fn heading(ui: &mut Ui, cx: &mut Context) {
    let Some(reading) = cx.workspace.course.reading() else { return };
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            close_button(ui, cx);
            ui.menu_button("Save", |ui| handouts(ui, cx))
                .response
                .on_hover_text("Your answers, a report of them, or a worksheet to print");
            ui.weak(format!("{} of {}", reading.index + 1, reading.lesson.steps.len()));
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                ui.add(egui::Label::new(RichText::new(&reading.lesson.title).weak()).truncate())
            });
        });
    });
    ui.horizontal(|ui| buttons(ui, cx, reading));
    ui.separator();
}

pub fn close_button(ui: &mut Ui, cx: &mut Context) {
    const LABEL: &str = "Back to the setup";
    let button = ui.add(Button::new("✕").frame_when_inactive(false));
    if fields::name(button, LABEL).on_hover_text(LABEL).clicked() {
        cx.open_side(super::Side::Setup);
    }
}

fn buttons(ui: &mut Ui, cx: &mut Context, reading: &Reading) {
    let run = match reading.phase {
        Phase::Predict => theme::primary(ui, "Run it"),
        _ if reading.step().is_challenge() => Button::new("Run it"),
        _ => Button::new("Run it again"),
    };
    let run = ui.add(run).on_hover_text("Play this step from its start");
    if run.clicked() {
        cx.send(CourseMessage::RunStep);
    }
    take_the_first_tab(ui, &run);
    let back = ui.add_enabled(reading.index > 0, Button::new("Back"));
    Command::PreviousStep.attach(ui, cx, back);
    let label = if reading.index + 1 >= reading.lesson.steps.len() { "Finish" } else { "Next" };
    let next =
        ui.add(if reading.phase == Phase::Explain { theme::primary(ui, label) } else { Button::new(label) });
    Command::NextStep.attach(ui, cx, next);
    if reading.step().is_challenge()
        && cx.draft != reading.step().setup
        && ui.button("Start over").on_hover_text("Take back all that you have changed").clicked()
    {
        cx.send(CourseMessage::EnterStep(reading.index));
    }
}

/// When nothing has the focus, Tab leads into the lesson, and not through the menus first.
fn take_the_first_tab(ui: &Ui, first: &Response) {
    let id = first.id.with("had focus");
    let had_focus = ui.data(|data| data.get_temp(id)).unwrap_or(false);
    if !had_focus && ui.input(|input| input.key_pressed(Key::Tab) && !input.modifiers.shift) {
        first.request_focus();
    }
    let has_focus = ui.memory(|memory| memory.focused().is_some());
    ui.data_mut(|data| data.insert_temp(id, has_focus));
}

fn handouts(ui: &mut Ui, cx: &mut Context) {
    for (kind, label) in [
        (Kind::Report, "My report…"),
        (Kind::Worksheet, "Worksheet…"),
        (Kind::Solutions, "Worksheet with solutions…"),
    ] {
        if ui.button(label).clicked() {
            Prompt::ask(ui, cx, Purpose::Handout(kind));
        }
    }
    ui.separator();
    safekeeping::save_button(ui, cx);
    safekeeping::load_button(ui, cx);
}

pub fn show(ui: &mut Ui, cx: &mut Context) {
    let Some(reading) = cx.workspace.course.reading() else { return };
    let step = reading.step();
    let before = cx.workspace.course.reply();
    let mut reply = before.clone();
    // A passage that has just appeared is brought into sight.
    let place = (reading.lesson.id.clone(), reading.index, reading.phase);
    let is_new = cx.window.lesson_place.replace(place.clone()) != Some(place);
    let title = ui.heading(&step.title);
    if is_new && reading.phase == Phase::Predict {
        title.scroll_to_me(Some(Align::Max));
    }
    let label = match step {
        _ if step.is_challenge() => "CHALLENGE",
        _ if step.asks_measurement() => "MEASURE",
        _ => "PREDICT",
    };
    passage(ui, cx, label, &step.predict);
    if let Some(question) = &step.question {
        ui.add_space(4.0);
        answer::ask(ui, cx, question, reading.phase, &mut reply);
    }
    if reading.phase >= Phase::Observe {
        passage(ui, cx, "OBSERVE", &step.observe);
    }
    // The tool goes above the explanation, so that a slider being dragged stays put when that appears.
    if cx.tool().is_some() {
        ui.add_space(6.0);
        tool(ui, cx, step);
    }
    let top = ui.cursor().top();
    if let Some(question) = &step.question {
        answer::ask_afterwards(ui, cx, question, reading, &mut reply);
        answer::judge(ui, cx, question, reading, &reply);
    }
    if reply.is_done
        && reading.phase == Phase::Predict
        && !step.is_challenge()
        && ui.button("✔ Show how it ended").clicked()
    {
        cx.send(PlaybackMessage::Seek(step.run_to));
        cx.send(CourseMessage::Explain);
    }
    if reading.phase == Phase::Explain {
        passage(ui, cx, "EXPLAIN", &step.explain);
        notes(ui, cx, &mut reply);
    }
    let revealed = egui::Rect::from_x_y_ranges(
        ui.max_rect().x_range(),
        top..=ui.cursor().top().min(top + 0.8 * ui.clip_rect().height()),
    );
    if is_new && reading.phase > Phase::Predict && !ui.input(|input| input.pointer.any_down()) {
        ui.scroll_to_rect(revealed, None);
    }
    if reply != before {
        cx.send(CourseMessage::Answer(reply));
    }
}

fn tool(ui: &mut Ui, cx: &mut Context, step: &Step) {
    match step.tool {
        Some(Tool::Sliders) => fields::sliders(ui, cx, &step.sliders),
        Some(Tool::CflLab) => cfl_lab::controls(ui, cx),
        Some(Tool::Brush) => touch::brush(ui, cx),
        Some(Tool::Reverse) => touch::buttons(ui, cx, true),
        Some(Tool::Shape) => shaping::controls(ui, cx),
        None => {}
    }
}

fn notes(ui: &mut Ui, cx: &mut Context, reply: &mut Reply) {
    ui.add_space(6.0);
    CollapsingHeader::new("Notes for my report").show(ui, |ui| {
        let field = TextEdit::multiline(&mut reply.notes)
            .char_limit(LONGEST_NOTES)
            .desired_rows(3)
            .desired_width(f32::INFINITY);
        fields::name(ui.add(field.hint_text("What I saw, in my own words")), "My notes");
        let mut name = cx.workspace.course.progress().student().to_owned();
        let field = TextEdit::singleline(&mut name).char_limit(LONGEST_NAME).hint_text("My name");
        if fields::name(ui.add(field), "My name").changed() {
            cx.send(CourseMessage::NameStudent(name));
        }
    });
}

fn passage(ui: &mut Ui, cx: &mut Context, heading: &str, text: &Prose) {
    if !text.is_empty() {
        ui.add_space(6.0);
        ui.label(theme::tinted(ui, heading, Colour::Accent).small());
        prose::show(ui, cx, text);
    }
}
