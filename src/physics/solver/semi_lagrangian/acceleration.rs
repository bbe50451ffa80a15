//! The shift along v that an impulse gives: first by whole cells, and then by the fraction that is left.
//!
//! Eight neighbouring cells share a vector, so what a cell passes on moves one lane.
//! The plain version is `accelerate` in `plain/semi_lagrangian.rs`.

use std::array::from_fn;

use super::overlap::{Overlap, OverlapPolynomials, add_product, product};
use crate::{
    numerics::{axis::Axis, execution::Execution, legendre::Gauss, simd::*},
    physics::{
        diagnostics::ledger::Account,
        solver::{
            Distribution, Plasma,
            line::{gather, scatter},
        },
    },
};

/// The x cells in one task.
const TASK_ROWS: usize = 2 * LANES;

/// How an impulse moves one species.
#[derive(Clone, Copy)]
struct VelocityShift<const N: usize> {
    v: Axis,
    /// (q/m)/Δv.
    cells_per_impulse: f64,
    top_lane: usize,
    top_mask: Lanes,
    /// How far into its cell each Gauss node lies, in v.
    depths: [f64; N],
}

/// What has been carried past ±v_max, as sums over unknowns u.
#[derive(Default)]
struct Loss {
    /// Σ u.
    particles: f64,
    /// Σ u (v² − v_max²).
    excess: f64,
}

/// Gives every species the `impulse` at each x node, and books what escapes.
pub fn shift<const N: usize>(
    plasma: &mut Plasma,
    impulse: &[f64],
    polynomials: &OverlapPolynomials<N>,
    execution: Execution,
) {
    let tasks = plasma.species.iter_mut().flat_map(|species| {
        let shift = VelocityShift::new(species, &plasma.basis.gauss);
        let length = species.rows.ncols();
        let rows = species.all_rows_mut().chunks_mut(TASK_ROWS * length);
        rows.zip(impulse.chunks(TASK_ROWS * N)).map(move |task| (shift, task))
    });
    let losses = execution.map(tasks, |(shift, (rows, impulse))| {
        vectorized!(execution.instructions, simd => shift.shift_rows(simd, polynomials, rows, impulse))
    });
    for (index, losses) in losses.chunks(plasma.x.cells.div_ceil(TASK_ROWS)).enumerate() {
        let species = &plasma.species[index];
        let cell_area = plasma.x.cell_width() * species.v.cell_width();
        for loss in losses {
            let excess = cell_area * 0.5 * species.mass * loss.excess;
            plasma.ledger.outflows[index].book(Account::Escapes, cell_area * loss.particles, excess);
        }
    }
}

impl<const N: usize> VelocityShift<N> {
    fn new(species: &Distribution, gauss: &Gauss) -> Self {
        let dv = species.v.cell_width();
        Self {
            v: species.v,
            cells_per_impulse: species.charge / species.mass / dv,
            top_lane: species.top_lane(),
            top_mask: species.top_mask(),
            depths: from_fn(|m| 0.5 * dv * (1.0 + gauss.nodes[m])),
        }
    }

    #[inline(always)]
    fn shift_rows<S: Simd>(
        &self,
        simd: S,
        polynomials: &OverlapPolynomials<N>,
        rows: &mut [Lanes],
        impulse: &[f64],
    ) -> Loss {
        let mut overlaps = Overlap::ZERO;
        let mut loss = Loss::default();
        let mut copy = Vec::new();
        let length = rows.len() * N / impulse.len();
        // The matrices of eight x nodes are computed together, one to a lane.
        for (batch, impulse) in impulse.chunks(LANES).enumerate() {
            let mut fractions = Lanes::ZERO;
            for (fraction, impulse) in fractions.0.iter_mut().zip(impulse) {
                *fraction = (self.cells_per_impulse * impulse).abs().fract();
            }
            polynomials.evaluate(simd, &fractions, &mut overlaps);
            for (lane, impulse) in impulse.iter().enumerate() {
                let node = batch * LANES + lane;
                let row = &mut rows[node / N * length..][..length];
                let l = node % N;
                let distance = self.cells_per_impulse * impulse;
                if distance.abs() >= 1.0 {
                    self.shift_whole_cells(row, l, distance, &mut copy, &mut loss);
                }
                let overlap = overlaps.load(simd, Some(lane));
                if distance > 0.0 {
                    self.shift_fraction::<S, true>(simd, &overlap, row, l, &mut loss);
                } else {
                    self.shift_fraction::<S, false>(simd, &overlap, row, l, &mut loss);
                }
            }
        }
        loss
    }

