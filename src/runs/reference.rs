//! Independent results to hold runs against; see `tests/reference/README.md`.

use crate::{
    numerics::{interpolate::polynomial_at, max_abs},
    physics::diagnostics::record::Record,
};

/// Tables whose first two columns are the time and the field energy.
pub const LANDAU_25: &str = include_str!("../../tests/reference/landau-strong-25.csv");
pub const LANDAU_1836: &str = include_str!("../../tests/reference/landau-strong-1836.csv");

/// One column of a table, against its first.
pub fn column(table: &str, index: usize) -> Vec<[f64; 2]> {
    let field = |line: &str, index: usize| line.split(',').nth(index)?.parse().ok();
    table.lines().filter_map(|line| Some([field(line, 0)?, field(line, index)?])).collect()
}

/// The largest |√W − √W_ref| / max √W_ref so far, at the times of `expected` that the run covers.
/// It is NaN if there are none. The run is interpolated, so its steps must resolve the oscillation.
pub fn field_error(rows: &[Record], expected: &[[f64; 2]]) -> f64 {
    let found: Vec<[f64; 2]> = rows.iter().map(|row| [row.time, row.field_energy]).collect();
    let covered = expected.iter().filter(|[time, _]| found.last().is_some_and(|[end, _]| time <= end));
    worst_error(covered.map(|[time, energy]| [polynomial_at(&found, *time), *energy]))
}

/// The same error at the run's own steps, where the reference is interpolated instead. A run with
/// long steps is then not blamed for what happens between them.
pub fn field_error_at_steps(rows: &[Record], expected: &[[f64; 2]]) -> f64 {
    let covered = rows.iter().filter(|row| expected.last().is_some_and(|[end, _]| row.time <= *end));
    worst_error(covered.map(|row| [row.field_energy, polynomial_at(expected, row.time)]))
}

/// Takes W and W_ref in order of time.
fn worst_error(energies: impl Iterator<Item = [f64; 2]>) -> f64 {
    let mut measure = FieldError::ignoring(0.0);
    let errors: Vec<f64> = energies.map(|pair| measure.next(pair)).collect();
    if errors.is_empty() { f64::NAN } else { max_abs(errors) }
}

/// |√W − √W_ref| / max √W_ref so far, for one time after another.
pub struct FieldError {
    largest: f64,
    negligible: f64,
}

impl FieldError {
    /// A difference in √W of up to `negligible` counts as none.
    pub fn ignoring(negligible: f64) -> Self {
        Self { largest: 0.0, negligible }
    }

    /// The same, but no error is measured against less than a √W of `least`.
    pub fn against_at_least(self, least: f64) -> Self {
        Self { largest: least, ..self }
    }

    /// Takes W and W_ref.
    pub fn next(&mut self, energies: [f64; 2]) -> f64 {
        // Interpolation can dip below zero at a minimum. Unlike `max`, `clamp` keeps a NaN.
        let [found, expected] = energies.map(|energy| energy.clamp(0.0, f64::INFINITY).sqrt());
        self.largest = self.largest.max(expected);
        let difference = (found - expected).abs();
        // A run may start with no field, and then this would be 0/0.
        if difference <= self.negligible { 0.0 } else { difference / self.largest }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Simulation, testing::preset};

    fn records<'a>(points: impl Iterator<Item = &'a [f64; 2]>) -> Vec<Record> {
        let run = Simulation::new(&preset("landau-weak", "")).unwrap();
        points.map(|&[time, field_energy]| Record { time, field_energy, ..run.record().clone() }).collect()
    }

    #[test]
    fn an_exact_run_with_long_steps_has_no_error_at_its_steps() {
        let expected = column(LANDAU_1836, 1);
        let exact = records(expected.iter().step_by(6));
        assert!(field_error_at_steps(&exact, &expected) < 1e-12);
        assert!(field_error(&exact, &expected) > 0.1, "interpolating such a run invents an error");
    }

    #[test]
    fn a_run_may_start_with_no_field() {
        let expected = [[0.0, 0.0], [1.0, 4.0], [2.0, 16.0]];
        let found = records([[0.0, 0.0], [1.0, 4.0], [2.0, 9.0]].iter());
        assert_eq!(field_error(&found, &expected), 0.25);
    }

    #[test]
    fn a_broken_or_empty_run_has_no_small_error() {
        let expected = column(LANDAU_1836, 1);
        let mut broken = records(expected.iter());
        broken[100].field_energy = f64::NAN;
        for error in [field_error, field_error_at_steps] {
            assert!(error(&broken, &expected).is_nan());
            assert!(error(&[], &expected).is_nan());
        }
    }
}
