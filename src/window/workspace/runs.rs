//! Starting runs, keeping some for comparison, and taking in the worker's events.

use std::{sync::Arc, time::Duration};

use super::{Reading, Workspace};
use crate::{
    error::{Error, Result},
    links::{MOST_PINNED, MOST_TRACERS},
    physics::{
        diagnostics::{history::History, tracers::TracerStart},
        simulation::safer_cfl,
        theory::advice::Warning,
    },
    plots::{Frame, Panel, Run, View, panels::start},
    runs::sweep::Sweep,
    setup::{Setup, Step, knobs},
    task::system_clock,
    window::worker::{Event, Goal, Origin, Request, RunId, Started},
};

const MOST_RUNS: usize = MOST_PINNED + 1;
/// While a slider moves, a run gets this long to finish before a newer one cancels it.
const FOLLOW_PATIENCE: Duration = Duration::from_millis(70);

#[derive(Clone, Debug)]
pub struct Status {
    pub id: RunId,
    /// It stays when the next run starts.
    pub is_pinned: bool,
    pub warnings: Vec<Warning>,
    pub failure: Option<Error>,
    pub tracers: Vec<TracerStart>,
}

/// Runs on their way. The old ones stay on show until the new ones' first frames arrive.
#[derive(Default)]
pub struct Launch {
    last_id: u64,
    /// The run asked for most recently, and when.
    awaited: Option<(RunId, Duration)>,
    arriving: Vec<(Status, Started)>,
    /// The tracers that the awaited run starts with.
    tracers: Vec<TracerStart>,
    /// An edit has yet to be followed.
    is_behind: bool,
    /// The worker has lost its runs, so only their last pictures are left.
    pub is_orphaned: bool,
}

impl Launch {
    pub fn is_pending(&self) -> bool {
        self.awaited.is_some()
    }

    /// Stops waiting for the run `id`. Returns false if the wait is for another run, or for none.
    fn stop_awaiting(&mut self, id: RunId) -> bool {
        self.awaited.take_if(|(awaited, _)| *awaited == id).is_some()
    }

    /// Holds the runs that have started until their first frames come. All but the first are pinned.
    fn await_frames(&mut self, runs: Vec<Started>) {
        self.arriving.clear();
        for (index, run) in runs.into_iter().enumerate() {
            let status = Status {
                id: run.id,
                is_pinned: index > 0,
                warnings: run.health.warnings.clone(),
                failure: run.health.failure.clone(),
                tracers: if index == 0 { self.tracers.clone() } else { Vec::new() },
            };
            self.arriving.push((status, run));
        }
    }
}

/// Whether two setups span the same x, t and v, so that a zoom into one suits the other.
fn have_same_axes(old: &Setup, new: &Setup) -> bool {
    let v_ends =
        |setup: &Setup| setup.species.iter().map(|species| species.v_mesh().range()).collect::<Vec<_>>();
    old.x_mesh() == new.x_mesh() && old.scheme.end_time == new.scheme.end_time && v_ends(old) == v_ends(new)
}

/// Removes the entry of the run `id` from a list.
fn take_run<T>(runs: &mut Vec<(Status, T)>, id: RunId) -> Option<(Status, T)> {
    let index = runs.iter().position(|(status, _)| status.id == id)?;
    Some(runs.remove(index))
}

impl Workspace {
    /// The first origin becomes the current run, and the others are pinned beside it.
    pub(super) fn start(&mut self, origins: Vec<Origin>, tracers: Vec<TracerStart>, goal: Goal) {
        self.stop_checking();
        self.reading.iter_mut().for_each(Reading::await_verdict);
        let mut runs = Vec::new();
        for origin in origins {
            self.launch.last_id += 1;
            runs.push((RunId(self.launch.last_id), origin));
        }
        self.launch.awaited = runs.first().map(|(id, _)| (*id, system_clock()));
        self.launch.is_behind = false;
        let keep = self.statuses.iter().filter(|status| status.is_pinned).map(|status| status.id).collect();
        self.worker.send(Request::Start { runs, keep });
        self.worker.send(Request::Tracers(tracers.clone()));
        self.launch.tracers = tracers;
        self.send_view();
        self.set_goal(goal);
        self.notice = None;
    }

