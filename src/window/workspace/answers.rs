//! A student's answers as a whole: whether they are safe, and saving and loading them.

use std::path::Path;

use super::Workspace;
use crate::{
    error::{Error, Result},
    lessons::Progress,
};

#[derive(Default)]
pub struct Safekeeping {
    /// Why answers are not being stored, if they are not.
    problem: Option<Error>,
    /// The answers as they were when they last got into the store or a file.
    safe: Progress,
}

impl Workspace {
    /// Changes the answers by some that come from the store or a file, and shows the result.
    pub fn take_answers<T>(&mut self, change: impl FnOnce(&mut Progress) -> T) -> T {
        let were_safe = self.progress == self.safekeeping.safe;
        let on_show = self.reply();
        let outcome = change(&mut self.progress);
        if were_safe {
            self.safekeeping.safe = self.progress.clone();
        }
        self.follow_new_ids();
        if self.reply() != on_show {
            self.show_reply();
        }
        outcome
    }

    pub(super) fn follow_new_ids(&mut self) {
        if let Some(reading) = &self.reading {
            self.progress.follow_new_ids(&reading.lesson);
        }
    }

    /// Takes the outcome of an attempt to store the answers.
    pub fn hear_of_storing(&mut self, problem: Option<Error>) {
        if problem.is_none() {
            self.safekeeping.safe = self.progress.clone();
        }
        self.safekeeping.problem = problem;
    }

    /// What the student must be told while their answers are not being stored.
    pub fn storage_warning(&self) -> Option<String> {
        let problem = self.safekeeping.problem.as_ref()?;
        Some(format!("Your answers are not being kept: {problem}. Save them before you leave."))
    }

    pub fn has_unsaved_answers(&self) -> bool {
        self.safekeeping.problem.is_some() && self.progress != self.safekeeping.safe
    }

    pub(super) fn save_answers(&mut self, path: &Path) -> Result<()> {
        self.save_text(path, self.progress.to_toml())?;
        self.safekeeping.safe = self.progress.clone();
        Ok(())
    }

    pub(super) fn load_answers(&mut self, file: &Progress) {
        let account = self.take_answers(|progress| progress.take_in(file));
        self.notice = Some(Ok(account));
    }
}
