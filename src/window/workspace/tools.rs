//! The CFL sweep, and theory ahead of a run.

use std::sync::Arc;

use super::{JobKind, Workspace, jobs::Outcome};
use crate::{
    error::Result,
    plots::{Need, Panel, Preview, panels},
    runs::sweep::Sweeping,
    task::{Clock, Status},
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
            let task = move |_: Clock| Ok(Status::Done(Outcome::Preview(Preview::new(setup.clone()))));
            let _ = self.spawn(JobKind::Preview, vec![Box::new(task)]);
        }
    }

    pub(super) fn sweep_cfl(&mut self) -> Result<()> {
        self.check_draft()?;
        if !self.view.panels.iter().any(|panel| panel.needs(Need::Sweep)) {
            self.view.panels = Panel::of_sweep();
            self.view.panels.push(panels::stability::PANEL);
        }
        let mut sweeping = Sweeping::new(&self.draft);
        self.view.enlarged = None;
        self.forget_sweep();
        let task = move |clock: Clock| Ok(sweeping.poll(clock)?.map(Outcome::Sweep));
        self.spawn(JobKind::Sweep, vec![Box::new(task)])
    }

    /// Drops the sweep, and any that is on its way.
    pub(super) fn forget_sweep(&mut self) {
        self.sweep = None;
        self.abandon(JobKind::Sweep);
    }
}
