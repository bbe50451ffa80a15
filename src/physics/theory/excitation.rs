//! How strongly a start or a driver excites each root.
//!
//! The Laplace transform of a mode's field is N(ω)/ε(ω), where N comes from the ripple in f and from the driver.
//! So the field is a sum of waves, each with the residue −i N/(∂ε/∂ω) at its root as its amplitude.

use std::f64::consts::{SQRT_2, TAU};

use num_complex::Complex64;
use serde::{Deserialize, Serialize};

use super::{
    Dielectric, Root,
    beam::{Colliding, dispersion_function},
    formula::Component,
};
use crate::{
    numerics::midpoints,
    setup::{Setup, Species},
};

/// A root with less than this share of the largest amplitude is not excited.
const FAINTEST: f64 = 1e-5;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Excited {
    pub root: Root,
    /// Its part of Eₙ at t = 0 or, with a driver, when that has ended.
    pub amplitude: Complex64,
}

impl Excited {
    /// Its part of Eₙ a time later.
    pub fn after(&self, time: f64) -> Complex64 {
        self.amplitude * (-Complex64::I * self.root.complex() * time).exp()
    }

    /// ∫|E|² dt over a time, as its logarithm so that growth cannot overflow.
    pub(super) fn log_energy(&self, duration: f64) -> f64 {
        let rate = (2.0 * self.root.gamma.abs()).max(f64::EPSILON);
        let at_peak = self.amplitude.norm_sqr().ln() + 2.0 * self.root.gamma.max(0.0) * duration;
        at_peak + (-(-rate * duration).exp_m1() / rate).ln()
    }
}

/// Of `roots`, which are those of mode `n`, all that are excited, the least damped first.
pub(super) fn excited(setup: &Setup, dielectric: &Dielectric, n: usize, roots: &[Root]) -> Vec<Excited> {
    if !setup.seeds().modes.contains(&n) {
        return Vec::new();
    }
    let k = setup.wave_number(n);
    let free = setup.species.iter().enumerate().filter(|(index, _)| Colliding::of(setup, *index).is_none());
    let ripples: Vec<_> = free.map(|(_, species)| (species, Ripple::new(setup, species, n))).collect();
    let free_from = setup.seeds().free_from();
    let mut waves = Vec::new();
    let drive = DriverMode::until(setup, n, free_from);
    for root in roots {
        let omega = root.complex();
        let stand_in = root.is_lost.then(|| dielectric.with_fluid_ions());
        let plasma = stand_in.as_ref().unwrap_or(dielectric);
        let mut of_ripples = Complex64::ZERO;
        for (species, ripple) in &ripples {
            let is_fluid = root.is_lost && !setup.species.is_light(species);
            of_ripples +=
                if is_fluid { ripple.plain_integral(omega / k) } else { ripple.integral(omega / k) };
        }
        let colliding = plasma.responses(k, omega, |index| ripple_factor(setup, &setup.species[index], n));
        let of_colliding: Complex64 = colliding.of_beams.iter().map(|beam| beam.charge).sum();
        let of_start = -of_ripples / (k * k) + of_colliding / (Complex64::I * k);
        // The driver pushes only kinetic species, whose terms of ε add up to −ε(∞) at a root.
        let of_driver = plasma.at_high_frequency(k) * drive.transform(omega);
        let source = of_start * (-Complex64::I * omega * free_from).exp() + of_driver;
        let amplitude =
            (-Complex64::I * source * colliding.determinant).fdiv(plasma.without_poles(k, omega).1);
        if amplitude.is_finite() {
            waves.push(Excited { root: *root, amplitude });
        }
    }
    let largest = waves.iter().map(|wave| wave.amplitude.norm()).fold(0.0, f64::max);
    waves.retain(|wave| wave.amplitude.norm() > FAINTEST * largest || wave.root.grows());
    waves.sort_by(|a, b| b.root.gamma.total_cmp(&a.root.gamma));
    waves
}

/// The factor of exp(i n k₀ x) in a species' listed modes and noise.
pub(super) fn ripple_factor(setup: &Setup, species: &Species, n: usize) -> Complex64 {
    let modes = species.ripple(setup.wave_number(1));
    modes
        .iter()
        .filter(|mode| mode.n == n)
        .map(|mode| Complex64::from_polar(0.5 * mode.amplitude, mode.phase))
        .sum()
}

