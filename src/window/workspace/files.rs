//! Opening files and folders, and saving the setup.

use std::path::Path;

use super::{Message, Phase, Reading, Workspace};
use crate::{
    error::Result,
    export::MemoryFile,
    lessons::{self, Lesson, Progress},
    links::{self, Link},
    runs::{
        ensemble::{ENSEMBLE, EnsembleFolder},
        storage::{
            folder::RunFolder,
            layout::{CHECKPOINT, HISTORY, RUN},
            whole,
        },
    },
    setup::{self, Experiment, Setup, presets::PRESETS},
    window::worker::{Destination, Goal, Origin},
};

const MOST_RECENT: usize = 8;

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

impl Workspace {
    pub(super) fn open_path(&mut self, path: &Path) -> Result<()> {
        let opening = Opening::new(Some(path), &[])?;
        self.remember(path);
        self.apply_or_ask(Message::Open(opening))
    }

    pub(super) fn open(&mut self, opening: Opening) {
        if !matches!(opening, Opening::Answers(_)) {
            self.close_lesson();
        }
        match opening {
            Opening::Answers(file) => self.load_answers(&file),
            Opening::Experiment(experiment) => {
                let Experiment { setup, time } = *experiment;
                self.adopt(setup.clone());
                let goal = time.map_or_else(|| self.playback.play(&setup, None), Goal::Seek);
                self.start(vec![Origin::Setup(setup.into())], Vec::new(), goal);
            }
            Opening::Run(folder) => {
                self.adopt(Setup::clone(&folder.setup));
                self.start(vec![Origin::Folder(folder.path)], Vec::new(), Goal::Latest);
            }
            Opening::Ensemble(folder) => {
                self.adopt(Setup::clone(&folder.setup));
                self.start(vec![Origin::Setup(folder.setup.clone())], Vec::new(), Goal::Hold);
                if let Err(error) = self.open_ensemble(folder) {
                    self.notice = Some(Err(error));
                }
            }
            Opening::Link(link) => self.open_link(*link),
            Opening::Lesson(lesson) => {
                self.reading = Some(Reading::new(lesson, 0, Phase::Predict));
                self.enter_step(0);
            }
        }
    }

    pub(super) fn remember(&mut self, path: &Path) {
        // A preset's name is no file, and is left out.
        if let Ok(path) = std::path::absolute(path)
            && path.exists()
        {
            self.recent.retain(|known| *known != path);
            self.recent.insert(0, path);
            self.recent.truncate(MOST_RECENT);
        }
    }

    pub(super) fn download(&mut self, file: MemoryFile) {
        // No page learns whether its download arrived.
        self.notice = Some(Ok(format!("Asked the browser to download {}", file.name)));
        self.downloads.push(file);
    }

    pub(super) fn save_setup(&mut self, path: &Path) -> Result<()> {
        self.check_draft()?;
        self.save_text(path, self.draft.to_toml())
    }

    pub(super) fn save_text(&mut self, path: &Path, text: String) -> Result<()> {
        if self.destination == Destination::Downloads {
            self.download(MemoryFile { name: path.to_string_lossy().into(), bytes: text.into() });
            return Ok(());
        }
        whole::write(path, text)?;
        self.remember(path);
        self.notice = Some(Ok(format!("Wrote {}", path.display())));
        Ok(())
    }
}
