//! The shift along x that streaming gives, for eight velocity nodes at a time.
//!
//! A new cell needs two old ones upwind. So the rows are rewritten in place, going against the flow, and only
//! the few that the periodic boundary brings round are copied first.
//! The plain version is `stream` in `plain/semi_lagrangian.rs`.

use std::ops::Range;

use ndarray::{ArrayViewMut2, Axis};

use super::overlap::{Overlap, OverlapPolynomials, add_product, product};
use crate::{
    numerics::{execution::Execution, simd::*},
    physics::{
        diagnostics::record::Totals,
        solver::{
            Distribution, Plasma,
            band_sums::{self, BandSums, Integrals, Moments},
            line::{gather, scatter},
        },
    },
};

/// The most rows that are shifted with one load of the matrices.
const MOST_TILE_ROWS: usize = 20;
/// The splitting streams for four different times, and the matrices of each are kept.
const KEPT_SHIFTS: usize = 4;

pub struct Streaming<const N: usize> {
    bands: Vec<Vec<Band<N>>>,
}

/// A range of one species' velocity blocks, over all x: the unit of parallel work.
struct Band<const N: usize> {
    sums: BandSums<N>,
    /// Whether it has negative velocities only.
    moves_left: bool,
    /// The oldest first.
    shifts: Vec<BandShift<N>>,
    /// Workspace for the rows that come round the periodic boundary.
    wrapped: Vec<Lanes>,
}

/// How a band moves, for one value of h/Δx.
struct BandShift<const N: usize> {
    ratio: f64,
    /// For each block, and each velocity node in it.
    lines: Vec<LineShift<N>>,
    /// How many rows upwind the furthest source of a new row lies.
    reach: usize,
}

/// How eight velocities move, in the direction of their band's flow.
struct LineShift<const N: usize> {
    overlap: Overlap<Lanes, N>,
    /// The whole cells that each lane moves, less any full turns of the box.
    whole: [usize; LANES],
    /// The lanes at which `whole` differs from the lane before, one bit for each.
    changes: u8,
}

impl<const N: usize> Streaming<N> {
    pub fn new(plasma: &Plasma) -> Self {
        let bands_of = |species: &Distribution| {
            // A block in which v changes sign is a band by itself.
            let negative = species.v.cells_below_zero(plasma.basis.gauss.nodes[N - 1]) / LANES;
            let positive = species.v.cells_below_zero(plasma.basis.gauss.nodes[0]).div_ceil(LANES);
            let mut bands = Vec::new();
            for blocks in [0..negative, negative..positive, positive..species.blocks()] {
                bands.extend(band_sums::divide(species, blocks).map(|blocks| Band {
                    moves_left: blocks.start < negative,
                    sums: BandSums::new(species, blocks, &plasma.basis.gauss),
                    shifts: Vec::new(),
                    wrapped: Vec::new(),
                }));
            }
            bands
        };
        Self { bands: plasma.species.iter().map(bands_of).collect() }
    }

