//! What lies between two long steps. A copy of the run takes a part of a step, so the run itself is unchanged.

use super::Timeline;
use crate::{physics::diagnostics::tracers::Force, setup::Species};

/// A tracer takes the force as linear in time for at most this many radians of a plasma oscillation.
const RADIANS_BETWEEN_FORCES: f64 = 0.15;
/// On a larger mesh than this, a part of a step for every picture would slow the playback down.
const MOST_CELLS_TO_GLIDE: usize = 60_000;

impl Timeline {
    /// The force now and, if the next step is long, at some times within it. Empty if there are no tracers.
    pub(super) fn forces_in_next_step(&self) -> Vec<Force> {
        if self.tracers.is_empty() {
            return Vec::new();
        }
        let mut forces = Vec::from_iter(self.simulation.force().ok());
        if self.setup().strides()
            && let Ok((dt, _)) = self.simulation.next_step()
        {
            let parts = (self.setup().species.plasma_frequency() * dt / RADIANS_BETWEEN_FORCES).ceil();
            let mut copy = self.simulation.fork();
            for _ in 1..parts as usize {
                if copy.step_by(dt / parts, copy.time() + dt / parts).is_err() {
                    break;
                }
                forces.extend(copy.force().ok());
            }
        }
        forces
    }

    /// Whether a moving picture should show moments between the steps.
    pub fn glides(&self) -> bool {
        /// A part of a step backwards leaves out the collisions, which shows beyond this νΔt.
        const MOST_COLLISIONS: f64 = 0.1;
        let setup = self.setup();
        let is_rare =
            |species: &Species| species.total_collision_frequency() * setup.time_step(0.0) <= MOST_COLLISIONS;
        setup.phase_cells() <= MOST_CELLS_TO_GLIDE && setup.strides() && setup.species.iter().all(is_rare)
    }

    /// A copy at exactly `time`, only to be drawn. `None` unless the run [`glides`](Self::glides), and `time`
    /// is within a step of it.
    pub fn glimpse(&self, time: f64) -> Option<Self> {
        let dt = time - self.record().time;
        let is_near =
            dt != 0.0 && dt.abs() <= self.setup().time_step(0.0) && (0.0..=self.end).contains(&time);
        let early = time.min(self.record().time);
        let late = time.max(self.record().time);
        if !is_near || !self.glides() || self.setup().events.next_after(early) <= late {
            return None;
        }
        let mut copy = self.fork();
        copy.simulation.step_by(dt, time).ok()?;
        for tracer in &mut copy.tracers {
            tracer.cut_back(time);
        }
        Some(copy)
    }
}
