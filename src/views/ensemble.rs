//! The side panel that runs and saves an ensemble.

use egui::{Button, Ui};

use super::{
    Context,
    dialogs::{Prompt, Purpose},
    fields::{self, form, row},
    theme,
};
use crate::{
    ensemble::{self, MOST_MEMBERS},
    setup::Setup,
    workspace::{EnsembleRun, Message, Opening},
};

const USUAL_MEMBERS: usize = 100;

pub fn show(ui: &mut Ui, cx: &mut Context) {
    super::side_heading(ui, cx, "Ensemble");
    ui.weak("Runs of this setup that differ only in the phases of their noise.");
    if ensemble::check(&cx.draft).is_err() {
        ui.label("This setup has no noise, so its members would all be alike.");
        if let (true, Ok(setup)) =
            (ui.button("Run the ion-acoustic ensemble").clicked(), Setup::preset("ion-acoustic"))
        {
            cx.send(Message::Open(Opening::of_setup(setup)));
            cx.send(Message::StartEnsemble(cx.chrome.members.unwrap_or(USUAL_MEMBERS)));
        }
        return;
    }
    let members = cx.chrome.members.get_or_insert(USUAL_MEMBERS);
    form(ui, "ensemble", |ui| {
        row(ui, "members", "The paper ran 100.", |ui| fields::count(ui, &mut cx.messages, members))
    });
    *members = (*members).clamp(1, MOST_MEMBERS);
    let (members, is_running) = (*members, cx.workspace.job(EnsembleRun::JOB).is_some());
    ui.horizontal(|ui| {
        if ui
            .add_enabled(!is_running, theme::primary(ui, "Run members"))
            .on_hover_text("Members that have finished are kept.")
            .clicked()
        {
            cx.send(Message::StartEnsemble(members));
        }
        let has_members =
            cx.workspace.ensemble.as_ref().is_some_and(|run| !run.statistics.members.is_empty());
        if ui.add_enabled(has_members, Button::new("Save ensemble…")).clicked() {
            Prompt::ask(ui, cx, Purpose::SaveEnsemble);
        }
    });
    let Some(EnsembleRun { statistics, .. }) = &cx.workspace.ensemble else { return };
    ui.separator();
    ui.label(statistics.verdict().join(": "));
    ui.separator();
    ui.weak("Times of the histograms");
    for (index, before) in statistics.windows.iter().enumerate() {
        let [mut from, mut to] = *before;
        ui.horizontal(|ui| {
            fields::name(fields::number(ui, &mut cx.messages, &mut from), "Histogram start");
            ui.label("to");
            fields::name(fields::number(ui, &mut cx.messages, &mut to), "Histogram end");
        });
        if [from, to] != *before {
            // Moving the start carries the window along.
            cx.send(Message::SetHistogram(index, [from, to + from - before[0]]));
        }
    }
}