    /// Streams for a time `h`, and measures the result.
    pub fn advance(
        &mut self,
        plasma: &mut Plasma,
        h: f64,
        integrals: Integrals,
        polynomials: &OverlapPolynomials<N>,
        execution: Execution,
    ) {
        let ratio = h / plasma.x.cell_width();
        let mut tasks = Vec::new();
        for (species, bands) in plasma.species.iter_mut().zip(&mut self.bands) {
            let mut rest = species.rows.view_mut();
            for band in bands {
                let (own, others) = rest.split_at(Axis(1), band.sums.blocks.len() * N * N);
                tasks.push((band, own));
                rest = others;
            }
        }
        execution.for_each(tasks.into_iter(), |(band, rows)| {
            vectorized!(execution.instructions, simd => band.advance(simd, rows, ratio, integrals, polynomials));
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
        polynomials: &OverlapPolynomials<N>,
    ) {
        if self.shifts.iter().all(|shift| shift.ratio != ratio) {
            self.prepare(simd, ratio, rows.nrows(), polynomials);
        }
        let index = self.shifts.iter().position(|shift| shift.ratio == ratio).unwrap_or(0);
        self.sums.clear(integrals);
        if self.moves_left == (ratio < 0.0) {
            self.shift::<S, true>(simd, rows, index, integrals);
        } else {
            rows.invert_axis(Axis(0));
            self.shift::<S, false>(simd, rows, index, integrals);
        }
    }

    #[inline(always)]
    fn prepare<S: Simd>(&mut self, simd: S, ratio: f64, cells: usize, polynomials: &OverlapPolynomials<N>) {
        let mut lines =
            if self.shifts.len() == KEPT_SHIFTS { self.shifts.remove(0).lines } else { Vec::new() };
        lines.clear();
        lines.reserve_exact(self.sums.speeds.len() * N);
        let cells_per_speed = if self.moves_left { -ratio.abs() } else { ratio.abs() };
        let mut reach = 0;
        for speeds in self.sums.speeds.as_flattened() {
            let mut fractions = Lanes::ZERO;
            let mut whole = [0; LANES];
            let mut changes = 0;
            for lane in 0..LANES {
                let distance = cells_per_speed * speeds.0[lane];
                fractions.0[lane] = distance - distance.floor();
                whole[lane] = (distance.floor() as i64).rem_euclid(cells as i64) as usize;
                changes |= u8::from(lane > 0 && whole[lane] != whole[lane - 1]) << lane;
                reach = reach.max(whole[lane] + 1);
            }
            let line = lines.push_mut(LineShift { overlap: Overlap::ZERO, whole, changes });
            polynomials.evaluate(simd, &fractions, &mut line.overlap);
        }
        self.shifts.push(BandShift { ratio, lines, reach });
    }

    /// `rows` are in the order of flow.
    #[inline(always)]
    fn shift<S: Simd, const RIGHT: bool>(
        &mut self,
        simd: S,
        mut rows: ArrayViewMut2<Lanes>,
        index: usize,
        integrals: Integrals,
    ) {
        let BandShift { lines, reach, .. } = &self.shifts[index];
        let (cells, width) = rows.dim();
        let tile_rows = cells.div_ceil(cells.div_ceil(MOST_TILE_ROWS));
        let row_stride = rows.stride_of(Axis(0));
        self.wrapped.clear();
        for row in cells - reach..cells {
            self.wrapped.extend_from_slice(rows.row(row).to_slice().unwrap_or_default());
        }
        // The box's rows, with copies of its last ones before them.
        let mut extended: Vec<&mut [Lanes]> = Vec::with_capacity(reach + cells);
        extended.extend(self.wrapped.chunks_exact_mut(width));
        extended.extend(rows.outer_iter_mut().filter_map(|row| row.into_slice()));

        let blocks = 0..self.sums.blocks.len();
        let mut totals = [splat(simd, 0.0); 4];
        for first in (0..cells).step_by(tile_rows).rev() {
            let tile = reach + first..reach + cells.min(first + tile_rows);
            // The last tile has none after it, and a prefetch outside the mesh would cost a search for its page.
            let next_tile = -(tile_rows.min(first) as isize) * row_stride;
            for block in blocks.clone() {
                for m in 0..N {
                    let line = &lines[block * N + m];
                    let place =
                        Place { first: block * N * N + m, upcoming: next_tile + (m * (N - 1)) as isize };
                    if line.changes == 0 {
                        line.apply::<S, RIGHT, true>(simd, &mut extended, tile.clone(), place);
                    } else {
                        line.apply::<S, RIGHT, false>(simd, &mut extended, tile.clone(), place);
                    }
                }
                if integrals == Integrals::Totals {
                    self.sums.add_totals(simd, &extended[tile.clone()], block, &mut totals);
                }
            }
            if integrals == Integrals::Moments {
                for row in tile {
                    let x_cell = if RIGHT { row - reach } else { cells - 1 - (row - reach) };
                    self.sums.add_moments(simd, extended[row], blocks.clone(), x_cell);
                }
            }
        }
        self.sums.keep_totals(totals);
    }
}

/// Where a line lies in a row.
#[derive(Clone, Copy)]
struct Place {
    /// Its unknown at the first x node.
    first: usize,
    /// From there to its share of the memory to prefetch.
    upcoming: isize,
}

impl<const N: usize> LineShift<N> {
    /// Rewrites the line in the rows of `tile`. It is `UNIFORM` if all its lanes move the same whole cells.
    #[inline(always)]
    fn apply<S: Simd, const RIGHT: bool, const UNIFORM: bool>(
        &self,
        simd: S,
        rows: &mut [&mut [Lanes]],
        tile: Range<usize>,
        place: Place,
    ) {
        let overlap = self.overlap.load(simd, None);
        let mut nearer = self.source::<S, RIGHT, UNIFORM>(simd, rows, tile.end - 1, place);
        for row in tile.rev() {
            Prefetch::at(rows[row - self.whole[0]], place.first as isize + place.upcoming).fetch(N);
            let further = self.source::<S, RIGHT, UNIFORM>(simd, rows, row - 1, place);
            let u = add_product(product(&overlap.kept, &nearer), &overlap.passed, &further);
            scatter::<S, N, RIGHT>(&u, &mut rows[row][place.first..], N);
            nearer = further;
        }
    }

    /// What the whole cells of the shift would bring to `row`.
    #[inline(always)]
    fn source<S: Simd, const RIGHT: bool, const UNIFORM: bool>(
        &self,
        simd: S,
        rows: &[&mut [Lanes]],
        row: usize,
        place: Place,
    ) -> [Vector<S>; N] {
        let mut u = gather::<S, N, RIGHT>(simd, &rows[row - self.whole[0]][place.first..], N);
        let mut changes = if UNIFORM { 0 } else { self.changes };
        while changes != 0 {
            // From this lane on, the source is another row.
            let lane = changes.trailing_zeros() as usize % LANES;
            changes &= changes - 1;
            let is_later = LANE_NUMBERS.load(simd).simd_ge(LANE_NUMBERS.0[lane]);
            let other = gather::<S, N, RIGHT>(simd, &rows[row - self.whole[lane]][place.first..], N);
            for l in 0..N {
                u[l] = is_later.select(other[l], u[l]);
            }
        }
        u
    }
}

const LANE_NUMBERS: Lanes = Lanes([0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]);
