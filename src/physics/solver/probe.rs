//! What one step does to each unknown of a cell. The stability of the step follows from that.

use nalgebra::DMatrix;
use num_complex::Complex64;

use super::{Plasma, Stepper};
use crate::{numerics::execution::Execution, setup::Setup};

/// For each x cell, the matrix by which one step takes the first x cell's fastest unknowns there.
pub fn responses(probe: &Setup, dt: f64) -> Option<Vec<DMatrix<Complex64>>> {
    let size = probe.scheme.unknowns_per_cell();
    let top = probe.species[0].cells - 1;
    let mut responses = vec![DMatrix::zeros(size, size); probe.cells];
    for unknown in 0..size {
        let mut plasma = Plasma::empty(probe).ok()?;
        plasma.species[0].set_unknowns(0, top, (0..size).map(|i| f64::from(i == unknown)));
        Stepper::new(probe, &plasma, Execution::serial()).step(&mut plasma, 0.0, dt).ok()?;
        for (cell, response) in responses.iter_mut().enumerate() {
            for (row, value) in plasma.species[0].unknowns(cell, top).enumerate() {
                response[(row, unknown)] = value.into();
            }
        }
    }
    Some(responses)
}
