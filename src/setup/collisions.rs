//! Collisions within a species, and friction between two.

use super::Choice;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Collisions {
    pub model: CollisionModel,
    /// ν.
    pub frequency: f64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum CollisionModel {
    /// Drag and diffusion in v, towards the local flow and temperature.
    #[default]
    Dougherty,
    /// The same, towards the flow and temperature of the start.
    LenardBernstein,
    /// f gives way to the local Maxwellian.
    Bgk,
}

impl Choice for CollisionModel {
    const ALL: &'static [(Self, &'static str)] =
        &[(Self::Dougherty, "dougherty"), (Self::LenardBernstein, "lenard-bernstein"), (Self::Bgk, "bgk")];
}

/// A drag on its species, du/dt = −ν (u − u_other).
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Friction {
    /// The other species' name.
    pub with: String,
    /// ν.
    pub frequency: f64,
}

/// A [`Friction`] between two species, by their indices among the kinetic ones.
#[derive(Clone, Copy, Debug)]
pub struct Pair {
    pub dragged: usize,
    pub other: usize,
    pub frequency: f64,
    /// The frequency at which the other is dragged in return, on average: ν times their ratio of mass densities.
    pub recoil: f64,
}
