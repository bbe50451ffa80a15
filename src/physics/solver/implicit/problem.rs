//! What the field solvers of Scheme-b are given, and what they find.

use super::response::ResponsePolynomials;
use crate::{numerics::execution::Execution, physics::solver::band_sums::Moments};

/// One Scheme-b to solve, with everything at the x nodes that its field solvers need.
pub struct AccelerationProblem<'a, const N: usize> {
    pub dt: f64,
    pub moments: Moments,
    /// The driver at the middle of the step.
    pub applied: Vec<f64>,
    pub holds_mean_field: bool,
    pub tolerance: f64,
    pub polynomials: &'a ResponsePolynomials<N>,
    pub execution: Execution,
}

/// A solution of Ampère's law, Ē = Eⁿ − ½Δt J̄ + `offset`.
pub struct MidField {
    /// Ē = (Eⁿ + Eⁿ⁺¹)/2.
    pub field: Vec<f64>,
    /// ½Δt J_ext.
    pub offset: f64,
    pub iterations: usize,
}

impl<const N: usize> AccelerationProblem<'_, N> {
    /// The field that pushes the particles.
    pub fn force(&self, mid_field: &[f64]) -> Vec<f64> {
        mid_field.iter().zip(&self.applied).map(|(own, applied)| own + applied).collect()
    }
}
