//! The density of one species against x.

use crate::plots::{
    Kind, Panel, Place, Run, Scene, Subject,
    axis_keys::DENSITY,
    figure::{AxisKey, Chart, Colour, Scale},
};

pub const PANEL: Panel = Panel::new(&Kind {
    key: "density",
    label: "Density",
    description: "The whole density of one species against x.",
    subject: Subject::Species,
    place: Place::UnderPhaseSpace,
    ..Kind::USUAL
});

/// The axis reaches at least this share of the mean to either side, so that its labels can tell its ends apart.
const LEAST_REACH: f64 = 1e-4;

pub fn chart(scene: &Scene, run: &Run, panel: Panel) -> Chart {
    let species = panel.index;
    let mean_of = |run: &Run| run.frame.record.species[species].particles / run.setup().length;
    let curves = scene.curves(Colour::Species(species), |run| {
        let ripple = &run.frame.species.get(species)?.density;
        Some(ripple.iter().map(|[x, ripple]| [*x, mean_of(run) + ripple]).collect())
    });
    let mean = mean_of(run);
    let reach = scene.reach(DENSITY, &curves, mean, LEAST_REACH);
    let range = [(mean - reach).max(0.0), mean + reach];
    let y = Scale::new(AxisKey("n", species), "n", scene.units(run).density, range);
    scene.against_x(run, panel, y, curves)
}
