//! Everything that the window shows, and what each of the user's actions does to it. It knows no
//! widgets: views read it and send it [`Message`]s.

mod answers;
mod checks;
mod clipping;
mod edits;
mod ensemble;
mod exports;
mod files;
mod jobs;
mod lessons;
mod links;
mod losses;
mod playback;
mod runs;
#[cfg(test)]
pub mod tests;
mod theory;
mod tools;

use std::{path::PathBuf, sync::Arc};

pub use clipping::{Clipping, Content};
pub use ensemble::EnsembleRun;
pub use files::Opening;
pub use jobs::{Job, JobId, JobKind};
pub use lessons::{Phase, Reading};
pub use links::Arrangement;
pub use losses::{Answer, Question};
pub use playback::{Playback, SPEEDS};
pub use runs::Status;

use crate::{
    error::{Error, Result},
    export::{self, MemoryFile},
    lessons::{Progress, Reply, handout::Kind},
    plots::{Panel, Preview, Run, Scene, View, figure::page::Page, linear::Linear},
    runs::{scan::Scan, sweep::Sweep},
    setup::{Action, Setup, Stroke},
    window::worker::{Destination, Outcome, Request, RunId, Wake, Worker},
};

pub const DEFAULT_BUDGET_MIB: usize = 512;

#[derive(Debug)]
pub enum Message {
    /// Changes the setup of the next run.
    Edit(Box<Setup>),
    /// What is wrong with text that has been typed for the setup, and so is not part of it.
    Typo(Option<Error>),
    /// Whether the user is holding a control, by the pointer or by typing in it.
    Hold(bool),
    Undo,
    Redo,
    /// Reverses the plasma, or paints on it, at the time on show.
    Touch(Action, Option<Stroke>),
    ClearEvents,
    Look(Box<View>),
    Restart,
    TogglePlay,
    Step(i32),
    Seek(f64),
    /// A place in [`SPEEDS`].
    SetSpeed(usize),
    SetLoop(Option<[f64; 2]>),
    FollowSliders(bool),
    /// Runs again with the CFL number that a blow-up suggests.
    Recover,
    /// Finds out how far the current run can be trusted.
    Check,
    /// Runs again with the remedy that the check suggests.
    Refine,
    Pin,
    Unpin(RunId),
    DropTracer {
        species: usize,
        x: f64,
        v: f64,
    },
    /// Removes this many of the latest tracers.
    RemoveTracers(usize),
    SetBudget(usize),
    /// Whether the browser's tab is out of sight.
    #[cfg(target_family = "wasm")]
    Hide(bool),
    Open(Opening),
    OpenPath(PathBuf),
    SaveSetup(PathBuf),
    /// The user has agreed to replace any run that is there.
    SaveRun(PathBuf),
    SaveEnsemble(PathBuf),
    Export {
        request: export::Request,
        panel: Option<Panel>,
    },
    Copy(Page, Option<Panel>),
    CopyText {
        text: String,
        notice: String,
    },
    LessonStep(usize),
    LessonRun,
    /// The reader's answer to the present step, as it now stands.
    LessonReply(Reply),
    /// Runs a challenge's own solution.
    LessonSolution,
    /// The reader has handed in a measurement, or has come back to a step that is done.
    LessonExplain,
    NameStudent(String),
    SaveAnswers(PathBuf),
    LoadAnswers(PathBuf),
    SaveHandout(Kind, PathBuf),
    CloseLesson,
    SweepCfl,
    StartScan {
        key: String,
        range: [f64; 2],
        count: usize,
    },
    /// Opens the scan's run that is nearest to this value.
    OpenScanned(f64),
    StartEnsemble(usize),
    SetHistogram(usize, [f64; 2]),
    Cancel(JobId),
    Notify(Result<String>),
    DismissNotice,
    Quit,
    /// To the [`Question`] that is open.
    Answer(Answer),
}

pub struct Workspace {
    /// The setup of the next run.
    pub draft: Setup,
    pub draft_problem: Option<Error>,
    pub typo: Option<Error>,
    /// The current run, then the pinned ones; and for each, what is not drawn in panels.
    pub runs: Vec<Run>,
    pub statuses: Vec<Status>,
    pub view: View,
    pub playback: Playback,
    /// Whether an edit reruns the whole simulation at once.
    pub follows_sliders: bool,
    pub edits: edits::Edits,
    pub reading: Option<Reading>,
    pub progress: Progress,
    safekeeping: answers::Safekeeping,
    pub preview: Option<Preview>,
    pub linear: Option<Linear>,
    pub scan: Option<Scan>,
    pub sweep: Option<Sweep>,
    pub ensemble: Option<EnsembleRun>,
    pub jobs: Vec<Job>,
    jobs_started: u64,
    pub question: Option<Question>,
    is_quitting: bool,
    /// The outcome of the last thing that the user asked for.
    pub notice: Option<Result<String>>,
    /// Files opened or saved, the latest first.
    pub recent: Vec<PathBuf>,
    pub budget_mib: usize,
    /// On its way to the clipboard.
    pub copied: Option<Clipping>,
    pub destination: Destination,
    /// Files on their way to the browser.
    pub downloads: Vec<MemoryFile>,
    /// From a link that has just been opened, on its way to the window.
    pub arrangement: Option<Arrangement>,
    launch: runs::Launch,
    /// The latest run whose check has been started, so that one that fails is not tried again and again.
    checked_run: Option<RunId>,
    /// What the worker was last told.
    sent_view: Option<View>,
    sent_budget: usize,
    worker: Box<dyn Worker>,
    wake: Wake,
}

