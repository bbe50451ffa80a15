//! The worker as a state machine. Each poll takes at most one time step, or one mode of a new run's theory.
//!
//! It knows no thread and has no clock of its own. Whoever drives it hands it requests, polls it
//! with the time, and passes its events on.
//!
//! ```text
//! Resting ──request──▶ Jumping or Advancing ──a frame is due──▶ CatchingUp ──goal reached──▶ Resting
//!                              ▲                                    │
//!                              └─────────────next target────────────┘
//! ```

use std::{collections::VecDeque, mem::take, time::Duration};

use super::{
    Event, Goal, News, Origin, Request, RunId,
    live::{Live, Starting},
    no_run,
    pacing::{FRAME_PERIOD, Pacing},
};
use crate::{
    error::Result,
    physics::diagnostics::history::HISTORY_BYTES,
    plots::{Frame, Need, View},
    progress::guarded,
    runs::timeline::{Move, Timeline},
    task::Clock,
};

/// A jump that takes longer than this shows where it has got to.
const JUMP_PATIENCE: Duration = Duration::from_millis(250);
/// A run's memory beside its states and history: pictures, tables and wave samples.
const SUNDRY_BYTES: usize = 24 << 20;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum State {
    /// There is nothing to do until the next request.
    #[default]
    Resting,
    /// The current run is heading for the target, and will reach it however long that takes.
    Jumping,
    /// It is heading for the time of the next frame, but that frame will not wait for it.
    Advancing,
    /// The pinned runs are being brought to the current run's time, so that all can be shown.
    CatchingUp(Lead),
}

/// How far the current run had got when a frame fell due.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Lead {
    AtTarget,
    /// The solver is slower than the playback.
    Behind,
    InMidJump,
}

/// When the engine should be polled again. A request is always a reason to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum NextPoll {
    AtOnce,
    After(Duration),
    OnRequest,
}

#[derive(Default)]
pub struct Engine {
    state: State,
    /// Those that have not been handled yet, in order.
    requests: VecDeque<Request>,
    /// New runs that wait for their theory, and the old ones that will stay beside them.
    starting: Option<(Vec<Starting>, Vec<RunId>)>,
    /// The current run first.
    runs: Vec<Live>,
    view: View,
    budget: usize,
    is_hidden: bool,
    goal: Goal,
    /// The goal's number, until the window has been told that it is reached.
    unsettled: Option<u64>,
    /// The time that the current run is heading for.
    target: f64,
    pacing: Pacing,
    events: Vec<Event>,
}

impl Engine {
    /// The request is handled at the next poll.
    pub fn receive(&mut self, request: Request) {
        self.requests.push_back(request);
    }

    /// Copies of these runs, for a job to work on.
    pub fn fork(&mut self, ids: &[RunId], clock: Clock) -> Result<Vec<Timeline>> {
        while !self.handle_requests(clock) {}
        let find = |id: &RunId| self.runs.iter().find(|run| run.id == *id).ok_or_else(no_run);
        guarded(|| ids.iter().map(|id| Ok(find(id)?.timeline.fork())).collect())
    }

    /// Returns false if it must be called again, because the requests after a start wait for its runs.
    fn handle_requests(&mut self, clock: Clock) -> bool {
        let is_start = |request: &Request| matches!(request, Request::Start { .. });
        loop {
            // A start that a later one replaces need not be finished, or even begun.
            self.starting.take_if(|_| self.requests.iter().any(is_start));
            if self.starting.is_some() {
                self.safely(|engine| engine.predict(clock));
                return false;
            }
            let Some(request) = self.requests.pop_front() else { return true };
            if !is_start(&request) || !self.requests.iter().any(is_start) {
                self.safely(|engine| engine.handle(request, clock));
            }
        }
    }

    /// Does a little of the work.
    pub fn poll(&mut self, clock: Clock) -> NextPoll {
        if !self.handle_requests(clock) {
            return NextPoll::AtOnce;
        }
        if self.runs.is_empty() {
            self.state = State::Resting;
        }
        let next = self.safely(|engine| match engine.state {
            _ if engine.is_hidden => Ok(NextPoll::OnRequest),
            State::Resting => Ok(NextPoll::OnRequest),
            State::Jumping | State::Advancing => engine.move_current_run(clock),
            State::CatchingUp(lead) => engine.catch_up(lead, clock),
        });
        next.unwrap_or(NextPoll::OnRequest)
    }

    /// What has happened since the last call.
    pub fn take_events(&mut self) -> Vec<Event> {
        take(&mut self.events)
    }

    /// After an error or a panic no run can be trusted, so all go, and the worker lives on.
    fn safely<T>(&mut self, action: impl FnOnce(&mut Self) -> Result<T>) -> Option<T> {
        match guarded(|| action(self)) {
            Ok(result) => Some(result),
            Err(error) => {
                self.runs.clear();
                self.events.push(Event::Fault(error));
                None
            }
        }
    }

