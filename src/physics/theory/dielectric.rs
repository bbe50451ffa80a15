//! ε(k, ω) = 1 + Σ q²n/(T k²) W(ζ), with W = 1 + ζ Z(ζ) and ζ = (ω/k − u)/(√2 v_t).

use std::f64::consts::{PI, SQRT_2};

use errorfunctions::ComplexErrorFunctions;
use num_complex::Complex64;

use crate::{
    error::{Error, Result},
    setup::Setup,
};

/// Past this |ζ| the sum 1 + ζ Z cancels badly, and the asymptotic series is exact to round-off.
const ASYMPTOTIC_FROM: f64 = 10.0;
const ASYMPTOTIC_TERMS: i32 = 16;
/// A relative drift below this is round-off.
const NO_DRIFT: f64 = 1e-9;

#[derive(Clone, Debug)]
pub struct Dielectric {
    pub(super) beams: Vec<Beam>,
}

/// One Maxwellian of a charged species.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Beam {
    /// q²n/T, the inverse square of its Debye length.
    pub screening: f64,
    pub drift: f64,
    pub thermal_speed: f64,
    /// Whether it belongs to the lightest species, which is called electrons here.
    pub is_light: bool,
}

impl Dielectric {
    pub fn new(setup: &Setup) -> Result<Self> {
        let charged = || setup.species.iter().filter(|species| species.charge != 0.0);
        if let Some(species) = charged().find(|species| species.maxwellians.is_empty()) {
            let cause = "linear theory needs maxwellians in place of a formula";
            return Err(Error::input(format!("species.{}.distribution: {cause}", species.name)));
        }
        let lightest = charged().map(|species| species.mass).fold(f64::INFINITY, f64::min);
        let beams: Vec<Beam> = charged()
            .flat_map(|species| {
                species.maxwellians.iter().map(|part| Beam {
                    screening: species.charge.powi(2) * part.density / part.temperature,
                    drift: part.drift,
                    thermal_speed: part.thermal_speed(species.mass),
                    is_light: species.mass == lightest,
                })
            })
            .collect();
        if beams.is_empty() {
            return Err(Error::input("species: none has a charge, so there are no waves; give one a charge"));
        }
        Ok(Self { beams })
    }

    /// ε and ∂ε/∂ω.
    pub fn at(&self, k: f64, omega: Complex64) -> (Complex64, Complex64) {
        let mut value = Complex64::ONE;
        let mut slope = Complex64::ZERO;
        for beam in &self.beams {
            let (term, term_slope) = beam.susceptibility(k, omega);
            value += term;
            slope += term_slope;
        }
        (value, slope)
    }

    pub(super) fn plasma_frequency(&self) -> f64 {
        self.beams.iter().map(|beam| beam.screening * beam.thermal_speed.powi(2)).sum::<f64>().sqrt()
    }

    pub(super) fn is_mirrored(&self) -> bool {
        self.beams.iter().all(|beam| self.beams.contains(&Beam { drift: -beam.drift, ..*beam }))
    }

    /// Whether electrons and ions drift past each other on average.
    pub(super) fn carries_current(&self) -> bool {
        let mean_drift = |is_light: bool| {
            let beams = || self.beams.iter().filter(move |beam| beam.is_light == is_light);
            let weight = |beam: &Beam| beam.screening * beam.thermal_speed.powi(2);
            beams().map(|beam| weight(beam) * beam.drift).sum::<f64>() / beams().map(weight).sum::<f64>()
        };
        (mean_drift(true) - mean_drift(false)).abs() > NO_DRIFT
    }
}

impl Beam {
    /// Its term of ε, and that term's derivative in ω.
    pub(super) fn susceptibility(&self, k: f64, omega: Complex64) -> (Complex64, Complex64) {
        let width = SQRT_2 * k * self.thermal_speed;
        let (value, slope) = response((omega - k * self.drift) / width);
        let strength = self.screening / (k * k);
        (value * strength, slope * (strength / width))
    }
}

/// W(ζ) and dW/dζ.
fn response(zeta: Complex64) -> (Complex64, Complex64) {
    let i_root_pi = Complex64::I * PI.sqrt();
    if zeta.norm_sqr() < ASYMPTOTIC_FROM * ASYMPTOTIC_FROM {
        // Z(ζ) = i√π w(ζ), where w is the Faddeeva function, and Z′ = −2W.
        let z = i_root_pi * zeta.w();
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
