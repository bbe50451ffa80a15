//! Signs that f or E has gone wrong.

use super::{Census, Distribution, Plasma, sampling::sample};
use crate::{
    numerics::{execution::Execution, max_abs, midpoints, simd::LANES},
    physics::diagnostics::record::Record,
    setup::Setup,
};

/// The true L² norm never grows, so a run whose norm has grown this much has blown up.
const BLOW_UP_GROWTH: f64 = 1.2;
/// Collisions can raise that norm. With them, a run has blown up when ∫|f| is this many times ∫f.
const BLOW_UP_MAGNITUDE: f64 = 3.0;
/// If less than this share is negative on the nodes, f is taken to be sound between them too.
const WORTH_A_CLOSER_LOOK: f64 = 1e-3;

pub fn blow_up_symptom(setup: &Setup, start: &Record, now: &Record, census: &[Census]) -> Option<String> {
    setup.species.iter().enumerate().find_map(|(index, species)| {
        let name = &species.name;
        let start = start.species[index];
        // NaN fails these comparisons too.
        if let Some(census) = census.get(index) {
            let is_bounded = census.magnitude <= BLOW_UP_MAGNITUDE * start.particles;
            (!is_bounded)
                .then(|| format!("the negative part of f for {name} has outgrown the species itself"))
        } else {
            let is_bounded = now.species[index].l2 <= BLOW_UP_GROWTH * start.l2;
            (!is_bounded).then(|| format!("the L² norm of f for {name} has grown by over a fifth"))
        }
    })
}

pub fn gauss_error(plasma: &Plasma) -> f64 {
    if plasma.boltzmann.is_some() {
        // E then comes from Gauss's law itself.
        return 0.0;
    }
    let mean = plasma.mean(plasma.field.iter().copied());
    max_abs(plasma.gauss_field().iter().zip(&plasma.field).map(|(implied, field)| field - mean - implied))
}

pub fn negative_share(plasma: &Plasma, species: &Distribution) -> f64 {
    // Primes, so that the samples do not fall on the same place in every cell.
    const X_SAMPLES: usize = 61;
    const V_SAMPLES: usize = 509;
    if plasma.basis.is_nodal() && negative_on_nodes(species) < WORTH_A_CLOSER_LOOK {
        return 0.0;
    }
    let xs = Vec::from_iter(midpoints(plasma.x.range(), X_SAMPLES));
    let speeds = Vec::from_iter(midpoints(species.v.range(), V_SAMPLES));
    let f = sample(plasma, species, &xs, &speeds, Execution::serial(), |_, f| f);
    -f.iter().map(|value| value.min(0.0)).sum::<f64>() / f.sum()
}

/// The same share by the mesh's own quadrature, which is quick, but misses the dips between its nodes.
fn negative_on_nodes(species: &Distribution) -> f64 {
    let mut magnitude = [0.0; LANES];
    let mut particles = [0.0; LANES];
    for unknowns in &species.rows {
        for (lane, u) in unknowns.0.iter().enumerate() {
            magnitude[lane] += u.abs();
            particles[lane] += u;
        }
    }
    0.5 * (magnitude.iter().sum::<f64>() / particles.iter().sum::<f64>() - 1.0)
}
