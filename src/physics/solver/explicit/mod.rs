//! Scheme-1: f half a step with Eⁿ, E a whole step with that current, f a whole step with Ē.
//!
//! Both stages share one trip through memory. Stage one runs a row ahead of stage two, so the
//! half-step f exists only two rows at a time. `N` is the degree plus one.

mod cell;
mod field;
mod moments;
mod operator;
mod stage;

use std::array::from_fn;

use super::{
    Execution, Plasma, StepReport, Stepper, Totals, applied_field, basis::modal_size, forcing::Forcing,
};
use crate::{error::Result, numerics::simd::*, setup::Setup};
use field::FieldRule;
use moments::RowSums;
use operator::DgOperator;
use stage::{RowToPrefetch, Rows};

/// Each task recomputes two rows of stage one, so tasks should not be shorter than this.
const FEWEST_TASK_ROWS: usize = 8;
/// Long tasks are split further, so that a busy core does not hold up the step.
const MOST_TASK_ROWS: usize = 64;

pub struct Explicit<const N: usize> {
    operators: Vec<DgOperator<N>>,
    rule: FieldRule<N>,
    /// For each row, for each species.
    sums: Vec<RowSums<N>>,
    /// For each task, for each species.
    workspace: Vec<Vec<Workspace<N>>>,
    forcing: Forcing,
    execution: Execution,
}

struct Workspace<const N: usize> {
    /// The two rows before a task's own and the two after, as they were at the start of the step.
    halo: [Vec<Lanes>; 4],
    /// The half-step f in this row and the next.
    half: [Vec<Lanes>; 2],
    /// For each stage, the flux through the last x face.
    faces: [Vec<[Lanes; N]>; 2],
}

/// What every task of a step reads.
struct Step<'a, const N: usize> {
    dt: f64,
    operators: &'a [DgOperator<N>],
    rule: &'a FieldRule<N>,
    /// Eⁿ plus the driver.
    start_force: &'a [[f64; N]],
    mid_applied: &'a [[f64; N]],
    /// Δt J_ext.
    offset: f64,
}

/// A range of x cells.
struct Task<'a, const N: usize> {
    first: usize,
    rows: Vec<&'a mut [Lanes]>,
    field: &'a mut [[f64; N]],
    sums: &'a mut [RowSums<N>],
    workspace: &'a mut [Workspace<N>],
}

impl<const N: usize> Explicit<N> {
    pub fn new(setup: &Setup, plasma: &Plasma, execution: Execution) -> Self {
        let operators: Vec<_> =
            plasma.species.iter().map(|species| DgOperator::new(species, plasma.x)).collect();
        let mut sums = Vec::new();
        for cell in 0..plasma.x.cells {
            for (species, operator) in plasma.species.iter().zip(&operators) {
                sums.push(vectorized!(execution.instructions, simd => moments::row(simd, operator, species.row(cell))));
            }
        }
        let rule = FieldRule::new(&plasma.basis);
        Self { operators, rule, sums, workspace: Vec::new(), forcing: Forcing::new(setup), execution }
    }

    fn species_sums(&self, index: usize) -> impl Iterator<Item = &RowSums<N>> {
        self.sums[index..].iter().step_by(self.operators.len())
    }

    /// J₀ after stage one, from testing that stage with v. Knowing it beforehand is what lets
    /// stage two start before stage one has ended.
    fn half_step_mean_current(&self, plasma: &Plasma, force: &[[f64; N]], dt: f64) -> f64 {
        let mut sum = 0.0;
        for (cell, (force, sums)) in force.iter().zip(self.sums.chunks(self.operators.len())).enumerate() {
            let field = self.rule.matrices(force);
            for ((species, operator), sums) in plasma.species.iter().zip(&self.operators).zip(sums) {
                let pushed: f64 = (0..N).map(|a| field.whole[0][a] * sums.density[a]).sum();
                let [bottom, top] = operator.boundary_losses(&field, species.row(cell));
                let rate = species.charge / species.mass * pushed * species.v.cell_width()
                    - species.v.end * (top - bottom);
                sum += species.charge * (sums.totals.flux * species.v.cell_width() + 0.5 * dt * rate);
            }
        }
        sum / plasma.x.cells as f64
    }

    /// Chooses the rows in a task, and copies each task's neighbouring rows.
    fn prepare_tasks(&mut self, plasma: &Plasma) -> usize {
        let (cells, threads) = (plasma.x.cells, self.execution.threads());
        let tasks = if threads == 1 { 1 } else { threads * cells.div_ceil(threads * MOST_TASK_ROWS).min(4) };
        let rows = cells.div_ceil(tasks).max(FEWEST_TASK_ROWS);
        let new_workspace =
            || plasma.species.iter().map(|species| Workspace::new(species.blocks())).collect();
        self.workspace.resize_with(cells.div_ceil(rows), new_workspace);
        self.execution.for_each(self.workspace.iter_mut().enumerate(), |(task, workspace)| {
            let (first, end) = (task * rows + 2 * cells, cells.min((task + 1) * rows));
            for (species, workspace) in plasma.species.iter().zip(workspace) {
                for (copy, row) in workspace.halo.iter_mut().zip([first - 2, first - 1, end, end + 1]) {
                    copy.copy_from_slice(species.row(row % cells));
                }
            }
        });
        rows
    }
}

