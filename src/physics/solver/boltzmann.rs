//! The field when electrons follow the potential at once. It replaces Ampère's law:
//!
//! ```text
//! −φ″ = ρ − ⟨ρ⟩ + q (n − n₀),        n = n₀ exp(−qφ/T),        E = −φ′,
//! ```
//!
//! where ρ is the charge of the kinetic species. The plain version is `field` in `plain/boltzmann.rs`, which solves
//! for every node at once. Here each cell's nodes are first expressed by φ on its two faces.

use nalgebra::{Matrix4, Vector4};

use super::{Plasma, band_sums::Moments};
use crate::{
    error::{Error, Result},
    numerics::{max_abs, simd::LANES, tridiagonal::solve_ring},
    physics::diagnostics::ledger::Account,
    setup::BoltzmannLaw,
};

const MOST_NEWTON_STEPS: usize = 500;
/// In e-foldings of the density: the longest Newton step, and one so short that the next would be round-off.
const LONGEST_STEP: f64 = 2.0;
const LAST_STEP: f64 = 1e-8;

/// Poisson's equation in one x cell. Entries past the last node are zero.
pub struct Poisson {
    law: BoltzmannLaw,
    /// The share of φ on the left face and on the right one that each node has, without charge.
    hats: [Vector4<f64>; 2],
    /// ∫ρ × hat dx, as weights of the nodes.
    loads: [Vector4<f64>; 2],
    /// E and φ on the nodes from ρ on them, between two earthed faces.
    field: Matrix4<f64>,
    potential: Matrix4<f64>,
}

/// The matrix that integrates values on the nodes from the left face to each node.
fn integration(plasma: &Plasma) -> Matrix4<f64> {
    let gauss = &plasma.basis.gauss;
    Matrix4::from_fn(|l, p| {
        if l.max(p) >= gauss.nodes.len() {
            return 0.0;
        }
        let share = 0.5 * (1.0 + gauss.nodes[l]);
        share * plasma.x.cell_width() * gauss.average(|node| gauss.lagrange(p, share * (1.0 + node) - 1.0))
    })
}

fn padded(values: &[f64]) -> Vector4<f64> {
    Vector4::from_fn(|l, _| values.get(l).copied().unwrap_or(0.0))
}

impl Plasma {
    /// ln(n/n₀) of the Boltzmann electrons on the Gauss nodes, from E. Their number fixes the mean of φ.
    pub fn boltzmann_logarithm(&self, law: &BoltzmannLaw) -> Vec<f64> {
        let order = self.basis.order();
        let integration = integration(self);
        let weights = padded(&self.basis.gauss.weights) * self.x.cell_width();
        let mut at_face = 0.0;
        let mut logarithm = Vec::with_capacity(self.field.len());
        for field in self.field.chunks(order).map(padded) {
            let rises = integration * field;
            logarithm
                .extend(rises.iter().take(order).map(|rise| law.charge / law.temperature * (at_face + rise)));
            at_face += weights.dot(&field);
        }
        let highest = logarithm.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let offset = highest + self.mean(logarithm.iter().map(|value| (value - highest).exp_m1())).ln_1p();
        logarithm.iter().map(|value| value - offset).collect()
    }

    /// The Boltzmann electrons' part of the conserved energy, T ∫[n ln(n/n₀) − n + n₀] dx. Zero without them.
    pub fn boltzmann_energy(&self) -> f64 {
        let Some(law) = &self.boltzmann else { return 0.0 };
        let shares = self
            .boltzmann_logarithm(law)
            .into_iter()
            .map(|logarithm| logarithm * logarithm.exp() - logarithm.exp_m1());
        law.temperature * law.density * self.x.length() * self.mean(shares)
    }

    /// E + E_driver, for an acceleration of length `h` in which E stands still. It books the driver's work, for which
    /// the current goes from J to J + h ω_p² (E + E_driver). The driver pushes the kinetic species alone.
    pub(super) fn steady_force(&mut self, applied: &[f64], moments: &Moments, h: f64) -> Vec<f64> {
        let Moments { frequency_squared, current } = moments;
        let force = Vec::from_iter(self.field.iter().zip(applied).map(|(own, applied)| own + applied));
        let power = |i: usize| applied[i] * (current[i] + 0.5 * h * frequency_squared[i] * force[i]);
        let work = h * self.x.length() * self.mean((0..force.len()).map(power));
        self.ledger.work.book(Account::Driver, work);
        force
    }

