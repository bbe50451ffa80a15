//! The worker's loop: one step at a time, with a look at the requests in between.

use std::{
    sync::{
        Arc,
        mpsc::{Receiver, RecvTimeoutError, Sender},
    },
    time::{Duration, Instant},
};

use super::{Event, Goal, Origin, Request, RunId, Started, Wake};
use crate::{
    error::Result,
    physics::{
        diagnostics::{
            history::{HISTORY_BYTES, History},
            record::Record,
        },
        theory::{
            Prediction,
            advice::{self, Watch},
        },
    },
    plots::{Frame, Need, View},
    progress::guarded,
    runs::{
        storage::health::Health,
        timeline::{Move, Timeline},
    },
};

const FRAME_PERIOD: Duration = Duration::from_micros(33_333);
/// A seek that takes longer than this shows where it has got to.
const SEEK_PATIENCE: Duration = Duration::from_millis(250);
/// A run's memory beside its states and history: pictures, tables and wave samples.
const SUNDRY_BYTES: usize = 24 << 20;

struct Live {
    id: RunId,
    timeline: Timeline,
    prediction: Arc<Prediction>,
    watch: Watch,
    /// Not yet sent.
    records: Vec<Record>,
}

pub struct Engine {
    outbox: Sender<Event>,
    wake: Wake,
    /// The current run first.
    runs: Vec<Live>,
    view: View,
    budget: usize,
    goal: Goal,
    serial: u64,
    /// The time that the current run is heading for.
    target: f64,
    /// The target is a jump, to be reached however long that takes.
    is_jumping: bool,
    /// Set while the other runs catch up with the current one: whether that has reached its target.
    gathering: Option<bool>,
    is_settled: bool,
    /// The window has not seen the present state.
    is_stale: bool,
    window_is_ready: bool,
    last_frame: Instant,
}

impl Engine {
    pub fn new(outbox: Sender<Event>, wake: Wake) -> Self {
        Self {
            outbox,
            wake,
            runs: Vec::new(),
            view: View::default(),
            budget: 0,
            goal: Goal::Hold,
            serial: 0,
            target: 0.0,
            is_jumping: false,
            gathering: None,
            is_settled: true,
            is_stale: false,
            window_is_ready: true,
            last_frame: Instant::now(),
        }
    }

    pub fn serve(mut self, inbox: Receiver<Request>) {
        let mut rest = Duration::MAX;
        loop {
            let first = match inbox.recv_timeout(rest) {
                Err(RecvTimeoutError::Disconnected) => return,
                received => received.ok(),
            };
            let requests: Vec<Request> = first.into_iter().chain(inbox.try_iter()).collect();
            // A start that a later one replaces need not be made.
            let is_start = |request: &Request| matches!(request, Request::Start { .. });
            let last_start = requests.iter().rposition(is_start);
            for (index, request) in requests.into_iter().enumerate() {
                if !is_start(&request) || Some(index) == last_start {
                    self.safely((), |engine| engine.handle(request));
                }
            }
            rest = self.safely(Duration::MAX, Self::work);
        }
    }

    /// After an error or a panic no run can be trusted, so all go, and the worker lives on.
    fn safely<T>(&mut self, otherwise: T, action: impl FnOnce(&mut Self) -> Result<T>) -> T {
        guarded(|| action(self)).unwrap_or_else(|error| {
            self.runs.clear();
            self.send(Event::Fault(error));
            otherwise
        })
    }

    fn send(&self, event: Event) {
        // If the window has gone, the next look at the inbox ends the worker.
        let _ = self.outbox.send(event);
        (self.wake)();
    }

    fn time(&self) -> f64 {
        self.runs.first().map_or(0.0, |run| run.timeline.record().time)
    }