    fn time(&self) -> f64 {
        self.runs.first().map_or(0.0, |run| run.timeline.record().time)
    }

    fn handle(&mut self, request: Request, clock: Clock) -> Result<()> {
        if self.state == State::Resting {
            // The request may call for a new frame, or for steps that a panel lacks.
            self.state = State::Advancing;
        }
        if !matches!(request, Request::FramesTaken) {
            self.pacing.has_news = true;
        }
        match request {
            Request::Start { runs, keep } => self.start(runs, keep),
            Request::Forget(id) => self.runs.retain(|run| run.id != id),
            Request::Goal(goal, serial) => {
                self.set_goal(goal, clock);
                self.unsettled = Some(serial);
            }
            Request::View(view) => self.view = *view,
            Request::Tracers(starts) => {
                if let Some(run) = self.runs.first_mut() {
                    run.timeline.set_tracers(&starts);
                }
            }
            Request::Budget(bytes) => self.budget = bytes,
            Request::Hide(is_hidden) => self.is_hidden = is_hidden,
            Request::FramesTaken => self.pacing.window_is_busy = false,
            #[cfg(test)]
            Request::Panic => panic!("asked to"),
        }
        self.share_budget();
        Ok(())
    }

    fn share_budget(&mut self) {
        let share = (self.budget / self.runs.len().max(1)).saturating_sub(HISTORY_BYTES + SUNDRY_BYTES);
        for run in &mut self.runs {
            run.timeline.set_budget(share);
        }
    }

    fn start(&mut self, origins: Vec<(RunId, Origin)>, keep: Vec<RunId>) {
        let Some(&(first, _)) = origins.first() else { return };
        match origins.into_iter().map(|(id, origin)| Starting::new(id, origin, &self.runs)).collect() {
            Ok(runs) => self.starting = Some((runs, keep)),
            Err(error) => self.events.push(Event::NotStarted(first, error)),
        }
    }

    /// Takes the new runs' theory one mode further. Once it is whole, they take the old runs' place.
    fn predict(&mut self, clock: Clock) -> Result<()> {
        let Some((mut runs, keep)) = self.starting.take() else { return Ok(()) };
        if !runs.iter_mut().all(Starting::poll) {
            self.starting = Some((runs, keep));
            return Ok(());
        }
        let (runs, started): (Vec<_>, Vec<_>) = runs.into_iter().map(Starting::finish).unzip();
        self.runs.retain(|run| keep.contains(&run.id));
        self.runs.splice(..0, runs);
        self.share_budget();
        self.set_goal(Goal::Hold, clock);
        self.events.push(Event::Started(started));
        Ok(())
    }

    fn set_goal(&mut self, mut goal: Goal, clock: Clock) {
        let was_jumping = matches!(self.state, State::Jumping | State::CatchingUp(Lead::InMidJump));
        self.state = State::Jumping;
        match (goal, self.goal) {
            (Goal::Seek(time) | Goal::Play { from: Some(time), .. }, _) => self.target = time,
            (Goal::Latest, _) => self.target = self.runs.first().map_or(0.0, |run| run.timeline.latest()),
            // Keys that are pressed faster than the steps are taken add up.
            (Goal::Steps(more), Goal::Steps(owed)) => goal = Goal::Steps(more + owed),
            // These go on from the end of a jump that is under way.
            (Goal::Play { .. } | Goal::Steps(_), _) if was_jumping => {}
            _ => {
                self.target = self.time();
                self.state = State::Advancing;
            }
        }
        self.goal = goal;
        self.pacing.restart(clock());
    }

    /// The work of [`State::Jumping`] and [`State::Advancing`].
    fn move_current_run(&mut self, clock: Clock) -> Result<NextPoll> {
        if self.approach(0, self.target + self.head_start(), clock)? {
            self.state = State::CatchingUp(Lead::AtTarget);
            if let Goal::Steps(owed) = self.goal
                && owed != 0
            {
                self.goal = Goal::Steps(owed - owed.signum());
                self.target = self.runs[0].timeline.neighbour(owed > 0);
                self.state = State::Jumping;
            }
            return Ok(NextPoll::AtOnce);
        }
        let waited = self.pacing.since_last_frame(clock());
        if self.state == State::Jumping && waited >= JUMP_PATIENCE {
            self.state = State::CatchingUp(Lead::InMidJump);
        } else if self.state == State::Advancing && waited >= FRAME_PERIOD {
            self.state = State::CatchingUp(Lead::Behind);
        }
        Ok(NextPoll::AtOnce)
    }

