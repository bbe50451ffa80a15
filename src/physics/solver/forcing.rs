//! What acts on the plasma from outside: the applied field and the external current.

use super::Plasma;
use crate::{
    error::{Error, Result},
    message::{key, message},
    numerics::{formula::Formula, rounded},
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

/// The driver on the Gauss nodes; zero without one.
pub fn applied_field(driver: Option<&Formula>, plasma: &Plasma, time: f64) -> Result<Vec<f64>> {
    let Some(driver) = driver else {
        return Ok(vec![0.0; plasma.field.len()]);
    };
    let mut evaluate = driver.evaluator();
    let mut field = Vec::with_capacity(plasma.field.len());
    for x in plasma.nodes() {
        let value = evaluate(&[x, time]);
        if !value.is_finite() {
            let x = rounded(x, 4);
            let time = rounded(time, 4);
            let cause = format!(" is not finite at x = {x}, t = {time}. Mend the formula.");
            return Err(Error::numerical(message![key("field.driver"), cause]));
        }
        field.push(value);
    }
    Ok(field)
}
