//! Winding a timeline to a time: a jump to the latest kept state before it, and then steps.

use super::{Move, Timeline};
use crate::{
    error::Result,
    physics::{diagnostics::record::Record, simulation::Simulation},
};

/// A state that a jump can land on, with no step taken.
#[derive(Clone, Copy)]
enum Origin {
    /// The state at t = 0, which the setup gives.
    Start,
    /// An index into [`Timeline::checkpoints`].
    Memory(usize),
    /// An index into [`Timeline::saved_states`].
    Disk(usize),
}

/// A step of length `dt` led to `time`. Returns whether the step before is at least as near to
/// `target`, which is so if the target is no later than the midpoint of the two.
fn overshoots(time: f64, dt: f64, target: f64) -> bool {
    time - 0.5 * dt >= target
}

impl Timeline {
    /// Takes one step, or one jump, towards the step nearest `time`. With `fill_waves` it goes back
    /// for any samples that the ω-k diagram lacks.
    pub fn approach(&mut self, time: f64, fill_waves: bool) -> Result<Move> {
        let target = time.clamp(0.0, self.end);
        let origin = self.latest_origin(target, fill_waves);
        let is_shortcut = self.time_of(origin) > self.record().time;
        if is_shortcut || self.must_go_back(target, fill_waves) {
            self.jump_to(origin)
        } else if self.has_reached(target) {
            Ok(Move::Arrived)
        } else {
            self.step()
        }
    }

    /// The latest state from which steps lead to `target`. Of two at one time, memory is the quicker.
    fn latest_origin(&self, target: f64, fill_waves: bool) -> Origin {
        let latest_landing = self.latest_landing(fill_waves);
        let is_usable = |time: f64, dt: f64| time <= latest_landing && !overshoots(time, dt, target);
        let in_memory =
            self.checkpoints.iter().rposition(|state| is_usable(state.record.time, state.record.dt));
        let on_disk = self.saved.iter().rposition(|saved| is_usable(saved.time, saved.dt));

        let origin = in_memory.map_or(Origin::Start, Origin::Memory);
        match on_disk {
            Some(index) if self.saved[index].time > self.time_of(origin) => Origin::Disk(index),
            _ => origin,
        }
    }

    /// The latest time at which a jump may land. Tracers and wave samples come only from steps, so it
    /// must not pass the start of a tracer, or the first sample that is lacking.
    fn latest_landing(&self, fill_waves: bool) -> f64 {
        let mut latest = self.end;
        for tracer in &self.tracers {
            latest = latest.min(tracer.start.time);
        }
        if fill_waves {
            latest = latest.min(self.waves.next_time());
        }
        latest
    }

    fn time_of(&self, origin: Origin) -> f64 {
        match origin {
            Origin::Start => 0.0,
            Origin::Memory(index) => self.checkpoints[index].record.time,
            Origin::Disk(index) => self.saved[index].time,
        }
    }

    /// Whether stepping on from the current state cannot give what is wanted.
    fn must_go_back(&self, target: f64, fill_waves: bool) -> bool {
        let Record { time: now, dt, .. } = *self.record();
        let is_past_target = now > 0.0 && overshoots(now, dt, target);
        let lacks_waves = fill_waves && self.waves.next_time() < now;
        is_past_target || lacks_waves || self.simulation.has_failed()
    }

    /// Whether another step would come no nearer to `target`.
    fn has_reached(&self, target: f64) -> bool {
        if self.record().time >= target {
            return true;
        }
        self.simulation.next_step().is_ok_and(|(dt, next_time)| overshoots(next_time, dt, target))
    }

    fn jump_to(&mut self, origin: Origin) -> Result<Move> {
        match origin {
            Origin::Start => self.simulation = Simulation::new(self.setup())?,
            Origin::Memory(index) => self.simulation.rewind(&self.checkpoints[index]),
            Origin::Disk(index) => {
                let saved = &self.saved[index];
                let Some(file) = saved.reopen(self.setup()) else {
                    // Another run has replaced the folder, so this one's states must be computed.
                    let lost_step = saved.step;
                    self.saved.retain(|saved| saved.step != lost_step);
                    return Ok(Move::Underway);
                };
                let state = file.state()?;
                self.simulation = Simulation::resume(self.setup().clone(), state);
            }
        }
        self.restart_tracers();
        Ok(Move::Underway)
    }

    /// Moves all the way, reporting each time that it passes.
    #[cfg(test)]
    pub fn seek(
        &mut self,
        time: f64,
        fill_waves: bool,
        mut report: impl FnMut(f64) -> Result<()>,
    ) -> Result<()> {
        while self.approach(time, fill_waves)? != Move::Arrived {
            report(self.record().time)?;
        }
        Ok(())
    }

    /// After a jump the trails no longer lead to the current time, so they are drawn afresh.
    fn restart_tracers(&mut self) {
        let time = self.record().time;
        for tracer in &mut self.tracers {
            tracer.trail.clear();
            tracer.release(time);
        }
    }
}
