//! The linear response of Maxwellians that collide.
//!
//! With w = ω − ku and σ² = T/m, each species' ripples N = δn/n, U = δu and Θ = δT/T obey
//!
//! ```text
//! −iw N + ik U = N(t = 0),
//! −iw U + ikσ² (N + Θ + qφ/T) = −ν_bath U − Σ ν (U − U′),
//! −iw Θ + 2ik U + kσ H Θ = −2ν_bath Θ − Σ 2ν m/(m + m′) (Θ − Θ′ T′/T),
//! ```
//!
//! where the sums are over friction with other species. This is exact: the heat flux H holds all the kinetics.

use std::{f64::consts::SQRT_2, sync::LazyLock};

use nalgebra::DMatrix;
use num_complex::Complex64;

use super::beam::{Beam, Colliding, dispersion_function};
use crate::{numerics::legendre::Gauss, setup::Setup};

/// A drag on one species by another, by their places in the setup.
#[derive(Clone, Copy)]
pub(super) struct Drag {
    on: usize,
    by: usize,
    frequency: f64,
}

impl Drag {
    /// Each friction, and its recoil.
    pub fn all(setup: &Setup) -> Vec<Self> {
        let mut drags = Vec::new();
        for pair in &setup.species.frictions {
            drags.push(Self { on: pair.dragged, by: pair.other, frequency: pair.frequency });
            drags.push(Self { on: pair.other, by: pair.dragged, frequency: pair.recoil });
        }
        drags
    }
}

/// What the beams that collide do at one k and ω.
pub(super) struct Responses {
    pub of_beams: Vec<Response>,
    /// Of the moments' equations. It is zero for the sound and entropy waves that the beams would have with no charge,
    /// and there ε has a pole.
    pub determinant: Complex64,
}

pub(super) struct Response {
    /// The beam's term of ε.
    pub term: Complex64,
    /// The transform of the charge that it gets from the initial ripples with no field.
    pub charge: Complex64,
}

/// `ripple` gives the initial ripple of each species.
pub(super) fn responses(
    beams: &[Beam],
    drags: &[Drag],
    k: f64,
    omega: Complex64,
    ripple: impl Fn(usize) -> Complex64,
) -> Responses {
    let all: Vec<(&Beam, Colliding)> =
        beams.iter().filter_map(|beam| Some((beam, beam.colliding?))).collect();
    let temperature = |(beam, own): &(&Beam, Colliding)| own.mass * beam.thermal_speed.powi(2);
    let ik = Complex64::I * k;
    let mut matrix = DMatrix::<Complex64>::zeros(3 * all.len(), 3 * all.len());
    let mut sources = DMatrix::<Complex64>::zeros(3 * all.len(), 2);
    for (place, entry @ (beam, own)) in all.iter().enumerate() {
        let [density, flow, heat] = [0, 1, 2].map(|moment| 3 * place + moment);
        let w = omega - k * beam.drift;
        let width = k * beam.thermal_speed;
        let pressure = ik * beam.thermal_speed.powi(2);
        let zeta = (w + Complex64::I * own.bgk) / width;
        let conduction =
            if beam.is_fluid { Complex64::ZERO } else { width * heat_flux(zeta, own.diffusion / width) };
        matrix[(density, density)] = -Complex64::I * w;
        matrix[(density, flow)] = ik;
        matrix[(flow, density)] = pressure;
        matrix[(flow, flow)] = own.bath - Complex64::I * w;
        matrix[(flow, heat)] = pressure;
        matrix[(heat, flow)] = 2.0 * ik;
        matrix[(heat, heat)] = 2.0 * own.bath - Complex64::I * w + conduction;
        for drag in drags.iter().filter(|drag| drag.on == own.species) {
            matrix[(flow, flow)] += drag.frequency;
            // A partner that is no single Maxwellian is taken to stand still.
            let Some(partner) = all.iter().position(|(_, other)| other.species == drag.by) else { continue };
            let exchange = 2.0 * drag.frequency * own.mass / (own.mass + all[partner].1.mass);
            matrix[(flow, 3 * partner + 1)] -= drag.frequency;
            matrix[(heat, heat)] += exchange;
            matrix[(heat, 3 * partner + 2)] -= exchange * temperature(&all[partner]) / temperature(entry);
        }
        sources[(flow, 0)] = -pressure * own.charge / temperature(entry);
        sources[(density, 1)] = ripple(own.species);
    }
    let factors = matrix.lu();
    if !factors.solve_mut(&mut sources) {
        sources.fill(f64::NAN.into());
    }
    let response = |(place, (_, own)): (usize, &(&Beam, Colliding))| {
        let charge_from = |source: usize| own.charge * own.density * sources[(3 * place, source)];
        Response { term: -charge_from(0) / (k * k), charge: charge_from(1) }
    };
    Responses { of_beams: all.iter().enumerate().map(response).collect(), determinant: factors.determinant() }
}

