//! What is measured on a plasma.

pub mod fourier;
pub mod history;
pub mod ledger;
pub mod record;
pub mod snapshot;
pub mod tracers;
pub mod waves;
