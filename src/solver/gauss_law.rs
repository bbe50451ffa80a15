//! The field that a charge density implies.

use super::{Distribution, Plasma};
use crate::numerics::{
    dot,
    legendre::{MAX_ORDER, Weights, inverse_norm, legendre},
    simd::*,
};

impl Plasma {
    /// The projected solution of dE/dx = ρ − ⟨ρ⟩ with zero mean. The subtracted mean is the
    /// uniform background.
    pub fn gauss_field(&self) -> Vec<f64> {
        let (order, half) = (self.basis.order(), 0.5 * self.x.cell_width());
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
        let (pairs, set): (Vec<_>, _) = (self.basis.pairs().collect(), InstructionSet::best());
        let in_cell = |cell: usize| {
            let mut rho = Weights::default();
            for species in &self.species {
                let density =
                    vectorized!(set, simd => species.density_unknowns(simd, cell, &pairs, &moments[0]));
                for (a, moment) in moments.iter().enumerate() {
                    rho[a] += species.charge * inverse_norm(a) * dot(moment, &density);
                }
            }
            rho
        };
        (0..self.x.cells).map(in_cell).collect()
    }
}

impl Distribution {
    /// ∫f dv in one x cell, as coefficients of the φ, given the basis' pairs and averages.
    #[inline(always)]
    pub fn density_unknowns<S: Simd>(
        &self,
        simd: S,
        x_cell: usize,
        pairs: &[(usize, usize)],
        averages: &Weights,
    ) -> Weights {
        let mut density = Weights::default();
        for (index, (p, q)) in pairs.iter().enumerate().filter(|(_, (_, q))| averages[*q].abs() > 1e-9) {
            let mut sum = splat(simd, 0.0);
            for block in self.row(x_cell).chunks_exact(pairs.len()) {
                sum += block[index].load(simd);
            }
            density[*p] += averages[*q] * self.v.cell_width() * sum.reduce_sum();
        }
        density
    }
}
