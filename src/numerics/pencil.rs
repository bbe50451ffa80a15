//! An evenly sampled signal as a sum of damped waves, by a matrix pencil.
//!
//! Read the signal at a few fixed lags after many times. If it is a sum of r waves, these readings span only r
//! directions, and one step later each wave's direction is multiplied by exp(−iΩΔt). So the frequencies are the
//! eigenvalues of the small matrix that takes the readings one step on.

use std::ops::Range;

use nalgebra::{DMatrix, DVector};
use num_complex::Complex64;

/// The lags, as shares of the longest. Uneven ones cannot mistake one frequency for another.
const LAGS: [f64; 12] = [0.0, 0.035, 0.09, 0.17, 0.23, 0.33, 0.42, 0.5, 0.63, 0.71, 0.87, 1.0];
const MOST_READINGS: usize = 48;
const MOST_WAVES: usize = 8;
pub const FEWEST_SAMPLES: usize = 12;

pub struct Pencil<'a> {
    signal: &'a [Complex64],
    /// The samples that were read, each with the size of the signal near it.
    visited: Vec<(usize, f64)>,
    /// X*X and X*Y, where the rows of X are the readings and those of Y the same one step later.
    products: [DMatrix<Complex64>; 2],
}

/// A term a zʲ, with j counted from the start of the signal.
#[derive(Clone, Copy, Debug)]
pub struct Term {
    /// ln z.
    pub exponent: Complex64,
    /// Its size at the first sample and at the last.
    pub ends: [f64; 2],
    /// Its mean share of |signal|².
    pub share: f64,
}

impl<'a> Pencil<'a> {
    /// `window` must hold [`FEWEST_SAMPLES`] or more.
    pub fn new(signal: &'a [Complex64], window: Range<usize>) -> Self {
        const GOLDEN_RATIO: f64 = 0.618;
        let signal = &signal[window];
        let steps = signal.len() - 1;
        let span = (steps / 3).max(LAGS.len() - 1).min(steps / 2);
        let mut lags: Vec<usize> = (0..)
            .zip(LAGS)
            .map(|(least, share)| ((share * span as f64).round() as usize).max(least).min(span))
            .collect();
        lags.dedup();
        let room = steps - span;
        let count = room.min(MOST_READINGS);
        let mut starts: Vec<usize> = (0..count)
            .map(|i| ((i as f64 + (i as f64 * GOLDEN_RATIO).fract()) * room as f64 / count as f64) as usize)
            .collect();
        starts.dedup();
        // Each reading is scaled to unit size, so that the faint end of a window counts as much as the strong.
        let size = |start: &usize| {
            lags.iter()
                .map(|lag| signal[start + lag].norm_sqr())
                .sum::<f64>()
                .sqrt()
                .max(f64::MIN_POSITIVE.sqrt())
        };
        let sizes: Vec<f64> = starts.iter().map(size).collect();
        let [now, later] = [0, 1].map(|step| {
            DMatrix::from_fn(starts.len(), lags.len(), |i, j| signal[starts[i] + lags[j] + step] / sizes[i])
        });
        let mut visited = Vec::new();
        for (start, size) in starts.iter().zip(&sizes) {
            visited.extend([(*start, *size), (start + span + 1, *size)]);
        }
        Self { signal, visited, products: [now.ad_mul(&now), now.ad_mul(&later)] }
    }

    /// ln z of each wave, once for each of `floors`. A wave counts if it is over that share of the strongest.
    pub fn exponents<const N: usize>(&self, floors: [f64; N]) -> Option<[Vec<Complex64>; N]> {
        const TOLERANCE: f64 = 1e-14;
        const MOST_SWEEPS: usize = 500;
        let [gram, shifted] = &self.products;
        if !gram.iter().chain(shifted).all(|entry| entry.is_finite()) {
            return None;
        }
        let directions = gram.clone().try_symmetric_eigen(TOLERANCE, MOST_SWEEPS)?;
        let mut order: Vec<usize> = (0..gram.nrows()).collect();
        let power = |i: &usize| directions.eigenvalues[*i];
        order.sort_by(|a, b| power(b).total_cmp(&power(a)));
        let most = MOST_WAVES.min(gram.nrows() - 1).min(self.visited.len() / 2 - 1);
        let mut found = [const { Vec::new() }; N];
        for (exponents, floor) in found.iter_mut().zip(floors) {
            let rank =
                order.iter().take(most).filter(|i| power(i) > floor * floor * power(&order[0])).count();
            if rank == 0 {
                return None;
            }
            let basis = DMatrix::from_fn(gram.nrows(), rank, |row, i| {
                directions.eigenvectors[(row, order[i])] / power(&order[i]).sqrt()
            });
            let factors =
                basis.ad_mul(&(shifted * &basis)).try_schur(TOLERANCE, MOST_SWEEPS)?.eigenvalues()?;
            exponents
                .extend(factors.iter().map(|factor| factor.ln()).filter(|exponent| exponent.is_finite()));
        }
        Some(found)
    }

    /// The sum of these waves that fits best, and the share of the signal that it leaves unexplained.
    pub fn terms(&self, exponents: &[Complex64]) -> Option<(Vec<Term>, f64)> {
        let last = (self.signal.len() - 1) as f64;
        // Each wave is 1 at its larger end, so that none overflows.
        let wave =
            |exponent: Complex64, j: f64| (exponent * if exponent.re > 0.0 { j - last } else { j }).exp();
        let visited = &self.visited;
        let waves = DMatrix::from_fn(visited.len(), exponents.len(), |i, w| {
            wave(exponents[w], visited[i].0 as f64) / visited[i].1
        });
        let data = DVector::from_fn(visited.len(), |i, _| self.signal[visited[i].0] / visited[i].1);
        let amplitudes = waves.ad_mul(&waves).lu().solve(&waves.ad_mul(&data))?;
        let term = |(w, exponent): (usize, &Complex64)| Term {
            exponent: *exponent,
            ends: [0.0, last].map(|j| (amplitudes[w] * wave(*exponent, j)).norm()),
            share: amplitudes[w].norm_sqr() * waves.column(w).norm_squared() / data.norm_squared(),
        };
        let misfit = (&waves * &amplitudes - &data).norm() / data.norm();
        Some((exponents.iter().enumerate().map(term).collect(), misfit))
    }
}
