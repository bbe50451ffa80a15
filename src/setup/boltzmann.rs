//! Electrons that follow the potential at once, n = n₀ exp(−qφ/T).
//!
//! The file lists them among the species. They have no mesh and no f, so a [`Setup`] keeps them apart.

use super::{
    Choice, FieldSolver, Setup, Species,
    section::{Section, same_word},
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Model {
    Kinetic,
    Boltzmann,
}

impl Choice for Model {
    const ALL: &'static [(Self, &'static str)] =
        &[(Self::Kinetic, "kinetic"), (Self::Boltzmann, "boltzmann")];
}

#[derive(Clone, Debug, PartialEq)]
pub struct Boltzmann {
    /// Their place in the file's list of species.
    place: usize,
    pub species: Species,
}

/// All that the equations need to know of them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BoltzmannLaw {
    pub charge: f64,
    /// The mean density n₀.
    pub density: f64,
    pub temperature: f64,
}

impl BoltzmannLaw {
    /// q²n₀/T, the inverse square of their Debye length.
    pub fn screening(&self) -> f64 {
        self.charge.powi(2) * self.density / self.temperature
    }
}

impl Species {
    pub fn is_boltzmann(&self) -> bool {
        self.model == Some(Model::Boltzmann)
    }
}

impl Setup {
    pub(crate) fn boltzmann_law(&self) -> Option<BoltzmannLaw> {
        let species = &self.boltzmann.as_ref()?.species;
        let part = species.maxwellians.first()?;
        Some(BoltzmannLaw { charge: species.charge, density: part.density, temperature: part.temperature })
    }

    /// Moves the first species whose model is Boltzmann's out of the list, unless one has been. Its mesh is forgotten.
    pub(crate) fn set_boltzmann_apart(&mut self) {
        if self.boltzmann.is_none()
            && let Some(place) = self.species.iter().position(Species::is_boltzmann)
        {
            let species = Species { cells: 1, v_min: None, v_max: None, ..self.species.remove(place) };
            self.boltzmann = Some(Boltzmann { place, species });
        }
    }

    /// Undoes that.
    pub(crate) fn put_boltzmann_back(&mut self) {
        if let Some(Boltzmann { place, species }) = self.boltzmann.take() {
            self.species.insert(place.min(self.species.len()), species);
        }
    }
}

/// Refuses whatever cannot go with Boltzmann electrons.
pub fn validate(setup: &Setup, file: &Section) {
    let Some(Boltzmann { species, .. }) = &setup.boltzmann else { return };
    let part = species.maxwellians.first();
    let objections = [
        ("charge", species.charge == 0.0, "must not be 0, or they could not follow the potential"),
        (
            "maxwellians",
            species.maxwellians.len() != 1,
            "must be one Maxwellian, which gives their density and temperature",
        ),
        (
            "maxwellians.0.drift",
            part.is_some_and(|part| part.drift != 0.0),
            "cannot be, since they carry no momentum; remove it",
        ),
        ("maxwellians.0.temperature", part.is_some_and(|part| part.temperature == 0.0), "must be above 0"),
        (
            "distribution",
            species.distribution.is_some(),
            "cannot be, since they are always Maxwellian; remove it",
        ),
        (
            "modes",
            !species.modes.is_empty(),
            "cannot be, since the potential sets their density; ripple the ions",
        ),
        (
            "noise",
            species.noise.is_some(),
            "cannot be, since the potential sets their density; put it on the ions",
        ),
        (
            "collisions",
            species.collisions.is_some(),
            "cannot be, since they are always Maxwellian; remove them",
        ),
        ("friction", species.friction.is_some(), "cannot be, since they carry no momentum; remove it"),
        (
            "name",
            setup.species.iter().any(|other| same_word(&other.name, &species.name)),
            "must be their own; rename one of the two",
        ),
        ("model", setup.species.is_empty(), "needs a kinetic species too; add ions"),
    ];
    for (key, _, cause) in objections.into_iter().filter(|(_, is_wrong, _)| *is_wrong) {
        file.complain(
            &format!("species.{}.{key}", species.name),
            format!("for Boltzmann electrons, this {cause}"),
        );
    }
    for second in setup.species.iter().filter(|other| other.is_boltzmann()) {
        file.complain(
            &format!("species.{}.model", second.name),
            "only one species can be boltzmann; make this one kinetic",
        );
    }
    let no_ampere = "advances E by Ampère's law, which Boltzmann electrons replace";
    if setup.scheme.is_explicit() {
        file.complain("scheme.method", format!("explicit {no_ampere}; use another method"));
    } else if setup.scheme.solver() != FieldSolver::Direct {
        file.complain("scheme.solver", format!("{} {no_ampere}; remove it", setup.scheme.solver().key()));
    }
}
