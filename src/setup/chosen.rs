//! A setup is a statement, and what is chosen from it.
//!
//! Reading a setup gives what was chosen, as in `setup.scheme.method`, or else what was stated, as in `setup.length`.
//! Nothing can be written that way. Every change goes through [`Setup::edit`], which drops the choices, so none can
//! go stale.

use std::{
    fmt,
    ops::Deref,
    sync::{Arc, OnceLock},
};

use super::{
    Composition, Events, ExternalCurrent, FieldLaw, Limit, Scheme, Seeds, StatedSpecies, Statement, Step,
    step::{Automatic, Limits},
    survey::Domain,
};
use crate::numerics::mesh::{Boundary, Mesh};

/// A plasma, a mesh and a scheme: everything that determines a run.
///
/// Its keys are those of the setup file, described in `docs/setup.md`.
#[derive(Clone)]
pub struct Setup {
    stated: Arc<Statement>,
    chosen: OnceLock<Arc<Chosen>>,
}

pub struct Chosen {
    stated: Arc<Statement>,
    domain: Domain,
    pub(crate) scheme: Scheme,
    pub(crate) field_law: FieldLaw,
    /// Those that have a mesh and an f.
    pub(crate) species: Composition,
    pub(crate) events: Events,
    // These two may have to sample a driver, so they wait until they are asked for.
    seeds: OnceLock<Seeds>,
    automatic: OnceLock<Automatic>,
}

impl Setup {
    pub(super) fn new(stated: Statement) -> Self {
        Self { stated: Arc::new(stated), chosen: OnceLock::new() }
    }

    pub(crate) fn stated(&self) -> &Statement {
        &self.stated
    }

    pub(crate) fn edit(&mut self) -> &mut Statement {
        self.chosen.take();
        Arc::make_mut(&mut self.stated)
    }

    /// The same for one species, by its index among the kinetic ones.
    pub(crate) fn edit_species(&mut self, index: usize) -> &mut StatedSpecies {
        let place = self.species[index].place;
        &mut self.edit().species[place]
    }

    /// The same setup with every choice stated, so that it never depends on a release.
    pub(crate) fn resolved(&self) -> Self {
        let mut setup = self.with_stated_meshes();
        let stated = setup.edit();
        stated.scheme.set_step(Some(self.step()));
        stated.scheme.solver = Some(self.scheme.solver);
        stated.scheme.tolerance = self.scheme.facts().has_field_solver.then_some(self.scheme.tolerance);
        setup
    }

    /// The same setup with its velocity meshes stated, so that no later edit moves them.
    pub(crate) fn with_stated_meshes(&self) -> Self {
        let mut stated = self.stated().clone();
        for species in &self.species {
            stated.species[species.place].v_max = Some(species.v_max());
        }
        Self::new(stated)
    }

    /// The same setup with the choices of a `stored` one, which another release may have made: its step, and any
    /// velocity mesh that left a ripple's flow out.
    pub(crate) fn with_defaults_of(&self, stored: &Self) -> Self {
        let mut stated = self.stated().clone();
        if stated.scheme.step().is_none() {
            stated.scheme.set_step(Some(stored.step()));
            stated.scheme.method = self.stated.scheme.method.or(stored.stated.scheme.method);
        }
        for (own, stored) in self.species.iter().zip(&stored.species) {
            if own.v_max.is_none() && stored.v_max == Some(own.v_max_for_flow(0.0)) {
                stated.species[own.place].v_max = stored.v_max;
            }
        }
        Self::new(stated)
    }

    /// The same plasma with each formula replaced by the Maxwellians that resemble it.
    pub(crate) fn as_maxwellians(&self) -> Self {
        let mut stated = self.stated().clone();
        for species in &self.species {
            stated.species[species.place].maxwellians = species.beams.clone();
            stated.species[species.place].distribution = None;
        }
        stated.species.retain(|species| !species.maxwellians.is_empty());
        Self::new(stated)
    }
}

