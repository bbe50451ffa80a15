//! What a step asks of its reader. Each kind has a file, and its widget is in `window/views/answer.rs`.

mod challenge;
pub mod choice;
mod kind;
mod number;
mod sketch;

pub use challenge::Challenge;
pub use kind::{QuestionKind, Source, Tally, Verdict};

use crate::setup::section::Section;

#[derive(Clone, Debug, PartialEq)]
pub enum Question {
    Choice(Vec<choice::Offer>),
    Number(number::Number),
    Sketch(sketch::Sketch),
    Challenge(Box<Challenge>),
}

impl Question {
    /// Reads whichever kind a step has.
    pub(super) fn read(keys: &Section, source: &Source) -> Option<Self> {
        let kinds = [
            ("choice", choice::read(keys, source).map(Self::Choice)),
            ("number", number::read(keys, source).map(Self::Number)),
            ("sketch", sketch::read(keys, source).map(Self::Sketch)),
            ("challenge", challenge::read(keys, source).map(Self::Challenge)),
        ];
        let [names @ .., last] = kinds.each_ref().map(|(name, _)| *name);
        let mut questions = kinds.into_iter().filter_map(|(_, question)| question);
        let first = questions.next();
        if questions.next().is_some() {
            let names = names.join(", ");
            keys.complain(
                "title",
                format!("this step asks several questions; keep one of {names} and {last}"),
            );
        }
        first
    }

    pub fn kind(&self) -> &dyn QuestionKind {
        match self {
            Self::Choice(offers) => offers,
            Self::Number(number) => number,
            Self::Sketch(sketch) => sketch,
            Self::Challenge(challenge) => &**challenge,
        }
    }
}
