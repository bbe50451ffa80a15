//! The paper's two schemes, and a semi-Lagrangian one. Nothing here owns a thread, a clock or a file.
//!
//! ∂f/∂t + v ∂f/∂x + (q/m) E ∂f/∂v = 0 for each species, and ∂E/∂t = −J + J_ext.
//!
//! **Read `plain/` first.** It has every method as scalar loops, each stage under its equation.
//! `explicit/`, `implicit/` and `semi_lagrangian/` are the tuned versions that the program runs, and `tests/`
//! holds them to the plain ones. A step is a list of operators: see [`operators`], `step.rs` and `splitting.rs`.

// The kernels index small arrays with loops of constant length, which the compiler unrolls.
// Iterator closures there might not be inlined, and would then lose the instruction set.
#![allow(clippy::needless_range_loop)]

mod band_sums;
mod basis;
mod boltzmann;
mod census;
mod collisions;
mod events;
mod explicit;
mod forcing;
mod gauss_law;
mod implicit;
mod initial;
mod line;
mod nodes;
#[cfg(any(test, doc))]
mod plain;
mod plasma;
pub mod sampling;
mod semi_lagrangian;
mod splitting;
mod step;
#[cfg(test)]
mod tests;

pub use basis::Basis;
pub use census::Census;
pub use forcing::applied_field;
pub use plasma::{Distribution, Plasma, Totals, state_bytes};

pub use step::Stepper;

use crate::{
    numerics::execution::Execution,
    setup::{Method, Setup},
};
use step::Operator;

/// The stepper that `setup` asks for, ready to continue from `plasma`.
pub fn stepper(setup: &Setup, plasma: &Plasma, execution: Execution) -> Stepper {
    Stepper::new(operators(setup, plasma, execution), execution)
}

/// The operators of a step. The first is the Vlasov-Ampère system, by the setup's method. Any that
/// follows it, such as collisions, acts for half a step before it and half a step after.
fn operators(setup: &Setup, plasma: &Plasma, execution: Execution) -> Vec<Box<dyn Operator>> {
    match setup.scheme.degree {
        1 => of_order::<2>(setup, plasma, execution),
        2 => of_order::<3>(setup, plasma, execution),
        _ => of_order::<4>(setup, plasma, execution),
    }
}

fn of_order<const N: usize>(setup: &Setup, plasma: &Plasma, execution: Execution) -> Vec<Box<dyn Operator>> {
    let mut operators = vec![scheme::<N>(setup, plasma, execution)];
    // The semi-Lagrangian method has its collisions in the middle of its own step.
    if setup.is_collisional() && setup.scheme.method() != Method::SemiLagrangian {
        operators.push(Box::new(collisions::Collisions::<N>::new(setup, plasma, execution)));
    }
    operators
}

/// The tuned kernels of the setup's method, for polynomials of degree `N` − 1.
fn scheme<const N: usize>(setup: &Setup, plasma: &Plasma, execution: Execution) -> Box<dyn Operator> {
    match setup.scheme.method() {
        Method::Explicit => Box::new(explicit::Explicit::<N>::new(setup, plasma, execution)),
        Method::SemiLagrangian => {
            Box::new(semi_lagrangian::SemiLagrangian::<N>::new(setup, plasma, execution))
        }
        Method::Implicit | Method::Implicit4 => {
            Box::new(implicit::Implicit::<N>::new(setup, plasma, execution))
        }
    }
}
