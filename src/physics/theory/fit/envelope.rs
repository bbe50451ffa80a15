//! A straight line through a mode's maxima, as the paper draws it. It describes any stretch, a nonlinear one too,
//! but cannot tell whether that stretch is a wave at all.

use std::f64::consts::{LN_10, PI, TAU};

use num_complex::Complex64;

use crate::{
    numerics::{rounded, statistics::fit_line},
    physics::{
        diagnostics::{
            history::History,
            record::{Record, level_at},
        },
        theory::{NEAR_RECURRENCE, recurrence_time},
    },
};

/// Below this log₁₀ amplitude a mode is round-off.
pub const NOISE_FLOOR: f64 = -13.0;
/// Damping counts as exponential until the drop between two maxima changes by this share.
const BEND: f64 = 0.1;
/// Growth counts as linear until it is this many decades below its peak.
const SATURATION_MARGIN: f64 = 1.3;
/// A mode counts as growing once it is this many decades above its start.
const GROWN: f64 = 0.7;
/// The share of a run, from its start, that is left out as a transient where no maxima mark its end.
const TRANSIENT: f64 = 0.2;
/// A maximum is refined from points this share of two steps to either side of it.
const NEARER: f64 = 0.1;
/// A wave is standing if the average of exp(2i × phase) has at least this size.
const STANDING: f64 = 0.9;

#[derive(Clone, Copy, Debug)]
pub struct Fit {
    /// Never negative for a standing wave, which is two waves at ±ω.
    pub omega: f64,
    pub gamma: f64,
    pub window: [f64; 2],
}

/// One mode of a run's history.
pub struct Signal<'a> {
    history: &'a History,
    rows: &'a [Record],
    index: usize,
}

impl<'a> Signal<'a> {
    /// Entry `index` of `output.modes`, up to time `until`.
    pub fn new(history: &'a History, index: usize, until: f64) -> Self {
        Self { history, rows: history.between([0.0, until]), index }
    }

    fn level(&self, row: &Record) -> f64 {
        row.modes[self.index].log_amplitude
    }

    /// The time at which this `share` of the mode's recurrence has passed.
    pub(super) fn recurrence(&self, share: f64) -> f64 {
        let setup = self.history.setup();
        let n = setup.modes[self.index];
        setup.seeds().onset(n) + share * recurrence_time(setup, n)
    }

    /// A line through the maxima of a standing wave, or through every point of any other.
    pub fn fit(&self, window: [f64; 2]) -> Option<Fit> {
        let rows = Record::between(self.rows, window);
        if rows.len() < 3 || rows.iter().all(|row| self.level(row) < NOISE_FLOOR) {
            return None;
        }
        let maxima = self.standing_maxima(rows);
        let points: Vec<[f64; 2]>;
        let omega;
        if maxima.len() >= 2 {
            // |Eₙ| of a standing wave peaks twice in each period.
            let numbered: Vec<_> =
                maxima.iter().enumerate().map(|(i, [time, _])| [i as f64, *time]).collect();
            let (half_period, _) = fit_line(&numbered);
            omega = PI / half_period;
            points = maxima;
        } else {
            // The phase of a travelling wave goes as −ωt.
            let (phase_rate, _) = fit_line(&self.unwrapped_phases(rows));
            omega = -phase_rate;
            points = rows.iter().map(|row| [row.time, self.level(row)]).collect();
        }
        let (slope, _) = fit_line(&points);
        Some(Fit { omega, gamma: slope * LN_10, window })
    }