impl Chosen {
    fn new(stated: Arc<Statement>) -> Self {
        let scheme = Scheme::choose(&stated.scheme);
        let x_mesh = Mesh::uniform([0.0, stated.length], stated.cells, Boundary::Periodic);
        let domain = Domain { x_mesh, order: scheme.degree + 1 };
        let species = Composition::new(&stated.species, &domain);
        Self {
            scheme,
            field_law: species.field_law(),
            species,
            events: Events::new(&stated.events),
            seeds: OnceLock::new(),
            automatic: OnceLock::new(),
            domain,
            stated,
        }
    }

    pub(crate) fn x_mesh(&self) -> Mesh {
        self.domain.x_mesh.clone()
    }

    /// The wave number of mode `n`.
    pub(crate) fn wave_number(&self, n: usize) -> f64 {
        self.domain.wave_number(n)
    }

    pub(crate) fn seeds(&self) -> &Seeds {
        self.seeds.get_or_init(|| Seeds::new(&self.stated, &self.domain, &self.species, &self.events))
    }

    pub(super) fn limits(&self) -> Limits<'_> {
        Limits { scheme: self.scheme, domain: &self.domain, species: &self.species, seeds: self.seeds() }
    }

    /// The step that it has if it states none.
    pub(crate) fn automatic(&self) -> Automatic {
        *self.automatic.get_or_init(|| self.limits().automatic())
    }

    pub(crate) fn step(&self) -> Step {
        self.stated.scheme.step().unwrap_or_else(|| self.automatic().step)
    }

    /// The step that the scheme takes when the strongest field is `max_field`.
    pub(crate) fn time_step(&self, max_field: f64) -> f64 {
        match self.step() {
            Step::Fixed(dt) => dt,
            Step::Cfl(cfl) => cfl / self.species.crossing_rate(max_field),
        }
    }

    /// The CFL number; of a fixed step, the one that it has with no field.
    pub(crate) fn nominal_cfl(&self) -> f64 {
        match self.step() {
            Step::Fixed(dt) => dt * self.species.crossing_rate(0.0),
            Step::Cfl(cfl) => cfl,
        }
    }

    /// Whether a step is accurate, and yet so long that pictures and curves need what lies between two.
    pub(crate) fn strides(&self) -> bool {
        /// The range of ω_p Δt.
        const LONG_STEPS: std::ops::RangeInclusive<f64> = 0.14..=1.0;
        self.scheme.facts().order == 4
            && LONG_STEPS.contains(&(self.species.plasma_frequency() * self.time_step(0.0)))
    }

    /// The work of the whole run, in cells times steps of Scheme-2.
    pub(crate) fn cell_updates(&self) -> f64 {
        let collisions = if self.is_collisional() { 2.0 } else { 0.0 };
        (self.scheme.facts().cost + collisions) * self.fewest_steps() * self.phase_cells() as f64
    }

    /// The steps to the end with no field. A field only shortens them.
    pub(crate) fn fewest_steps(&self) -> f64 {
        self.scheme.end_time / self.time_step(0.0)
    }

    /// If the step is likely to distort the physics, what it is too long for.
    pub(crate) fn distortion(&self) -> Option<Limit> {
        self.limits().distorted_by(self.time_step(0.0))
    }

    /// Whether a net current, with no external one to balance it, sets the whole plasma oscillating.
    pub(crate) fn sloshes(&self) -> bool {
        self.external_current == ExternalCurrent::None && self.species.starts_with_current()
    }

    /// Phase-space cells of all species together.
    pub(crate) fn phase_cells(&self) -> usize {
        self.cells * self.species.iter().map(|species| species.cells).sum::<usize>()
    }
}

#[doc(hidden)]
impl Deref for Setup {
    type Target = Chosen;

    fn deref(&self) -> &Chosen {
        self.chosen.get_or_init(|| Arc::new(Chosen::new(self.stated.clone())))
    }
}

impl Deref for Chosen {
    type Target = Statement;

    fn deref(&self) -> &Statement {
        &self.stated
    }
}

impl PartialEq for Setup {
    fn eq(&self, other: &Self) -> bool {
        self.stated == other.stated
    }
}

impl fmt::Debug for Setup {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.stated.fmt(formatter)
    }
}
