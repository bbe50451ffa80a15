//! What cannot go with Boltzmann electrons.

use super::{
    Choice, FieldSolver, Setup,
    section::{Section, same_word},
};

const NO_MOMENTUM: &str = "they carry no momentum";
const MAXWELLIAN: &str = "they are always Maxwellian";
const FOLLOW_POTENTIAL: &str = "the potential sets their density";

pub fn validate(setup: &Setup, file: &Section) {
    let Some(species) = &setup.species.without_f else { return };
    let refuse_if = |is_wrong: bool, key: &str, cause: &str| {
        if is_wrong {
            let key = format!("species.{}.{key}", species.name);
            file.complain(&key, format!("for Boltzmann electrons, this {cause}"));
        }
    };
    let forbid = |is_there: bool, key: &str, reason: &str, remedy: &str| {
        refuse_if(is_there, key, &format!("cannot be, since {reason}; {remedy}"));
    };
    let part = species.maxwellians.first();
    refuse_if(species.charge == 0.0, "charge", "must not be 0, or they could not follow the potential");
    let only_one = "must be one Maxwellian, which gives their density and temperature";
    refuse_if(species.maxwellians.len() != 1, "maxwellians", only_one);
    forbid(part.is_some_and(|part| part.drift != 0.0), "maxwellians.0.drift", NO_MOMENTUM, "remove it");
    let is_cold = part.is_some_and(|part| part.temperature == 0.0);
    refuse_if(is_cold, "maxwellians.0.temperature", "must be above 0");
    forbid(species.distribution.is_some(), "distribution", MAXWELLIAN, "remove it");
    forbid(!species.modes.is_empty(), "modes", FOLLOW_POTENTIAL, "ripple the ions");
    forbid(species.noise.is_some(), "noise", FOLLOW_POTENTIAL, "put it on the ions");
    forbid(species.collisions.is_some(), "collisions", MAXWELLIAN, "remove them");
    forbid(species.friction.is_some(), "friction", NO_MOMENTUM, "remove it");
    let is_taken = setup.species.iter().any(|other| same_word(&other.name, &species.name));
    refuse_if(is_taken, "name", "must be their own; rename one of the two");
    refuse_if(setup.species.is_empty(), "model", "needs a kinetic species too; add ions");
    for second in setup.species.iter().filter(|other| !other.is_kinetic()) {
        let key = format!("species.{}.model", second.name);
        file.complain(&key, "only one species can be boltzmann; make this one kinetic");
    }
    let scheme = setup.scheme;
    let no_ampere = "advances E by Ampère's law, which Boltzmann electrons replace";
    if !scheme.facts().can_use_poisson {
        file.complain("scheme.method", format!("{} {no_ampere}; use another method", scheme.method.key()));
    } else if scheme.solver != FieldSolver::Direct {
        file.complain("scheme.solver", format!("{} {no_ampere}; remove it", scheme.solver.key()));
    }
}
