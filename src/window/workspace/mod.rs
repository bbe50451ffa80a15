//! Everything that the window shows, and what each of the user's actions does to it. It knows no
//! widgets: views read it and send it [`Message`]s.
//!
//! Each part owns its state and takes its own messages. [`Workspace`] routes those, and does what takes several parts.

mod analysis;
mod carry_over;
mod course;
mod draft;
mod ensemble;
mod jobs;
mod losses;
mod message;
mod next;
mod opening;
mod outbox;
mod playback;
mod runs;
#[cfg(test)]
pub mod tests;

use std::{rc::Rc, sync::Arc};

pub use analysis::{AnalysisMessage, ScanForm};
pub use course::{CourseMessage, Phase, Reading};
pub use draft::DraftMessage;
pub use ensemble::EnsembleMessage;
pub use jobs::{Job, JobKind};
pub use message::Message;
use next::Next;
pub use opening::Opening;
pub use outbox::{Arrangement, Clipping, Content, OutboxMessage};
pub use playback::{PlaybackMessage, SPEEDS};
pub use runs::RunsMessage;

use crate::{
    error::{Error, Result},
    export::{Format, Source},
    links::Link,
    physics::diagnostics::tracers::TracerStart,
    plots::{Need, Panel, Run, Scene, View},
    setup::{Action, Experiment, Setup, presets::PRESETS},
    window::worker::{Event, Finding, Goal, Origin, Outcome, Wake, Work, Worker, no_run},
};

pub struct Workspace {
    pub draft: draft::Draft,
    pub runs: runs::Runs,
    pub playback: playback::Playback,
    pub view: View,
    pub course: course::Course,
    pub analysis: analysis::Analysis,
    pub ensemble: ensemble::Ensemble,
    pub jobs: jobs::Jobs,
    pub outbox: outbox::Outbox,
    pub question: Option<losses::Question>,
    worker: Rc<dyn Worker>,
}

impl Workspace {
    pub fn new(opening: Opening, worker: Rc<dyn Worker>, wake: Wake) -> Result<Self> {
        let setup = Setup::preset(PRESETS[0].name)?;
        let mut workspace = Self {
            view: View::of(&setup),
            draft: draft::Draft::new(setup),
            runs: runs::Runs::new(worker.clone(), wake),
            playback: playback::Playback::new(),
            course: Default::default(),
            analysis: Default::default(),
            ensemble: Default::default(),
            jobs: jobs::Jobs::new(worker.clone()),
            outbox: Default::default(),
            question: None,
            worker,
        };
        workspace.inform_worker();
        // Answers bring no experiment of their own.
        if matches!(opening, Opening::Answers(_)) {
            workspace.update(Message::Restart);
        }
        workspace.update(Message::Open(opening));
        Ok(workspace)
    }

    pub fn scene<'a>(&'a self, view: &'a View) -> Scene<'a> {
        let scene =
            Scene { draft: self.draft.sound(), ..Scene::new(self.runs.iter().map(|run| &**run), view) };
        scene.with(self.analysis.findings(), self.ensemble.statistics().map(Arc::as_ref))
    }

    /// A copy of all that is on show, or of one panel. The worker adds the timelines.
    fn source(&self, panel: Option<Panel>) -> Result<Box<Source>> {
        self.runs.first().ok_or_else(no_run)?;
        Ok(Box::new(Source {
            runs: self.runs.iter().map(|run| Run::clone(run)).collect(),
            // An export has room for every panel.
            view: View { enlarged: panel.or(self.view.enlarged), paging: None, ..self.view.clone() },
            findings: self.analysis.findings().clone(),
            ensemble: self.ensemble.statistics().cloned(),
            ..Source::default()
        }))
    }

    /// The time on show, if the current run is paused there and is the one that a link would hold.
    pub fn paused_time(&self) -> Option<f64> {
        let time = self.playback.seeking().unwrap_or(self.runs.first()?.time());
        (time > 0.0 && !self.playback.is_playing() && !self.has_edits()).then_some(time)
    }

    /// Whether the next run would differ from the current one.
    pub fn has_edits(&self) -> bool {
        self.runs.lag_behind(self.draft.setup())
    }

    pub fn losses(&self, message: &Message) -> Vec<String> {
        losses::losses(message, self.draft.setup(), &self.course, &self.ensemble, &self.jobs)
    }

