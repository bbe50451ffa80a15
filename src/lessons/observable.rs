//! The quantities that a lesson can state, and how each is found from a run.

use crate::{
    physics::{
        diagnostics::{history::History, record::Record},
        theory::{
            Branch, Dielectric,
            cfl::Spectrum,
            fit::{Fit, Signal},
            recurrence_time,
        },
    },
    setup::Choice,
};

/// docs/teaching.md says what each one is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Observable {
    Rate,
    Frequency,
    TheoryRate,
    TheoryFrequency,
    PhaseSpeed,
    WaveNumber,
    Recurrence,
    CriticalDrift,
    CflLimit,
    TimeStep,
    End,
    EnergyErrorBelow,
    Peak,
    PeakTime,
    CentreTime,
    Ratio,
}

impl Choice for Observable {
    const ALL: &'static [(Self, &'static str)] = &[
        (Self::Rate, "rate"),
        (Self::Frequency, "frequency"),
        (Self::TheoryRate, "theory_rate"),
        (Self::TheoryFrequency, "theory_frequency"),
        (Self::PhaseSpeed, "phase_speed"),
        (Self::WaveNumber, "wave_number"),
        (Self::Recurrence, "recurrence"),
        (Self::CriticalDrift, "critical_drift"),
        (Self::CflLimit, "cfl_limit"),
        (Self::TimeStep, "dt"),
        (Self::End, "end"),
        (Self::EnergyErrorBelow, "energy_error_below"),
        (Self::Peak, "peak"),
        (Self::PeakTime, "peak_time"),
        (Self::CentreTime, "centre_time"),
        (Self::Ratio, "ratio"),
    ];
}

impl Observable {
    /// Whether its name is followed by that of a column of the history.
    pub fn takes_column(self) -> bool {
        matches!(self, Self::Peak | Self::PeakTime | Self::CentreTime | Self::Ratio)
    }

    /// Its value in a run, if it has one. Where they apply, the first of the `arguments` is a mode's number,
    /// and the last two are a window of time.
    pub fn value(self, history: &History, column: &str, arguments: &[f64]) -> Option<f64> {
        let setup = history.setup();
        let n = arguments.first().map_or(1, |n| *n as usize);
        let window: Option<[f64; 2]> = arguments.last_chunk().copied();
        let k = setup.wave_number(n);
        let root = || Dielectric::new(setup).ok()?.root(k, Branch::Auto);
        let points = || column_against_time(history, column, window);
        let peak = || points()?.into_iter().max_by(|a, b| a[1].total_cmp(&b[1]));
        let value = match self {
            Self::Rate => fit(history, n, window)?.gamma,
            Self::Frequency => fit(history, n, window)?.omega,
            Self::TheoryRate => root()?.gamma,
            Self::TheoryFrequency => root()?.omega,
            Self::PhaseSpeed => root()?.phase_speed(),
            Self::WaveNumber => k,
            Self::Recurrence => recurrence_time(setup, n),
            Self::CriticalDrift => Dielectric::new(setup).ok()?.critical_drift()?,
            Self::CflLimit => Spectrum::new(setup)?.explicit_limit(),
            Self::TimeStep => setup.time_step(0.0),
            Self::End => history.end(),
            Self::EnergyErrorBelow => history.conservation_errors()[0],
            Self::Peak => peak()?[1],
            Self::PeakTime => peak()?[0],
            Self::CentreTime => centroid(&points()?),
            Self::Ratio => {
                let points = points()?;
                points.last()?[1] / points.first()?[1]
            }
        };
        Some(value)
    }
}

/// The fit to mode `n`. Without a window, the signal chooses its own.
fn fit(history: &History, n: usize, window: Option<[f64; 2]>) -> Option<Fit> {
    let index = history.setup().modes.iter().position(|recorded| *recorded == n)?;
    let signal = Signal::new(history, index, f64::INFINITY);
    let window = window.or_else(|| signal.natural_window())?;
    signal.fit(window)
}

/// The times and the finite values of a column, within a window or over the whole run.
fn column_against_time(history: &History, column: &str, window: Option<[f64; 2]>) -> Option<Vec<[f64; 2]>> {
    let index = Record::columns(history.setup()).iter().position(|name| *name == column)?;
    let mut points = Vec::new();
    for row in history.between(window.unwrap_or([0.0, f64::INFINITY])) {
        if let Some(value) = row.values().nth(index)
            && value.is_finite()
        {
            points.push([row.time, value]);
        }
    }
    Some(points)
}

/// Σ t y / Σ y.
fn centroid(points: &[[f64; 2]]) -> f64 {
    let moment: f64 = points.iter().map(|[time, value]| time * value).sum();
    let total: f64 = points.iter().map(|[_, value]| value).sum();
    moment / total
}
