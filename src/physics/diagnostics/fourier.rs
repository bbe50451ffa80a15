//! Fourier modes of the piecewise polynomial field, Eₙ = (1/L) ∫E exp(−i n k₀ x) dx.
//!
//! The paper's log FMₙ is log₁₀|Eₙ|. These kernels need equal cells on a periodic line.

use std::{
    f64::consts::{PI, TAU},
    sync::Arc,
};

use num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

use super::grid::Grid;
use crate::numerics::legendre::{Gauss, MAX_ORDER, inverse_norm, legendre};

/// Below this angle the recurrence of the spherical Bessel functions loses digits.
const RECURRENCE_FROM: f64 = 4.0;
/// A Gauss rule with so many points is exact to round-off below that angle.
const QUADRATURE_POINTS: usize = 14;

type NodeWeights = [Complex64; MAX_ORDER];

/// Measures a few chosen modes, cheaply enough for every step.
pub struct ModeProbe {
    /// exp(−2πi j/cells).
    turns: Vec<Complex64>,
    modes: Vec<(usize, NodeWeights)>,
}

impl ModeProbe {
    pub fn new(grid: &Grid, modes: &[usize]) -> Self {
        let cells = grid.mesh.cells();
        let integrals = CellIntegrals::new(grid);
        Self {
            turns: (0..cells).map(|j| Complex64::cis(-TAU * j as f64 / cells as f64)).collect(),
            modes: modes.iter().map(|n| (*n, integrals.weights(*n))).collect(),
        }
    }

    pub fn measure(&self, field: &[f64]) -> Vec<Complex64> {
        let cells = self.turns.len();
        let of_mode = |(n, weights): &(usize, NodeWeights)| {
            // Cell j has the phase `turns[n j mod cells]`.
            let stride = n % cells;
            let mut turn = 0;
            let mut sums = NodeWeights::default();
            for nodes in field.chunks_exact(field.len() / cells) {
                sums.iter_mut().zip(nodes).for_each(|(sum, value)| *sum += self.turns[turn] * value);
                turn = if turn + stride >= cells { turn + stride - cells } else { turn + stride };
            }
            sums.iter().zip(weights).map(|(sum, weight)| sum * weight).sum()
        };
        self.modes.iter().map(of_mode).collect()
    }
}

/// Measures every mode up to a limit at once.
#[derive(Clone)]
pub struct SpectrumProbe {
    fft: Arc<dyn Fft<f64>>,
    weights: Vec<NodeWeights>,
}

impl SpectrumProbe {
    pub fn new(grid: &Grid, highest_mode: usize) -> Self {
        let integrals = CellIntegrals::new(grid);
        let weights = (1..=highest_mode).map(|n| integrals.weights(n)).collect();
        Self { fft: FftPlanner::new().plan_fft_forward(grid.mesh.cells()), weights }
    }

    /// Eₙ from n = 1 on.
    pub fn measure(&self, field: &[f64]) -> Vec<Complex64> {
        let cells = self.fft.len();
        let order = field.len() / cells;
        let mut transforms: Vec<Complex64> =
            (0..order).flat_map(|node| field[node..].iter().step_by(order).map(Complex64::from)).collect();
        self.fft.process(&mut transforms);
        let mode = |(weights, n): (&NodeWeights, usize)| {
            (0..order).map(|node| transforms[node * cells + n % cells] * weights[node]).sum()
        };
        self.weights.iter().zip(1..).map(mode).collect()
    }
}

/// The part of Eₙ that a unit value at each node of the first cell gives.
struct CellIntegrals {
    cells: usize,
    /// The Legendre coefficients of each node's Lagrange polynomial.
    lagrange: Vec<[f64; MAX_ORDER]>,
    /// Quadrature points, with the weight times each Legendre polynomial.
    rule: Vec<(f64, [f64; MAX_ORDER])>,
}

impl CellIntegrals {
    fn new(grid: &Grid) -> Self {
        let order = grid.order();
        let coefficients = |(xi, weight): (f64, f64)| {
            std::array::from_fn(|a| if a < order { inverse_norm(a) * weight * legendre(a, xi) } else { 0.0 })
        };
        let weighted = |(xi, weight): (f64, f64)| (xi, std::array::from_fn(|a| weight * legendre(a, xi)));
        Self {
            cells: grid.mesh.cells(),
            lagrange: grid.gauss.points().map(coefficients).collect(),
            rule: Gauss::new(QUADRATURE_POINTS).points().map(weighted).collect(),
        }
    }

    fn weights(&self, n: usize) -> NodeWeights {
        let angle = PI * n as f64 / self.cells as f64;
        let averages = self.legendre_averages(angle);
        let to_centre = Complex64::cis(-angle) / self.cells as f64;
        let of_node = |coefficients: &[f64; MAX_ORDER]| -> Complex64 {
            coefficients.iter().zip(averages).map(|(coefficient, average)| average * coefficient).sum()
        };
        std::array::from_fn(|node| self.lagrange.get(node).map_or(Complex64::ZERO, of_node) * to_centre)
    }

    /// The cell average of Pₐ(ξ) exp(−iθξ), which is (−i)ᵃ jₐ(θ).
    fn legendre_averages(&self, angle: f64) -> NodeWeights {
        let mut averages = NodeWeights::default();
        if angle < RECURRENCE_FROM {
            for (xi, weights) in &self.rule {
                let turn = Complex64::cis(-angle * xi);
                averages.iter_mut().zip(weights).for_each(|(sum, weight)| *sum += turn * weight);
            }
        } else {
            // jₐ₊₁ = (2a + 1) jₐ/θ − jₐ₋₁.
            let mut lower = angle.cos() / angle;
            let mut bessel = angle.sin() / angle;
            for (a, average) in averages.iter_mut().enumerate() {
                *average = (-Complex64::I).powi(a as i32) * bessel;
                let higher = inverse_norm(a) / angle * bessel - lower;
                lower = bessel;
                bessel = higher;
            }
        }
        averages
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::{
        mesh::{Boundary, Mesh},
        random::uniform,
    };

    #[test]
    fn both_probes_give_the_integral_of_the_polynomial_field() {
        for degree in 1..=3 {
            let grid = Grid::new(Mesh::uniform([0.0, 1.0], 5, Boundary::Periodic), degree);
            let field = Vec::from_iter((0..5 * grid.order()).map(|i| uniform(3, i as u64)));
            let modes: Vec<usize> = (1..=12).collect();
            let chosen = ModeProbe::new(&grid, &modes).measure(&field);
            let all = SpectrumProbe::new(&grid, 12).measure(&field);
            for n in modes {
                let term = |(local, weight): (f64, f64)| {
                    let turns = 0.5 * (local + 1.0);
                    Complex64::cis(-TAU * n as f64 * turns) * weight * grid.interpolate(&field, turns)
                };
                let exact: Complex64 = Gauss::new(12).composite(50).points().map(term).sum();
                assert!(
                    (chosen[n - 1] - exact).norm() < 1e-13 && (all[n - 1] - exact).norm() < 1e-13,
                    "mode {n}"
                );
            }
        }
    }
}