/// The Cauchy integral of a real function of v.
type Integral<'a> = Box<dyn Fn(Complex64) -> Complex64 + 'a>;

/// One mode f₁ of a species' initial f, times its charge: a sum of real functions, each with a complex factor.
struct Ripple<'a>(Vec<(Complex64, Integral<'a>)>);

impl<'a> Ripple<'a> {
    fn new(setup: &Setup, species: &'a Species, n: usize) -> Self {
        let mut parts: Vec<(Complex64, Integral)> = Vec::new();
        if let Some(formula) = species.distribution.as_ref().filter(|_| species.density() > 0.0) {
            let component = Component::new(setup, species, formula, n);
            for (unit, is_real_part) in [(Complex64::ONE, true), (Complex64::I, false)] {
                let cauchy = component.cauchy(setup, species, is_real_part);
                if cauchy.pieces().next().is_some() {
                    parts.push((species.charge * unit, Box::new(move |u| cauchy.value(u))));
                }
            }
        }
        for part in &species.maxwellians {
            let width = SQRT_2 * part.thermal_speed(species.mass);
            let factor = species.charge * ripple_factor(setup, species, n) * part.density / width;
            parts.push((factor, Box::new(move |u| dispersion_function((u - part.drift) / width))));
        }
        // Far below the axis Z overflows, which must not spoil a species that has no ripple.
        parts.retain(|(factor, _)| *factor != Complex64::ZERO);
        Self(parts)
    }

    /// q ∫f₁(v)/(v − u) dv, along Landau's contour.
    fn integral(&self, u: Complex64) -> Complex64 {
        self.0.iter().map(|(factor, integral)| factor * integral(u)).sum()
    }

    /// The same along the real axis, for a `u` below it.
    fn plain_integral(&self, u: Complex64) -> Complex64 {
        self.0.iter().map(|(factor, integral)| factor * integral(u.conj()).conj()).sum()
    }
}

/// One mode of the driver, at evenly spaced times.
pub(super) struct DriverMode {
    interval: f64,
    pub values: Vec<Complex64>,
}

impl DriverMode {
    /// At `count` times from t = 0. It is zero unless the driver has that mode.
    pub fn new(setup: &Setup, n: usize, interval: f64, count: usize) -> Self {
        let mut values = vec![Complex64::ZERO; count];
        if let Some((formula, drive)) = setup.driver.as_ref().zip(setup.seeds().drive.as_ref())
            && drive.onsets.contains_key(&n)
        {
            let highest = drive.onsets.keys().next_back().copied().unwrap_or(n);
            let points = (4 * highest).max(16);
            let turns: Vec<(f64, Complex64)> = midpoints([0.0, TAU], points)
                .map(|angle| {
                    (setup.length * angle / TAU, Complex64::cis(-(n as f64) * angle) / points as f64)
                })
                .collect();
            let mut evaluate = formula.evaluator();
            for (step, value) in values.iter_mut().enumerate() {
                *value = turns.iter().map(|(x, turn)| turn * evaluate(&[*x, step as f64 * interval])).sum();
            }
        }
        Self { interval, values }
    }

    fn until(setup: &Setup, n: usize, end: f64) -> Self {
        const RADIANS_PER_SAMPLE: f64 = 0.1;
        const MOST_SAMPLES: f64 = 2e4;
        let frequency = setup
            .seeds()
            .drive
            .as_ref()
            .map_or(0.0, |drive| drive.frequency + 2.0 * setup.species.plasma_frequency());
        let steps = (end * frequency / RADIANS_PER_SAMPLE).ceil().clamp(1.0, MOST_SAMPLES);
        Self::new(setup, n, end / steps, steps as usize + 1)
    }

    /// ∫D(t) exp(iω (t − t_end)) dt, by the trapezoid rule.
    fn transform(&self, omega: Complex64) -> Complex64 {
        let turn = (-Complex64::I * omega * self.interval).exp();
        let step = |sum: Complex64, pair: &[Complex64]| turn * (sum + 0.5 * pair[0]) + 0.5 * pair[1];
        self.interval * self.values.windows(2).fold(Complex64::ZERO, step)
    }
}
