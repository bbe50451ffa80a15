//! Working through a lesson.

use std::path::PathBuf;

use super::{JobKind, Workspace};
use crate::{
    error::Result,
    lessons::{
        Lesson, Question, Reply, Step,
        handout::{Handout, Kind},
    },
    links::Link,
    setup::Setup,
    window::worker::{Goal, Work},
};

pub struct Reading {
    pub lesson: Lesson,
    pub index: usize,
    pub phase: Phase,
    /// Whether the latest whole run has met the step's challenge, or else what it lacks.
    pub outcome: Option<std::result::Result<(), String>>,
    /// The run has got as far as it will, so that it can be measured.
    pub has_ended: bool,
    /// The reader has asked for the lesson's solution, so what meets the challenge is no longer their own.
    was_helped: bool,
}

/// How far the reader is through a step. Each phase reveals one more passage of its text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Phase {
    Predict,
    Observe,
    Explain,
}

impl Reading {
    pub fn new(lesson: Lesson, index: usize, phase: Phase) -> Self {
        Self { lesson, index, phase, outcome: None, has_ended: false, was_helped: false }
    }

    /// The verdict on the last run says nothing about the one that has just begun.
    pub(super) fn await_verdict(&mut self) {
        if let Some(outcome) = &mut self.outcome {
            *outcome = Err("This run will be judged at its end.".into());
        }
    }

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
            *reading = Reading::new(reading.lesson.clone(), index, Phase::Predict);
            self.stage_step(false);
        }
    }

    pub(super) fn run_step(&mut self) -> Result<()> {
        let Some(reading) = &mut self.reading else { return Ok(()) };
        // What the reader has changed is their try at a challenge.
        let is_try = reading.step().is_challenge() && self.draft != reading.step().setup;
        reading.phase = reading.phase.max(Phase::Observe);
        if is_try {
            return self.restart();
        }
        self.stage_step(true);
        Ok(())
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
            self.view.sketch = None;
            self.view.awaits_answer = false;
            self.follows_sliders = false;
        }
    }

    /// Starts the step's runs in the view that it asks for. Unless it `plays`, they wait at t = 0.
    fn stage_step(&mut self, plays: bool) {
        let Some(reading) = &self.reading else { return };
        let run_to = reading.step().run_to;
        let link = Link::of_step(reading.lesson.clone(), reading.index);
        self.adopt_link(&link);
        self.show_reply();
        let goal = if plays { self.playback.play_until(&link.setup, None, run_to) } else { Goal::Hold };
        self.start_link(link, goal);
    }

    /// The reader's answer to the present step.
    pub fn reply(&self) -> Reply {
        self.reading
            .as_ref()
            .map(|reading| self.progress.reply(&reading.lesson.id, &reading.step().id))
            .unwrap_or_default()
    }

    pub(super) fn take_reply(&mut self, reply: Reply) {
        let Some(reading) = &self.reading else { return };
        if let Some(sketch) = &mut self.view.sketch {
            sketch.points.clone_from(&reply.sketch);
        }
        self.progress.set_reply(&reading.lesson.id, &reading.step().id, &reply);
    }

    /// Puts the reader's sketch on its panel, and hides what would give a prediction away.
    pub(super) fn show_reply(&mut self) {
        self.follow_new_ids();
        let Some(reading) = &self.reading else { return };
        let last_to_answer_in =
            if reading.step().asks_measurement() { Phase::Observe } else { Phase::Predict };
        let view = reading.step().view_for(&self.reply(), reading.phase > last_to_answer_in);
        self.view.sketch = view.sketch;
        self.view.awaits_answer = view.awaits_answer;
        if reading.step().has_secret_answer() {
            self.view.theory = view.theory;
        }
    }

    /// Once the run has got as far as it will, this judges any challenge, and reveals the explanation.
    pub(super) fn finish_step(&mut self) {
        let mut reply = self.reply();
        let is_sweeping = self.job(JobKind::Sweep).is_some() && self.sweep.is_none();
        let (Some(reading), Some(run)) = (&mut self.reading, self.runs.first()) else { return };
        let step = &reading.lesson.steps[reading.index];
        let challenge =
            if let Some(Question::Challenge(challenge)) = &step.question { Some(challenge) } else { None };
        let end =
            run.setup().scheme.end_time.min(if challenge.is_some() { f64::INFINITY } else { step.run_to });
        let has_arrived = run.time() + run.frame.record.dt >= end;
        if is_sweeping || !has_arrived && self.statuses[0].failure.is_none() {
            return;
        }
        reading.has_ended = true;
        reading.phase = reading.phase.max(Phase::Observe);
        if let Some(challenge) = challenge {
            let shortfall =
                challenge.goal.shortfall(&Vec::from_iter(self.runs.iter().map(|run| &run.history)));
            if reading.outcome.insert(shortfall.map_or(Ok(()), Err)).is_err() {
                return;
            }
            if !reading.was_helped {
                reply.solution = Some(run.setup().to_toml());
            }
        }
        if !step.asks_measurement() {
            self.take_reply(reply);
            self.explain();
        }
    }

    pub(super) fn explain(&mut self) {
        let Some(reading) = &mut self.reading else { return };
        let is_new = reading.phase < Phase::Explain;
        reading.phase = Phase::Explain;
        self.take_reply(Reply { is_done: true, ..self.reply() });
        if is_new {
            self.show_reply();
        }
    }

    /// Runs the reader's own solution if there is one, and otherwise the lesson's.
    pub(super) fn show_solution(&mut self) -> Result<()> {
        let own = self.reply().solution.and_then(|text| Setup::from_toml(&text).ok());
        let Some(reading) = &mut self.reading else { return Ok(()) };
        let Some(Question::Challenge(challenge)) = reading.step().question.clone() else { return Ok(()) };
        reading.phase = Phase::Explain;
        reading.outcome = None;
        reading.was_helped = own.is_none();
        self.run_instead(own.unwrap_or(challenge.solution))
    }

    pub(super) fn save_handout(&mut self, kind: Kind, path: PathBuf) -> Result<()> {
        let Some(reading) = &self.reading else { return Ok(()) };
        let handout = Handout::new(&reading.lesson, kind, &self.progress);
        self.spawn(JobKind::Export, vec![Work::Handout(handout, path, self.destination)])
    }
}
