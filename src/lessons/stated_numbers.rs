//! The numbers that a lesson states, written `{−0.153: rate 1}`, and how each is measured.

use super::Step;
use crate::{
    error::{Error, ErrorKind, Result},
    numerics::{formula::Formula, rounded},
    physics::{
        diagnostics::{history::History, record::Record},
        simulation::Simulation,
        theory::{Branch, Dielectric, cfl::Spectrum, fit::Signal, recurrence_time},
    },
    plots::figure::power_of_ten,
    setup::{Choice, Setup, section::choose},
};

/// A lesson's text.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Prose {
    /// As the reader sees it.
    pub text: String,
    figures: Vec<Figure>,
}

#[derive(Clone, Debug, PartialEq)]
struct Figure {
    shown: String,
    value: f64,
    measure: Measure,
    column: String,
    arguments: Vec<f64>,
    /// 0 for the step's own run, and from 1 for those that it is compared with.
    run: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Measure {
    Rate,
    Frequency,
    TheoryRate,
    TheoryFrequency,
    PhaseSpeed,
    WaveNumber,
    Recurrence,
    CriticalDrift,
    CflLimit,
    Step,
    End,
    EnergyErrorBelow,
    Peak,
    PeakTime,
    CentreTime,
    Ratio,
}

impl Choice for Measure {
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
        (Self::Step, "dt"),
        (Self::End, "end"),
        (Self::EnergyErrorBelow, "energy_error_below"),
        (Self::Peak, "peak"),
        (Self::PeakTime, "peak_time"),
        (Self::CentreTime, "centre_time"),
        (Self::Ratio, "ratio"),
    ];
}

impl Prose {
    pub fn parse(source: &str) -> Result<Self, String> {
        let (mut prose, mut rest) = (Self::default(), source);
        while let Some((before, after)) = rest.split_once('{') {
            let (inside, after) =
                after.split_once('}').ok_or("a { is never closed; write numbers as {0.5: rate 1}")?;
            let figure = Figure::parse(inside).map_err(|cause| format!("in {{{inside}}}: {cause}"))?;
            prose.text.extend([before, &figure.typeset()]);
            prose.figures.push(figure);
            rest = after;
        }
        prose.text += rest;
        // Lines of a paragraph are joined, so that a file can be wrapped at any width.
        let paragraphs = prose
            .text
            .trim()
            .split("\n\n")
            .map(|paragraph| paragraph.split_ascii_whitespace().collect::<Vec<_>>().join(" "));
        Ok(Self {
            text: paragraphs.collect::<Vec<_>>().join("\n\n").replace(" = ", "\u{a0}=\u{a0}"),
            ..prose
        })
    }
}

impl Figure {
    fn parse(text: &str) -> Result<Self, String> {
        let number = |text: &str| Formula::constant(text).map_err(|_| format!("'{text}' is not a number"));
        let (shown, recipe) =
            text.split_once(':').ok_or("write the number, a colon, and how to measure it")?;
        let (recipe, run) = recipe.split_once(" of ").unwrap_or((recipe, "0"));
        let mut words = recipe.split_whitespace();
        let measure = choose(words.next().unwrap_or_default())?;
        let names_column =
            matches!(measure, Measure::Peak | Measure::PeakTime | Measure::CentreTime | Measure::Ratio);
        let column = if names_column { words.next().ok_or("name a column of the history")? } else { "" };
        let arguments = words.map(number).collect::<Result<_, _>>()?;
        Ok(Self {
            shown: shown.trim().into(),
            value: number(shown)?,
            measure,
            column: column.into(),
            arguments,
            run: number(run)? as usize,
        })
    }

    fn typeset(&self) -> String {
        match self
            .shown
            .split_once('e')
            .and_then(|(digits, exponent)| Some((digits, power_of_ten(exponent.parse().ok()?))))
        {
            Some(("1", power)) => power,
            Some((digits, power)) => format!("{digits}×{power}"),
            None => self.shown.clone(),
        }
    }