impl Workspace {
    pub fn new(opening: Opening, worker: Box<dyn Worker>, wake: Wake) -> Result<Self> {
        let draft = Setup::preset(crate::setup::presets::PRESETS[0].name)?;
        let mut workspace = Self {
            view: View::of(&draft),
            draft,
            draft_problem: None,
            typo: None,
            runs: Vec::new(),
            statuses: Vec::new(),
            playback: Playback::default(),
            follows_sliders: false,
            edits: Default::default(),
            reading: None,
            progress: Progress::default(),
            safekeeping: Default::default(),
            preview: None,
            linear: None,
            scan: None,
            sweep: None,
            ensemble: None,
            jobs: Vec::new(),
            jobs_started: 0,
            question: None,
            is_quitting: false,
            notice: None,
            recent: Vec::new(),
            budget_mib: DEFAULT_BUDGET_MIB,
            copied: None,
            destination: Destination::Disk,
            downloads: Vec::new(),
            arrangement: None,
            launch: runs::Launch::default(),
            checked_run: None,
            sent_view: None,
            sent_budget: 0,
            worker,
            wake,
        };
        workspace.send_budget();
        // Answers bring no experiment of their own.
        if matches!(opening, Opening::Answers(_)) {
            workspace.update(Message::Restart);
        }
        workspace.update(Message::Open(opening));
        Ok(workspace)
    }

    pub fn scene<'a>(&'a self, view: &'a View) -> Scene<'a> {
        let ensemble = self.ensemble.as_ref().map(|ensemble| &*ensemble.statistics);
        Scene {
            draft: Some(&self.draft).filter(|_| self.draft_problem.is_none()),
            preview: self.preview.as_ref(),
            linear: self.linear.as_ref(),
            scan: self.scan.as_ref(),
            sweep: self.sweep.as_ref(),
            ensemble,
            ..Scene::new(&self.runs, view)
        }
    }

    /// Whether the next run would differ from the current one.
    pub fn has_edits(&self) -> bool {
        !self.launch.is_pending() && self.runs.first().is_some_and(|run| *run.setup() != self.draft)
    }

    /// Refuses to go on with a draft that is impossible, or is not what the user has typed.
    fn check_draft(&self) -> Result<()> {
        match self.typo.as_ref().or(self.draft_problem.as_ref()) {
            Some(problem) => Err(problem.clone()),
            None => Ok(()),
        }
    }

    pub fn update(&mut self, message: Message) {
        if let Err(error) = self.apply_or_ask(message) {
            self.notice = Some(Err(error));
        }
        self.send_budget();
        self.send_view();
        // Theory starts at once, so that it is there for the next frame.
        self.refresh_linear();
    }

