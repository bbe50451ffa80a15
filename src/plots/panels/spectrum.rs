//! The field's amplitude against wave number.

use crate::{
    numerics::greatest,
    physics::model::Offer,
    plots::{
        Kind, Panel, Run, Scene,
        figure::{AxisKey, Chart, Colour, Curve, Mark, Pen, Scale, heights},
    },
};

pub const PANEL: Panel = Panel::new(&Kind {
    key: "spectrum",
    label: "Spectrum",
    description: "The field's amplitude at each wave number, with the band that theory finds unstable.",
    opens_with: |setup| !setup.is_collisional(),
    asks: &[Offer::Modes],
    ..Kind::USUAL
});

const MOST_DECADES: f64 = 10.0;
/// A level far below any spectrum, so that the axis always shows all of its decades.
const FAR_BELOW: f64 = -99.0;
/// Keeps the logarithm finite when there is no field.
const SMALLEST_ENERGY_DENSITY: f64 = 1e-24;
/// With no more modes than this, each gets a dot.
const MOST_DOTS: usize = 32;

pub fn chart(scene: &Scene, run: &Run, panel: Panel) -> Chart {
    let setup = run.setup();
    let units = scene.units(run);
    let mut curves = Vec::new();
    for line in scene.curves(Colour::Accent, |run| Some(points(run))) {
        let dots = Curve::new("", line.colour, line.points.clone()).with(Pen::Dots);
        curves.push(line);
        curves.extend((dots.points.len() <= MOST_DOTS).then_some(dots));
    }
    // No mode can hold more than all of the field's energy, so this top is steady.
    let so_far = run.history.between([0.0, run.time()]);
    let most_energy = greatest(so_far.iter().map(|row| row.field_energy));
    let top = (most_energy / setup.length).max(SMALLEST_ENERGY_DENSITY).sqrt().log10();
    let levels = heights(&curves).chain([top, FAR_BELOW]);
    let y = Scale::decades(AxisKey("spectrum", 0), "|Eₖ|", units.field, levels, MOST_DECADES);
    let k_range = [0.0, setup.wave_number(run.frame.spectrum.len() + 1)];
    let x = Scale::new(AxisKey("k", 0), "k", units.wave_number, k_range).within(k_range);
    let mut chart = Chart::new(panel.label(None), x, y, curves);
    if scene.view.theory {
        for band in &run.prediction.unstable {
            chart.marks.push(Mark::Span(*band, "unstable".into(), Colour::Danger));
        }
    }
    chart
}

fn points(run: &Run) -> Vec<[f64; 2]> {
    let levels = run.frame.spectrum.iter().enumerate();
    levels.map(|(index, level)| [run.setup().wave_number(index + 1), *level]).collect()
}
