//! A step's panels as a picture, for a handout.

use std::sync::Arc;

use super::Step;
use crate::{
    error::Result,
    export::Source,
    physics::diagnostics::history::History,
    plots::{
        Need, View,
        figure::{page::Page, svg},
    },
    runs::timeline::{Move, Timeline},
    setup::Setup,
    task::Status,
};

const PAGE: Page = Page { size: [1100, 620], dark: false };

/// The runs on their way, a step at a poll.
pub struct Figure {
    runs: Vec<(Timeline, History)>,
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
        let mut runs = Vec::new();
        for setup in [setup].into_iter().chain(&step.companions) {
            let timeline = Timeline::new(Arc::new(setup.clone()), 0)?;
            let mut history = History::new(timeline.setup().clone());
            history.push(timeline.record().clone());
            runs.push((timeline, history));
        }
        runs[0].0.set_tracers(&step.tracer_starts());
        Ok(Self { runs, arrived: 0, time, view })
    }

    /// It ends with an SVG document.
    pub fn poll(&mut self) -> Result<Status<String>> {
        let count = self.runs.len() as f64;
        let Some((timeline, history)) = self.runs.get_mut(self.arrived) else {
            let mut source = Source::of_runs(std::mem::take(&mut self.runs));
            source.view = self.view.clone();
            return svg::document(&source.picture(PAGE), PAGE).map(Status::Done);
        };
        match timeline.approach(self.time, false)? {
            Move::Arrived => self.arrived += 1,
            Move::Extended => history.push(timeline.record().clone()),
            Move::Underway | Move::Failed(_) => {}
        }
        Ok(Status::Working(self.arrived as f64 / count))
    }
}
