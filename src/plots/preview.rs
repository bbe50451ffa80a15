//! What theory can draw for a setup before it runs.

use serde::{Deserialize, Serialize};
use std::sync::Arc;

use crate::{
    numerics::midpoints,
    physics::theory::{Dielectric, Expansion, Root, cfl::Spectrum, textbook::Approximation},
    setup::{Method, Setup},
};

/// The points along each branch.
const WAVE_NUMBERS: usize = 48;
/// The range of k over the largest k that is unstable or seeded.
const K_HEADROOM: f64 = 1.25;
/// In a stable plasma the range reaches at least this k, in 1/λᴅ.
const STABLE_K_MAX: f64 = 1.0;

#[derive(Clone, Serialize, Deserialize)]
pub struct Preview {
    pub setup: Arc<Setup>,
    /// Over a range of k, the least damped wave moving right and the one moving left, first
    /// for electron waves and then for ion waves. Otherwise, why theory does not apply.
    pub branches: Result<[Vec<Option<Root>>; 4], String>,
    /// The root that `theory` gives for each recorded mode.
    pub modes: Vec<Option<Root>>,
    /// Over the same k, the ω and γ of each textbook approximation; empty for one that does not apply.
    pub approximations: [Vec<[f64; 2]>; 4],
    pub k_max: f64,
    pub spectrum: Option<Spectrum>,
}

impl Preview {
    pub fn new(setup: Arc<Setup>) -> Self {
        let dielectric = Dielectric::new(&setup).map_err(|error| format!("{error}."));
        let mut highest_unstable: f64 = 0.0;
        let mut modes = Vec::new();
        if let Ok(dielectric) = &dielectric {
            for [_, end] in dielectric.unstable_bands() {
                highest_unstable = highest_unstable.max(end);
            }
            for n in &setup.modes {
                modes.push(Expansion::of(&setup, dielectric, *n).usual);
            }
        }
        let highest_seeded = setup.seeded_modes().map(|n| setup.wave_number(n)).fold(0.0, f64::max);
        let least_k_max = if highest_unstable > 0.0 { 0.0 } else { STABLE_K_MAX };
        let k_max = (K_HEADROOM * highest_unstable.max(highest_seeded)).max(least_k_max);
        let approximations = Approximation::ALL.map(|formula| {
            let at = |k: f64| formula.at(dielectric.as_ref().ok()?, k);
            midpoints([0.0, k_max], WAVE_NUMBERS).map(at).collect::<Option<_>>().unwrap_or_default()
        });
        let branches = dielectric.map(|dielectric| branches(&dielectric, k_max));
        let is_shift = setup.scheme.method() == Method::SemiLagrangian;
        let spectrum = if is_shift { Spectrum::of_shift(&setup) } else { Spectrum::new(&setup) };
        Self { branches, modes, approximations, k_max, spectrum, setup }
    }
}

fn branches(dielectric: &Dielectric, k_max: f64) -> [Vec<Option<Root>>; 4] {
    let roots_at_each_k: Vec<Vec<Root>> =
        midpoints([0.0, k_max], WAVE_NUMBERS).map(|k| dielectric.roots(k)).collect();
    let least_damped = |belongs: fn(&Root) -> bool| {
        let mut branch = Vec::new();
        for roots in &roots_at_each_k {
            branch.push(roots.iter().copied().filter(belongs).max_by(|a, b| a.gamma.total_cmp(&b.gamma)));
        }
        branch
    };
    [
        least_damped(|root| root.is_electron_wave && root.omega >= 0.0),
        least_damped(|root| root.is_electron_wave && root.omega <= 0.0),
        least_damped(|root| !root.is_electron_wave && root.omega >= 0.0),
        least_damped(|root| !root.is_electron_wave && root.omega <= 0.0),
    ]
}
