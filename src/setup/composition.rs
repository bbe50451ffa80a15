//! The species of a plasma together.

use std::ops::Deref;

use super::{
    BoltzmannLaw, FieldLaw, Pair, Species, StatedSpecies,
    beam::Beam,
    flow,
    section::{same_word, suggestion},
    survey::Domain,
};
use crate::error::{Error, Result};

/// It reads as the list of the kinetic species.
pub struct Composition {
    kinetic: Vec<Species>,
    /// Boltzmann electrons.
    pub without_f: Option<StatedSpecies>,
    /// Each friction that has any effect.
    pub frictions: Vec<Pair>,
}

impl Deref for Composition {
    type Target = [Species];

    fn deref(&self) -> &[Species] {
        &self.kinetic
    }
}

impl<'a> IntoIterator for &'a Composition {
    type Item = &'a Species;
    type IntoIter = std::slice::Iter<'a, Species>;

    fn into_iter(self) -> Self::IntoIter {
        self.kinetic.iter()
    }
}

impl Composition {
    pub(super) fn new(stated: &[StatedSpecies], domain: &Domain) -> Self {
        let mut all = Self { kinetic: Vec::new(), without_f: None, frictions: Vec::new() };
        for (place, species) in stated.iter().cloned().enumerate() {
            // A second species with no f is refused when the setup is checked.
            if species.is_kinetic() || all.without_f.is_some() {
                all.kinetic.push(Species::new(species, place, domain));
            } else {
                all.without_f = Some(species);
            }
        }
        all.frictions = (0..all.len()).filter_map(|index| all.friction_on(index)).collect();
        for pair in &all.frictions {
            all.kinetic[pair.dragged].diffusion_frequency += pair.frequency;
            all.kinetic[pair.other].diffusion_frequency += pair.recoil;
        }
        let field_law = all.field_law();
        flow::foresee(&mut all.kinetic, field_law, domain);
        all
    }

    fn friction_on(&self, dragged: usize) -> Option<Pair> {
        let friction = self[dragged].friction.as_ref().filter(|friction| friction.frequency > 0.0)?;
        let other = self.iter().position(|other| same_word(&other.name, &friction.with))?;
        let inertia = |index: usize| self[index].mass * self[index].density();
        let frequency = friction.frequency;
        let recoil = if inertia(other) > 0.0 { frequency * inertia(dragged) / inertia(other) } else { 0.0 };
        Some(Pair { dragged, other, frequency, recoil })
    }

    pub(super) fn field_law(&self) -> FieldLaw {
        let Some(electrons) = &self.without_f else { return FieldLaw::Ampere };
        let part = electrons.maxwellians.first().copied().unwrap_or_default();
        FieldLaw::Poisson(BoltzmannLaw {
            charge: electrons.charge,
            density: part.density,
            temperature: part.temperature,
        })
    }

    /// The largest plasma frequency of any one kinetic species.
    pub fn plasma_frequency(&self) -> f64 {
        let of = |species: &Species| species.charge.abs() * (species.density() / species.mass).sqrt();
        self.iter().map(of).fold(0.0, f64::max)
    }

    /// Whether the charges are so weak that particles stream freely, and a wave would describe nothing seen.
    pub fn streams_freely(&self) -> bool {
        const NEARLY_UNCHARGED: f64 = 0.01;
        self.field_law().has_plasma_oscillation() && self.plasma_frequency() <= NEARLY_UNCHARGED
    }

    /// Bohm and Gross's frequency with its Doppler shift, for the beam that has the highest.
    pub fn fastest_frequency(&self, k: f64) -> f64 {
        let plasma_frequency = self.plasma_frequency();
        Beam::all(self).map(|beam| beam.fastest_wave(plasma_frequency, k).frequency()).fold(0.0, f64::max)
    }

    pub fn largest_charge_to_mass(&self) -> f64 {
        self.iter().map(|species| (species.charge / species.mass).abs()).fold(0.0, f64::max)
    }

    /// CFL / Δt: the largest sum of any species' two rates.
    pub fn crossing_rate(&self, max_field: f64) -> f64 {
        self.iter().map(|species| species.crossing_rates(max_field).total()).fold(0.0, f64::max)
    }

    pub fn starts_with_current(&self) -> bool {
        /// Below this share of what the thermal motion could carry, a current may be an error of sampling.
        const NEGLIGIBLE_CURRENT: f64 = 1e-6;
        let mut current = 0.0;
        let mut thermal_current = 0.0;
        for species in self {
            for beam in &species.beams {
                current += species.charge * beam.density * beam.drift;
                thermal_current += species.charge.abs() * beam.density * beam.thermal_speed(species.mass);
            }
        }
        // Boltzmann electrons flow along with the ions.
        self.field_law() == FieldLaw::Ampere && current.abs() > NEGLIGIBLE_CURRENT * thermal_current
    }

    /// −(dJ₀/dt)/J₀ of the uniform plasma at its start, if friction makes a current decay.
    pub fn classical_resistivity(&self) -> Option<f64> {
        let charge = |species: &Species| species.charge * species.density();
        let current: f64 = self.iter().map(|species| charge(species) * species.flow()).sum();
        let decay = |pair: &Pair| {
            let slip = self[pair.dragged].flow() - self[pair.other].flow();
            slip * (charge(&self[pair.dragged]) * pair.frequency - charge(&self[pair.other]) * pair.recoil)
        };
        let decays = !self.frictions.is_empty() && self.starts_with_current();
        decays.then(|| self.frictions.iter().map(decay).sum::<f64>() / current)
    }

    pub fn index_of(&self, name: &str) -> Result<usize> {
        let names: Vec<&str> = self.iter().map(|species| species.name.as_str()).collect();
        let found = names.iter().position(|known| same_word(known, name));
        found.ok_or_else(|| {
            if self.without_f.as_ref().is_some_and(|electrons| same_word(&electrons.name, name)) {
                return Error::input(format!(
                    "{name} are Boltzmann electrons, which have no f to show; use {}",
                    names[0]
                ));
            }
            Error::input(format!("no species is named '{name}'; {}", suggestion(name, &names)))
        })
    }

    /// The species' names with every character that is not `allowed` as `_`, and still distinct.
    pub fn safe_names(&self, allowed: impl Fn(char) -> bool) -> Vec<String> {
        let mut names: Vec<String> = Vec::new();
        for species in self {
            let mut name = species.name.replace(|character| !allowed(character), "_");
            while names.contains(&name) {
                name += &format!("_{}", names.len() + 1);
            }
            names.push(name);
        }
        names
    }
}
