//! Velocity moments of one row of Scheme-1, taken while it is in the cache.
//!
//! The plain versions are `current` in `plain/scheme_1.rs`, and `Plasma::totals`.

use super::{cell::load_cell, operator::DgOperator};
use crate::{
    numerics::{legendre::inverse_norm, simd::*},
    physics::{
        diagnostics::record::Totals,
        solver::{basis::modal_size, plasma::Crossings},
    },
};

/// Sums over the velocity cells of a row.
#[derive(Clone, Copy)]
pub struct RowSums<const N: usize> {
    /// Of each fₐ₀: the Legendre modes of n/Δv.
    pub density: [f64; N],
    pub totals: Totals,
    /// The particles that left by each edge per unit time and length, in the last step.
    pub loss_rates: Crossings,
}

/// The Legendre modes of q ∫v f dv.
#[inline(always)]
pub fn current<S: Simd, const N: usize>(simd: S, operator: &DgOperator<N>, row: &[Lanes]) -> [f64; N] {
    // The average of v f over a velocity cell is v_centre fₐ₀ + (Δv/6) fₐ₁.
    let mut flat = [splat(simd, 0.0); N];
    let mut sloped = [splat(simd, 0.0); N];
    for (block, centre) in row.chunks_exact(modal_size(N)).zip(&operator.centres) {
        let f = load_cell::<S, N>(simd, block);
        for a in 0..N {
            flat[a] = centre.load(simd).mul_add(f[a][0], flat[a]);
            if a + 1 < N {
                sloped[a] += f[a][1];
            }
        }
    }
    let mut current = [0.0; N];
    for a in 0..N {
        current[a] =
            operator.charge * operator.dv * sloped[a].mul_add(operator.dv / 6.0, flat[a]).reduce_sum();
    }
    current
}

#[inline(always)]
pub fn row<S: Simd, const N: usize>(simd: S, operator: &DgOperator<N>, row: &[Lanes]) -> RowSums<N> {
    let zero = splat(simd, 0.0);
    let half = 0.5 * operator.dv;
    let mut density = [zero; N];
    let mut squares = [[zero; N]; N];
    let mut flux = zero;
    let mut speed_squared = zero;
    let mut curvature = zero;
    for (block, centre) in row.chunks_exact(modal_size(N)).zip(&operator.centres) {
        let f = load_cell::<S, N>(simd, block);
        let centre = centre.load(simd);
        let slope = f[0][1] * (half / 3.0);
        let cell_flux = centre.mul_add(f[0][0], slope);
        flux += cell_flux;
        speed_squared = centre.mul_add(cell_flux + slope, speed_squared);
        if N > 2 {
            curvature += f[0][2];
        }
        for a in 0..N {
            density[a] += f[a][0];
            for b in 0..N - a {
                squares[a][b] = f[a][b].mul_add(f[a][b], squares[a][b]);
            }
        }
    }
    // The cell average of η² f is f₀₀/3 + 2 f₀₂/15.
    speed_squared += (density[0] * (1.0 / 3.0) + curvature * (2.0 / 15.0)) * (half * half);
    let mut square = zero;
    let mut modes = [0.0; N];
    for a in 0..N {
        modes[a] = density[a].reduce_sum();
        for b in 0..N - a {
            square = squares[a][b].mul_add(1.0 / (inverse_norm(a) * inverse_norm(b)), square);
        }
    }
    let totals = Totals {
        particles: modes[0],
        flux: flux.reduce_sum(),
        speed_squared: speed_squared.reduce_sum(),
        square: square.reduce_sum(),
    };
    RowSums { density: modes, totals, loss_rates: Crossings::default() }
}
