//! A lesson's step, beside the plots.

use egui::{Align, Button, Layout, RichText, Ui};

use super::{Context, cfl_lab, fields, theme};
use crate::{
    lessons::{Prose, Tool},
    plots::figure::Colour,
    setup::knobs::Knob,
    window::workspace::{Message, Phase},
};

pub fn show(ui: &mut Ui, cx: &mut Context) {
    let Some(reading) = &cx.workspace.reading else { return };
    let step = reading.step();
    let index = reading.index;
    let count = reading.lesson.steps.len();
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            super::close_button(ui, cx);
            ui.weak(format!("{} of {count}", index + 1));
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                ui.add(egui::Label::new(RichText::new(&reading.lesson.title).weak()).truncate())
            });
        });
    });
    ui.heading(&step.title);
    passage(ui, "PREDICT", &step.predict);
    ui.add_space(4.0);
    ui.horizontal(|ui| {
        let run = if reading.phase == Phase::Predict {
            theme::primary(ui, "Run it")
        } else {
            Button::new("Run it again")
        };
        if ui.add(run).clicked() {
            cx.send(Message::LessonRun);
        }
        if ui.add_enabled(index > 0, Button::new("Back")).clicked() {
            cx.send(Message::LessonStep(index - 1));
        }
        let is_last = index + 1 >= count;
        let label = if is_last { "Finish" } else { "Next" };
        let next =
            if reading.phase == Phase::Explain { theme::primary(ui, label) } else { Button::new(label) };
        if ui.add(next).clicked() {
            if is_last {
                cx.open_side(super::Side::Setup);
            } else {
                cx.send(Message::LessonStep(index + 1));
            }
        }
    });
    if reading.phase >= Phase::Observe {
        passage(ui, "OBSERVE", &step.observe);
    }
    // The tool goes above the explanation, so that a slider being dragged stays put when that appears.
    if let Some(tool) = step.tool {
        ui.add_space(4.0);
        match tool {
            Tool::Sliders => fields::sliders(ui, cx, &Knob::PHYSICS),
            Tool::CflLab => cfl_lab::controls(ui, cx),
        }
    }
    if reading.phase == Phase::Explain {
        passage(ui, "EXPLAIN", &step.explain);
    }
}

fn passage(ui: &mut Ui, heading: &str, prose: &Prose) {
    if !prose.text.is_empty() {
        ui.add_space(6.0);
        ui.label(theme::tinted(ui, heading, Colour::Accent).small());
        ui.label(RichText::new(&prose.text).line_height(Some(18.0)));
    }
}
