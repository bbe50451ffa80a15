//! The semi-Lagrangian method: Scheme-2's two parts, each solved exactly, in Blanes and Moan's splitting.
//!
//! Read `plain/semi_lagrangian.rs` first. This version computes the same, eight velocity cells at a time.
//! `N` is the degree plus one. Unknown `l * N + m` of a cell belongs to x node `l` and v node `m`.

mod acceleration;
mod oscillation;
mod overlap;
mod streaming;

use super::{
    Plasma,
    band_sums::Integrals,
    boltzmann::Poisson,
    forcing::Forcing,
    splitting::{self, SplitOperator, Substep},
    step::{Operator, StepReport, VlasovAmpere},
};
use crate::{error::Result, numerics::execution::Execution, setup::Setup};
use oscillation::Oscillation;
use overlap::OverlapPolynomials;
use streaming::Streaming;

pub struct SemiLagrangian<const N: usize> {
    forcing: Forcing,
    poisson: Option<Poisson>,
    polynomials: OverlapPolynomials<N>,
    streaming: Streaming<N>,
    execution: Execution,
}

impl<const N: usize> SemiLagrangian<N> {
    pub fn new(setup: &Setup, plasma: &Plasma, execution: Execution) -> Self {
        Self {
            forcing: Forcing::new(setup),
            poisson: Poisson::of(plasma),
            polynomials: OverlapPolynomials::new(&plasma.basis.gauss),
            streaming: Streaming::new(plasma),
            execution,
        }
    }

    /// Acceleration for a time `h`, straight after a streaming that measured the moments.
    fn kick(&self, plasma: &mut Plasma, time: f64, h: f64) -> Result<()> {
        let moments = self.streaming.moments(plasma);
        let applied = plasma.grid.applied_field(self.forcing.driver.as_ref(), time)?;
        let impulse = if self.poisson.is_some() {
            let force = plasma.steady_force(&applied, &moments, h);
            force.iter().map(|force| h * force).collect()
        } else {
            let holds_mean_field = self.forcing.holds_mean_field;
            let oscillation = Oscillation { moments, applied, holds_mean_field };
            oscillation.advance(plasma, h, self.execution.instructions)?
        };
        acceleration::shift(plasma, &impulse, &self.polynomials, self.execution);
        Ok(())
    }

    /// Goes through a list from `time` on. Its last streaming sums the `last` integrals.
    fn follow(
        &mut self,
        substeps: &[Substep],
        plasma: &mut Plasma,
        mut time: f64,
        dt: f64,
        last: Integrals,
    ) -> Result<()> {
        for (index, substep) in substeps.iter().enumerate() {
            let h = substep.share * dt;
            match substep.operator {
                SplitOperator::Streaming => {
                    let integrals = if index + 1 == substeps.len() { last } else { Integrals::Moments };
                    self.streaming.advance(plasma, h, integrals, &self.polynomials, self.execution);
                    time += h;
                    if let Some(poisson) = &self.poisson {
                        poisson.solve(plasma)?;
                    }
                }
                SplitOperator::Acceleration => self.kick(plasma, time, h)?,
            }
        }
        Ok(())
    }
}

impl<const N: usize> VlasovAmpere for SemiLagrangian<N> {
    fn advance(&mut self, plasma: &mut Plasma, time: f64, dt: f64) -> Result<StepReport> {
        self.follow(&splitting::blanes_moan(), plasma, time, dt, Integrals::Totals)?;
        Ok(StepReport { totals: self.streaming.totals(plasma), ..StepReport::default() })
    }

    /// They act once, in the middle.
    fn advance_with(
        &mut self,
        others: &mut dyn Operator,
        plasma: &mut Plasma,
        time: f64,
        dt: f64,
    ) -> Result<usize> {
        let halves = splitting::blanes_moan_halves();
        self.follow(&halves.first, plasma, time, dt, Integrals::Nothing)?;
        others.advance(plasma, time, dt)?;
        self.follow(&halves.second, plasma, time + 0.5 * dt, dt, Integrals::Nothing)?;
        Ok(0)
    }
}
