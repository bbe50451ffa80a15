//! The paper's two schemes. Nothing here owns a thread, a clock or a file.
//!
//! ∂f/∂t + v ∂f/∂x + (q/m) E ∂f/∂v = 0 for each species, and ∂E/∂t = −J + J_ext.

// The kernels index small arrays with loops of constant length, which the compiler unrolls.
// Iterator closures there might not be inlined, and would then lose the instruction set.
#![allow(clippy::needless_range_loop)]

mod basis;
mod execution;
mod explicit;
mod forcing;
mod gauss_law;
mod implicit;
mod initial;
mod plasma;

pub use basis::Basis;
pub use execution::Execution;
pub use forcing::applied_field;
pub use plasma::{Distribution, Plasma, Totals};

use crate::{
    error::Result,
    setup::{Method, Setup},
};

/// Advances a [`Plasma`]. It holds only workspace and what it can derive from the plasma.
pub trait Stepper: Send + Sync {
    fn step(&mut self, plasma: &mut Plasma, time: f64, dt: f64) -> Result<StepReport>;
}

/// What a step measured on its way through memory.
pub struct StepReport {
    /// One for each species, at the end of the step.
    pub totals: Vec<Totals>,
    /// Of Scheme-b's field solver, summed over the step's stages.
    pub iterations: usize,
}

/// The stepper that `setup` asks for, ready to continue from `plasma`.
pub fn stepper(setup: &Setup, plasma: &Plasma, execution: Execution) -> Box<dyn Stepper> {
    fn of_order<const N: usize>(setup: &Setup, plasma: &Plasma, execution: Execution) -> Box<dyn Stepper> {
        match setup.scheme.method {
            Method::Explicit => Box::new(explicit::Explicit::<N>::new(setup, plasma, execution)),
            _ => Box::new(implicit::Implicit::<N>::new(setup, plasma, execution)),
        }
    }
    match setup.scheme.degree {
        1 => of_order::<2>(setup, plasma, execution),
        2 => of_order::<3>(setup, plasma, execution),
        _ => of_order::<4>(setup, plasma, execution),
    }
}
