//! An ensemble's resistivity: its members, their moments against time, and their distribution in a window of time.

use std::f64::consts::TAU;

use crate::{
    numerics::{
        greatest, midpoints, rounded,
        statistics::{ChiSquareTest, Summary},
    },
    plots::{
        Kind, Need, Panel, Scene, Subject,
        axis_keys::TIME,
        figure::{AxisKey, Chart, Colour, Curve, Pen, Scale, Unit, heights, padded, thinned},
    },
    runs::ensemble::Statistics,
};

pub const MEMBERS: Panel = Panel::new(&Kind {
    key: "ensemble-members",
    label: "Ensemble members",
    description: "The resistivity of each of the ensemble's members against time.",
    needs: &[Need::Ensemble],
    ..Kind::USUAL
});

pub const BAND: Panel = Panel::new(&Kind {
    key: "ensemble-band",
    label: "Ensemble mean",
    description: "The members' mean resistivity against time, in a band of three standard deviations.",
    needs: &[Need::Ensemble],
    ..Kind::USUAL
});

pub const SKEWNESS: Panel = Panel::new(&Kind {
    key: "ensemble-skewness",
    label: "Ensemble skewness",
    description: "The skewness of the members' resistivity against time, beside a Gaussian's.",
    needs: &[Need::Ensemble],
    ..Kind::USUAL
});

pub const KURTOSIS: Panel = Panel::new(&Kind {
    key: "ensemble-kurtosis",
    label: "Ensemble kurtosis",
    description: "The kurtosis of the members' resistivity against time, beside a Gaussian's.",
    needs: &[Need::Ensemble],
    ..Kind::USUAL
});

pub const HISTOGRAM: Panel = Panel::new(&Kind {
    key: "ensemble-histogram",
    label: "Ensemble histogram",
    description: "The distribution of the members' resistivity in one window of time, beside a Gaussian.",
    subject: Subject::TimeWindow,
    needs: &[Need::Ensemble],
    ..Kind::USUAL
});

/// Drawing more members than this adds nothing to the picture.
const MOST_DRAWN: usize = 100;
/// With more members than this, each is drawn faintly.
const MOST_SOLID: usize = 3;
/// There are many curves, so each gets this many times fewer points than usual.
const THINNING: usize = 3;
/// The members that must have finished before their statistics are drawn.
const FEWEST_FOR_STATISTICS: usize = 3;
/// The χ² test rejects a Gaussian below this p-value.
const SIGNIFICANCE: f64 = 0.05;

const LARGEST_Z: f64 = 4.0;
const Z_RANGE: [f64; 2] = [-LARGEST_Z, LARGEST_Z];
const BINS: usize = 20;
const GAUSSIAN_POINTS: usize = 120;
/// The top of the axis over the highest density.
const HEADROOM: f64 = 1.1;

pub fn members(scene: &Scene, _: Panel) -> Chart {
    const TITLE: &str = "Every member";
    let Some(statistics) = finished(scene, 1) else { return waiting(TITLE) };
    let pen = if statistics.members.len() > MOST_SOLID { Pen::Faint } else { Pen::Solid };
    let mut curves = Vec::new();
    for values in statistics.members.values().take(MOST_DRAWN) {
        let points =
            statistics.times.iter().zip(values.iter()).map(|(time, value)| [*time, *value]).collect();
        curves.push(Curve::new("", Colour::Accent, thinned(points, scene.detail / THINNING)).with(pen));
    }
    against_time(scene, statistics, TITLE, "η", scene.units_of(&statistics.setup).resistivity, curves)
}

pub fn band(scene: &Scene, _: Panel) -> Chart {
    const TITLE: &str = "Mean and 3σ band";
    let Some(statistics) = finished(scene, FEWEST_FOR_STATISTICS) else { return waiting(TITLE) };
    let mean = series(statistics, |summary| summary.mean);
    let upper = series(statistics, |summary| summary.mean + 3.0 * summary.std);
    let lower = series(statistics, |summary| summary.mean - 3.0 * summary.std);
    let curves = vec![
        Curve::new("mean", Colour::Accent, mean),
        Curve::new("± 3σ", Colour::Muted, upper).with(Pen::Dashed),
        Curve::new("", Colour::Muted, lower).with(Pen::Dashed),
    ];
    let unit = scene.units_of(&statistics.setup).resistivity;
    let notes = statistics.verdict().into_iter().map(|line| (line, Colour::Muted)).collect();
    Chart { notes, ..against_time(scene, statistics, TITLE, "η", unit, curves) }
}

pub fn skewness(scene: &Scene, _: Panel) -> Chart {
    moment(scene, "Skewness", "skewness", |summary| summary.skewness, 0.0)
}

pub fn kurtosis(scene: &Scene, _: Panel) -> Chart {
    moment(scene, "Kurtosis", "kurtosis", |summary| summary.kurtosis, 3.0)
}

/// A moment against time, its value for a Gaussian, and a dot wherever the χ² test rejects a Gaussian.
fn moment(scene: &Scene, title: &str, name: &'static str, of: fn(&Summary) -> f64, gaussian: f64) -> Chart {
    let Some(statistics) = finished(scene, FEWEST_FOR_STATISTICS) else { return waiting(title) };
    let level = [[0.0, gaussian], [statistics.setup.scheme.end_time, gaussian]];
    let mut curves = vec![
        Curve::new("", Colour::Accent, series(statistics, of)),
        Curve::new("Gaussian", Colour::Muted, level).with(Pen::Dashed),
    ];
    if ChiSquareTest::for_samples(statistics.members.len()).is_some() {
        let points = series(statistics, of).into_iter().zip(&statistics.summaries);
        let rejected = points.filter(|(_, summary)| summary.p_value < SIGNIFICANCE).map(|(point, _)| point);
        let name = format!("χ² fails at {SIGNIFICANCE}");
        curves.push(Curve::new(name, Colour::Danger, rejected).with(Pen::Dots));
    }
    against_time(scene, statistics, title, name, Unit::NONE, curves)
}

/// Of the standardised resistivity, z = (η − mean)/σ.
pub fn histogram(scene: &Scene, panel: Panel) -> Chart {
    let window = panel.index;
    let Some(statistics) = finished(scene, FEWEST_FOR_STATISTICS) else {
        return waiting("Histogram");
    };
    let time_unit = scene.units_of(&statistics.setup).time;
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
    let highest = greatest(heights(&curves));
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

/// The ensemble, once this many of its members have finished.
fn finished<'a>(scene: &Scene<'a>, members: usize) -> Option<&'a Statistics> {
    scene.ensemble.filter(|statistics| statistics.members.len() >= members)
}

/// What a panel shows while too few members have finished.
fn waiting(title: &str) -> Chart {
    Chart::absent(title, "This fills in as the ensemble's members finish.")
}

/// One statistic of the members at each time.
fn series(statistics: &Statistics, value: fn(&Summary) -> f64) -> Vec<[f64; 2]> {
    let summaries = statistics.times.iter().zip(&statistics.summaries);
    summaries.map(|(time, summary)| [*time, value(summary)]).collect()
}

fn against_time(
    scene: &Scene,
    statistics: &Statistics,
    title: &str,
    quantity: &'static str,
    unit: Unit,
    curves: Vec<Curve>,
) -> Chart {
    let times = [0.0, statistics.setup.scheme.end_time];
    let x = Scale::new(TIME, "t", scene.units_of(&statistics.setup).time, times).within(times);
    let y = Scale::new(AxisKey(quantity, 1), quantity, unit, padded(heights(&curves)));
    Chart::new(title, x, y, curves)
}
