//! What to simulate: the setup file's contents, checked.

mod as_text;
mod boltzmann;
mod cold;
mod collisions;
mod compare;
mod decode;
pub mod embedded;
mod events;
mod experiment;
mod flow;
mod key;
mod keys;
mod kind;
pub mod knobs;
mod label;
mod lines;
mod mixture;
mod overrides;
pub mod presets;
mod read;
mod roles;
pub mod section;
mod species;
mod step;
mod survey;
#[cfg(test)]
mod tests;
mod validate;
mod write;

use std::{f64::consts::TAU, path::Path};

pub use boltzmann::{Boltzmann, BoltzmannLaw, Model};
pub use collisions::{CollisionModel, Collisions, Friction, Pair};
pub use decode::{decode_text, first_bytes, parse_table, read_text};
pub use events::{Action, Event, MOST_EVENTS, MOST_POINTS, Stroke};
pub use experiment::Experiment;
pub use keys::{MAX_SPECIES, UNTITLED};
pub use lines::with_lines;
pub use mixture::maxwellians_along;
pub use species::{Maxwellian, Mode, Noise, Shown, Species, SpeciesView};
pub use step::{Step, UNSEEN_CHANGE, round_down};

use crate::{
    error::Result,
    numerics::{
        formula::Formula,
        mesh::{Boundary, Mesh},
    },
};

/// What the setup is called in a run or ensemble folder.
pub const FILE_NAME: &str = "setup.toml";
/// The version of the setup format.
const FORMAT: u64 = 1;

/// A plasma, a mesh and a scheme: everything that determines a run.
///
/// Its keys are those of the setup file, described in `docs/setup.md`.
#[derive(Clone, Debug, PartialEq)]
pub struct Setup {
    pub(crate) title: String,
    pub(crate) length: f64,
    pub(crate) cells: usize,
    pub(crate) scheme: Scheme,
    pub(crate) external_current: ExternalCurrent,
    /// An applied field, in `x` and `t`.
    pub(crate) driver: Option<Formula>,
    pub(crate) units: Option<Units>,
    pub(crate) modes: Vec<usize>,
    pub(crate) snapshot_every: Option<f64>,
    /// Simulated time per second of playback.
    pub(crate) speed: Option<f64>,
    /// Those that have a mesh and an f.
    pub(crate) species: Vec<Species>,
    pub(crate) boltzmann: Option<Boltzmann>,
    /// Those at one time happen in this order.
    pub(crate) events: Vec<Event>,
}

/// How time advances.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Scheme {
    /// As stated; [`Scheme::method`] gives the one that runs.
    pub method: Option<Method>,
    pub degree: usize,
    pub cfl: Option<f64>,
    pub dt: Option<f64>,
    pub end_time: f64,
    pub solver: Option<FieldSolver>,
    pub tolerance: Option<f64>,
}

/// The plasma that the normalised units refer to.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Units {
    /// m⁻³.
    pub density: f64,
    /// eV.
    pub electron_temperature: f64,
}

/// One of a few options that the setup file spells as a word.
pub trait Choice: Copy + PartialEq + 'static {
    const ALL: &'static [(Self, &'static str)];

    fn key(self) -> &'static str {
        Self::ALL.iter().find(|(option, _)| *option == self).map_or("", |(_, key)| key)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Method {
    /// The paper's Scheme-1.
    Explicit,
    /// The paper's Scheme-2.
    Implicit,
    /// Suzuki's fourth-order composition of Scheme-2.
    Implicit4,
    /// Scheme-2's two parts, each solved exactly, in a fourth-order splitting.
    SemiLagrangian,
}

impl Choice for Method {
    const ALL: &'static [(Self, &'static str)] = &[
        (Self::Explicit, "explicit"),
        (Self::Implicit, "implicit"),
        (Self::Implicit4, "implicit4"),
        (Self::SemiLagrangian, "semi-lagrangian"),
    ];
}

impl Method {
    /// Its error falls as this power of the step.
    pub fn order(self) -> i32 {
        match self {
            Self::Explicit | Self::Implicit => 2,
            Self::Implicit4 | Self::SemiLagrangian => 4,
        }
    }
}

/// How Scheme-b finds its field.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum FieldSolver {
    #[default]
    Direct,
    NewtonKrylov,
    GaussSeidel,
}

impl Choice for FieldSolver {
    const ALL: &'static [(Self, &'static str)] = &[
        (Self::Direct, "direct"),
        (Self::NewtonKrylov, "newton-krylov"),
        (Self::GaussSeidel, "gauss-seidel"),
    ];
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ExternalCurrent {
    None,
    /// J_ext = J₀, which holds the mean field at zero.
    Mean,
}

impl Choice for ExternalCurrent {
    const ALL: &'static [(Self, &'static str)] = &[(Self::None, "none"), (Self::Mean, "mean")];
}

