//! The runs on show: the current one, and those that are pinned for comparison.

use std::{ops::Deref, path::PathBuf, rc::Rc, sync::Arc, time::Duration};

use super::{
    jobs::{JobKind, Jobs},
    next::Next,
    outbox::Outbox,
};
use crate::{
    error::{Error, Result},
    links::{MOST_PINNED, MOST_TRACERS},
    physics::diagnostics::tracers::TracerStart,
    plots::{Frame, Run, View},
    runs::{check::Check, storage::health::Health},
    setup::{Setup, Step},
    task::system_clock,
    window::worker::{News, Origin, Request, RunId, Started, Wake, Work, Worker, no_run},
};

const DEFAULT_BUDGET_MIB: usize = 512;
const MOST_RUNS: usize = MOST_PINNED + 1;
/// While a slider moves, a run gets this long to finish before a newer one cancels it.
const FOLLOW_PATIENCE: Duration = Duration::from_millis(70);

#[derive(Debug)]
pub enum RunsMessage {
    Pin,
    Unpin(RunId),
    DropTracer {
        species: usize,
        x: f64,
        v: f64,
    },
    /// Removes this many of the latest tracers.
    RemoveTracers(usize),
    /// Runs again with the CFL number that a blow-up suggests.
    Recover,
    /// Runs again with the remedy that the check suggests.
    Refine,
    /// The user has agreed to replace any run that is there.
    SaveRun(PathBuf),
    SetBudget(usize),
    /// Whether the browser's tab is out of sight.
    #[cfg(target_family = "wasm")]
    Hide(bool),
}

/// A run as the panels see it, with what else the window knows of it.
pub struct ShownRun {
    run: Run,
    pub id: RunId,
    /// It stays when the next run starts.
    pub is_pinned: bool,
    pub health: Health,
    pub tracers: Vec<TracerStart>,
}

impl Deref for ShownRun {
    type Target = Run;

    fn deref(&self) -> &Run {
        &self.run
    }
}

pub struct Runs {
    /// The current run first.
    list: Vec<ShownRun>,
    last_id: u64,
    budget_mib: usize,
    launch: Launch,
    worker: Rc<dyn Worker>,
    wake: Wake,
}

impl Deref for Runs {
    type Target = [ShownRun];

    fn deref(&self) -> &[ShownRun] {
        &self.list
    }
}

/// How things stand with the worker. The old runs stay on show until the new ones' first frames arrive.
#[derive(Default)]
struct Launch {
    /// The run asked for most recently, and when.
    awaited: Option<(RunId, Duration)>,
    arriving: Vec<Started>,
    /// The tracers that the awaited run starts with.
    tracers: Vec<TracerStart>,
    /// An edit has yet to be followed.
    is_behind: bool,
    /// The worker has lost its runs, so only their last pictures are left.
    is_orphaned: bool,
    /// What the worker was last told.
    sent_view: Option<View>,
    sent_budget: usize,
}

impl Runs {
    pub(super) fn new(worker: Rc<dyn Worker>, wake: Wake) -> Self {
        let launch = Launch::default();
        Self { list: Vec::new(), last_id: 0, budget_mib: DEFAULT_BUDGET_MIB, launch, worker, wake }
    }

    /// The memory for the runs and the ensemble together.
    pub fn budget_mib(&self) -> usize {
        self.budget_mib
    }

    #[cfg(test)]
    pub(super) fn sent_budget(&self) -> usize {
        self.launch.sent_budget
    }

    /// Whether other runs have been asked for than those on show.
    pub fn is_pending(&self) -> bool {
        self.launch.awaited.is_some()
    }

    /// Whether the worker has the runs on show.
    pub(super) fn is_live(&self) -> bool {
        !self.launch.is_orphaned && !self.is_empty()
    }

    /// Whether a run of `draft` would differ from the current one.
    pub(super) fn lag_behind(&self, draft: &Setup) -> bool {
        !self.is_pending() && self.first().is_some_and(|run| run.setup() != draft)
    }

    /// The CFL number to offer, if the current run's step was too long for it.
    pub fn safer_cfl(&self) -> Option<f64> {
        let run = self.first().filter(|run| run.setup().scheme.facts().has_cfl_limit)?;
        run.health.failure.as_ref()?.message.retry_cfl()
    }

    pub(super) fn ids(&self) -> Vec<RunId> {
        self.iter().map(|run| run.id).collect()
    }