    fn apply(&mut self, message: Message) -> Result<()> {
        match message {
            Message::Edit(setup) => self.edit(*setup),
            Message::Typo(typo) => {
                // The refusal to run with the old typo no longer applies.
                if self.typo.is_some() && self.notice == self.typo.clone().map(Err) {
                    self.notice = None;
                }
                self.typo = typo;
            }
            Message::Hold(is_held) => self.edits.hold(is_held),
            Message::Undo => self.undo(true),
            Message::Redo => self.undo(false),
            Message::Touch(action, stroke) => self.touch(action, stroke)?,
            Message::ClearEvents => self.clear_events(),
            Message::Look(view) => self.view = *view,
            Message::Restart => self.restart()?,
            Message::TogglePlay => self.toggle_play()?,
            Message::Step(count) => self.step(count),
            Message::Seek(time) => self.seek(time),
            Message::SetSpeed(place) => {
                self.change_playback(|playback| playback.speed = place.min(SPEEDS.len() - 1))
            }
            Message::SetLoop(range) => {
                self.change_playback(|playback| playback.repeat = range.filter(|[from, to]| from < to))
            }
            Message::FollowSliders(follows) => self.follows_sliders = follows,
            Message::Recover => self.recover()?,
            Message::Check => self.start_check(JobKind::Check)?,
            Message::Refine => self.refine()?,
            Message::Pin => self.pin()?,
            Message::Unpin(id) => self.unpin(id),
            Message::DropTracer { species, x, v } => self.drop_tracer(species, x, v),
            Message::RemoveTracers(count) => self.remove_tracers(count),
            Message::SetBudget(mib) => self.budget_mib = mib,
            #[cfg(target_family = "wasm")]
            Message::Hide(is_hidden) => self.worker.send(Request::Hide(is_hidden)),
            Message::Open(opening) => self.open(opening),
            Message::OpenPath(path) => self.open_path(&path)?,
            Message::SaveSetup(path) => self.save_setup(&path)?,
            Message::SaveRun(path) => self.save_run(path)?,
            Message::SaveEnsemble(path) => self.save_ensemble(path)?,
            Message::Export { request, panel } => self.export(request, panel)?,
            Message::Copy(page, panel) => self.copy(page, panel)?,
            Message::CopyText { text, notice } => self.clip(Content::Text(text), notice),
            Message::LessonStep(index) => self.enter_step(index),
            Message::LessonRun => self.run_step()?,
            Message::LessonReply(reply) => self.take_reply(reply),
            Message::LessonSolution => self.show_solution()?,
            Message::LessonExplain => self.explain(),
            Message::NameStudent(name) => self.progress.name_student(&name),
            Message::SaveAnswers(path) => self.save_answers(&path)?,
            Message::LoadAnswers(path) => self.load_answers(&Progress::open(&path)?),
            Message::SaveHandout(kind, path) => self.save_handout(kind, path)?,
            Message::CloseLesson => self.close_lesson(),
            Message::SweepCfl => self.sweep_cfl()?,
            Message::StartScan { key, range, count } => self.start_scan(&key, range, count)?,
            Message::OpenScanned(value) => self.open_scanned(value)?,
            Message::StartEnsemble(members) => self.start_ensemble(members)?,
            Message::SetHistogram(index, range) => self.set_histogram(index, range),
            Message::Cancel(id) => self.cancel_jobs(|job| job.id == id),
            Message::Notify(notice) => self.notice = Some(notice),
            Message::DismissNotice => self.notice = None,
            Message::Quit => self.quit(),
            Message::Answer(answer) => self.answer(answer)?,
        }
        Ok(())
    }

    /// Takes in what the worker and the jobs have sent.
    pub fn poll(&mut self) {
        while let Some(event) = self.worker.next_event() {
            self.receive(event);
        }
        for outcome in self.take_outcomes() {
            match outcome {
                Ok(outcome) => self.take_in(outcome),
                Err(error) => self.report_failed_job(error),
            }
        }
        self.refresh_statistics();
        self.refresh_question();
        self.send_budget();
        self.follow_edits();
        self.refresh_preview();
        self.refresh_linear();
        self.check_quietly();
        self.send_view();
    }

    fn take_in(&mut self, outcome: Outcome) {
        match outcome {
            Outcome::Wrote(text, path) => {
                self.notice = Some(Ok(text));
                if let Some(path) = path {
                    self.remember(&path);
                }
            }
            Outcome::Download(file) => self.download(file),
            Outcome::Copied(bitmap) => self.clip(Content::Picture(bitmap), "Copied the picture".into()),
            Outcome::Preview(preview) => self.preview = Some(preview),
            Outcome::Linear(linear) => self.show_linear(*linear),
            Outcome::ScanPoint(point) => {
                if let Some(scan) = &mut self.scan {
                    scan.points.insert(scan.points.partition_point(|known| known.value < point.value), point);
                }
            }
            Outcome::ScanTheory(theory) => {
                if let Some(scan) = &mut self.scan {
                    scan.theory = theory;
                }
            }
            Outcome::Sweep(sweep) => {
                self.sweep = Some(sweep);
                if !self.playback.is_busy {
                    self.finish_step();
                }
            }
            Outcome::Check(check) => self.show_check(&check),
            Outcome::Member(member) => self.add_member(member),
            Outcome::Statistics(statistics) => self.show_statistics(statistics),
            Outcome::SavedMembers { setup, count, folder, total } => {
                self.mark_saved(&setup, count);
                self.notice = Some(Ok(format!("Wrote {}: {total} members", folder.display())));
                self.remember(&folder);
            }
        }
    }

    /// Tells the worker what is left of the memory budget beside the ensemble.
    fn send_budget(&mut self) {
        let bytes = self.budget_mib.saturating_sub(self.ensemble_bytes().div_ceil(1 << 20)) << 20;
        if bytes != self.sent_budget {
            self.sent_budget = bytes;
            self.worker.send(Request::Budget(bytes));
        }
    }

    fn send_view(&mut self) {
        // Until a new run's first frame arrives, the limits on show are the old run's.
        let view = if self.launch.is_pending() {
            View { peaks: Default::default(), ..self.view.clone() }
        } else {
            self.view.clone()
        };
        if self.sent_view.as_ref() != Some(&view) {
            self.sent_view = Some(view.clone());
            self.worker.send(Request::View(view.into()));
        }
    }

    fn current_setup(&self) -> Option<&Arc<Setup>> {
        self.runs.first().map(|run| run.history.setup())
    }
}
