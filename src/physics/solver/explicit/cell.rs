//! Eight cells of the total-degree space, in registers.
//!
//! These are the pieces of `volume_term`, `upwind_flux_x` and `upwind_flux_v` in `plain/scheme_1.rs`.

use super::field::Matrix;
use crate::{
    numerics::simd::*,
    physics::solver::basis::{modal_index, modal_size},
};

/// The coefficient of Pₐ(ξ) Pᵦ(η) is entry `[a][b]`; those with a + b ≥ N are unused.
pub type Cell<S, const N: usize> = [[Vector<S>; N]; N];
/// The Legendre modes along a face.
pub type Face<S, const N: usize> = [Vector<S>; N];

/// The block at the start of `lanes`.
#[inline(always)]
pub fn load_cell<S: Simd, const N: usize>(simd: S, lanes: &[Lanes]) -> Cell<S, N> {
    let lanes = &lanes[..modal_size(N)];
    let mut cell = [[splat(simd, 0.0); N]; N];
    for a in 0..N {
        for b in 0..N - a {
            cell[a][b] = lanes[modal_index(N, a, b)].load(simd);
        }
    }
    cell
}

/// `base` + (2a + 1) [2 Σ g_c − `high` + (−1)ᵃ `low`] for mode a, with c = a − 1, a − 3, …
///
/// The sum is the volume term, and `low` and `high` are the upwind fluxes through the two faces.
#[inline(always)]
pub fn add_transport<S: Simd, const N: usize>(
    base: Vector<S>,
    mode: usize,
    g: &Face<S, N>,
    low: Vector<S>,
    high: Vector<S>,
) -> Vector<S> {
    match mode {
        0 => base + (low - high),
        1 => g[0].mul_sub(2.0, low + high).mul_add(3.0, base),
        2 => g[1].mul_add(2.0, low - high).mul_add(5.0, base),
        _ => (g[0] + g[N - 2]).mul_sub(2.0, low + high).mul_add(7.0, base),
    }
}

/// f on the right face of its cell if `HIGH`, and otherwise on the left.
#[inline(always)]
pub fn x_trace<S: Simd, const N: usize, const HIGH: bool>(f: &Cell<S, N>) -> Face<S, N> {
    let mut trace = f[0];
    for a in 1..N {
        for b in 0..N - a {
            trace[b] = if HIGH || a % 2 == 0 { trace[b] + f[a][b] } else { trace[b] - f[a][b] };
        }
    }
    trace
}

/// `field` times f on the top face of its cell if `HIGH`, and otherwise on the bottom.
///
/// This is the upwind flux G = (q/m) E f, because `stage.rs` asks for the face that the particles leave by.
/// The plain version is `upwind_flux_v`.
#[inline(always)]
pub fn v_flux<S: Simd, const N: usize, const HIGH: bool>(field: &Matrix<N>, f: &Cell<S, N>) -> Face<S, N> {
    let mut flux = f[0];
    for c in 0..N {
        let mut trace = f[c][0];
        for b in 1..N - c {
            trace = if HIGH || b % 2 == 0 { trace + f[c][b] } else { trace - f[c][b] };
        }
        for a in 0..N {
            flux[a] = if c == 0 { trace * field[a][c] } else { trace.mul_add(field[a][c], flux[a]) };
        }
    }
    flux
}
