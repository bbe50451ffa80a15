//! The sweeps along x of Scheme-a, and their periodic closure.
//!
//! A sweep needs what enters its first cell, which is what leaves its last. That depends only on
//! the last few cells, so a short read-only lead-in over them finds it.
//!
//! The plain version is `advect_periodic` in `plain/advection.rs`.

use std::array::from_fn;

use ndarray::ArrayViewMut2;

use super::response::{Response, ResponsePolynomials, courant, upwind_reach};
use crate::{
    numerics::simd::*,
    physics::solver::line::{gather, scatter},
};

/// Rows swept with one load of the coefficients.
pub const TILE_ROWS: usize = 8;

/// The sweeps of a band of velocity blocks, for one value of Δt/Δx.
#[derive(Default)]
pub struct BandSweeps<const N: usize> {
    /// Δt/Δx.
    pub ratio: f64,
    pub leftward: Vec<BlockSweep<N>>,
    pub rightward: Vec<BlockSweep<N>>,
}

/// The sweeps of one block in one direction, one for each v node.
pub struct BlockSweep<const N: usize> {
    pub block: usize,
    /// False on the first of the two sweeps of the block around v = 0, which flows both ways.
    pub completes_block: bool,
    /// The rows that the lead-in reads.
    lead_in: usize,
    responses: [Response<Lanes, N>; N],
    /// What enters the next cell.
    inflows: [Lanes; N],
}

impl<const N: usize> BandSweeps<N> {
    #[inline(always)]
    pub fn prepare<S: Simd>(
        &mut self,
        simd: S,
        ratio: f64,
        speeds: &[[Lanes; N]],
        polynomials: &ResponsePolynomials<N>,
    ) {
        self.ratio = ratio;
        self.leftward.clear();
        self.rightward.clear();
        for (block, speeds) in speeds.iter().enumerate() {
            let ends = [speeds[0].0[0] * ratio, speeds[N - 1].0[LANES - 1] * ratio];
            let flows = |sign: f64| ends.iter().any(|end| end * sign > 0.0);
            for (sign, sweeps) in [(-1.0, &mut self.leftward), (1.0, &mut self.rightward)] {
                if !flows(sign) {
                    continue;
                }
                let mut responses = [Response::ZERO; N];
                let mut gain = 0.0f64;
                for m in 0..N {
                    let courants =
                        Lanes::from_fn(|lane| courant((sign * ratio * speeds[m].0[lane]).max(0.0)));
                    responses[m] = polynomials.response(simd, &courants);
                    gain = gain.max(responses[m].gains().load(simd).abs().reduce_max());
                }
                let completes_block = sign > 0.0 || !flows(1.0);
                sweeps.push(BlockSweep {
                    block,
                    completes_block,
                    lead_in: upwind_reach(gain),
                    responses,
                    inflows: [Lanes::ZERO; N],
                });
            }
        }
    }
}

/// Solves the periodic closure, inflow = lead-in's outflow + gainⁿ × inflow.
#[inline(always)]
pub fn find_inflows<S: Simd, const N: usize, const RIGHT: bool>(
    simd: S,
    rows: ArrayViewMut2<Lanes>,
    sweeps: &mut [BlockSweep<N>],
) {
    let count = rows.nrows();
    let mut rows_left = sweeps.iter().map(|sweep| sweep.lead_in).max().unwrap_or(0).min(count);
    let mut remaining = rows.outer_iter().skip(count - rows_left).filter_map(|row| row.to_slice());
    for sweep in sweeps.iter_mut() {
        sweep.inflows = [Lanes::ZERO; N];
    }
    while rows_left > 0 {
        let tile: [&[Lanes]; TILE_ROWS] = from_fn(|_| remaining.next().unwrap_or_default());
        let tile = &tile[..TILE_ROWS.min(rows_left)];
        for sweep in sweeps.iter_mut() {
            let out_of_reach = rows_left.saturating_sub(sweep.lead_in);
            if out_of_reach < tile.len() {
                sweep.lead_in::<S, RIGHT>(simd, &tile[out_of_reach..]);
            }
        }
        rows_left -= tile.len();
    }
    // The term gainⁿ × inflow matters only where a sweep reaches all the way round the box.
    for sweep in sweeps.iter_mut().filter(|sweep| sweep.lead_in > count) {
        for (inflow, response) in sweep.inflows.iter_mut().zip(&sweep.responses) {
            *inflow =
                Lanes::from_fn(|lane| inflow.0[lane] / (1.0 - response.gains().0[lane].powi(count as i32)));
        }
    }
}

impl<const N: usize> BlockSweep<N> {
    /// Carries the inflows through a tile of rows without changing f.
    #[inline(always)]
    fn lead_in<S: Simd, const RIGHT: bool>(&mut self, simd: S, tile: &[&[Lanes]]) {
        let mut flows = gather::<S, N, true>(simd, &self.inflows, 1);
        for row in tile {
            let cell = &row[self.block * N * N..][..N * N];
            for m in 0..N {
                let response = self.responses[m].load(simd, None);
                let u = gather::<S, N, RIGHT>(simd, &cell[m..], N);
                flows[m] = response.gain().mul_add(flows[m], response.own_outflow(&u));
            }
        }
        scatter::<S, N, true>(&flows, &mut self.inflows, 1);
    }

    /// Sweeps through a tile of rows, and prefetches from the tile `next_tile` further on in memory.
    #[inline(always)]
    pub fn advance<S: Simd, const RIGHT: bool>(
        &mut self,
        simd: S,
        tile: &mut [&mut [Lanes]],
        next_tile: isize,
    ) {
        for m in 0..N {
            let response = self.responses[m].load(simd, None);
            let mut inflow = self.inflows[m].load(simd);
            for row in tile.iter_mut() {
                let line = &mut row[self.block * N * N + m..];
                Prefetch::at(line, next_tile + (m * (N - 1)) as isize).fetch(N);
                let mut u = gather::<S, N, RIGHT>(simd, line, N);
                let outflow = response.gain().mul_add(inflow, response.own_outflow(&u));
                response.update(&mut u, inflow, outflow);
                scatter::<S, N, RIGHT>(&u, line, N);
                inflow = outflow;
            }
            self.inflows[m].store(inflow);
        }
    }
}
