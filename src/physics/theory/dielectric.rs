//! ε(k, ω) = 1 − Σ (q²/m k²) ∫ f′(v)/(v − ω/k) dv, along Landau's contour.

use std::{f64::consts::PI, ops::Range, sync::Arc};

use num_complex::Complex64;

use super::{
    beam::{Beam, Colliding},
    collisional::{self, Drag, Responses},
    formula::{Component, likeness},
};
use crate::{
    error::{Error, Result},
    numerics::{cauchy::Cauchy, piecewise::Piece},
    physics::{model::Offer, simulation::require},
    setup::{BohmGross, Setup},
};

/// A formula that departs from its average over x by this share of its peak is no ripple on a uniform plasma.
const FAR_FROM_UNIFORM: f64 = 0.95;
/// A slope is taken over this share of the distance in which ε changes character.
const NUDGE: f64 = 1e-5;
/// A relative drift below this is round-off.
const NO_DRIFT: f64 = 1e-9;
/// A formula's drift is in doubt by this share of its thermal speed.
const SAMPLING_ERROR: f64 = 1e-2;

#[derive(Clone)]
pub struct Dielectric {
    pub(super) beams: Vec<Beam>,
    pub(super) formulas: Vec<FormulaSpecies>,
    drags: Vec<Drag>,
    /// q²n₀/T of any Boltzmann electrons. Their term of ε is this over k², at every ω.
    pub(super) boltzmann_screening: f64,
}

/// A charged species that is given by a formula.
#[derive(Clone)]
pub(super) struct FormulaSpecies {
    /// q²/m.
    pub weight: f64,
    /// Of f averaged over x.
    pub integral: Arc<Cauchy>,
    /// How far it has been moved in v, to see what a drift does.
    pub shift: f64,
    /// The beams that resemble it.
    pub likeness: Range<usize>,
    pub is_light: bool,
}

impl Dielectric {
    pub fn new(setup: &Setup) -> Result<Self> {
        require(setup, Offer::LinearTheory)?;
        let mut beams = Vec::new();
        let mut formulas = Vec::new();
        for (index, species) in setup.species.iter().enumerate().filter(|(_, species)| species.charge != 0.0)
        {
            let is_light = setup.species.is_light(species);
            let first = beams.len();
            let mut parts = species.maxwellians.clone();
            if let Some(formula) = species.distribution.as_ref().filter(|_| species.density() > 0.0) {
                if species.shape.as_ref().is_some_and(|shape| shape.unevenness > FAR_FROM_UNIFORM) {
                    let cause = "linear theory needs a nearly uniform plasma, and this one varies along x by most of itself; make the ripple smaller";
                    return Err(Error::input(format!("species.{}.distribution: {cause}", species.name)));
                }
                let integral = Component::new(setup, species, formula, 0).cauchy(setup, species, true);
                parts = likeness(species, &integral);
                let weight = species.charge.powi(2) / species.mass;
                let likeness = first..first + parts.len();
                formulas.push(FormulaSpecies { weight, integral, shift: 0.0, likeness, is_light });
            }
            beams.extend(parts.iter().map(|part| Beam {
                screening: species.charge.powi(2) * part.density / part.temperature,
                drift: part.drift,
                thermal_speed: part.thermal_speed(species.mass),
                is_light,
                is_likeness: species.distribution.is_some(),
                is_fluid: false,
                colliding: Colliding::of(setup, index),
            }));
        }
        if beams.is_empty() {
            return Err(Error::input("species: none has a charge, so there are no waves; give one a charge"));
        }
        let boltzmann_screening = setup.field_law.screening();
        Ok(Self { beams, formulas, drags: Drag::all(setup), boltzmann_screening })
    }

    /// ε and ∂ε/∂ω.
    pub fn at(&self, k: f64, omega: Complex64) -> (Complex64, Complex64) {
        let mut value = Complex64::from(self.at_high_frequency(k));
        let mut slope = Complex64::ZERO;
        for (_, (term, term_slope)) in self.terms(k, omega) {
            value += term;
            slope += term_slope;
        }
        (value, slope)
    }

