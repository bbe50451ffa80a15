//! A run's records in memory, for plots and fits.

use std::sync::Arc;

use super::record::Record;
use crate::{numerics::max_abs, setup::Setup};

/// The most memory that one history takes.
pub const HISTORY_BYTES: usize = 16 << 20;

/// Holds every step while they fit in [`HISTORY_BYTES`], then every second one, and so on. It
/// always holds the first and the latest.
#[derive(Clone, Debug)]
pub struct History {
    setup: Arc<Setup>,
    rows: Vec<Record>,
    /// How many records have been pushed.
    count: usize,
    stride: usize,
}

impl History {
    pub fn new(setup: Arc<Setup>) -> Self {
        Self { setup, rows: Vec::new(), count: 0, stride: 1 }
    }

    pub fn setup(&self) -> &Arc<Setup> {
        &self.setup
    }

    /// Takes the record of the next step.
    pub fn push(&mut self, record: Record) {
        if self.count > 0 && !(self.count - 1).is_multiple_of(self.stride) {
            self.rows.pop();
        }
        if self.rows.len() >= self.capacity() {
            let mut index = 0..;
            self.rows.retain(|_| index.next().is_some_and(|index: usize| index.is_multiple_of(2)));
            self.stride *= 2;
        }
        self.rows.push(record);
        self.count += 1;
    }

    /// An even number of rows, allowing for the overhead of their allocations.
    fn capacity(&self) -> usize {
        (HISTORY_BYTES / (8 * Record::width(&self.setup) + size_of::<Record>() + 64)) & !1
    }

    pub fn rows(&self) -> &[Record] {
        &self.rows
    }

    /// The latest step.
    pub fn steps(&self) -> usize {
        self.count.saturating_sub(1)
    }

    pub fn has_every_step(&self) -> bool {
        self.stride == 1
    }

    pub fn between(&self, range: [f64; 2]) -> &[Record] {
        Record::between(&self.rows, range)
    }

    /// The latest time.
    pub fn end(&self) -> f64 {
        self.rows.last().map_or(0.0, |row| row.time)
    }

    /// The largest relative error, so far, in the energy and in any species' particles, counting
    /// what escaped.
    pub fn conservation_errors(&self) -> [f64; 2] {
        let Some(start) = self.rows.first() else {
            return [0.0; 2];
        };
        let particles = self
            .rows
            .iter()
            .flat_map(|row| (0..row.species.len()).map(|index| row.particle_error(start, index)));
        [max_abs(self.rows.iter().map(|row| row.energy_error(start))), max_abs(particles)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Simulation;

    #[test]
    fn a_million_steps_stay_within_the_budget_and_evenly_spaced() {
        let run = Simulation::new(&Setup::preset("landau-weak").unwrap()).unwrap();
        let mut history = History::new(run.setup().clone());
        for step in 0..=1_000_001 {
            history.push(Record { time: f64::from(step), ..run.record().clone() });
        }
        let (last, earlier) = history.rows().split_last().unwrap();
        assert_eq!(last.time, 1_000_001.0);
        assert!(earlier.iter().enumerate().all(|(i, row)| row.time == (i * history.stride) as f64));
        assert!(
            (history.capacity() / 2..=history.capacity()).contains(&earlier.len())
                && !history.has_every_step()
        );
    }
}