    /// Σ q n of the kinetic species on the Gauss nodes, less its mean. f must be on the nodes.
    fn nodal_charge(&self) -> Vec<f64> {
        let order = self.basis.order();
        let mut charge = vec![0.0; self.field.len()];
        for species in &self.species {
            for (cell, charge) in charge.chunks_mut(order).enumerate() {
                for (l, charge) in charge.iter_mut().enumerate() {
                    let mut sums = [0.0; LANES];
                    for lanes in species.row(cell).chunks(order).skip(l).step_by(order).flatten() {
                        sums.iter_mut().zip(&lanes.0).for_each(|(sum, unknown)| *sum += unknown);
                    }
                    *charge += species.charge * species.v.cell_width() * sums.iter().sum::<f64>()
                        / self.basis.gauss.weights[l];
                }
            }
        }
        let mean = self.mean(charge.iter().copied());
        charge.iter().map(|charge| charge - mean).collect()
    }
}

impl Poisson {
    /// `None` without Boltzmann electrons.
    pub fn of(plasma: &Plasma) -> Option<Self> {
        let law = plasma.boltzmann?;
        let gauss = &plasma.basis.gauss;
        let hats = [-1.0, 1.0]
            .map(|side| padded(&Vec::from_iter(gauss.nodes.iter().map(|xi| 0.5 * (1.0 + side * xi)))));
        let weights = padded(&gauss.weights);
        let integration = integration(plasma);
        let field = integration - (hats[0] + hats[1]) * weights.transpose() * integration;
        let loads = hats.map(|hat| hat.component_mul(&weights) * plasma.x.cell_width());
        Some(Self { law, hats, loads, field, potential: -integration * field })
    }

    /// Sets E from the kinetic species' present charge, by Newton's method from the old E.
    pub fn solve(&self, plasma: &mut Plasma) -> Result<()> {
        let charge = plasma.nodal_charge();
        let mut logarithm = plasma.boltzmann_logarithm(&self.law);
        for _ in 0..MOST_NEWTON_STEPS {
            let next = self.linearised(plasma, &charge, &logarithm);
            let length = max_abs(next.iter().zip(&logarithm).map(|(next, now)| next - now));
            if length < LAST_STEP {
                return Ok(());
            }
            let share = (LONGEST_STEP / length).min(1.0);
            logarithm.iter_mut().zip(next).for_each(|(now, next)| *now += share * (next - *now));
        }
        Err(Error::numerical(
            "no potential holds the Boltzmann electrons against this charge. Use more cells in x, or a smaller step.",
        ))
    }

    /// Solves the equation with n linear in φ around `logarithm`. It sets E, and returns the new ln(n/n₀).
    fn linearised(&self, plasma: &mut Plasma, charge: &[f64], logarithm: &[f64]) -> Vec<f64> {
        let BoltzmannLaw { charge: q, density, temperature } = self.law;
        let order = plasma.basis.order();
        let cells = plasma.x.cells;
        let dx = plasma.x.cell_width();
        let [mut diagonal, mut couplings, mut right] = [(); 3].map(|()| vec![0.0; cells]);
        // For each cell, its charge between earthed faces, and what a unit φ on either face takes from that.
        let mut responses = Vec::with_capacity(cells);
        for (cell, (charge, logarithm)) in charge.chunks(order).zip(logarithm.chunks(order)).enumerate() {
            let mut screening = Vector4::zeros();
            let mut source = Vector4::zeros();
            for l in 0..order {
                let excess = logarithm[l].exp_m1();
                screening[l] = self.law.screening() * (1.0 + excess);
                source[l] = charge[l] + q * density * (excess - (1.0 + excess) * logarithm[l]);
            }
            let matrix = Matrix4::identity() + Matrix4::from_diagonal(&screening) * self.potential;
            let inverse = matrix.try_inverse().unwrap_or(Matrix4::repeat(f64::NAN));
            let own = inverse * source;
            let taken = self.hats.map(|hat| inverse * screening.component_mul(&hat));
            // E is continuous at each face.
            for (side, face) in [cell, (cell + 1) % cells].into_iter().enumerate() {
                diagonal[face] += 1.0 / dx + self.loads[side].dot(&taken[side]);
                right[face] += self.loads[side].dot(&own);
            }
            couplings[cell] = self.loads[0].dot(&taken[1]) - 1.0 / dx;
            responses.push((own, taken));
        }
        let faces = solve_ring(&diagonal, &couplings, &right);
        let mut next = Vec::with_capacity(charge.len());
        for (cell, (field, (own, taken))) in plasma.field.chunks_mut(order).zip(responses).enumerate() {
            let left = faces[cell];
            let right = faces[(cell + 1) % cells];
            let total = own - taken[0] * left - taken[1] * right;
            let potential = self.hats[0] * left + self.hats[1] * right + self.potential * total;
            next.extend(potential.iter().take(order).map(|potential| -q * potential / temperature));
            for (field, of_charge) in field.iter_mut().zip(&(self.field * total)) {
                *field = (left - right) / dx + of_charge;
            }
        }
        next
    }
}
