//! The DG polynomials evaluated on grids, for pictures and exported files.

use std::ops::Range;

use ndarray::Array2;

use super::{Basis, Distribution, Plasma};
use crate::{
    numerics::{
        axis::Axis,
        dot,
        execution::Execution,
        legendre::{MAX_ORDER, Weights},
        simd::*,
    },
    physics::diagnostics::snapshot::{Curve, Marginals},
};

/// f along v for one x, or averaged over x: for each block, the coefficient of each φ_q.
#[derive(Clone, Debug)]
struct Profile {
    blocks: Vec<[Lanes; MAX_ORDER]>,
}

/// Velocities located on a mesh, ready to evaluate many profiles at.
struct Velocities {
    /// For each, where its cell starts among a profile's numbers, and the φ there.
    points: Vec<(usize, Weights)>,
}

/// A species' two marginals, as coefficients.
struct Sums {
    /// ⟨f⟩(v), the average over x.
    average: Profile,
    /// ∫f dv in each x cell, as coefficients of the φ.
    density: Vec<Weights>,
}

impl Velocities {
    fn new(v: Axis, basis: &Basis, speeds: &[f64]) -> Self {
        let point = |speed: f64| {
            let (cell, eta) = v.locate(speed);
            let block = cell / LANES;
            let lane = cell % LANES;
            (block * LANES * MAX_ORDER + lane, basis.values(eta))
        };
        Self { points: speeds.iter().copied().map(point).collect() }
    }

    /// The blocks that hold them, given that they rise.
    fn blocks(&self) -> Range<usize> {
        let block =
            |point: Option<&(usize, Weights)>| point.map_or(0, |(first, _)| first / (LANES * MAX_ORDER));
        block(self.points.first())..block(self.points.last()) + 1
    }
}

impl Profile {
    fn zero(species: &Distribution) -> Self {
        Self { blocks: vec![[Lanes::ZERO; MAX_ORDER]; species.blocks()] }
    }

    fn at<'a>(&'a self, velocities: &'a Velocities) -> impl Iterator<Item = f64> + 'a {
        let numbers: &[f64] = bytemuck::cast_slice(&self.blocks);
        velocities.points.iter().map(move |(first, weights)| {
            let cell = &numbers[*first..=first + (MAX_ORDER - 1) * LANES];
            (cell[0] * weights[0] + cell[LANES] * weights[1])
                + (cell[2 * LANES] * weights[2] + cell[3 * LANES] * weights[3])
        })
    }

    /// Adds Σₚ `in_x[p]` × unknown(p, q) of a row, over some of its blocks. Returns the sum over
    /// those blocks of Σ_q `in_v[q]` × unknown(p, q).
    fn add(
        &mut self,
        basis: &Basis,
        set: InstructionSet,
        row: &[Lanes],
        weights: [&Weights; 2],
        blocks: Range<usize>,
    ) -> Weights {
        let sums = &mut self.blocks[blocks.clone()];
        let row_length = row.len();
        let row = (&row[blocks.start * basis.size()..], row_length);
        match (basis.order(), basis.is_nodal()) {
            (2, false) => vectorized!(set, simd => contract::<_, 2, false>(simd, row, weights, sums)),
            (3, false) => vectorized!(set, simd => contract::<_, 3, false>(simd, row, weights, sums)),
            (_, false) => vectorized!(set, simd => contract::<_, 4, false>(simd, row, weights, sums)),
            (2, true) => vectorized!(set, simd => contract::<_, 2, true>(simd, row, weights, sums)),
            (3, true) => vectorized!(set, simd => contract::<_, 3, true>(simd, row, weights, sums)),
            (_, true) => vectorized!(set, simd => contract::<_, 4, true>(simd, row, weights, sums)),
        }
    }
}

#[inline(always)]
#[allow(clippy::needless_range_loop, reason = "constant loops that the compiler unrolls")]
fn contract<S: Simd, const N: usize, const NODAL: bool>(
    simd: S,
    (row, row_length): (&[Lanes], usize),
    [in_x, in_v]: [&Weights; 2],
    sums: &mut [[Lanes; MAX_ORDER]],
) -> Weights {
    let size = if NODAL { N * N } else { N * (N + 1) / 2 };
    let mut across = [splat(simd, 0.0); N];
    // The same blocks of the next row.
    let mut upcoming = Prefetch::at(row, row_length as isize);
    for (sums, block) in sums.iter_mut().zip(row.chunks_exact(size)) {
        upcoming.fetch(size);
        let mut along = [splat(simd, 0.0); N];
        let mut index = 0;
        for p in 0..N {
            for q in 0..if NODAL { N } else { N - p } {
                let unknown = block[index].load(simd);
                along[q] = unknown.mul_add(in_x[p], along[q]);
                across[p] = unknown.mul_add(in_v[q], across[p]);
                index += 1;
            }
        }
        for q in 0..N {
            sums[q].store(sums[q].load(simd) + along[q]);
        }
    }
    let mut totals = Weights::default();
    for p in 0..N {
        totals[p] = across[p].reduce_sum();
    }
    totals
}

