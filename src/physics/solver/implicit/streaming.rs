//! Scheme-a: ∂f/∂t + v ∂f/∂x = 0, as a sweep along x for eight velocity nodes at a time.
//!
//! The plain version is `scheme_a` in `plain/scheme_2.rs`.

use std::array::from_fn;

use ndarray::{ArrayViewMut2, Axis};

use super::{
    block_sweep::{BandSweeps, BlockSweep, TILE_ROWS, find_inflows},
    response::ResponsePolynomials,
};
use crate::{
    numerics::{execution::Execution, simd::*},
    physics::{
        diagnostics::record::Totals,
        solver::{
            Distribution, Plasma,
            band_sums::{self, BandSums, Integrals, Moments},
        },
    },
};

pub struct Streaming<const N: usize> {
    bands: Vec<Vec<Band<N>>>,
}

/// A range of one species' velocity blocks, over all x: the unit of parallel work.
struct Band<const N: usize> {
    sums: BandSums<N>,
    /// The sweeps for the last two step sizes, the latest first. `implicit4` alternates between two.
    prepared: [BandSweeps<N>; 2],
}

type Tile<'a> = [&'a mut [Lanes]; TILE_ROWS];

impl<const N: usize> Streaming<N> {
    pub fn new(plasma: &Plasma) -> Self {
        let bands_of = |species: &Distribution| {
            let band = |blocks| Band {
                sums: BandSums::new(species, blocks, &plasma.basis.gauss),
                prepared: Default::default(),
            };
            band_sums::divide(species, 0..species.blocks()).map(band).collect()
        };
        Self { bands: plasma.species.iter().map(bands_of).collect() }
    }

    /// Applies Scheme-a once for each of `steps`, and measures the result.
    pub fn advance(
        &mut self,
        plasma: &mut Plasma,
        steps: &[f64],
        integrals: Integrals,
        polynomials: &ResponsePolynomials<N>,
        execution: Execution,
    ) {
        let dx = plasma.x.cell_width();
        let tasks = plasma.species.iter_mut().zip(&mut self.bands).flat_map(|(species, bands)| {
            let width = bands[0].sums.blocks.len() * N * N;
            species.rows.axis_chunks_iter_mut(Axis(1), width).zip(bands)
        });
        execution.for_each(tasks, |(mut rows, band)| {
            for (index, step) in steps.iter().enumerate() {
                let integrals = if index + 1 == steps.len() { integrals } else { Integrals::Nothing };
                vectorized!(execution.instructions, simd => band.advance(simd, rows.view_mut(), step / dx, integrals, polynomials));
            }
        });
    }

    /// After [`Integrals::Moments`].
    pub fn moments(&self, plasma: &Plasma) -> Moments {
        band_sums::moments(plasma, &self.bands, |band| &band.sums)
    }

    /// After [`Integrals::Totals`].
    pub fn totals(&self, plasma: &Plasma) -> Vec<Totals> {
        band_sums::totals(plasma, &self.bands, |band| &band.sums)
    }
}

impl<const N: usize> Band<N> {
    #[inline(always)]
    fn advance<S: Simd>(
        &mut self,
        simd: S,
        mut rows: ArrayViewMut2<Lanes>,
        ratio: f64,
        integrals: Integrals,
        polynomials: &ResponsePolynomials<N>,
    ) {
        if self.prepared[0].ratio != ratio {
            self.prepared.swap(0, 1);
        }
        let mut sweeps = std::mem::take(&mut self.prepared[0]);
        if sweeps.ratio != ratio {
            sweeps.prepare(simd, ratio, &self.sums.speeds, polynomials);
        }
        self.sums.clear(integrals);
        rows.invert_axis(Axis(0));
        self.sweep::<S, false>(simd, rows.view_mut(), &mut sweeps.leftward, integrals);
        rows.invert_axis(Axis(0));
        self.sweep::<S, true>(simd, rows, &mut sweeps.rightward, integrals);
        self.prepared[0] = sweeps;
    }

    /// `rows` are in the order of flow.
    #[inline(always)]
    fn sweep<S: Simd, const RIGHT: bool>(
        &mut self,
        simd: S,
        mut rows: ArrayViewMut2<Lanes>,
        sweeps: &mut [BlockSweep<N>],
        integrals: Integrals,
    ) {
        if sweeps.is_empty() {
            return;
        }
        let count = rows.nrows();
        let next_tile = TILE_ROWS as isize * rows.stride_of(Axis(0));
        find_inflows::<S, N, RIGHT>(simd, rows.view_mut(), sweeps);
        // The block that flows both ways is at one end or the other, by the sign of the step.
        let lowest = sweeps[0].block + usize::from(!sweeps[0].completes_block);
        let completed = lowest..lowest + sweeps.iter().filter(|sweep| sweep.completes_block).count();
        // These are the four sums of `Totals`, in the order of its fields.
        let mut totals = [splat(simd, 0.0); 4];
        let mut remaining = rows.outer_iter_mut().filter_map(|row| row.into_slice());
        for first in (0..count).step_by(TILE_ROWS) {
            let mut tile: Tile = from_fn(|_| remaining.next().unwrap_or_default());
            let tile = &mut tile[..TILE_ROWS.min(count - first)];
            for sweep in sweeps.iter_mut() {
                sweep.advance::<S, RIGHT>(simd, tile, next_tile);
                if integrals == Integrals::Totals && sweep.completes_block {
                    self.sums.add_totals(simd, tile, sweep.block, &mut totals);
                }
            }
            if integrals == Integrals::Moments {
                for (offset, row) in tile.iter().enumerate() {
                    let x_cell = if RIGHT { first + offset } else { count - 1 - first - offset };
                    self.sums.add_moments(simd, row, completed.clone(), x_cell);
                }
            }
        }
        self.sums.keep_totals(totals);
    }
}
