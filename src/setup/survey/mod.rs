//! What a setup starts with and is driven by, however that was typed: its beams, its waves and its currents.
//!
//! The choice of a step and the warnings read this. Maxwellians and listed modes are taken as they stand, and
//! formulas are sampled.

mod distribution;
mod driver;
mod seeds;
#[cfg(test)]
mod tests;
mod waves;

pub use distribution::Shape;
pub use seeds::Seeds;
pub use waves::Domain;
