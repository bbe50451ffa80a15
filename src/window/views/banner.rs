//! Strips above the panels: errors, warnings, work in progress and the runs being compared.

use std::time::Duration;

use egui::{ProgressBar, Ui};

use super::{
    Context, safekeeping,
    theme::{self, strip},
    trust,
    wording::for_the_window,
};
use crate::{
    plots::figure::Colour,
    runs::check::Verdict,
    setup::Setup,
    window::workspace::{Job, Message, OutboxMessage, RunsMessage},
};

/// Any more are in the menu that tells how far the run can be trusted.
const MOST_WARNINGS: usize = 2;
/// A progress bar's width, and the most of its strip that it may take.
const PROGRESS_WIDTH: f32 = 220.0;
const PROGRESS_SHARE: f32 = 0.3;
const PROGRESS_REFRESH_SECONDS: f32 = 0.2;

pub fn show(ui: &mut Ui, cx: &mut Context) {
    let workspace = cx.workspace;
    ui.spacing_mut().item_spacing.y = 3.0;
    if let Some(problem) = workspace.draft.problem() {
        strip(
            ui,
            Colour::Danger,
            &format!("This setup cannot run. {}", sentence(&for_the_window(&problem.message))),
            |_| {},
        );
    }
    // The course's start screen covers these, and has them itself.
    if !cx.window.shows_course {
        notice(ui, cx);
        safekeeping::warning(ui, cx);
    }
    trouble(ui, cx);
    for job in workspace.jobs.iter().filter(|job| !job.is_cancelled) {
        progress(ui, cx, job);
    }
    if workspace.runs.iter().any(|run| run.is_pinned) && workspace.course.reading().is_none() {
        ui.horizontal_wrapped(|ui| compared(ui, cx));
    }
}

pub(super) fn notice(ui: &mut Ui, cx: &mut Context) {
    let (tint, text) = match cx.workspace.outbox.notice() {
        None => return,
        // The draft's problem has a strip of its own already.
        Some(Err(error)) if cx.workspace.draft.problem() == Some(error) => return,
        Some(Err(error)) => (Colour::Danger, sentence(&error.to_string())),
        Some(Ok(text)) => (Colour::Good, text.clone()),
    };
    strip(ui, tint, &text, |ui| {
        if ui.small_button("Dismiss").clicked() {
            cx.send(OutboxMessage::DismissNotice);
        }
    });
}

/// Gives a message a capital letter, unless it starts with a key or a path.
fn sentence(text: &str) -> String {
    let first_word = text.split(' ').next().unwrap_or_default();
    let is_plain_word = first_word.chars().all(|c| c.is_ascii_lowercase());
    let mut text = text.to_owned();
    if is_plain_word && let Some(initial) = text.get_mut(..1) {
        initial.make_ascii_uppercase();
    }
    text
}

/// The current run's failure, once the picture has reached it; otherwise its warnings.
fn trouble(ui: &mut Ui, cx: &mut Context) {
    let Some(status) = cx.workspace.runs.first() else { return };
    if let Some(failure) = &status.health.failure {
        return strip(ui, Colour::Danger, &sentence(&for_the_window(&failure.message)), |ui| {
            if let Some(cfl) = cx.workspace.runs.safer_cfl()
                && ui.button(format!("Try CFL {cfl}")).clicked()
            {
                cx.send(RunsMessage::Recover);
            }
        });
    }
    if cx.workspace.course.has_secrets() || cx.window.is_presenting {
        return;
    }
    // A lesson has enough to read already.
    let mut room = if cx.workspace.course.reading().is_some() { 1 } else { MOST_WARNINGS };
    if let Some(check) = &cx.workspace.runs[0].check
        && matches!(check.verdict(), Verdict::Unresolved(_))
        && !cx.workspace.has_edits()
    {
        strip(ui, Colour::Warning, &format!("⚠ {}", check.account()), |ui| {
            trust::remedy_button(ui, cx, check)
        });
        room -= 1;
    }
    for warning in status.health.warnings.iter().take(room) {
        strip(ui, Colour::Warning, &format!("⚠ {}", for_the_window(&warning.message)), |_| {});
    }
}

fn progress(ui: &mut Ui, cx: &mut Context, job: &Job) {
    let Some(label) = job.kind.label() else { return };
    let left = job.time_left().map_or(String::new(), |left| format!(", about {} left", in_words(left)));
    strip(ui, Colour::Accent, &format!("{label}{left}"), |ui| {
        if ui.small_button("Cancel").clicked() {
            cx.send(Message::Cancel(job.id));
        }
        ui.add(
            ProgressBar::new(job.done() as f32)
                .desired_width((PROGRESS_SHARE * ui.available_width()).min(PROGRESS_WIDTH))
                .desired_height(8.0)
                .fill(theme::colour(ui, Colour::Accent)),
        );
    });
    ui.ctx().request_repaint_after_secs(PROGRESS_REFRESH_SECONDS);
}

/// A time in the largest unit of which it has at least one and a half.
fn in_words(time: Duration) -> String {
    let seconds = time.as_secs_f64();
    for (unit, length) in [("days", 86_400.0), ("hours", 3600.0), ("minutes", 60.0), ("seconds", 1.0)] {
        if seconds >= 1.5 * length {
            return format!("{:.0} {unit}", (seconds / length).round());
        }
    }
    "1 second".into()
}

fn compared(ui: &mut Ui, cx: &mut Context) {
    let runs = &cx.workspace.runs;
    let labels = Setup::distinguish(&runs.iter().map(|run| run.setup()).collect::<Vec<_>>());
    ui.weak("Pinned:");
    for (run, label) in runs.iter().zip(labels) {
        if !run.is_pinned {
            continue;
        }
        let stopped = if run.health.failure.is_some() { " (stopped)" } else { "" };
        let text = theme::tinted(ui, format!("{label}{stopped}  ✕"), Colour::Run(run.colour));
        if ui.button(text).on_hover_text("Unpin this run").clicked() {
            cx.send(RunsMessage::Unpin(run.id));
        }
    }
}
