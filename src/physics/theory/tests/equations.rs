//! An independent linear theory: one mode's equations as dy/dt = Ay, with no dielectric function and no search.
//!
//! A Maxwellian has its Hermite moments. A Lorentzian's density streams away as exp(−λt), with λ = k(w + iu), and a
//! kappa function's as (1 + kwt) exp(−λt), so each is a chain of a few exact equations.

use nalgebra::DMatrix;
use num_complex::Complex64;

use super::plasmas::{Hump, Kind, Plasma, Shape};
use crate::numerics::midpoints;

/// Enough for the eigenvalues near the real axis.
const MOMENTS: usize = 48;

#[derive(Default)]
pub struct Equations {
    moments: usize,
    /// Row, column and value of each entry of A that is not due to the field.
    entries: Vec<(usize, usize, Complex64)>,
    /// For each unknown: its start, its part in E, and what a unit E adds to its rate.
    start: Vec<Complex64>,
    field: Vec<Complex64>,
    push: Vec<f64>,
}

/// How far Newton's method puts ω + iγ from a root of the plasma.
///
/// Moments that are cut short have no strongly damped roots, so here the few that are kept are closed exactly.
pub fn distance_from_a_root(plasma: &Plasma, omega: Complex64) -> f64 {
    const NUDGE: f64 = 1e-6;
    let dielectric = |omega: Complex64| 1.0 - Equations::closed(plasma, Some(omega)).response(omega);
    NUDGE * omega.norm() / (dielectric(omega * (1.0 + NUDGE)) / dielectric(omega) - 1.0).norm()
}

/// Moment 4 over moment 3, at ζ = (ω − ku)/kσ and for a `diffusion` of ν/kσ. From the third on, the moments obey the
/// equations of a free ripple, whose moment n is the Laplace transform of (−is)ⁿ/√n! exp(−∫s dt), with s = (1 − exp(−νt))/ν.
fn closure(zeta: Complex64, diffusion: f64) -> Complex64 {
    const END: f64 = 30.0;
    /// Further from resonance, the integrand turns too fast to be summed, and moment 5 hardly matters.
    const FAR: f64 = 12.0;
    if zeta.norm() > FAR {
        return 2.0 / (zeta + 4.0 * Complex64::I * diffusion);
    }
    let diffusion = diffusion.max(1e-7);
    let mut sums = [Complex64::ZERO; 2];
    for t in midpoints([0.0, END], 20_000) {
        let s = -(-diffusion * t).exp_m1() / diffusion;
        let ripple = (Complex64::I * zeta * t - (t - s) / diffusion).exp();
        sums = [sums[0] + s.powi(3) * ripple, sums[1] + s.powi(4) * ripple];
    }
    -0.5 * Complex64::I * sums[1] / sums[0]
}

impl Equations {
    pub fn new(plasma: &Plasma) -> Self {
        Self::closed(plasma, None)
    }

    /// With a frequency, the moments end in their exact [`closure`] there. Without, they end in a sponge.
    fn closed(plasma: &Plasma, omega: Option<Complex64>) -> Self {
        let moments = if omega.is_some() { 4 } else { MOMENTS };
        let mut equations = Self { moments, ..Self::default() };
        let mut firsts = Vec::new();
        for kind in &plasma.kinds {
            firsts.push(equations.start.len());
            for hump in &kind.humps {
                match hump.shape {
                    Shape::Maxwellian => equations.add_moments(plasma, kind, hump, omega),
                    _ => equations.add_chain(plasma.k, kind, hump),
                }
            }
        }
        if plasma.friction > 0.0 {
            equations.add_friction(plasma, &firsts);
        }
        equations.field.iter_mut().for_each(|part| *part /= Complex64::I * plasma.k * plasma.shielding());
        equations
    }

    /// The place of the first of `count` new unknowns.
    fn add_unknowns(&mut self, count: usize) -> usize {
        let first = self.start.len();
        self.start.resize(first + count, Complex64::ZERO);
        self.field.resize(first + count, Complex64::ZERO);
        self.push.resize(first + count, 0.0);
        first
    }

    fn add_moments(&mut self, plasma: &Plasma, kind: &Kind, hump: &Hump, omega: Option<Complex64>) {
        let k = plasma.k;
        let width = k * hump.width;
        let first = self.add_unknowns(self.moments);
        let of_model =
            |model: &str| kind.collisions.filter(|(own, _)| *own == model).map_or(0.0, |(_, it)| it);
        let [bath, dougherty, bgk] = ["lenard-bernstein", "dougherty", "bgk"].map(of_model);
        // Friction diffuses each species at the rate of its drag.
        let diffusion = bath + dougherty + plasma.friction / kind.mass;
        for n in 0..self.moments {
            let collisions = if n > 2 { n as f64 * diffusion + bgk } else { n as f64 * bath };
            let ending = match omega {
                // The last moments absorb what reaches them, as the endless ones beyond would.
                None => (25.0 * width * (n as f64 / MOMENTS as f64).powi(8)).into(),
                Some(omega) if n == 3 => {
                    let zeta = (omega + Complex64::new(-k * hump.drift, bgk)) / width;
                    2.0 * Complex64::I * width * closure(zeta, diffusion / width)
                }
                Some(_) => Complex64::ZERO,
            };
            self.entries.push((first + n, first + n, -Complex64::new(collisions, k * hump.drift) - ending));
            if n > 0 {
                let streaming = -Complex64::I * width * (n as f64).sqrt();
                self.entries
                    .extend([(first + n, first + n - 1, streaming), (first + n - 1, first + n, streaming)]);
            }
        }
        self.start[first] = (0.5 * kind.ripple).into();
        self.field[first] = (kind.charge * hump.density).into();
        self.push[first + 1] = kind.charge / (kind.mass * hump.width);
    }

