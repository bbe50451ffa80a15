//! Guided lessons: plain files of steps that say predict, press, observe and explain.

mod check;
pub mod course;
pub mod equation;
mod figure;
pub mod handout;
pub mod ids;
mod lesson;
mod measurement;
mod observable;
mod progress;
mod prose;
mod question;
mod stated_numbers;
mod step;
#[cfg(test)]
mod tests;

pub use course::LESSONS;
pub use lesson::{Lesson, MOST_STEPS, find, has_steps, is_lesson};
pub use progress::{ANSWERS, Progress, Reply};
pub use prose::{Markup, Piece, Prose};
pub use question::{MOST_CHOICES, Offer, Question};
pub use step::{Step, Tool};
