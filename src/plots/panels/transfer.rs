//! The field-particle correlation C(v), integrated over time.

use crate::{
    numerics::{max_abs, rounded},
    physics::model::Offer,
    plots::{
        Kind, Panel, Run, Scene, Subject, axis_keys,
        figure::{Chart, Colour, Scale, heights},
    },
};

pub const PANEL: Panel = Panel::new(&Kind {
    key: "transfer",
    label: "Energy transfer",
    description: "The energy that one species has taken from the field at each velocity.",
    subject: Subject::Species,
    asks: &[Offer::Distribution],
    ..Kind::USUAL
});

pub fn chart(scene: &Scene, run: &Run, panel: Panel) -> Chart {
    let species = panel.index;
    let units = scene.units(run);
    let curves = scene.species_curves(species, |frame| &frame.transfer);
    let key = axis_keys::transfer(species);
    let limit = scene.view.limit(key, max_abs(heights(&curves)));
    let y = Scale::new(key, "energy gained", units.energy_per_speed, [-limit, limit]);
    let mut chart = scene.against_v(run, panel, y, curves);

    // Over all velocities, the area under the curve equals the kinetic energy gained.
    let points = &run.frame.species[species].transfer;
    let spacing = points[1][0] - points[0][0];
    let area: f64 = points.iter().map(|point| point[1] * spacing).sum();
    let now = &run.frame.record;
    let start = run.history.rows().first().unwrap_or(now);
    let gained = now.species[species].kinetic_energy - start.species[species].kinetic_energy;
    let written = |energy: f64| rounded(energy * units.energy.factor, 3);
    chart.note(format!("area in view {}", written(area)), Colour::Muted);
    chart.note(format!("kinetic energy gained {}", written(gained)), Colour::Muted);
    chart
}
