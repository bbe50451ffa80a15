//! What the panels about an ensemble's resistivity share.

use crate::{
    numerics::statistics::{ChiSquareTest, Summary},
    plots::{
        Scene,
        axis_keys::TIME,
        figure::{AxisKey, Chart, Colour, Curve, Pen, Scale, Unit, heights, padded},
        units::Units,
    },
    runs::ensemble::Statistics,
};

/// The members that must have finished before their statistics are drawn.
pub const FEWEST_FOR_STATISTICS: usize = 3;
/// The χ² test rejects a Gaussian below this p-value.
const SIGNIFICANCE: f64 = 0.05;

impl Scene<'_> {
    /// The ensemble, once this many of its members have finished.
    pub(super) fn ensemble_of_at_least(&self, members: usize) -> Option<&Statistics> {
        self.ensemble.filter(|statistics| statistics.members.len() >= members)
    }

    pub(super) fn ensemble_units(&self, statistics: &Statistics) -> Units {
        Units::of(&statistics.setup, self.view.si)
    }
}

/// What a panel shows while too few members have finished.
pub fn waiting(title: &str) -> Chart {
    Chart::absent(title, "This fills in as the ensemble's members finish.")
}

/// One statistic of the members at each time.
pub fn series(statistics: &Statistics, value: fn(&Summary) -> f64) -> Vec<[f64; 2]> {
    let summaries = statistics.times.iter().zip(&statistics.summaries);
    summaries.map(|(time, summary)| [*time, value(summary)]).collect()
}

pub fn against_time(
    scene: &Scene,
    statistics: &Statistics,
    title: &str,
    quantity: &'static str,
    unit: Unit,
    curves: Vec<Curve>,
) -> Chart {
    let times = [0.0, statistics.setup.scheme.end_time];
    let x = Scale::new(TIME, "t", scene.ensemble_units(statistics).time, times).within(times);
    let y = Scale::new(AxisKey(quantity, 1), quantity, unit, padded(heights(&curves)));
    Chart::new(title, x, y, curves)
}

/// A moment against time, its value for a Gaussian, and a dot wherever the χ² test rejects a Gaussian.
pub fn moment_curves(statistics: &Statistics, moment: fn(&Summary) -> f64, gaussian: f64) -> Vec<Curve> {
    let points = series(statistics, moment);
    let mut rejected = Vec::new();
    for (point, summary) in points.iter().zip(&statistics.summaries) {
        if summary.p_value < SIGNIFICANCE {
            rejected.push(*point);
        }
    }
    let level = [[0.0, gaussian], [statistics.setup.scheme.end_time, gaussian]];
    let mut curves = vec![
        Curve::new("", Colour::Accent, points),
        Curve::new("Gaussian", Colour::Muted, level).with(Pen::Dashed),
    ];
    if ChiSquareTest::for_samples(statistics.members.len()).is_some() {
        curves.push(
            Curve::new(format!("χ² fails at {SIGNIFICANCE}"), Colour::Danger, rejected).with(Pen::Dots),
        );
    }
    curves
}
