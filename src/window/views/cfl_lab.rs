//! The side panel about the time step.

use egui::Ui;

use super::{Context, fields, setup_panel, theme};
use crate::{
    numerics::rounded,
    plots::{Need, figure::Colour},
    setup::{Setup, Species, knobs::Knob},
    window::workspace::AnalysisMessage,
};

pub fn show(ui: &mut Ui, cx: &mut Context) {
    controls(ui, cx);
    setup_panel::follow_box(ui, cx);
    ui.separator();
    ui.weak("The dots are the eigenvalues of the solver's own operator, times Δt. A dot outside the green region is a pattern that grows at every step.");
    ui.separator();
    ui.horizontal(|ui| {
        let tooltip =
            "Run the explicit, implicit and semi-Lagrangian methods over a range of CFL numbers, and plot their error, energy drift and cost";
        if ui.add(theme::primary(ui, "Sweep CFL")).on_hover_text(tooltip).clicked() {
            cx.send(AnalysisMessage::SweepCfl);
        }
        if cx.view.panels.iter().any(|panel| panel.needs(Need::Sweep))
            && ui.button("Back to the run").clicked()
        {
            cx.open_side(super::Side::CflLab);
        }
    });
    if let Some(sweep) = &cx.workspace.analysis.findings().sweep {
        ui.weak(format!("Each run went to t = {}. The error is in the field's amplitude, against the same scheme at a much finer step.", rounded(sweep.end_time, 3)));
    }
    ui.separator();
    ui.weak("There are three answers to that limit: stay under it (explicit), solve equations at each step (implicit), or move f by exactly as far as it goes (semi-Lagrangian).");
    setup_panel::automatic_step(ui, &mut cx.draft);
}

pub fn controls(ui: &mut Ui, cx: &mut Context) {
    fields::form(ui, "lab scheme", |ui| {
        fields::row(ui, "scheme", "How time advances.", |ui| fields::method(ui, "scheme", &mut cx.draft))
    });
    fields::sliders(ui, cx, &[Knob::Cfl]);
    let max_field = cx.workspace.runs.first().map_or(0.0, |run| run.frame.max_field);
    step_size(ui, &cx.draft, max_field);
    what_sets_the_step(ui, &cx.draft, max_field);
}

fn step_size(ui: &mut Ui, setup: &Setup, max_field: f64) {
    let dt = setup.time_step(max_field);
    let omega_dt = setup.species.plasma_frequency() * dt;
    // Above 1, a step is too long to follow a plasma oscillation.
    let tint = if omega_dt > 1.0 { Colour::Warning } else { Colour::Ink };
    ui.horizontal(|ui| {
        ui.label(format!("Δt = {},", rounded(dt, 3)));
        ui.label(theme::tinted(ui, format!("ωₚₑΔt = {}", rounded(omega_dt, 3)), tint));
    });
}

/// The step is set by the species that crosses cells fastest, in x and v together.
fn what_sets_the_step(ui: &mut Ui, setup: &Setup, max_field: f64) {
    let total_rate = |species: &Species| species.crossing_rates(max_field).total();
    let Some(fastest) = setup.species.iter().max_by(|a, b| total_rate(a).total_cmp(&total_rate(b))) else {
        return;
    };
    let percent = 100.0 * fastest.crossing_rates(max_field).streaming / total_rate(fastest);
    ui.weak(format!(
        "Set by {}: {percent:.0}% streaming in x, {:.0}% acceleration in v.",
        fastest.name,
        100.0 - percent
    ));
}
