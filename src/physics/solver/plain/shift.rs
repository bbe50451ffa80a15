//! Advection along one line of cells, ∂u/∂t + c ∂u/∂y = 0, solved exactly: u(y) becomes u(y − c Δt).
//!
//! The shifted polynomials no longer fit the cells, so they are projected back. With ℓₚ the polynomial that is
//! 1 on Gauss node p and 0 on the others, the new value on that node is
//!
//! ```text
//! uₚ = ⟨u(y − c Δt) ℓₚ⟩ / wₚ.
//! ```
//!
//! A shift is some whole cells and a fraction of one. So each old cell lands on two new ones, however far it
//! goes, and no step is too long to be stable. The tuned twin is `semi_lagrangian/overlap.rs`.

use ndarray::{Array1, Array2, ArrayViewMut2};

use crate::numerics::legendre::Gauss;

/// A shift of a line `[cell, node]`.
pub struct Shift {
    /// The whole cells, rounded down.
    whole: i64,
    /// What a cell gives to the one that is `whole` further on, and to the one after that.
    parts: [Array2<f64>; 2],
}

impl Shift {
    /// `distance` is c Δt in cells, and may be negative.
    pub fn new(gauss: &Gauss, distance: f64) -> Self {
        let fraction = distance - distance.floor();
        let parts = [overlap(gauss, fraction), overlap(gauss, fraction - 1.0)];
        Self { whole: distance.floor() as i64, parts }
    }

    pub fn advect_periodic(&self, mut line: ArrayViewMut2<f64>) {
        let cells = line.nrows() as i64;
        for (cell, values) in self.take_pieces(line.view_mut()) {
            line.row_mut(cell.rem_euclid(cells) as usize).scaled_add(1.0, &values);
        }
    }

    /// Shifts a line that nothing enters. Returns what lands past its ends, each piece with the number that its
    /// cell would have if the line went on.
    pub fn advect_open(&self, mut line: ArrayViewMut2<f64>) -> Vec<(i64, Array1<f64>)> {
        let cells = 0..line.nrows() as i64;
        let mut outside = Vec::new();
        for (cell, values) in self.take_pieces(line.view_mut()) {
            if cells.contains(&cell) {
                line.row_mut(cell as usize).scaled_add(1.0, &values);
            } else {
                outside.push((cell, values));
            }
        }
        outside
    }

    /// Empties the line. Returns the two pieces of each cell, with the cell that each lands on.
    fn take_pieces(&self, mut line: ArrayViewMut2<f64>) -> Vec<(i64, Array1<f64>)> {
        let mut pieces = Vec::new();
        for (cell, old) in (0..).zip(line.outer_iter()) {
            pieces.push((cell + self.whole, self.parts[0].dot(&old)));
            pieces.push((cell + self.whole + 1, self.parts[1].dot(&old)));
        }
        line.fill(0.0);
        pieces
    }
}

/// The matrix from an old cell's values to a new cell's, when the old one lies `offset` cells past it:
///
/// ```text
/// ⟨ℓ_q(ξ − 2 offset) ℓₚ(ξ)⟩ / wₚ,        with only the part of the cell that both cover.
/// ```
fn overlap(gauss: &Gauss, offset: f64) -> Array2<f64> {
    let order = gauss.nodes.len();
    let width = 1.0 - offset.abs();
    Array2::from_shape_fn((order, order), |(p, q)| {
        // The part that both cover is centred on ξ = offset.
        let product = |node: f64| {
            let xi = offset + width * node;
            gauss.lagrange(q, xi - 2.0 * offset) * gauss.lagrange(p, xi)
        };
        width * gauss.average(product) / gauss.weights[p]
    })
}