    /// ε times the collisions' determinant, and the derivative of that. It has the zeros of ε, without the poles that
    /// lie close beside them.
    pub(super) fn without_poles(&self, k: f64, omega: Complex64) -> (Complex64, Complex64) {
        if !self.is_collisional() {
            return self.at(k, omega);
        }
        let free = self.free_terms(k, omega).map(|(_, term)| term);
        let start = (Complex64::from(self.at_high_frequency(k)), Complex64::ZERO);
        let (value, slope) = free.fold(start, |sum, term| (sum.0 + term.0, sum.1 + term.1));
        let nudge = NUDGE * self.scale(k, omega);
        let at = |shift: f64| {
            let responses = self.responses(k, omega + shift, |_| Complex64::ZERO);
            let colliding: Complex64 = responses.of_beams.iter().map(|beam| beam.term).sum();
            (value + shift * slope + colliding) * responses.determinant
        };
        value_and_slope(at(-nudge), at(nudge), nudge)
    }

    /// The limit of ε, in which only Boltzmann electrons can follow.
    pub(super) fn at_high_frequency(&self, k: f64) -> f64 {
        1.0 + self.boltzmann_screening / (k * k)
    }

    /// Whether any collisions are part of ε.
    pub fn is_collisional(&self) -> bool {
        self.colliding().next().is_some()
    }

    pub(super) fn colliding(&self) -> impl Iterator<Item = &Beam> {
        self.beams.iter().filter(|beam| beam.colliding.is_some())
    }

    /// `ripple` gives the initial ripple of each species.
    pub(super) fn responses(
        &self,
        k: f64,
        omega: Complex64,
        ripple: impl Fn(usize) -> Complex64,
    ) -> Responses {
        if self.is_collisional() {
            collisional::responses(&self.beams, &self.drags, k, omega, ripple)
        } else {
            Responses { of_beams: Vec::new(), determinant: Complex64::ONE }
        }
    }

    /// Each term of ε with its derivative in ω, after whether it belongs to the lightest species.
    pub(super) fn terms(
        &self,
        k: f64,
        omega: Complex64,
    ) -> impl Iterator<Item = (bool, (Complex64, Complex64))> {
        // With collisions, both the value and the slope come from a point to either side.
        let nudge = if self.is_collisional() { NUDGE * self.scale(k, omega) } else { 0.0 };
        let at = |shift: f64| self.responses(k, omega + shift, |_| Complex64::ZERO).of_beams.into_iter();
        let sides = at(-nudge).zip(at(nudge));
        let terms = sides.map(move |(below, above)| value_and_slope(below.term, above.term, nudge));
        let colliding = self.colliding().map(|beam| beam.is_light).zip(terms);
        self.free_terms(k, omega).chain(colliding)
    }

    /// The same for all that does not collide.
    fn free_terms(&self, k: f64, omega: Complex64) -> impl Iterator<Item = (bool, (Complex64, Complex64))> {
        let of_formula = move |species: &FormulaSpecies| {
            let [_, slope, curvature] = species.integral.at(omega / k - species.shift);
            let strength = -species.weight / (k * k);
            (species.is_light, (strength * slope, strength * curvature / k))
        };
        let free = self.maxwellians().filter(|beam| beam.colliding.is_none());
        let beams = free.map(move |beam| (beam.is_light, beam.susceptibility(k, omega)));
        beams.chain(self.formulas.iter().map(of_formula))
    }

    /// F = Σ (q²/m) f at the velocity `v`.
    pub fn background(&self, v: f64) -> f64 {
        let of_beam = |beam: &Beam| {
            let z = (v - beam.drift) / beam.thermal_speed;
            beam.screening * beam.thermal_speed * (-0.5 * z * z).exp() / (2.0 * PI).sqrt()
        };
        // On the axis, the Cauchy integral of f has the imaginary part πf.
        let of_formula = |species: &FormulaSpecies| {
            species.weight * species.integral.at((v - species.shift).into())[0].im / PI
        };
        self.maxwellians().map(of_beam).chain(self.formulas.iter().map(of_formula)).sum()
    }

    pub(super) fn maxwellians(&self) -> impl Iterator<Item = &Beam> {
        self.beams.iter().filter(|beam| !beam.is_likeness)
    }