    /// Whether `found` rounds to the number as it is written, near enough.
    fn holds(&self, found: f64) -> bool {
        let (digits, exponent) = self.shown.split_once(['e', 'E']).unwrap_or((&self.shown, "0"));
        let decimals = digits.split_once('.').map_or(0, |(_, decimals)| decimals.len());
        let last_place = 10f64.powf(Formula::constant(exponent).unwrap_or(0.0) - decimals as f64);
        if self.measure == Measure::EnergyErrorBelow {
            found < self.value
        } else {
            (found - self.value).abs() <= 0.55 * last_place
        }
    }

    fn measured(&self, history: &History) -> Option<f64> {
        let setup = history.setup();
        let n = self.arguments.first().map_or(1, |n| *n as usize);
        let (k, index) = (setup.wave_number(n), setup.modes.iter().position(|known| *known == n));
        let root = || Dielectric::new(setup).ok()?.root(k, Branch::Auto);
        let fit = || {
            let signal = Signal::new(history, index?, f64::INFINITY);
            signal.fit(self.arguments.last_chunk().copied().or_else(|| signal.natural_window())?)
        };
        let column = || -> Option<Vec<[f64; 2]>> {
            let place = Record::columns(setup).iter().position(|name| *name == self.column)?;
            let rows = history.between(self.arguments.last_chunk().copied().unwrap_or([0.0, f64::INFINITY]));
            Some(
                rows.iter()
                    .filter_map(|row| {
                        Some([row.time, row.values().nth(place).filter(|value| value.is_finite())?])
                    })
                    .collect(),
            )
        };
        let peak = || column()?.into_iter().max_by(|a, b| a[1].total_cmp(&b[1]));
        Some(match self.measure {
            Measure::Rate => fit()?.gamma,
            Measure::Frequency => fit()?.omega,
            Measure::TheoryRate => root()?.gamma,
            Measure::TheoryFrequency => root()?.omega,
            Measure::PhaseSpeed => root()?.phase_speed(),
            Measure::WaveNumber => k,
            Measure::Recurrence => recurrence_time(setup, n),
            Measure::CriticalDrift => Dielectric::new(setup).ok()?.critical_drift()?,
            Measure::CflLimit => Spectrum::new(setup)?.explicit_limit(),
            Measure::Step => setup.time_step(0.0),
            Measure::End => history.end(),
            Measure::EnergyErrorBelow => history.conservation_errors()[0],
            Measure::Peak => peak()?[1],
            Measure::PeakTime => peak()?[0],
            Measure::CentreTime => {
                column()?.iter().map(|[t, weight]| t * weight).sum::<f64>()
                    / column()?.iter().map(|point| point[1]).sum::<f64>()
            }
            Measure::Ratio => column()?.last()?[1] / column()?.first()?[1],
        })
    }
}

/// The run up to `time`, or up to its blow-up.
fn history_to(setup: &Setup, time: f64) -> Result<History> {
    let mut simulation = Simulation::new(setup)?;
    let mut history = History::new(simulation.setup().clone());
    history.push(simulation.record().clone());
    while !simulation.is_finished() && simulation.time() < time {
        match simulation.step() {
            Err(error) if error.kind() == ErrorKind::Numerical => break,
            outcome => outcome.map(|()| history.push(simulation.record().clone()))?,
        }
    }
    Ok(history)
}

/// Returns how many numbers the step states.
pub fn check(step: &Step) -> Result<usize> {
    let histories = [&step.setup]
        .into_iter()
        .chain(&step.companions)
        .map(|setup| history_to(setup, step.run_to))
        .collect::<Result<Vec<_>>>()?;
    let figures =
        [&step.predict, &step.observe, &step.explain].map(|prose| &prose.figures).into_iter().flatten();
    let objection =
        |figure: &Figure| match histories.get(figure.run).and_then(|history| figure.measured(history)) {
            Some(found) if figure.holds(found) => None,
            Some(found) => Some(format!(
                "it states {} for {}, but the run gives {}",
                figure.shown,
                figure.measure.key(),
                rounded(found, 5)
            )),
            None => Some(format!(
                "{} cannot be measured for {}; check its mode, column, window and run",
                figure.measure.key(),
                figure.shown
            )),
        };
    let objections: Vec<String> = figures.clone().filter_map(objection).collect();
    if objections.is_empty() { Ok(figures.count()) } else { Err(Error::input(objections.join("; "))) }
}
