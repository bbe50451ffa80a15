//! The DG polynomials evaluated on grids, for pictures and exported files.

use std::ops::Range;

use ndarray::{Array1, Array2};

use crate::{
    numerics::{
        axis::Axis,
        dot,
        legendre::{MAX_ORDER, Weights},
        midpoints,
        simd::*,
    },
    solver::{Basis, Distribution, Execution, Plasma},
};

/// f along v for one x, or averaged over x: for each block, the coefficient of each φ_q.
#[derive(Clone, Debug)]
pub struct Profile {
    v: Axis,
    blocks: Vec<[Lanes; MAX_ORDER]>,
}

/// Velocities located on a mesh, ready to evaluate many profiles at.
pub struct Velocities {
    /// Each one's cell and the φ there.
    points: Vec<(usize, Weights)>,
}

/// A species' two marginals.
pub struct Marginals {
    /// ⟨f⟩(v), the average over x.
    pub average: Profile,
    /// ∫f dv in each x cell, as coefficients of the φ.
    density: Vec<Weights>,
}

/// The centres of degree + 1 equal parts of each cell.
fn uniform_grid(axis: Axis, basis: &Basis) -> Vec<f64> {
    midpoints(axis.range(), axis.cells * basis.order()).collect()
}

impl Velocities {
    pub fn new(v: Axis, basis: &Basis, speeds: impl Iterator<Item = f64>) -> Self {
        Self {
            points: speeds
                .map(|speed| v.locate(speed))
                .map(|(cell, eta)| (cell, basis.values(eta)))
                .collect(),
        }
    }

    /// The blocks that hold them, given that they rise.
    fn blocks(&self) -> Range<usize> {
        let block = |point: Option<&(usize, Weights)>| point.map_or(0, |(cell, _)| cell / LANES);
        block(self.points.first())..block(self.points.last()) + 1
    }
}

impl Profile {
    fn zero(species: &Distribution) -> Self {
        Self { v: species.v, blocks: vec![[Lanes::ZERO; MAX_ORDER]; species.blocks()] }
    }

    pub fn axis(&self) -> Axis {
        self.v
    }

    pub fn at<'a>(&'a self, velocities: &'a Velocities) -> impl Iterator<Item = f64> + 'a {
        velocities.points.iter().map(|(cell, weights)| {
            let (block, lane) = (&self.blocks[cell / LANES], cell % LANES);
            (block[0].0[lane] * weights[0] + block[1].0[lane] * weights[1])
                + (block[2].0[lane] * weights[2] + block[3].0[lane] * weights[3])
        })
    }

    /// Adds Σₚ `in_x[p]` × unknown(p, q) of a row, over some of its blocks.
    #[inline(always)]
    fn add<S: Simd>(
        &mut self,
        simd: S,
        row: &[Lanes],
        pairs: &[(usize, usize)],
        in_x: &Weights,
        blocks: Range<usize>,
    ) {
        let unknowns = row[blocks.start * pairs.len()..].chunks_exact(pairs.len());
        for (sums, unknowns) in self.blocks[blocks].iter_mut().zip(unknowns) {
            for (unknown, (p, q)) in unknowns.iter().zip(pairs) {
                let sum = &mut sums[q % MAX_ORDER];
                sum.store(unknown.load(simd).mul_add(in_x[p % MAX_ORDER], sum.load(simd)));
            }
        }
    }
}

impl Marginals {
    pub fn new(plasma: &Plasma, species: &Distribution, execution: Execution) -> Self {
        const TASK_ROWS: usize = 64;
        let pairs: Vec<_> = plasma.basis.pairs().collect();
        let averages = plasma.basis.averages(|_| 1.0);
        let in_x = averages.map(|average| average / plasma.x.cells as f64);
        let mut density = vec![Weights::default(); plasma.x.cells];
        let mut parts = vec![Profile::zero(species); plasma.x.cells.div_ceil(TASK_ROWS)];
        execution.for_each(density.chunks_mut(TASK_ROWS).zip(&mut parts).enumerate(), |(task, (density, part))| {
            vectorized!(execution.instructions, simd => for (density, cell) in density.iter_mut().zip(task * TASK_ROWS..) {
                part.add(simd, species.row(cell), &pairs, &in_x, 0..species.blocks());
                *density = species.density_unknowns(simd, cell, &pairs, &averages);
            });
        });
        let mut average = Profile::zero(species);
        for part in &parts {
            for (sum, lanes) in average.blocks.as_flattened_mut().iter_mut().zip(part.blocks.as_flattened()) {
                *sum = Lanes::from_fn(|lane| sum.0[lane] + lanes.0[lane]);
            }
        }
        Self { average, density }
    }

    pub fn density_at(&self, plasma: &Plasma, x: f64) -> f64 {
        let (cell, xi) = plasma.x.locate(x);
        dot(&self.density[cell], &plasma.basis.values(xi))
    }
}

/// f on a grid, indexed `[x, v]`, after `finish(column of v, value)`. The velocities must rise.
pub fn sample<T: Clone + Default + Send>(
    plasma: &Plasma,
    species: &Distribution,
    (xs, velocities): (&[f64], &Velocities),
    execution: Execution,
    finish: impl Fn(usize, f64) -> T + Sync,
) -> Array2<T> {
    const TASK_COLUMNS: usize = 32;
    let pairs: Vec<_> = plasma.basis.pairs().collect();
    let height = velocities.points.len();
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
            vectorized!(execution.instructions, simd => profile.add(simd, species.row(cell), &pairs, &in_x, velocities.blocks()));
            for (index, (out, value)) in column.iter_mut().zip(profile.at(velocities)).enumerate() {
                *out = finish(index, value);
            }
        }
    });
    grid
}

/// The state on uniform grids, as exported files hold it.
pub struct Snapshot {
    pub x: Vec<f64>,
    pub field: Vec<f64>,
    pub current: Vec<f64>,
    pub species: Vec<SpeciesSnapshot>,
}

pub struct SpeciesSnapshot {
    pub v: Vec<f64>,
    pub f: Array2<f64>,
    pub density: Vec<f64>,
}

impl Snapshot {
    pub fn new(plasma: &Plasma) -> Self {
        let (basis, x) = (&plasma.basis, uniform_grid(plasma.x, &plasma.basis));
        let mut current = vec![0.0; x.len()];
        let of = |species: &Distribution| {
            let f_at = |v: &[f64]| {
                sample(
                    plasma,
                    species,
                    (&x, &Velocities::new(species.v, basis, v.iter().copied())),
                    Execution::serial(),
                    |_, f| f,
                )
            };
            // On the Gauss nodes, sums give the moments exactly.
            let in_cell = |cell| {
                basis.gauss.points().map(move |(eta, weight)| {
                    (species.v.position(cell, eta), weight * species.v.cell_width())
                })
            };
            let (nodes, weights): (Vec<f64>, Vec<f64>) = (0..species.v.cells).flat_map(in_cell).unzip();
            let (on_nodes, weights) = (f_at(&nodes), Array1::from(weights));
            let flux = on_nodes.dot(&(&weights * Array1::from(nodes)));
            current.iter_mut().zip(flux).for_each(|(current, flux)| *current += species.charge * flux);
            let v = uniform_grid(species.v, basis);
            SpeciesSnapshot { density: on_nodes.dot(&weights).to_vec(), f: f_at(&v), v }
        };
        let species = plasma.species.iter().map(of).collect();
        Self { field: x.iter().map(|x| plasma.field_at(*x)).collect(), x, current, species }
    }
}
