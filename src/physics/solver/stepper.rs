//! Puts together the step that a setup asks for.

use super::{
    Plasma,
    collisions::Collisions,
    explicit::Explicit,
    implicit::Implicit,
    semi_lagrangian::SemiLagrangian,
    step::{Operator, StepReport, VlasovAmpere},
};
use crate::{
    error::Result,
    numerics::execution::Execution,
    setup::{Method, Setup},
};

/// Advances a [`Plasma`] step by step.
pub struct Stepper {
    method: Box<dyn VlasovAmpere>,
    pub(super) operators: Vec<Box<dyn Operator>>,
    execution: Execution,
}

impl Stepper {
    /// Ready to continue from `plasma`.
    pub fn new(setup: &Setup, plasma: &Plasma, execution: Execution) -> Self {
        match setup.scheme.degree {
            1 => Self::of_order::<2>(setup, plasma, execution),
            2 => Self::of_order::<3>(setup, plasma, execution),
            _ => Self::of_order::<4>(setup, plasma, execution),
        }
    }

    /// With the tuned kernels for polynomials of degree `N` − 1.
    fn of_order<const N: usize>(setup: &Setup, plasma: &Plasma, execution: Execution) -> Self {
        let method: Box<dyn VlasovAmpere> = match setup.scheme.method {
            Method::Explicit => Box::new(Explicit::<N>::new(setup, plasma, execution)),
            Method::Implicit | Method::Implicit4 => Box::new(Implicit::<N>::new(setup, plasma, execution)),
            Method::SemiLagrangian => Box::new(SemiLagrangian::<N>::new(setup, plasma, execution)),
        };
        let mut operators: Vec<Box<dyn Operator>> = Vec::new();
        if setup.is_collisional() {
            operators.push(Box::new(Collisions::<N>::new(setup, plasma, execution)));
        }
        Self { method, operators, execution }
    }

    pub fn step(&mut self, plasma: &mut Plasma, time: f64, dt: f64) -> Result<StepReport> {
        if self.operators.is_empty() {
            return self.method.advance(plasma, time, dt);
        }
        let iterations = self.method.advance_with(&mut self.operators, plasma, time, dt)?;
        let census = plasma.census(self.execution);
        let totals = census.iter().map(|census| census.totals).collect();
        Ok(StepReport { totals, census, iterations })
    }
}
