//! A root of ε(k, ω) = 0, and the families of waves from which one is chosen.

use num_complex::Complex64;
use serde::{Deserialize, Serialize};

use super::Dielectric;
use crate::numerics::rounded;

/// Rates closer than this are a tie, and a smaller growth rate is round-off.
pub(super) const RATE_RESOLUTION: f64 = 1e-11;

/// A wave that varies as exp(ikx − iωt + γt).
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Root {
    pub k: f64,
    pub omega: f64,
    pub gamma: f64,
    /// Whether the lightest species holds most of the wave's energy.
    pub is_electron_wave: bool,
    /// Whether it is a root only of the electrons alone, or with the ions as a fluid.
    ///
    /// Once a wave damps faster than it turns, it lies among the ions' endless roots, where their term of ε is
    /// enormous. It is then no root of the whole plasma, though the field still rings with it.
    pub is_lost: bool,
}

/// Which waves compete for "least damped".
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(not(target_family = "wasm"), derive(clap::ValueEnum))]
pub enum Branch {
    /// A growing wave if there is one; else ion waves if the plasma carries a current, and a wave that the run shows if not
    Auto,
    /// Waves carried by the lightest species, such as Langmuir waves
    Electron,
    /// Waves carried by heavier species, such as ion-acoustic waves
    Ion,
    /// Every wave
    Any,
}

impl Root {
    pub fn phase_speed(&self) -> f64 {
        self.omega / self.k
    }

    pub fn grows(&self) -> bool {
        self.gamma > RATE_RESOLUTION
    }

    /// Whether it turns clearly faster than it damps. The endless roots of a Maxwellian do not.
    pub fn rings(&self) -> bool {
        const STRONG_DAMPING: f64 = 0.7;
        -self.gamma < STRONG_DAMPING * self.omega.abs()
    }

    /// Whether this is the same wave as `other`, to within the ions' pull on a lost root.
    pub fn is_near(&self, other: &Self) -> bool {
        const SAME_WAVE: f64 = 0.02;
        (self.complex() - other.complex()).norm() <= SAME_WAVE * other.complex().norm()
    }

    /// As in "omega = 1.416, gamma = -0.1534".
    pub fn in_words(&self) -> String {
        format!("omega = {}, gamma = {}", rounded(self.omega, 4), rounded(self.gamma, 4))
    }

    pub fn complex(&self) -> Complex64 {
        Complex64::new(self.omega, self.gamma)
    }
}

impl Dielectric {
    /// The least damped root of a branch. Of two that tie, it is the one moving right.
    pub fn root(&self, k: f64, branch: Branch) -> Option<Root> {
        self.choose(&self.roots(k), branch)
    }

    /// The same from roots that have been found already.
    pub(super) fn choose(&self, roots: &[Root], branch: Branch) -> Option<Root> {
        let any = least_damped(roots.iter());
        let electron_wave = least_damped(roots.iter().filter(|root| root.is_electron_wave));
        let ion_wave = least_damped(roots.iter().filter(|root| !root.is_electron_wave));
        match branch {
            Branch::Any => any,
            Branch::Electron => electron_wave,
            Branch::Ion => ion_wave,
            Branch::Auto if any.is_some_and(|root| root.grows()) => any,
            Branch::Auto if self.carries_current() => ion_wave.or(any),
            Branch::Auto => electron_wave.or(any),
        }
    }
}

/// Of roots that tie, the one with the highest ω.
pub(super) fn least_damped<'a>(roots: impl Iterator<Item = &'a Root> + Clone) -> Option<Root> {
    /// Twins that were found apart differ by this share of their rate.
    const TWINS: f64 = 1e-6;
    let highest_rate = roots.clone().map(|root| root.gamma).fold(f64::NEG_INFINITY, f64::max);
    let tied = roots.filter(|root| root.gamma >= highest_rate - RATE_RESOLUTION - TWINS * highest_rate.abs());
    tied.max_by(|a, b| a.omega.total_cmp(&b.omega)).copied()
}
