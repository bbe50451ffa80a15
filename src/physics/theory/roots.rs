//! The roots of ε(k, ω) = 0: finding them with no guess, choosing one, and following it.

use std::f64::consts::PI;

use num_complex::Complex64;

use super::Dielectric;

const MAX_NEWTON_STEPS: usize = 60;
/// Rates closer than this are a tie, and a smaller growth rate is round-off.
const RATE_RESOLUTION: f64 = 1e-11;

/// A wave that varies as exp(ikx − iωt + γt).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Root {
    pub k: f64,
    pub omega: f64,
    pub gamma: f64,
    /// Whether the lightest species holds most of the wave's energy.
    pub is_electron_wave: bool,
}

/// Which waves compete for "least damped".
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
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

    fn complex(&self) -> Complex64 {
        Complex64::new(self.omega, self.gamma)
    }
}

impl Dielectric {
    /// The least damped root of a branch. Of two that tie, it is the one moving right.
    pub fn root(&self, k: f64, branch: Branch) -> Option<Root> {
        let roots = self.roots(k);
        let best = |electron: Option<bool>| {
            let members = || {
                roots.iter().filter(move |root| electron.is_none_or(|wanted| root.is_electron_wave == wanted))
            };
            let top = members().map(|root| root.gamma).fold(f64::NEG_INFINITY, f64::max);
            members()
                .filter(|root| root.gamma >= top - RATE_RESOLUTION)
                .max_by(|a, b| a.omega.total_cmp(&b.omega))
                .copied()
        };
        match branch {
            Branch::Any => best(None),
            Branch::Electron => best(Some(true)),
            Branch::Ion => best(Some(false)),
            Branch::Auto => best(None)
                .filter(Root::grows)
                .or_else(|| best(Some(!self.carries_current())))
                .or_else(|| best(None)),
        }
    }

    /// The distinct roots that Newton's method reaches from guesses around every beam.
    pub fn roots(&self, k: f64) -> Vec<Root> {
        let mut roots: Vec<Root> = Vec::new();
        for root in self.guesses(k).into_iter().filter_map(|guess| self.refine(k, guess)) {
            let scale = self.scale(k, root.complex());
            if roots.iter().all(|known| (known.complex() - root.complex()).norm() > 1e-7 * scale) {
                roots.push(root);
            }
        }
        roots
    }

    /// Rings around each beam's resonance, from its thermal width out past the plasma frequency.
    fn guesses(&self, k: f64) -> Vec<Complex64> {
        const ANGLES: [f64; 9] = [-0.22, -0.08, 0.02, 0.25, 0.5, 0.75, 0.98, 1.08, 1.22];
        let mut guesses = Vec::new();
        for beam in &self.beams {
            let width = k * beam.thermal_speed;
            let reach = 2.0 * self.plasma_frequency() + 3.0 * width;
            let radii =
                std::iter::successors(Some(0.7 * width), |radius| (*radius < reach).then_some(1.8 * radius));
            for radius in radii {
                guesses.extend(ANGLES.map(|turn| k * beam.drift + Complex64::from_polar(radius, turn * PI)));
            }
        }
        guesses
    }

    /// The distance in ω over which ε changes character.
    fn scale(&self, k: f64, omega: Complex64) -> f64 {
        let distances =
            self.beams.iter().map(|beam| (omega - k * beam.drift).norm() + k * beam.thermal_speed);
        distances.fold(f64::INFINITY, f64::min)
    }

    fn refine(&self, k: f64, mut omega: Complex64) -> Option<Root> {
        for _ in 0..MAX_NEWTON_STEPS {
            let (value, slope) = self.at(k, omega);
            let (step, scale) = (value.fdiv(slope), self.scale(k, omega));
            if !step.is_finite() {
                return None;
            }
            omega -= step * (0.4 * scale / step.norm()).min(1.0);
            if step.norm() < 1e-11 * scale {
                let energy = |is_light: bool| -> f64 {
                    let beams = self.beams.iter().filter(|beam| beam.is_light == is_light);
                    beams.map(|beam| beam.susceptibility(k, omega).1.norm()).sum()
                };
                let real = if omega.re.abs() < 1e-12 * scale { 0.0 } else { omega.re };
                return Some(Root {
                    k,
                    omega: real,
                    gamma: omega.im,
                    is_electron_wave: energy(true) >= energy(false),
                });
            }
        }
        None
    }
}

/// Carries `root` along a path of plasmas and wave numbers, given for 0 to 1, without leaving its
/// branch. A step counts only if the root lands close to where the path's tangent points.
pub fn follow(mut root: Root, path: impl Fn(f64) -> (Dielectric, f64)) -> Option<Root> {
    const NUDGE: f64 = 1e-7;
    const SMALLEST_STEP: f64 = 1e-6;
    let (mut done, mut step) = (0.0, 0.125f64);
    while done < 1.0 {
        let to = (done + step).min(1.0);
        let [(here, k), (nudged, nudged_k), (there, next_k)] = [done, done + NUDGE, to].map(&path);
        let (value, slope) = here.at(k, root.complex());
        let shift = -(nudged.at(nudged_k, root.complex()).0 - value) / (NUDGE * slope) * (to - done);
        let (guess, scale) = (root.complex() + shift, here.scale(k, root.complex()));
        let is_close = |found: &Root| {
            shift.norm() < 0.1 * scale
                && (found.complex() - guess).norm() <= 0.1 * shift.norm() + 1e-9 * scale
        };
        if let Some(found) = there.refine(next_k, guess).filter(is_close) {
            (root, done, step) = (found, to, 1.5 * step);
        } else if step > SMALLEST_STEP {
            step *= 0.5;
        } else {
            // Two branches meet here; the less damped one goes on.
            let near = there
                .roots(next_k)
                .into_iter()
                .filter(|found| (found.complex() - root.complex()).norm() < 0.05 * scale);
            (root, done) = (near.max_by(|a, b| a.gamma.total_cmp(&b.gamma))?, to);
        }
    }
    Some(root)
}
