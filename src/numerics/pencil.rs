//! An evenly sampled signal as a sum of damped waves, by a matrix pencil.
//!
//! Read the signal at a few fixed lags after many times. If it is a sum of r waves, these readings span only r
//! directions, and one step later each wave's direction is multiplied by exp(−iΩΔt). So the frequencies are the
//! eigenvalues of the small matrix that takes the readings one step on.

use std::ops::Range;

use nalgebra::{DMatrix, DVector};
use num_complex::Complex64;

/// The lags, as shares of the longest. Uneven ones cannot mistake one frequency for another.
const LAGS: [f64; 16] = [
    0.0, 0.071, 0.123, 0.214, 0.266, 0.317, 0.408, 0.46, 0.551, 0.602, 0.654, 0.745, 0.797, 0.848, 0.939, 1.0,
];
const MOST_READINGS: usize = 48;
const MOST_WAVES: usize = 12;
/// For the eigenvalue solvers.
const TOLERANCE: f64 = 1e-15;
const MOST_SWEEPS: usize = 500;
pub const FEWEST_SAMPLES: usize = 12;
/// A wave has a frequency to give once it has turned or grown by this much, in radians or e-foldings.
pub const LEAST_CHANGE: f64 = 1.5;

pub struct Pencil<'a> {
    signal: &'a [Complex64],
    /// The samples that were read, each with the size of the signal near it.
    visited: Vec<(usize, f64)>,
    /// The power of the readings along each of their directions, the strongest first.
    powers: Vec<f64>,
    /// What one step does to those directions.
    step: DMatrix<Complex64>,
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
        let readings = |step: usize| {
            DMatrix::from_fn(starts.len(), lags.len(), |i, j| signal[starts[i] + lags[j] + step] / sizes[i])
        };
        let now = readings(0);
        let mut visited = Vec::new();
        for (start, size) in starts.iter().zip(&sizes) {
            visited.extend([(*start, *size), (start + span + 1, *size)]);
        }
        let (powers, directions) = directions(&now, MOST_WAVES.min(lags.len().min(starts.len()) - 1));
        Self { signal, visited, powers, step: (now * &directions).ad_mul(&(readings(1) * &directions)) }
    }

    /// How many waves are over this share of the strongest.
    pub fn waves_above(&self, floor: f64) -> usize {
        self.powers.iter().take_while(|power| **power > floor * floor * self.powers[0]).count()
    }

    /// The most that these readings can tell apart.
    pub fn most_waves(&self) -> usize {
        self.powers.len()
    }

    /// ln z of each wave, if the signal is taken to be a sum of so many.
    pub fn exponents(&self, count: usize) -> Vec<Complex64> {
        let step = (count > 0).then(|| self.step.view((0, 0), (count, count)).into_owned());
        let factors = step.and_then(|step| step.try_schur(TOLERANCE, MOST_SWEEPS)?.eigenvalues());
        factors.iter().flatten().map(|factor| factor.ln()).filter(|exponent| exponent.is_finite()).collect()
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

/// The strongest directions that the rows of `readings` span, `most` at most: their powers, and each direction as a
/// column that is scaled to unit power. There are none if the readings are not finite.
fn directions(readings: &DMatrix<Complex64>, most: usize) -> (Vec<f64>, DMatrix<Complex64>) {
    let size = readings.ncols();
    let product =
        Some(readings.ad_mul(readings)).filter(|product| product.iter().all(|entry| entry.is_finite()));
    let Some(found) = product.and_then(|product| product.try_symmetric_eigen(TOLERANCE, MOST_SWEEPS)) else {
        return (Vec::new(), DMatrix::zeros(size, 0));
    };
    let mut order: Vec<usize> = (0..size).filter(|i| found.eigenvalues[*i] > 0.0).collect();
    order.sort_by(|a, b| found.eigenvalues[*b].total_cmp(&found.eigenvalues[*a]));
    order.truncate(most);
    let powers: Vec<f64> = order.iter().map(|i| found.eigenvalues[*i]).collect();
    let scaled = |row, i: usize| found.eigenvectors[(row, order[i])] / powers[i].sqrt();
    let columns = DMatrix::from_fn(size, order.len(), scaled);
    (powers, columns)
}
