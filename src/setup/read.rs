//! The setup file's keys, their defaults and their ranges.

use toml::Table;

use super::{
    ExternalCurrent, FORMAT, FieldSolver, Maxwellian, Method, Mode, Noise, Profile, Scheme, Setup, Species,
    SpeciesView, Units,
    section::{Bound::*, Section, read_all},
    validate,
};
use crate::error::Result;

const MAX_CELLS: usize = 1_000_000;
pub const MAX_SPECIES: usize = 16;
const MAX_MAXWELLIANS: usize = 64;
const MAX_RIPPLE_MODES: usize = 4096;

/// Where a value is bad, a harmless stand-in lets the remaining checks run on the rest.
pub fn setup(table: &Table) -> Result<Setup> {
    read_all(table, |file| {
        file.format(FORMAT);
        let setup = root(file);
        if file.is_clean() {
            validate::start(&setup, file);
        }
        validate::combinations(&setup, file);
        setup
    })
}

fn root(file: &Section) -> Setup {
    let (length, cells) = file.section("domain", |domain| {
        domain.require(&["length", "cells"]);
        (
            domain.number("length", Positive).unwrap_or(1.0),
            domain.count("cells", MAX_CELLS).unwrap_or(MAX_CELLS),
        )
    });
    let (external_current, driver) = file.section("field", |field| {
        let current = field.choice("external_current").unwrap_or(ExternalCurrent::None);
        (current, field.formula("driver", &["x", "t"]))
    });
    let (modes, snapshot_every) = file.section("output", |output| {
        let modes = output.counts("modes", MAX_CELLS).unwrap_or_else(|| vec![1, 2, 3, 4]);
        (modes, output.number("snapshot_every", Positive))
    });
    Setup {
        title: file.text("title").unwrap_or_else(|| "Untitled".into()),
        length,
        cells,
        scheme: file.section("scheme", scheme),
        external_current,
        driver,
        units: file.section("units", units),
        modes,
        snapshot_every,
        speed: file.section("view", |view| view.number("speed", Positive)),
        species: file.sections("species", MAX_SPECIES, species),
    }
}

fn scheme(keys: &Section) -> Scheme {
    keys.require(&["end_time"]);
    Scheme {
        method: keys.choice("method").unwrap_or(Method::Implicit),
        degree: keys.count("degree", 3).unwrap_or(2),
        cfl: keys.number("cfl", Positive),
        dt: keys.number("dt", Positive),
        end_time: keys.number("end_time", NotNegative).unwrap_or(0.0),
        solver: keys.choice("solver").unwrap_or(FieldSolver::Direct),
        tolerance: keys.number("tolerance", Positive),
    }
}

fn units(keys: &Section) -> Option<Units> {
    let (density, temperature) =
        (keys.number("density", Positive), keys.number("electron_temperature", Positive));
    if density.or(temperature).is_some() {
        keys.require(&["density", "electron_temperature"]);
    }
    Some(Units { density: density?, electron_temperature: temperature? })
}

fn species(keys: &Section) -> Species {
    keys.require(&["name", "charge", "mass", "cells"]);
    Species {
        name: keys.text("name").unwrap_or_else(|| "unnamed".into()),
        charge: keys.number("charge", Any).unwrap_or(0.0),
        mass: keys.number("mass", Positive).unwrap_or(1.0),
        cells: keys.count("cells", MAX_CELLS).unwrap_or(1),
        v_max: keys.number("v_max", Positive),
        profile: profile(keys),
        modes: keys.sections("modes", MAX_RIPPLE_MODES, mode),
        noise: keys.section("noise", |noise_keys| noise(noise_keys, keys.has("noise"))),
        view: keys.section("view", |view| SpeciesView {
            show: view.choice("show").unwrap_or_default(),
            v_range: view.interval("v_range"),
        }),
    }
}

fn profile(keys: &Section) -> Profile {
    let maxwellians = keys.sections("maxwellians", MAX_MAXWELLIANS, maxwellian);
    match (keys.has("distribution"), maxwellians.is_empty()) {
        (false, true) => keys.complain("maxwellians", "is missing; add it, or a distribution formula"),
        (true, false) => keys.complain("distribution", "replaces maxwellians; remove one of the two"),
        (true, true) => keys.require(&["v_max"]),
        (false, false) => {}
    }
    keys.formula("distribution", &["x", "v"]).map_or(Profile::Maxwellians(maxwellians), Profile::Formula)
}

fn maxwellian(keys: &Section) -> Maxwellian {
    keys.require(&["temperature"]);
    Maxwellian {
        density: keys.number("density", Positive).unwrap_or(1.0),
        drift: keys.number("drift", Any).unwrap_or(0.0),
        temperature: keys.number("temperature", Positive).unwrap_or(1.0),
    }
}

fn mode(keys: &Section) -> Mode {
    keys.require(&["n", "amplitude"]);
    Mode {
        n: keys.count("n", MAX_CELLS).unwrap_or(1),
        amplitude: keys.number("amplitude", Any).unwrap_or(0.0),
        phase: keys.number("phase", Any).unwrap_or(0.0),
    }
}

fn noise(keys: &Section, given: bool) -> Option<Noise> {
    if given {
        keys.require(&["field", "modes"]);
    }
    let (field, modes) = (keys.number("field", NotNegative), keys.count("modes", MAX_RIPPLE_MODES));
    let seed = keys.integer("seed", 0..=i64::MAX as u64).unwrap_or(1);
    Some(Noise { field: field?, modes: modes?, seed })
}
