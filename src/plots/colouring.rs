//! How sampled values get their colours: which map is used, and which values its ends stand for.

use std::sync::Arc;

use ndarray::Array2;

use super::{
    View,
    figure::{AxisKey, ColourMap, Picture, round_up},
    frame::{Heatmap, Peak},
};
use crate::{
    numerics::greatest,
    runs::timeline::Timeline,
    setup::{MAX_SPECIES, Shown},
};

/// The decades below the peak that log f and the ω-k diagram show.
const LOG_F_DECADES: f64 = 8.0;
const WAVE_DECADES: f64 = 4.0;
/// Keeps the logarithm finite when there are no waves.
const SMALLEST_WAVE: f64 = 1e-20;
/// δf below this share of f is round-off, which should not be magnified into a picture.
const FAINTEST_PERTURBATION: f64 = 1e-9;

/// A picture's statistics are taken from one pixel in this many.
const PIXEL_STRIDE: usize = 13;
/// δf's colours end at this many times its root mean square, but at no less than this share of its largest.
const PEAK_OVER_RMS: f64 = 5.0;
const LEAST_SHARE_OF_LARGEST: f64 = 0.4;
/// Colours keep their limit until the peak is this many times as large, so that a passing spot does not dim the picture.
const PERTURBATION_OVERSHOOT: f64 = 1.25;
/// The same for f. That keeps its value along each path, so a higher spot is mostly the mesh's ringing.
const OVERSHOOT: f64 = 1.7;
/// In a blow-up, the colours end at this many times this percentile of the magnitudes.
const PEAK_OVER_PERCENTILE: f64 = 2.0;
const BLOW_UP_PERCENTILE: usize = 85;
/// A run blows up if an L² norm has grown by this share while the CFL number is this many times its default.
const L2_GROWTH: f64 = 1e-8;
const SUSPECT_CFL_RATIO: f64 = 1.05;

/// Values at the centres of a grid of pixels.
pub struct Samples {
    /// Indexed `[x, y]`.
    pub values: Array2<f32>,
    /// The grid's edges in x and in y.
    pub ranges: [[f64; 2]; 2],
}

impl Samples {
    fn paint(self, map: ColourMap, limits: [f64; 2], view: &View) -> Heatmap {
        (Arc::new(Picture::paint(self.values, self.ranges, map, limits, view.dark)), limits)
    }
}

/// Colours one species' f or δf. The peak is for the view to remember, so that the colours stay steady.
/// `place` is the run's among those on show.
pub fn phase_space(
    samples: Samples,
    timeline: &Timeline,
    view: &View,
    place: usize,
    species: usize,
    mean_density: f64,
) -> (Heatmap, Peak) {
    let shown = view.quantity(timeline.setup(), species);
    let values = samples.values.as_slice().unwrap_or_default();
    let mut peak = largest_magnitude(values);
    if is_blowing_up(timeline) {
        // The numerical instability saturates the colours, and leaves the rest of the plasma visible.
        peak = peak.min(PEAK_OVER_PERCENTILE * percentile(values, BLOW_UP_PERCENTILE));
    } else if shown == Shown::Perturbation {
        // A few extreme spots may saturate, rather than leave all the rest faint.
        peak = (PEAK_OVER_RMS * root_mean_square(values)).min(peak).max(LEAST_SHARE_OF_LARGEST * peak);
    }
    // A typical f is the density over half the range of velocity.
    let half_range = 0.5 * timeline.setup().species[species].v_mesh().length();
    peak = peak.max(FAINTEST_PERTURBATION * mean_density / half_range);

    // Each run has limits of its own, so that a weak one is not blank, until the user fixes them for all.
    let shared_key = view.colour_key(timeline.setup(), species);
    let own_key = AxisKey(shared_key.0, shared_key.1 + place * MAX_SPECIES);
    let key = if view.fixed_limits.contains_key(&shared_key) { shared_key } else { own_key };
    let overshoot = if shown == Shown::Perturbation { PERTURBATION_OVERSHOOT } else { OVERSHOOT };
    if let Some(known) = view.peaks.get(&own_key).filter(|known| peak < overshoot * **known) {
        peak = peak.min(*known);
    }
    let limit = view.limit(key, peak);
    let heatmap = match shown {
        Shown::Distribution => samples.paint(ColourMap::Sequential, [0.0, limit], view),
        Shown::Perturbation => samples.paint(ColourMap::Diverging, [-limit, limit], view),
        Shown::Logarithm => {
            let top = limit.log10();
            samples.paint(ColourMap::Logarithmic, [top - LOG_F_DECADES, top], view)
        }
    };
    (heatmap, (own_key, peak))
}

/// Colours |E(k, ω)|.
pub fn waves(samples: Samples, view: &View) -> Heatmap {
    let largest = greatest(samples.values.iter().map(|amplitude| f64::from(*amplitude)));
    let top = largest.max(SMALLEST_WAVE).log10();
    samples.paint(ColourMap::Logarithmic, [top - WAVE_DECADES, top], view)
}

/// Colours a quantity of either sign.
pub fn signed(samples: Samples, view: &View) -> Heatmap {
    let limit = round_up(largest_magnitude(samples.values.as_slice().unwrap_or_default()).max(SMALLEST_WAVE));
    samples.paint(ColourMap::Diverging, [-limit, limit], view)
}

/// Whether an L² norm, which should not grow, has grown in a run whose step is suspect.
fn is_blowing_up(timeline: &Timeline) -> bool {
    let setup = timeline.setup();
    let state = timeline.state();
    let mut now_and_start = state.record.species.iter().zip(&state.start.species);
    let has_grown = now_and_start.any(|(now, start)| now.l2 > start.l2 * (1.0 + L2_GROWTH));
    // Collisions may raise the norm of a sound run.
    let is_telling = !setup.is_collisional() || setup.scheme.facts().has_cfl_limit;
    has_grown && is_telling && setup.nominal_cfl() > SUSPECT_CFL_RATIO * setup.scheme.usual_cfl()
}

fn largest_magnitude(values: &[f32]) -> f64 {
    // Magnitudes are in the same order as their bit patterns, and a maximum of integers vectorises.
    let bits = values.iter().fold(0, |largest, value| value.abs().to_bits().max(largest));
    f64::from(f32::from_bits(bits))
}

/// The magnitude that this percentage of the values lie below.
fn percentile(values: &[f32], percent: usize) -> f64 {
    let mut magnitudes: Vec<f32> = values.iter().step_by(PIXEL_STRIDE).map(|value| value.abs()).collect();
    let rank = magnitudes.len() * percent / 100;
    let (_, magnitude, _) = magnitudes.select_nth_unstable_by(rank, f32::total_cmp);
    f64::from(*magnitude)
}

fn root_mean_square(values: &[f32]) -> f64 {
    let taken = values.iter().step_by(PIXEL_STRIDE);
    let count = taken.len();
    let sum_of_squares: f64 = taken.map(|value| f64::from(*value).powi(2)).sum();
    (sum_of_squares / count as f64).sqrt()
}
