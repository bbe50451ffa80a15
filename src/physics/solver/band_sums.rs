//! Streaming divides a species into bands of velocity, and each band adds up its own part of the integrals of f.
//!
//! `N` is the degree plus one. Unknown `l * N + m` of a cell belongs to x node `l` and v node `m`.

use std::{array::from_fn, ops::Range};

use super::{Distribution, Plasma, line::gather};
use crate::{
    numerics::{legendre::Gauss, simd::*},
    physics::diagnostics::record::Totals,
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

/// What an acceleration starts from, at each x node.
pub struct Moments {
    /// ω_p² = Σ (q²/m) n.
    pub frequency_squared: Vec<f64>,
    pub current: Vec<f64>,
}

/// The integrals over a range of one species' velocity blocks.
pub struct BandSums<const N: usize> {
    pub blocks: Range<usize>,
    /// The velocity of each block's nodes.
    pub speeds: Vec<[Lanes; N]>,
    /// 1/w of each Gauss node.
    inverse_weights: [f64; N],
    /// Σu and Σv u at each x node.
    moments: Vec<[[f64; 2]; N]>,
    totals: Totals,
}

/// Cuts some of a species' blocks into bands of one width, but for the last.
pub fn divide(species: &Distribution, blocks: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let widest = (species.blocks() / ENOUGH_BANDS).clamp(USUAL_BAND_BLOCKS, WIDEST_BAND_BLOCKS);
    let bands = blocks.len().div_ceil(widest).max(1);
    let width = blocks.len().div_ceil(bands).max(1);
    let end = blocks.end;
    blocks.step_by(width).map(move |start| start..end.min(start + width))
}

/// From each species' bands, after [`Integrals::Moments`].
pub fn moments<Band, const N: usize>(
    plasma: &Plasma,
    bands: &[Vec<Band>],
    sums_of: impl Fn(&Band) -> &BandSums<N>,
) -> Moments {
    let mut frequency = vec![0.0; plasma.field.len()];
    let mut current = vec![0.0; plasma.field.len()];
    for (species, bands) in plasma.species.iter().zip(bands) {
        let charge = species.charge;
        let charge_to_mass = species.charge / species.mass;
        for band in bands.iter().map(&sums_of) {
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
    Moments { frequency_squared: frequency, current }
}

/// Each species' totals, after [`Integrals::Totals`].
pub fn totals<Band, const N: usize>(
    plasma: &Plasma,
    bands: &[Vec<Band>],
    sums_of: impl Fn(&Band) -> &BandSums<N>,
) -> Vec<Totals> {
    let of = |(species, bands): (&Distribution, &Vec<Band>)| {
        let cell_area = plasma.x.cell_width() * species.v.cell_width();
        Totals::sum(bands.iter().map(|band| sums_of(band).totals), cell_area)
    };
    plasma.species.iter().zip(bands).map(of).collect()
}

impl<const N: usize> BandSums<N> {
    pub fn new(species: &Distribution, blocks: Range<usize>, gauss: &Gauss) -> Self {
        Self {
            speeds: blocks.clone().map(|block| from_fn(|m| species.speeds(block, gauss.nodes[m]))).collect(),
            blocks,
            inverse_weights: from_fn(|m| gauss.weights[m].recip()),
            moments: vec![[[0.0; 2]; N]; species.rows.nrows()],
            totals: Totals::default(),
        }
    }

    #[inline(always)]
    pub fn clear(&mut self, integrals: Integrals) {
        match integrals {
            Integrals::Moments => self.moments.fill([[0.0; 2]; N]),
            Integrals::Totals => self.totals = Totals::default(),
            Integrals::Nothing => {}
        }
    }

    /// Takes in what [`Self::add_totals`] has gathered.
    #[inline(always)]
    pub fn keep_totals<S: Simd>(&mut self, totals: [Vector<S>; 4]) {
        self.totals.particles += totals[0].reduce_sum();
        self.totals.flux += totals[1].reduce_sum();
        self.totals.speed_squared += totals[2].reduce_sum();
        self.totals.square += totals[3].reduce_sum();
    }

    #[inline(always)]
    pub fn add_moments<S: Simd>(&mut self, simd: S, row: &[Lanes], blocks: Range<usize>, x_cell: usize) {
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
    pub fn add_totals<S: Simd>(
        &self,
        simd: S,
        tile: &[&mut [Lanes]],
        block: usize,
        totals: &mut [Vector<S>; 4],
    ) {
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
