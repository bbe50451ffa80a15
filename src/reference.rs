//! Independent results to hold runs against; see `tests/reference/README.md`.

use crate::diagnostics::record::Record;

/// Tables whose first two columns are the time and the field energy.
pub const LANDAU_25: &str = include_str!("../tests/reference/landau-strong-25.csv");
pub const LANDAU_1836: &str = include_str!("../tests/reference/landau-strong-1836.csv");

/// One column of a table, against its first.
pub fn column(table: &str, index: usize) -> Vec<[f64; 2]> {
    let field = |line: &str, index: usize| line.split(',').nth(index)?.parse().ok();
    table.lines().filter_map(|line| Some([field(line, 0)?, field(line, index)?])).collect()
}

/// The largest |√W − √W_ref| / max √W_ref so far, at the times of `expected` that the run covers.
pub fn field_error(rows: &[Record], expected: &[[f64; 2]]) -> f64 {
    let (times, energies): (Vec<f64>, Vec<f64>) = rows.iter().map(|row| (row.time, row.field_energy)).unzip();
    let (mut largest, mut worst) = (0.0f64, 0.0f64);
    for [time, energy] in expected.iter().filter(|[time, _]| times.last().is_some_and(|end| time <= end)) {
        largest = largest.max(energy.sqrt());
        worst = worst
            .max((polynomial_at(&times, &energies, *time).max(0.0).sqrt() - energy.sqrt()).abs() / largest);
    }
    worst
}

/// Through the six nearest points: W is smooth, and a shape-keeping curve would flatten its minima.
fn polynomial_at(xs: &[f64], ys: &[f64], x: f64) -> f64 {
    let end = (xs.partition_point(|known| *known < x) + 3).max(6).min(xs.len());
    let near = end.saturating_sub(6)..end;
    let basis =
        |i: usize| near.clone().filter(|j| *j != i).map(|j| (x - xs[j]) / (xs[i] - xs[j])).product::<f64>();
    near.clone().map(|i| ys[i] * basis(i)).sum()
}
