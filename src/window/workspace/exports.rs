//! Exporting, copying and saving the runs on show.

use std::path::PathBuf;

use super::{
    JobKind, Workspace,
    jobs::{Outcome, no_run},
};
use crate::{
    error::Result,
    export::{self, Disk, Exporting, Format, Seek, Source},
    plots::{Panel, View, figure::svg::Page},
    runs::storage::{
        health::Health,
        saving::{RunInMemory, Saving},
    },
    task::Status,
};

impl Workspace {
    /// Starts a job that calls `poll` on a copy of all that is on show, or of one panel.
    fn spawn_on_source(
        &mut self,
        kind: JobKind,
        panel: Option<Panel>,
        mut poll: impl FnMut(&mut Source) -> Result<Status<Outcome>> + Send + 'static,
    ) -> Result<()> {
        if self.runs.is_empty() {
            return Err(no_run());
        }
        let mut source = Source {
            runs: self.runs.clone(),
            timelines: Vec::new(),
            // An export has room for every panel.
            view: View { paging: None, ..self.view.clone() },
            preview: self.preview.clone(),
            sweep: self.sweep.clone(),
            ensemble: self.ensemble.as_ref().map(|ensemble| ensemble.statistics.clone()),
        };
        source.view.enlarged = panel.or(source.view.enlarged);
        self.spawn_on_runs(
            kind,
            Box::new(move |timelines| {
                source.timelines = timelines;
                Box::new(move |_| poll(&mut source))
            }),
        );
        Ok(())
    }

    pub(super) fn export(&mut self, request: export::Request, panel: Option<Panel>) -> Result<()> {
        let format = Format::of(&request.path)?;
        let can_be_opened = format == Format::Hdf5 || format == Format::Png && request.series.is_none();
        let mut started: Option<Exporting> = None;
        let mut disk = Disk::default();
        self.spawn_on_source(JobKind::Export, panel, move |source| {
            let Some(exporting) = &mut started else {
                started = Some(Exporting::new(source, &request)?);
                return Ok(Status::Working(0.0));
            };
            let status = exporting.poll(source, &mut disk)?;
            Ok(status.map(|text| Outcome::Wrote(text, can_be_opened.then(|| request.path.clone()))))
        })
    }

    pub(super) fn copy(&mut self, page: Page, panel: Option<Panel>) -> Result<()> {
        let mut seek = Seek::to(self.runs.first().ok_or_else(no_run)?.time());
        let mut drawn = None;
        self.spawn_on_source(JobKind::Copy, panel, move |source| {
            // The picture is handed over a poll later, so that a cancel meanwhile spares the clipboard.
            if let Some(bitmap) = drawn.take() {
                return Ok(Status::Done(Outcome::Copied(bitmap)));
            }
            if let Status::Working(done) = seek.poll(source)? {
                return Ok(Status::Working(done));
            }
            drawn = Some(source.bitmap(page)?);
            Ok(Status::Working(1.0))
        })
    }

    pub(super) fn save_run(&mut self, path: PathBuf) -> Result<()> {
        let status = self.statuses.first().ok_or_else(no_run)?;
        let health = Health { warnings: status.warnings.clone(), failure: status.failure.clone() };
        let mut started: Option<Saving> = None;
        self.spawn_on_source(JobKind::SaveRun, None, move |source| {
            let run = RunInMemory {
                history: &source.runs[0].history,
                health: &health,
                checkpoints: source.timelines[0].checkpoints(),
                saved: source.timelines[0].saved_states(),
            };
            let Some(saving) = &mut started else {
                started = Some(Saving::start(&run, &path)?);
                return Ok(Status::Working(0.0));
            };
            Ok(saving.poll(&run)?.map(|()| {
                let text = format!("Wrote {}: {} steps", path.display(), run.history.steps());
                Outcome::Wrote(text, Some(path.clone()))
            }))
        })
    }
}