/// It starts from the blocks that hold `speeds`, and widens until it has found nearly all of the species' `particles`.
/// That reads less memory than the whole of f.
pub fn marginals(
    plasma: &Plasma,
    species: &Distribution,
    speeds: [f64; 2],
    particles: f64,
    execution: Execution,
) -> Marginals {
    /// The share of the particles that may be left out.
    const NEGLIGIBLE_TAILS: f64 = 1e-5;
    const MOST_WIDENINGS: usize = 16;
    let growth = species.blocks().div_ceil(MOST_WIDENINGS);
    let mut sums =
        Sums { average: Profile::zero(species), density: vec![Weights::default(); plasma.x.cells] };
    let mut read = Velocities::new(species.v, &plasma.basis, &speeds).blocks();
    sums.add(plasma, species, std::slice::from_ref(&read), execution);
    while read.len() < species.blocks()
        && (sums.mean_density(plasma) * plasma.x.length() / particles - 1.0).abs() > NEGLIGIBLE_TAILS
    {
        let wider = read.start.saturating_sub(growth)..species.blocks().min(read.end + growth);
        sums.add(plasma, species, &[wider.start..read.start, read.end..wider.end], execution);
        read = wider;
    }
    Marginals {
        mean_density: sums.mean_density(plasma),
        average: along_v(sums.average, species.v, plasma.basis.clone()),
        density: along_x(sums.density, plasma.x, plasma.basis.clone()),
    }
}

fn along_v(profile: Profile, v: Axis, basis: Basis) -> Curve {
    Box::new(move |speeds| profile.at(&Velocities::new(v, &basis, speeds)).collect())
}

fn along_x(cells: Vec<Weights>, x: Axis, basis: Basis) -> Curve {
    let at = move |position: &f64| {
        let (cell, xi) = x.locate(*position);
        dot(&cells[cell], &basis.values(xi))
    };
    Box::new(move |xs| xs.iter().map(&at).collect())
}

impl Sums {
    fn add(
        &mut self,
        plasma: &Plasma,
        species: &Distribution,
        ranges: &[Range<usize>],
        execution: Execution,
    ) {
        const TASK_ROWS: usize = 128;
        let averages = plasma.basis.averages(|_| 1.0);
        let share_of_box = (plasma.x.cells as f64).recip();
        let in_x = averages.map(|average| average * share_of_box);
        let in_v = averages.map(|average| average * species.v.cell_width());
        let parts = execution.map(self.density.chunks_mut(TASK_ROWS).enumerate(), |(task, density)| {
            let mut part = Profile::zero(species);
            for (density, cell) in density.iter_mut().zip(task * TASK_ROWS..) {
                for blocks in ranges {
                    let more = part.add(
                        &plasma.basis,
                        execution.instructions,
                        species.row(cell),
                        [&in_x, &in_v],
                        blocks.clone(),
                    );
                    density.iter_mut().zip(more).for_each(|(density, more)| *density += more);
                }
            }
            part
        });
        for part in &parts {
            for (sum, lanes) in
                self.average.blocks.as_flattened_mut().iter_mut().zip(part.blocks.as_flattened())
            {
                *sum = Lanes::from_fn(|lane| sum.0[lane] + lanes.0[lane]);
            }
        }
    }

    fn mean_density(&self, plasma: &Plasma) -> f64 {
        let averages = plasma.basis.averages(|_| 1.0);
        self.density.iter().map(|density| dot(density, &averages)).sum::<f64>() / plasma.x.cells as f64
    }
}

/// f on a grid, indexed `[x, v]`, after `finish(column of v, value)`. The velocities must rise.
pub fn sample<T: Clone + Default + Send>(
    plasma: &Plasma,
    species: &Distribution,
    xs: &[f64],
    speeds: &[f64],
    execution: Execution,
    finish: impl Fn(usize, f64) -> T + Sync,
) -> Array2<T> {
    const TASK_COLUMNS: usize = 32;
    let velocities = &Velocities::new(species.v, &plasma.basis, speeds);
    let height = speeds.len();
    let mut grid = Array2::default((xs.len(), height));
    let tasks = grid
        .as_slice_mut()
        .unwrap_or_default()
        .chunks_mut(TASK_COLUMNS * height.max(1))
        .zip(xs.chunks(TASK_COLUMNS));
    execution.for_each(tasks, |(columns, xs)| {
        let mut profile = Profile::zero(species);
        for (column, x) in columns.chunks_mut(height).zip(xs) {
            let (cell, xi) = plasma.x.locate(*x);
            let in_x = plasma.basis.values(xi);
            profile.blocks[velocities.blocks()].fill([Lanes::ZERO; MAX_ORDER]);
            profile.add(
                &plasma.basis,
                execution.instructions,
                species.row(cell),
                [&in_x, &in_x],
                velocities.blocks(),
            );
            for (index, (out, value)) in column.iter_mut().zip(profile.at(velocities)).enumerate() {
                *out = finish(index, value);
            }
        }
    });
    grid
}
