//! The distribution of an ensemble's standardised resistivity, z = (η − mean)/σ, in one window of time.

use std::f64::consts::TAU;

use crate::{
    numerics::{extent, midpoints, rounded},
    plots::{
        Kind, Need, Panel, Scene, Subject,
        ensemble::{FEWEST_FOR_STATISTICS, waiting},
        figure::{AxisKey, Chart, Colour, Curve, Pen, Scale, Unit, heights},
    },
};

pub const PANEL: Panel = Panel::new(&Kind {
    key: "ensemble-histogram",
    label: "Ensemble histogram",
    description: "The distribution of the members' resistivity in one window of time, beside a Gaussian.",
    subject: Subject::TimeWindow,
    needs: &[Need::Ensemble],
    ..Kind::USUAL
});

const LARGEST_Z: f64 = 4.0;
const Z_RANGE: [f64; 2] = [-LARGEST_Z, LARGEST_Z];
const BINS: usize = 20;
const GAUSSIAN_POINTS: usize = 120;
/// The top of the axis over the highest density.
const HEADROOM: f64 = 1.1;

pub fn chart(scene: &Scene, panel: Panel) -> Chart {
    let window = panel.index;
    let Some(statistics) = scene.ensemble_of_at_least(FEWEST_FOR_STATISTICS) else {
        return waiting("Histogram");
    };
    let time_unit = scene.ensemble_units(statistics).time;
    let times = statistics.windows.get(window).copied().unwrap_or_default();
    let [from, to] = times.map(|time| rounded(time * time_unit.factor, 4));
    let title = format!("t = {from} to {to} [{}]", time_unit.name);
    let values = statistics.standardised(times);
    if values.is_empty() {
        return Chart::absent(title, "The members have no resistivity in this window. Choose another.");
    }
    let bars = midpoints(Z_RANGE, BINS).zip(densities(&values)).map(|(centre, density)| [centre, density]);
    let gaussian = midpoints(Z_RANGE, GAUSSIAN_POINTS).map(|z| [z, (-0.5 * z * z).exp() / TAU.sqrt()]);
    let curves = vec![
        Curve::new("", Colour::Accent, bars).with(Pen::Bars),
        Curve::new("Gaussian", Colour::Ink, gaussian).with(Pen::Dashed),
    ];
    let [_, highest] = extent(heights(&curves));
    let x = Scale::new(AxisKey("z", 0), "(η − mean)/σ", Unit::NONE, Z_RANGE);
    let y =
        Scale::new(AxisKey("density", window), "probability density", Unit::NONE, [0.0, HEADROOM * highest]);
    Chart::new(title, x, y, curves)
}

/// The probability density in each bin.
fn densities(values: &[f64]) -> [f64; BINS] {
    let bin_width = 2.0 * LARGEST_Z / BINS as f64;
    let mut densities = [0.0; BINS];
    for z in values {
        if (-LARGEST_Z..LARGEST_Z).contains(z) {
            let bin = (((z + LARGEST_Z) / bin_width) as usize).min(BINS - 1);
            densities[bin] += 1.0 / (values.len() as f64 * bin_width);
        }
    }
    densities
}
