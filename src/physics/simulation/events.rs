//! The setup's events. A step lands on the time of each, and the record for that time is taken after it.

use super::Simulation;
use crate::{
    error::Result,
    physics::{diagnostics::record::Record, solver},
};

impl Simulation {
    /// Carries out the events after the time `from`, up to the present.
    pub(super) fn apply_events(&mut self, from: f64) -> Result<()> {
        let now = self.time();
        if self.setup.next_event(from) > now {
            return Ok(());
        }
        let plasma = &mut self.state.plasma;
        for event in self.setup.events.iter().filter(|event| from < event.time && event.time <= now) {
            match &event.stroke {
                Some(stroke) => plasma.paint(
                    &self.setup.x_mesh(),
                    self.setup.species_index(&stroke.species)?,
                    event.action,
                    stroke,
                )?,
                None => plasma.reverse(),
            }
        }
        let Record { dt, resistivity, iterations, .. } = self.state.record;
        let record = Record {
            dt,
            resistivity,
            iterations,
            ..super::measure(&self.setup, plasma, now, self.execution)
        };
        // A blow-up is judged against the start, which must allow for what a brush has added.
        for (start, now) in self.state.start.species.iter_mut().zip(&record.species) {
            start.l2 = start.l2.max(now.l2);
            start.particles = start.particles.max(now.particles);
        }
        self.state.record = record;
        // An operator may have kept moments of the old f.
        self.stepper = solver::Stepper::new(&self.setup, plasma, self.execution);
        Ok(())
    }
}
