//! What cannot go with Boltzmann electrons.

use super::{
    Choice, FieldSolver, Setup,
    section::{Section, same_word},
};

pub fn validate(setup: &Setup, file: &Section) {
    let Some(species) = &setup.species.without_f else { return };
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
    for second in setup.species.iter().filter(|other| !other.is_kinetic()) {
        file.complain(
            &format!("species.{}.model", second.name),
            "only one species can be boltzmann; make this one kinetic",
        );
    }
    let no_ampere = "advances E by Ampère's law, which Boltzmann electrons replace";
    if !setup.scheme.facts().can_use_poisson {
        file.complain(
            "scheme.method",
            format!("{} {no_ampere}; use another method", setup.scheme.method.key()),
        );
    } else if setup.scheme.solver != FieldSolver::Direct {
        file.complain("scheme.solver", format!("{} {no_ampere}; remove it", setup.scheme.solver.key()));
    }
}
