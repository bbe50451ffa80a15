//! What the rest of the program knows of a model of the plasma.

use std::sync::Arc;

use ndarray::Array2;

use super::diagnostics::{
    grid::Grid,
    ledger::Ledger,
    record::{Measurement, Record},
    snapshot::{FineSamples, Marginals, Snapshot},
};
use crate::{
    error::Result,
    numerics::execution::Execution,
    setup::{Event, Setup},
};

/// A plasma at one moment, with the equations that advance it. It knows no time of its own: a
/// [`Simulation`](crate::Simulation) keeps that. A species is given by its place in the setup.
pub trait Model: Send + Sync {
    /// Goes from `time` to `time + dt`. For a picture between two steps, `dt` may be negative.
    fn step(&mut self, time: f64, dt: f64) -> Result<()>;

    fn apply(&mut self, event: &Event) -> Result<()>;

    // Measuring.

    fn measure(&self) -> Measurement;

    fn grid(&self) -> &Grid;

    /// E on the grid.
    fn field(&self) -> &[f64];

    fn ledger(&self) -> &Ledger;

    /// Any sign, beside a field that is not finite, that the latest step has blown up.
    fn blow_up_symptom(&self, _start: &Record, _now: &Record) -> Option<String> {
        None
    }

    /// The most by which E misses Gauss's law.
    fn gauss_error(&self) -> f64 {
        0.0
    }

    /// ∫f over where f < 0, as a share of the species' particles.
    fn negative_share(&self, _species: usize) -> f64 {
        0.0
    }

    // Sampling. A model that does not solve for f gives the one that it stands for.

    /// The average need be right only within `speeds`, and the density may leave out the far tails of the `particles`.
    fn marginals(&self, species: usize, speeds: [f64; 2], particles: f64) -> Marginals;

    /// f less a `baseline` for each of the `speeds`, which rise. It is indexed `[x, v]`.
    fn picture(&self, species: usize, xs: &[f64], speeds: &[f64], baseline: &[f64]) -> Array2<f32>;

    fn fine_samples(&self, species: usize, xs: &[f64]) -> FineSamples;

    fn snapshot(&self) -> Snapshot;

    // Saving and restoring.

    /// With the ledger, all that it needs to continue bit for bit. The setup fixes how many there are.
    fn numbers(&self) -> Vec<&[f64]>;

    /// The same numbers and the ledger, to be overwritten.
    fn restore(&mut self) -> (Vec<&mut [f64]>, &mut Ledger);

    /// The same plasma, without any workspace.
    fn copy(&self) -> Box<dyn Model>;
}

impl Clone for Box<dyn Model> {
    fn clone(&self) -> Self {
        self.copy()
    }
}

pub type Constructor = fn(&Arc<Setup>, Execution) -> Result<Box<dyn Model>>;

/// What can be said of a model before it runs.
pub struct Kind {
    /// As the subject of a sentence.
    pub name: &'static str,
    pub offers: &'static [Offer],
    /// The memory that its numbers will take.
    pub bytes: fn(&Setup) -> f64,
    /// The names of the history's columns that it measures, beside those of every run.
    pub extra_columns: fn(&Setup) -> Vec<String>,
    /// The plasma at t = 0.
    pub start: Constructor,
    /// A plasma that is to be restored.
    pub blank: Constructor,
}

/// What not every model has. A panel, an export or a command asks for what it needs, and never which model it has.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Offer {
    /// It solves for f, so that the fine structure of f means something.
    Distribution,
    /// The field is periodic, and so has Fourier modes.
    Modes,
    LinearTheory,
    /// The stability of its step follows from a CFL number.
    CflLimit,
}

impl Offer {
    pub fn name(self) -> &'static str {
        match self {
            Self::Distribution => "distribution function",
            Self::Modes => "Fourier modes",
            Self::LinearTheory => "linear theory",
            Self::CflLimit => "CFL limit",
        }
    }
}
