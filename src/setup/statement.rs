//! What the user stated: the keys of a setup file, with nothing chosen.

use super::{Choice, StatedEvent, StatedScheme, StatedSpecies};
use crate::numerics::formula::Formula;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Statement {
    pub(crate) title: String,
    pub(crate) length: f64,
    pub(crate) cells: usize,
    pub(crate) scheme: StatedScheme,
    pub(crate) external_current: ExternalCurrent,
    /// An applied field, in `x` and `t`.
    pub(crate) driver: Option<Formula>,
    pub(crate) units: Option<Units>,
    pub(crate) modes: Vec<usize>,
    pub(crate) snapshot_every: Option<f64>,
    /// Simulated time per second of playback.
    pub(crate) speed: Option<f64>,
    /// Every species, whether or not it has an f.
    pub(crate) species: Vec<StatedSpecies>,
    /// Those at one time happen in this order.
    pub(crate) events: Vec<StatedEvent>,
}

/// The plasma that the normalised units refer to.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Units {
    /// m⁻³.
    pub density: f64,
    /// eV.
    pub electron_temperature: f64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum ExternalCurrent {
    #[default]
    None,
    /// J_ext = J₀, which holds the mean field at zero.
    Mean,
}

impl Choice for ExternalCurrent {
    const ALL: &'static [(Self, &'static str)] = &[(Self::None, "none"), (Self::Mean, "mean")];
}

impl Statement {
    /// The place of mode `n` among the recorded modes, if it is one of them.
    pub(crate) fn place_of_mode(&self, n: usize) -> Option<usize> {
        self.modes.iter().position(|recorded| *recorded == n)
    }

    /// Whether it names collisions or friction, even at a frequency of zero.
    pub(crate) fn is_collisional(&self) -> bool {
        self.species.iter().any(|species| species.collisions.is_some() || species.friction.is_some())
    }
}
