//! Advection along one line of cells, ∂u/∂t + c ∂u/∂y = 0, by the implicit midpoint rule.
//!
//! Scheme-a solves this along x, and Scheme-b along v. The tuned twin is `implicit/response.rs`.
//!
//! In each cell u = Σ uₚ ℓₚ(ξ), where ℓₚ is 1 on Gauss node p and 0 on the others. With the midpoint
//! value ū = (uⁿ + uⁿ⁺¹)/2 and the Courant number ν = c Δt/Δy, the weak form for the test function ℓₚ is
//!
//! ```text
//! 2 wₚ (ūₚ − uₚⁿ)  =  2ν ⟨ū ℓₚ′⟩  −  |ν| ū(exit) ℓₚ(exit)  +  |ν| ū_in ℓₚ(entry).
//!                     volume term     upwind flux out         upwind flux in
//! ```
//!
//! The flow enters at ξ = −1 and exits at ξ = 1 if ν > 0, and the other way round otherwise. ū_in is
//! ū(exit) of the cell upwind. A step backwards in time changes the sign of ν, and so the upwind side.

use nalgebra::{DMatrix, DVector};
use ndarray::{Array2, ArrayViewMut2};

use crate::numerics::legendre::Gauss;

/// The weak form in one cell, for one Courant number.
pub struct Advection {
    /// ν.
    courant: f64,
    /// Each wₚ.
    weights: DVector<f64>,
    /// Each ℓₚ(entry).
    at_entry: DVector<f64>,
    /// Each ℓₚ(exit).
    at_exit: DVector<f64>,
    /// The inverse of the matrix that multiplies ū.
    inverse: DMatrix<f64>,
}

impl Advection {
    /// Gathers the terms in ū on the left side of the weak form:
    ///
    /// ```text
    /// (mass − volume term + flux out) ū = 2 w uⁿ + |ν| ū_in ℓ(entry)
    /// ```
    pub fn new(gauss: &Gauss, courant: f64) -> Self {
        let order = gauss.nodes.len();
        let exit = if courant > 0.0 { 1.0 } else { -1.0 };
        let weights = DVector::from_column_slice(&gauss.weights);
        let at_entry = DVector::from_fn(order, |p, _| gauss.lagrange(p, -exit));
        let at_exit = DVector::from_fn(order, |p, _| gauss.lagrange(p, exit));
        let matrix = DMatrix::from_fn(order, order, |p, q| {
            let mass = if p == q { 2.0 * weights[p] } else { 0.0 };
            let volume_term = 2.0 * courant * weights[q] * gauss.lagrange_slope(p, gauss.nodes[q]);
            let flux_out = courant.abs() * at_exit[q] * at_exit[p];
            mass - volume_term + flux_out
        });
        let inverse = matrix.try_inverse().expect("the matrix is positive definite");
        Self { courant, weights, at_entry, at_exit, inverse }
    }

    /// Advances a line `[cell, node]` that nothing enters. Returns what left it, |ν| ū(exit) of the
    /// last cell, in units of Δy.
    pub fn advect_open(&self, line: ArrayViewMut2<f64>) -> f64 {
        self.courant.abs() * self.sweep(line, 0.0)
    }

    /// Advances a periodic line, where what leaves the last cell enters the first. A sweep is linear,
    /// so two trial sweeps find that value:
    ///
    /// ```text
    /// ū_in = ū_out = (ū_out if nothing entered) + gain × ū_in
    /// ```
    pub fn advect_periodic(&self, line: ArrayViewMut2<f64>) {
        let without_inflow = self.sweep(line.to_owned().view_mut(), 0.0);
        let gain = self.sweep(Array2::zeros(line.dim()).view_mut(), 1.0);
        self.sweep(line, without_inflow / (1.0 - gain));
    }

    /// Solves the cells one after another in the direction of flow, since each needs only the one
    /// upwind of it. Takes ū_in of the first cell, and returns ū(exit) of the last.
    fn sweep(&self, mut line: ArrayViewMut2<f64>, mut upwind_value: f64) -> f64 {
        let (cells, order) = line.dim();
        for count in 0..cells {
            let cell = if self.courant > 0.0 { count } else { cells - 1 - count };
            let right_side = DVector::from_fn(order, |p, _| {
                let flux_in = self.courant.abs() * upwind_value * self.at_entry[p];
                2.0 * self.weights[p] * line[[cell, p]] + flux_in
            });
            let midpoint = &self.inverse * right_side;
            for p in 0..order {
                line[[cell, p]] = 2.0 * midpoint[p] - line[[cell, p]];
            }
            upwind_value = self.at_exit.dot(&midpoint);
        }
        upwind_value
    }
}
