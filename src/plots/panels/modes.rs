//! The field's Fourier modes on a logarithmic scale, with theory and a fit beside them.

use std::f64::consts::LN_10;

use crate::{
    numerics::rounded,
    physics::theory::{
        fit::{Fit, NOISE_FLOOR, Signal},
        recurrence_time,
    },
    plots::{
        Panel, Run, Scene,
        figure::{AxisKey, Chart, Colour, Curve, Mark, Pen, Scale, Unit, heights},
        panel::{Kind, Place, Subject},
    },
};

pub const PANEL: Panel = Panel::new(&Kind {
    key: "modes",
    label: "Fourier modes",
    description: "The amplitude of each recorded mode against time, with its fitted and predicted rate.",
    needs: &[],
    place: Place::Anywhere,
    opens_with: |_| true,
    chart: Subject::Run(chart),
});

/// More lines of theory than this would hide the curves.
const MOST_FITS: usize = 4;
const MOST_DECADES: f64 = 10.0;
/// The decades shown below the lowest crest of any mode.
const DECADES_BELOW_CRESTS: f64 = 1.0;
/// A curve is cut into this many stretches of time, and the highest point of each is a crest.
const STRETCHES: usize = 8;
/// A larger difference between the fit and theory is not written as a percentage.
const LARGEST_PERCENTAGE: f64 = 1000.0;
/// How far theory's line reaches before and after the fit's window, as shares of that window.
const LINE_BEFORE: f64 = 0.2;
const LINE_AFTER: f64 = 0.4;

fn chart(scene: &Scene, run: &Run) -> Chart {
    let setup = run.setup();
    if setup.modes.is_empty() {
        return Chart::absent(PANEL.label(None), "The setup records no modes. List some under Output.");
    }
    let lead = run.prediction.lead(setup).map_or(0, |(index, _)| index);
    let mut curves = Vec::new();
    let quantity;
    if scene.is_comparing() {
        let n = setup.modes[lead];
        quantity = format!("|E|, mode {n}");
        for (run, label, colour) in scene.compared() {
            let index = run.setup().modes.iter().position(|recorded| *recorded == n);
            curves.push(Curve::new(
                label,
                colour,
                index.map_or(Vec::new(), |index| scene.mode_series(run, index)),
            ));
        }
    } else {
        quantity = "|Eₙ|".to_string();
        for (index, n) in setup.modes.iter().enumerate() {
            let points = scene.mode_series(run, index);
            curves.push(Curve::new(format!("n = {n}"), Colour::Mode(index), points));
        }
    }
    let floor = lowest_crest(&curves) - DECADES_BELOW_CRESTS;
    let levels = heights(&curves).map(|level| level.max(floor));
    let y = Scale::decades(AxisKey("modes", 0), &quantity, scene.units(run).field, levels, MOST_DECADES);
    let mut chart = scene.against_time(run, PANEL, y, curves);
    if scene.view.theory {
        add_theory(scene, run, lead, &mut chart);
    }
    chart
}

/// `lead` is the leading mode's place among the recorded ones.
fn add_theory(scene: &Scene, run: &Run, lead: usize, chart: &mut Chart) {
    let setup = run.setup();
    let recurrence = setup.onset(setup.modes[lead]) + recurrence_time(setup, setup.modes[lead]);
    if recurrence < setup.scheme.end_time && !run.prediction.grows_in(setup) {
        chart.marks.push(Mark::AtX(recurrence, "recurrence".into()));
    }
    if run.prediction.roots.is_empty() {
        return;
    }
    let lead_signal = Signal::new(&run.history, lead, f64::INFINITY);
    let Some(window) = scene.view.fit_window.or_else(|| lead_signal.natural_window()) else { return };
    chart.marks.push(Mark::Window(window));

    let seeded: Vec<usize> = setup.seeded_modes().collect();
    let is_fitted =
        |index: &usize| *index == lead || (!scene.is_comparing() && seeded.contains(&setup.modes[*index]));
    for index in (0..setup.modes.len()).filter(is_fitted).take(MOST_FITS) {
        let Some(fit) = Signal::new(&run.history, index, f64::INFINITY).fit(window) else { continue };
        let Some(root) = run.prediction.roots[index] else { continue };
        let colour = if scene.is_comparing() { Colour::Run(run.colour) } else { Colour::Mode(index) };
        chart.curves.push(predicted_line(&fit, root.gamma, colour));
        chart.notes.push((rates_note(fit.gamma, root.gamma, scene.units(run).frequency), colour));
        if index == lead && !root.grows() && lead_signal.warning(&fit).is_some() {
            chart.notes.push(("The fit nears the recurrence time.".into(), Colour::Warning));
        }
    }
}

fn rates_note(fitted: f64, predicted: f64, unit: Unit) -> String {
    let written = |rate: f64| rounded(rate * unit.factor, 3);
    let mut note = format!("γ: fit {}, theory {}", written(fitted), written(predicted));
    let percent = 100.0 * (fitted / predicted - 1.0);
    if percent.abs() < LARGEST_PERCENTAGE {
        note += &format!(" ({percent:+.1}%)");
    }
    note.replace('-', "−")
}

/// Theory's slope through the start of the fit, drawn on past the window.
fn predicted_line(fit: &Fit, gamma: f64, colour: Colour) -> Curve {
    let [from, to] = fit.window;
    let point_at = |time: f64| [time, fit.at(from) + gamma / LN_10 * (time - from)];
    let start = point_at(from - LINE_BEFORE * (to - from));
    let end = point_at(to + LINE_AFTER * (to - from));
    Curve::new("", colour, [start, end]).with(Pen::Dashed)
}

/// The lowest level that matters: a wave's zero crossings and its rise from round-off do not.
fn lowest_crest(curves: &[Curve]) -> f64 {
    let mut crests = Vec::new();
    for curve in curves {
        let stretch_length = curve.points.len().div_ceil(STRETCHES).max(1);
        for stretch in curve.points.chunks(stretch_length) {
            let crest = stretch.iter().map(|point| point[1]).fold(f64::NEG_INFINITY, f64::max);
            if crest > NOISE_FLOOR {
                crests.push(crest);
            }
        }
    }
    crests.into_iter().reduce(f64::min).unwrap_or(NOISE_FLOOR)
}
