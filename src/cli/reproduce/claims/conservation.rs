//! The claim that runs with one scheme and one mesh conserve particles and energy.

use crate::{
    cli::reproduce::verdict::{Claim, Criterion, Part},
    numerics::max_abs,
    physics::diagnostics::history::History,
};

pub fn conservation(plasma: &str, histories: &[History], bound: f64) -> Claim {
    let setup = histories[0].setup();
    let mut parts = Vec::new();
    let energy = max_abs(histories.iter().map(|history| history.energy_error()));
    let particles = max_abs(histories.iter().map(|history| history.particle_error()));
    for (quantity, error) in [("energy", energy), ("particles", particles)] {
        let quantity = format!("Relative error in {quantity} on {} cells", setup.mesh_label());
        parts.push(Part::new(quantity, error, Criterion::Under(bound)));
    }
    Claim::new(format!("{plasma}: {} conserves energy and particles", setup.scheme.label()), parts)
}
