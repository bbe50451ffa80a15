//! Every key of the setup file, in the order in which it is written.
//!
//! Reading, range checks, writing and `--set` all work from these lists. To add a key, give its
//! struct a field, declare it here, and describe it in `docs/setup.md`. If it has no effect on the
//! steps, also clear it in `takes_same_steps`, in `compare.rs`.

use super::{
    CollisionModel, Collisions, ExternalCurrent, Friction, MOST_EVENTS, Maxwellian, Mode, Noise, Shown,
    SpeciesView, StatedEvent, StatedScheme, StatedSpecies, Statement, Stroke, Units,
    key::Key,
    kind::{count, counts, formula_in, interval, numbers, one_of, seed, temperature, text},
    section::Bound::{Any, Frequency, Moderate, NotNegative, Positive, Scale},
};

/// The version of the setup format.
pub const FORMAT: u64 = 1;
pub const MAX_SPECIES: usize = 16;
pub const UNTITLED: &str = "Untitled";
const MAX_CELLS: usize = 1_000_000;
const MAX_DEGREE: usize = 3;
const MAX_MAXWELLIANS: usize = 64;
const MAX_RIPPLE_MODES: usize = 4096;

pub fn setup(setup: &mut Statement) -> Vec<Key<'_>> {
    let domain = vec![
        Key::required("length", &mut setup.length, Scale),
        Key::required("cells", &mut setup.cells, count(MAX_CELLS)),
    ];
    let field = vec![
        Key::with_default("external_current", &mut setup.external_current, one_of(), ExternalCurrent::None),
        Key::optional("driver", &mut setup.driver, formula_in(["x", "t"])),
    ];
    let output = vec![
        Key::with_default("modes", &mut setup.modes, counts(MAX_CELLS), vec![1, 2, 3, 4]),
        Key::optional("snapshot_every", &mut setup.snapshot_every, Positive),
    ];
    let view = vec![Key::optional("speed", &mut setup.speed, Positive)];
    vec![
        Key::with_default("title", &mut setup.title, text(), UNTITLED.into()),
        Key::table("domain", domain),
        Key::table("scheme", scheme(&mut setup.scheme)),
        Key::table("field", field),
        Key::optional_table("units", &mut setup.units, units),
        Key::table("output", output),
        Key::table("view", view),
        Key::list("species", &mut setup.species, MAX_SPECIES, species),
        Key::list("event", &mut setup.events, MOST_EVENTS, event),
    ]
}

fn event(event: &mut StatedEvent) -> Vec<Key<'_>> {
    vec![
        Key::required("time", &mut event.time, NotNegative),
        Key::required("action", &mut event.action, one_of()),
        Key::optional_table("stroke", &mut event.stroke, stroke),
    ]
}

fn stroke(stroke: &mut Stroke) -> Vec<Key<'_>> {
    vec![
        Key::required("species", &mut stroke.species, text()),
        Key::required("x", &mut stroke.x, numbers()),
        Key::required("v", &mut stroke.v, numbers()),
        Key::required("x_width", &mut stroke.x_width, Scale),
        Key::required("v_width", &mut stroke.v_width, Scale),
        Key::required("strength", &mut stroke.strength, Scale),
    ]
}

fn scheme(scheme: &mut StatedScheme) -> Vec<Key<'_>> {
    vec![
        Key::optional("method", &mut scheme.method, one_of()),
        Key::with_default("degree", &mut scheme.degree, count(MAX_DEGREE), 2),
        Key::optional("cfl", &mut scheme.cfl, Positive),
        Key::optional("dt", &mut scheme.dt, Positive),
        Key::required("end_time", &mut scheme.end_time, NotNegative),
        Key::optional("solver", &mut scheme.solver, one_of()),
        Key::optional("tolerance", &mut scheme.tolerance, Positive),
    ]
}

fn units(units: &mut Units) -> Vec<Key<'_>> {
    vec![
        Key::required("density", &mut units.density, Positive),
        Key::required("electron_temperature", &mut units.electron_temperature, Positive),
    ]
}

fn species(species: &mut StatedSpecies) -> Vec<Key<'_>> {
    let has_mesh = species.is_kinetic();
    let mut keys = vec![
        Key::required("name", &mut species.name, text()),
        Key::required("charge", &mut species.charge, Moderate),
        Key::required("mass", &mut species.mass, Scale),
        Key::optional("model", &mut species.treatment, one_of()),
        Key::required("cells", &mut species.cells, count(MAX_CELLS)).unless("model", "boltzmann"),
        Key::optional("v_min", &mut species.v_min, Moderate),
        Key::optional("v_max", &mut species.v_max, Moderate),
        Key::list("maxwellians", &mut species.maxwellians, MAX_MAXWELLIANS, maxwellian),
        Key::optional("distribution", &mut species.distribution, formula_in(["x", "v"])),
        Key::list("modes", &mut species.modes, MAX_RIPPLE_MODES, mode),
        Key::optional_table("noise", &mut species.noise, noise),
        Key::optional_table("collisions", &mut species.collisions, collisions),
        Key::optional_table("friction", &mut species.friction, friction),
        Key::table("view", species_view(&mut species.view)),
    ];
    keys.retain(|key| has_mesh || key.name != "cells");
    keys
}

fn collisions(collisions: &mut Collisions) -> Vec<Key<'_>> {
    vec![
        Key::with_default("model", &mut collisions.model, one_of(), CollisionModel::Dougherty),
        Key::required("frequency", &mut collisions.frequency, Frequency),
    ]
}

fn friction(friction: &mut Friction) -> Vec<Key<'_>> {
    vec![
        Key::required("with", &mut friction.with, text()),
        Key::required("frequency", &mut friction.frequency, Frequency),
    ]
}

fn maxwellian(maxwellian: &mut Maxwellian) -> Vec<Key<'_>> {
    vec![
        Key::with_default("density", &mut maxwellian.density, Scale, 1.0).shorthand(),
        Key::with_default("drift", &mut maxwellian.drift, Any, 0.0).shorthand(),
        Key::required("temperature", &mut maxwellian.temperature, temperature()).shorthand(),
    ]
}

fn mode(mode: &mut Mode) -> Vec<Key<'_>> {
    vec![
        Key::required("n", &mut mode.n, count(MAX_CELLS)),
        Key::required("amplitude", &mut mode.amplitude, Any).shorthand(),
        Key::with_default("phase", &mut mode.phase, Any, 0.0),
    ]
}

fn noise(noise: &mut Noise) -> Vec<Key<'_>> {
    vec![
        Key::required("field", &mut noise.field, NotNegative),
        Key::required("modes", &mut noise.modes, count(MAX_RIPPLE_MODES)),
        Key::with_default("seed", &mut noise.seed, seed(), 1).shorthand(),
    ]
}

fn species_view(view: &mut SpeciesView) -> Vec<Key<'_>> {
    vec![
        Key::with_default("show", &mut view.show, one_of(), Shown::Distribution),
        Key::optional("v_range", &mut view.v_range, interval()),
    ]
}
