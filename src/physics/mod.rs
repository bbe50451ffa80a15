//! What is solved, what is measured, and what theory predicts.

pub mod diagnostics;
pub mod model;
pub mod simulation;
pub mod solver;
pub mod theory;
