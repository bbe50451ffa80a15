//! Play, pause, step, seek and loop.

use super::{next::Next, runs::Runs};
use crate::{
    setup::Setup,
    window::worker::{Goal, Request},
};

/// Multiples of the setup's own pace.
pub const SPEEDS: [(f64, &str); 7] = [
    (0.25, "¼×"),
    (0.5, "½×"),
    (1.0, "1×"),
    (2.0, "2×"),
    (4.0, "4×"),
    (8.0, "8×"),
    (f64::INFINITY, "full speed"),
];
/// How long a run takes to play if its setup does not say.
const USUAL_SECONDS: f64 = 25.0;
/// The place of 1× in [`SPEEDS`].
const NORMAL_SPEED: usize = 2;
/// Keeps the pace above zero for a run that ends at t = 0.
const SLOWEST_PACE: f64 = 1e-12;

#[derive(Debug)]
pub enum PlaybackMessage {
    TogglePlay,
    Step(i32),
    Seek(f64),
    /// A place in [`SPEEDS`].
    SetSpeed(usize),
    SetLoop(Option<[f64; 2]>),
}

#[derive(Debug)]
pub struct Playback {
    /// What the worker has yet to reach.
    goal: Goal,
    is_busy: bool,
    speed: usize,
    repeat: Option<[f64; 2]>,
    /// Counts the goals, so that the worker's answer to an old one can be ignored.
    serial: u64,
}

impl Playback {
    pub(super) fn new() -> Self {
        Self { goal: Goal::Hold, is_busy: false, speed: NORMAL_SPEED, repeat: None, serial: 0 }
    }

    pub fn is_playing(&self) -> bool {
        matches!(self.goal, Goal::Play { .. })
    }

    /// Whether the worker has yet to reach its goal.
    pub fn is_busy(&self) -> bool {
        self.is_busy
    }

    /// A place in [`SPEEDS`].
    pub fn speed(&self) -> usize {
        self.speed
    }

    pub fn repeat(&self) -> Option<[f64; 2]> {
        self.repeat
    }

    /// Where the timeline was dragged to, until the run gets there.
    pub fn seeking(&self) -> Option<f64> {
        if let Goal::Seek(time) = self.goal { Some(time) } else { None }
    }

    pub(super) fn apply(&mut self, message: PlaybackMessage, runs: &Runs, draft: &Setup) -> Next {
        match message {
            PlaybackMessage::TogglePlay => return self.toggle_play(runs, draft),
            PlaybackMessage::Step(count) => self.set_goal(Goal::Steps(count), runs),
            PlaybackMessage::Seek(time) => self.set_goal(Goal::Seek(time.max(0.0)), runs),
            PlaybackMessage::SetSpeed(place) => {
                self.speed = place.min(SPEEDS.len() - 1);
                self.play_on(runs, draft);
            }
            PlaybackMessage::SetLoop(range) => {
                self.repeat = range.filter(|[from, to]| from < to);
                self.play_on(runs, draft);
            }
        }
        Next::Nothing
    }

    pub(super) fn play(&self, setup: &Setup, from: Option<f64>) -> Goal {
        self.play_until(setup, from, f64::INFINITY)
    }

    pub(super) fn play_until(&self, setup: &Setup, from: Option<f64>, until: f64) -> Goal {
        let (multiple, _) = SPEEDS[self.speed];
        let pace = setup.speed.unwrap_or(setup.scheme.end_time / USUAL_SECONDS).max(SLOWEST_PACE);
        Goal::Play {
            speed: multiple * pace,
            from,
            until: self.repeat.map_or(until, |[_, end]| end),
            repeat_from: self.repeat.map(|[start, _]| start),
        }
    }

    pub(super) fn set_goal(&mut self, goal: Goal, runs: &Runs) {
        self.serial += 1;
        self.goal = goal;
        self.is_busy = runs.is_pending() || runs.is_live();
        runs.send(Request::Goal(goal, self.serial));
    }

    /// Whether the goal with this number is the present one.
    pub(super) fn awaits(&self, serial: u64) -> bool {
        serial == self.serial
    }

    pub(super) fn rest(&mut self) {
        self.goal = Goal::Hold;
        self.is_busy = false;
    }

    pub(super) fn end_loop(&mut self) {
        self.repeat = None;
    }

    fn toggle_play(&mut self, runs: &Runs, draft: &Setup) -> Next {
        if self.is_playing() {
            return Next::Pause;
        }
        let Some(run) = runs.first().filter(|_| runs.is_live()) else { return Next::Restart };
        let end = if run.health.failure.is_some() { run.history.end() } else { run.setup().scheme.end_time };
        let is_over = self.seeking().unwrap_or(run.time()) >= end && !runs.is_pending();
        if is_over && runs.lag_behind(draft) {
            return Next::Restart;
        }
        self.set_goal(self.play(run.setup(), is_over.then_some(0.0)), runs);
        Next::Nothing
    }

    /// A run that is playing takes up a new speed or loop.
    fn play_on(&mut self, runs: &Runs, draft: &Setup) {
        let Goal::Play { until, repeat_from, .. } = self.goal else { return };
        let until = if repeat_from.is_some() { f64::INFINITY } else { until };
        let setup = runs.first().filter(|_| !runs.is_pending()).map_or(draft, |run| run.setup());
        self.set_goal(self.play_until(setup, None, until), runs);
    }
}