    /// Whether pictures show the target itself, which lies between two long steps.
    fn is_gliding(&self) -> bool {
        matches!(self.goal, Goal::Play { .. }) && !self.is_last_target() && self.runs[0].timeline.glides()
    }

    /// A gliding run keeps to the step after the target, so that its curves and trails reach as far as the picture.
    fn head_start(&self) -> f64 {
        match self.goal {
            Goal::Play { until, .. } if self.is_gliding() => {
                (0.5 * self.runs[0].timeline.setup().time_step(0.0)).min(until - self.target).max(0.0)
            }
            _ => 0.0,
        }
    }

    /// The work of [`State::CatchingUp`].
    fn catch_up(&mut self, lead: Lead, clock: Clock) -> Result<NextPoll> {
        for index in 1..self.runs.len() {
            if !self.approach(index, self.time(), clock)? {
                return Ok(NextPoll::AtOnce);
            }
        }
        self.state = if lead == Lead::InMidJump { State::Jumping } else { State::Advancing };
        let is_reached = lead == Lead::AtTarget && self.is_last_target();
        let now = clock();
        let waited = self.pacing.since_last_frame(now);
        if !is_reached && waited < FRAME_PERIOD {
            return Ok(NextPoll::After(FRAME_PERIOD - waited));
        }
        let seconds = self.pacing.count_frame(now);
        self.show((lead == Lead::AtTarget && self.is_gliding()).then_some(self.target));
        if is_reached {
            self.rest();
            return Ok(NextPoll::OnRequest);
        }
        self.choose_next_target(lead, seconds);
        Ok(NextPoll::AtOnce)
    }

    /// Moves one run a little towards `time`, and says whether it was already there.
    fn approach(&mut self, index: usize, time: f64, clock: Clock) -> Result<bool> {
        let run = &mut self.runs[index];
        let fill_waves = index == 0 && self.view.needs(Need::WaveSamples);
        match run.timeline.approach(time, fill_waves)? {
            Move::Arrived => return Ok(true),
            Move::Underway => {}
            Move::Extended => run.record_step(&mut self.events),
            Move::Failed(error) => {
                // Leave the ruined state at once, and show nothing until the last sound one is back.
                run.timeline.approach(time, false)?;
                run.send_records(&mut self.events);
                self.events.push(Event::News(run.id, News::Failed(error)));
                self.pacing.restart(clock());
                if index == 0 {
                    self.state = State::Jumping;
                }
            }
        }
        self.pacing.has_news = true;
        Ok(false)
    }

    /// Whether the goal is reached once the target is.
    fn is_last_target(&self) -> bool {
        match self.goal {
            Goal::Play { until, repeat_from, .. } => {
                repeat_from.is_none() && self.target >= until.min(self.runs[0].timeline.end())
            }
            _ => true,
        }
    }

    /// Moves a playing run's target on by `seconds` of real time.
    fn choose_next_target(&mut self, lead: Lead, seconds: f64) {
        let Goal::Play { speed, until, repeat_from, .. } = self.goal else { return };
        let timeline = &self.runs[0].timeline;
        let until = until.min(timeline.end());
        match (lead, repeat_from) {
            (Lead::InMidJump, _) => {}
            (Lead::AtTarget, Some(start)) if self.target >= until => {
                self.target = start;
                self.state = State::Jumping;
            }
            (Lead::AtTarget, _) => self.target = until.min(self.target + speed * seconds),
            // Time that a slow solver has missed is not made up later.
            (Lead::Behind, _) => {
                let from = self.target.min(self.time() + timeline.record().dt);
                self.target = until.min(from + speed * seconds);
            }
        }
    }

    fn rest(&mut self) {
        self.goal = Goal::Hold;
        self.state = State::Resting;
        // If the window has yet to see the last frame, its next request brings us back here.
        if !self.pacing.has_news {
            self.events.extend(self.unsettled.take().map(Event::Settled));
        }
    }

    /// `moment` is the time to show, if that is not the present step's.
    fn show(&mut self, moment: Option<f64>) {
        for run in &mut self.runs {
            run.send_records(&mut self.events);
        }
        self.pacing.has_news |= moment.is_some();
        if !self.pacing.has_news || self.pacing.window_is_busy {
            return;
        }
        let mut view = self.view.clone();
        let mut frames = Vec::new();
        for (place, run) in self.runs.iter().enumerate() {
            let frame = Frame::capture_at(moment, &run.timeline, &run.prediction, &view, place);
            view.remember_peaks(&frame);
            frames.push((run.id, frame));
        }
        self.events.push(Event::Frames(frames));
        // After a moment between two steps, the step itself has yet to be shown.
        self.pacing.has_news = moment.is_some();
        self.pacing.window_is_busy = true;
    }
}
