//! The state on uniform grids, as exported files hold it.

use ndarray::{Array1, Array2};

use crate::{
    numerics::{axis::Axis, execution::Execution, midpoints},
    physics::solver::{
        Basis, Distribution, Plasma,
        sampling::{Velocities, sample},
    },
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
        let x = uniform_grid(plasma.x, &plasma.basis);
        let field = x.iter().map(|x| plasma.field_at(*x)).collect();
        let mut current = vec![0.0; x.len()];
        let mut all_species = Vec::new();
        for species in &plasma.species {
            // On the Gauss nodes, weighted sums give the moments exactly.
            let (nodes, weights) = quadrature(species.v, &plasma.basis);
            let on_nodes = f_at(plasma, species, &x, &nodes);
            let density = on_nodes.dot(&weights).to_vec();
            let flux = on_nodes.dot(&(&weights * Array1::from(nodes)));
            for (current, flux) in current.iter_mut().zip(flux) {
                *current += species.charge * flux;
            }
            let v = uniform_grid(species.v, &plasma.basis);
            let f = f_at(plasma, species, &x, &v);
            all_species.push(SpeciesSnapshot { v, f, density });
        }
        Self { x, field, current, species: all_species }
    }
}

fn f_at(plasma: &Plasma, species: &Distribution, xs: &[f64], speeds: &[f64]) -> Array2<f64> {
    let velocities = Velocities::new(species.v, &plasma.basis, speeds.iter().copied());
    sample(plasma, species, (xs, &velocities), Execution::serial(), |_, f| f)
}

/// The Gauss nodes of every cell, and the weights that make a sum over them an integral.
fn quadrature(axis: Axis, basis: &Basis) -> (Vec<f64>, Array1<f64>) {
    let mut nodes = Vec::new();
    let mut weights = Vec::new();
    for cell in 0..axis.cells {
        for (local, weight) in basis.gauss.points() {
            nodes.push(axis.position(cell, local));
            weights.push(weight * axis.cell_width());
        }
    }
    (nodes, weights.into())
}

/// The centres of degree + 1 equal parts of each cell.
fn uniform_grid(axis: Axis, basis: &Basis) -> Vec<f64> {
    midpoints(axis.range(), axis.cells * basis.order()).collect()
}
