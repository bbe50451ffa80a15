//! Scheme-b's Vlasov half: ∂f/∂t + (q/m) E ∂f/∂v = 0 for a known field, as a sweep along v.
//!
//! Eight neighbouring cells share a vector, so the recurrence outflowⱼ = ownⱼ + gain × outflowⱼ₋₁
//! runs across lanes, as a prefix sum. The plain version is `accelerate` in `plain/scheme_2.rs`.

use super::{
    problem::AccelerationProblem,
    response::{Response, ResponsePolynomials, courant, upwind_reach},
};
use crate::{
    numerics::simd::*,
    physics::solver::{
        Distribution, Plasma,
        line::{gather, scatter},
        plasma::Crossings,
    },
};

/// The x cells in one task: their responses are computed together, one to a lane.
const TASK_ROWS: usize = LANES;

/// How a field moves one species along v in one step.
#[derive(Clone, Copy)]
pub struct VelocitySweep {
    /// (q/m) Δt/Δv.
    cells_per_field: f64,
    top_lane: usize,
    top_mask: Lanes,
}

/// The unknowns at one x node: `N` from `offset` in each run of `stride`.
#[derive(Clone, Copy)]
struct Line {
    stride: usize,
    offset: usize,
}

/// Accelerates every species in `force`, given at the x nodes, and counts what escapes.
pub fn sweep<const N: usize>(plasma: &mut Plasma, problem: &AccelerationProblem<N>, force: &[f64]) {
    let mut lost = vec![0.0; plasma.species.len() * force.len()];
    let tasks = plasma.species.iter_mut().zip(lost.chunks_mut(force.len())).flat_map(|(species, lost)| {
        let sweep = VelocitySweep::new(species, problem.dt);
        let length = species.rows.ncols();
        let nodes = force.chunks(TASK_ROWS * N).zip(lost.chunks_mut(TASK_ROWS * N));
        species.all_rows_mut().chunks_mut(TASK_ROWS * length).zip(nodes).map(move |task| (sweep, task))
    });
    problem.execution.for_each(tasks, |(sweep, (rows, (force, lost)))| {
        vectorized!(problem.execution.instructions, simd => sweep.sweep_rows(simd, problem.polynomials, rows, force, lost));
    });
    for (index, lost) in lost.chunks(force.len()).enumerate() {
        let species = &plasma.species[index];
        let mut bottom = 0.0;
        let mut top = 0.0;
        for (lost, force) in lost.iter().zip(force) {
            if species.charge * force * problem.dt > 0.0 { top += lost } else { bottom += lost }
        }
        let cell_area = plasma.x.cell_width() * species.v.cell_width();
        let crossings = Crossings { bottom: cell_area * bottom, top: cell_area * top };
        species.book_escapes(&mut plasma.ledger.outflows[index], crossings);
    }
}

/// What [`sweep`] would lose at each x node of each species, as a sum of unknowns. It reads only
/// the cells near the boundary.
pub fn losses<const N: usize>(plasma: &Plasma, problem: &AccelerationProblem<N>, force: &[f64]) -> Vec<f64> {
    let mut lost = vec![0.0; plasma.species.len() * force.len()];
    let tasks = plasma.species.iter().zip(lost.chunks_mut(force.len())).flat_map(|(species, lost)| {
        let nodes = force.chunks(TASK_ROWS * N).zip(lost.chunks_mut(TASK_ROWS * N));
        nodes.enumerate().map(move |(task, nodes)| (species, task * TASK_ROWS, nodes))
    });
    problem.execution.for_each(tasks, |(species, first_row, (force, lost))| {
        let sweep = VelocitySweep::new(species, problem.dt);
        vectorized!(problem.execution.instructions, simd => sweep.outflow_of_rows(simd, problem.polynomials, species, first_row, force, lost));
    });
    lost
}

