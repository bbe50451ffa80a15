//! Scheme-a: ∂f/∂t + v ∂f/∂x = 0, as a sweep along x for eight velocity nodes at a time.
//!
//! The plain version is `scheme_a` in `plain/scheme_2.rs`.

use std::{array::from_fn, ops::Range};

use ndarray::{ArrayViewMut2, Axis};

use super::{
    block_sweep::{BandSweeps, BlockSweep, TILE_ROWS, find_inflows},
    response::{ResponsePolynomials, gather},
};
use crate::{
    numerics::{legendre::Gauss, simd::*},
    physics::solver::{Distribution, Execution, Plasma, Totals},
};

/// The most blocks in one band, unless a species is large enough for wider ones.
const USUAL_BAND_BLOCKS: usize = 14;
/// Wide bands read memory faster, so they grow up to this many blocks.
const WIDEST_BAND_BLOCKS: usize = 28;
/// Bands grow only while a species still has this many to share among threads.
const ENOUGH_BANDS: usize = 8;

/// What to add up while the result is still in the cache.
#[derive(Clone, Copy, PartialEq)]
pub enum Integrals {
    Nothing,
    /// Density and flux at each x node.
    Moments,
    Totals,
}

pub struct Streaming<const N: usize> {
    bands: Vec<Vec<Band<N>>>,
}

/// A range of one species' velocity blocks, over all x: the unit of parallel work.
struct Band<const N: usize> {
    blocks: Range<usize>,
    /// The velocity of each block's nodes.
    speeds: Vec<[Lanes; N]>,
    /// 1/w of each Gauss node.
    inverse_weights: [f64; N],
    /// The sweeps for the last two step sizes, the latest first. `implicit4` alternates between two.
    prepared: [BandSweeps<N>; 2],
    /// Σu and Σv u at each x node.
    moments: Vec<[[f64; 2]; N]>,
    totals: Totals,
}

type Tile<'a> = [&'a mut [Lanes]; TILE_ROWS];

impl<const N: usize> Streaming<N> {
    pub fn new(plasma: &Plasma) -> Self {
        let bands_of = |species: &Distribution| {
            let blocks = species.blocks();
            let widest = (blocks / ENOUGH_BANDS).clamp(USUAL_BAND_BLOCKS, WIDEST_BAND_BLOCKS);
            let width = blocks.div_ceil(blocks.div_ceil(widest));
            let band =
                |start: usize| Band::new(species, start..blocks.min(start + width), &plasma.basis.gauss);
            (0..blocks).step_by(width).map(band).collect()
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
            let width = bands[0].blocks.len() * N * N;
            species.rows.axis_chunks_iter_mut(Axis(1), width).zip(bands)
        });
        execution.for_each(tasks, |(mut rows, band)| {
            for (index, step) in steps.iter().enumerate() {
                let integrals = if index + 1 == steps.len() { integrals } else { Integrals::Nothing };
                vectorized!(execution.instructions, simd => band.advance(simd, rows.view_mut(), step / dx, integrals, polynomials));
            }
        });
    }

    /// Σ (q²/m) n and J at each x node, after [`Integrals::Moments`].
    pub fn moments(&self, plasma: &Plasma) -> (Vec<f64>, Vec<f64>) {
        let mut frequency = vec![0.0; plasma.field.len()];
        let mut current = vec![0.0; plasma.field.len()];
        for (species, bands) in plasma.species.iter().zip(&self.bands) {
            let charge = species.charge;
            let charge_to_mass = species.charge / species.mass;
            for band in bands {
                let scales = band.inverse_weights.map(|inverse| inverse * charge * species.v.cell_width());
                let cells = frequency.as_chunks_mut::<N>().0.iter_mut().zip(current.as_chunks_mut::<N>().0);
                for ((frequency, current), moments) in cells.zip(&band.moments) {
                    for l in 0..N {
                        frequency[l] += charge_to_mass * scales[l] * moments[l][0];
                        current[l] += scales[l] * moments[l][1];
                    }
                }
            }
        }
        (frequency, current)
    }

    /// After [`Integrals::Totals`].
    pub fn totals(&self, plasma: &Plasma) -> Vec<Totals> {
        let of = |(species, bands): (&Distribution, &Vec<Band<N>>)| {
            Totals::sum(bands.iter().map(|band| band.totals), plasma.x.cell_width() * species.v.cell_width())
        };
        plasma.species.iter().zip(&self.bands).map(of).collect()
    }
}