impl Scheme {
    /// A step or a solver that is stated with no method is meant for the paper's Scheme-2.
    pub fn method(&self) -> Method {
        let is_free = self.stated_step().is_none() && self.solver.is_none();
        self.method.unwrap_or(if is_free { Method::SemiLagrangian } else { Method::Implicit })
    }

    pub fn solver(&self) -> FieldSolver {
        self.solver.unwrap_or_default()
    }

    pub fn stated_step(&self) -> Option<Step> {
        self.dt.map(Step::Fixed).or(self.cfl.map(Step::Cfl))
    }

    /// States a step, or none, and keeps the method as it is.
    pub fn set_step(&mut self, step: Option<Step>) {
        self.method = Some(self.method());
        self.dt = None;
        self.cfl = None;
        match step {
            Some(Step::Fixed(dt)) => self.dt = Some(dt),
            Some(Step::Cfl(cfl)) => self.cfl = Some(cfl),
            None => {}
        }
    }

    /// The paper's CFL numbers: safe for the explicit scheme, and its usual one for Scheme-2.
    pub fn usual_cfl(&self) -> f64 {
        match (self.method(), self.degree) {
            (Method::Explicit, 1) => 0.25,
            (Method::Explicit, 2) => 0.13,
            (Method::Explicit, _) => 0.06,
            _ => 5.0,
        }
    }

    pub fn tolerance(&self) -> f64 {
        self.tolerance.unwrap_or(match self.solver() {
            FieldSolver::Direct => 1e-14,
            FieldSolver::NewtonKrylov => 1e-12,
            FieldSolver::GaussSeidel => 1e-11,
        })
    }

    pub fn is_explicit(&self) -> bool {
        self.method() == Method::Explicit
    }

    /// Whether the method has a field solver, with a tolerance.
    pub fn is_implicit(&self) -> bool {
        matches!(self.method(), Method::Implicit | Method::Implicit4)
    }

    /// The unknowns in one phase-space cell.
    pub fn unknowns_per_cell(&self) -> usize {
        let order = self.degree + 1;
        if self.is_explicit() { order * (order + 1) / 2 } else { order * order }
    }
}

impl Setup {
    /// A built-in setup, such as `"landau-weak"` or `"ion-acoustic"`.
    pub fn preset(name: &str) -> Result<Self> {
        Self::from_toml(presets::find(name)?.text)
    }

    /// Reads the text of a setup file, and reports everything that is wrong with it.
    pub fn from_toml(text: &str) -> Result<Self> {
        read::setup(&parse_table(text)?).map_err(|error| with_lines(text, error))
    }

    /// The text of a setup file that reads back as this setup.
    pub fn to_toml(&self) -> String {
        write::setup(self)
    }

    /// A copy with keys changed, each written `KEY=VALUE` as for `--set`.
    pub fn with(&self, overrides: &[impl AsRef<str>]) -> Result<Self> {
        Self::overridden(&self.to_toml(), overrides)
    }

    /// No plasma yet: something for the reader to fill.
    fn blank() -> Self {
        Self {
            title: String::new(),
            length: 0.0,
            cells: 0,
            scheme: Scheme::default(),
            external_current: ExternalCurrent::None,
            driver: None,
            units: None,
            modes: Vec::new(),
            snapshot_every: None,
            speed: None,
            species: Vec::new(),
            boltzmann: None,
            events: Vec::new(),
        }
    }

    fn overridden(text: &str, overrides: &[impl AsRef<str>]) -> Result<Self> {
        let mut table = parse_table(text)?;
        overrides.iter().try_for_each(|change| overrides::apply(&mut table, change.as_ref()))?;
        read::setup(&table)
    }

    /// Reads a setup file, then applies `overrides`.
    pub(crate) fn open(path: &Path, overrides: &[String]) -> Result<Self> {
        Self::from_text(&read_text(path)?, overrides).map_err(|error| error.context(path.display()))
    }

    pub(crate) fn from_text(text: &str, overrides: &[String]) -> Result<Self> {
        // With overrides, a bad value need not be the one in the file, so no line is named.
        if overrides.is_empty() { Self::from_toml(text) } else { Self::overridden(text, overrides) }
    }

    /// A preset with `overrides` applied. The preset's step size is only advice for its own method and plasma. So it
    /// gives way to a new CFL number or the other kind of scheme, and shrinks for a plasma that needs a shorter step.
    pub(crate) fn preset_with(name: &str, overrides: &[impl AsRef<str>]) -> Result<Self> {
        let mut preset = Self::preset(name)?;
        let asked = preset.with(overrides)?;
        if asked.scheme.cfl != preset.scheme.cfl || asked.scheme.is_explicit() != preset.scheme.is_explicit()
        {
            preset.scheme.cfl = None;
            preset.scheme.dt = None;
        }
        preset.scheme.dt = preset.scheme.dt.map(|dt| preset.step_carried_to(&asked, dt));
        preset.with(overrides)
    }

