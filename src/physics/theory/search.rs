//! Finding the roots of ε(k, ω) = 0, with no guess from the user.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;

use super::{Dielectric, Root, roots::least_damped};
use crate::numerics::midpoints;

const MAX_NEWTON_STEPS: usize = 60;
/// A frequency below this share of the last step is zero.
const ZERO_FREQUENCY: f64 = 0.1;

// The next five are shares of `Dielectric::scale`.
/// Newton's method takes no longer step than this, so that it stays near its guess.
const LONGEST_NEWTON_STEP: f64 = 0.4;
/// A Newton step shorter than this ends the search.
const CONVERGED: f64 = 1e-11;
/// With a formula or with collisions, ε is known to fewer digits.
const ROUGHLY_CONVERGED: f64 = 1e-9;
/// A formula gives a rate below this best from the real axis.
const WEAK_RATE: f64 = 1e-7;
/// Two roots closer than this are one.
const SAME_ROOT: f64 = 1e-7;

impl Dielectric {
    /// Every root that grows, and the damped ones that Newton's method reaches from guesses round every feature of f.
    /// There is no end to the damped ones, so [`super::Expansion`] holds them to the whole curve.
    pub fn roots(&self, k: f64) -> Vec<Root> {
        let mut roots = Vec::new();
        self.add_roots(k, self.guesses(k), &mut roots);
        let growing: Vec<Complex64> = roots.iter().filter(|root| root.grows()).map(Root::complex).collect();
        if self.winding_number(k) > growing.len() as i32 {
            self.add_roots(k, self.missing_growth(k, &growing), &mut roots);
        }
        self.add_lost_roots(k, &mut roots);
        roots
    }

    /// Adds each new root that Newton's method reaches from one of `guesses`.
    pub(super) fn add_roots(&self, k: f64, guesses: Vec<Complex64>, roots: &mut Vec<Root>) {
        for root in guesses.into_iter().filter_map(|guess| self.refine(k, guess)) {
            let scale = self.scale(k, root.complex());
            if roots.iter().all(|known| (known.complex() - root.complex()).norm() > SAME_ROOT * scale) {
                roots.push(root);
            }
        }
    }

    /// The same for guesses that are nearly right.
    ///
    /// Rare collisions leave a row of faint zeros, each beside a pole that nearly cancels it. Without those poles they
    /// would catch Newton's method, so it first runs on ε itself.
    pub(super) fn add_roots_near(&self, k: f64, mut guesses: Vec<Complex64>, roots: &mut Vec<Root>) {
        if self.is_collisional() {
            let nearer = |guess: &Complex64| self.newton(k, *guess, |omega| self.at(k, omega));
            guesses.extend(Vec::from_iter(guesses.iter().filter_map(nearer)));
        }
        self.add_roots(k, guesses, roots);
    }

    /// If the electrons' waves are so strongly damped that the ions' roots hide them, adds those that they have beside
    /// ions that are a fluid. Where even the ions' inertia hardly matters, the textbook's root of the electrons is given.
    fn add_lost_roots(&self, k: f64, roots: &mut Vec<Root>) {
        /// As shares of a root: how near another is that stands for it, and a shift that hardly matters.
        const SAME_WAVE: f64 = 0.05;
        const UNMOVED: f64 = 1e-3;
        /// A wave is hidden where the ions' term of ε is this many times that of a fluid.
        const HIDING: f64 = 30.0;
        /// Ions act as a fluid on a wave that is this many thermal widths from their resonance.
        const FLUID_FROM: f64 = 2.5;
        let found = least_damped(roots.iter().filter(|root| root.is_electron_wave));
        let ions = || self.beams.iter().filter(|beam| !beam.is_light);
        if found.is_some_and(|root| root.rings()) || ions().count() == 0 || ions().count() == self.beams.len()
        {
            return;
        }
        let electrons = self.without_ions();
        let stand_in = self.with_fluid_ions();
        let mut beside_a_fluid = Vec::new();
        stand_in.add_roots(k, electrons.guesses(k), &mut beside_a_fluid);
        for root in beside_a_fluid.into_iter().filter(|root| !root.rings() && root.gamma < 0.0) {
            let omega = root.complex();
            let is_within =
                |other: &Root, share: f64| (other.complex() - omega).norm() < share * omega.norm();
            self.add_roots_near(k, vec![omega], roots);
            let is_fluid =
                ions().all(|beam| (omega - k * beam.drift).norm() > FLUID_FROM * k * beam.thermal_speed);
            let kinetic = self.term_of_ions(k, omega).norm();
            let is_hidden = !kinetic.is_finite() || kinetic > HIDING * stand_in.term_of_ions(k, omega).norm();
            if is_fluid
                && is_hidden
                && !roots.iter().any(|other| other.is_electron_wave && is_within(other, SAME_WAVE))
            {
                let alone = electrons.refine(k, omega).filter(|alone| is_within(alone, UNMOVED));
                roots.push(Root { is_lost: true, is_electron_wave: true, ..alone.unwrap_or(root) });
            }
        }
    }

