//! Opening, saving and exporting.

use std::{
    path::{Path, PathBuf},
    sync::mpsc,
};

use super::{
    JobKind, Message, Phase, Reading, Workspace,
    jobs::{Outcome, Reporter},
};
use crate::{
    error::{Error, Result},
    export::{self, Format, Source},
    lessons::{self, Lesson},
    plots::{Panel, figure::svg::Page},
    runs::{
        ensemble::{ENSEMBLE, EnsembleFolder},
        storage::{folder::RunFolder, health::Health, saving::RunInMemory, whole},
    },
    setup::{self, Experiment, Setup, presets::PRESETS, section::same_word},
    window::worker::{Goal, Origin, Request},
};

const MOST_RECENT: usize = 8;

/// Something to open, already read and found sound.
#[derive(Debug)]
pub enum Opening {
    Experiment(Box<Experiment>),
    Run(RunFolder),
    Ensemble(EnsembleFolder),
    Lesson(Lesson),
}

impl Opening {
    pub fn of_setup(setup: Setup) -> Self {
        Self::Experiment(Box::new(Experiment { setup, time: None }))
    }

    /// With no source, the first preset.
    pub fn new(source: Option<&Path>, overrides: &[String]) -> Result<Self> {
        let source = source.unwrap_or(Path::new(PRESETS[0].name));
        // Any file of a folder's own stands for the folder, since most dialogs pick only files.
        let is_marker = ["run.toml", "history.csv", "checkpoint.state", ENSEMBLE.name]
            .iter()
            .any(|name| source.ends_with(name));
        let folder = if is_marker { source.parent().unwrap_or(source) } else { source };
        if !overrides.is_empty() {
            Experiment::open(source, overrides).map(|experiment| Self::Experiment(Box::new(experiment)))
        } else if (folder.is_dir() || is_marker) && ENSEMBLE.is_in(folder) {
            EnsembleFolder::open(folder).map(Self::Ensemble)
        } else if folder.is_dir() && setup::presets::find(&source.to_string_lossy()).is_err()
            || RunFolder::holds_run(folder)
        {
            RunFolder::open(folder).map(Self::Run)
        } else if is_lesson(source) {
            Lesson::open(source).map(Self::Lesson)
        } else {
            Experiment::open(source, &[]).map(|experiment| Self::Experiment(Box::new(experiment)))
        }
    }
}

fn is_lesson(source: &Path) -> bool {
    let has_steps = |text: String| {
        setup::parse_table(&text).is_ok_and(|table| table.keys().any(|key| same_word(key, "step")))
    };
    if source.is_file() {
        setup::read_text(source).is_ok_and(has_steps)
    } else {
        lessons::find(&source.to_string_lossy()).is_ok()
    }
}

impl Workspace {
    pub(super) fn open_path(&mut self, path: &Path) -> Result<()> {
        let opening = Opening::new(Some(path), &[])?;
        self.remember(path);
        self.apply_or_ask(Message::Open(opening))
    }

    pub(super) fn open(&mut self, opening: Opening) {
        self.close_lesson();
        match opening {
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
                self.notice = self.open_ensemble(folder).err().map(Err);
            }
            Opening::Lesson(lesson) => {
                self.reading = Some(Reading { lesson, index: 0, phase: Phase::Predict });
                self.enter_step(0);
            }
        }
    }

    pub(super) fn remember(&mut self, path: &Path) {
        if let Ok(path) = std::path::absolute(path).and_then(|path| path.metadata().map(|_| path)) {
            self.recent.retain(|known| *known != path);
            self.recent.insert(0, path);
            self.recent.truncate(MOST_RECENT);
        }
    }

    pub(super) fn save_setup(&mut self, path: &Path) -> Result<()> {
        self.check_draft()?;
        whole::write(path, self.draft.to_toml())?;
        self.remember(path);
        self.notice = Some(Ok(format!("Wrote {}", path.display())));
        Ok(())
    }

    /// Does `work` on copies of the runs, so that the window can go on with its own.
    fn with_source(
        &mut self,
        kind: JobKind,
        panel: Option<Panel>,
        work: impl FnOnce(Source, &Reporter) -> Result<Outcome> + Send + 'static,
    ) -> Result<()> {
        let gone = || Error::input("There is no run to save. Press Restart first.");
        self.runs.first().ok_or_else(gone)?;
        let (reply, forks) = mpsc::channel();
        self.worker.send(Request::Fork(self.statuses.iter().map(|status| status.id).collect(), reply));
        let mut view = self.view.clone();
        view.enlarged = panel.or(view.enlarged);
        let (runs, preview, sweep) = (self.runs.clone(), self.preview.clone(), self.sweep.clone());
        let ensemble = self.ensemble.as_ref().map(|ensemble| ensemble.statistics.clone());
        self.spawn(kind, move |reporter| {
            let timelines = forks.recv().ok().flatten().ok_or_else(gone)?;
            work(Source { runs, timelines, view, preview, sweep, ensemble }, reporter)
        })
    }

    pub(super) fn export(&mut self, request: export::Request, panel: Option<Panel>) -> Result<()> {
        let format = Format::of(&request.path)?;
        let can_be_opened = format == Format::Hdf5 || format == Format::Png && request.series.is_none();
        self.with_source(JobKind::Export, panel, move |mut source, reporter| {
            let text = export::export(&mut source, &request, &|done| reporter.progress(done))?;
            Ok(Outcome::Wrote(text, can_be_opened.then_some(request.path)))
        })
    }

    pub(super) fn copy(&mut self, page: Page, panel: Option<Panel>) -> Result<()> {
        self.with_source(JobKind::Copy, panel, move |mut source, reporter| {
            source.seek(source.runs[0].time(), &|done| reporter.progress(done))?;
            let bitmap = source.bitmap(page)?;
            reporter.progress(1.0)?;
            Ok(Outcome::Copied(bitmap))
        })
    }

    pub(super) fn save_run(&mut self, path: PathBuf) -> Result<()> {
        let health = self.statuses.first().map_or_else(Health::default, |status| Health {
            warnings: status.warnings.clone(),
            failure: status.failure.clone(),
        });
        self.with_source(JobKind::SaveRun, None, move |source, reporter| {
            let history = &source.runs[0].history;
            let timeline = &source.timelines[0];
            let run = RunInMemory {
                history,
                health: &health,
                checkpoints: timeline.checkpoints(),
                saved: timeline.saved_states(),
            };
            run.save(&path, &|done| reporter.progress(done))?;
            Ok(Outcome::Wrote(format!("Wrote {}: {} steps", path.display(), history.steps()), Some(path)))
        })
    }
}
