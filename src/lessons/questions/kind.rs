//! What each kind of question says for itself.

// These are in the methods' signatures, so every kind needs them.
pub use crate::{
    error::Result,
    lessons::{Markup, Prose, Reply, html::Kind},
    physics::diagnostics::history::History,
    setup::{Setup, section::Section},
};

/// A kind leaves out what it has no use for.
pub trait QuestionKind {
    /// Every text in it. The numbers that they state are held to the run.
    fn passages(&self) -> Vec<&Prose> {
        Vec::new()
    }

    /// Counts itself in the tally, and says where the step's runs deny it.
    fn check(&self, _runs: &[&History], _tally: &mut Tally) -> Result<Vec<String>> {
        Ok(Vec::new())
    }

    /// Whether the answer was right, if there is one that can be marked.
    fn mark(&self, _: &Reply) -> Option<bool> {
        None
    }

    /// Its part of a handout, as HTML. The tick goes after the reader's own answer.
    fn print(&self, _page: Kind, _: &Reply, _tick: &str) -> String {
        String::new()
    }

    /// What the reader is told along with the explanation.
    fn verdict(&self, _: &Reply) -> Option<Verdict<'_>> {
        None
    }

    /// Whether it is answered from the plots after the run, and not foreseen.
    fn is_measured(&self) -> bool {
        false
    }

    /// What the answer draws on a panel.
    fn sketch(&self, _: &Reply) -> Option<crate::plots::Sketch> {
        None
    }

    /// What a browser's screen reader is told while the question is open.
    #[cfg(target_family = "wasm")]
    fn read_aloud(&self, _: &Reply) -> Vec<String> {
        Vec::new()
    }

    /// Brings along an answer that was stored before the author gave IDs.
    fn follow_new_ids(&self, _: &mut Reply) {}
}

/// How many of each a check has found to hold.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Tally {
    pub numbers: usize,
    pub answers: usize,
    pub challenges: usize,
}

pub struct Verdict<'a> {
    pub is_right: bool,
    pub text: String,
    /// The author's reply to this answer.
    pub reply: Option<&'a Prose>,
}

/// What reading a question needs beside its keys.
pub struct Source<'a> {
    pub markup: Markup,
    /// The step's setup with more changes. It gives `None` if that setup is broken as it is.
    pub changed: &'a dyn Fn(&[String]) -> Option<Result<Setup>>,
}

/// Reads the table under `key`, if the step has one.
pub fn table<T>(
    keys: &Section,
    key: &'static str,
    required: &[&'static str],
    read: impl FnOnce(&Section) -> Option<T>,
) -> Option<T> {
    let is_given = keys.has(key);
    keys.section(key, |table| {
        table.require(if is_given { required } else { &[] });
        read(table).filter(|_| is_given)
    })
}
