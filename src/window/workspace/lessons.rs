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

/// How much of a step's text has been earned.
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
        if let Some(reading) = self.reading.as_mut().filter(|reading| index < reading.lesson.steps.len()) {
            (reading.index, reading.phase) = (index, Phase::Predict);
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
            ids.into_iter().for_each(|id| self.unpin(id));
            (self.view.theory, self.view.wave_frame, self.follows_sliders) = (true, false, false);
        }
    }

    fn stage_step(&mut self, plays: bool) {
        let Some(step) = self.reading.as_ref().map(|reading| reading.step().clone()) else { return };
        self.adopt(step.setup.clone());
        self.statuses.iter_mut().for_each(|status| status.is_pinned = false);
        self.view.shown = step.show.into_iter().map(|shown| (0, shown)).collect();
        (self.view.wave_frame, self.view.theory, self.view.panels) =
            (step.wave_frame, step.theory, step.panels);
        self.follows_sliders = step.tool.is_some();
        let goal = if plays { self.playback.play_until(&step.setup, None, step.run_to) } else { Goal::Hold };
        let tracers =
            step.tracers.iter().map(|[x, v]| TracerStart { species: 0, time: 0.0, x: *x, v: *v }).collect();
        self.start(
            [step.setup]
                .into_iter()
                .chain(step.companions)
                .map(|setup| Origin::Setup(setup.into()))
                .collect(),
            tracers,
            goal,
        );
        if plays && self.view.panels.iter().any(|panel| panel.needs(Need::Sweep)) {
            self.update(super::Message::SweepCfl);
        }
    }

    /// Reveals the explanation once the run has got as far as it will.
    pub(super) fn finish_step(&mut self) {
        let (Some(reading), Some(run)) = (&mut self.reading, self.runs.first()) else { return };
        let has_arrived =
            run.time() + run.frame.record.dt >= reading.step().run_to.min(run.setup().scheme.end_time);
        if has_arrived || self.statuses[0].failure.is_some() {
            reading.phase = Phase::Explain;
        }
    }
}
