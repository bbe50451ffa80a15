//! Test particles, which feel the field and do not change it.

use serde::{Deserialize, Serialize};
use std::collections::VecDeque;

use super::grid::Grid;
use crate::setup::{Effect, Setup};

/// The points in a trail.
const TRAIL_POINTS: usize = 240;
/// The longest leapfrog step, in 1/ω_pe.
const LONGEST_PUSH: f64 = 0.1;
/// In one step of the run.
const MOST_PUSHES: f64 = 100.0;

/// Where and when a tracer was dropped.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct TracerStart {
    pub species: usize,
    pub time: f64,
    pub x: f64,
    pub v: f64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Tracer {
    pub start: TracerStart,
    /// `[t, x, v]`, oldest first, with x not wrapped into the box. Empty before the drop.
    pub trail: VecDeque<[f64; 3]>,
}

/// The field on the particles, on the Gauss nodes, at one end of a step.
pub struct Force {
    pub time: f64,
    pub nodal: Vec<f64>,
}

impl Tracer {
    pub fn new(start: TracerStart) -> Self {
        Self { start, trail: VecDeque::new() }
    }

    /// Starts the trail if the run, now at `time`, has reached the drop.
    pub fn release(&mut self, time: f64) {
        if self.trail.is_empty() && time >= self.start.time {
            self.trail.push_back([time, self.start.x, self.start.v]);
        }
    }

    /// Goes through an event, along with the plasma.
    pub fn take(&mut self, effect: &Effect) {
        if let Some(&[time, x, v]) = self.trail.back() {
            self.trail.extend(effect.on_tracer(v).map(|v| [time, x, v]));
        }
    }

    /// Ends the trail at `time`, if it goes past that.
    pub fn cut_back(&mut self, time: f64) {
        let mut later = None;
        while self.trail.back().is_some_and(|point| point[0] > time) {
            later = self.trail.pop_back();
        }
        if let Some((later, &earlier)) = later.zip(self.trail.back()) {
            let share = (time - earlier[0]) / (later[0] - earlier[0]);
            self.trail.push_back(std::array::from_fn(|i| earlier[i] + share * (later[i] - earlier[i])));
        }
    }

    /// Crosses one step, with the force linear in time. Trail points are about `spacing` apart.
    pub fn advance(&mut self, setup: &Setup, grid: &Grid, before: &Force, after: &Force, spacing: f64) {
        let Some([_, mut x, mut v]) = self.trail.back().copied() else {
            return self.release(after.time);
        };
        let species = &setup.species[self.start.species];
        let span = after.time - before.time;
        let pushes = (span / LONGEST_PUSH).ceil().clamp(1.0, MOST_PUSHES);
        let dt = span / pushes;
        for push in 0..pushes as usize {
            x += 0.5 * dt * v;
            let early = grid.interpolate(&before.nodal, grid.mesh.wrap(x));
            let late = grid.interpolate(&after.nodal, grid.mesh.wrap(x));
            let field = early + (late - early) * (push as f64 + 0.5) / pushes;
            v += dt * species.charge / species.mass * field;
            x += 0.5 * dt * v;
        }
        // The newest point is provisional until it is far enough from the one before.
        if self.trail.len() > 1 && before.time - self.trail[self.trail.len() - 2][0] < spacing {
            self.trail.pop_back();
        } else if self.trail.len() >= TRAIL_POINTS {
            self.trail.pop_front();
        }
        self.trail.push_back([after.time, x, v]);
    }
}
