//! When the next frame is due.

use std::time::Duration;

/// Thirty frames a second.
pub const FRAME_PERIOD: Duration = Duration::from_micros(33_333);
/// The most of a period that a late frame takes out of the next, so that the solver gets some time.
const MOST_LATENESS: f64 = 0.75;
/// A pause longer than this many periods counts as this many, so that playback does not leap.
const LONGEST_GAP: u32 = 3;

#[derive(Default)]
pub struct Pacing {
    /// When the last frame was due.
    last_frame: Duration,
    /// The window has not seen the present state.
    pub has_news: bool,
    /// It has not yet taken the last frames, so new ones are skipped.
    pub window_is_busy: bool,
}

impl Pacing {
    pub fn restart(&mut self, now: Duration) {
        self.last_frame = now;
    }

    pub fn since_last_frame(&self, now: Duration) -> Duration {
        now.saturating_sub(self.last_frame)
    }

    /// Notes a frame, and returns the seconds of playback that it stands for.
    pub fn count_frame(&mut self, now: Duration) -> f64 {
        let waited = self.since_last_frame(now);
        // A frame that waited for the end of a step does not delay the next.
        let lateness = waited.saturating_sub(FRAME_PERIOD).min(FRAME_PERIOD.mul_f64(MOST_LATENESS));
        self.last_frame = now - lateness;
        (waited - lateness).min(LONGEST_GAP * FRAME_PERIOD).as_secs_f64()
    }
}
