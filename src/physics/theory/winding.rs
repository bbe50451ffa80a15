//! Stability with collisions. Penrose's criterion no longer holds, so the turns of ε round zero are counted directly.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::Dielectric;
use crate::numerics::midpoints;

/// Between two samples, ε may turn by this angle. A wider gap is halved, this many times at most.
const WIDEST_TURN: f64 = 1.0;
const MOST_HALVINGS: u32 = 30;
/// Unstable bands are looked for at this many k, over this range below the inverse Debye length.
const TRIALS: usize = 24;
const K_RANGE: f64 = 1000.0;
/// Each edge is then narrowed down by this many halvings.
const EDGE_HALVINGS: usize = 14;

impl Dielectric {
    /// The turns of ε as ω runs along the real axis.
    pub(super) fn counted_turns(&self, k: f64) -> i32 {
        const SAMPLES_TO_A_BEAM: usize = 64;
        /// Beyond this many times the fastest wave's frequency, ε has come to rest.
        const REACH: f64 = 5.0;
        if self.drift() == 0.0 && self.formulas.is_empty() {
            // Maxwellians that move together have no free energy.
            return 0;
        }
        let mut frequencies = Vec::new();
        for beam in &self.beams {
            let width = k * beam.thermal_speed;
            let end = (REACH * self.fastest_frequency(k) / width).asinh();
            frequencies.extend(
                midpoints([-end, end], SAMPLES_TO_A_BEAM).map(|place| k * beam.drift + width * place.sinh()),
            );
        }
        frequencies.sort_by(f64::total_cmp);
        let samples: Vec<_> = frequencies.into_iter().map(|omega| self.sample(k, omega)).collect();
        let angle: f64 =
            samples.windows(2).map(|ends| self.angle(k, [ends[0], ends[1]], MOST_HALVINGS)).sum();
        (angle / TAU).round() as i32
    }

    fn sample(&self, k: f64, omega: f64) -> (f64, Complex64) {
        (omega, self.at(k, omega.into()).0)
    }

    /// How far ε turns between two samples.
    fn angle(&self, k: f64, [from, to]: [(f64, Complex64); 2], halvings: u32) -> f64 {
        let angle = to.1.fdiv(from.1).arg();
        if angle.abs() > WIDEST_TURN && halvings > 0 {
            let middle = self.sample(k, 0.5 * (from.0 + to.0));
            return self.angle(k, [from, middle], halvings - 1) + self.angle(k, [middle, to], halvings - 1);
        }
        angle
    }

    /// The intervals of k in which that count is not zero. A band that reaches the lowest k tried is taken down to zero.
    pub(super) fn counted_bands(&self) -> Vec<[f64; 2]> {
        let highest = self.beams.iter().map(|beam| beam.screening).sum::<f64>().sqrt().ln();
        let grows = |log_k: f64| self.counted_turns(log_k.exp()) > 0;
        let trials: Vec<(f64, bool)> =
            midpoints([highest - K_RANGE.ln(), highest], TRIALS).map(|log_k| (log_k, grows(log_k))).collect();
        let mut edges = Vec::from_iter(trials[0].1.then_some(0.0));
        for pair in trials.windows(2).filter(|pair| pair[0].1 != pair[1].1) {
            let mut ends = [pair[0].0, pair[1].0];
            for _ in 0..EDGE_HALVINGS {
                let middle = 0.5 * (ends[0] + ends[1]);
                ends[usize::from(grows(middle) == pair[1].1)] = middle;
            }
            edges.push(ends[0].exp());
        }
        edges.extend(trials[TRIALS - 1].1.then_some(highest.exp()));
        edges.as_chunks().0.to_vec()
    }
}