    /// Carries `message` out at once if that loses nothing, and otherwise asks first.
    pub fn update(&mut self, message: impl Into<Message>) {
        let message = message.into();
        let losses = self.losses(&message);
        if !losses.is_empty() {
            let is_link = matches!(message, Message::Open(Opening::Link(_)));
            let can_save_ensemble = self.ensemble.unsaved_members() > 0 && !is_link;
            self.question = Some(losses::Question { message, losses, can_save_ensemble });
        } else if let Err(error) = self.route(message).and_then(|next| self.carry_out(next)) {
            self.outbox.tell(Err(error));
        }
        // Theory starts at once, so that it is there for the next frame.
        self.refresh();
    }

    fn route(&mut self, message: Message) -> Result<Next> {
        let Self { draft, runs, playback, view, course, analysis, ensemble, jobs, outbox, .. } = self;
        match message {
            Message::Draft(own) => return draft.apply(own, runs.first().map(|run| run.time()), outbox),
            Message::Runs(own) => return runs.apply(own, view, jobs, outbox),
            // To play a lesson's step is to run it.
            Message::Playback(PlaybackMessage::TogglePlay)
                if course.is_predicting() && !playback.is_playing() =>
            {
                return self.route(CourseMessage::RunStep.into());
            }
            Message::Playback(own) => return Ok(playback.apply(own, runs, draft.setup())),
            Message::Course(own) => return course.apply(own, draft.setup(), view, jobs, outbox),
            Message::Analysis(own) => return analysis.apply(own, draft, runs.first(), view, jobs),
            Message::Ensemble(own) => return ensemble.apply(own, draft, runs.budget_mib(), view, jobs),
            Message::Outbox(own) => outbox.apply(own),
            Message::Cancel(id) => jobs.cancel(|job| job.id == id),
            Message::Quit => jobs.quit(),
            Message::Look(new) => *view = *new,
            Message::Restart => return Ok(Next::Restart),
            Message::Open(opening) => self.open(opening)?,
            Message::OpenPath(path) => {
                let opening = Opening::new(Some(&path), &[])?;
                outbox.remember(&path);
                self.update(Message::Open(opening));
            }
            Message::CloseLesson => self.close_lesson(),
            Message::Export(request, panel) => {
                Format::of(&request.path)?;
                let work = Work::Export(self.source(panel)?, request, self.outbox.destination);
                self.jobs.spawn_on(self.runs.ids(), JobKind::Export, vec![work])?;
            }
            Message::Copy(page, panel) => {
                let work = Work::Copy(self.source(panel)?, page);
                self.jobs.spawn_on(self.runs.ids(), JobKind::Copy, vec![work])?;
            }
            Message::GoAhead => {
                return self
                    .question
                    .take()
                    .map_or(Ok(Next::Nothing), |question| self.route(question.message));
            }
            Message::GoBack => {
                // The window may have been opened on a link that has now been declined.
                if self.question.take().is_some() && runs.is_empty() && !runs.is_pending() {
                    return Ok(Next::Restart);
                }
            }
        }
        Ok(Next::Nothing)
    }

    fn carry_out(&mut self, next: Next) -> Result<()> {
        match next {
            Next::Nothing => {}
            Next::Follow => {
                self.analysis.hear_of_edit(self.draft.setup(), &mut self.jobs);
                self.runs.follow(self.draft.follows_sliders());
                self.follow_edits();
            }
            Next::Branch(new) => self.branch(new),
            Next::Restart => self.start_draft(self.playback.play(self.draft.checked()?, None)),
            Next::Run(setup) => {
                self.draft.edit(*setup);
                self.analysis.hear_of_edit(self.draft.setup(), &mut self.jobs);
                self.carry_out(Next::Restart)?;
            }
            Next::RunToEnd(setup) => {
                self.carry_out(Next::Run(setup))?;
                self.playback.set_goal(Goal::Seek(self.draft.setup().scheme.end_time), &self.runs);
            }
            Next::Stage { plays } => self.stage_step(plays),
            Next::Pause => self.playback.set_goal(Goal::Hold, &self.runs),
        }
        Ok(())
    }

