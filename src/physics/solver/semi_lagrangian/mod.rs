//! The semi-Lagrangian method: Scheme-2's two parts, each solved exactly, in Blanes and Moan's splitting.
//!
//! Read `plain/semi_lagrangian.rs` first. This version computes the same, eight velocity cells at a time.
//! `N` is the degree plus one. Unknown `l * N + m` of a cell belongs to x node `l` and v node `m`.

mod acceleration;
mod oscillation;
mod overlap;
mod streaming;

use super::{
    Execution, Plasma, applied_field,
    band_sums::Integrals,
    forcing::Forcing,
    splitting::{self, SplitOperator, Substep},
    step::{Operator, Outcome},
};
use crate::{error::Result, setup::Setup};
use oscillation::Oscillation;
use overlap::OverlapPolynomials;
use streaming::Streaming;

pub struct SemiLagrangian<const N: usize> {
    substeps: Vec<Substep<SplitOperator>>,
    forcing: Forcing,
    polynomials: OverlapPolynomials<N>,
    streaming: Streaming<N>,
    execution: Execution,
}

impl<const N: usize> SemiLagrangian<N> {
    pub fn new(setup: &Setup, plasma: &Plasma, execution: Execution) -> Self {
        Self {
            substeps: splitting::blanes_moan(),
            forcing: Forcing::new(setup),
            polynomials: OverlapPolynomials::new(&plasma.basis.gauss),
            streaming: Streaming::new(plasma),
            execution,
        }
    }

    /// Acceleration for a time `h`, straight after a streaming that measured the moments.
    fn kick(&self, plasma: &mut Plasma, time: f64, h: f64) -> Result<()> {
        let (frequency_squared, current) = self.streaming.moments(plasma);
        let oscillation = Oscillation {
            frequency_squared,
            current,
            applied: applied_field(self.forcing.driver.as_ref(), plasma, time)?,
            holds_mean_field: self.forcing.holds_mean_field,
        };
        let impulse = oscillation.advance(plasma, h, self.execution.instructions)?;
        acceleration::shift(plasma, &impulse, &self.polynomials, self.execution);
        Ok(())
    }
}

impl<const N: usize> Operator for SemiLagrangian<N> {
    fn advance(&mut self, plasma: &mut Plasma, mut time: f64, dt: f64) -> Result<Outcome> {
        let last = self.substeps.len() - 1;
        for (index, substep) in self.substeps.iter().enumerate() {
            let h = substep.share * dt;
            match substep.operator {
                SplitOperator::Streaming => {
                    let integrals = if index == last { Integrals::Totals } else { Integrals::Moments };
                    self.streaming.advance(plasma, h, integrals, &self.polynomials, self.execution);
                    time += h;
                }
                SplitOperator::Acceleration => self.kick(plasma, time, h)?,
            }
        }
        Ok(Outcome { totals: Some(self.streaming.totals(plasma)), iterations: 0 })
    }
}
