//! The paper's four regimes of an instability, found in a run's own history.

use crate::physics::diagnostics::{history::History, record::Record};

/// The decades that a mode must have grown for the run to count as unstable.
const GROWN: f64 = 0.5;
/// Longer than a beat with the Langmuir waves that the noise also starts, in 1/ω_pe.
const BEAT: f64 = 10.0;
/// The share of its first peak at which the resistivity stops counting as negligible.
const NOTICEABLE: f64 = 0.1;

/// The regimes that the run has reached, judged by entry `mode` of `output.modes`.
///
/// The onset lasts until that mode leaves its lowest level for good. The quasi-linear regime is the
/// resistivity's rise to its first peak, so it is known only once that peak has passed.
pub fn regimes(history: &History, mode: usize) -> Vec<(&'static str, [f64; 2])> {
    let level = |row: &Record| row.modes.get(mode).map_or(f64::NAN, |mode| mode.log_amplitude);
    let rows = history.rows();
    let Some(grown) = rows.iter().position(|row| level(row) > level(&rows[0]) + GROWN) else {
        return Vec::new();
    };
    let (early, late) = rows.split_at(grown);
    let beats = early.chunk_by(|a, b| (a.time / BEAT).floor() == (b.time / BEAT).floor());
    let lowest = beats.map(|beat| beat.iter().map(level).fold(f64::MIN, f64::max)).fold(f64::MAX, f64::min);
    let mut edges = vec![0.0, early.iter().rfind(|row| level(row) <= lowest).map_or(0.0, |row| row.time)];
    if let Some(peak) = first_peak(late) {
        let rise = late[..peak].iter().rfind(|row| row.resistivity < NOTICEABLE * late[peak].resistivity);
        edges.extend([rise.unwrap_or(&late[0]).time, late[peak].time]);
    }
    edges.push(history.end());
    ["onset", "linear", "quasi-linear", "nonlinear"]
        .into_iter()
        .zip(edges.windows(2).map(|pair| [pair[0], pair[1]]))
        .collect()
}

/// The first maximum of the resistivity that stands for longer than a beat.
fn first_peak(rows: &[Record]) -> Option<usize> {
    let mut best = 0;
    for (index, row) in rows.iter().enumerate() {
        if row.resistivity > rows[best].resistivity {
            best = index;
        } else if row.time > rows[best].time + BEAT && rows[best].resistivity > 0.0 {
            return Some(best);
        }
    }
    None
}
