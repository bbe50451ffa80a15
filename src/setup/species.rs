//! One kind of particle and its initial distribution, as they are stated.

use serde::{Deserialize, Serialize};
use std::f64::consts::TAU;

use super::{Choice, CollisionModel, Collisions, Friction};
use crate::numerics::{extent, formula::Formula, random};

/// How many thermal speeds the velocity mesh reaches past the drift, unless the setup says.
const THERMAL_REACH: f64 = 8.0;
/// A ripple's flow may take up this many of them. Beyond that, the mesh grows with the flow.
const ROOM_FOR_FLOW: f64 = 2.0;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct StatedSpecies {
    pub name: String,
    pub charge: f64,
    pub mass: f64,
    pub treatment: Option<Treatment>,
    pub cells: usize,
    pub v_min: Option<f64>,
    pub v_max: Option<f64>,
    /// The initial f, before modes and noise multiply it. Empty if there is a `distribution`.
    pub maxwellians: Vec<Maxwellian>,
    /// In place of Maxwellians, a formula in `x` and `v`.
    pub distribution: Option<Formula>,
    pub modes: Vec<Mode>,
    pub noise: Option<Noise>,
    pub collisions: Option<Collisions>,
    pub friction: Option<Friction>,
    pub view: SpeciesView,
}

/// The key `model`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Treatment {
    Kinetic,
    /// They follow the potential at once, n = n₀ exp(−qφ/T), and have no mesh and no f.
    Boltzmann,
}

impl Choice for Treatment {
    const ALL: &'static [(Self, &'static str)] =
        &[(Self::Kinetic, "kinetic"), (Self::Boltzmann, "boltzmann")];
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Maxwellian {
    pub density: f64,
    pub drift: f64,
    pub temperature: f64,
}

/// A term `amplitude` cos(n k₀ x + `phase`) of the density ripple.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Mode {
    pub n: usize,
    pub amplitude: f64,
    pub phase: f64,
}

/// The paper's noise: modes 1 to `modes`, each with the same field amplitude and a random phase.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Noise {
    pub field: f64,
    pub modes: usize,
    pub seed: u64,
}

/// How the species' phase space is first drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct SpeciesView {
    pub show: Shown,
    pub v_range: Option<[f64; 2]>,
}

/// The quantity in a phase-space picture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Shown {
    #[default]
    Distribution,
    /// f minus its x average.
    Perturbation,
    Logarithm,
}

impl Choice for Shown {
    const ALL: &'static [(Self, &'static str)] =
        &[(Self::Distribution, "f"), (Self::Perturbation, "delta-f"), (Self::Logarithm, "log-f")];
}

impl Maxwellian {
    /// √(T/m), with no √2.
    pub fn thermal_speed(&self, mass: f64) -> f64 {
        (self.temperature / mass).sqrt()
    }

    pub fn at(&self, mass: f64, v: f64) -> f64 {
        let width = self.thermal_speed(mass);
        self.density / (TAU.sqrt() * width) * (-0.5 * ((v - self.drift) / width).powi(2)).exp()
    }
}

impl StatedSpecies {
    pub fn is_kinetic(&self) -> bool {
        self.treatment != Some(Treatment::Boltzmann)
    }

    /// A file may give a mesh to a species that has no f. It counts for nothing.
    pub fn forget_unused_mesh(&mut self) {
        if !self.is_kinetic() {
            self.cells = 1;
            self.v_min = None;
            self.v_max = None;
        }
    }

    /// Whether the two are the same particles, as a beam and its background may be.
    pub(super) fn is_like(&self, other: &Self) -> bool {
        self.mass == other.mass && self.charge == other.charge
    }

    /// Its ν under one model, which is zero unless that is its own.
    pub fn collision_frequency(&self, model: CollisionModel) -> f64 {
        self.collisions
            .filter(|collisions| collisions.model == model)
            .map_or(0.0, |collisions| collisions.frequency)
    }

    /// The velocity range that holds the Maxwellians down to round-off, and a flow of this speed.
    pub(super) fn range_for_flow(&self, flow: f64) -> [f64; 2] {
        let ends = |part: &Maxwellian| {
            let width = part.thermal_speed(self.mass);
            let reach = THERMAL_REACH * width + (flow - ROOM_FOR_FLOW * width).max(0.0);
            [part.drift - reach, part.drift + reach]
        };
        extent(self.maxwellians.iter().flat_map(ends))
    }

    /// Whether the thermal reach alone holds a flow of this speed.
    pub(super) fn has_room_for(&self, flow: f64) -> bool {
        !self.maxwellians.iter().any(|part| flow > ROOM_FOR_FLOW * part.thermal_speed(self.mass))
    }

    /// The upper edge of a mesh that holds that range. Without a `v_min`, the mesh is centred on v = 0.
    pub(super) fn v_max_for_flow(&self, flow: f64) -> f64 {
        let [low, high] = self.range_for_flow(flow);
        if self.v_min.is_some() { high } else { high.max(-low).max(0.0) }
    }

    /// The listed modes and the noise together, in a box of wave number `k0`.
    pub fn ripple(&self, k0: f64) -> Vec<Mode> {
        let noise = self.noise.iter().flat_map(|noise| {
            (1..=noise.modes).map(|n| Mode {
                n,
                amplitude: noise.field * n as f64 * k0,
                phase: TAU * random::uniform(noise.seed, n as u64 - 1),
            })
        });
        self.modes.iter().copied().chain(noise).collect()
    }
}

impl Mode {
    /// 1 + Σ amplitude cos(n `angle` + phase), where `angle` is k₀ x.
    pub fn factor(modes: &[Self], angle: f64) -> f64 {
        let term = |mode: &Self| mode.amplitude * (mode.n as f64 * angle + mode.phase).cos();
        1.0 + modes.iter().map(term).sum::<f64>()
    }
}