impl<const N: usize> Band<N> {
    fn new(species: &Distribution, blocks: Range<usize>, gauss: &Gauss) -> Self {
        Self {
            speeds: blocks.clone().map(|block| from_fn(|m| species.speeds(block, gauss.nodes[m]))).collect(),
            blocks,
            inverse_weights: from_fn(|m| gauss.weights[m].recip()),
            prepared: Default::default(),
            moments: vec![[[0.0; 2]; N]; species.rows.nrows()],
            totals: Totals::default(),
        }
    }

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
            sweeps.prepare(simd, ratio, &self.speeds, polynomials);
        }
        match integrals {
            Integrals::Moments => self.moments.fill([[0.0; 2]; N]),
            Integrals::Totals => self.totals = Totals::default(),
            Integrals::Nothing => {}
        }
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
                    self.add_totals(simd, tile, sweep.block, &mut totals);
                }
            }
            if integrals == Integrals::Moments {
                for (offset, row) in tile.iter().enumerate() {
                    let x_cell = if RIGHT { first + offset } else { count - 1 - first - offset };
                    self.add_moments(simd, row, completed.clone(), x_cell);
                }
            }
        }
        self.totals.particles += totals[0].reduce_sum();
        self.totals.flux += totals[1].reduce_sum();
        self.totals.speed_squared += totals[2].reduce_sum();
        self.totals.square += totals[3].reduce_sum();
    }

    #[inline(always)]
    fn add_moments<S: Simd>(&mut self, simd: S, row: &[Lanes], blocks: Range<usize>, x_cell: usize) {
        let mut densities = [splat(simd, 0.0); N];
        let mut fluxes = [[splat(simd, 0.0); N]; N];
        for (cell, speeds) in row[blocks.start * N * N..].chunks_exact(N * N).zip(&self.speeds[blocks]) {
            for l in 0..N {
                let u = gather::<S, N, true>(simd, &cell[l * N..], 1);
                densities[l] += sum(&u);
                for m in 0..N {
                    fluxes[l][m] = speeds[m].load(simd).mul_add(u[m], fluxes[l][m]);
                }
            }
        }
        for (l, [density, flux]) in self.moments[x_cell].iter_mut().enumerate() {
            *density += densities[l].reduce_sum();
            *flux += sum(&fluxes[l]).reduce_sum();
        }
    }

    #[inline(always)]
    fn add_totals<S: Simd>(&self, simd: S, tile: &[&mut [Lanes]], block: usize, totals: &mut [Vector<S>; 4]) {
        let zero = splat(simd, 0.0);
        for m in 0..N {
            let mut sums = [zero; N];
            let mut squares = [zero; N];
            for row in tile {
                let u = gather::<S, N, true>(simd, &row[block * N * N + m..], N);
                for l in 0..N {
                    sums[l] += u[l];
                    squares[l] = u[l].mul_add(u[l], squares[l]);
                }
            }
            let mut sum = sums[0];
            let mut square = squares[0] * self.inverse_weights[0];
            for l in 1..N {
                sum += sums[l];
                square = squares[l].mul_add(self.inverse_weights[l], square);
            }
            let speed = self.speeds[block][m].load(simd);
            let flux = speed * sum;
            *totals = [
                totals[0] + sum,
                totals[1] + flux,
                speed.mul_add(flux, totals[2]),
                square.mul_add(self.inverse_weights[m], totals[3]),
            ];
        }
    }
}

#[inline(always)]
fn sum<S: Simd, const N: usize>(vectors: &[Vector<S>; N]) -> Vector<S> {
    let mut total = vectors[0];
    for i in 1..N {
        total += vectors[i];
    }
    total
}
