//! The paper's four regimes of an instability, found in a run's own history.

use crate::diagnostics::{history::History, record::Record};

/// Growth has left the linear regime when an e-folding takes this much longer than the quickest.
const SLOWING: f64 = 1.15;

/// The regimes that the run has reached; none if the field has not grown.
///
/// The onset ends when the field energy last falls short of its start. Linear growth ends when it
/// slows, and the quasi-linear regime at the resistivity's first peak.
pub fn regimes(history: &History) -> Vec<(&'static str, [f64; 2])> {
    let rows = history.rows();
    let start = rows.first().map_or(0.0, |row| row.field_energy);
    let mut folds: Vec<f64> = Vec::new();
    let mut next_level = start * std::f64::consts::E;
    for pair in rows.windows(2).filter(|_| start > 0.0) {
        if pair[1].field_energy >= next_level {
            let share =
                (next_level / pair[0].field_energy).ln() / (pair[1].field_energy / pair[0].field_energy).ln();
            folds.push(pair[0].time + share.clamp(0.0, 1.0) * pair[1].dt);
            next_level *= std::f64::consts::E;
        }
    }
    let Some(grown) = folds.get(1) else {
        return Vec::new();
    };
    let onset = history
        .between([0.0, *grown])
        .iter()
        .rfind(|row| row.field_energy <= start)
        .map_or(0.0, |row| row.time);
    let slowed = slowing(&folds, history.end());
    let peak =
        slowed.and_then(|(time, e_folding)| first_peak(history.between([time, f64::INFINITY]), e_folding));
    let edges: Vec<f64> = [Some(0.0), Some(onset), slowed.map(|(time, _)| time), peak, Some(history.end())]
        .into_iter()
        .flatten()
        .collect();
    ["onset", "linear", "quasi-linear", "nonlinear"]
        .into_iter()
        .zip(edges.windows(2).map(|pair| [pair[0], pair[1]]))
        .collect()
}

/// When the first slow e-folding began, and how long the quickest before it took.
fn slowing(folds: &[f64], now: f64) -> Option<(f64, f64)> {
    // The first few still beat with the initial Langmuir waves.
    const SETTLED: usize = 3;
    let mut quickest = f64::INFINITY;
    for (index, start) in folds.iter().enumerate().skip(SETTLED) {
        let duration = folds.get(index + 1).unwrap_or(&now) - start;
        if duration > SLOWING * quickest {
            return Some((*start, quickest));
        }
        quickest = quickest.min(duration);
    }
    None
}

/// The first maximum of the resistivity that stands for `duration`.
fn first_peak(rows: &[Record], duration: f64) -> Option<f64> {
    let mut best = rows.first()?;
    for row in rows {
        if row.resistivity > best.resistivity {
            best = row;
        } else if row.time > best.time + duration {
            return Some(best.time);
        }
    }
    None
}
