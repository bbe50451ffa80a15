//! One Maxwellian, and its part of ε.
//!
//! A Maxwellian's term is q²n/(T k²) W(ζ), with W = 1 + ζ Z(ζ) and ζ = (ω/k − u)/(√2 v_t).

use std::f64::consts::{PI, SQRT_2};

use errorfunctions::ComplexErrorFunctions;
use num_complex::Complex64;

use crate::setup::{CollisionModel, Setup};

/// Past this |ζ| the sum 1 + ζ Z cancels badly, and the asymptotic series is exact to round-off.
const ASYMPTOTIC_FROM: f64 = 10.0;
const ASYMPTOTIC_TERMS: i32 = 16;

/// One Maxwellian of a charged species.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Beam {
    /// q²n/T, the inverse square of its Debye length.
    pub screening: f64,
    pub drift: f64,
    pub thermal_speed: f64,
    /// Whether it belongs to the lightest species, which is called electrons here.
    pub is_light: bool,
    /// It only resembles a hump of a formula. It guides the search for roots, and is no part of ε.
    pub is_likeness: bool,
    /// It is taken as an adiabatic fluid, which has no Landau damping.
    pub is_fluid: bool,
    pub colliding: Option<Colliding>,
}

/// How a species that is one Maxwellian collides.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Colliding {
    /// Its place in the setup.
    pub species: usize,
    pub charge: f64,
    pub mass: f64,
    pub density: f64,
    /// The ν of all its diffusion in v, of BGK's relaxation, and of Lenard and Bernstein's bath.
    pub diffusion: f64,
    pub bgk: f64,
    pub bath: f64,
}

impl Colliding {
    /// `None` unless the species collides, and is one Maxwellian. Any other f would not be steady.
    pub fn of(setup: &Setup, index: usize) -> Option<Self> {
        let species = &setup.species[index];
        let [only] = species.maxwellians[..] else { return None };
        (species.total_collision_frequency() > 0.0).then(|| Self {
            species: index,
            charge: species.charge,
            mass: species.mass,
            density: only.density,
            diffusion: species.diffusion_frequency,
            bgk: species.collision_frequency(CollisionModel::Bgk),
            bath: species.collision_frequency(CollisionModel::LenardBernstein),
        })
    }
}

impl Beam {
    pub(super) fn plasma_frequency_squared(&self) -> f64 {
        self.screening * self.thermal_speed.powi(2)
    }

    /// Its term of ε, and that term's derivative in ω.
    pub(super) fn susceptibility(&self, k: f64, omega: Complex64) -> (Complex64, Complex64) {
        if self.is_fluid {
            // χ = −ω_p²/(w² − 3k²σ²), with w = ω − ku.
            let w = omega - k * self.drift;
            let inverse = (w * w - 3.0 * (k * self.thermal_speed).powi(2)).finv();
            let value = -self.plasma_frequency_squared() * inverse;
            return (value, -2.0 * w * inverse * value);
        }
        let width = SQRT_2 * k * self.thermal_speed;
        let (value, slope) = response((omega - k * self.drift) / width);
        let strength = self.screening / (k * k);
        (value * strength, slope * (strength / width))
    }
}

/// The plasma dispersion function Z(ζ) = i√π w(ζ), where w is the Faddeeva function.
pub(super) fn dispersion_function(zeta: Complex64) -> Complex64 {
    Complex64::I * PI.sqrt() * zeta.w()
}

/// W(ζ) and dW/dζ.
fn response(zeta: Complex64) -> (Complex64, Complex64) {
    let i_root_pi = Complex64::I * PI.sqrt();
    if zeta.norm_sqr() < ASYMPTOTIC_FROM * ASYMPTOTIC_FROM {
        // Z′ = −2W.
        let z = dispersion_function(zeta);
        let value = 1.0 + zeta * z;
        return (value, z - 2.0 * zeta * value);
    }
    // W = −1/(2ζ²) − 3/(2ζ²)² − 15/(2ζ²)³ − …
    let ratio = (2.0 * zeta * zeta).inv();
    let mut term = -ratio;
    let mut value = Complex64::ZERO;
    let mut slope = Complex64::ZERO;
    for n in (1..=ASYMPTOTIC_TERMS).map(f64::from) {
        value += term;
        slope -= 2.0 * n * term;
        term *= (2.0 * n + 1.0) * ratio;
    }
    slope /= zeta;
    if zeta.im < 1.0 {
        // Landau's contour passes half of the pole near the real axis, and all of it below.
        let pole = i_root_pi * (-zeta * zeta).exp() * if zeta.im > -1.0 { 1.0 } else { 2.0 };
        value += zeta * pole;
        slope += (1.0 - 2.0 * zeta * zeta) * pole;
    }
    (value, slope)
}
