//! Ampère's law and the driver, which all methods share.

use super::{Mesh, Nodal};
use crate::{
    numerics::formula::Formula,
    setup::{BoltzmannLaw, ExternalCurrent},
};

/// What acts on the plasma from outside.
pub struct External {
    pub current: ExternalCurrent,
    /// E_driver, as a formula in x and t.
    pub driver: Option<Formula>,
    /// With Boltzmann electrons, Poisson's equation replaces Ampère's law.
    pub boltzmann: Option<BoltzmannLaw>,
}

/// Ampère's law, which gives Eⁿ⁺¹ from the current J at the middle of the step:
///
/// ```text
/// (Eⁿ⁺¹ − Eⁿ)/Δt = −J + J_ext,        J_ext = 0  or  J₀ = (1/L) ∫J dx.
/// ```
pub fn ampere(mesh: &Mesh, external: &External, field: &Nodal, current: &Nodal, dt: f64) -> Nodal {
    let external_current = match external.current {
        ExternalCurrent::None => 0.0,
        ExternalCurrent::Mean => mesh.mean(current),
    };
    field - dt * (current - external_current)
}

/// E_driver on the Gauss nodes, or zero without a driver.
pub fn driver(mesh: &Mesh, external: &External, time: f64) -> Nodal {
    let mut field = mesh.zeros();
    if let Some(formula) = &external.driver {
        let mut evaluate = formula.evaluator();
        for ((i, l), value) in field.indexed_iter_mut() {
            let x = mesh.x.position(i, mesh.gauss.nodes[l]);
            *value = evaluate(&[x, time]);
        }
    }
    field
}

/// The work that the driver does in a step, with both factors taken at the middle of the step:
///
/// ```text
/// W = Δt ∫E_driver J dx.
/// ```
pub fn driver_work(mesh: &Mesh, driver: &Nodal, current: &Nodal, dt: f64) -> f64 {
    dt * mesh.x.length() * mesh.mean(&(driver * current))
}