    fn handle(&mut self, request: Request) -> Result<()> {
        self.is_stale |= !matches!(request, Request::FramesTaken | Request::Fork(..));
        match request {
            Request::Start { runs, keep } => self.start(runs, &keep),
            Request::Forget(id) => self.runs.retain(|run| run.id != id),
            Request::Goal(goal, serial) => self.set_goal(goal, serial),
            Request::View(view) => self.view = view,
            Request::Tracers(drops) => {
                self.runs.iter_mut().take(1).for_each(|run| run.timeline.set_tracers(&drops))
            }
            Request::Budget(bytes) => self.budget = bytes,
            Request::Fork(ids, reply) => {
                let fork = |id: &RunId| Some(self.runs.iter().find(|run| run.id == *id)?.timeline.fork());
                drop(reply.send(ids.iter().map(fork).collect()));
            }
            Request::FramesTaken => self.window_is_ready = true,
            #[cfg(test)]
            Request::Panic => panic!("asked to"),
        }
        let share = (self.budget / self.runs.len().max(1)).saturating_sub(HISTORY_BYTES + SUNDRY_BYTES);
        self.runs.iter_mut().for_each(|run| run.timeline.set_budget(share));
        Ok(())
    }

    fn start(&mut self, origins: Vec<(RunId, Origin)>, keep: &[RunId]) {
        let Some(first) = origins.first().map(|(id, _)| *id) else { return };
        match origins
            .into_iter()
            .map(|(id, origin)| Live::start(id, origin))
            .collect::<Result<(Vec<_>, Vec<_>)>>()
        {
            Ok((runs, started)) => {
                self.runs.retain(|run| keep.contains(&run.id));
                self.runs.splice(..0, runs);
                self.set_goal(Goal::Hold, self.serial);
                self.send(Event::Started(started));
            }
            Err(error) => self.send(Event::NotStarted(first, error)),
        }
    }

    fn set_goal(&mut self, goal: Goal, serial: u64) {
        (self.target, self.is_jumping, self.goal) = match (goal, self.goal) {
            (Goal::Seek(time) | Goal::Play { from: Some(time), .. }, _) => (time, true, goal),
            (Goal::Latest, _) => (self.runs.first().map_or(0.0, |run| run.timeline.latest()), true, goal),
            (Goal::Steps(more), Goal::Steps(owed)) => (self.target, true, Goal::Steps(more + owed)),
            (Goal::Play { .. } | Goal::Steps(_), _) if self.is_jumping => (self.target, true, goal),
            _ => (self.time(), false, goal),
        };
        (self.serial, self.is_settled, self.gathering, self.last_frame) =
            (serial, false, None, Instant::now());
    }

    /// Does a little, and returns how long the worker may then sleep.
    fn work(&mut self) -> Result<Duration> {
        if self.runs.is_empty() {
            return Ok(Duration::MAX);
        }
        let has_arrived = match self.gathering {
            Some(has_arrived) => has_arrived,
            None => self.approach(0, self.target)?,
        };
        self.is_jumping &= !has_arrived;
        if let Goal::Steps(owed) = self.goal
            && owed != 0
            && has_arrived
        {
            (self.target, self.is_jumping) = (self.runs[0].timeline.neighbour(owed > 0), true);
            self.goal = Goal::Steps(owed - owed.signum());
            return Ok(Duration::ZERO);
        }
        let patience = if self.is_jumping { SEEK_PATIENCE } else { FRAME_PERIOD };
        if !has_arrived && self.last_frame.elapsed() < patience {
            return Ok(Duration::ZERO);
        }
        self.gathering = Some(has_arrived);
        for index in 1..self.runs.len() {
            if !self.approach(index, self.time())? {
                return Ok(Duration::ZERO);
            }
        }
        self.gathering = None;
        Ok(self.next_frame(has_arrived))
    }

