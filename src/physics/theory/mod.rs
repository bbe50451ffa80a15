//! Linear kinetic theory for plasmas made of Maxwellians, and fits to compare it with.

pub mod advice;
pub mod cfl;
mod dielectric;
pub mod fit;
mod roots;
mod stability;
#[cfg(test)]
mod tests;

pub use dielectric::Dielectric;
pub use roots::{Branch, Root, follow};
use serde::{Deserialize, Serialize};
pub use stability::Instability;

use std::f64::consts::TAU;

use crate::setup::Setup;

/// A recurrence begins to show from this share of its time on.
const NEAR_RECURRENCE: f64 = 0.8;

/// What theory says about a setup before it runs.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Prediction {
    /// For each of `output.modes`.
    pub roots: Vec<Option<Root>>,
    /// The intervals of k in which some wave grows.
    pub unstable: Vec<[f64; 2]>,
    /// Whether the plasma is the same with v reversed, so that each wave has a twin at −ω.
    pub is_mirrored: bool,
}

impl Prediction {
    /// Empty for a setup that theory does not cover.
    pub fn new(setup: &Setup) -> Self {
        Self::with_roots_if(setup, |_| true)
    }

    /// The same, but with no roots unless a wave grows. That is far quicker, and all that the warnings need.
    pub fn of_growth(setup: &Setup) -> Self {
        Self::with_roots_if(setup, |prediction| prediction.grows_in(setup))
    }

    fn with_roots_if(setup: &Setup, wants_roots: impl Fn(&Self) -> bool) -> Self {
        /// Below this plasma frequency particles stream freely, and a root would describe nothing seen.
        const NEARLY_UNCHARGED: f64 = 0.01;
        let Some(dielectric) =
            Dielectric::new(setup).ok().filter(|_| setup.plasma_frequency() > NEARLY_UNCHARGED)
        else {
            return Self::default();
        };
        let mut prediction = Self {
            roots: Vec::new(),
            unstable: dielectric.unstable_bands(),
            is_mirrored: dielectric.is_mirrored(),
        };
        if wants_roots(&prediction) {
            prediction.roots =
                setup.modes.iter().map(|n| dielectric.root(setup.wave_number(*n), Branch::Auto)).collect();
        }
        prediction
    }

    /// The wave to watch, with its place in `output.modes`: the least damped that is perturbed.
    pub fn lead(&self, setup: &Setup) -> Option<(usize, Root)> {
        let seeded: Vec<usize> = setup.seeded_modes().collect();
        let roots = self
            .roots
            .iter()
            .enumerate()
            .filter(|(index, _)| seeded.is_empty() || seeded.contains(&setup.modes[*index]));
        roots
            .filter_map(|(index, root)| Some((index, (*root)?)))
            .max_by(|a, b| a.1.gamma.total_cmp(&b.1.gamma))
    }

    /// Whether a wave that fits the box grows.
    pub fn grows_in(&self, setup: &Setup) -> bool {
        let k0 = setup.wave_number(1);
        let first_mode_above = |k: f64| ((k / k0).floor() + 1.0) * k0;
        self.unstable.iter().any(|[low, high]| first_mode_above(*low) < *high)
    }
}

/// 2π/(kΔv) for the coarsest velocity mesh: how long phase mixing of mode `n` takes to undo itself.
pub fn recurrence_time(setup: &Setup, n: usize) -> f64 {
    let coarsest = setup.species.iter().map(|species| species.v_axis().cell_width()).fold(0.0, f64::max);
    TAU / (setup.wave_number(n) * coarsest)
}
