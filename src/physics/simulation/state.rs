//! All that a run needs, beside its setup, to continue bit for bit.

use crate::{
    numerics::max_abs,
    physics::{diagnostics::record::Record, model::Model},
};

#[derive(Clone)]
pub struct State {
    pub step: usize,
    pub model: Box<dyn Model>,
    pub record: Record,
    /// The record at t = 0. After a brush has added particles, it has the largest norms since.
    pub start: Record,
}

impl State {
    /// Becomes another state of the same run, in the memory that it already has.
    pub fn assign(&mut self, other: &Self) {
        let (numbers, ledger) = self.model.restore();
        for (own, other) in numbers.into_iter().zip(other.model.numbers()) {
            own.copy_from_slice(other);
        }
        ledger.clone_from(other.model.ledger());
        self.step = other.step;
        self.record = other.record.clone();
        self.start = other.start.clone();
    }

    /// The memory that it takes.
    pub fn bytes(&self) -> usize {
        self.model.numbers().into_iter().map(size_of_val).sum()
    }

    pub fn max_field(&self) -> f64 {
        max_abs(self.model.field().iter().copied())
    }
}
