//! What is measured on a plasma, whichever model has it.

pub mod columns;
pub mod fourier;
pub mod grid;
pub mod history;
pub mod ledger;
pub mod record;
pub mod snapshot;
pub mod tracers;
pub mod waves;