impl<const N: usize> Stepper for Explicit<N> {
    fn step(&mut self, plasma: &mut Plasma, time: f64, dt: f64) -> Result<StepReport> {
        let driver = self.forcing.driver.as_ref();
        let mid_applied = applied_field(driver, plasma, time + 0.5 * dt)?;
        let mut start_force = applied_field(driver, plasma, time)?;
        start_force.iter_mut().zip(&plasma.field).for_each(|(force, field)| *force += field);
        let start_force = start_force.as_chunks().0;
        let mut offset = 0.0;
        if self.forcing.holds_mean_field {
            // Subtracting the mean field, which is round-off, keeps that from building up.
            offset = dt * self.half_step_mean_current(plasma, start_force, dt)
                - plasma.mean(plasma.field.iter().copied());
        }
        let old_field = plasma.field.clone();
        let rows = self.prepare_tasks(plasma);
        let step = Step {
            dt,
            operators: &self.operators,
            rule: &self.rule,
            start_force,
            mid_applied: mid_applied.as_chunks().0,
            offset,
        };
        let mut parts: Vec<_> = plasma
            .species
            .iter_mut()
            .map(|species| {
                let length = species.rows.ncols();
                species.all_rows_mut().chunks_mut(rows * length)
            })
            .collect();
        let outputs = plasma
            .field
            .as_chunks_mut()
            .0
            .chunks_mut(rows)
            .zip(self.sums.chunks_mut(rows * step.operators.len()));
        let tasks =
            outputs.zip(&mut self.workspace).enumerate().map(|(index, ((field, sums), workspace))| Task {
                first: index * rows,
                rows: parts.iter_mut().filter_map(Iterator::next).collect(),
                field,
                sums,
                workspace,
            });
        self.execution.for_each(tasks, |mut task| task.run(&step, self.execution.instructions));

        let impulse = |i: usize| old_field[i] - plasma.field[i] + offset; // Δt J at the half step
        plasma.driver_work +=
            plasma.x.length() * plasma.mean((0..old_field.len()).map(|i| mid_applied[i] * impulse(i)));
        let dx = plasma.x.cell_width();
        let book = |(index, species): (usize, &mut super::Distribution)| {
            species.escaped += dt * dx * self.species_sums(index).map(|sums| sums.loss_rate).sum::<f64>();
            Totals::sum(self.species_sums(index).map(|sums| sums.totals), dx * species.v.cell_width())
        };
        Ok(StepReport { totals: plasma.species.iter_mut().enumerate().map(book).collect(), iterations: 0 })
    }
}

impl<const N: usize> Workspace<N> {
    fn new(blocks: usize) -> Self {
        let row = || vec![Lanes::ZERO; blocks * modal_size(N)];
        Self {
            halo: from_fn(|_| row()),
            half: from_fn(|_| row()),
            faces: from_fn(|_| vec![[Lanes::ZERO; N]; blocks]),
        }
    }
}

impl<const N: usize> Task<'_, N> {
    /// Places count from two rows before the task's first.
    fn run(&mut self, step: &Step<N>, set: InstructionSet) {
        for (operator, Workspace { halo, faces, .. }) in step.operators.iter().zip(self.workspace.iter_mut())
        {
            operator.fill_faces(set, 0.5 * step.dt, [&halo[0], &halo[1]], &mut faces[0]);
        }
        self.first_stage(step, set, 1);
        let mut current = self.first_stage(step, set, 2);
        for (operator, Workspace { half, faces, .. }) in step.operators.iter().zip(self.workspace.iter_mut())
        {
            operator.fill_faces(set, step.dt, [&half[0], &half[1]], &mut faces[1]);
        }
        for row in 0..self.field.len() {
            let next_current = self.first_stage(step, set, row + 3);
            self.second_stage(step, set, row, &current);
            current = next_current;
        }
    }

    /// Makes the half-step f at `place` the next row, and returns the Legendre modes of its J.
    fn first_stage(&mut self, step: &Step<N>, set: InstructionSet, place: usize) -> [f64; N] {
        let (cells, own) = (step.start_force.len(), self.field.len());
        let field = step.rule.matrices(&step.start_force[(self.first + place + 2 * cells - 2) % cells]);
        let mut current = [0.0; N];
        for ((operator, rows), Workspace { halo, half, faces }) in
            step.operators.iter().zip(&self.rows).zip(self.workspace.iter_mut())
        {
            let length = halo[0].len();
            let old = |place: usize| match place {
                0 | 1 => &halo[place][..],
                _ if place < own + 2 => &rows[(place - 2) * length..][..length],
                _ => &halo[place - own][..],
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

    fn second_stage(&mut self, step: &Step<N>, set: InstructionSet, row: usize, current: &[f64; N]) {
        let (old, current) = (self.field[row], step.rule.at_nodes(current));
        self.field[row] = from_fn(|l| old[l] + (step.offset - step.dt * current[l]));
        let force = from_fn(|l| 0.5 * (old[l] + self.field[row][l]) + step.mid_applied[self.first + row][l]);
        let field = step.rule.matrices(&force);
        for (index, operator) in step.operators.iter().enumerate() {
            let Workspace { half, faces, .. } = &mut self.workspace[index];
            let length = half[0].len();
            let out = &mut self.rows[index][row * length..][..length];
            let upcoming = RowToPrefetch { row: Prefetch::at(out, 3 * length as isize), skip: 0 };
            operator.advance::<true>(
                set,
                &field,
                step.dt,
                Rows { here: &half[0], right: &half[1], faces: &mut faces[1], out, upcoming },
            );
            let [bottom, top] = operator.boundary_losses(&field, &half[0]);
            let sums = vectorized!(set, simd => moments::row(simd, operator, out));
            self.sums[row * step.operators.len() + index] = RowSums { loss_rate: bottom + top, ..sums };
        }
    }
}