impl VelocitySweep {
    pub fn new(species: &Distribution, dt: f64) -> Self {
        let cells_per_field = species.charge / species.mass * dt / species.v.cell_width();
        Self { cells_per_field, top_lane: species.top_lane(), top_mask: species.top_mask() }
    }

    /// Sweeps a copy of one x node's unknowns.
    #[inline(always)]
    pub fn sweep_copy<S: Simd, const N: usize>(
        &self,
        simd: S,
        polynomials: &ResponsePolynomials<N>,
        copy: &mut [Lanes],
        force: f64,
    ) {
        let shift = self.cells_per_field * force;
        let response = polynomials.response(simd, &Lanes([courant(shift); LANES])).load(simd, None);
        let line = Line { stride: N, offset: 0 };
        if shift > 0.0 {
            self.sweep_line::<S, N, true>(simd, &response, copy, line);
        } else {
            self.sweep_line::<S, N, false>(simd, &response, copy, line);
        }
    }

    /// For each x node of a cell, the responses of up to eight cells.
    #[inline(always)]
    fn responses<S: Simd, const N: usize>(
        &self,
        simd: S,
        polynomials: &ResponsePolynomials<N>,
        force: &[f64],
    ) -> [Response<Lanes, N>; N] {
        let mut responses = [Response::ZERO; N];
        for l in 0..N {
            let courants = Lanes::from_fn(|row| {
                force.get(row * N + l).map_or(0.0, |force| courant(self.cells_per_field * force))
            });
            responses[l] = polynomials.response(simd, &courants);
        }
        responses
    }

    #[inline(always)]
    fn sweep_rows<S: Simd, const N: usize>(
        &self,
        simd: S,
        polynomials: &ResponsePolynomials<N>,
        rows: &mut [Lanes],
        force: &[f64],
        lost: &mut [f64],
    ) {
        let responses = self.responses(simd, polynomials, force);
        let length = rows.len() * N / force.len();
        for (index, row) in rows.chunks_exact_mut(length).enumerate() {
            for l in 0..N {
                let node = index * N + l;
                let line = Line { stride: N * N, offset: l * N };
                let response = responses[l].load(simd, Some(index));
                lost[node] = if self.cells_per_field * force[node] > 0.0 {
                    self.sweep_line::<S, N, true>(simd, &response, row, line)
                } else {
                    self.sweep_line::<S, N, false>(simd, &response, row, line)
                };
            }
        }
    }

    #[inline(always)]
    fn outflow_of_rows<S: Simd, const N: usize>(
        &self,
        simd: S,
        polynomials: &ResponsePolynomials<N>,
        species: &Distribution,
        first_row: usize,
        force: &[f64],
        lost: &mut [f64],
    ) {
        let responses = self.responses(simd, polynomials, force);
        for index in 0..force.len() / N {
            let row = species.row(first_row + index);
            for l in 0..N {
                let node = index * N + l;
                let line = Line { stride: N * N, offset: l * N };
                let response = responses[l].load(simd, Some(index));
                let reach = upwind_reach(responses[l].gains().0[index]);
                lost[node] = if self.cells_per_field * force[node] > 0.0 {
                    let blocks = (reach + LANES - 1 - self.top_lane).div_ceil(LANES);
                    let near_top = &row[row.len().saturating_sub(blocks * N * N)..];
                    self.outflow_of_line::<S, N, true>(simd, &response, near_top, line)
                } else {
                    let blocks = reach.div_ceil(LANES);
                    let near_bottom = &row[..row.len().min(blocks * N * N)];
                    self.outflow_of_line::<S, N, false>(simd, &response, near_bottom, line)
                };
            }
        }
    }

