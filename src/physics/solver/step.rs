//! A step, as a list of operators that act on the plasma in turn.
//!
//! The Vlasov-Ampère system is one entry of this list, whatever its method splits it into. So every
//! other operator stays outside the backward stage of `implicit4`, where diffusion would be unstable.

use super::{
    Census, Plasma, Totals,
    splitting::{Substep, strang},
};
use crate::{error::Result, numerics::execution::Execution};

/// One term of the equations, with a way to advance it. It holds only workspace and what it can derive
/// from the plasma, so that a saved run continues bit for bit.
pub trait Operator: Send + Sync {
    /// Advances the plasma under this term alone, from `time` to `time + dt`.
    fn advance(&mut self, plasma: &mut Plasma, time: f64, dt: f64) -> Result<Outcome>;

    /// Called before `advance` if another operator has changed the plasma. An operator that keeps
    /// moments of f from one call to the next must compute them again here.
    fn refresh(&mut self, _plasma: &Plasma) {}
}

/// What an operator found while it advanced the plasma. The default reports nothing.
#[derive(Default)]
pub struct Outcome {
    /// Each species' totals afterwards, if the operator summed them as it went.
    pub totals: Option<Vec<Totals>>,
    /// The iterations of Scheme-b's field solver.
    pub iterations: usize,
}

/// What a whole step found.
pub struct StepReport {
    /// One for each species, at the end of the step.
    pub totals: Vec<Totals>,
    /// Empty if the last operator summed the totals itself, as it does when there are no collisions.
    pub census: Vec<Census>,
    /// The iterations of Scheme-b's field solver, summed over the step.
    pub iterations: usize,
}

/// Advances a [`Plasma`] step by step.
pub struct Stepper {
    operators: Vec<Box<dyn Operator>>,
    /// The list of a step, with each operator as its index in `operators`.
    substeps: Vec<Substep<usize>>,
    /// The operator that last changed the plasma.
    latest: Option<usize>,
    execution: Execution,
}

impl Stepper {
    /// The first operator takes whole steps, and each of the others a half on either side of those before it.
    pub(super) fn new(operators: Vec<Box<dyn Operator>>, execution: Execution) -> Self {
        Self { substeps: strang(operators.len()), operators, latest: None, execution }
    }

    pub fn step(&mut self, plasma: &mut Plasma, time: f64, dt: f64) -> Result<StepReport> {
        // Each operator goes from `time` to `time + dt` on a clock of its own.
        let mut clocks = vec![time; self.operators.len()];
        let mut totals = None;
        let mut iterations = 0;
        for &Substep { operator: index, share } in &self.substeps {
            let operator = &mut self.operators[index];
            if self.latest.is_some_and(|latest| latest != index) {
                operator.refresh(plasma);
            }
            self.latest = Some(index);
            let outcome = operator.advance(plasma, clocks[index], share * dt)?;
            clocks[index] += share * dt;
            iterations += outcome.iterations;
            // Only the last operator's totals describe the end of the step.
            totals = outcome.totals;
        }
        let census = if totals.is_none() { plasma.census(self.execution) } else { Vec::new() };
        let totals = totals.unwrap_or_else(|| census.iter().map(|census| census.totals).collect());
        Ok(StepReport { totals, census, iterations })
    }
}