    /// The unknowns are E convolved with exp(−λt) times 1, t and t²/2.
    fn add_chain(&mut self, k: f64, kind: &Kind, hump: &Hump) {
        let is_kappa = hump.shape == Shape::Kappa;
        let count = 2 + usize::from(is_kappa);
        let first = self.add_unknowns(count);
        for place in first..first + count {
            self.entries.push((place, place, -k * Complex64::new(hump.width, hump.drift)));
            self.entries.extend((place > first).then(|| (place, place - 1, Complex64::ONE)));
        }
        let response = -Complex64::I * k * kind.charge / kind.mass;
        self.push[first] = 1.0;
        self.field[first + 1] = kind.charge * hump.density * response;
        self.start[first + 1] = 0.5 * kind.ripple / response;
        if is_kappa {
            self.field[first + 2] = 2.0 * k * hump.width * self.field[first + 1];
            self.start[first + 1] *= 0.5;
            self.start[first + 2] = self.start[first + 1] / (2.0 * k * hump.width);
        }
    }

    /// Between two species of one density and temperature. The flow is σ times moment 1, and δT/T is √2 times moment 2.
    fn add_friction(&mut self, plasma: &Plasma, firsts: &[usize]) {
        for [own, other] in [[0, 1], [1, 0]] {
            let [mass, other_mass] = [own, other].map(|index| plasma.kinds[index].mass);
            let frequency = plasma.friction / mass;
            let exchange = 2.0 * frequency * mass / (mass + other_mass);
            let mut add = |row: usize, of: usize, rate: f64| {
                self.entries.push((firsts[own] + row, firsts[of] + row, rate.into()));
            };
            add(1, own, -frequency);
            add(1, other, frequency * (mass / other_mass).sqrt());
            add(2, own, -exchange);
            add(2, other, exchange);
        }
    }

    fn matrix(&self) -> DMatrix<Complex64> {
        let size = self.start.len();
        let mut matrix = DMatrix::from_fn(size, size, |row, column| self.push[row] * self.field[column]);
        self.entries.iter().for_each(|(row, column, value)| matrix[(*row, *column)] += value);
        matrix
    }

    /// The field of the charges that a unit field exp(−iωt) moves.
    fn response(&self, omega: Complex64) -> Complex64 {
        let size = self.start.len();
        let mut matrix = DMatrix::from_diagonal_element(size, size, -Complex64::I * omega);
        self.entries.iter().for_each(|(row, column, value)| matrix[(*row, *column)] -= value);
        let moved =
            matrix.lu().solve(&DMatrix::from_fn(size, 1, |row, _| Complex64::from(self.push[row]))).unwrap();
        moved.iter().zip(&self.field).map(|(y, part)| y * part).sum()
    }

    /// Each eigenvalue, as ω + iγ.
    pub fn frequencies(&self) -> Vec<Complex64> {
        let rates = self.matrix().try_schur(1e-13, 100_000).unwrap().eigenvalues().unwrap();
        rates.iter().map(|rate| Complex64::I * rate).collect()
    }

    /// E at `count` times that are `interval` apart, by the Taylor series of exp(At).
    pub fn field(&self, interval: f64, count: usize) -> Vec<Complex64> {
        const TERMS: u32 = 8;
        let measure =
            |y: &[Complex64]| y.iter().zip(&self.field).map(|(y, part)| y * part).sum::<Complex64>();
        let largest = self.entries.iter().map(|(_, _, rate)| rate.norm()).fold(0.0, f64::max);
        // No plasma frequency is over 2.
        let fastest = 2.0 * largest + 2.0;
        let substeps = (fastest * interval).ceil();
        let mut y = self.start.clone();
        let mut values = Vec::new();
        for _ in 0..count {
            values.push(measure(&y));
            for _ in 0..substeps as usize {
                let mut term = y.clone();
                for power in 1..=TERMS {
                    let field = measure(&term);
                    let mut rate: Vec<Complex64> = self.push.iter().map(|push| push * field).collect();
                    self.entries.iter().for_each(|(row, column, value)| rate[*row] += value * term[*column]);
                    term =
                        rate.iter().map(|rate| rate * (interval / (substeps * f64::from(power)))).collect();
                    y.iter_mut().zip(&term).for_each(|(y, term)| *y += term);
                }
            }
        }
        values
    }
}
