//! Vlasoscope solves the two-species Vlasov-Ampère system in one space and one velocity dimension,
//! with the energy-conserving discontinuous Galerkin schemes of Cheng, Christlieb and Zhong.
//!
//! This library is the solver behind the `vlasoscope` program. A [`Setup`] has the keys of the setup
//! file, and a [`Simulation`] reports the columns of `history.csv`. A [`Run`] also keeps the whole history,
//! and gives f and E at any step as arrays.
//!
//! ```
//! use vlasoscope::{Setup, Simulation};
//!
//! let setup = Setup::preset("landau-weak")?.with(&["scheme.end_time=20"])?;
//! let mut run = Simulation::new(&setup)?;
//! let start = run.value("field_energy").unwrap();
//! while !run.is_finished() {
//!     run.step()?;
//! }
//! assert!(run.value("field_energy").unwrap() < 0.01 * start); // Landau damping
//! # Ok::<(), vlasoscope::Error>(())
//! ```
//!
//! Time is in 1/ω_pe, length in Debye lengths, and speed in √(T_e/m_e). The default feature `gui` adds
//! the program's window. A crate that only wants the solver can leave it out.

#![deny(unsafe_code)]
#![warn(missing_docs)]
// Shared modules hold items that only the window or the commands call. The default build finds what is truly unused.
#![cfg_attr(any(target_family = "wasm", not(feature = "gui")), allow(dead_code, unused_imports))]

#[cfg(not(target_family = "wasm"))]
mod cli;
mod error;
mod export;
mod lessons;
mod links;
mod message;
mod numerics;
mod physics;
mod plots;
mod progress;
#[cfg(feature = "python")]
mod python;
mod replica;
mod runs;
mod setup;
mod task;
#[cfg(test)]
mod testing;
#[cfg(feature = "gui")]
mod window;

#[cfg(not(target_family = "wasm"))]
#[doc(hidden)]
pub use cli::main;
pub use error::{Error, ErrorKind};
/// The version of the array library that [`Run`] and [`Snapshot`] use.
pub use ndarray;
pub use physics::simulation::Simulation;
pub use runs::run::{Run, Snapshot};
pub use setup::Setup;
