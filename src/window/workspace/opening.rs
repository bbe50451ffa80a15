//! Telling what a file, a folder or a link holds, and reading it.

use std::path::Path;

#[cfg(any(test, target_family = "wasm"))]
use crate::export::MemoryFile;
use crate::{
    error::Result,
    lessons::{self, Lesson, Progress},
    links::{self, Link},
    runs::{
        ensemble::{ENSEMBLE, EnsembleFolder},
        storage::{
            folder::RunFolder,
            layout::{CHECKPOINT, HISTORY, RUN},
        },
    },
    setup::{self, Experiment, Setup, presets::PRESETS},
};

/// Something to open, already read and found sound.
#[derive(Debug)]
pub enum Opening {
    Experiment(Box<Experiment>),
    Run(RunFolder),
    Ensemble(EnsembleFolder),
    Lesson(Lesson),
    Link(Box<Link>),
    /// They are added to those that are here, and what is on show stays.
    Answers(Progress),
}

impl Opening {
    pub fn of_setup(setup: Setup) -> Self {
        Self::Experiment(Box::new(Experiment { setup, time: None }))
    }

    /// With no source, the first preset.
    pub fn new(source: Option<&Path>, overrides: &[String]) -> Result<Self> {
        let source = source.unwrap_or(Path::new(PRESETS[0].name));
        if links::is_link(source) {
            return Ok(Self::Link(Box::new(Link::open(source, overrides)?)));
        }
        if !overrides.is_empty() {
            return Ok(Self::Experiment(Box::new(Experiment::open(source, overrides)?)));
        }
        // Any file of a folder's own stands for the folder, since most dialogs pick only files.
        let is_marker =
            [RUN.name, HISTORY, CHECKPOINT, ENSEMBLE.name].iter().any(|name| source.ends_with(name));
        let folder = if is_marker { source.parent().unwrap_or(source) } else { source };
        let names_preset = setup::presets::find(&source.to_string_lossy()).is_ok();
        if (folder.is_dir() || is_marker) && ENSEMBLE.is_in(folder) {
            EnsembleFolder::open(folder).map(Self::Ensemble)
        } else if folder.is_dir() && !names_preset || RunFolder::holds_run(folder) {
            RunFolder::open(folder).map(Self::Run)
        } else if Progress::is_at(source) {
            Progress::open(source).map(Self::Answers)
        } else if lessons::is_lesson(source) {
            Lesson::open(source).map(Self::Lesson)
        } else {
            Ok(Self::Experiment(Box::new(Experiment::open(source, &[])?)))
        }
    }
}

#[cfg(any(test, target_family = "wasm"))]
impl Opening {
    /// A lesson among the files, with the others as the setups that it names; or else the first file.
    /// There must be at least one.
    pub fn of_uploads(files: &[MemoryFile]) -> Result<Self> {
        let text_of = |file: &MemoryFile| setup::decode_text(Path::new(&file.name), &file.bytes);
        let read_file = |name: &str| {
            // An upload has no folder, so only the last part of a name counts.
            let file = files.iter().find(|file| Path::new(name).ends_with(&file.name));
            let missing =
                || crate::Error::input(format!("{name} is missing; choose it together with the lesson"));
            text_of(file.ok_or_else(missing)?)
        };
        for file in files {
            if let Ok(text) = text_of(file)
                && lessons::has_steps(&text)
            {
                return Lesson::read(&text, &read_file)
                    .map(Self::Lesson)
                    .map_err(|error| error.context(&file.name));
            }
        }
        let MemoryFile { name, bytes } = &files[0];
        if Progress::is_in(bytes) {
            return Progress::of_file(Path::new(name), bytes).map(Self::Answers);
        }
        Ok(Self::Experiment(Box::new(Experiment::of_file(Path::new(name), Some(bytes), &[])?)))
    }
}
