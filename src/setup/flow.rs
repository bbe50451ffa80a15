//! How fast the ripples of the start will make each species flow. A default velocity mesh must hold that.

use std::collections::BTreeMap;

use num_complex::Complex64;

use super::{FieldLaw, Species, survey::Domain};
use crate::numerics::rounded_up;

/// A large wave steepens and heats what it compresses, so its fastest particles outrun linear theory.
const STEEPENING: f64 = 2.0;

/// Gives each species its `ripple_flow`.
pub fn foresee(all: &mut [Species], field_law: FieldLaw, domain: &Domain) {
    let impulses =
        Vec::from_iter(all.iter().map(|species| impulse_of_swing(all, species.mass, field_law, domain)));
    for index in 0..all.len() {
        let species = &all[index];
        // It feels its own swing, and those of all lighter species.
        let felt = all.iter().zip(&impulses).filter(|(other, _)| other.mass <= species.mass);
        let impulse = felt.map(|(_, impulse)| *impulse).fold(0.0, f64::max);
        let flow = STEEPENING * (species.charge / species.mass).abs() * impulse;
        all[index].ripple_flow = if species.has_room_for(flow) { 0.0 } else { rounded_up(flow, 2) };
    }
}

/// The impulse E/ω of the oscillation in which all species of at least this mass swing, and lighter ones shield them.
/// For each mode, with κ² = k² + Σ q²n/T over the lighter species, and ρ and ω_p those of the others:
///
/// ```text
/// E = k ρ/κ²,        ω = k ω_p/κ.
/// ```
fn impulse_of_swing(all: &[Species], mass: f64, field_law: FieldLaw, domain: &Domain) -> f64 {
    let swings = |species: &&Species| species.mass >= mass;
    let mut charges: BTreeMap<usize, Complex64> = BTreeMap::new();
    for species in all.iter().filter(swings) {
        for mode in species.ripple(domain.wave_number(1)) {
            let charge = species.charge * species.density() * mode.amplitude;
            *charges.entry(mode.n).or_default() += Complex64::from_polar(charge, mode.phase);
        }
    }
    let mut screening = field_law.screening();
    let mut frequency_squared = 0.0;
    for species in all {
        for beam in &species.beams {
            let inertia = species.charge.powi(2) * beam.density;
            if swings(&species) {
                frequency_squared += inertia / species.mass;
            } else {
                screening += inertia / beam.temperature;
            }
        }
    }
    let impulse = |(n, charge): (usize, Complex64)| {
        charge.norm() / (frequency_squared * (domain.wave_number(n).powi(2) + screening)).sqrt()
    };
    // Uncharged particles give 0/0.
    charges.into_iter().map(impulse).filter(|impulse| impulse.is_finite()).sum()
}