    pub(super) fn apply(
        &mut self,
        message: RunsMessage,
        view: &mut View,
        jobs: &mut Jobs,
        outbox: &mut Outbox,
    ) -> Result<Next> {
        match message {
            RunsMessage::Pin => self.pin(outbox)?,
            RunsMessage::Unpin(id) => self.unpin(id, view),
            RunsMessage::DropTracer { species, x, v } => self.drop_tracer(species, x, v),
            RunsMessage::RemoveTracers(count) => {
                self.change_tracers(|tracers| tracers.truncate(tracers.len().saturating_sub(count)))
            }
            RunsMessage::Recover => {
                let Some(cfl) = self.safer_cfl() else { return Ok(Next::Nothing) };
                let mut setup = self[0].setup().clone();
                setup.edit().scheme.set_step(Some(Step::Cfl(cfl)));
                return Ok(Next::Run(setup.into()));
            }
            RunsMessage::Refine => {
                let remedy = self.first().and_then(|run| run.check.as_ref()?.remedy());
                return Ok(remedy.map_or(Next::Nothing, |remedy| Next::Run(remedy.setup.into())));
            }
            RunsMessage::SaveRun(path) => {
                let run = self.first().ok_or_else(no_run)?;
                let work = Work::saving(run.history.clone(), run.health.clone(), path);
                jobs.spawn_on(self.ids(), JobKind::SaveRun, vec![work])?;
            }
            RunsMessage::SetBudget(mib) => self.budget_mib = mib,
            #[cfg(target_family = "wasm")]
            RunsMessage::Hide(is_hidden) => self.send(Request::Hide(is_hidden)),
        }
        Ok(Next::Nothing)
    }

    pub(super) fn send(&self, request: Request) {
        self.worker.send(request);
    }

    /// Tells the worker of a new view, and of what the ensemble now leaves of the memory budget.
    pub(super) fn inform(&mut self, view: &View, ensemble_bytes: usize) {
        let bytes = self.budget_mib.saturating_sub(ensemble_bytes.div_ceil(1 << 20)) << 20;
        if bytes != self.launch.sent_budget {
            self.launch.sent_budget = bytes;
            self.send(Request::Budget(bytes));
        }
        let mut view = view.clone();
        // Until a new run's first frame arrives, the limits on show are the old run's.
        if self.is_pending() {
            view.peaks.clear();
        }
        if self.launch.sent_view.as_ref() != Some(&view) {
            self.launch.sent_view = Some(view.clone());
            self.send(Request::View(view.into()));
        }
    }

    /// The first origin becomes the current run, and the others are pinned beside it.
    pub(super) fn start(&mut self, origins: Vec<Origin>, tracers: Vec<TracerStart>) {
        let runs: Vec<_> = (self.last_id + 1..).map(RunId).zip(origins).collect();
        self.last_id += runs.len() as u64;
        self.launch.awaited = runs.first().map(|(id, _)| (*id, system_clock()));
        self.launch.is_behind = false;
        let keep = self.iter().filter(|run| run.is_pinned).map(|run| run.id).collect();
        self.send(Request::Start { runs, keep });
        self.send(Request::Tracers(tracers.clone()));
        self.launch.tracers = tracers;
    }

    /// Notes whether the latest edit is to be run.
    pub(super) fn follow(&mut self, follows: bool) {
        self.launch.is_behind = follows;
    }

    /// Whether it is time to run such an edit. If that must wait, the window is asked to look again.
    pub(super) fn is_time_to_follow(&self) -> bool {
        let is_free = self.launch.awaited.is_none_or(|(_, asked)| system_clock() - asked > FOLLOW_PATIENCE);
        if self.launch.is_behind && !is_free {
            (self.wake)();
        }
        self.launch.is_behind && is_free
    }

    fn pin(&mut self, outbox: &mut Outbox) -> Result<()> {
        if self.iter().filter(|run| run.is_pinned).count() + 1 >= MOST_RUNS {
            return Err(Error::input(format!("Up to {MOST_RUNS} runs can be compared. Unpin one first.")));
        }
        if self.is_live() && !self.is_pending() {
            self.list[0].is_pinned = true;
            outbox.tell(Ok("Pinned. Change something and run again to see both.".into()));
        }
        Ok(())
    }

    pub(super) fn unpin(&mut self, id: RunId, view: &mut View) {
        match self.iter().position(|run| run.id == id) {
            Some(0) => self.list[0].is_pinned = false,
            Some(index) => {
                self.list.remove(index);
                view.peaks.clear();
                self.send(Request::Forget(id));
            }
            None => {}
        }
    }