    /// Refuses a setup that was edited into something impossible.
    pub(crate) fn check(&self) -> Result<()> {
        self.with(&[] as &[&str]).map(drop)
    }

    /// The same setup with every default written out, so that it never depends on a release.
    pub(crate) fn resolved(&self) -> Self {
        let mut setup = self.clone();
        setup.scheme.set_step(Some(self.step()));
        setup.scheme.solver = Some(self.scheme.solver());
        setup.scheme.tolerance = self.scheme.is_implicit().then(|| self.scheme.tolerance());
        for species in &mut setup.species {
            species.v_max = Some(species.v_max());
        }
        setup
    }

    /// The same setup with the defaults of a `stored` one, which another release may have chosen: its step, and any
    /// velocity mesh that left a ripple's flow out.
    pub(crate) fn with_defaults_of(&self, stored: &Self) -> Self {
        let mut setup = self.clone();
        if self.scheme.stated_step().is_none() {
            setup.scheme.set_step(Some(stored.step()));
            setup.scheme.method = self.scheme.method.or(stored.scheme.method);
        }
        for (own, stored) in setup.species.iter_mut().zip(&stored.species) {
            let still = Species { ripple_flow: 0.0, ..own.clone() };
            if own.v_max.is_none() && stored.v_max == Some(still.v_max()) {
                own.v_max = stored.v_max;
            }
        }
        setup
    }

    pub(crate) fn x_mesh(&self) -> Mesh {
        Mesh::uniform([0.0, self.length], self.cells, Boundary::Periodic)
    }

    /// The wave number of mode `n`.
    pub(crate) fn wave_number(&self, n: usize) -> f64 {
        TAU * n as f64 / self.length
    }

    /// The place of mode `n` among the recorded modes, if it is one of them.
    pub(crate) fn place_of_mode(&self, n: usize) -> Option<usize> {
        self.modes.iter().position(|recorded| *recorded == n)
    }

    /// The two terms, streaming and acceleration, of one species in the paper's step formula.
    pub(crate) fn crossing_rates(&self, species: &Species, max_field: f64) -> [f64; 2] {
        let acceleration = (species.charge / species.mass).abs() * max_field;
        // The paper divides by half of the velocity range.
        [self.x_mesh().most_cells_in(species.top_speed()), 2.0 * species.v_mesh().most_cells_in(acceleration)]
    }

    /// CFL / Δt: the largest sum of [`Setup::crossing_rates`].
    pub(crate) fn crossing_rate(&self, max_field: f64) -> f64 {
        let rates = self.species.iter().map(|species| self.crossing_rates(species, max_field));
        rates.map(|[streaming, acceleration]| streaming + acceleration).fold(0.0, f64::max)
    }

    /// The step that the scheme takes when the strongest field is `max_field`.
    pub(crate) fn time_step(&self, max_field: f64) -> f64 {
        match self.step() {
            Step::Fixed(dt) => dt,
            Step::Cfl(cfl) => cfl / self.crossing_rate(max_field),
        }
    }

    /// The CFL number; of a fixed step, the one that it has with no field.
    pub(crate) fn nominal_cfl(&self) -> f64 {
        match self.step() {
            Step::Fixed(dt) => dt * self.crossing_rate(0.0),
            Step::Cfl(cfl) => cfl,
        }
    }

    /// Whether a step is accurate, and yet so long that pictures and curves need what lies between two.
    pub(crate) fn strides(&self) -> bool {
        /// The range of ω_p Δt.
        const LONG_STEPS: std::ops::RangeInclusive<f64> = 0.14..=1.0;
        self.scheme.method().order() == 4
            && LONG_STEPS.contains(&(self.plasma_frequency() * self.time_step(0.0)))
    }

    /// The work of the whole run, in cells times steps of Scheme-2.
    pub(crate) fn cell_updates(&self) -> f64 {
        let per_step = match self.scheme.method() {
            Method::Explicit | Method::Implicit => 1.0,
            Method::SemiLagrangian => 3.0,
            Method::Implicit4 => 5.0,
        };
        let collisions = if self.is_collisional() { 2.0 } else { 0.0 };
        (per_step + collisions) * self.fewest_steps() * self.phase_cells() as f64
    }

    pub(crate) fn largest_charge_to_mass(&self) -> f64 {
        self.species.iter().map(|species| (species.charge / species.mass).abs()).fold(0.0, f64::max)
    }

    /// The steps to the end with no field. A field only shortens them.
    pub(crate) fn fewest_steps(&self) -> f64 {
        self.scheme.end_time / self.time_step(0.0)
    }

    /// Phase-space cells of all species together.
    pub(crate) fn phase_cells(&self) -> usize {
        self.cells * self.species.iter().map(|species| species.cells).sum::<usize>()
    }
}
