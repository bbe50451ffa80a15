//! What acts on the plasma from outside: the applied field and the external current.

use crate::{
    numerics::formula::Formula,
    setup::{ExternalCurrent, Setup},
};

pub struct Forcing {
    pub driver: Option<Formula>,
    /// Whether J_ext is the mean current J₀, which holds the mean of E at zero.
    pub holds_mean_field: bool,
}

impl Forcing {
    pub fn new(setup: &Setup) -> Self {
        Self {
            driver: setup.driver.clone(),
            holds_mean_field: setup.external_current == ExternalCurrent::Mean,
        }
    }
}
