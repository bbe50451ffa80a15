//! Exporting, copying and saving the runs on show.

use std::path::PathBuf;

use super::{JobKind, Workspace};
use crate::{
    error::Result,
    export::{self, Format, Source},
    plots::{Panel, View, figure::page::Page},
    runs::{
        storage::{
            health::Health,
            saving::{RunInMemory, Saving},
        },
        timeline::Timeline,
    },
    task::{Status, Task},
    window::worker::{Outcome, Work, no_run},
};

impl Workspace {
    /// A copy of all that is on show, or of one panel. The worker adds the timelines.
    fn source(&self, panel: Option<Panel>) -> Result<Box<Source>> {
        if self.runs.is_empty() {
            return Err(no_run());
        }
        Ok(Box::new(Source {
            moment: None,
            runs: self.runs.clone(),
            timelines: Vec::new(),
            // An export has room for every panel.
            view: View { enlarged: panel.or(self.view.enlarged), paging: None, ..self.view.clone() },
            preview: self.preview.clone(),
            linear: self.linear.clone(),
            scan: self.scan.clone(),
            sweep: self.sweep.clone(),
            ensemble: self.ensemble.as_ref().map(|ensemble| ensemble.statistics.clone()),
        }))
    }

    pub(super) fn export(&mut self, request: export::Request, panel: Option<Panel>) -> Result<()> {
        Format::of(&request.path)?;
        self.spawn_on_runs(JobKind::Export, Work::Export(self.source(panel)?, request, self.destination))
    }

    pub(super) fn copy(&mut self, page: Page, panel: Option<Panel>) -> Result<()> {
        self.spawn_on_runs(JobKind::Copy, Work::Copy(self.source(panel)?, page))
    }

    pub(super) fn save_run(&mut self, path: PathBuf) -> Result<()> {
        let status = self.statuses.first().ok_or_else(no_run)?;
        let health = Health { warnings: status.warnings.clone(), failure: status.failure.clone() };
        let history = self.runs[0].history.clone();
        let mut started: Option<Saving> = None;
        let make_task = move |timelines: Vec<Timeline>| -> Task<Outcome> {
            Box::new(move |_| {
                let run = RunInMemory {
                    history: &history,
                    health: &health,
                    checkpoints: timelines[0].checkpoints(),
                    saved: timelines[0].saved_states(),
                };
                let Some(saving) = &mut started else {
                    started = Some(Saving::start(&run, &path)?);
                    return Ok(Status::Working(0.0));
                };
                Ok(saving.poll(&run)?.map(|()| {
                    let text = format!("Wrote {}: {} steps", path.display(), history.steps());
                    Outcome::Wrote(text, Some(path.clone()))
                }))
            })
        };
        self.spawn_on_runs(JobKind::SaveRun, Work::Local(Box::new(make_task)))
    }
}
