//! The field's Fourier modes on a logarithmic scale, with theory and a fit beside them.

use std::f64::consts::LN_10;

use crate::{
    numerics::{rounded, rounded_up},
    physics::{
        model::Offer,
        theory::{
            Comparison, Root,
            fit::{NOISE_FLOOR, Signal},
            recurrence_time,
        },
    },
    plots::{
        Kind, Need, Panel, Run, Scene,
        figure::{AxisKey, Chart, Colour, Curve, Mark, Pen, Scale, heights, thinned},
        linear::MOST_CURVES,
    },
};

pub const PANEL: Panel = Panel::new(&Kind {
    key: "modes",
    label: "Fourier modes",
    description: "The amplitude of each recorded mode against time, with its fit and linear theory's whole curve.",
    needs: &[Need::Curves],
    opens_with: |_| true,
    rank: 1,
    asks: &[Offer::Modes],
    ..Kind::USUAL
});

const MOST_DECADES: f64 = 10.0;
/// The decades shown below the lowest crest of any mode.
const DECADES_BELOW_CRESTS: f64 = 1.0;
/// A curve is cut into this many stretches of time, and the highest point of each is a crest.
const STRETCHES: usize = 8;
/// Three digits are written, so the uncertainty is at least this share of the rate.
const LAST_DIGIT: f64 = 2e-3;
/// Theory grows without end, but takes the axis no higher than this log₁₀|Eₙ|.
const HIGHEST_THEORY: f64 = -1.2;

pub fn chart(scene: &Scene, run: &Run, panel: Panel) -> Chart {
    let setup = run.setup();
    if setup.modes.is_empty() {
        return Chart::absent(panel.label(None), "The setup records no modes. List some under Output.");
    }
    let lead = run.prediction.lead().map_or(0, |(index, _)| index);
    let mut curves = Vec::new();
    let quantity;
    if scene.is_comparing() {
        let n = setup.modes[lead];
        quantity = format!("|E|, mode {n}");
        let series = |run: &Run| run.setup().place_of_mode(n).map(|index| scene.mode_series(run, index));
        curves = scene.curves(Colour::Ink, |run| Some(series(run).unwrap_or_default()));
    } else {
        quantity = "|Eₙ|".to_string();
        for (index, n) in setup.modes.iter().enumerate() {
            let points = scene.mode_series(run, index);
            curves.push(Curve::new(format!("n = {n}"), Colour::Mode(index), points));
        }
    }
    let theory = theory_curves(scene, run, lead);
    let floor =
        lowest_crest(&curves).min(if theory.is_empty() { f64::INFINITY } else { lowest_crest(&theory) })
            - DECADES_BELOW_CRESTS;
    let levels = heights(&curves)
        .chain(heights(&theory).map(|level| level.min(HIGHEST_THEORY)))
        .map(|level| level.max(floor));
    let y = Scale::decades(AxisKey("modes", 0), &quantity, scene.units(run).field, levels, MOST_DECADES);
    let mut chart = scene.against_time(run, panel, y, curves);
    if scene.view.theory {
        // Theory lies under the run, so it shows where the run has yet to come, and where that leaves it.
        chart.curves.splice(..0, theory);
        chart.curves.extend(picked_wave(scene));
        add_fits(scene, run, lead, &mut chart);
    }
    chart
}

/// Linear theory's whole history of each mode on show. If the setup has been edited, it is the next run's.
fn theory_curves(scene: &Scene, run: &Run, lead: usize) -> Vec<Curve> {
    let Some(linear) = scene.linear.filter(|_| scene.view.theory) else { return Vec::new() };
    let name = if *linear.wish.setup == *run.setup() { "theory" } else { "theory, next run" };
    let mut curves = Vec::new();
    for (_, curve) in
        linear.curves.iter().filter(|(n, _)| !scene.is_comparing() || *n == run.setup().modes[lead])
    {
        let points = curve
            .points
            .iter()
            .zip(0..)
            .map(|(point, i)| [curve.interval * f64::from(i), point.log_amplitude])
            .take_while(|[time, _]| *time < linear.wish.setup.events.untouched_until());
        let name = if curves.is_empty() { name } else { "" };
        curves.push(Curve::new(name, Colour::Ink, thinned(points.collect(), scene.detail)).with(Pen::Dashed));
    }
    curves
}

/// The part of the curve that is due to the root picked in the complex plane.
fn picked_wave(scene: &Scene) -> Option<Curve> {
    let root = scene.picked_root()?;
    let plane = scene.plane().ok()?;
    let wave = plane.excited.iter().find(|wave| wave.root == root)?;
    let from = plane.setup.seeds().free_from();
    let point_at = |time: f64| [time, wave.amplitude.norm().log10() + root.gamma / LN_10 * (time - from)];
    let ends = [from, plane.setup.scheme.end_time].map(point_at);
    Some(Curve::new("picked root", Colour::Warning, ends).with(Pen::Dashed))
}

