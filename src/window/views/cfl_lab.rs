//! The side panel about the time step.

use egui::Ui;

use super::{Context, fields, setup_panel, theme};
use crate::{
    numerics::rounded,
    plots::{Need, figure::Colour},
    window::workspace::{Message, knobs::Knob},
};

pub fn show(ui: &mut Ui, cx: &mut Context) {
    super::side_heading(ui, cx, "CFL lab");
    controls(ui, cx);
    setup_panel::follow_box(ui, cx);
    ui.separator();
    ui.weak("The dots are the eigenvalues of the solver's own operator, times Δt. A dot outside the green region is a pattern that grows at every step.");
    ui.separator();
    ui.horizontal(|ui| {
        let tooltip =
            "Run both schemes over a range of CFL numbers, and plot their error, energy drift and cost";
        if ui.add(theme::primary(ui, "Sweep CFL")).on_hover_text(tooltip).clicked() {
            cx.send(Message::SweepCfl);
        }
        if cx.view.panels.iter().any(|panel| panel.needs(Need::Sweep))
            && ui.button("Back to the run").clicked()
        {
            cx.open_side(super::Side::CflLab);
        }
    });
    if let Some(sweep) = &cx.workspace.sweep {
        ui.weak(format!("Each run went to t = {}. The error is in the field's amplitude, against the same scheme at a much finer step.", rounded(sweep.end_time, 3)));
    }
}

pub fn controls(ui: &mut Ui, cx: &mut Context) {
    fields::form(ui, "lab scheme", |ui| {
        fields::row(ui, "scheme", "How time advances.", |ui| fields::method(ui, "scheme", &mut cx.draft))
    });
    fields::sliders(ui, cx, &[Knob::Cfl]);
    let (setup, field) = (&cx.draft, cx.workspace.runs.first().map_or(0.0, |run| run.frame.max_field));
    let (dt, rates) = (
        setup.time_step(field),
        setup.species.iter().map(|species| (species, setup.crossing_rates(species, field))),
    );
    let product = setup.plasma_frequency() * dt;
    ui.horizontal(|ui| {
        ui.label(format!("Δt = {},", rounded(dt, 3)));
        ui.label(theme::tinted(
            ui,
            format!("ωₚₑΔt = {}", rounded(product, 3)),
            if product > 1.0 { Colour::Warning } else { Colour::Ink },
        ));
    });
    if let Some((species, [streaming, acceleration])) =
        rates.max_by(|a, b| (a.1[0] + a.1[1]).total_cmp(&(b.1[0] + b.1[1])))
    {
        let share = 100.0 * streaming / (streaming + acceleration);
        ui.weak(format!(
            "Set by {}: {share:.0}% streaming in x, {:.0}% acceleration in v.",
            species.name,
            100.0 - share
        ));
    }
}
