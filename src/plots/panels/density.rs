//! The density of one species against x.

use crate::{
    numerics::max_abs,
    plots::{
        Kind, Panel, Place, Run, Scene, Subject,
        axis_keys::DENSITY,
        figure::{AxisKey, Chart, Colour, Curve, Scale, heights},
        frame::SMALLEST_PEAK,
        profiles::HEADROOM,
    },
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
    let mut curves = Vec::new();
    for (run, label, colour) in scene.compared_or(Colour::Species(species)) {
        if let Some(frame) = run.frame.species.get(species) {
            curves.push(Curve::new(
                label,
                colour,
                frame.density.iter().map(|[x, ripple]| [*x, mean_of(run) + ripple]),
            ));
        }
    }
    let mean = mean_of(run);
    let departure = max_abs(heights(&curves).map(|density| density - mean));
    let reach = HEADROOM * scene.view.limit(DENSITY, departure.max(LEAST_REACH * mean).max(SMALLEST_PEAK));
    let y = Scale::new(
        AxisKey("n", species),
        "n",
        scene.units(run).density,
        [(mean - reach).max(0.0), mean + reach],
    );
    let mut chart = Chart::new(panel.label(Some(run.setup())), scene.x_scale(run), y, curves);
    chart.has_gutter = scene.is_under_phase_space();
    chart
}
