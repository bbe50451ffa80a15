//! What is solved, what is measured, and what theory predicts.

pub mod diagnostics;
pub mod simulation;
pub mod solver;
pub mod theory;
