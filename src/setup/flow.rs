//! How fast the ripples of the start will make each species flow. A default velocity mesh must hold that.

use std::collections::BTreeMap;

use num_complex::Complex64;

use super::{Setup, Species};
use crate::numerics::rounded_up;

/// A large wave steepens and heats what it compresses, so its fastest particles outrun linear theory.
const STEEPENING: f64 = 2.0;

impl Setup {
    /// Brings each [`Species::ripple_flow`] up to date, after the setup has been read or edited.
    pub(super) fn foresee_flows(&mut self) {
        let swings = Vec::from_iter(self.species.iter().map(|species| self.impulse_of_swing(species.mass)));
        let masses = Vec::from_iter(self.species.iter().map(|species| species.mass));
        for species in &mut self.species {
            // It feels its own swing, and those of all lighter species.
            let felt = swings.iter().zip(&masses).filter(|(_, mass)| **mass <= species.mass);
            let impulse = felt.map(|(impulse, _)| *impulse).fold(0.0, f64::max);
            let flow = STEEPENING * (species.charge / species.mass).abs() * impulse;
            species.ripple_flow = if species.has_room_for(flow) { 0.0 } else { rounded_up(flow, 2) };
        }
    }

    /// The impulse E/ω of the oscillation in which all species of at least this mass swing, and lighter ones shield them.
    /// For each mode, with κ² = k² + Σ q²n/T over the lighter species, and ρ and ω_p those of the others:
    ///
    /// ```text
    /// E = k ρ/κ²,        ω = k ω_p/κ.
    /// ```
    fn impulse_of_swing(&self, mass: f64) -> f64 {
        let swings = |species: &&Species| species.mass >= mass;
        let mut charges: BTreeMap<usize, Complex64> = BTreeMap::new();
        for species in self.species.iter().filter(swings) {
            for mode in species.ripple(self.wave_number(1)) {
                let charge = species.charge * self.density(species) * mode.amplitude;
                *charges.entry(mode.n).or_default() += Complex64::from_polar(charge, mode.phase);
            }
        }
        let mut screening = self.boltzmann_law().map_or(0.0, |law| law.screening());
        let mut frequency_squared = 0.0;
        for species in &self.species {
            for beam in self.beams(species) {
                let inertia = species.charge.powi(2) * beam.density;
                if swings(&species) {
                    frequency_squared += inertia / species.mass;
                } else {
                    screening += inertia / beam.temperature;
                }
            }
        }
        let impulse = |(n, charge): (usize, Complex64)| {
            charge.norm() / (frequency_squared * (self.wave_number(n).powi(2) + screening)).sqrt()
        };
        // Uncharged particles give 0/0.
        charges.into_iter().map(impulse).filter(|impulse| impulse.is_finite()).sum()
    }
}
