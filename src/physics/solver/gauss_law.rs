//! The field that a charge density implies.

use super::{Distribution, Plasma};
use crate::numerics::{
    dot,
    legendre::{MAX_ORDER, Weights, inverse_norm, legendre},
};

impl Plasma {
    /// The projected solution of dE/dx = ρ − ⟨ρ⟩ with zero mean. The subtracted mean is the
    /// uniform background.
    pub fn gauss_field(&self) -> Vec<f64> {
        let order = self.basis.order();
        let half = 0.5 * self.x.cell_width();
        let charge = self.charge_density();
        let background = charge.iter().map(|rho| rho[0]).sum::<f64>() / self.x.cells as f64;
        let mut left_edge = 0.0;
        let mut field = Vec::with_capacity(self.field.len());
        for mut rho in charge {
            rho[0] -= background;
            // The integral of Pₐ from −1 is (Pₐ₊₁ − Pₐ₋₁)/(2a + 1), and P₁ + P₀ for a = 0.
            let mut modes = [0.0; MAX_ORDER + 1];
            modes[0] = left_edge + half * rho[0];
            for a in 0..order {
                modes[a + 1] += half * rho[a] / inverse_norm(a);
                if a > 0 {
                    modes[a - 1] -= half * rho[a] / inverse_norm(a);
                }
            }
            let at = |xi: &f64| (0..order).map(|a| modes[a] * legendre(a, *xi)).sum::<f64>();
            field.extend(self.basis.gauss.nodes.iter().map(at));
            left_edge += 2.0 * half * rho[0];
        }
        let mean = self.mean(field.iter().copied());
        field.iter().map(|value| value - mean).collect()
    }

    /// The Legendre coefficients of ρ in each x cell.
    fn charge_density(&self) -> Vec<Weights> {
        let moments: Vec<Weights> =
            (0..self.basis.order()).map(|a| self.basis.averages(|xi| legendre(a, xi))).collect();
        let pairs: Vec<_> = self.basis.pairs().collect();
        let in_cell = |cell: usize| {
            let mut rho = Weights::default();
            for species in &self.species {
                let density = density(species, cell, &pairs, &moments[0]);
                for (a, moment) in moments.iter().enumerate() {
                    rho[a] += species.charge * inverse_norm(a) * dot(moment, &density);
                }
            }
            rho
        };
        (0..self.x.cells).map(in_cell).collect()
    }
}

/// ∫f dv in one x cell, as coefficients of the φ, given the basis' pairs and averages.
fn density(species: &Distribution, x_cell: usize, pairs: &[(usize, usize)], averages: &Weights) -> Weights {
    let mut density = Weights::default();
    for block in species.row(x_cell).chunks_exact(pairs.len()) {
        for (lanes, (p, q)) in block.iter().zip(pairs) {
            density[*p] += averages[*q] * lanes.0.iter().sum::<f64>();
        }
    }
    density.map(|sum| sum * species.v.cell_width())
}
