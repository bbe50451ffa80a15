//! What is fixed about one species' DG operator, which is `rate_of_change` in `plain/scheme_1.rs`.

use std::array::from_fn;

use super::field::{FieldMatrices, Matrix};
use crate::{
    numerics::{
        axis::Axis,
        legendre::{Gauss, inverse_norm, legendre},
        simd::{LANES, Lanes},
    },
    physics::solver::{
        Distribution,
        basis::{modal_index, modal_size},
        plasma::Crossings,
    },
};

pub struct DgOperator<const N: usize> {
    /// The velocity at the centre of each block's cells.
    pub centres: Vec<Lanes>,
    pub dv: f64,
    pub inverse_dx: f64,
    pub charge: f64,
    /// q/(m Δv).
    pub acceleration_in_cells: f64,
    /// The block where v changes sign, or the one nearest to that. Those below flow left, and those above right.
    pub mixed_block: usize,
    /// In that block, multiplication by the positive and by the negative part of v.
    pub mixed_speeds: [[[Lanes; N]; N]; 2],
    /// The lane of the last block that holds the last cell.
    pub top_lane: usize,
}

impl<const N: usize> DgOperator<N> {
    pub fn new(species: &Distribution, x: Axis) -> Self {
        let mixed_block = species.v.cells_below_zero(-1.0).saturating_sub(1) / LANES;
        // Two halves, because v changes sign at the centre of an odd mesh's middle cell.
        let rule = Gauss::new(N + 1).composite(2);
        let entry = |part: fn(f64, f64) -> f64, b: usize, c: usize| {
            Lanes::from_fn(|lane| {
                let speed = |eta: f64| part(species.v.position(mixed_block * LANES + lane, eta), 0.0);
                inverse_norm(b) * rule.average(|eta| speed(eta) * legendre(b, eta) * legendre(c, eta))
            })
        };
        Self {
            centres: (0..species.blocks()).map(|block| species.speeds(block, 0.0)).collect(),
            dv: species.v.cell_width(),
            charge: species.charge,
            acceleration_in_cells: species.charge / (species.mass * species.v.cell_width()),
            inverse_dx: x.cell_width().recip(),
            mixed_block,
            mixed_speeds: [f64::max, f64::min].map(|part| from_fn(|b| from_fn(|c| entry(part, b, c)))),
            top_lane: species.top_lane(),
        }
    }

    /// The parts of the field that push this species up and down.
    pub fn up_and_down<'a>(&self, field: &'a FieldMatrices<N>) -> [Option<&'a Matrix<N>>; 2] {
        let positive = field.positive.as_ref();
        let negative = field.negative.as_ref();
        if self.charge < 0.0 { [negative, positive] } else { [positive, negative] }
    }

    /// The particles leaving through v_min and v_max, per unit time and length.
    pub fn boundary_losses(&self, field: &FieldMatrices<N>, row: &[Lanes]) -> Crossings {
        let flux = |matrix: Option<&Matrix<N>>, block: &[Lanes], lane: usize, side: f64| {
            let Some(matrix) = matrix else {
                return 0.0;
            };
            // Mode a of f on the face η = `side` is Σ fₐᵦ sideᵇ, here by Horner's rule.
            let trace = |a: usize| {
                (0..N - a).rev().fold(0.0, |sum, b| side * sum + block[modal_index(N, a, b)].0[lane])
            };
            let mean_of_field_times_f: f64 = (0..N).map(|a| matrix[0][a] * trace(a)).sum();
            side * self.acceleration_in_cells * self.dv * mean_of_field_times_f
        };
        let top_block = &row[row.len() - modal_size(N)..];
        let [up, down] = self.up_and_down(field);
        Crossings { bottom: flux(down, row, 0, -1.0), top: flux(up, top_block, self.top_lane, 1.0) }
    }
}
