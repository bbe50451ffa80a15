//! What theory can draw for a setup before it runs.

use num_complex::Complex64;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

use crate::{
    numerics::midpoints,
    physics::theory::{Dielectric, Expansion, Root, cfl::Spectrum, textbook::Approximation},
    setup::Setup,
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
    /// Or why theory does not apply.
    pub branches: Result<Branches, String>,
    /// The root that `theory` gives for each recorded mode.
    pub modes: Vec<Option<Root>>,
    /// Over the k of the branches, the ω + iγ of each textbook approximation; empty for one that does not apply.
    pub approximations: [Vec<Complex64>; 4],
    pub k_max: f64,
    pub spectrum: Option<Spectrum>,
}

/// Over a range of k, the least damped wave of each kind that moves each way.
#[derive(Clone, Serialize, Deserialize)]
pub struct Branches {
    pub electron_right: Vec<Option<Root>>,
    pub electron_left: Vec<Option<Root>>,
    pub ion_right: Vec<Option<Root>>,
    pub ion_left: Vec<Option<Root>>,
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
        let highest_seeded = setup.seeds().recorded().map(|n| setup.wave_number(n)).fold(0.0, f64::max);
        let least_k_max = if highest_unstable > 0.0 { 0.0 } else { STABLE_K_MAX };
        let k_max = (K_HEADROOM * highest_unstable.max(highest_seeded)).max(least_k_max);
        let approximations = Approximation::ALL.map(|formula| {
            let at = |k: f64| formula.at(dielectric.as_ref().ok()?, k);
            midpoints([0.0, k_max], WAVE_NUMBERS).map(at).collect::<Option<_>>().unwrap_or_default()
        });
        let branches = dielectric.map(|dielectric| branches(&dielectric, k_max));
        let is_shift = setup.scheme.facts().is_shift;
        let spectrum = if is_shift { Spectrum::of_shift(&setup) } else { Spectrum::new(&setup) };
        Self { branches, modes, approximations, k_max, spectrum, setup }
    }
}

fn branches(dielectric: &Dielectric, k_max: f64) -> Branches {
    let roots_at_each_k: Vec<Vec<Root>> =
        midpoints([0.0, k_max], WAVE_NUMBERS).map(|k| dielectric.roots(k)).collect();
    let least_damped = |belongs: fn(&Root) -> bool| {
        let best = |roots: &Vec<Root>| {
            roots.iter().copied().filter(belongs).max_by(|a, b| a.gamma.total_cmp(&b.gamma))
        };
        roots_at_each_k.iter().map(best).collect()
    };
    Branches {
        electron_right: least_damped(|root| root.is_electron_wave && root.omega >= 0.0),
        electron_left: least_damped(|root| root.is_electron_wave && root.omega <= 0.0),
        ion_right: least_damped(|root| !root.is_electron_wave && root.omega >= 0.0),
        ion_left: least_damped(|root| !root.is_electron_wave && root.omega <= 0.0),
    }
}
