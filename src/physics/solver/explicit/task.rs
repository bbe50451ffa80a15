//! Both stages of Scheme-1 on a range of x cells: the unit of parallel work.
//!
//! The plain version is `step` in `plain/scheme_1.rs`. Here stage one runs a row ahead of stage two,
//! so the half-step f exists only two rows at a time.

use std::array::from_fn;

use super::{
    field::FieldRule,
    moments::{self, RowSums},
    operator::DgOperator,
    stage::{RowToPrefetch, Rows},
};
use crate::{numerics::simd::*, physics::solver::basis::modal_size};

/// Each stage reads one neighbour, so a task needs this many rows on either side of its own.
pub const HALO_ROWS: usize = 2;
/// Stage two prefetches the row this far ahead, which is the next that stage one will read.
const PREFETCH_ROWS: isize = 3;

/// One task's working memory for one species.
pub struct Workspace<const N: usize> {
    /// The two rows before a task's own and the two after, as they were at the start of the step.
    pub halo: [Vec<Lanes>; 2 * HALO_ROWS],
    /// The half-step f in this row and the next.
    half: [Vec<Lanes>; 2],
    /// For each stage, the flux through the last x face.
    faces: [Vec<[Lanes; N]>; 2],
}

/// What every task of a step reads.
pub struct Step<'a, const N: usize> {
    pub dt: f64,
    pub operators: &'a [DgOperator<N>],
    pub rule: &'a FieldRule<N>,
    /// Eⁿ plus the driver.
    pub start_force: &'a [[f64; N]],
    /// The driver at the middle of the step.
    pub mid_applied: &'a [[f64; N]],
    /// Δt J_ext.
    pub offset: f64,
}

/// A range of x cells.
pub struct Task<'a, const N: usize> {
    /// The first x cell of the range.
    pub first: usize,
    /// For each species, its rows in the range.
    pub rows: Vec<&'a mut [Lanes]>,
    pub field: &'a mut [[f64; N]],
    pub sums: &'a mut [RowSums<N>],
    pub workspace: &'a mut [Workspace<N>],
}

impl<const N: usize> Workspace<N> {
    pub fn new(blocks: usize) -> Self {
        let row = || vec![Lanes::ZERO; blocks * modal_size(N)];
        Self {
            halo: from_fn(|_| row()),
            half: from_fn(|_| row()),
            faces: from_fn(|_| vec![[Lanes::ZERO; N]; blocks]),
        }
    }
}

impl<const N: usize> Task<'_, N> {
    pub fn run(&mut self, step: &Step<N>, set: InstructionSet) {
        // Stage two needs the flux into the task's first row, so stage one starts a row before that.
        for (operator, Workspace { halo, faces, .. }) in step.operators.iter().zip(self.workspace.iter_mut())
        {
            operator.fill_faces(set, 0.5 * step.dt, [&halo[0], &halo[1]], &mut faces[0]);
        }
        self.first_stage(step, set, HALO_ROWS - 1);
        let mut current = self.first_stage(step, set, HALO_ROWS);
        for (operator, Workspace { half, faces, .. }) in step.operators.iter().zip(self.workspace.iter_mut())
        {
            operator.fill_faces(set, step.dt, [&half[0], &half[1]], &mut faces[1]);
        }
        for row in 0..self.field.len() {
            let next_current = self.first_stage(step, set, HALO_ROWS + row + 1);
            self.second_stage(step, set, row, &current);
            current = next_current;
        }
    }

    /// Computes the next row of the half-step f, and returns the Legendre modes of its J.
    /// `place` counts rows from the start of the halo.
    fn first_stage(&mut self, step: &Step<N>, set: InstructionSet, place: usize) -> [f64; N] {
        let cells = step.start_force.len();
        let own_rows = self.field.len();
        // Adding whole periods keeps the index from going below zero.
        let x_cell = (self.first + place + HALO_ROWS * cells - HALO_ROWS) % cells;
        let field = step.rule.matrices(&step.start_force[x_cell]);
        let mut current = [0.0; N];
        for ((operator, rows), Workspace { halo, half, faces }) in
            step.operators.iter().zip(&self.rows).zip(self.workspace.iter_mut())
        {
            let length = halo[0].len();
            let old = |place: usize| {
                if place < HALO_ROWS {
                    &halo[place][..]
                } else if place < HALO_ROWS + own_rows {
                    &rows[(place - HALO_ROWS) * length..][..length]
                } else {
                    &halo[place - own_rows][..]
                }
            };
            half.swap(0, 1);
            // Stage two has fetched the half of the new row that is read first.
            let upcoming = RowToPrefetch { row: Prefetch::at(old(place + 1), 0), skip: length / 2 };
            let rows = Rows {
                here: old(place),
                right: old(place + 1),
                faces: &mut faces[0],
                out: &mut half[1],
                upcoming,
            };
            operator.advance::<false>(set, &field, 0.5 * step.dt, rows);
            let own = vectorized!(set, simd => moments::current(simd, operator, &half[1]));
            current = from_fn(|a| current[a] + own[a]);
        }
        current
    }

    /// Advances E in one row by Ampère's law, and then f by a whole step in the mean of the old and new E.
    fn second_stage(&mut self, step: &Step<N>, set: InstructionSet, row: usize, current: &[f64; N]) {
        let old = self.field[row];
        let current = step.rule.at_nodes(current);
        self.field[row] = from_fn(|l| old[l] + (step.offset - step.dt * current[l]));
        let force = from_fn(|l| 0.5 * (old[l] + self.field[row][l]) + step.mid_applied[self.first + row][l]);
        let field = step.rule.matrices(&force);
        for (index, operator) in step.operators.iter().enumerate() {
            let Workspace { half, faces, .. } = &mut self.workspace[index];
            let length = half[0].len();
            let out = &mut self.rows[index][row * length..][..length];
            let upcoming = RowToPrefetch { row: Prefetch::at(out, PREFETCH_ROWS * length as isize), skip: 0 };
            let rows = Rows { here: &half[0], right: &half[1], faces: &mut faces[1], out, upcoming };
            operator.advance::<true>(set, &field, step.dt, rows);
            let loss_rates = operator.boundary_losses(&field, &half[0]);
            let sums = vectorized!(set, simd => moments::row(simd, operator, out));
            self.sums[row * step.operators.len() + index] = RowSums { loss_rates, ..sums };
        }
    }
}
