//! The field or the charge density over x and t. A travelling wave is a slanting stripe.

use crate::{
    physics::model::Offer,
    plots::{
        Kind, Need, Panel, Run, Scene, axis_keys,
        figure::{AxisKey, Chart, Scale},
    },
};

pub const FIELD: Panel = Panel::new(&Kind {
    key: "x-t",
    label: "x-t diagram of E",
    description: "The electric field over x and t, from its longer waves.",
    needs: &[Need::WaveSamples, Need::FieldHistory],
    asks: &[Offer::Modes],
    ..Kind::USUAL
});

pub const CHARGE: Panel = Panel::new(&Kind {
    key: "x-t-density",
    label: "x-t diagram of charge",
    description: "The charge density over x and t, from its longer waves.",
    needs: &[Need::WaveSamples, Need::ChargeHistory],
    asks: &[Offer::Modes],
    ..Kind::USUAL
});

pub fn chart(scene: &Scene, run: &Run, panel: Panel) -> Chart {
    let title = panel.label(None);
    let units = scene.units(run);
    let (heatmap, quantity, unit) = if panel.needs(Need::FieldHistory) {
        (&run.frame.field_history, "E", units.field)
    } else {
        (&run.frame.charge_history, "ρ", units.charge_density)
    };
    let Some((picture, limits)) = heatmap.clone() else {
        return Chart::absent(title, "Let the run play on.");
    };
    let whole_box = [0.0, run.setup().length];
    let whole_run = [0.0, run.setup().scheme.end_time];
    let x = Scale::new(axis_keys::X, "x", units.length, whole_box).within(whole_box);
    let y = Scale::new(axis_keys::TIME, "t", units.time, whole_run).within(whole_run);
    Chart {
        heatmap: Some((picture, Scale::new(AxisKey::default(), quantity, unit, limits))),
        ..Chart::new(title, x, y, Vec::new())
    }
}
