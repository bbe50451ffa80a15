//! Scheme-1's Legendre coefficients as unknowns on the Gauss nodes, which is how the other methods hold f.

use std::array::from_fn;

use super::{
    Basis,
    basis::{modal_index, modal_size},
};
use crate::numerics::{
    legendre::{inverse_norm, legendre},
    simd::*,
};

/// `N` is the degree plus one.
pub struct Nodes<const N: usize> {
    /// wₗ Pₐ(ξₗ) as `[l][a]`, and (2a + 1) Pₐ(ξₗ) the same way round.
    to_nodes: [[f64; N]; N],
    to_modes: [[f64; N]; N],
}

impl<const N: usize> Nodes<N> {
    /// `None` if the basis is on the nodes already.
    pub fn of(basis: &Basis) -> Option<Self> {
        let gauss = &basis.gauss;
        (!basis.is_nodal()).then(|| Self {
            to_nodes: from_fn(|l| from_fn(|a| gauss.weights[l] * legendre(a, gauss.nodes[l]))),
            to_modes: from_fn(|l| from_fn(|a| inverse_norm(a) * legendre(a, gauss.nodes[l]))),
        })
    }

    /// One block's unknowns as `[x node][v node]`.
    #[inline(always)]
    fn block<S: Simd>(&self, simd: S, modes: &[Lanes]) -> [[Vector<S>; N]; N] {
        let mut values = [[splat(simd, 0.0); N]; N];
        for b in 0..N {
            for l in 0..N {
                let mut along_x = splat(simd, 0.0);
                for a in 0..N - b {
                    along_x = modes[modal_index(N, a, b)].load(simd).mul_add(self.to_nodes[l][a], along_x);
                }
                for m in 0..N {
                    values[l][m] = along_x.mul_add(self.to_nodes[m][b], values[l][m]);
                }
            }
        }
        values
    }

    /// Makes `nodal` the same blocks as `modal`.
    #[inline(always)]
    pub fn fill<S: Simd>(&self, simd: S, modal: &[Lanes], nodal: &mut Vec<Lanes>) {
        nodal.resize(modal.len() / modal_size(N) * N * N, Lanes::ZERO);
        for (modes, out) in modal.chunks_exact(modal_size(N)).zip(nodal.chunks_exact_mut(N * N)) {
            let values = self.block(simd, modes);
            for i in 0..N * N {
                out[i].store(values[i / N][i % N]);
            }
        }
    }

    /// Makes `modal` the L² projection of `nodal`. Only their difference is projected, so round-off has no bias.
    #[inline(always)]
    pub fn project<S: Simd>(&self, simd: S, nodal: &[Lanes], modal: &mut [Lanes]) {
        for (modes, new) in modal.chunks_exact_mut(modal_size(N)).zip(nodal.chunks_exact(N * N)) {
            let old = self.block(simd, modes);
            let mut along_v = [[splat(simd, 0.0); N]; N];
            for l in 0..N {
                for m in 0..N {
                    let change = new[l * N + m].load(simd) - old[l][m];
                    for b in 0..N {
                        along_v[l][b] = change.mul_add(self.to_modes[m][b], along_v[l][b]);
                    }
                }
            }
            for a in 0..N {
                for b in 0..N - a {
                    let mut change = splat(simd, 0.0);
                    for l in 0..N {
                        change = along_v[l][b].mul_add(self.to_modes[l][a], change);
                    }
                    let mode = &mut modes[modal_index(N, a, b)];
                    mode.store(mode.load(simd) + change);
                }
            }
        }
    }
}
