//! One kind of particle, and its initial distribution.

use serde::{Deserialize, Serialize};
use std::{f64::consts::TAU, ops::RangeInclusive};

use super::{Choice, Collisions, Friction, Model, keys, read};
use crate::numerics::{
    extent,
    formula::Formula,
    max_abs,
    mesh::{Boundary, Mesh},
    random, rounded,
};

/// How many thermal speeds the velocity mesh reaches past the drift, unless the setup says.
const THERMAL_REACH: f64 = 8.0;
/// A ripple's flow may take up this many of them. Beyond that, the mesh grows with the flow.
const ROOM_FOR_FLOW: f64 = 2.0;
/// A formula may dip below zero by round-off. The top keeps f² far from overflow.
const POSSIBLE_F: RangeInclusive<f64> = -1e-14..=1e24;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Species {
    pub name: String,
    pub charge: f64,
    pub mass: f64,
    pub model: Option<Model>,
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
    /// How fast the setup's ripples will make it flow, or zero if the thermal reach holds that anyway. This is no key:
    /// [`Setup::foresee_flows`](super::Setup::foresee_flows) works it out.
    pub ripple_flow: f64,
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

impl Species {
    /// A species with every key at its default. The caller sets those that are required.
    pub fn with_defaults() -> Self {
        read::defaults(keys::species)
    }

    /// Why `value`, found at `[x, v]`, cannot be part of a distribution.
    pub fn objection(value: f64, [x, v]: [f64; 2]) -> Option<String> {
        if POSSIBLE_F.contains(&value) {
            return None;
        }
        let [value, x, v] = [value, x, v].map(|number| rounded(number, 3));
        Some(format!("is {value} at x = {x}, v = {v}; f must be finite and not negative"))
    }

    /// The velocity range that holds the Maxwellians down to round-off, and the flow of any ripple.
    pub fn natural_range(&self) -> [f64; 2] {
        let ends = |part: &Maxwellian| {
            let width = part.thermal_speed(self.mass);
            let reach = THERMAL_REACH * width + (self.ripple_flow - ROOM_FOR_FLOW * width).max(0.0);
            [part.drift - reach, part.drift + reach]
        };
        extent(self.maxwellians.iter().flat_map(ends))
    }

    /// Whether the thermal reach alone holds a flow of this speed.
    pub(super) fn has_room_for(&self, flow: f64) -> bool {
        !self.maxwellians.iter().any(|part| flow > ROOM_FOR_FLOW * part.thermal_speed(self.mass))
    }

    /// The upper edge of a mesh that holds that range. Without a `v_min`, the mesh is centred on v = 0.
    pub fn natural_v_max(&self) -> f64 {
        let [low, high] = self.natural_range();
        if self.v_min.is_some() { high } else { high.max(-low).max(0.0) }
    }

    pub fn v_max(&self) -> f64 {
        self.v_max.unwrap_or_else(|| self.natural_v_max())
    }

    pub fn v_mesh(&self) -> Mesh {
        Mesh::uniform([self.v_min.unwrap_or(-self.v_max()), self.v_max()], self.cells, Boundary::Open)
    }

    /// The highest speed on its mesh, in either direction.
    pub fn top_speed(&self) -> f64 {
        max_abs(self.v_mesh().range())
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