    /// The distance in ω over which ε changes character.
    pub(super) fn scale(&self, k: f64, omega: Complex64) -> f64 {
        let to_beams = self.beams.iter().map(|beam| (omega - k * beam.drift).norm() + k * beam.thermal_speed);
        let to_poles = self.poles().map(|pole| (omega - k * pole).norm());
        to_beams.chain(to_poles).fold(f64::INFINITY, f64::min)
    }

    /// Whether no formula has a jump or a kink.
    pub(super) fn is_smooth(&self) -> bool {
        self.formulas.iter().all(|species| species.integral.is_smooth())
    }

    /// The phase speeds at which a formula makes ε infinite.
    pub(super) fn poles(&self) -> impl Iterator<Item = Complex64> {
        self.formulas.iter().flat_map(|it| it.integral.poles().iter().map(|pole| pole + it.shift))
    }

    /// Speeds that are as close together as the features of the formulas are narrow.
    pub(super) fn landmarks(&self) -> impl Iterator<Item = f64> {
        self.formulas.iter().flat_map(|it| it.integral.pieces().flat_map(Piece::nodes).map(|v| v + it.shift))
    }

    /// The same plasma with its ions held still.
    pub(super) fn without_ions(&self) -> Self {
        let mut electrons = self.clone();
        electrons.beams.retain(|beam| beam.is_light);
        electrons.formulas.retain(|species| species.is_light);
        electrons
    }

    /// The same plasma with a fluid for each hump of its ions.
    pub(super) fn with_fluid_ions(&self) -> Self {
        let mut plasma = self.clone();
        for beam in plasma.beams.iter_mut().filter(|beam| !beam.is_light) {
            beam.is_fluid = true;
            beam.is_likeness = false;
        }
        plasma.formulas.retain(|species| species.is_light);
        plasma
    }

    pub(super) fn without_collisions(&self) -> Self {
        let mut free = self.clone();
        free.beams.iter_mut().for_each(|beam| beam.colliding = None);
        free
    }

    pub(super) fn plasma_frequency(&self) -> f64 {
        self.beams.iter().map(Beam::plasma_frequency_squared).sum::<f64>().sqrt()
    }

    /// That of the beam whose wave is the fastest.
    pub fn fastest_frequency(&self, k: f64) -> f64 {
        let wave = |beam: &Beam| BohmGross::new(self.plasma_frequency(), k, beam.thermal_speed, beam.drift);
        self.beams.iter().map(|beam| wave(beam).frequency()).fold(0.0, f64::max)
    }

    pub(super) fn is_mirrored(&self) -> bool {
        const ROUND_OFF: f64 = 1e-8;
        if !self.formulas.is_empty() {
            let omega = self.plasma_frequency() * Complex64::new(0.7, 0.4);
            let k = self.plasma_frequency() / self.beams[0].thermal_speed.hypot(self.beams[0].drift);
            return (self.at(k, omega).0 - self.at(k, -omega.conj()).0.conj()).norm() < ROUND_OFF;
        }
        self.beams.iter().all(|beam| self.beams.contains(&Beam { drift: -beam.drift, ..*beam }))
    }

    /// Whether electrons and ions drift past each other on average.
    pub(super) fn carries_current(&self) -> bool {
        let mean_drift = |is_light: bool| {
            let beams = || self.beams.iter().filter(move |beam| beam.is_light == is_light);
            let weight = Beam::plasma_frequency_squared;
            beams().map(|beam| weight(beam) * beam.drift).sum::<f64>() / beams().map(weight).sum::<f64>()
        };
        // The humps of a formula are only sampled, so their drift is known to fewer digits.
        let sampled = self.beams.iter().filter(|beam| beam.is_likeness).map(|beam| beam.thermal_speed);
        (mean_drift(true) - mean_drift(false)).abs() > NO_DRIFT + SAMPLING_ERROR * sampled.fold(0.0, f64::max)
    }
}

/// Of a function, from its values at `nudge` to either side.
fn value_and_slope(below: Complex64, above: Complex64, nudge: f64) -> (Complex64, Complex64) {
    (0.5 * (above + below), 0.5 * (above - below) / nudge)
}
