//! What acts on the plasma from outside: the applied field and the external current.

use super::Plasma;
use crate::{
    error::{Error, Result},
    numerics::{formula::Formula, rounded},
    setup::{ExternalCurrent, Setup},
};

pub struct Forcing {
    pub driver: Option<Formula>,
    /// J_ext = J₀.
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

/// The driver on the Gauss nodes; zero without one.
pub fn applied_field(driver: Option<&Formula>, plasma: &Plasma, time: f64) -> Result<Vec<f64>> {
    let Some(driver) = driver else {
        return Ok(vec![0.0; plasma.field.len()]);
    };
    let mut at = driver.evaluator();
    let checked = |x: f64| {
        Some(at(&[x, time])).filter(|value| value.is_finite()).ok_or_else(|| {
            let [x, time] = [x, time].map(|number| rounded(number, 4));
            Error::numerical(format!("field.driver is not finite at x = {x}, t = {time}. Mend the formula."))
        })
    };
    plasma.nodes().map(checked).collect()
}
