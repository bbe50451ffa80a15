//! Working through a lesson, and keeping the student's answers safe.

use std::path::PathBuf;

use super::{
    jobs::{JobKind, Jobs},
    next::Next,
    outbox::Outbox,
    runs::ShownRun,
};
use crate::{
    error::{Error, Result},
    lessons::{
        Lesson, Progress, Question, Reply, Step,
        handout::{Handout, Kind},
    },
    plots::View,
    setup::Setup,
    window::worker::Work,
};

#[derive(Debug)]
pub enum CourseMessage {
    /// Sets this step up at t = 0, and waits for the reader's prediction.
    EnterStep(usize),
    RunStep,
    /// The reader's answer to the present step, as it now stands.
    Answer(Reply),
    /// Runs the reader's own solution to a challenge if there is one, and otherwise the lesson's.
    ShowSolution,
    /// The reader has handed in a measurement, or has come back to a step that is done.
    Explain,
    NameStudent(String),
    SaveAnswers(PathBuf),
    LoadAnswers(PathBuf),
    SaveHandout(Kind, PathBuf),
}

#[derive(Default)]
pub struct Course {
    reading: Option<Reading>,
    progress: Progress,
    /// The answers as they were when they last got into the store or a file.
    safe: Progress,
    /// Why answers are not being stored, if they are not.
    storage_problem: Option<Error>,
}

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
    pub fn step(&self) -> &Step {
        &self.lesson.steps[self.index]
    }
}

impl Course {
    pub fn reading(&self) -> Option<&Reading> {
        self.reading.as_ref()
    }

    pub fn progress(&self) -> &Progress {
        &self.progress
    }

    /// The reader's answer to the present step.
    pub fn reply(&self) -> Reply {
        let reply = |reading: &Reading| self.progress.reply(&reading.lesson.id, &reading.step().id);
        self.reading().map(reply).unwrap_or_default()
    }

    pub fn is_predicting(&self) -> bool {
        self.reading().is_some_and(|reading| reading.phase == Phase::Predict)
    }

    /// Whether a lesson is waiting for the reader to predict what a warning or a check would give away.
    pub fn has_secrets(&self) -> bool {
        self.reading().is_some_and(|reading| reading.phase != Phase::Explain)
    }

    /// What the student must be told while their answers are not being stored.
    pub fn storage_warning(&self) -> Option<String> {
        let problem = self.storage_problem.as_ref()?;
        Some(format!("Your answers are not being kept: {problem}. Save them before you leave."))
    }

    pub fn has_unsaved_answers(&self) -> bool {
        self.storage_problem.is_some() && self.progress != self.safe
    }

    pub(super) fn apply(
        &mut self,
        message: CourseMessage,
        draft: &Setup,
        view: &mut View,
        jobs: &mut Jobs,
        outbox: &mut Outbox,
    ) -> Result<Next> {
        match message {
            CourseMessage::EnterStep(index) => {
                if let Some(reading) = self.reading.take_if(|reading| index < reading.lesson.steps.len()) {
                    self.open(reading.lesson, index, Phase::Predict);
                    return Ok(Next::Stage { plays: false });
                }
            }
            CourseMessage::RunStep => return Ok(self.run_step(draft)),
            CourseMessage::ShowSolution => return Ok(self.show_solution()),
            CourseMessage::Answer(reply) => self.take_reply(reply, view),
            CourseMessage::Explain => self.explain(view),
            CourseMessage::NameStudent(name) => self.progress.name_student(&name),
            CourseMessage::SaveAnswers(path) => {
                outbox.save_text(&path, self.progress.to_toml())?;
                self.safe = self.progress.clone();
            }
            CourseMessage::LoadAnswers(path) => self.load_answers(&Progress::open(&path)?, view, outbox),
            CourseMessage::SaveHandout(kind, path) => {
                if let Some(reading) = &self.reading {
                    let handout = Handout::new(&reading.lesson, kind, &self.progress);
                    jobs.spawn(JobKind::Export, vec![Work::Handout(handout, path, outbox.destination)])?;
                }
            }
        }
        Ok(Next::Nothing)
    }

    pub(super) fn open(&mut self, lesson: Lesson, index: usize, phase: Phase) {
        self.reading =
            Some(Reading { lesson, index, phase, outcome: None, has_ended: false, was_helped: false });
    }

    /// Undoes what the lesson did to the view. Returns false if none was open.
    pub(super) fn close(&mut self, view: &mut View) -> bool {
        if self.reading.is_some() {
            view.theory = true;
            view.wave_frame = false;
            view.sketch = None;
            view.awaits_answer = false;
        }
        self.reading.take().is_some()
    }

