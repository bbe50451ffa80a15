//! The CFL sweep, and theory ahead of a run.

use std::sync::Arc;

use super::{JobKind, Workspace};
use crate::{
    error::Result,
    plots::{Need, Panel, panels},
    window::worker::Work,
};

impl Workspace {
    pub(super) fn refresh_preview(&mut self) {
        let is_wanted = self.view.needs(Need::Preview) && self.draft_problem.is_none();
        if is_wanted
            && self.job(JobKind::Preview).is_none()
            && self.preview.as_ref().is_none_or(|preview| *preview.setup != self.draft)
        {
            let setup = Arc::new(self.draft.clone());
            // If no thread can be had, the panels go on saying that they are waiting.
            let _ = self.spawn(JobKind::Preview, vec![Work::Preview(setup)]);
        }
    }

    pub(super) fn sweep_cfl(&mut self) -> Result<()> {
        self.check_draft()?;
        if !self.view.panels.iter().any(|panel| panel.needs(Need::Sweep)) {
            self.view.panels = Panel::of_sweep();
            self.view.panels.push(panels::stability::PANEL);
        }
        self.view.enlarged = None;
        self.forget_sweep();
        self.spawn(JobKind::Sweep, vec![Work::Sweep(self.draft.clone().into())])
    }

    /// Drops the sweep, and any that is on its way.
    pub(super) fn forget_sweep(&mut self) {
        self.sweep = None;
        self.abandon(JobKind::Sweep);
    }
}
