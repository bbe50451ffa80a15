//! Play, pause, step, seek and loop.

use super::{Phase, Workspace};
use crate::{
    error::Result,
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

#[derive(Clone, Debug)]
pub struct Playback {
    pub is_playing: bool,
    /// The worker has yet to reach its goal.
    pub is_busy: bool,
    /// A place in [`SPEEDS`].
    pub speed: usize,
    pub repeat: Option<[f64; 2]>,
    /// Where the timeline was dragged to, until the run gets there.
    pub seeking: Option<f64>,
    /// The time at which playing stops by itself.
    until: f64,
    /// Counts the goals, so that the worker's answer to an old one can be ignored.
    serial: u64,
}

impl Default for Playback {
    fn default() -> Self {
        Self {
            is_playing: false,
            is_busy: false,
            speed: NORMAL_SPEED,
            repeat: None,
            seeking: None,
            until: f64::INFINITY,
            serial: 0,
        }
    }
}

impl Playback {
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
}

impl Workspace {
    pub(super) fn set_goal(&mut self, goal: Goal) {
        let playback = &mut self.playback;
        playback.serial += 1;
        playback.is_playing = matches!(goal, Goal::Play { .. });
        playback.until = match goal {
            Goal::Play { until, repeat_from: None, .. } => until,
            _ => f64::INFINITY,
        };
        playback.seeking = match goal {
            Goal::Seek(time) => Some(time),
            _ => None,
        };
        let has_live_run = !self.launch.is_orphaned && !self.runs.is_empty();
        playback.is_busy = self.launch.is_pending() || has_live_run;
        self.worker.send(Request::Goal(goal, playback.serial));
    }

    pub(super) fn settle(&mut self, serial: u64) {
        if serial == self.playback.serial {
            self.playback.is_playing = false;
            self.playback.is_busy = false;
            self.playback.seeking = None;
            self.finish_step();
        }
    }

    pub(super) fn toggle_play(&mut self) -> Result<()> {
        if self.playback.is_playing {
            self.set_goal(Goal::Hold);
            return Ok(());
        }
        if self.reading.as_ref().is_some_and(|reading| reading.phase == Phase::Predict) {
            return self.run_step();
        }
        if self.runs.is_empty() || self.launch.is_orphaned {
            return self.restart();
        }
        let run = &self.runs[0];
        let end =
            if self.statuses[0].failure.is_some() { run.history.end() } else { run.setup().scheme.end_time };
        let is_over = self.playback.seeking.unwrap_or(run.time()) >= end && !self.launch.is_pending();
        if is_over && self.has_edits() {
            return self.restart();
        }
        let from = if is_over { Some(0.0) } else { None };
        self.set_goal(self.playback.play(run.setup(), from));
        Ok(())
    }

    pub(super) fn step(&mut self, count: i32) {
        self.set_goal(Goal::Steps(count));
    }

    pub(super) fn seek(&mut self, time: f64) {
        self.set_goal(Goal::Seek(time.max(0.0)));
    }

    pub(super) fn change_playback(&mut self, change: impl FnOnce(&mut Playback)) {
        change(&mut self.playback);
        if self.playback.is_playing {
            let setup: &Setup = match self.current_setup() {
                Some(setup) if !self.launch.is_pending() => setup,
                _ => &self.draft,
            };
            self.set_goal(self.playback.play_until(setup, None, self.playback.until));
        }
    }
}