    /// They all stay on show until the next run takes their place.
    pub(super) fn loosen_pins(&mut self) {
        self.list.iter_mut().for_each(|run| run.is_pinned = false);
    }

    fn drop_tracer(&mut self, species: usize, x: f64, v: f64) {
        let Some(run) = self.first().filter(|run| species < run.setup().species.len()) else { return };
        // The picture may be drawn in the wave's frame, but a tracer starts in the laboratory's.
        let time = run.time();
        let start = TracerStart { species, time, x: x + run.frame.frame_speed * time, v };
        self.change_tracers(|tracers| {
            // The oldest make way.
            let excess = (tracers.len() + 1).saturating_sub(MOST_TRACERS);
            tracers.drain(..excess);
            tracers.push(start);
        });
    }

    fn change_tracers(&mut self, change: impl FnOnce(&mut Vec<TracerStart>)) {
        if !self.is_pending()
            && let Some(run) = self.list.first_mut()
        {
            change(&mut run.tracers);
            self.worker.send(Request::Tracers(run.tracers.clone()));
        }
    }

    pub(super) fn show_check(&mut self, check: &Arc<Check>) {
        for shown in self.list.iter_mut().filter(|run| run.setup() == check.setup()) {
            shown.run.check = Some(check.clone());
        }
    }

    /// Holds the runs that have started until their first frames come.
    pub(super) fn await_frames(&mut self, runs: Vec<Started>) {
        self.launch.arriving = runs;
    }

    /// Stops waiting for the run `id`. Returns false if the wait is for another run, or for none.
    pub(super) fn stop_awaiting(&mut self, id: RunId) -> bool {
        self.launch.awaited.take_if(|(awaited, _)| *awaited == id).is_some()
    }

    /// The worker has dropped every run. A browser's is even replaced, by one that has been told nothing.
    pub(super) fn orphan(&mut self) {
        self.launch = Launch { is_orphaned: true, ..Launch::default() };
        self.loosen_pins();
    }

    pub(super) fn hear(&mut self, id: RunId, news: News) {
        let shown = self.list.iter_mut().map(|it| (it.id, &mut it.run.history, &mut it.health));
        let arriving = self.launch.arriving.iter_mut().map(|it| (it.id, &mut it.history, &mut it.health));
        let Some((_, history, health)) = shown.chain(arriving).find(|(own, ..)| *own == id) else { return };
        match news {
            News::Records(records) => records.into_iter().for_each(|record| history.push(record)),
            News::Warning(warning) => health.warnings.push(warning),
            News::Failed(error) => health.failure = Some(error),
        }
    }

    /// The frames say which runs the worker has, and in which order.
    pub(super) fn show(&mut self, frames: Vec<(RunId, Frame)>, view: &mut View) {
        self.send(Request::FramesTaken);
        let is_new = !self.launch.arriving.is_empty();
        let is_rewound =
            self.first().zip(frames.first()).is_some_and(|(run, (_, new))| new.step < run.frame.step);
        if is_new || is_rewound {
            view.peaks.clear();
        }
        let mut old = std::mem::take(&mut self.list);
        let checks: Vec<_> = old.iter().filter_map(|run| run.check.clone()).collect();
        old.retain(|run| frames.iter().any(|(id, _)| *id == run.id));
        for (id, frame) in frames {
            view.remember_peaks(&frame);
            let frame = Arc::new(frame);
            if let Some(index) = old.iter().position(|run| run.id == id) {
                let mut shown = old.remove(index);
                shown.run.frame = frame;
                self.list.push(shown);
            } else if let Some(index) = self.launch.arriving.iter().position(|run| run.id == id) {
                let Started { history, prediction, health, .. } = self.launch.arriving.remove(index);
                // A new run takes the first colour that is free.
                let is_free = |colour: &usize| self.iter().chain(&old).all(|run| run.colour != *colour);
                let colour = (0..).find(is_free).unwrap_or_default();
                // A run that is only started again keeps its verdict.
                let check = checks.iter().find(|check| check.setup() == &**history.setup()).cloned();
                let run = Run { history, prediction, frame, colour, check };
                let is_pinned = !self.is_empty();
                let tracers = if is_pinned { Vec::new() } else { self.launch.tracers.clone() };
                self.list.push(ShownRun { run, id, is_pinned, health, tracers });
                self.stop_awaiting(id);
            }
        }
        if is_new {
            self.launch.is_orphaned = false;
        }
        view.whole_velocity_range = self.safer_cfl().is_some();
    }
}
