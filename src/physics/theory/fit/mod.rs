//! The frequency and rate of a recorded mode, from the data alone.
//!
//! A mode is a sum of damped waves, so it is fitted as one, over many windows of time. A window is good if the waves
//! explain it, and the leading one hardly changes when the window is cut at either end. A number is given only if
//! several good windows agree, and their scatter is its uncertainty.

mod envelope;
mod run_error;
mod search;
#[cfg(test)]
mod tests;
mod wave;
mod window;

use num_complex::Complex64;
use serde::{Deserialize, Serialize};

pub use envelope::{NOISE_FLOOR, Signal};
use run_error::{edge_frequencies, run_error};
pub use wave::{Wave, WaveFit};
use window::Samples;

use super::LARGE_RIPPLE;
use crate::{
    numerics::{interpolate::polynomial_weights, pencil::FEWEST_SAMPLES, rounded},
    physics::diagnostics::{
        history::History,
        record::{Record, level_at},
    },
};

/// A wave is linear until trapped particles have turned through this many radians.
const LINEAR_BOUNCE_PHASE: f64 = 3.5;
/// Samples need be no closer than this many radians of the fastest wave.
const FINEST_SAMPLING: f64 = 0.15;
/// With fewer radians than this to look at, finding nothing says nothing.
const FEWEST_RADIANS: f64 = 8.0;

/// Why a mode has no fit.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Silence {
    Unperturbed,
    /// By the product of these two modes.
    Forced([usize; 2]),
    Driven,
    Touched,
    TooShort,
    /// From this time on.
    Saturated(f64),
    Thinned,
    NotExponential,
}

impl Silence {
    /// For a plot, where there is little room.
    pub fn in_short(self) -> &'static str {
        match self {
            Self::Unperturbed => "not perturbed",
            Self::Forced(_) => "forced harmonic",
            Self::Driven => "still driven",
            Self::Touched => "changed by hand",
            Self::TooShort => "too short to fit",
            Self::Saturated(_) => "saturated",
            Self::Thinned => "too long to fit",
            Self::NotExponential => "not exponential",
        }
    }

    /// To follow "mode 2", as in "mode 2 is a forced harmonic".
    pub fn reason(self) -> String {
        match self {
            Self::Unperturbed => "is not perturbed, so it holds only round-off or a forced harmonic".into(),
            Self::Forced([a, b]) if a == b => format!("is a forced harmonic of mode {a}"),
            Self::Forced([a, b]) => format!("is a forced harmonic of modes {a} and {b}"),
            Self::Driven => "is still driven, so it shows the driver's frequency".into(),
            Self::Touched => "is changed by an event from the start; give a window".into(),
            Self::TooShort => "is too short to fit".into(),
            Self::Saturated(time) => {
                format!("is saturated by t = {}, too soon for a linear stage", rounded(time, 2))
            }
            Self::Thinned => "has too many steps to keep them all; fit a shorter run".into(),
            Self::NotExponential => "is not exponential".into(),
        }
    }
}

/// The fit over the user's `window` if there is one, and otherwise [`fit_mode`].
pub fn chosen_fit(
    history: &History,
    index: usize,
    window: Option<[f64; 2]>,
    until: f64,
) -> Result<WaveFit, Silence> {
    window.map_or_else(|| fit_mode(history, index, until), |window| fit_window(history, index, window))
}

/// The fit to entry `index` of the recorded modes, from the history up to `until`.
pub fn fit_mode(history: &History, index: usize, until: f64) -> Result<WaveFit, Silence> {
    let own = fit_alone(history, index, until);
    match (forcing(history, index, until), own) {
        (Some((pair, _)), Err(_)) => Err(Silence::Forced(pair)),
        (Some((pair, sum)), Ok(fit)) if fit.matches(sum, FORCED_WITHIN) => Err(Silence::Forced(pair)),
        (_, own) => own,
    }
}

/// The same over a window that the user has chosen.
fn fit_window(history: &History, index: usize, [from, to]: [f64; 2]) -> Result<WaveFit, Silence> {
    let setup = history.setup();
    let is_strong = setup.species.iter().any(|species| species.unevenness() > LARGE_RIPPLE);
    let saturation = if is_strong { 0.0 } else { saturation(history) };
    if to.min(history.end()) > saturation {
        return Err(Silence::Saturated(saturation));
    }
    let fit = samples(history, index, [from, to])?.fit_whole().ok_or(Silence::NotExponential)?;
    Ok(allow_for_the_run(history, index, fit))
}

fn fit_alone(history: &History, index: usize, until: f64) -> Result<WaveFit, Silence> {
    let setup = history.setup();
    if setup.events.untouched_until() == 0.0 {
        return Err(Silence::Touched);
    }
    if !setup.seeds().modes.contains(&setup.modes[index]) {
        return Err(Silence::Unperturbed);
    }
    let from = setup.seeds().free_from();
    // The record at an event's time is taken after it.
    let end = until.min(history.end()).min(setup.events.untouched_until().next_down());
    if from > 0.0 && from >= end {
        return Err(Silence::Driven);
    }
    let saturation = saturation(history);
    let to = end.min(saturation).min(Signal::new(history, index, until).unspoilt_until());
    let found = samples(history, index, [from, to])
        .and_then(|samples| samples.search().ok_or(Silence::NotExponential));
    match found {
        Err(Silence::TooShort | Silence::NotExponential) if to == saturation => {
            Err(Silence::Saturated(saturation))
        }
        Err(Silence::NotExponential)
            if setup.species.plasma_frequency() * (to - from) < FEWEST_RADIANS
                && !setup.species.streams_freely() =>
        {
            Err(Silence::TooShort)
        }
        other => other.map(|fit| allow_for_the_run(history, index, fit)),
    }
}

