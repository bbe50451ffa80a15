//! What a step is made of: a method for the Vlasov-Ampère system, and any further operators, such as collisions.

use super::{Census, Plasma};
use crate::{error::Result, physics::diagnostics::record::Totals};

/// A further term of the equations, with a way to advance it. It keeps nothing of the plasma between calls.
pub trait Operator: Send + Sync {
    /// Advances the plasma under this term alone, from `time` to `time + dt`.
    fn advance(&mut self, plasma: &mut Plasma, time: f64, dt: f64) -> Result<()>;
}

/// Strang's splitting of several. For three it is 2 (½), 1 (½), 0 (1), 1 (½), 2 (½).
impl Operator for Vec<Box<dyn Operator>> {
    fn advance(&mut self, plasma: &mut Plasma, time: f64, dt: f64) -> Result<()> {
        let Some((middle, outer)) = self.split_first_mut() else { return Ok(()) };
        let half = 0.5 * dt;
        for operator in outer.iter_mut().rev() {
            operator.advance(plasma, time, half)?;
        }
        middle.advance(plasma, time, dt)?;
        outer.iter_mut().try_for_each(|operator| operator.advance(plasma, time + half, half))
    }
}

/// One method's way to advance the Vlasov-Ampère system. It holds only workspace and what it can derive from the
/// plasma, so that a saved run continues bit for bit.
pub trait VlasovAmpere: Send + Sync {
    /// Takes a step from `time` to `time + dt`.
    fn advance(&mut self, plasma: &mut Plasma, time: f64, dt: f64) -> Result<StepReport>;

    /// Computes again any moments of f that it keeps from step to step, after an operator has changed f.
    fn refresh(&mut self, _plasma: &Plasma) {}

    /// The same step with further operators in it. Returns the field solver's iterations.
    ///
    /// Unless a method has a better place for them, they take half a step before it and half a step after. So they stay
    /// outside the backward stage of `implicit4`, where diffusion would be unstable.
    fn advance_with(
        &mut self,
        others: &mut dyn Operator,
        plasma: &mut Plasma,
        time: f64,
        dt: f64,
    ) -> Result<usize> {
        let half = 0.5 * dt;
        others.advance(plasma, time, half)?;
        self.refresh(plasma);
        let report = self.advance(plasma, time, dt)?;
        others.advance(plasma, time + half, half)?;
        Ok(report.iterations)
    }
}

/// What a step found.
#[derive(Default)]
pub struct StepReport {
    /// One for each species, at the end of the step.
    pub totals: Vec<Totals>,
    /// Empty unless the step has further operators.
    pub census: Vec<Census>,
    /// The iterations of Scheme-b's field solver, summed over the step.
    pub iterations: usize,
}
