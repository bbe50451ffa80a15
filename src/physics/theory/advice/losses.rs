//! Counting the particles that leave the velocity meshes.
//!
//! A record books what a brush adds or takes in the same column. So a step with a stroke in it is judged by the energy
//! that has escaped, which no stroke changes.

use super::warning::TOLERATED_LOSS;
use crate::{
    physics::diagnostics::record::Record,
    setup::{Setup, Species},
};

#[derive(Default)]
pub struct Losses {
    /// Of the latest record, if there has been one.
    time: Option<f64>,
    escaped_energy: f64,
    species: Vec<Count>,
}

#[derive(Clone, Default)]
struct Count {
    /// As in the latest record.
    booked: f64,
    /// The part of that which crossed an edge.
    lost: f64,
}

/// At most what a particle takes with it, as it crosses an edge.
fn edge_energy(species: &Species) -> f64 {
    0.5 * species.mass * species.top_speed().powi(2)
}

impl Losses {
    /// Takes in the next record. An earlier one starts the count afresh.
    pub fn add(&mut self, setup: &Setup, record: &Record) {
        if self.time.is_some_and(|time| record.time < time) {
            *self = Self::default();
        }
        self.species.resize(setup.species.len(), Count::default());
        let step = [self.time.unwrap_or(f64::NEG_INFINITY), record.time];
        let mut unexplained_energy = record.escaped_energy - self.escaped_energy;
        let mut brushed = Vec::new();
        for ((species, now), count) in setup.species.iter().zip(&record.species).zip(&mut self.species) {
            let change = now.escaped - count.booked;
            count.booked = now.escaped;
            if setup.events.is_brushed(&species.name, step) {
                brushed.push((edge_energy(species), count));
            } else {
                count.lost += change;
                unexplained_energy -= change * edge_energy(species);
            }
        }
        // Of several, the one is charged that would have lost the fewest particles.
        if let Some((energy, count)) = brushed.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)) {
            count.lost += unexplained_energy.max(0.0) / energy;
        }
        self.time = Some(record.time);
        self.escaped_energy = record.escaped_energy;
    }

    /// The place of a species that has lost too many, beside those that it has in `record`.
    pub fn too_many(&self, record: &Record) -> Option<usize> {
        let mut both = self.species.iter().zip(&record.species);
        both.position(|(count, now)| count.lost.abs() > TOLERATED_LOSS * now.particles)
    }
}