    /// Makes `setup` the draft, in the view that it opens with.
    pub(super) fn adopt(&mut self, setup: Setup) {
        let View { si, dark, theory, cells, .. } = self.view;
        self.view = View { si, dark, theory, cells, pixels: self.view.pixels.clone(), ..View::of(&setup) };
        self.draft = setup;
        self.draft_problem = None;
        self.edits = Default::default();
        self.playback.repeat = None;
        self.forget_linear();
        self.forget_sweep();
    }

    pub(super) fn edit(&mut self, mut setup: Setup) {
        knobs::keep_meshes_sensible(&self.draft, &mut setup);
        self.edits.remember(&self.draft);
        self.set_draft(setup);
        self.follow_edit();
    }

    pub(super) fn set_draft(&mut self, setup: Setup) {
        self.stop_quiet_check();
        if !Sweep::is_the_same_for(&self.draft, &setup) {
            self.forget_sweep();
        }
        self.draft_problem = setup.check().err();
        self.draft = setup;
    }

    /// Reruns after an edit, if the run follows the sliders.
    pub(super) fn follow_edit(&mut self) {
        self.launch.is_behind = self.follows_sliders;
        self.follow_edits();
    }

    pub(super) fn follow_edits(&mut self) {
        let is_free = self.launch.awaited.is_none_or(|(_, asked)| system_clock() - asked > FOLLOW_PATIENCE);
        if self.launch.is_behind && self.draft_problem.is_none() {
            if is_free {
                self.start_draft(Goal::Seek(self.draft.scheme.end_time));
            } else {
                (self.wake)();
            }
        }
    }

    pub(super) fn restart(&mut self) -> Result<()> {
        self.check_draft()?;
        self.start_draft(self.playback.play(&self.draft, None));
        Ok(())
    }

    fn start_draft(&mut self, goal: Goal) {
        if let Some(old) = self.current_setup().cloned() {
            // Panels that the new setup calls for appear, and the user's own choices stay.
            if self.view.panels == Panel::dashboard(&old) {
                self.view.panels = Panel::dashboard(&self.draft);
            }
            if !have_same_axes(&old, &self.draft) {
                self.view.zoom.retain(|key, _| start::AXES.contains(key));
            }
        }
        self.start(vec![Origin::Setup(self.draft.clone().into())], Vec::new(), goal);
    }

    /// The CFL number to offer, if the current run's step was too long for it.
    pub fn safer_cfl(&self) -> Option<f64> {
        let setup = self.current_setup()?;
        if !setup.scheme.is_explicit() || self.statuses[0].failure.is_none() {
            return None;
        }
        Some(safer_cfl(setup, setup.nominal_cfl()))
    }

    pub(super) fn recover(&mut self) -> Result<()> {
        let Some(cfl) = self.safer_cfl() else { return Ok(()) };
        let mut setup = self.runs[0].setup().clone();
        setup.scheme.set_step(Some(Step::Cfl(cfl)));
        self.run_instead(setup)
    }

    /// Starts a variation of the present experiment, in the same view.
    pub(super) fn run_instead(&mut self, setup: Setup) -> Result<()> {
        self.edits.remember(&self.draft);
        self.set_draft(setup);
        self.restart()
    }

    pub(super) fn pin(&mut self) -> Result<()> {
        if self.statuses.iter().filter(|status| status.is_pinned).count() + 1 >= MOST_RUNS {
            return Err(Error::input(format!("Up to {MOST_RUNS} runs can be compared. Unpin one first.")));
        }
        let is_live = !self.launch.is_pending() && !self.launch.is_orphaned;
        if is_live && let Some(status) = self.statuses.first_mut() {
            status.is_pinned = true;
            self.notice = Some(Ok("Pinned. Change something and run again to see both.".into()));
        }
        Ok(())
    }

    pub(super) fn unpin(&mut self, id: RunId) {
        match self.statuses.iter().position(|status| status.id == id) {
            Some(0) => self.statuses[0].is_pinned = false,
            Some(index) => {
                self.statuses.remove(index);
                self.runs.remove(index);
                self.view.peaks.clear();
                self.worker.send(Request::Forget(id));
            }
            None => {}
        }
    }

