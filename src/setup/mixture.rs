//! The fewest Maxwellians that follow a curve drawn by hand.

use super::Maxwellian;
use crate::numerics::{max_abs, midpoints, to_digits};

const MOST_MAXWELLIANS: usize = 6;
/// They follow the curve if they miss it by no more than this share of its peak.
const CLOSE: f64 = 0.03;
const SAMPLES: usize = 160;
const ROUNDS: usize = 60;
/// A hand is not steadier than this many digits.
const DIGITS: usize = 3;

impl Maxwellian {
    /// To as many digits as a hand can mean.
    pub fn tidied(self) -> Self {
        let [density, drift, temperature] =
            [self.density, self.drift, self.temperature].map(|value| to_digits(value, DIGITS));
        Self { density, drift, temperature }
    }
}

/// For a `curve` of f against a rising v. No thermal speed is under `narrowest`. Empty if the curve holds nothing.
pub fn maxwellians_along(curve: &[[f64; 2]], mass: f64, narrowest: f64) -> Vec<Maxwellian> {
    let [[low, _], .., [high, _]] = *curve else { return Vec::new() };
    let at = |v: f64| {
        let after = curve.partition_point(|point| point[0] < v).clamp(1, curve.len() - 1);
        let [[v0, f0], [v1, f1]] = [curve[after - 1], curve[after]];
        [v, (f0 + (f1 - f0) * (v - v0) / (v1 - v0)).max(0.0)]
    };
    let samples: Vec<[f64; 2]> = midpoints([low, high], SAMPLES).map(at).collect();
    let dv = (high - low) / SAMPLES as f64;
    let peak = max_abs(samples.iter().map(|[_, f]| *f));
    let mut parts: Vec<Maxwellian> = Vec::new();
    while peak.is_normal() && parts.len() < MOST_MAXWELLIANS {
        let excesses =
            samples.iter().map(|[v, f]| [*v, f - parts.iter().map(|part| part.at(mass, *v)).sum::<f64>()]);
        if max_abs(excesses.clone().map(|[_, excess]| excess)) < CLOSE * peak {
            break;
        }
        // The next one starts where the curve stands highest above the rest.
        let Some([drift, excess]) = excesses.max_by(|a, b| a[1].total_cmp(&b[1])) else { break };
        let width = narrowest.max(3.0 * dv);
        parts.push(Maxwellian { density: excess * width, drift, temperature: mass * width * width });
        for _ in 0..ROUNDS {
            share_out(&mut parts, &samples, dv, mass, narrowest);
        }
    }
    parts.into_iter().map(Maxwellian::tidied).collect()
}

/// One round of expectation and maximisation: each Maxwellian claims its share of f at every v, and takes the moments
/// of what it has claimed.
fn share_out(parts: &mut Vec<Maxwellian>, samples: &[[f64; 2]], dv: f64, mass: f64, narrowest: f64) {
    const NEGLIGIBLE: f64 = 1e-4;
    let mut moments = vec![[0.0; 3]; parts.len()];
    for [v, f] in samples {
        let heights: Vec<f64> = parts.iter().map(|part| part.at(mass, *v) + f64::MIN_POSITIVE).collect();
        let total: f64 = heights.iter().sum();
        for (sums, height) in moments.iter_mut().zip(heights) {
            let claimed = f * dv * (height / total);
            *sums = [sums[0] + claimed, sums[1] + claimed * v, sums[2] + claimed * v * v];
        }
    }
    let least = NEGLIGIBLE * moments.iter().map(|[density, ..]| density).sum::<f64>();
    let part = |[density, flux, spread]: [f64; 3]| {
        let drift = flux / density;
        Maxwellian {
            density,
            drift,
            temperature: mass * (spread / density - drift * drift).max(narrowest * narrowest),
        }
    };
    *parts = moments.into_iter().filter(|[density, ..]| *density > least).map(part).collect();
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, preset};

    #[test]
    fn a_bump_on_a_tail_is_found_again_and_nothing_is_made_of_nothing() {
        let right = &preset("bump-on-tail", "").species[0].maxwellians;
        let curve: Vec<_> = midpoints([-8.0, 8.0], 100)
            .map(|v| [v, right.iter().map(|part| part.at(1.0, v)).sum()])
            .collect();
        let mut found = maxwellians_along(&curve, 1.0, 0.1);
        found.sort_by(|a, b| a.drift.total_cmp(&b.drift));
        assert_eq!(found.len(), 2, "{found:?}");
        for (found, right) in found.iter().zip(right) {
            assert_close(found.density, right.density, 0.03);
            assert_close(found.temperature, right.temperature, 0.05);
            assert!((found.drift - right.drift).abs() < 0.02);
        }
        assert!(maxwellians_along(&[[0.0, 0.0], [1.0, -1.0]], 1.0, 0.1).is_empty());
    }
}
