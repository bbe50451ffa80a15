//! A lesson, and reading its file.

use std::{cell::RefCell, collections::BTreeMap, path::Path};

use super::{
    Markup, Step, course, ids,
    step::{FileReader, read_step},
};
use crate::{
    error::{Error, Result},
    setup::{
        self,
        presets::{self, Preset},
        section::{read_all, same_word, suggestion},
    },
};

/// In format 1, dollars and square brackets are plain text. Format 3 added `id`.
const FORMAT: u64 = 3;
pub const MOST_STEPS: usize = 100;
const MOST_MINUTES: usize = 10_000;

#[derive(Clone, Debug, PartialEq)]
pub struct Lesson {
    /// Answers are kept under it. That of a built-in lesson is its name.
    pub id: String,
    pub title: String,
    /// What the reader will be able to do, and roughly how long it takes.
    pub goal: String,
    pub minutes: Option<usize>,
    pub steps: Vec<Step>,
    /// The lesson file as it was written, so that it can be passed on in a link.
    pub text: String,
    /// The text of each setup file that it names.
    pub files: BTreeMap<String, String>,
}

pub fn find(name: &str) -> Result<&'static Preset> {
    presets::find_in(course::LESSONS, "lesson", name)
}

/// Whether `source` names a built-in lesson, or is a lesson file.
pub fn is_lesson(source: &Path) -> bool {
    if source.is_file() {
        setup::read_text(source).is_ok_and(|text| has_steps(&text))
    } else {
        find(&source.to_string_lossy()).is_ok()
    }
}

/// Steps are what tells a lesson's text from a setup's.
pub fn has_steps(text: &str) -> bool {
    setup::parse_table(text).is_ok_and(|table| table.keys().any(|key| same_word(key, "step")))
}

impl Lesson {
    /// A lesson file, or a built-in lesson by name.
    pub fn open(source: &Path) -> Result<Self> {
        if source.extension().is_none() && !source.is_file() {
            return Self::from_toml(find(&source.to_string_lossy())?.text);
        }
        let text = setup::read_text(source)?;
        let folder = source.parent().unwrap_or(source);
        let lesson = Self::read(&text, &|name| setup::read_text(&folder.join(name)));
        lesson.map_err(|error| error.context(source.display()))
    }

    pub fn from_toml(text: &str) -> Result<Self> {
        Self::read(text, &|name| Err(Error::input(format!("the file {name} did not come with the lesson"))))
    }

    pub fn read(text: &str, read_file: FileReader) -> Result<Self> {
        let files = RefCell::new(BTreeMap::new());
        let read_and_keep = |name: &str| {
            let contents = read_file(name)?;
            files.borrow_mut().insert(name.to_owned(), contents.clone());
            Ok(contents)
        };
        let lesson = read_all(&setup::parse_table(text)?, |file| {
            let markup = if file.format(FORMAT) == 1 { Markup::Numbers } else { Markup::Full };
            file.require(&["title", "step"]);
            let mut source = file.text("setup");
            let title = file.text("title").unwrap_or_default();
            let name = course::name_of(text).map(String::from);
            let id = file.text("id").or(name).unwrap_or_else(|| ids::of_lesson(&title).into());
            let mut steps: Vec<Step> = file
                .sections("step", MOST_STEPS, |keys| read_step(keys, &mut source, &read_and_keep, markup))
                .into_iter()
                .flatten()
                .collect();
            if steps.is_empty() && file.is_clean() {
                file.complain("step", "is empty; add at least one [[step]]");
            }
            ids::complete(file, &id, &mut steps, markup == Markup::Numbers);
            Self {
                id,
                title,
                goal: file.text("goal").unwrap_or_default(),
                minutes: file.count("minutes", MOST_MINUTES),
                steps,
                text: text.into(),
                files: files.take(),
            }
        });
        lesson.map_err(|error| setup::with_lines(text, error))
    }

    /// The place of the step with this ID, from 0.
    pub fn find_step(&self, id: &str) -> Result<usize> {
        let ids = Vec::from_iter(self.steps.iter().map(|step| step.id.as_str()));
        let missing = || Error::input(format!("this lesson has no step '{id}'; {}", suggestion(id, &ids)));
        ids.iter().position(|known| *known == id).ok_or_else(missing)
    }
}
