//! Scheme-1: f half a step with Eⁿ, E a whole step with that current, f a whole step with Ē.
//!
//! Read `plain/scheme_1.rs` first. This version computes the same in one pass through memory, eight
//! velocity cells at a time. `N` is the degree plus one.

mod cell;
mod field;
mod moments;
mod operator;
mod stage;
mod task;

use super::{
    Plasma,
    forcing::Forcing,
    plasma::Crossings,
    step::{StepReport, VlasovAmpere},
};
use crate::{
    error::Result,
    numerics::{execution::Execution, simd::*},
    physics::diagnostics::{ledger::Account, record::Totals},
    setup::Setup,
};
use field::FieldRule;
use moments::RowSums;
use operator::DgOperator;
use task::{HALO_ROWS, Step, Task, Workspace};

/// Each task recomputes two rows of stage one, so tasks should not be shorter than this.
const FEWEST_TASK_ROWS: usize = 8;
/// Long tasks are split further, so that a busy core does not hold up the step.
const MOST_TASK_ROWS: usize = 64;
const MOST_TASKS_PER_THREAD: usize = 4;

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

impl<const N: usize> Explicit<N> {
    pub fn new(setup: &Setup, plasma: &Plasma, execution: Execution) -> Self {
        let operators: Vec<_> =
            plasma.species.iter().map(|species| DgOperator::new(species, plasma.x)).collect();
        let mut scheme = Self {
            operators,
            rule: FieldRule::new(&plasma.basis),
            sums: Vec::new(),
            workspace: Vec::new(),
            forcing: Forcing::new(setup),
            execution,
        };
        scheme.refresh(plasma);
        scheme
    }

    fn species_sums(&self, index: usize) -> impl Iterator<Item = &RowSums<N>> {
        self.sums[index..].iter().step_by(self.operators.len())
    }

    /// The mean current J₀ after stage one, found without taking that stage, so that stage two can
    /// start before stage one has ended.
    ///
    /// The weak form with ψ = v gives d/dt ∫v f = (q/m) ∫E f − v_max × top loss − v_min × bottom loss.
    fn half_step_mean_current(&self, plasma: &Plasma, force: &[[f64; N]], dt: f64) -> f64 {
        let mut sum = 0.0;
        for (cell, (force, sums)) in force.iter().zip(self.sums.chunks(self.operators.len())).enumerate() {
            let field = self.rule.matrices(force);
            for ((species, operator), sums) in plasma.species.iter().zip(&self.operators).zip(sums) {
                let field_times_density: f64 = (0..N).map(|a| field.whole[0][a] * sums.density[a]).sum();
                let Crossings { bottom, top } = operator.boundary_losses(&field, species.row(cell));
                let rate = species.charge / species.mass * field_times_density * species.v.cell_width()
                    - (species.v.end * top + species.v.start * bottom);
                sum += species.charge * (sums.totals.flux * species.v.cell_width() + 0.5 * dt * rate);
            }
        }
        sum / plasma.x.cells as f64
    }

    /// Chooses the rows in a task, and copies each task's neighbouring rows.
    fn prepare_tasks(&mut self, plasma: &Plasma) -> usize {
        let cells = plasma.x.cells;
        let threads = self.execution.threads();
        let tasks_per_thread = cells.div_ceil(threads * MOST_TASK_ROWS).min(MOST_TASKS_PER_THREAD);
        let tasks = if threads == 1 { 1 } else { threads * tasks_per_thread };
        let rows = cells.div_ceil(tasks).max(FEWEST_TASK_ROWS);
        let new_workspace =
            || plasma.species.iter().map(|species| Workspace::new(species.blocks())).collect();
        self.workspace.resize_with(cells.div_ceil(rows), new_workspace);
        self.execution.for_each(self.workspace.iter_mut().enumerate(), |(task, workspace)| {
            // Adding whole periods keeps the rows before the first from going below zero.
            let first = task * rows + HALO_ROWS * cells;
            let end = cells.min((task + 1) * rows);
            for (species, workspace) in plasma.species.iter().zip(workspace) {
                for (copy, row) in workspace.halo.iter_mut().zip([first - 2, first - 1, end, end + 1]) {
                    copy.copy_from_slice(species.row(row % cells));
                }
            }
        });
        rows
    }
}

impl<const N: usize> VlasovAmpere for Explicit<N> {
    fn refresh(&mut self, plasma: &Plasma) {
        self.sums.clear();
        for cell in 0..plasma.x.cells {
            for (species, operator) in plasma.species.iter().zip(&self.operators) {
                let row = species.row(cell);
                self.sums.push(
                    vectorized!(self.execution.instructions, simd => moments::row(simd, operator, row)),
                );
            }
        }
    }

    fn advance(&mut self, plasma: &mut Plasma, time: f64, dt: f64) -> Result<StepReport> {
        let driver = self.forcing.driver.as_ref();
        let mid_applied = plasma.grid.applied_field(driver, time + 0.5 * dt)?;
        let mut start_force = plasma.grid.applied_field(driver, time)?;
        for (force, field) in start_force.iter_mut().zip(&plasma.field) {
            *force += field;
        }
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
        let mut species_chunks = Vec::new();
        for species in &mut plasma.species {
            let length = species.rows.ncols();
            species_chunks.push(species.all_rows_mut().chunks_mut(rows * length));
        }
        let field_chunks = plasma.field.as_chunks_mut().0.chunks_mut(rows);
        let outputs = field_chunks.zip(self.sums.chunks_mut(rows * step.operators.len()));
        let tasks =
            outputs.zip(&mut self.workspace).enumerate().map(|(index, ((field, sums), workspace))| Task {
                first: index * rows,
                rows: species_chunks.iter_mut().filter_map(Iterator::next).collect(),
                field,
                sums,
                workspace,
            });
        self.execution.for_each(tasks, |mut task| task.run(&step, self.execution.instructions));

        // The driver's work is Δt ∫E_driver J dx, and Ampère's law gives Δt J from the change in E.
        let dt_current = |i: usize| old_field[i] - plasma.field[i] + offset;
        let work = (0..old_field.len()).map(|i| mid_applied[i] * dt_current(i));
        plasma.ledger.work.book(Account::Driver, plasma.x.length() * plasma.mean(work));

        let dx = plasma.x.cell_width();
        let mut totals = Vec::new();
        for (index, species) in plasma.species.iter().enumerate() {
            let rates = || self.species_sums(index).map(|sums| sums.loss_rates);
            let bottom = dt * dx * rates().map(|rate| rate.bottom).sum::<f64>();
            let top = dt * dx * rates().map(|rate| rate.top).sum::<f64>();
            species.book_escapes(&mut plasma.ledger.outflows[index], Crossings { bottom, top });
            let row_totals = self.species_sums(index).map(|sums| sums.totals);
            totals.push(Totals::sum(row_totals, dx * species.v.cell_width()));
        }
        Ok(StepReport { totals, ..StepReport::default() })
    }
}