    fn run_step(&mut self, draft: &Setup) -> Next {
        let Some(reading) = &mut self.reading else { return Next::Nothing };
        reading.phase = reading.phase.max(Phase::Observe);
        // What the reader has changed is their try at a challenge.
        let is_try = reading.step().is_challenge() && *draft != reading.step().setup;
        if is_try { Next::Restart } else { Next::Stage { plays: true } }
    }

    fn show_solution(&mut self) -> Next {
        let own = self.reply().solution.and_then(|text| Setup::from_toml(&text).ok());
        let Some(reading) = &mut self.reading else { return Next::Nothing };
        let Some(Question::Challenge(challenge)) = reading.step().question.clone() else {
            return Next::Nothing;
        };
        reading.phase = Phase::Explain;
        reading.outcome = None;
        reading.was_helped = own.is_none();
        Next::Run(own.unwrap_or(challenge.solution).into())
    }

    /// The verdict on the last run says nothing about the one that has just begun.
    pub(super) fn await_verdict(&mut self) {
        if let Some(Reading { outcome: Some(outcome), .. }) = &mut self.reading {
            *outcome = Err("This run will be judged at its end.".into());
        }
    }

    fn take_reply(&mut self, reply: Reply, view: &mut View) {
        let Some(reading) = &self.reading else { return };
        if let Some(sketch) = &mut view.sketch {
            sketch.points.clone_from(&reply.sketch);
        }
        self.progress.set_reply(&reading.lesson.id, &reading.step().id, &reply);
    }

    /// Puts the reader's sketch on its panel, and hides what would give a prediction away.
    pub(super) fn show_reply(&mut self, view: &mut View) {
        let Some(reading) = &self.reading else { return };
        self.progress.follow_new_ids(&reading.lesson);
        let last_to_answer_in =
            if reading.step().asks_measurement() { Phase::Observe } else { Phase::Predict };
        let wanted = reading.step().view_for(&self.reply(), reading.phase > last_to_answer_in);
        view.sketch = wanted.sketch;
        view.awaits_answer = wanted.awaits_answer;
        if reading.step().has_secret_answer() {
            view.theory = wanted.theory;
        }
    }

    /// Once the run has got as far as it will, this judges any challenge, and reveals the explanation.
    pub(super) fn finish_step(&mut self, runs: &[ShownRun], view: &mut View) {
        let mut reply = self.reply();
        let (Some(reading), Some(run)) = (&mut self.reading, runs.first()) else { return };
        let step = &reading.lesson.steps[reading.index];
        let challenge =
            if let Some(Question::Challenge(challenge)) = &step.question { Some(challenge) } else { None };
        let end =
            run.setup().scheme.end_time.min(if challenge.is_some() { f64::INFINITY } else { step.run_to });
        let has_arrived = run.time() + run.frame.record.dt >= end;
        if !has_arrived && run.health.failure.is_none() {
            return;
        }
        reading.has_ended = true;
        reading.phase = reading.phase.max(Phase::Observe);
        if let Some(challenge) = challenge {
            let shortfall = challenge.goal.shortfall(&Vec::from_iter(runs.iter().map(|run| &run.history)));
            if reading.outcome.insert(shortfall.map_or(Ok(()), Err)).is_err() {
                return;
            }
            if !reading.was_helped {
                reply.solution = Some(run.setup().to_toml());
            }
        }
        if !step.asks_measurement() {
            self.take_reply(reply, view);
            self.explain(view);
        }
    }

    fn explain(&mut self, view: &mut View) {
        let Some(reading) = &mut self.reading else { return };
        let is_new = reading.phase < Phase::Explain;
        reading.phase = Phase::Explain;
        self.take_reply(Reply { is_done: true, ..self.reply() }, view);
        if is_new {
            self.show_reply(view);
        }
    }

    pub(super) fn load_answers(&mut self, file: &Progress, view: &mut View, outbox: &mut Outbox) {
        outbox.tell(Ok(self.take_answers(view, |progress| progress.take_in(file))));
    }

    /// Changes the answers by some that come from the store or a file, and shows the result.
    pub fn take_answers<T>(&mut self, view: &mut View, change: impl FnOnce(&mut Progress) -> T) -> T {
        let were_safe = self.progress == self.safe;
        let on_show = self.reply();
        let outcome = change(&mut self.progress);
        if were_safe {
            self.safe = self.progress.clone();
        }
        if let Some(reading) = &self.reading {
            self.progress.follow_new_ids(&reading.lesson);
        }
        if self.reply() != on_show {
            self.show_reply(view);
        }
        outcome
    }

    /// Takes the outcome of an attempt to store the answers.
    pub fn hear_of_storing(&mut self, problem: Option<Error>) {
        if problem.is_none() {
            self.safe = self.progress.clone();
        }
        self.storage_problem = problem;
    }
}
