//! A warning, and the topics that one can have.

use serde::{Deserialize, Serialize};

use crate::{message::Message, setup::Choice};

/// The share of a species that may lie outside its mesh, or leave it.
pub const TOLERATED_LOSS: f64 = 1e-5;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Warning {
    pub topic: Topic,
    pub message: Message,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Topic {
    NetCurrent,
    Seam,
    CutOff,
    Escaping,
    ThermalWidth,
    Resonance,
    Recurrence,
    LongStep,
    CoarseX,
    AboveCflLimit,
    DegreeOne,
    Negative,
    GaussLaw,
}

/// The topics that only running reveals, under their names in a run folder.
impl Choice for Topic {
    const ALL: &'static [(Self, &'static str)] =
        &[(Self::Escaping, "escaping"), (Self::Negative, "negative-f"), (Self::GaussLaw, "gauss-law")];
}

impl Topic {
    pub fn arises_in_a_run(self) -> bool {
        Self::ALL.iter().any(|(topic, _)| *topic == self)
    }
}
