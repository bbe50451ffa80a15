//! A step's panels as a picture, for a handout.

use super::{Step, run::Run};
use crate::{
    error::Result,
    export::Source,
    plots::{
        Need, View,
        figure::{page::Page, svg},
    },
    runs::timeline::Move,
    setup::Setup,
    task::Status,
};

const PAGE: Page = Page { size: [1100, 620], dark: false };

/// The runs on their way, a step at a poll.
pub struct Figure {
    runs: Vec<Run>,
    /// How many of them have arrived.
    arrived: usize,
    time: f64,
    view: View,
}

impl Figure {
    /// Of `setup` and the step's companions, at `time`.
    pub fn new(step: &Step, setup: &Setup, time: f64, mut view: View) -> Result<Self> {
        // Those are made by a tool, and not by a run.
        view.panels.retain(|panel| !panel.needs(Need::Sweep) && !panel.needs(Need::Scan));
        let mut runs =
            [setup].into_iter().chain(&step.companions).map(Run::new).collect::<Result<Vec<_>>>()?;
        runs[0].timeline.set_tracers(&step.tracer_starts());
        Ok(Self { runs, arrived: 0, time, view })
    }

    /// It ends with an SVG document.
    pub fn poll(&mut self) -> Result<Status<String>> {
        let count = self.runs.len() as f64;
        let Some(run) = self.runs.get_mut(self.arrived) else {
            let mut source =
                Source::of_runs(self.runs.drain(..).map(|run| (run.timeline, run.history)).collect());
            source.view = self.view.clone();
            return svg::document(&source.picture(PAGE), PAGE).map(Status::Done);
        };
        if run.approach(self.time)? == Move::Arrived {
            self.arrived += 1;
        }
        Ok(Status::Working(self.arrived as f64 / count))
    }
}
