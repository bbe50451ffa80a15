//! The panels about an ensemble's resistivity.

use std::{f64::consts::TAU, sync::Arc};

use super::{Scene, panel::EnsemblePart, units::Units, view::TIME};
use crate::{
    numerics::{
        extent, midpoints, rounded,
        statistics::{ChiSquareTest, Summary},
    },
    plots::figure::{AxisKey, Chart, Colour, Curve, Pen, Scale, Unit, heights, padded, thinned},
    runs::ensemble::Statistics,
};

/// Drawing more members than this adds nothing to the picture.
const MOST_DRAWN: usize = 100;

impl Scene<'_> {
    pub(super) fn ensemble(&self, part: EnsemblePart) -> Chart {
        let title = match part {
            EnsemblePart::Members => "Every member",
            EnsemblePart::Band => "Mean and 3σ band",
            EnsemblePart::Skewness => "Skewness",
            EnsemblePart::Kurtosis => "Kurtosis",
            EnsemblePart::Histogram(_) => "Histogram",
        };
        let fewest = if part == EnsemblePart::Members { 1 } else { 3 };
        let Some(statistics) = self.ensemble.filter(|statistics| statistics.members.len() >= fewest) else {
            return Chart::absent(title, "This fills in as the ensemble's members finish.");
        };
        let units = Units::of(&statistics.setup, self.view.si);
        let along = |value: &dyn Fn(&Summary) -> f64| -> Vec<[f64; 2]> {
            statistics
                .times
                .iter()
                .zip(&statistics.summaries)
                .map(|(time, summary)| [*time, value(summary)])
                .collect()
        };
        let (curves, quantity, unit) = match part {
            EnsemblePart::Members => (member_curves(statistics, self.detail / 3), "η", units.resistivity),
            EnsemblePart::Band => {
                let edge = |name, side: f64| {
                    Curve::new(name, Colour::Muted, along(&|it| it.mean + 3.0 * side * it.std))
                        .with(Pen::Dashed)
                };
                (
                    vec![
                        Curve::new("mean", Colour::Accent, along(&|it| it.mean)),
                        edge("± 3σ", 1.0),
                        edge("", -1.0),
                    ],
                    "η",
                    units.resistivity,
                )
            }
            EnsemblePart::Skewness => {
                (moment_curves(statistics, along(&|it| it.skewness), 0.0), "skewness", Unit::NONE)
            }
            EnsemblePart::Kurtosis => {
                (moment_curves(statistics, along(&|it| it.kurtosis), 3.0), "kurtosis", Unit::NONE)
            }
            EnsemblePart::Histogram(window) => return histogram(statistics, window, units.time),
        };
        let whole = [0.0, statistics.setup.scheme.end_time];
        let y = Scale::new(AxisKey(quantity, 1), quantity, unit, padded(heights(&curves)));
        let mut chart = Chart::new(title, Scale::new(TIME, "t", units.time, whole).within(whole), y, curves);
        if part == EnsemblePart::Band {
            chart.notes = statistics.verdict().into_iter().map(|line| (line, Colour::Muted)).collect();
        }
        chart
    }
}

fn member_curves(statistics: &Statistics, detail: usize) -> Vec<Curve> {
    let pen = if statistics.members.len() > 3 { Pen::Faint } else { Pen::Solid };
    let curve = |values: &Arc<[f64]>| {
        let points =
            statistics.times.iter().zip(values.iter()).map(|(time, value)| [*time, *value]).collect();
        Curve::new("", Colour::Accent, thinned(points, detail)).with(pen)
    };
    statistics.members.values().take(MOST_DRAWN).map(curve).collect()
}

fn moment_curves(statistics: &Statistics, points: Vec<[f64; 2]>, gaussian: f64) -> Vec<Curve> {
    let failing: Vec<_> = points
        .iter()
        .zip(&statistics.summaries)
        .filter(|(_, summary)| summary.p_value < 0.05)
        .map(|(point, _)| *point)
        .collect();
    let level = [[0.0, gaussian], [statistics.setup.scheme.end_time, gaussian]];
    let mut curves = vec![
        Curve::new("", Colour::Accent, points),
        Curve::new("Gaussian", Colour::Muted, level).with(Pen::Dashed),
    ];
    if ChiSquareTest::for_samples(statistics.members.len()).is_some() {
        curves.push(Curve::new("χ² fails at 0.05", Colour::Danger, failing).with(Pen::Dots));
    }
    curves
}

fn histogram(statistics: &Statistics, window: usize, time: Unit) -> Chart {
    const REACH: f64 = 4.0;
    const BINS: usize = 20;
    let range = statistics.windows.get(window).copied().unwrap_or_default();
    let [from, to] = range.map(|end| rounded(end * time.factor, 4));
    let title = format!("t = {from} to {to} [{}]", time.name);
    let values = statistics.standardised(range);
    if values.is_empty() {
        return Chart::absent(title, "The members have no resistivity in this window. Choose another.");
    }
    let width = 2.0 * REACH / BINS as f64;
    let mut densities = [0.0; BINS];
    for z in values.iter().filter(|z| (-REACH..REACH).contains(*z)) {
        let bin = (((z + REACH) / width) as usize).min(BINS - 1);
        densities[bin] += 1.0 / (values.len() as f64 * width);
    }
    let bars = midpoints([-REACH, REACH], BINS).zip(densities).map(|(centre, density)| [centre, density]);
    let bars = Curve::new("", Colour::Accent, bars).with(Pen::Bars);
    let bell = midpoints([-REACH, REACH], 120).map(|z| [z, (-0.5 * z * z).exp() / TAU.sqrt()]);
    let curves = vec![bars, Curve::new("Gaussian", Colour::Ink, bell).with(Pen::Dashed)];
    let y = Scale::new(
        AxisKey("density", window),
        "probability density",
        Unit::NONE,
        [0.0, 1.1 * extent(heights(&curves))[1]],
    );
    Chart::new(title, Scale::new(AxisKey("z", 0), "(η − mean)/σ", Unit::NONE, [-REACH, REACH]), y, curves)
}