/// Each time, with the angle through which a trapped particle would have turned by then.
fn bounce_phases(history: &History) -> impl Iterator<Item = [f64; 2]> {
    history.rows().windows(2).scan(0.0, |phase, pair| {
        *phase += (pair[1].time - pair[0].time) * pair[1].bounce_frequency(history.setup());
        Some([pair[1].time, *phase])
    })
}

/// The time at which the field has trapped particles. It is infinite if it never does.
fn saturation(history: &History) -> f64 {
    bounce_phases(history)
        .find(|[_, phase]| *phase > LINEAR_BOUNCE_PHASE)
        .map_or(f64::INFINITY, |[time, _]| time)
}

/// A wave that has begun to trap particles drifts from its linear rate in every window alike, so their scatter
/// cannot show it. The same goes for the errors of the step and the mesh.
fn allow_for_the_run(history: &History, index: usize, mut fit: WaveFit) -> WaveFit {
    /// The share of the rate that is in doubt when the linear stage ends.
    const AT_SATURATION: f64 = 0.01;
    let phase =
        bounce_phases(history).find(|[time, _]| *time >= fit.window[1]).map_or(0.0, |[_, phase]| phase);
    fit.uncertainty += AT_SATURATION * fit.lead.gamma.abs() * (phase / LINEAR_BOUNCE_PHASE).powi(2);
    fit.uncertainty += run_error(history.setup(), history.setup().modes[index], &fit.lead);
    fit
}

/// The mode at even intervals within a range of time, until it sinks into round-off.
fn samples(history: &History, index: usize, range: [f64; 2]) -> Result<Samples, Silence> {
    const ROUND_OFF: f64 = 1e-9;
    /// Thinned rows that are this many radians apart cannot show the fastest wave.
    const COARSEST_SAMPLING: f64 = 2.0;
    let all = history.rows();
    // The last step may have been shortened, or the last row kept between two others.
    let mut rows = Record::between(&all[..all.len().saturating_sub(1)], range);
    rows = &rows[..rows
        .iter()
        .rposition(|row| row.modes[index].log_amplitude > NOISE_FLOOR)
        .map_or(0, |last| last + 1)];
    if rows.len() <= FEWEST_SAMPLES {
        return Err(Silence::TooShort);
    }
    let start = rows[0].time;
    let step = (rows[rows.len() - 1].time - start) / (rows.len() - 1) as f64;
    let setup = history.setup();
    let radians = setup.species.fastest_frequency(setup.wave_number(setup.modes[index])) * step;
    if !history.has_every_step() && radians > COARSEST_SAMPLING {
        return Err(Silence::Thinned);
    }
    let stride = ((FINEST_SAMPLING / radians) as usize).min(rows.len() / (8 * FEWEST_SAMPLES)).max(1);
    let at = |row: usize| {
        let time = start + step * row as f64;
        if (rows[row].time - time).abs() < ROUND_OFF * step {
            return rows[row].modes[index].complex();
        }
        polynomial_weights(all, |row| row.time, time)
            .map(|(row, weight)| weight * row.modes[index].complex())
            .sum()
    };
    Ok(Samples {
        start,
        interval: step * stride as f64,
        values: (0..rows.len()).step_by(stride).map(at).collect(),
        false_frequencies: edge_frequencies(setup, setup.modes[index]),
    })
}

/// A forced harmonic keeps to the product of its two parents within this share.
const FORCED_WITHIN: f64 = 0.15;

/// Two growing modes whose product this one follows as they near saturation, and the sum of their frequencies.
fn forcing(history: &History, index: usize, until: f64) -> Option<([usize; 2], Complex64)> {
    let modes = &history.setup().modes;
    let end = until.min(history.end()).min(saturation(history));
    for (first, a) in modes.iter().enumerate().filter(|(_, a)| 2 * **a <= modes[index]) {
        let Some(second) = modes.iter().position(|b| a + b == modes[index]) else { continue };
        let Ok(one) = fit_alone(history, first, until) else { continue };
        let Ok(other) = fit_alone(history, second, until) else { continue };
        let sum = one.lead.frequency() + other.lead.frequency();
        // Over the last two e-foldings of that product, its ratio to this mode should stand still.
        let earlier = end - 2.0 / sum.im;
        let level = |index: usize, time: f64| level_at(history.rows(), index, time);
        let excess = |time: f64| level(index, time) - level(first, time) - level(second, time);
        if (0.0..end).contains(&earlier) && (excess(end) - excess(earlier)).abs() < FORCED_WITHIN {
            return Some(([*a, modes[second]], sum));
        }
    }
    None
}
