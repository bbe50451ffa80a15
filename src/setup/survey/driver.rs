//! Sampling a formula for the applied field D(x, t).

use std::{collections::BTreeMap, sync::Arc};

use super::waves::{Domain, FAINTEST_WAVE, ROUND_OFF, SMALLEST_SEAM, Seam, amplitudes, present_modes};
use crate::numerics::{formula::Formula, kept::Kept, max_abs, midpoints, random::uniform};

/// ∂²D/∂t² is taken from values this far apart. A jump in D so counts as a frequency of 1/`INTERVAL`.
const INTERVAL: f64 = 0.02;
const MOST_TIMES: usize = 4096;
/// At each time D is tried at this many random places.
const PLACES: u64 = 4;
/// Waves are looked for at this many of the times at which the driver is on.
const TIMES_FOR_WAVES: usize = 48;
/// A wave has set in once it has this share of its largest amplitude.
const ONSET: f64 = 0.5;

/// Below this share of its strength, a driver is off.
const OFF: f64 = 1e-3;

pub struct Drive {
    /// The largest |D|.
    pub strength: f64,
    /// √(max |∂²D/∂t²| / max |D|): a wave's frequency, or the inverse width of a pulse.
    pub frequency: f64,
    /// The first and the last time at which it is on.
    pub start: f64,
    pub end: f64,
    /// The modes that it drives, and from when.
    pub onsets: BTreeMap<usize, f64>,
    /// When the two ends differ most.
    pub seam: Option<Seam>,
}

impl Drive {
    pub fn of(formula: &Formula, domain: &Domain, end_time: f64) -> Arc<Self> {
        static KEPT: Kept<(String, f64, usize, f64), Arc<Drive>> = Kept::new();
        let length = domain.x_mesh.length();
        let x_points = domain.points_for_waves();
        let input = (formula.text().into(), length, x_points, end_time);
        KEPT.get(input, || Self::new(formula, length, x_points, end_time).into())
    }

    fn new(formula: &Formula, length: f64, x_points: usize, end_time: f64) -> Self {
        let mut evaluate = formula.evaluator();
        // A value that is not finite stops the run when it gets there.
        let mut at =
            |x: f64, t: f64| Some(evaluate(&[x, t])).filter(|value| value.is_finite()).unwrap_or(0.0);
        // In a short run, the three points of each second difference leave no gap before the next three.
        let count = ((end_time / (2.0 * INTERVAL)).ceil() as usize).clamp(1, MOST_TIMES);
        let mut sizes = Vec::with_capacity(count);
        let mut curvature = 0.0f64;
        for (index, t) in (0..).zip(midpoints([0.0, end_time.max(2.0 * INTERVAL)], count)) {
            let mut size = 0.0f64;
            for place in 0..PLACES {
                let x = length * uniform(place, index);
                let [before, now, after] = [-INTERVAL, 0.0, INTERVAL].map(|lag| at(x, (t + lag).max(0.0)));
                size = size.max(max_abs([before, now, after]));
                curvature = curvature.max((before - 2.0 * now + after).abs() / INTERVAL.powi(2));
            }
            sizes.push([t, size]);
        }
        let strength = max_abs(sizes.iter().map(|[_, size]| *size));
        let off_at_first = sizes.iter().take_while(|[_, size]| *size <= OFF * strength);
        let start = off_at_first.last().map_or(0.0, |[t, _]| *t);
        let last_on = sizes.iter().rposition(|[_, size]| *size > OFF * strength);
        let end = last_on.map_or(0.0, |last| sizes.get(last + 1).map_or(end_time, |[t, _]| *t));
        sizes.retain(|[_, size]| *size > FAINTEST_WAVE * strength);
        let stride = sizes.len().div_ceil(TIMES_FOR_WAVES).max(1);
        let times: Vec<f64> = sizes.iter().step_by(stride).map(|[t, _]| *t).collect();

        let mut samples = Vec::new();
        let mut seam = None;
        let mut largest_jump = SMALLEST_SEAM * strength;
        for t in &times {
            samples.extend(midpoints([0.0, length], x_points).map(|x| at(x, *t)));
            let end = at((1.0 - ROUND_OFF) * length, *t);
            let start = at(ROUND_OFF * length, *t);
            if (end - start).abs() > largest_jump {
                largest_jump = (end - start).abs();
                seam = Some(Seam { end, start });
            }
        }
        let spectra = amplitudes(&samples, x_points);
        let onset = |(n, largest): (usize, f64)| {
            let first = spectra.iter().position(|spectrum| spectrum[n] >= ONSET * largest)?;
            Some((n, times[first]))
        };
        Self {
            strength,
            start,
            end,
            frequency: if strength > 0.0 { (curvature / strength).sqrt() } else { 0.0 },
            onsets: present_modes(&spectra).into_iter().filter_map(onset).collect(),
            seam,
        }
    }
}
