//! Moments of an f that is held by its values on the Gauss nodes.

use super::{Mesh, Nodal, Species};

/// ω_p² = Σ (q²/m) n.
pub fn plasma_frequency_squared(mesh: &Mesh, all_species: &[Species]) -> Nodal {
    let mut sum = mesh.zeros();
    for species in all_species {
        let density = moment(mesh, species, 0);
        sum += &(species.charge.powi(2) / species.mass * density);
    }
    sum
}

/// The current of all species:
///
/// ```text
/// J = Σ q ∫v f dv
/// ```
pub fn current(mesh: &Mesh, all_species: &[Species]) -> Nodal {
    let mut current = mesh.zeros();
    for species in all_species {
        current += &(species.charge * moment(mesh, species, 1));
    }
    current
}

/// ∫vᵖ f dv at each x node, where p is `power`.
pub fn moment(mesh: &Mesh, species: &Species, power: i32) -> Nodal {
    let mut moment = mesh.zeros();
    for ((i, j, l, m), f) in species.f.indexed_iter() {
        let v = species.v.position(j, mesh.gauss.nodes[m]);
        moment[[i, l]] += v.powi(power) * f * mesh.gauss.weights[m] * species.v.cell_width();
    }
    moment
}
