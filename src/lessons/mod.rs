//! Guided lessons: plain files of steps that say predict, press, observe and explain.

mod check;
pub mod course;
pub mod equation;
mod figure;
pub mod handout;
mod html;
pub mod ids;
mod lesson;
mod measurement;
mod observable;
mod progress;
mod prose;
mod questions;
mod reply;
mod run;
mod stated_numbers;
mod step;
#[cfg(test)]
mod tests;

pub use course::LESSONS;
pub use lesson::*;
pub use progress::{ANSWERS, Progress};
pub use prose::{Markup, Piece, Prose};
pub use questions::{
    Question, Verdict,
    choice::{MOST_CHOICES, Offer},
};
pub use reply::Reply;
pub use step::{Step, Tool};
