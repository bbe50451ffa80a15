//! The roots of ε(k, ω) = 0: finding them with no guess, choosing one, and following it.

use serde::{Deserialize, Serialize};
use std::f64::consts::PI;

use num_complex::Complex64;

use super::Dielectric;

const MAX_NEWTON_STEPS: usize = 60;
/// Rates closer than this are a tie, and a smaller growth rate is round-off.
const RATE_RESOLUTION: f64 = 1e-11;

// The next five are shares of `Dielectric::scale`.
/// Newton's method takes no longer step than this, so that it stays near its guess.
const LONGEST_NEWTON_STEP: f64 = 0.4;
/// A Newton step shorter than this ends the search.
const CONVERGED: f64 = 1e-11;
/// With a formula or with collisions, ε is known to fewer digits.
const ROUGHLY_CONVERGED: f64 = 1e-9;
/// A frequency below this is zero.
const ZERO_FREQUENCY: f64 = 1e-12;
/// Two roots closer than this are one.
const SAME_ROOT: f64 = 1e-7;

/// A wave that varies as exp(ikx − iωt + γt).
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Root {
    pub k: f64,
    pub omega: f64,
    pub gamma: f64,
    /// Whether the lightest species holds most of the wave's energy.
    pub is_electron_wave: bool,
}

/// Which waves compete for "least damped".
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(not(target_family = "wasm"), derive(clap::ValueEnum))]
pub enum Branch {
    /// A growing wave if there is one; else ion waves if the plasma carries a current, and electron waves if not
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

    pub fn complex(&self) -> Complex64 {
        Complex64::new(self.omega, self.gamma)
    }
}

impl Dielectric {
    /// The least damped root of a branch. Of two that tie, it is the one moving right.
    pub fn root(&self, k: f64, branch: Branch) -> Option<Root> {
        let roots = self.roots(k);
        let any = least_damped(roots.iter());
        let electron_wave = least_damped(roots.iter().filter(|root| root.is_electron_wave));
        let electron_wave = self.lost_root(k, electron_wave).or(electron_wave);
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

    /// Whether `root` is one that [`Self::lost_root`] has put in place of a root of the whole plasma.
    pub fn is_lost(&self, root: &Root) -> bool {
        const ROUND_OFF: f64 = 1e-6;
        let (value, slope) = self.at(root.k, root.complex());
        let distance = value.fdiv(slope).norm();
        !distance.is_finite()
            || value.norm() > 1.0
            || distance > ROUND_OFF * self.scale(root.k, root.complex())
    }

    /// The first root of the electrons alone, if the whole plasma's `found` is not that wave.
    ///
    /// Once a wave damps faster than it turns, it lies among the ions' endless roots, where their term of ε is
    /// enormous. It is then no root of the whole plasma, though the field still starts to ring with it.
    fn lost_root(&self, k: f64, found: Option<Root>) -> Option<Root> {
        const STRONG_DAMPING: f64 = 0.7;
        const SAME_WAVE: f64 = 0.05;
        let is_sound = |root: Root| -root.gamma < STRONG_DAMPING * root.omega.abs();
        if found.is_some_and(is_sound) || self.beams.iter().all(|beam| beam.is_light) {
            return None;
        }
        let alone = least_damped(self.without_ions().roots(k).iter())?;
        let is_outdone = |root: Root| root.gamma > alone.gamma - SAME_WAVE * alone.complex().norm();
        (!found.is_some_and(is_outdone)).then_some(alone)
    }

    /// The distinct roots that Newton's method reaches from guesses around every beam.
    pub fn roots(&self, k: f64) -> Vec<Root> {
        let mut roots: Vec<Root> = Vec::new();
        for root in self.guesses(k).into_iter().filter_map(|guess| self.refine(k, guess)) {
            let scale = self.scale(k, root.complex());
            if roots.iter().all(|known| (known.complex() - root.complex()).norm() > SAME_ROOT * scale) {
                roots.push(root);
            }
        }
        roots
    }

    /// Rings around each beam's resonance, from its thermal width out past the plasma frequency.
    fn guesses(&self, k: f64) -> Vec<Complex64> {
        /// The first ring's radius in thermal widths, and each ring's over the one before.
        const FIRST_RADIUS: f64 = 0.7;
        const RADIUS_RATIO: f64 = 1.8;
        /// In units of π. Most lie near the real axis, as the least damped roots do.
        const ANGLES: [f64; 9] = [-0.22, -0.08, 0.02, 0.25, 0.5, 0.75, 0.98, 1.08, 1.22];
        let mut guesses = Vec::new();
        for beam in &self.beams {
            let width = k * beam.thermal_speed;
            let reach = 2.0 * self.plasma_frequency() + 3.0 * width;
            let radii = std::iter::successors(Some(FIRST_RADIUS * width), |radius| {
                (*radius < reach).then_some(RADIUS_RATIO * radius)
            });
            for radius in radii {
                guesses.extend(ANGLES.map(|turn| k * beam.drift + Complex64::from_polar(radius, turn * PI)));
            }
        }
        guesses
    }

    /// The distance in ω over which ε changes character.
    pub(super) fn scale(&self, k: f64, omega: Complex64) -> f64 {
        let distances =
            self.beams.iter().map(|beam| (omega - k * beam.drift).norm() + k * beam.thermal_speed);
        distances.fold(f64::INFINITY, f64::min)
    }

    /// Newton's method from the guess `omega`.
    fn refine(&self, k: f64, mut omega: Complex64) -> Option<Root> {
        let converged =
            if self.formulas.is_empty() && !self.is_collisional() { CONVERGED } else { ROUGHLY_CONVERGED };
        for _ in 0..MAX_NEWTON_STEPS {
            let (value, slope) = self.at(k, omega);
            let step = value.fdiv(slope);
            if !step.is_finite() {
                return None;
            }
            let scale = self.scale(k, omega);
            omega -= step * (LONGEST_NEWTON_STEP * scale / step.norm()).min(1.0);
            if step.norm() < converged * scale {
                let frequency = if omega.re.abs() < ZERO_FREQUENCY * converged / CONVERGED * scale {
                    0.0
                } else {
                    omega.re
                };
                if !self.is_continued() && omega.im < -RATE_RESOLUTION {
                    // Below the axis such an ε only mirrors itself.
                    return None;
                }
                let is_electron_wave = self.electrons_hold_most_energy(k, omega);
                return Some(Root { k, omega: frequency, gamma: omega.im, is_electron_wave });
            }
        }
        None
    }

    /// A beam's part of a wave's energy goes as |∂χ/∂ω|, where χ is its susceptibility.
    fn electrons_hold_most_energy(&self, k: f64, omega: Complex64) -> bool {
        let energy = |is_light: bool| -> f64 {
            self.terms(k, omega)
                .filter(|(owner, _)| *owner == is_light)
                .map(|(_, (_, slope))| slope.norm())
                .sum()
        };
        energy(true) >= energy(false)
    }
}

/// Of roots that tie, the one with the highest ω.
fn least_damped<'a>(roots: impl Iterator<Item = &'a Root> + Clone) -> Option<Root> {
    let highest_rate = roots.clone().map(|root| root.gamma).fold(f64::NEG_INFINITY, f64::max);
    let tied = roots.filter(|root| root.gamma >= highest_rate - RATE_RESOLUTION);
    tied.max_by(|a, b| a.omega.total_cmp(&b.omega)).copied()
}