    /// Returns what left through the downwind boundary. Nothing enters through the other.
    #[inline(always)]
    fn sweep_line<S: Simd, const N: usize, const UP: bool>(
        &self,
        simd: S,
        response: &Response<Vector<S>, N>,
        row: &mut [Lanes],
        line: Line,
    ) -> f64 {
        let mut recurrence = OutflowRecurrence::<S, UP>::new(simd, response.gain());
        // Each line of a row prefetches its share of the next row.
        let mut upcoming = Prefetch::at(row, (row.len() + row.len() / line.stride * line.offset) as isize);
        let mut blocks = row.chunks_exact_mut(line.stride);
        while let Some(block) = if UP { blocks.next() } else { blocks.next_back() } {
            upcoming.fetch(N);
            let mut u = gather::<S, N, UP>(simd, &block[line.offset..], 1);
            let inflow = recurrence.advance(response.own_outflow(&u));
            response.update(&mut u, inflow, recurrence.outflow);
            scatter::<S, N, UP>(&u, &mut block[line.offset..], 1);
        }
        // What crossed +v_max has landed in the lanes past the last cell, which must stay zero.
        if UP && self.top_lane < LANES - 1 {
            let top = row.len() - line.stride + line.offset;
            for lanes in &mut row[top..top + N] {
                lanes.store(lanes.load(simd) * self.top_mask.load(simd));
            }
        }
        recurrence.escaped(self.top_lane)
    }

    /// What `sweep_line` would return, without changing f.
    #[inline(always)]
    fn outflow_of_line<S: Simd, const N: usize, const UP: bool>(
        &self,
        simd: S,
        response: &Response<Vector<S>, N>,
        row: &[Lanes],
        line: Line,
    ) -> f64 {
        let mut recurrence = OutflowRecurrence::<S, UP>::new(simd, response.gain());
        let mut blocks = row.chunks_exact(line.stride);
        while let Some(block) = if UP { blocks.next() } else { blocks.next_back() } {
            recurrence.advance(response.own_outflow(&gather::<S, N, UP>(simd, &block[line.offset..], 1)));
        }
        recurrence.escaped(self.top_lane)
    }
}

/// Sums gainⁱ × own outflow over the upwind cells, in windows of 2, 4 and 8, block after block.
struct OutflowRecurrence<S: Simd, const UP: bool> {
    /// The gain to the powers 1, 2, 4 and 8.
    gains: [Vector<S>; 4],
    /// The last block's sums over 1, 2 and 4 cells.
    windows: [Vector<S>; 3],
    outflow: Vector<S>,
}

impl<S: Simd, const UP: bool> OutflowRecurrence<S, UP> {
    #[inline(always)]
    fn new(simd: S, gain: Vector<S>) -> Self {
        let zero = splat(simd, 0.0);
        let square = gain * gain;
        let fourth = square * square;
        Self { gains: [gain, square, fourth, fourth * fourth], windows: [zero; 3], outflow: zero }
    }

    /// Moves on one block: sets `outflow` and returns the inflow.
    #[inline(always)]
    fn advance(&mut self, one: Vector<S>) -> Vector<S> {
        let two = self.gains[0].mul_add(Self::upwind::<1, 7>(self.windows[0], one), one);
        let four = self.gains[1].mul_add(Self::upwind::<2, 6>(self.windows[1], two), two);
        let eight = self.gains[2].mul_add(Self::upwind::<4, 4>(self.windows[2], four), four);
        let outflow = self.gains[3].mul_add(self.outflow, eight);
        let inflow = Self::upwind::<1, 7>(self.outflow, outflow);
        self.windows = [one, two, four];
        self.outflow = outflow;
        inflow
    }

    /// Each lane's neighbour `CELLS` upwind; `REST` is 8 − `CELLS`.
    #[inline(always)]
    fn upwind<const CELLS: usize, const REST: usize>(last: Vector<S>, this: Vector<S>) -> Vector<S> {
        if UP { last.slide::<REST>(this) } else { this.slide::<CELLS>(last) }
    }

    #[inline(always)]
    fn escaped(&self, top_lane: usize) -> f64 {
        self.outflow.to_array()[if UP { top_lane % LANES } else { 0 }]
    }
}
