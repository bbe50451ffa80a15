//! A run's records in memory, for plots and fits.

use serde::{Deserialize, Serialize};
use std::{collections::BTreeSet, sync::Arc};

use super::{columns::Columns, record::Record};
use crate::{numerics::max_abs, setup::Setup};

/// The most memory that the evenly spaced rows take.
const ROW_BYTES: usize = 16 << 20;
/// The most that the spikes between them take.
const SPIKE_BYTES: usize = 4 << 20;
/// The most memory that one history takes.
pub const HISTORY_BYTES: usize = ROW_BYTES + SPIKE_BYTES;

/// Holds every step while they fit in [`ROW_BYTES`], then every second one, and so on. It always
/// holds the first and the latest, and keeps the spikes that such thinning would lose.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct History {
    setup: Arc<Setup>,
    rows: Vec<Record>,
    /// Rows that thinning has taken out, in order. Among them is each one at which a quantity is
    /// lowest or highest in its stretch of the run.
    spikes: Vec<Record>,
    /// How many records have been pushed.
    count: usize,
    stride: usize,
}

impl History {
    pub fn new(setup: Arc<Setup>) -> Self {
        Self { setup, rows: Vec::new(), spikes: Vec::new(), count: 0, stride: 1 }
    }

    pub fn setup(&self) -> &Arc<Setup> {
        &self.setup
    }

    /// Its rows before `time`, as the history of another setup whose run starts the same. `None` if any are lacking.
    pub fn start_for(&self, setup: Arc<Setup>, time: f64) -> Option<Self> {
        /// A step that ends within this share of itself of an event would be stretched to it.
        const MARGIN: f64 = 0.01;
        let rows: Vec<Record> =
            self.rows.iter().take_while(|row| row.time + MARGIN * row.dt < time).cloned().collect();
        (self.has_every_step() && !rows.is_empty()).then(|| Self {
            count: rows.len(),
            rows,
            ..Self::new(setup)
        })
    }

    /// Takes the record of the next step.
    pub fn push(&mut self, record: Record) {
        if self.count > 0 && !(self.count - 1).is_multiple_of(self.stride) {
            self.spikes.extend(self.rows.pop());
        }
        if self.rows.len() >= rows_in(ROW_BYTES, &record) {
            self.drop_every_second_row();
        }
        if self.spikes.len() >= rows_in(SPIKE_BYTES, &record) {
            self.keep_only_extremes();
        }
        self.rows.push(record);
        self.count += 1;
    }

    fn drop_every_second_row(&mut self) {
        for (index, row) in std::mem::take(&mut self.rows).into_iter().enumerate() {
            if index.is_multiple_of(2) { self.rows.push(row) } else { self.spikes.push(row) }
        }
        self.spikes.sort_by(|a, b| a.time.total_cmp(&b.time));
        self.stride *= 2;
    }

    /// Cuts the spikes to half of their room or less, by dividing the run into equal stretches.
    fn keep_only_extremes(&mut self) {
        let start = &self.rows[0];
        let columns = Columns::new(&self.setup, &[]);
        // Each quantity keeps two rows a stretch. With hundreds of modes, only the first have room.
        let room = rows_in(SPIKE_BYTES, start) / 4;
        let quantities = watched(&columns, start, start).count().min(room);
        let stretch_length = self.setup.scheme.end_time / (room / quantities) as f64;
        let stretch_of = |row: &Record| (row.time / stretch_length).ceil();
        let mut spikes = Vec::new();
        for stretch in self.spikes.chunk_by(|a, b| stretch_of(a) == stretch_of(b)) {
            // For each quantity, the extreme value so far and the index of its row.
            let mut lowest = vec![(f64::INFINITY, 0); quantities];
            let mut highest = vec![(f64::NEG_INFINITY, 0); quantities];
            for (index, row) in stretch.iter().enumerate() {
                for (quantity, value) in watched(&columns, row, start).take(quantities).enumerate() {
                    if value < lowest[quantity].0 {
                        lowest[quantity] = (value, index);
                    }
                    if value > highest[quantity].0 {
                        highest[quantity] = (value, index);
                    }
                }
            }
            let kept: BTreeSet<usize> = lowest.iter().chain(&highest).map(|(_, index)| *index).collect();
            spikes.extend(kept.into_iter().map(|index| stretch[index].clone()));
        }
        self.spikes = spikes;
    }

    /// The rows and the spikes between them, in order.
    pub fn rows_and_spikes(&self) -> Vec<&Record> {
        let mut all: Vec<&Record> = self.rows.iter().chain(&self.spikes).collect();
        if !self.spikes.is_empty() {
            all.sort_by(|a, b| a.time.total_cmp(&b.time));
        }
        all
    }

    /// Evenly spaced in steps, but for the last.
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

    /// The largest relative error, so far, in the energy, counting what escaped.
    pub fn energy_error(&self) -> f64 {
        max_abs(self.rows.iter().chain(&self.spikes).map(|row| row.energy_error(&self.rows[0])))
    }

    /// The same in any species' particles.
    pub fn particle_error(&self) -> f64 {
        max_abs(self.rows.iter().chain(&self.spikes).flat_map(|row| particle_errors(row, &self.rows[0])))
    }
}

fn particle_errors(row: &Record, start: &Record) -> impl Iterator<Item = f64> {
    (0..row.species.len()).map(|index| row.particle_error(start, index))
}

/// An even number of such rows, allowing for the overhead of their allocations.
fn rows_in(bytes: usize, row: &Record) -> usize {
    const OVERHEAD_BYTES: usize = 136;
    bytes / (row.bytes() + OVERHEAD_BYTES) / 2 * 2
}

/// The quantities whose spikes are kept: the errors in conservation, and every column but the time.
fn watched(columns: &Columns, row: &Record, start: &Record) -> impl Iterator<Item = f64> {
    particle_errors(row, start)
        .chain([row.energy_error(start)])
        .chain(columns.values(row).skip(1))
        .chain(row.extras.iter().copied())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Simulation, testing::preset};

    #[test]
    fn a_million_steps_stay_within_the_budget_and_evenly_spaced() {
        let run = Simulation::new(&preset("landau-weak", "scheme.end_time=1000001")).unwrap();
        let mut history = History::new(run.setup().clone());
        for step in 0..=1_000_001 {
            history.push(Record { time: f64::from(step), ..run.record().clone() });
        }
        let (last, earlier) = history.rows().split_last().unwrap();
        assert_eq!(last.time, 1_000_001.0);
        assert!(earlier.iter().enumerate().all(|(i, row)| row.time == (i * history.stride) as f64));
        assert!(
            (rows_in(ROW_BYTES, last) / 2..=rows_in(ROW_BYTES, last)).contains(&earlier.len())
                && !history.has_every_step()
        );
        assert!(history.spikes.len() <= rows_in(SPIKE_BYTES, last));
    }
}
