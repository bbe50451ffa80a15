//! The field or the charge density over x and t. A travelling wave is a slanting stripe.

use crate::plots::{
    Need, Panel, Run, Scene, axis_keys,
    figure::{AxisKey, Chart, Scale},
    panel::{Kind, Place, Subject},
};

pub const FIELD: Panel = Panel::new(&Kind {
    key: "x-t",
    label: "x-t diagram of E",
    description: "The electric field over x and t, from its longer waves.",
    needs: &[Need::WaveSamples],
    place: Place::Anywhere,
    opens_with: |_| false,
    chart: Subject::Run(|scene, run| chart(scene, run, 0)),
});

pub const CHARGE: Panel = Panel::new(&Kind {
    key: "x-t-density",
    label: "x-t diagram of charge",
    description: "The charge density over x and t, from its longer waves.",
    needs: &[Need::WaveSamples],
    place: Place::Anywhere,
    opens_with: |_| false,
    chart: Subject::Run(|scene, run| chart(scene, run, 1)),
});

/// By how many times E is differentiated along x.
pub const PANELS: [Panel; 2] = [FIELD, CHARGE];

fn chart(scene: &Scene, run: &Run, derivative: usize) -> Chart {
    let title = PANELS[derivative].label(None);
    let Some((picture, limits)) = run.frame.space_time[derivative].clone() else {
        return Chart::absent(title, "Let the run play on.");
    };
    let units = scene.units(run);
    let [whole_box, whole_run] = [run.setup().length, run.setup().scheme.end_time].map(|end| [0.0, end]);
    let x = Scale::new(axis_keys::X, "x", units.length, whole_box).within(whole_box);
    let y = Scale::new(axis_keys::TIME, "t", units.time, whole_run).within(whole_run);
    let (quantity, unit) = [("E", units.field), ("ρ", units.charge_density)][derivative];
    Chart {
        heatmap: Some((picture, Scale::new(AxisKey::default(), quantity, unit, limits))),
        ..Chart::new(title, x, y, Vec::new())
    }
}