    /// Moves the line at x node `l` by the whole cells in `distance`. `copy` is workspace. What crosses +v_max may
    /// land in the lanes past the last cell, which [`Self::shift_fraction`] clears.
    #[inline(always)]
    fn shift_whole_cells(
        &self,
        row: &mut [Lanes],
        l: usize,
        distance: f64,
        copy: &mut Vec<f64>,
        loss: &mut Loss,
    ) {
        let cells = self.v.cells;
        let whole = (distance.abs() as usize).min(cells);
        let dv = self.v.cell_width();
        let is_up = distance > 0.0;
        let leaving = if is_up { cells - whole..cells } else { 0..whole };
        for cell in leaving {
            let block = &row[cell / LANES * N * N + l * N..][..N];
            for m in 0..N {
                let v = self.v.start + (cell as f64 + distance) * dv + self.depths[m];
                let u = block[m].0[cell % LANES];
                loss.particles += u;
                loss.excess += u * (v * v - self.v.end * self.v.end);
            }
        }
        // Each velocity node's numbers are copied out in one piece, between empty margins, and read back displaced.
        let padded = row.len() / (N * N) * LANES;
        let piece = 2 * padded;
        copy.resize(padded + N * piece, 0.0);
        for (index, block) in row.chunks_exact(N * N).enumerate() {
            for m in 0..N {
                copy[padded + m * piece + index * LANES..][..LANES].copy_from_slice(&block[l * N + m].0);
            }
        }
        let start = if is_up { padded - whole } else { padded + whole };
        for (index, block) in row.chunks_exact_mut(N * N).enumerate() {
            for m in 0..N {
                block[l * N + m].0.copy_from_slice(&copy[start + m * piece + index * LANES..][..LANES]);
            }
        }
    }

    /// Moves the line at x node `l` by less than a cell. Nothing enters it.
    #[inline(always)]
    fn shift_fraction<S: Simd, const UP: bool>(
        &self,
        simd: S,
        overlap: &Overlap<Vector<S>, N>,
        row: &mut [Lanes],
        l: usize,
        loss: &mut Loss,
    ) {
        // Each line of a row prefetches its share of the next row.
        let mut upcoming = Prefetch::at(row, (row.len() + row.len() / N * l) as isize);
        let mut last_passed = [splat(simd, 0.0); N];
        let mut blocks = row.chunks_exact_mut(N * N);
        while let Some(block) = if UP { blocks.next() } else { blocks.next_back() } {
            upcoming.fetch(N);
            let u = gather::<S, N, UP>(simd, &block[l * N..], 1);
            let passed = product(&overlap.passed, &u);
            let mut received = passed;
            for m in 0..N {
                received[m] = if UP {
                    last_passed[m].slide::<{ LANES - 1 }>(passed[m])
                } else {
                    passed[m].slide::<1>(last_passed[m])
                };
            }
            scatter::<S, N, UP>(&add_product(received, &overlap.kept, &u), &mut block[l * N..], 1);
            last_passed = passed;
        }
        // What crossed +v_max has landed in the lanes past the last cell, which must stay zero.
        if UP && self.top_lane < LANES - 1 {
            let top = row.len() - N * N + l * N;
            for lanes in &mut row[top..top + N] {
                lanes.store(lanes.load(simd) * self.top_mask.load(simd));
            }
        }
        for m in 0..N {
            let u = last_passed[m].to_array()[if UP { self.top_lane % LANES } else { 0 }];
            loss.particles += u;
            let v = if UP { self.v.end + self.depths[m] } else { self.v.start - self.depths[m] };
            loss.excess += u * (v * v - self.v.end * self.v.end);
        }
    }
}
