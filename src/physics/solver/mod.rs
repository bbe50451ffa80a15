//! The paper's two schemes, and a semi-Lagrangian one. Nothing here owns a thread, a clock or a file.
//!
//! ∂f/∂t + v ∂f/∂x + (q/m) E ∂f/∂v = 0 for each species, and ∂E/∂t = −J + J_ext.
//!
//! **Read `plain/` first.** It has every method as scalar loops, each stage under its equation.
//! `explicit/`, `implicit/` and `semi_lagrangian/` are the tuned versions that the program runs, and `tests/`
//! holds them to the plain ones. `stepper.rs` puts a step together from them, and `vlasov.rs` is all that
//! the rest of the program sees.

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
mod gauges;
mod gauss_law;
mod implicit;
mod initial;
mod line;
mod nodes;
#[cfg(any(test, doc))]
mod plain;
mod plasma;
mod probe;
mod sampling;
mod semi_lagrangian;
mod snapshot;
mod soundness;
mod splitting;
mod step;
mod stepper;
#[cfg(test)]
mod tests;
mod vlasov;

use basis::Basis;
use census::Census;
use plasma::{Distribution, Plasma};
use stepper::Stepper;

pub use probe::responses;
pub use vlasov::VLASOV;
