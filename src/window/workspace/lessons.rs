//! Working through a lesson.

use super::Workspace;
use crate::{
    lessons::{Lesson, Step},
    physics::diagnostics::tracers::TracerStart,
    plots::Need,
    window::worker::{Goal, Origin},
};

pub struct Reading {
    pub lesson: Lesson,
    pub index: usize,
    pub phase: Phase,
}

/// How far the reader is through a step. Each phase reveals one more passage of its text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Phase {
    Predict,
    Observe,
    Explain,
}

impl Reading {
    pub fn step(&self) -> &Step {
        &self.lesson.steps[self.index]
    }
}

impl Workspace {
    /// Sets the step up at t = 0, and waits for the reader's prediction.
    pub(super) fn enter_step(&mut self, index: usize) {
        if let Some(reading) = &mut self.reading
            && index < reading.lesson.steps.len()
        {
            reading.index = index;
            reading.phase = Phase::Predict;
            self.stage_step(false);
        }
    }

    pub(super) fn run_step(&mut self) {
        if let Some(reading) = &mut self.reading {
            reading.phase = reading.phase.max(Phase::Observe);
            self.stage_step(true);
        }
    }

    /// Undoes what the lesson switched on or pinned, and leaves its run on show.
    pub(super) fn close_lesson(&mut self) {
        if self.reading.take().is_some() {
            let ids: Vec<_> = self.statuses.iter().map(|status| status.id).collect();
            for id in ids {
                self.unpin(id);
            }
            self.view.theory = true;
            self.view.wave_frame = false;
            self.follows_sliders = false;
        }
    }

    /// Starts the step's runs in the view that it asks for. Unless it `plays`, they wait at t = 0.
    fn stage_step(&mut self, plays: bool) {
        let Some(step) = self.reading.as_ref().map(|reading| reading.step().clone()) else { return };
        self.adopt(step.setup.clone());
        for status in &mut self.statuses {
            status.is_pinned = false;
        }
        self.view.shown.clear();
        if let Some(shown) = step.show {
            self.view.shown.insert(0, shown);
        }
        self.view.wave_frame = step.wave_frame;
        self.view.theory = step.theory;
        self.view.panels = step.panels;
        self.follows_sliders = step.tool.is_some();
        let goal = if plays { self.playback.play_until(&step.setup, None, step.run_to) } else { Goal::Hold };
        let tracers =
            step.tracers.iter().map(|[x, v]| TracerStart { species: 0, time: 0.0, x: *x, v: *v }).collect();
        let mut origins = vec![Origin::Setup(step.setup.into())];
        for companion in step.companions {
            origins.push(Origin::Setup(companion.into()));
        }
        self.start(origins, tracers, goal);
        if plays && self.view.panels.iter().any(|panel| panel.needs(Need::Sweep)) {
            self.update(super::Message::SweepCfl);
        }
    }

    /// Reveals the explanation once the run has got as far as it will.
    pub(super) fn finish_step(&mut self) {
        let Some(reading) = &mut self.reading else { return };
        let Some(run) = self.runs.first() else { return };
        let end = reading.step().run_to.min(run.setup().scheme.end_time);
        let has_arrived = run.time() + run.frame.record.dt >= end;
        if has_arrived || self.statuses[0].failure.is_some() {
            reading.phase = Phase::Explain;
        }
    }
}
