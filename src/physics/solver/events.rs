//! Reversing every velocity, and adding or removing particles with a brush.

use super::{Basis, Distribution, Plasma, boltzmann::Poisson};
use crate::{
    error::Result,
    numerics::{legendre::Gauss, mesh::Mesh},
    physics::diagnostics::ledger::Account,
    setup::{Effect, Setup, Stroke},
};

/// A stroke is negligible beyond this many widths.
const REACH: f64 = 7.0;
/// The Gauss points along each side of a cell at which a stroke is sampled.
const POINTS: usize = 6;

impl Plasma {
    pub fn take(&mut self, effect: &Effect, setup: &Setup) -> Result<()> {
        match effect {
            Effect::Reverse => self.reverse(),
            Effect::Add(stroke) => self.paint(setup, stroke, |_| 1.0)?,
            Effect::Remove(stroke) => self.paint(setup, stroke, |f| -f)?,
        }
        Ok(())
    }

    /// f(x, v) → f(x, −v), for every species. The meshes must be centred on v = 0. E stays as it is.
    fn reverse(&mut self) {
        let order = self.basis.order();
        for species in &mut self.species {
            let old = species.clone();
            for (i, j) in ndarray::indices((self.x.cells, old.v.cells)) {
                let mirror: Vec<f64> = old.unknowns(i, old.v.cells - 1 - j).collect();
                // The nodes change places, and a Legendre polynomial of odd degree changes sign.
                let flipped = |(place, (p, q)): (usize, (usize, usize))| match self.basis.is_nodal() {
                    true => mirror[p * order + order - 1 - q],
                    false if q % 2 == 1 => -mirror[place],
                    false => mirror[place],
                };
                species.set_unknowns(i, j, self.basis.pairs().enumerate().map(flipped));
            }
        }
    }

    /// Adds the stroke times `factor` of f to its species. E follows the new charge, by Gauss's law.
    fn paint(&mut self, setup: &Setup, stroke: &Stroke, factor: fn(f64) -> f64) -> Result<()> {
        let index = setup.species.index_of(&stroke.species)?;
        let before = self.totals(&self.species[index]);
        let other_energy = self.field_energy() + self.boltzmann_energy();
        let old_field = self.gauss_field();
        apply(&mut self.species[index], &self.basis, &self.grid.mesh, stroke, factor);
        match Poisson::of(self) {
            Some(poisson) => poisson.solve(self)?,
            None => {
                let changes = self.gauss_field().into_iter().zip(old_field).map(|(new, old)| new - old);
                self.field.iter_mut().zip(changes).for_each(|(field, change)| *field += change);
            }
        }
        let after = self.totals(&self.species[index]);
        let other_gain = self.field_energy() + self.boltzmann_energy() - other_energy;
        let kinetic_gain = 0.5 * self.species[index].mass * (after.speed_squared - before.speed_squared);
        self.ledger.work.book(Account::Strokes, other_gain);
        self.ledger.work.book(Account::Strokes, kinetic_gain);
        self.ledger.outflows[index].book_without_energy(Account::Strokes, before.particles - after.particles);
        Ok(())
    }
}

/// Adds the L² projection of the stroke's change to f.
fn apply(species: &mut Distribution, basis: &Basis, x_mesh: &Mesh, stroke: &Stroke, factor: fn(f64) -> f64) {
    let x = x_mesh.equal_cells();
    let v = species.v;
    let rule: Vec<_> =
        Gauss::new(POINTS).points().map(|(node, weight)| (node, weight, basis.values(node))).collect();
    let norms = basis.norms();
    let cell_radius = 0.5 * (x.cell_width() / stroke.x_width).hypot(v.cell_width() / stroke.v_width);
    for (i, j) in ndarray::indices((x.cells, v.cells)) {
        let distance_squared =
            |xi: f64, eta: f64| stroke.distance_squared([x.position(i, xi), v.position(j, eta)], x_mesh);
        if distance_squared(0.0, 0.0) > (REACH + cell_radius).powi(2) {
            continue;
        }
        let old: Vec<f64> = species.unknowns(i, j).collect();
        let mut new = old.clone();
        for (xi, x_weight, along_x) in &rule {
            for (eta, v_weight, along_v) in &rule {
                let terms =
                    old.iter().zip(basis.pairs()).map(|(unknown, (p, q))| unknown * along_x[p] * along_v[q]);
                let change =
                    stroke.strength * (-0.5 * distance_squared(*xi, *eta)).exp() * factor(terms.sum());
                for (unknown, (p, q)) in new.iter_mut().zip(basis.pairs()) {
                    *unknown += change * x_weight * along_x[p] / norms[p] * v_weight * along_v[q] / norms[q];
                }
            }
        }
        species.set_unknowns(i, j, new.into_iter());
    }
}