    /// Moves one run a little towards `time`, and says whether it was already there.
    fn approach(&mut self, index: usize, time: f64) -> Result<bool> {
        let run = &mut self.runs[index];
        let (id, moved) =
            (run.id, run.timeline.approach(time, index == 0 && self.view.needs(Need::WaveSamples))?);
        self.is_stale |= moved != Move::Arrived;
        match moved {
            Move::Arrived => return Ok(true),
            Move::Underway => {}
            Move::Extended => {
                let state = run.timeline.state();
                run.records.push(state.record.clone());
                let warnings = run.watch.observe(run.timeline.setup(), &state.plasma, &state.record);
                warnings.into_iter().for_each(|warning| self.send(Event::Warning(id, warning)));
            }
            Move::Failed(error) => {
                // Leave the ruined state at once, and show nothing until the last sound one is back.
                run.timeline.approach(time, false)?;
                self.send_records();
                self.send(Event::Failed(id, error));
                (self.is_jumping, self.last_frame) = (self.is_jumping || index == 0, Instant::now());
            }
        }
        Ok(false)
    }

    /// With every run at one time: shows it, and chooses the next target.
    fn next_frame(&mut self, has_arrived: bool) -> Duration {
        let (elapsed, end) = (self.last_frame.elapsed(), self.runs[0].timeline.end());
        let playing = match self.goal {
            Goal::Play { speed, until, repeat_from, .. } => Some((speed, until.min(end), repeat_from)),
            _ => None,
        };
        let is_over = has_arrived
            && playing.is_none_or(|(_, until, repeat_from)| self.target >= until && repeat_from.is_none());
        if !is_over && elapsed < FRAME_PERIOD {
            return FRAME_PERIOD - elapsed;
        }
        // A frame that waited for the end of a step does not delay the next.
        let lateness = elapsed.saturating_sub(FRAME_PERIOD).min(FRAME_PERIOD * 3 / 4);
        self.last_frame = Instant::now() - lateness;
        self.show();
        if is_over {
            self.goal = Goal::Hold;
            if !self.is_stale && !std::mem::replace(&mut self.is_settled, true) {
                self.send(Event::Settled(self.serial));
            }
            return Duration::MAX;
        }
        match playing.filter(|_| !self.is_jumping) {
            Some((_, until, Some(start))) if has_arrived && self.target >= until => {
                (self.target, self.is_jumping) = (start, true)
            }
            // A solver that is behind does not run up a debt, and a hiccup does not become a leap.
            Some((speed, until, _)) => {
                let clock = if has_arrived {
                    self.target
                } else {
                    self.target.min(self.time() + self.runs[0].timeline.record().dt)
                };
                self.target =
                    until.min(clock + speed * (elapsed - lateness).min(3 * FRAME_PERIOD).as_secs_f64());
            }
            None => {}
        }
        Duration::ZERO
    }

    fn send_records(&mut self) {
        for index in 0..self.runs.len() {
            let records = std::mem::take(&mut self.runs[index].records);
            if !records.is_empty() {
                self.send(Event::Records(self.runs[index].id, records));
            }
        }
    }

    fn show(&mut self) {
        self.send_records();
        if self.is_stale && self.window_is_ready {
            let mut view = self.view.clone();
            let mut capture = |(place, run): (usize, &Live)| {
                let frame = Frame::capture(&run.timeline, &run.prediction, &view, place);
                view.remember_peaks(&frame);
                (run.id, frame)
            };
            self.send(Event::Frames(self.runs.iter().enumerate().map(&mut capture).collect()));
            (self.is_stale, self.window_is_ready) = (false, false);
        }
    }
}

impl Live {
    fn start(id: RunId, origin: Origin) -> Result<(Self, Started)> {
        let (timeline, history, mut health) = match origin {
            Origin::Folder(path) => {
                let (timeline, history) = Timeline::open(&path)?;
                let health = Health::read(&path, &history, timeline.saved_states())?;
                (timeline, history, health)
            }
            Origin::Setup(setup) => {
                let timeline = Timeline::new(setup, 0)?;
                let mut history = History::new(timeline.setup().clone());
                history.push(timeline.record().clone());
                (timeline, history, Health::default())
            }
        };
        let prediction = Arc::new(Prediction::new(timeline.setup()));
        let watch = Watch::continuing(&history, &health.warnings);
        health.warnings.splice(..0, advice::before_run(timeline.setup(), &prediction));
        let started = Started { id, history, health, prediction: prediction.clone() };
        Ok((Self { id, timeline, prediction, watch, records: Vec::new() }, started))
    }
}