    pub(super) fn drop_tracer(&mut self, species: usize, x: f64, v: f64) {
        let Some(run) = self.runs.first() else { return };
        if species >= run.setup().species.len() {
            return;
        }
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

    pub(super) fn remove_tracers(&mut self, count: usize) {
        self.change_tracers(|tracers| tracers.truncate(tracers.len().saturating_sub(count)));
    }

    fn change_tracers(&mut self, change: impl FnOnce(&mut Vec<TracerStart>)) {
        if !self.launch.is_pending()
            && let Some(status) = self.statuses.first_mut()
        {
            change(&mut status.tracers);
            self.worker.send(Request::Tracers(status.tracers.clone()));
        }
    }

    pub(super) fn receive(&mut self, event: Event) {
        match event {
            Event::Started(runs) => self.launch.await_frames(runs),
            Event::NotStarted(id, error) => {
                self.notice = Some(Err(error));
                if self.launch.stop_awaiting(id) {
                    self.set_goal(Goal::Hold);
                }
            }
            Event::Records(id, records) => self.with_run(id, |_, history| {
                for record in records {
                    history.push(record);
                }
            }),
            Event::Warning(id, warning) => self.with_run(id, |status, _| status.warnings.push(warning)),
            Event::Failed(id, error) => self.with_run(id, |status, _| status.failure = Some(error)),
            Event::Frames(frames) => self.show(frames),
            Event::Settled(serial) => self.settle(serial),
            Event::Fault(error) => {
                self.question = None;
                // A browser's worker is replaced by one that knows nothing.
                self.sent_view = None;
                self.sent_budget = 0;
                self.launch = Launch { last_id: self.launch.last_id, is_orphaned: true, ..Launch::default() };
                for status in &mut self.statuses {
                    status.is_pinned = false;
                }
                self.playback.is_playing = false;
                self.playback.is_busy = false;
                self.notice = Some(Err(error));
            }
        }
    }

    fn with_run(&mut self, id: RunId, change: impl FnOnce(&mut Status, &mut History)) {
        let shown = self.statuses.iter_mut().zip(self.runs.iter_mut().map(|run| &mut run.history));
        let arriving = self.launch.arriving.iter_mut().map(|(status, run)| (status, &mut run.history));
        if let Some((status, history)) = shown.chain(arriving).find(|(status, _)| status.id == id) {
            change(status, history);
        }
    }

    /// The frames say which runs the worker has, and in which order.
    fn show(&mut self, frames: Vec<(RunId, Frame)>) {
        self.worker.send(Request::FramesTaken);
        let is_new = !self.launch.arriving.is_empty();
        let is_rewound = match (self.runs.first(), frames.first()) {
            (Some(run), Some((_, frame))) => frame.step < run.frame.step,
            _ => false,
        };
        if is_new || is_rewound {
            self.view.peaks.clear();
        }
        let mut old: Vec<(Status, Run)> = self.statuses.drain(..).zip(self.runs.drain(..)).collect();
        let checks: Vec<_> = old.iter().filter_map(|(_, run)| run.check.clone()).collect();
        old.retain(|(status, _)| frames.iter().any(|(id, _)| *id == status.id));
        let mut colours: Vec<usize> = old.iter().map(|(_, run)| run.colour).collect();
        for (id, frame) in frames {
            self.view.remember_peaks(&frame);
            let frame = Arc::new(frame);
            let (status, run) = if let Some((status, run)) = take_run(&mut old, id) {
                (status, Run { frame, ..run })
            } else if let Some((status, started)) = take_run(&mut self.launch.arriving, id) {
                // A new run takes the first colour that is free.
                let mut colour = 0;
                while colours.contains(&colour) {
                    colour += 1;
                }
                colours.push(colour);
                // A run that is only started again keeps its verdict.
                let check = checks.iter().find(|check| check.setup() == &**started.history.setup()).cloned();
                (
                    status,
                    Run { history: started.history, prediction: started.prediction, frame, colour, check },
                )
            } else {
                continue;
            };
            self.launch.stop_awaiting(id);
            self.statuses.push(status);
            self.runs.push(run);
        }
        if is_new {
            self.launch.is_orphaned = false;
        }
        self.view.whole_velocity_range = self.safer_cfl().is_some();
    }
}
