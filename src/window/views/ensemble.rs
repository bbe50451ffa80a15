//! The side panel that runs and saves an ensemble.

use egui::{Button, Ui};

use super::{
    Context, Prompt, Purpose,
    fields::{self, form, row},
    theme,
};
use crate::{
    runs::ensemble::{self, MOST_MEMBERS, Statistics},
    setup::Setup,
    window::{
        IS_BROWSER,
        workspace::{EnsembleMessage, JobKind, Message, Opening},
    },
};

const USUAL_MEMBERS: usize = 100;

pub fn show(ui: &mut Ui, cx: &mut Context) {
    ui.weak("Runs of this setup that differ only in the phases of their noise.");
    if ensemble::check(&cx.draft).is_ok() {
        start(ui, cx);
    } else {
        ui.label("This setup has no noise, so its members would all be alike.");
        if ui.button("Run the ion-acoustic ensemble").clicked()
            && let Ok(setup) = Setup::preset("ion-acoustic")
        {
            cx.send(Message::Open(Opening::of_setup(setup)));
            cx.send(EnsembleMessage::StartEnsemble(cx.window.members.unwrap_or(USUAL_MEMBERS)));
        }
    }
    if let Some(statistics) = cx.workspace.ensemble.statistics() {
        ui.separator();
        results(ui, cx, statistics);
    }
}

fn start(ui: &mut Ui, cx: &mut Context) {
    let members = cx.window.members.get_or_insert(USUAL_MEMBERS);
    form(ui, "ensemble", |ui| {
        row(ui, "members", "The paper ran 100.", |ui| fields::count(ui, &mut cx.messages, members))
    });
    *members = (*members).clamp(1, MOST_MEMBERS);
    let members = *members;
    // A cancelled ensemble still has its last members to hand over.
    let is_running = cx.workspace.jobs.awaits(&[JobKind::Ensemble, JobKind::OpenEnsemble]);
    let button = ui.add_enabled(!is_running, theme::primary(ui, "Run members"));
    if button.on_hover_text("Members of this setup that have finished are kept.").clicked() {
        cx.send(EnsembleMessage::StartEnsemble(members));
    }
}

fn results(ui: &mut Ui, cx: &mut Context, statistics: &Statistics) {
    if !cx.workspace.ensemble.is_of(&cx.draft) {
        let text = format!("The plots are of an earlier setup: {}.", statistics.setup.title);
        ui.colored_label(ui.visuals().warn_fg_color, text);
    }
    ui.label(statistics.verdict().join(": "));
    if IS_BROWSER {
        // On iOS and in a sandboxed frame, nothing asks before the page goes.
        ui.weak("The members are lost when you leave this page. Export saves the plots and their numbers.");
    } else if ui.add_enabled(!statistics.members.is_empty(), Button::new("Save ensemble…")).clicked() {
        Prompt::ask(ui, cx, Purpose::SaveEnsemble);
    }
    ui.separator();
    ui.weak("Times of the histograms, in 1/ωₚₑ");
    for (index, before) in statistics.windows.iter().enumerate() {
        let [mut from, mut to] = *before;
        ui.horizontal(|ui| {
            fields::name(fields::number(ui, &mut cx.messages, &mut from), "Histogram start");
            ui.label("to");
            fields::name(fields::number(ui, &mut cx.messages, &mut to), "Histogram end");
        });
        if [from, to] != *before {
            // Moving the start carries the window along.
            cx.send(EnsembleMessage::SetHistogram(index, [from, to + from - before[0]]));
        }
    }
}
