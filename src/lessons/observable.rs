//! The quantities that a lesson can state, and how each is found from a run.

use num_complex::Complex64;

use crate::{
    physics::{
        diagnostics::history::History,
        simulation::columns_of,
        theory::{
            Dielectric, Expansion,
            cfl::Spectrum,
            fit::{Signal, fit_mode},
            recurrence_time,
        },
    },
    setup::{Choice, knobs::Knob, section::choose},
};

/// docs/lessons.md says what each one is.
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
    Rise,
    Amplitude,
    Gain,
    Survival,
    Speed,
    GrowingWaves,
    HighestUnstable,
    ClassicalResistivity,
    Slider,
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
        (Self::Rise, "rise"),
        (Self::Amplitude, "amplitude"),
        (Self::Gain, "gain"),
        (Self::Survival, "survival"),
        (Self::Speed, "speed"),
        (Self::GrowingWaves, "growing_waves"),
        (Self::HighestUnstable, "highest_unstable"),
        (Self::ClassicalResistivity, "classical_resistivity"),
        (Self::Slider, "slider"),
    ];
}

impl Observable {
    /// What must be named after it, if anything.
    pub fn takes_name(self) -> Option<&'static str> {
        match self {
            Self::Peak | Self::PeakTime | Self::CentreTime | Self::Ratio | Self::Rise => {
                Some("a column of the history")
            }
            Self::Slider => Some("a slider"),
            _ => None,
        }
    }

    /// For a student. The `name` and the `arguments` are as for [`Self::value`], in a run that stops at `end`.
    pub fn in_words(self, name: &str, arguments: &[f64], end: f64) -> String {
        let name = name.replace(['_', '-'], " ");
        let what = match self {
            Self::Rate => "the fitted rate".into(),
            Self::Frequency => "the fitted frequency".into(),
            Self::Speed => "the fitted phase speed".into(),
            Self::TheoryRate => "theory's rate".into(),
            Self::TheoryFrequency => "theory's frequency".into(),
            Self::PhaseSpeed => "theory's phase speed".into(),
            Self::WaveNumber => "the wave number".into(),
            Self::Recurrence => "the recurrence time".into(),
            Self::CriticalDrift => "the critical drift".into(),
            Self::CflLimit => "the CFL limit".into(),
            Self::TimeStep => "the step".into(),
            Self::End => "the time that the run reached".into(),
            Self::EnergyErrorBelow => "the error in the energy".into(),
            Self::Peak => format!("the largest {name}"),
            Self::PeakTime => format!("the time of the largest {name}"),
            Self::CentreTime => format!("the mean time of the {name}"),
            Self::Ratio => format!("the {name} over its first value"),
            Self::Rise => format!("the rise in the {name}"),
            Self::Amplitude => "the wave's greatest size".into(),
            Self::Gain => "the wave's late size over its early one".into(),
            Self::Survival => "the wave's size over its first size".into(),
            Self::GrowingWaves => "the number of growing waves".into(),
            Self::HighestUnstable => "the largest k that grows".into(),
            Self::ClassicalResistivity => "the classical resistivity".into(),
            Self::Slider => format!("the value of “{name}”"),
        };
        match arguments.last_chunk() {
            Some([from, to]) if *to > end => format!("from t = {from} on, {what}"),
            Some([from, to]) => format!("from t = {from} to {to}, {what}"),
            None => what,
        }
    }

    /// Its value in a run, if it has one. Where they apply, the first of the `arguments` is a mode's number,
    /// and the last two are a window of time.
    pub fn value(self, history: &History, name: &str, arguments: &[f64]) -> Option<f64> {
        let setup = history.setup();
        let n = arguments.first().map_or(1, |n| *n as usize);
        let window: Option<[f64; 2]> = arguments.last_chunk().copied();
        let k = setup.wave_number(n);
        let root = || Expansion::of(setup, &Dielectric::new(setup).ok()?, n).usual;
        let points = || column_against_time(history, name, window);
        let end = history.end();
        let amplitude = |window: [f64; 2]| largest_amplitude(history, n, window);
        let peak = || points()?.into_iter().max_by(|a, b| a[1].total_cmp(&b[1]));
        let value = match self {
            Self::Rate => fit(history, n, window)?.im,
            Self::Frequency => fit(history, n, window)?.re,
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
            Self::Rise => {
                let points = points()?;
                points.last()?[1] - points.first()?[1]
            }
            Self::Amplitude => amplitude(window.unwrap_or([0.0, end]))?,
            Self::Gain => amplitude([0.75 * end, end])? / amplitude([0.0, 0.25 * end])?,
            Self::Survival => amplitude(window.unwrap_or([end, end]))? / amplitude([0.0, 0.0])?,
            Self::Speed => fit(history, n, window)?.re / k,
            Self::GrowingWaves => Dielectric::new(setup).ok()?.winding_number(k).into(),
            Self::HighestUnstable => {
                Dielectric::new(setup).ok()?.unstable_bands().last().map_or(0.0, |[_, top]| *top)
            }
            Self::ClassicalResistivity => setup.classical_resistivity()?,
            Self::Slider => choose::<Knob>(name).ok()?.get(setup)?,
        };
        Some(value)
    }
}

/// ω + iγ of mode `n`. Without a window it is the fit that the plot shows, if there is one. Otherwise it is
/// from a line through the maxima, which needs no linear wave.
fn fit(history: &History, n: usize, window: Option<[f64; 2]>) -> Option<Complex64> {
    let index = history.setup().place_of_mode(n)?;
    if window.is_none()
        && let Ok(fit) = fit_mode(history, index, f64::INFINITY)
    {
        return Some(fit.lead.frequency());
    }
    let signal = Signal::new(history, index, f64::INFINITY);
    let line = signal.fit(window.or_else(|| signal.natural_window())?)?;
    Some(Complex64::new(line.omega, line.gamma))
}

/// The largest |Eₙ| in a window of time.
fn largest_amplitude(history: &History, n: usize, window: [f64; 2]) -> Option<f64> {
    let index = history.setup().place_of_mode(n)?;
    history.between(window).iter().map(|row| row.modes[index].complex().norm()).reduce(f64::max)
}

/// The times and the finite values of a column, within a window or over the whole run.
fn column_against_time(history: &History, column: &str, window: Option<[f64; 2]>) -> Option<Vec<[f64; 2]>> {
    let column = columns_of(history.setup()).find(column)?;
    let mut points = Vec::new();
    for row in history.between(window.unwrap_or([0.0, f64::INFINITY])) {
        let value = (column.read)(row);
        if value.is_finite() {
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
