//! The paper's four regimes of an instability, found in a run's own history.

use crate::physics::diagnostics::{history::History, record::Record};

const NAMES: [&str; 4] = ["onset", "linear", "quasi-linear", "nonlinear"];
/// The decades that a mode must have grown for the run to count as unstable.
const UNSTABLE_GROWTH: f64 = 0.5;
/// Longer than a beat with the Langmuir waves that the noise also starts, in 1/ω_pe.
const BEAT_TIME: f64 = 10.0;
/// The share of its first peak at which the resistivity stops counting as negligible.
const NOTICEABLE_SHARE: f64 = 0.1;

/// The regimes that the run has reached, judged by entry `mode` of `output.modes`.
///
/// The onset lasts until that mode leaves its lowest level for good. The quasi-linear regime is the
/// resistivity's rise to its first peak, so it is known only once that peak has passed.
pub fn regimes(history: &History, mode: usize) -> Vec<(&'static str, [f64; 2])> {
    let level = |row: &Record| row.modes.get(mode).map_or(f64::NAN, |mode| mode.log_amplitude);
    let rows = history.rows();
    let Some(grown) = rows.iter().position(|row| level(row) > level(&rows[0]) + UNSTABLE_GROWTH) else {
        return Vec::new();
    };
    let (early, late) = rows.split_at(grown);

    // The mode's level is its crest in each beat, so that the dips between crests do not count.
    let mut lowest_crest = f64::MAX;
    for beat in early.chunk_by(|a, b| (a.time / BEAT_TIME).floor() == (b.time / BEAT_TIME).floor()) {
        let crest = beat.iter().map(level).fold(f64::MIN, f64::max);
        lowest_crest = lowest_crest.min(crest);
    }
    let onset_end = early.iter().rfind(|row| level(row) <= lowest_crest).map_or(0.0, |row| row.time);
    let mut edges = vec![0.0, onset_end];
    if let Some(peak) = first_peak(late) {
        let noticeable = NOTICEABLE_SHARE * late[peak].resistivity;
        let rise = late[..peak].iter().rfind(|row| row.resistivity < noticeable).unwrap_or(&late[0]);
        edges.push(rise.time);
        edges.push(late[peak].time);
    }
    edges.push(history.end());
    let time_ranges = edges.windows(2).map(|pair| [pair[0], pair[1]]);
    NAMES.into_iter().zip(time_ranges).collect()
}

/// The first maximum of the resistivity that stands for longer than a beat.
fn first_peak(rows: &[Record]) -> Option<usize> {
    let mut best = 0;
    for (index, row) in rows.iter().enumerate() {
        if row.resistivity > rows[best].resistivity {
            best = index;
        } else if row.time > rows[best].time + BEAT_TIME && rows[best].resistivity > 0.0 {
            return Some(best);
        }
    }
    None
}
