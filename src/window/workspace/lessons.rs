//! Working through a lesson.

use super::Workspace;
use crate::{
    lessons::{Lesson, Step},
    links::Link,
    window::worker::Goal,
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
        let Some(reading) = &self.reading else { return };
        let run_to = reading.step().run_to;
        let link = Link::of_step(reading.lesson.clone(), reading.index);
        self.adopt_link(&link);
        let goal = if plays { self.playback.play_until(&link.setup, None, run_to) } else { Goal::Hold };
        self.start_link(link, goal);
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
