//! How far a run's own wave may be from the plasma's. Every window shares that error, so their scatter cannot show it.

use super::Wave;
use crate::{
    physics::theory::{Dielectric, advice::shift, formula::Component},
    setup::{Setup, Species},
};

/// A rough bound on the error in ω + iγ of a `wave` of mode `n`.
pub fn run_error(setup: &Setup, n: usize, wave: &Wave) -> f64 {
    let k = setup.wave_number(n);
    let of_species = |(index, species)| by_collisions(setup, index, wave) + by_edges(setup, species, k, wave);
    by_step_and_x_mesh(setup, n, wave) + setup.species.iter().enumerate().map(of_species).sum::<f64>()
}

/// An error too large to be tolerated has a warning of its own. It is left out, so that the fit still shows what such a
/// run really does.
fn by_step_and_x_mesh(setup: &Setup, n: usize, wave: &Wave) -> f64 {
    let Ok(dielectric) = Dielectric::new(setup) else { return 0.0 };
    let shifted = shift::Wave::new(setup, &dielectric, n, wave.frequency());
    let error = shifted.by_step + shifted.by_mesh;
    if error.is_finite() && shifted.excess(error) <= 1.0 { error.norm() } else { 0.0 }
}

/// Collisions are of second order in the step, and in the spacing of the nodes in v.
fn by_collisions(setup: &Setup, index: usize, wave: &Wave) -> f64 {
    /// Splitting them off changes their own effect by this share of (ωΔt)².
    const SPLITTING: f64 = 0.02;
    let species = &setup.species[index];
    let frequency = species.total_collision_frequency();
    if frequency == 0.0 {
        return 0.0;
    }
    let dt = setup.time_step(0.0);
    let share_of_rate =
        species.node_spacing().powi(2) / species.variance() + (frequency * dt).powi(2).min(1.0);
    share_of_rate * wave.gamma.abs() + SPLITTING * frequency.min(wave.omega.abs()) * (wave.omega * dt).powi(2)
}

/// Where the mesh cuts f off, ε changes by about (q²/m) f/(k |kv − ω|). And ∂ε/∂ω is about 2/ω.
fn by_edges(setup: &Setup, species: &Species, k: f64, wave: &Wave) -> f64 {
    let omega = wave.frequency();
    // A run cannot tell frequencies apart that are closer than this.
    let blur = setup.scheme.end_time.recip();
    let change = |[v, f]: [f64; 2]| f / (k * ((k * v - omega).norm() + blur));
    0.5 * omega.norm() * species.charge.powi(2) / species.mass
        * edges(setup, species).map(change).iter().sum::<f64>()
}

/// The frequencies kv of the edges at which the mesh cuts f off. The field rings with them, though no wave is there.
pub fn edge_frequencies(setup: &Setup, n: usize) -> Vec<f64> {
    /// An edge cuts f off if f would put this share of the particles on the mesh at its height there.
    const CUT_OFF: f64 = 1e-5;
    let mut frequencies = Vec::new();
    for species in &setup.species {
        let is_cut = |[_, f]: &[f64; 2]| f * species.v_mesh().length() > CUT_OFF * species.density();
        frequencies
            .extend(edges(setup, species).into_iter().filter(is_cut).map(|[v, _]| setup.wave_number(n) * v));
    }
    frequencies
}

/// v and the mean f at each edge of a species' mesh.
fn edges(setup: &Setup, species: &Species) -> [[f64; 2]; 2] {
    let average = species.distribution.as_ref().map(|formula| Component::new(setup, species, formula, 0));
    let height = |v: f64| match &average {
        Some(average) => average.on_axis(&[v])[0].norm(),
        None => species.maxwellians.iter().map(|part| part.at(species.mass, v)).sum(),
    };
    species.v_mesh().range().map(|v| [v, height(v)])
}