/// Follows `root` as the plasma and the wave number change, without jumping to another branch.
/// `path(s)` gives both, for s from 0 to 1.
///
/// Since ε stays zero along the way, dω/ds = −(∂ε/∂s)/(∂ε/∂ω). Each step in s predicts the new root
/// from that slope, and Newton's method corrects it. If the correction is not small, Newton's method
/// may have found another root, so the step is tried again at half the length.
pub fn follow(mut root: Root, path: impl Fn(f64) -> (Dielectric, f64)) -> Option<Root> {
    /// The change in s from which ∂ε/∂s is estimated.
    const NUDGE: f64 = 1e-7;
    const FIRST_STEP: f64 = 0.125;
    const SMALLEST_STEP: f64 = 1e-6;
    /// How much longer the next step is after a good one.
    const STEP_GROWTH: f64 = 1.5;
    /// The predicted shift must be this small beside the scale, and the correction beside the shift.
    const SMALL: f64 = 0.1;
    /// As shares of the scale: a correction that is round-off, and how near two branches are that meet.
    const ROUND_OFF: f64 = 1e-9;
    const MEETING: f64 = 0.05;

    let mut s = 0.0;
    let mut step = FIRST_STEP;
    while s < 1.0 {
        let next_s = (s + step).min(1.0);
        let (here, k) = path(s);
        let (nudged, nudged_k) = path(s + NUDGE);
        let (there, next_k) = path(next_s);
        let omega = root.complex();
        let scale = here.scale(k, omega);
        let (value, slope) = here.at(k, omega);
        let (nudged_value, _) = nudged.at(nudged_k, omega);
        let shift = -(nudged_value - value) / (NUDGE * slope) * (next_s - s);
        let predicted = omega + shift;
        let is_as_predicted = |found: &Root| {
            let correction = (found.complex() - predicted).norm();
            shift.norm() < SMALL * scale && correction <= SMALL * shift.norm() + ROUND_OFF * scale
        };
        if let Some(found) = there.refine(next_k, predicted).filter(is_as_predicted) {
            root = found;
            s = next_s;
            step *= STEP_GROWTH;
        } else if step > SMALLEST_STEP {
            step *= 0.5;
        } else {
            // Two branches meet here, so no step is short enough. The less damped one goes on.
            let is_near = |found: &Root| (found.complex() - omega).norm() < MEETING * scale;
            let near = there.roots(next_k).into_iter().filter(is_near);
            root = near.max_by(|a, b| a.gamma.total_cmp(&b.gamma))?;
            s = next_s;
        }
    }
    Some(root)
}
