//! The log Fourier modes, with theory and a fit beside them.

use std::f64::consts::LN_10;

use super::{Panel, Run, Scene};
use crate::{
    numerics::rounded,
    physics::{
        diagnostics::record::Record,
        theory::{
            fit::{Fit, NOISE_FLOOR, Signal},
            recurrence_time,
        },
    },
    plots::figure::{AxisKey, Chart, Colour, Curve, Mark, Pen, Scale, heights},
};

/// More lines of theory than this would hide the curves.
const MOST_FITS: usize = 4;
/// The decades shown below the lowest crest of any mode.
const DEPTH_BELOW_CRESTS: f64 = 1.0;

impl Scene<'_> {
    pub(super) fn modes(&self, run: &Run) -> Chart {
        let setup = run.setup();
        if setup.modes.is_empty() {
            return Chart::absent(
                Panel::Modes.label(None),
                "The setup records no modes. List some under Output.",
            );
        }
        let lead = run.prediction.lead(setup).map_or(0, |(index, _)| index);
        let (curves, quantity) = if self.is_comparing() {
            let level = |run: &Run, row: &Record| {
                run.setup()
                    .modes
                    .iter()
                    .position(|n| *n == setup.modes[lead])
                    .map_or(f64::NAN, |index| row.modes[index].log_amplitude)
            };
            (self.of_each_run(Colour::Ink, level), format!("|E|, mode {}", setup.modes[lead]))
        } else {
            let curve = |(index, n): (usize, &usize)| {
                Curve::new(
                    format!("n = {n}"),
                    Colour::Mode(index),
                    self.series(run, |row| row.modes[index].log_amplitude),
                )
            };
            (setup.modes.iter().enumerate().map(curve).collect(), "|Eₙ|".into())
        };
        let floor = lowest_crest(&curves) - DEPTH_BELOW_CRESTS;
        let levels = heights(&curves).map(|level| level.max(floor));
        let scale = Scale::decades(AxisKey("modes", 0), &quantity, self.units(run).field, levels, 10.0);
        let mut chart = self.against_time(run, Panel::Modes, scale, curves);
        if self.view.theory {
            self.add_theory(run, lead, &mut chart);
        }
        chart
    }

    fn add_theory(&self, run: &Run, lead: usize, chart: &mut Chart) {
        let setup = run.setup();
        let recurrence = recurrence_time(setup, setup.modes[lead]);
        if recurrence < setup.scheme.end_time && !run.prediction.grows_in(setup) {
            chart.marks.push(Mark::AtX(recurrence, "recurrence".into()));
        }
        let lead_signal = Signal::new(&run.history, lead, f64::INFINITY);
        let Some(window) = self
            .view
            .fit_window
            .or_else(|| lead_signal.natural_window())
            .filter(|_| !run.prediction.roots.is_empty())
        else {
            return;
        };
        chart.marks.push(Mark::Window(window));
        let seeded: Vec<usize> = setup.seeded_modes().collect();
        let is_fitted =
            |index: &usize| *index == lead || !self.is_comparing() && seeded.contains(&setup.modes[*index]);
        for index in (0..setup.modes.len()).filter(is_fitted).take(MOST_FITS) {
            if let (Some(fit), Some(root)) =
                (Signal::new(&run.history, index, window[1]).fit(window), run.prediction.roots[index])
            {
                let colour = if self.is_comparing() { Colour::Run(run.colour) } else { Colour::Mode(index) };
                chart.curves.push(predicted_line(&fit, root.gamma, colour));
                let [fitted, predicted] =
                    [fit.gamma, root.gamma].map(|rate| rounded(rate * self.units(run).frequency.factor, 3));
                let percent = 100.0 * (fit.gamma / root.gamma - 1.0);
                let gap = if percent.abs() < 1000.0 { format!(" ({percent:+.1}%)") } else { String::new() };
                chart
                    .notes
                    .push((format!("γ: fit {fitted}, theory {predicted}{gap}").replace('-', "−"), colour));
                if index == lead && !root.grows() && lead_signal.warning(&fit).is_some() {
                    chart.notes.push(("The fit nears the recurrence time.".into(), Colour::Warning));
                }
            }
        }
    }
}

/// Theory's slope through the start of the fit, drawn on past the window.
fn predicted_line(fit: &Fit, gamma: f64, colour: Colour) -> Curve {
    let [from, to] = fit.window;
    let at = |time: f64| [time, fit.at(from) + gamma / LN_10 * (time - from)];
    Curve::new("", colour, [at(from - 0.2 * (to - from)), at(to + 0.4 * (to - from))]).with(Pen::Dashed)
}

/// The lowest level that matters: a wave's zero crossings and its rise from round-off do not.
fn lowest_crest(curves: &[Curve]) -> f64 {
    const STRETCHES: usize = 8;
    let crests =
        curves.iter().flat_map(|curve| curve.points.chunks(curve.points.len().div_ceil(STRETCHES).max(1)));
    let crests = crests.map(|stretch| stretch.iter().map(|point| point[1]).fold(f64::NEG_INFINITY, f64::max));
    crests.filter(|crest| *crest > NOISE_FLOOR).reduce(f64::min).unwrap_or(NOISE_FLOOR)
}