/// `lead` is the leading mode's place among the recorded ones.
fn add_fits(scene: &Scene, run: &Run, lead: usize, chart: &mut Chart) {
    let setup = run.setup();
    let recurrence = setup.seeds().onset(setup.modes[lead]) + recurrence_time(setup, setup.modes[lead]);
    if recurrence < setup.events.longest_leg(setup.scheme.end_time) && !run.prediction.grows_in(setup) {
        chart.marks.push(Mark::AtX(recurrence, "recurrence".into()));
    }
    let seeded: Vec<usize> = setup.seeds().recorded().collect();
    if seeded.is_empty() || setup.species.streams_freely() {
        return;
    }
    let lead_signal = Signal::new(&run.history, lead, f64::INFINITY);
    let found = scene.fit(run, lead).ok().map(|fit| fit.window);
    // With no fit, a window is still offered, for the user to drag.
    chart
        .marks
        .extend(scene.view.fit_window.or(found).or_else(|| lead_signal.natural_window()).map(Mark::Window));

    let mut note = |run, index, colour, has_frequency: bool| {
        let frequency = frequency_note(scene, run, index).filter(|_| has_frequency);
        let texts = [rates_note(scene, run, index)].into_iter().chain(frequency);
        chart.notes.extend(texts.map(|text| (text.replace('-', "−"), colour)));
    };
    if scene.is_comparing() {
        for (other, _, colour) in scene.compared() {
            if let Some(index) = other.setup().place_of_mode(setup.modes[lead]) {
                note(other, index, colour, scene.runs.len() == 2);
            }
        }
    } else {
        let is_fitted = |index: &usize| *index == lead || seeded.contains(&setup.modes[*index]);
        for index in (0..setup.modes.len()).filter(is_fitted).take(MOST_CURVES) {
            note(run, index, Colour::Mode(index), index == lead);
        }
    }
    if scene.view.fit_window.is_some_and(|[_, to]| lead_signal.warning(to).is_some()) {
        chart.note("The fit nears the recurrence time.", Colour::Warning);
    }
}

/// `None` if there is no fit, or the wave does not oscillate. The uncertainty that is given for γ is that of ω too.
fn frequency_note(scene: &Scene, run: &Run, index: usize) -> Option<String> {
    let found = scene.fit(run, index);
    let nearest = Comparison::new(&run.prediction, index, &found).root;
    let fit = found.ok().filter(|fit| fit.lead.omega.abs() > fit.uncertainty)?;
    let written = |omega: f64| rounded(omega * scene.units(run).frequency.factor, 4);
    let theory = nearest.map_or(String::new(), |root| format!(", theory {}", written(root.omega)));
    Some(format!("ω: fit {}{theory}", written(fit.lead.omega)))
}

fn rates_note(scene: &Scene, run: &Run, index: usize) -> String {
    /// A smaller rate is written as 0.
    const ROUND_OFF: f64 = 1e-12;
    let factor = scene.units(run).frequency.factor;
    let written = |rate: f64| rounded(if rate.abs() < ROUND_OFF { 0.0 } else { rate * factor }, 3);
    let theory =
        |root: Option<Root>| root.map_or(String::new(), |root| format!(", theory {}", written(root.gamma)));
    let found = scene.fit(run, index);
    let Comparison { root, unfitted_growth, .. } = Comparison::new(&run.prediction, index, &found);
    match (found, scene.view.fit_window) {
        (Ok(fit), _) => {
            // A rate that is lost in its uncertainty has no digits to give, and one that is sure needs no more.
            let error = fit.uncertainty.max(LAST_DIGIT * fit.lead.gamma.abs());
            let rate = if fit.lead.gamma.abs() < error { "0".into() } else { written(fit.lead.gamma) };
            // Early on, a damped wave can outweigh the one that grows.
            let rival = unfitted_growth
                .map_or(String::new(), |root| format!("; another wave has {}", written(root.gamma)));
            format!("γ: fit {rate} ± {}{}{rival}", rounded(rounded_up(error * factor, 1), 1), theory(root))
        }
        (Err(_), Some(window)) => match Signal::new(&run.history, index, f64::INFINITY).fit(window) {
            Some(line) => format!("no linear wave; the maxima go as {}", written(line.gamma)),
            None => "no signal in that window".into(),
        },
        (Err(silence), None) => format!("γ: {}{}", silence.in_short(), theory(root)),
    }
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