/// H, at ζ = w/(kσ) and for a diffusion of `strength` = ν/(kσ). In Hermite functions it is a continued fraction:
///
/// ```text
/// H = 3/t₃,        tₙ = n × strength − iζ + (n + 1)/tₙ₊₁.
/// ```
fn heat_flux(zeta: Complex64, strength: f64) -> Complex64 {
    /// With weaker diffusion than this the fraction needs too many terms, unless |ζ| is beyond the second figure.
    const WEAK: f64 = 0.05;
    const FAR: f64 = 9.0;
    const FEWEST_TERMS: f64 = 20.0;
    const MOST_TERMS: f64 = 1000.0;
    let diagonal = |n: f64| n * strength - Complex64::I * zeta;
    let is_far = zeta.norm() > FAR;
    if strength < WEAK && !is_far {
        // 1/t₀ is the free ripple's transform, and the fraction is undone from there.
        let first = 1.0 / (1.0 / free_ripple(zeta, strength) - diagonal(0.0));
        return 2.0 / (first - diagonal(1.0)) - diagonal(2.0);
    }
    // Diffusion must have time to take the ripple, and must outdo the growth of a damped wave's fine structure.
    let needed =
        if is_far { 0.0 } else { (60.0 / strength).powf(2.0 / 3.0) + 4.0 * (-zeta.im).max(0.0) / strength };
    let terms = (FEWEST_TERMS + needed).min(MOST_TERMS) as u32;
    (3..=terms).rev().map(f64::from).fold(Complex64::ZERO, |tail, n| n / (diagonal(n) + tail))
}

/// ∫exp[iζτ − (sτ − 1 + exp(−sτ))/s²] dτ from 0 to ∞, with s = `strength`.
fn free_ripple(zeta: Complex64, strength: f64) -> Complex64 {
    /// The integral ends where the integrand has fallen to exp(this).
    const NEGLIGIBLE: f64 = -36.0;
    const MOST_PIECES: u32 = 60;
    static RULE: LazyLock<Gauss> = LazyLock::new(|| Gauss::new(12));
    if strength == 0.0 {
        return -Complex64::I * dispersion_function(zeta / SQRT_2) / SQRT_2;
    }
    let mixing = |tau: f64| {
        let z = strength * tau;
        if z < 1e-3 {
            0.5 * tau * tau * (1.0 - z / 3.0 + z * z / 12.0 - z * z * z / 60.0)
        } else {
            (z + (-z).exp_m1()) / (strength * strength)
        }
    };
    let exponent = |tau: f64| Complex64::I * zeta * tau - mixing(tau);
    let starts = (0..MOST_PIECES).map(f64::from).take_while(|start| exponent(*start).re > NEGLIGIBLE);
    starts
        .flat_map(|start| {
            RULE.points().map(move |(node, weight)| weight * exponent(start + 0.5 * (1.0 + node)).exp())
        })
        .sum()
}