    /// Takes in what the worker and the jobs have sent.
    pub fn poll(&mut self) {
        while let Some(event) = self.worker.next_event() {
            self.receive(event);
        }
        for outcome in self.jobs.take_outcomes() {
            match outcome {
                Ok(outcome) => self.take_in(outcome),
                Err(error) => self.report_failure(error),
            }
        }
        if let Err(error) = self.ensemble.refresh_statistics(&mut self.jobs) {
            self.report_failure(error);
        }
        // The question stays true as jobs finish. Once nothing is at stake, the user gets what they asked for.
        if let Some(question) = self.question.take() {
            self.update(question.message);
        }
        self.follow_edits();
        self.refresh();
        // A run is checked once the user has stopped changing it.
        let is_calm = !self.runs.is_pending() && self.playback.seeking().is_none() && !self.has_edits();
        if let Some(run) = self.runs.first().filter(|_| is_calm && !self.course.has_secrets()) {
            self.analysis.check_quietly(run, &mut self.jobs);
        }
    }

    fn receive(&mut self, event: Event) {
        match event {
            Event::Started(runs) => self.runs.await_frames(runs),
            Event::NotStarted(id, error) => {
                self.outbox.tell(Err(error));
                if self.runs.stop_awaiting(id) {
                    self.playback.set_goal(Goal::Hold, &self.runs);
                }
            }
            Event::News(id, news) => self.runs.hear(id, news),
            Event::Frames(frames) => self.runs.show(frames, &mut self.view),
            Event::Settled(serial) if self.playback.awaits(serial) => {
                self.playback.rest();
                self.finish_step();
            }
            Event::Settled(_) => {}
            Event::Fault(error) => {
                self.runs.orphan();
                self.playback.rest();
                self.report_failure(error);
            }
        }
    }

    fn take_in(&mut self, outcome: Outcome) {
        match outcome {
            Outcome::Delivery(delivery) => self.outbox.deliver(delivery),
            Outcome::Check(check) => self.runs.show_check(&check),
            Outcome::Growth(growth) => {
                self.ensemble.take_in(growth, self.runs.budget_mib(), &mut self.jobs, &mut self.outbox)
            }
            Outcome::Finding(finding) => {
                let is_sweep = matches!(finding, Finding::Sweep(_));
                self.analysis.take_in(finding, &mut self.view);
                if is_sweep && !self.playback.is_busy() {
                    self.finish_step();
                }
            }
        }
    }

    fn report_failure(&mut self, error: Error) {
        // A question may have been waiting for this work, and going ahead would hide the error.
        self.question = None;
        self.outbox.tell(Err(error));
    }

    fn refresh(&mut self) {
        self.inform_worker();
        if let Some(draft) = self.draft.sound() {
            self.analysis.refresh_theory(draft, &self.view, &mut self.jobs);
        }
    }

    fn inform_worker(&mut self) {
        self.runs.inform(&self.view, self.ensemble.bytes_at_work(&self.jobs));
    }

    fn start(&mut self, origins: Vec<Origin>, tracers: Vec<TracerStart>, goal: Goal) {
        self.analysis.stop_checking(&mut self.jobs);
        self.course.await_verdict();
        self.runs.start(origins, tracers);
        self.inform_worker();
        self.playback.set_goal(goal, &self.runs);
        self.outbox.apply(OutboxMessage::DismissNotice);
    }

    fn start_draft(&mut self, goal: Goal) {
        let draft = self.draft.setup();
        if let Some(run) = self.runs.first() {
            carry_over::to_variation(&mut self.view, run.setup(), draft);
        }
        self.start(vec![Origin::Setup(draft.clone().into())], Vec::new(), goal);
    }

    fn follow_edits(&mut self) {
        if let Some(draft) = self.draft.sound().filter(|_| self.runs.is_time_to_follow()) {
            self.start_draft(Goal::Seek(draft.scheme.end_time));
        }
    }

    /// Starts the draft at the time on show, from as much of the current run as the two share.
    fn branch(&mut self, new: Option<Action>) {
        let draft = self.draft.setup();
        self.analysis.hear_of_edit(draft, &mut self.jobs);
        let Some(run) = self.runs.first() else { return };
        // A challenge is judged at the end of the run.
        let is_challenge = self.course.reading().is_some_and(|reading| reading.step().is_challenge());
        let plays =
            self.playback.is_playing() || new.is_some_and(|new| is_challenge || new == Action::Reverse);
        let goal = if plays { self.playback.play(draft, Some(run.time())) } else { Goal::Seek(run.time()) };
        let setup = Arc::new(draft.clone());
        let shared =
            run.setup().agrees_before(&setup).and_then(|time| run.history.start_for(setup.clone(), time));
        let origin = shared.map_or(Origin::Setup(setup), |history| Origin::Branch(run.id, history));
        self.start(vec![origin], run.tracers.clone(), goal);
    }