    /// The stretch where the mode looks exponential: after the first transient, and before it
    /// saturates, bends, sinks into round-off or recurs.
    pub fn natural_window(&self) -> Option<[f64; 2]> {
        let first = self.rows.first()?;
        let last = self.rows.last()?;
        let peak = self.rows.iter().map(|row| self.level(row)).fold(f64::NEG_INFINITY, f64::max);
        let is_seeded = self.level(first) > NOISE_FLOOR;
        if !is_seeded {
            return None;
        } else if peak > self.level(first) + GROWN {
            let ceiling = (peak - SATURATION_MARGIN).max(self.level(first) + GROWN);
            let end = self.rows.iter().find(|row| self.level(row) >= ceiling)?.time;
            return Some([0.5 * end, end]);
        }
        let end = last.time.min(self.recurrence(NEAR_RECURRENCE));
        let maxima = self.standing_maxima(Record::between(self.rows, [0.0, end]));
        let drops: Vec<f64> = maxima
            .windows(2)
            .take_while(|pair| pair[1][1] > NOISE_FLOOR)
            .map(|pair| pair[0][1] - pair[1][1])
            .collect();
        let is_steady = |i: &usize| drops[*i] > 0.0 && (*i < 2 || (drops[*i] / drops[1] - 1.0).abs() < BEND);
        let falling = (0..drops.len()).take_while(is_steady).count();
        if falling == 0 {
            return Some([TRANSIENT * end, end]);
        }
        // The first maximum still holds faster-damped waves, so leave it out if there are enough.
        let [from, _] = maxima[if falling > 2 { 1 } else { 0 }];
        let [to, _] = maxima[falling];
        let margin = 0.25 * (maxima[1][0] - maxima[0][0]);
        Some([from - margin, (to + margin).min(end)])
    }

    /// A warning if a fit up to `end` nears the recurrence.
    pub fn warning(&self, end: f64) -> Option<String> {
        (end.min(self.history.end()) > self.unspoilt_until()).then(|| {
            let recurrence = rounded(self.recurrence(1.0), 3);
            format!(
                "the fit nears the recurrence time {recurrence}; end it earlier or use more velocity cells"
            )
        })
    }

    /// The time until which recurrence does not show. It brings back no more than there was, so it never does in a
    /// mode that outgrows that.
    pub(super) fn unspoilt_until(&self) -> f64 {
        let near = self.recurrence(NEAR_RECURRENCE);
        let highest = |range| {
            Record::between(self.rows, range)
                .iter()
                .map(|row| self.level(row))
                .fold(f64::NEG_INFINITY, f64::max)
        };
        if highest([0.0, f64::INFINITY]) > highest([0.0, 0.5 * (self.recurrence(0.0) + near)]) + GROWN {
            f64::INFINITY
        } else {
            near
        }
    }

    /// None unless the phase keeps to one line in the complex plane, as a standing wave's does.
    fn standing_maxima(&self, rows: &[Record]) -> Vec<[f64; 2]> {
        let alignment: Complex64 =
            rows.iter().map(|row| Complex64::cis(2.0 * row.modes[self.index].phase)).sum();
        if alignment.norm() < STANDING * rows.len() as f64 {
            return Vec::new();
        }
        let point = |row: &Record| [row.time, self.level(row)];
        let is_peak = |three: &&[Record]| {
            self.level(&three[0]) < self.level(&three[1]) && self.level(&three[1]) >= self.level(&three[2])
        };
        let top = |three: &[Record]| {
            let rough = vertex([0, 1, 2].map(|i| point(&three[i])));
            // Between long steps the level is no parabola, so the top is found again from nearer points.
            let reach = NEARER * (three[2].time - three[0].time);
            let fine = vertex(
                [-reach, 0.0, reach]
                    .map(|lag| [rough[0] + lag, level_at(self.rows, self.index, rough[0] + lag)]),
            );
            if (fine[0] - rough[0]).abs() < reach { fine } else { rough }
        };
        // With long steps, a maximum near the edge needs the row beyond it.
        let span = rows.first().zip(rows.last()).map_or(0.0..=0.0, |(first, last)| first.time..=last.time);
        let is_inside = |three: &&[Record]| span.contains(&three[1].time);
        self.rows.windows(3).filter(is_inside).filter(is_peak).map(top).collect()
    }

    fn unwrapped_phases(&self, rows: &[Record]) -> Vec<[f64; 2]> {
        let mut last = rows[0].modes[self.index].phase;
        let unwrap = |row: &Record| {
            let phase = row.modes[self.index].phase;
            last = phase + TAU * ((last - phase) / TAU).round();
            [row.time, last]
        };
        rows.iter().map(unwrap).collect()
    }
}

/// The top of the parabola through three points.
fn vertex([[t0, y0], [t1, y1], [t2, y2]]: [[f64; 2]; 3]) -> [f64; 2] {
    let rise = (y1 - y0) / (t1 - t0);
    let fall = (y2 - y1) / (t2 - t1);
    let curvature = (fall - rise) / (t2 - t0);
    let time = 0.5 * (t0 + t1 - rise / curvature);
    [time, y1 - curvature * (time - t1).powi(2)]
}
