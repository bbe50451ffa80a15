//! The state on uniform grids, as exported files hold it.

use ndarray::{Array1, Array2};

use super::sampling::{Velocities, sample};
use crate::{
    numerics::{axis::Axis, midpoints},
    physics::solver::{Basis, Distribution, Execution, Plasma},
};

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

/// The centres of degree + 1 equal parts of each cell.
fn uniform_grid(axis: Axis, basis: &Basis) -> Vec<f64> {
    midpoints(axis.range(), axis.cells * basis.order()).collect()
}
