//! The corner of the bottom bar that says what is known about the run's accuracy, and the menu behind it.

use egui::{Button, Grid, Ui, containers::menu::MenuButton, vec2};

use super::{Context, theme, wording::for_the_window};
use crate::{
    numerics::rounded,
    plots::{Run, figure::Colour},
    runs::check::{Change, Check, Verdict, in_percent},
    window::workspace::{AnalysisMessage, RunsMessage},
};

/// It is fixed, so that the timeline stays still when a verdict arrives.
const WIDTH: f32 = 256.0;
const NARROW_WIDTH: f32 = 104.0;
const MENU_WIDTH: f32 = 340.0;

pub fn show(ui: &mut Ui, cx: &mut Context, run: &Run) {
    let (text, tint) = headline(cx, run);
    let width = if cx.screen.is_small() { NARROW_WIDTH } else { WIDTH };
    let size = vec2(width, ui.available_height());
    ui.allocate_ui(size, |ui| {
        let button =
            Button::new(theme::tinted(ui, text, tint)).frame_when_inactive(false).truncate().min_size(size);
        let (response, _) = MenuButton::from_button(button).ui(ui, |ui| ui.vertical(|ui| menu(ui, cx, run)));
        response.on_hover_text("How far this run can be trusted. Click for the details.");
    });
}

fn headline(cx: &Context, run: &Run) -> (String, Colour) {
    let status = &cx.workspace.runs[0];
    if status.health.failure.is_some() {
        return ("✖ stopped".into(), Colour::Danger);
    }
    let is_short = cx.screen.is_small();
    let (text, short_text, tint) = match run.check.as_ref().map(|check| (check.headline(), check.verdict())) {
        Some((text, Verdict::Unresolved(_))) => (format!("⚠ {text}"), "⚠ in doubt", Colour::Warning),
        Some((text, Verdict::Chaotic(_))) => (format!("✔ {text}"), "✔ at first", Colour::Good),
        Some((text, Verdict::Converged(_))) => (format!("✔ {text}"), "✔ converged", Colour::Good),
        None if cx.workspace.jobs.is_checking() => ("checking…".into(), "checking…", Colour::Muted),
        None => ("not checked".into(), "not checked", Colour::Muted),
    };
    // Twins agree even on a plasma that was typed wrongly, so a warning outranks their agreement.
    match status.health.warnings.len() {
        count if count == 0 || tint == Colour::Warning => {
            (if is_short { short_text.into() } else { text }, tint)
        }
        1 => ("⚠ 1 warning".into(), Colour::Warning),
        count => (format!("⚠ {count} warnings"), Colour::Warning),
    }
}

fn menu(ui: &mut Ui, cx: &mut Context, run: &Run) {
    ui.set_width(MENU_WIDTH);
    ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Wrap);
    let status = &cx.workspace.runs[0];
    match &run.check {
        Some(check) => {
            ui.label(check.account());
            findings(ui, check);
            remedy_button(ui, cx, check);
        }
        None => {
            ui.label("A check repeats the run with the step, x and each velocity mesh refined in turn.");
            let is_possible = status.health.failure.is_none() && !cx.workspace.jobs.is_checking();
            if ui.add_enabled(is_possible, theme::primary(ui, "Check this run")).clicked() {
                cx.send(AnalysisMessage::CheckRun);
            }
        }
    }
    ui.separator();
    for warning in &status.health.warnings {
        ui.label(theme::tinted(ui, format!("⚠ {}", for_the_window(&warning.message)), Colour::Warning));
    }
    let error = run.frame.record.energy_error(&run.history.rows()[0]).abs();
    ui.weak(format!("Step: {}.", for_the_window(&run.setup().step_account())));
    ui.weak(format!("Energy error {}, after {} steps.", rounded(error, 2), run.frame.step));
    if run.setup().scheme.facts().has_field_solver {
        ui.weak(format!("Solver iterations in the last step: {}.", run.frame.record.iterations));
    }
}

fn findings(ui: &mut Ui, check: &Check) {
    Grid::new("findings").striped(true).min_col_width(MENU_WIDTH / 3.5).show(ui, |ui| {
        for heading in ["twice as fine", "field changes", "agrees until"] {
            ui.weak(heading);
        }
        ui.end_row();
        for finding in &check.findings {
            ui.label(match finding.change {
                Change::Velocity(index) => format!("v of {}", check.setup().species[index].name),
                other => other.key(check.setup()),
            });
            let is_finite = finding.error.is_finite();
            ui.label(if is_finite { in_percent(finding.error) } else { "it blew up".into() });
            ui.label(format!("t = {}", rounded(finding.agrees_until, 3)));
            ui.end_row();
        }
    });
}

pub fn remedy_button(ui: &mut Ui, cx: &mut Context, check: &Check) {
    if let Some(remedy) = check.remedy()
        && ui.add(theme::primary(ui, &remedy.label)).on_hover_text("Run again with this refined").clicked()
    {
        cx.send(RunsMessage::Refine);
    }
}
