//! The plasma on uniform grids, with degree + 1 points in each cell.

use ndarray::Array1;

use super::{Basis, Plasma, sampling::sample};
use crate::{
    numerics::{axis::Axis, execution::Execution, midpoints},
    physics::diagnostics::snapshot::{Snapshot, SpeciesSnapshot},
};

pub fn snapshot(plasma: &Plasma) -> Snapshot {
    let x = uniform_grid(plasma.x, &plasma.basis);
    let field = x.iter().map(|x| plasma.grid.interpolate(&plasma.field, *x)).collect();
    let mut current = vec![0.0; x.len()];
    let mut all_species = Vec::new();
    for species in &plasma.species {
        // On the Gauss nodes, weighted sums give the moments exactly.
        let (nodes, weights) = quadrature(species.v, &plasma.basis);
        let on_nodes = sample(plasma, species, &x, &nodes, Execution::serial(), |_, f| f);
        let density = on_nodes.dot(&weights).to_vec();
        let flux = on_nodes.dot(&(&weights * Array1::from(nodes)));
        for (current, flux) in current.iter_mut().zip(flux) {
            *current += species.charge * flux;
        }
        let v = uniform_grid(species.v, &plasma.basis);
        let f = sample(plasma, species, &x, &v, Execution::serial(), |_, f| f);
        all_species.push(SpeciesSnapshot { v, f, density });
    }
    Snapshot { x, field, current, species: all_species }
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
