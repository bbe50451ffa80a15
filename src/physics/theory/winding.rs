//! The growing waves, counted by the turns of ε round zero. Unlike Penrose's criterion, that holds with collisions too.

use num_complex::Complex64;

use super::{Dielectric, Root, roots::RATE_RESOLUTION};
use crate::numerics::{
    extent, midpoints,
    zeros::{Analytic, Rectangle},
};

/// Unstable bands are looked for at this many k, over this range below the inverse Debye length.
const TRIALS: usize = 24;
const K_RANGE: f64 = 1000.0;
const TRIALS_IN_A_BAND: usize = 7;
/// Each edge is then narrowed down by this many halvings.
const EDGE_HALVINGS: usize = 14;

impl Dielectric {
    pub(super) fn count_growing(&self, k: f64) -> i32 {
        if self.drift() == 0.0 && self.formulas.is_empty() {
            // Maxwellians that move together have no free energy.
            return 0;
        }
        let (function, rectangle) = self.above_the_axis(k);
        function.count(rectangle)
    }

    /// The ω + iγ of each growing wave that is not `known`.
    pub(super) fn missing_growth(&self, k: f64, known: &[Complex64]) -> Vec<Complex64> {
        let (function, rectangle) = self.above_the_axis(k);
        function.missing(rectangle, known, |guess| self.refine(k, guess).as_ref().map(Root::complex))
    }

    /// ε as a function of ω, and a rectangle that holds every growing wave.
    fn above_the_axis(&self, k: f64) -> (Analytic<impl Fn(Complex64) -> (Complex64, Complex64)>, Rectangle) {
        const MARKS_TO_A_BEAM: usize = 32;
        /// Beyond this many times the fastest wave's frequency, ε has come to rest.
        const REACH: f64 = 5.0;
        let reach = REACH * self.fastest_frequency(k);
        let mut marks: Vec<f64> = self.landmarks().map(|speed| k * speed).collect();
        for beam in &self.beams {
            let width = k * beam.thermal_speed;
            let end = (reach / width).asinh();
            marks.extend(
                midpoints([-end, end], MARKS_TO_A_BEAM).map(|place| k * beam.drift + width * place.sinh()),
            );
        }
        marks.sort_by(f64::total_cmp);
        let [left, right] = extent(marks.iter().copied());
        let rectangle = [Complex64::new(left - reach, RATE_RESOLUTION), Complex64::new(right + reach, reach)];
        (Analytic { function: move |omega| self.without_poles(k, omega), marks }, rectangle)
    }

    /// The intervals of k in which that count is not zero. A band that reaches the lowest k tried is taken down to zero.
    pub(super) fn counted_bands(&self) -> Vec<[f64; 2]> {
        let highest = self.beams.iter().map(|beam| beam.screening).sum::<f64>().sqrt().ln();
        let grows = |log_k: f64| self.count_growing(log_k.exp()) > 0;
        let mut places: Vec<f64> = midpoints([highest - K_RANGE.ln(), highest], TRIALS).collect();
        // Collisions shrink a band more often than they make one, so Penrose's bands show where a narrow one may be.
        for band in self.without_collisions().unstable_bands() {
            places.extend(midpoints(band, TRIALS_IN_A_BAND).map(f64::ln));
        }
        places.sort_by(f64::total_cmp);
        let trials: Vec<(f64, bool)> = places.into_iter().map(|log_k| (log_k, grows(log_k))).collect();
        let mut edges = Vec::from_iter(trials[0].1.then_some(0.0));
        for pair in trials.windows(2).filter(|pair| pair[0].1 != pair[1].1) {
            let mut ends = [pair[0].0, pair[1].0];
            for _ in 0..EDGE_HALVINGS {
                let middle = 0.5 * (ends[0] + ends[1]);
                ends[usize::from(grows(middle) == pair[1].1)] = middle;
            }
            edges.push(ends[0].exp());
        }
        edges.extend(trials[trials.len() - 1].1.then_some(highest.exp()));
        edges.as_chunks().0.to_vec()
    }
}