    fn term_of_ions(&self, k: f64, omega: Complex64) -> Complex64 {
        self.terms(k, omega).filter(|(is_light, _)| !is_light).map(|(_, (term, _))| term).sum()
    }

    /// Rings round each beam's resonance, from its thermal width out past the plasma frequency, and round each pole.
    fn guesses(&self, k: f64) -> Vec<Complex64> {
        /// The first ring's radius in thermal widths, and each ring's over the one before.
        const FIRST_RADIUS: f64 = 0.7;
        const RADIUS_RATIO: f64 = 1.8;
        /// In units of π. Most lie near the real axis, as the least damped roots do.
        const ANGLES: [f64; 9] = [-0.22, -0.08, 0.02, 0.25, 0.5, 0.75, 0.98, 1.08, 1.22];
        /// Collisions add waves that only decay, from this share of the thermal width on.
        const SLOWEST_DECAY: f64 = 0.05;
        /// Roots stand in a ring round a pole, and Newton's method walks out to them from this share of its depth.
        const BESIDE_A_POLE: f64 = 0.05;
        let mut guesses = Vec::new();
        for beam in &self.beams {
            let width = k * beam.thermal_speed;
            let reach = 2.0 * self.plasma_frequency() + 3.0 * width;
            let radii = |first: f64| {
                let next = move |radius: &f64| (*radius < reach).then_some(RADIUS_RATIO * radius);
                std::iter::successors(Some(first * width), next)
            };
            for radius in radii(FIRST_RADIUS) {
                guesses.extend(ANGLES.map(|turn| k * beam.drift + Complex64::from_polar(radius, turn * PI)));
            }
            if beam.colliding.is_some() {
                guesses.extend(radii(SLOWEST_DECAY).map(|rate| Complex64::new(k * beam.drift, -rate)));
            }
        }
        for pole in self.poles() {
            guesses.extend(ring(k * pole, -BESIDE_A_POLE * k * pole.im));
        }
        guesses
    }

    /// The root that Newton's method reaches from `guess`.
    pub(super) fn refine(&self, k: f64, guess: Complex64) -> Option<Root> {
        let mut omega = self.newton(k, guess, |omega| self.without_poles(k, omega))?;
        let scale = self.scale(k, omega);
        if !self.formulas.is_empty() && omega.im.abs() < WEAK_RATE * scale {
            let (value, slope) = self.without_poles(k, omega.re.into());
            // Landau's formula for a weak rate. Taking it from zero leaves no minus sign on a rate of zero.
            omega.im = 0.0 - value.im / slope.re;
        }
        if omega.re.abs() < ZERO_FREQUENCY * self.last_step() * scale {
            omega.re = 0.0;
        }
        let is_electron_wave = self.electrons_hold_most_energy(k, omega);
        Some(Root { k, omega: omega.re, gamma: omega.im, is_electron_wave, is_lost: false })
    }

    /// A zero of `function`, which gives a value and its slope.
    fn newton(
        &self,
        k: f64,
        mut omega: Complex64,
        function: impl Fn(Complex64) -> (Complex64, Complex64),
    ) -> Option<Complex64> {
        for _ in 0..MAX_NEWTON_STEPS {
            let (value, slope) = function(omega);
            let step = value.fdiv(slope);
            if !step.is_finite() {
                return None;
            }
            let scale = self.scale(k, omega);
            omega -= step * (LONGEST_NEWTON_STEP * scale / step.norm()).min(1.0);
            if step.norm() < self.last_step() * scale {
                return Some(omega);
            }
        }
        None
    }

    /// The step that ends Newton's method, as a share of the scale.
    fn last_step(&self) -> f64 {
        if self.formulas.is_empty() && !self.is_collisional() { CONVERGED } else { ROUGHLY_CONVERGED }
    }

    /// A beam's part of a wave's energy goes as |∂χ/∂ω|, where χ is its susceptibility.
    fn electrons_hold_most_energy(&self, k: f64, omega: Complex64) -> bool {
        let mut of_electrons = 0.0;
        let mut of_ions = 0.0;
        for (is_light, (_, slope)) in self.terms(k, omega) {
            *(if is_light { &mut of_electrons } else { &mut of_ions }) += slope.norm();
        }
        of_electrons >= of_ions
    }
}

/// Guesses round `centre`.
pub(super) fn ring(centre: Complex64, radius: f64) -> impl Iterator<Item = Complex64> {
    const GUESSES: usize = 11;
    midpoints([0.0, TAU], GUESSES).map(move |angle| centre + Complex64::from_polar(radius, angle))
}
