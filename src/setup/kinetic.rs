//! A species that has an f: the mesh that was chosen for it, and what it starts with.

use std::{
    ops::{Deref, RangeInclusive},
    sync::Arc,
};

use super::{
    CollisionModel, Maxwellian, StatedSpecies,
    survey::{Domain, Shape},
};
use crate::numerics::{
    max_abs,
    mesh::{Boundary, Mesh},
    rounded,
};

/// A formula may dip below zero by round-off. The top keeps f² far from overflow.
const POSSIBLE_F: RangeInclusive<f64> = -1e-14..=1e24;

/// It reads as its [`StatedSpecies`] too.
#[derive(Clone)]
pub struct Species {
    stated: StatedSpecies,
    /// Its place in the stated list.
    pub place: usize,
    domain: Domain,
    /// `None` unless it is a formula.
    pub shape: Option<Arc<Shape>>,
    /// Its Maxwellians. For a formula, one for each hump of its average over x.
    pub beams: Vec<Maxwellian>,
    /// How fast the setup's ripples will make it flow, or zero if the thermal reach holds that anyway.
    pub(super) ripple_flow: f64,
    /// The rate at which it diffuses in v: by its own collisions, unless they are BGK's, and by friction.
    pub diffusion_frequency: f64,
}

/// The two terms of one species in the paper's step formula.
pub struct CrossingRates {
    pub streaming: f64,
    pub acceleration: f64,
}

impl CrossingRates {
    pub fn total(&self) -> f64 {
        self.streaming + self.acceleration
    }
}

impl Deref for Species {
    type Target = StatedSpecies;

    fn deref(&self) -> &StatedSpecies {
        &self.stated
    }
}

impl PartialEq for Species {
    fn eq(&self, other: &Self) -> bool {
        self.stated == other.stated && self.ripple_flow == other.ripple_flow
    }
}

impl Species {
    /// As it would be alone. Its [`Composition`](super::Composition) adds the flow and the friction.
    pub(super) fn new(stated: StatedSpecies, place: usize, domain: &Domain) -> Self {
        let diffusing = stated.collisions.filter(|collisions| collisions.model != CollisionModel::Bgk);
        let mut species = Self {
            place,
            domain: domain.clone(),
            shape: None,
            beams: stated.maxwellians.clone(),
            ripple_flow: 0.0,
            diffusion_frequency: diffusing.map_or(0.0, |collisions| collisions.frequency),
            stated,
        };
        if let Some(formula) = &species.stated.distribution {
            let shape = Shape::of(formula, domain, &species.v_mesh());
            species.beams = shape.humps.iter().map(|hump| hump.as_maxwellian(species.mass)).collect();
            species.shape = Some(shape);
        }
        species
    }

    /// The same species alone, on another mesh. A formula is sampled afresh.
    pub fn on_mesh(&self, [low, high]: [f64; 2], cells: usize) -> Self {
        let stated = StatedSpecies { v_min: Some(low), v_max: Some(high), cells, ..self.stated.clone() };
        Self::new(stated, self.place, &self.domain)
    }

    /// Why `value`, found at `[x, v]`, cannot be part of a distribution.
    pub fn objection(value: f64, [x, v]: [f64; 2]) -> Option<String> {
        if POSSIBLE_F.contains(&value) {
            return None;
        }
        let [value, x, v] = [value, x, v].map(|number| rounded(number, 3));
        Some(format!("is {value} at x = {x}, v = {v}; f must be finite and not negative"))
    }

    /// The velocity range that holds its Maxwellians, and the flow of any ripple.
    pub fn natural_range(&self) -> [f64; 2] {
        self.range_for_flow(self.ripple_flow)
    }

    pub fn natural_v_max(&self) -> f64 {
        self.v_max_for_flow(self.ripple_flow)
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

    /// The mean distance between the nodes of its widest cell.
    pub fn node_spacing(&self) -> f64 {
        self.v_mesh().widest() / self.domain.order as f64
    }

    pub fn crossing_rates(&self, max_field: f64) -> CrossingRates {
        let acceleration = (self.charge / self.mass).abs() * max_field;
        CrossingRates {
            streaming: self.domain.x_mesh.most_cells_in(self.top_speed()),
            // The paper divides by half of the velocity range.
            acceleration: 2.0 * self.v_mesh().most_cells_in(acceleration),
        }
    }

    /// The mean over x.
    pub fn density(&self) -> f64 {
        self.beams.iter().map(|beam| beam.density).sum()
    }

    /// The mean of v over all its particles at the start.
    pub fn flow(&self) -> f64 {
        self.shape.as_ref().map_or_else(|| self.mean(|beam| beam.drift), |shape| shape.flow)
    }

    /// The variance T/m about that.
    pub fn variance(&self) -> f64 {
        let flow = self.flow();
        let of_beam = |beam: &Maxwellian| (beam.drift - flow).powi(2) + beam.temperature / self.mass;
        self.shape.as_ref().map_or_else(|| self.mean(of_beam), |shape| shape.variance)
    }

    fn mean(&self, of: impl Fn(&Maxwellian) -> f64) -> f64 {
        self.beams.iter().map(|beam| beam.density * of(beam)).sum::<f64>() / self.density()
    }

    /// Roughly the largest value of its f, averaged over x.
    pub fn peak_f(&self) -> f64 {
        max_abs(self.beams.iter().map(|beam| beam.at(self.mass, beam.drift)))
    }

    /// At most how dense it starts anywhere.
    pub fn peak_density(&self) -> f64 {
        let ripple: f64 =
            self.ripple(self.domain.wave_number(1)).iter().map(|mode| mode.amplitude.abs()).sum();
        let bare = self.shape.as_ref().map_or_else(|| self.density(), |shape| shape.peak_density);
        bare * (1.0 + ripple)
    }

    /// How far its f starts from its average over x, as a share of that.
    pub fn unevenness(&self) -> f64 {
        let ripple = self.peak_density() / self.density() - 1.0;
        ripple.max(self.shape.as_ref().map_or(0.0, |shape| shape.unevenness))
    }

    /// All its collision frequencies together.
    pub fn total_collision_frequency(&self) -> f64 {
        self.diffusion_frequency + self.collision_frequency(CollisionModel::Bgk)
    }
}