    fn open(&mut self, opening: Opening) -> Result<()> {
        if !matches!(opening, Opening::Answers(_)) {
            self.close_lesson();
        }
        match opening {
            Opening::Answers(file) => self.course.load_answers(&file, &mut self.view, &mut self.outbox),
            Opening::Experiment(experiment) => {
                let Experiment { setup, time } = *experiment;
                self.adopt(&setup, None);
                let goal = time.map_or_else(|| self.playback.play(&setup, None), Goal::Seek);
                self.start(vec![Origin::Setup(setup.into())], Vec::new(), goal);
            }
            Opening::Run(folder) => {
                self.adopt(&folder.setup, None);
                self.start(vec![Origin::Folder(folder.path)], Vec::new(), Goal::Latest);
            }
            Opening::Ensemble(folder) => {
                self.adopt(&folder.setup, None);
                self.start(vec![Origin::Setup(folder.setup.clone())], Vec::new(), Goal::Hold);
                self.ensemble.open(folder, &mut self.view, &mut self.jobs)?;
            }
            Opening::Link(link) => self.open_link(*link),
            Opening::Lesson(lesson) => {
                self.course.open(lesson, 0, Phase::Predict);
                self.stage_step(false);
            }
        }
        Ok(())
    }

    /// Makes `setup` the draft, in a link's view if it comes with one.
    fn adopt(&mut self, setup: &Setup, linked: Option<View>) {
        self.view = carry_over::to_experiment(&self.view, setup, linked);
        self.draft.adopt(setup.clone());
        self.playback.end_loop();
        self.analysis.forget(&mut self.jobs);
    }

    fn open_link(&mut self, mut link: Link) {
        self.outbox.arrangement =
            Some(Arrangement { opens_cfl_lab: link.opens_cfl_lab, embedding: link.embedding.take() });
        let mut plays_until = Some(f64::INFINITY);
        if let Some((lesson, index)) = link.lesson.take() {
            self.course.open(
                lesson,
                index,
                if link.time.is_some() { Phase::Observe } else { Phase::Predict },
            );
            plays_until = None;
        }
        self.start_link(link, plays_until);
    }

    fn stage_step(&mut self, plays: bool) {
        let Some(reading) = self.course.reading() else { return };
        let link = Link::of_step(reading.lesson.clone(), reading.index);
        self.start_link(link, plays.then_some(reading.step().run_to));
    }

    /// Starts a link's runs in its view. They go to its time, or else play until some time, or else wait.
    fn start_link(&mut self, link: Link, plays_until: Option<f64>) {
        self.adopt(&link.setup, Some(link.view));
        self.course.show_reply(&mut self.view);
        self.draft.follow_sliders(link.follows_sliders);
        self.runs.loosen_pins();
        let play = plays_until.map(|until| self.playback.play_until(&link.setup, None, until));
        let goal = link.time.map(Goal::Seek).or(play).unwrap_or(Goal::Hold);
        let setups = [link.setup].into_iter().chain(link.pinned);
        self.start(setups.map(|setup| Origin::Setup(setup.into())).collect(), link.tracers, goal);
        if goal != Goal::Hold && self.view.panels.iter().any(|panel| panel.needs(Need::Sweep)) {
            self.update(AnalysisMessage::SweepCfl);
        }
    }

    /// A lesson's step is judged once its run, and any sweep, have ended.
    fn finish_step(&mut self) {
        if !self.jobs.is_running(JobKind::Sweep) || self.analysis.findings().sweep.is_some() {
            self.course.finish_step(&self.runs, &mut self.view);
        }
    }

    /// Undoes what the lesson switched on or pinned, and leaves its run on show.
    fn close_lesson(&mut self) {
        if self.course.close(&mut self.view) {
            for id in self.runs.ids() {
                self.runs.unpin(id, &mut self.view);
            }
            self.draft.follow_sliders(false);
        }
    }
}
