//! Multiplication by E(x) inside one x cell, split by sign for upwinding point by point.
//!
//! `upwind_flux_v` in `plain/scheme_1.rs` visits the same points one at a time.

use std::array::from_fn;

use crate::{
    numerics::legendre::{Gauss, inverse_norm, legendre},
    physics::solver::Basis,
};

pub type Matrix<const N: usize> = [[f64; N]; N];

/// Entry `[a][c]` is the coefficient of Pₐ in E P_c.
pub struct FieldMatrices<const N: usize> {
    pub whole: Matrix<N>,
    /// From the points where E > 0, if there are any.
    pub positive: Option<Matrix<N>>,
    pub negative: Option<Matrix<N>>,
}

/// A Gauss rule with `N + 1` points, which is exact for E Pₐ P_c up to degree 3.
pub struct FieldRule<const N: usize> {
    /// At each point: the interpolation weights of the nodes, and the matrix for a unit field.
    points: Vec<([f64; N], Matrix<N>)>,
    /// Pₐ at node `l` is entry `[l][a]`.
    legendre_at_nodes: Matrix<N>,
}

impl<const N: usize> FieldRule<N> {
    pub fn new(basis: &Basis) -> Self {
        let point = |(xi, weight): (f64, f64)| {
            let matrix =
                from_fn(|a| from_fn(|c| inverse_norm(a) * weight * legendre(a, xi) * legendre(c, xi)));
            (from_fn(|l| basis.gauss.lagrange(l, xi)), matrix)
        };
        Self {
            points: Gauss::new(N + 1).points().map(point).collect(),
            legendre_at_nodes: from_fn(|l| from_fn(|a| legendre(a, basis.gauss.nodes[l]))),
        }
    }

    pub fn matrices(&self, nodal: &[f64; N]) -> FieldMatrices<N> {
        // Index 0 is for the points where E is positive, and 1 for those where it is negative.
        let mut parts = [[[0.0; N]; N]; 2];
        let mut present = [false; 2];
        for (weights, unit) in &self.points {
            let field: f64 = (0..N).map(|l| weights[l] * nodal[l]).sum();
            let side = usize::from(field < 0.0);
            present[side] = true;
            for (sum, unit) in parts[side].as_flattened_mut().iter_mut().zip(unit.as_flattened()) {
                *sum += field * unit;
            }
        }
        FieldMatrices {
            whole: from_fn(|a| from_fn(|c| parts[0][a][c] + parts[1][a][c])),
            positive: present[0].then_some(parts[0]),
            negative: present[1].then_some(parts[1]),
        }
    }

    pub fn at_nodes(&self, modes: &[f64; N]) -> [f64; N] {
        self.legendre_at_nodes.map(|row| (0..N).map(|a| row[a] * modes[a]).sum())
    }
}
