//! The numbers that a lesson's text states, written `{−0.153: rate 1}`, and their check against its runs.

use super::{Step, observable::Observable};
use crate::{
    error::{Error, ErrorKind, Result},
    numerics::{formula::Formula, rounded},
    physics::{diagnostics::history::History, simulation::Simulation},
    plots::figure::power_of_ten,
    setup::{Choice, Setup, section::choose},
};

/// How far a run may be from a stated number, in units of its last digit. Rounding alone gives 0.5.
const TOLERANCE: f64 = 0.55;

/// A lesson's text.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Prose {
    /// As the reader sees it.
    pub text: String,
    numbers: Vec<StatedNumber>,
}

#[derive(Clone, Debug, PartialEq)]
struct StatedNumber {
    /// As the lesson's author wrote it.
    written: String,
    value: f64,
    observable: Observable,
    /// Empty unless the observable is of a column of the history.
    column: String,
    arguments: Vec<f64>,
    /// 0 for the step's own run, and from 1 for those that it is compared with.
    run: usize,
}

impl Prose {
    pub fn parse(source: &str) -> Result<Self, String> {
        let mut text = String::new();
        let mut numbers = Vec::new();
        let mut rest = source;
        while let Some((before, after)) = rest.split_once('{') {
            let (inside, after) =
                after.split_once('}').ok_or("a { is never closed; write numbers as {0.5: rate 1}")?;
            let number = StatedNumber::parse(inside).map_err(|cause| format!("in {{{inside}}}: {cause}"))?;
            text += before;
            text += &number.typeset();
            numbers.push(number);
            rest = after;
        }
        text += rest;
        // No-break spaces keep an equation on one line.
        let text = join_lines(&text).replace(" = ", "\u{a0}=\u{a0}");
        Ok(Self { text, numbers })
    }
}

/// Joins the lines of each paragraph, so that a file can be wrapped at any width.
fn join_lines(text: &str) -> String {
    let mut paragraphs = Vec::new();
    for paragraph in text.trim().split("\n\n") {
        let words: Vec<&str> = paragraph.split_ascii_whitespace().collect();
        paragraphs.push(words.join(" "));
    }
    paragraphs.join("\n\n")
}

impl StatedNumber {
    /// Reads `NUMBER: OBSERVABLE [COLUMN] [ARGUMENTS] [of RUN]`.
    fn parse(text: &str) -> Result<Self, String> {
        let number = |text: &str| Formula::constant(text).map_err(|_| format!("'{text}' is not a number"));
        let (written, method) =
            text.split_once(':').ok_or("write the number, a colon, and how to measure it")?;
        let (method, run) = method.split_once(" of ").unwrap_or((method, "0"));
        let mut words = method.split_whitespace();
        let observable: Observable = choose(words.next().unwrap_or_default())?;
        let column =
            if observable.takes_column() { words.next().ok_or("name a column of the history")? } else { "" };
        let arguments = words.map(number).collect::<Result<_, _>>()?;
        Ok(Self {
            written: written.trim().into(),
            value: number(written)?,
            observable,
            column: column.into(),
            arguments,
            run: number(run)? as usize,
        })
    }

    /// As the reader sees it: `2e-3` becomes 2×10⁻³, and `1e-3` becomes 10⁻³.
    fn typeset(&self) -> String {
        if let Some((digits, exponent)) = self.written.split_once('e')
            && let Ok(exponent) = exponent.parse()
        {
            let power = power_of_ten(exponent);
            return if digits == "1" { power } else { format!("{digits}×{power}") };
        }
        self.written.clone()
    }

    /// Whether `found` rounds to the number as it is written, or lies below it if it is a bound.
    fn agrees_with(&self, found: f64) -> bool {
        if self.observable == Observable::EnergyErrorBelow {
            return found < self.value;
        }
        let (digits, exponent) = self.written.split_once(['e', 'E']).unwrap_or((&self.written, "0"));
        let decimals = digits.split_once('.').map_or(0, |(_, decimals)| decimals.len());
        let last_digit = 10f64.powf(Formula::constant(exponent).unwrap_or(0.0) - decimals as f64);
        (found - self.value).abs() <= TOLERANCE * last_digit
    }

    /// Compares it with a step's runs. The error says what is wrong.
    fn check(&self, histories: &[History]) -> Result<(), String> {
        let written = &self.written;
        let name = self.observable.key();
        let history = histories.get(self.run);
        match history.and_then(|history| self.observable.value(history, &self.column, &self.arguments)) {
            Some(found) if self.agrees_with(found) => Ok(()),
            Some(found) => {
                Err(format!("it states {written} for {name}, but the run gives {}", rounded(found, 5)))
            }
            None => Err(format!(
                "{name} cannot be measured for {written}; check its mode, column, window and run"
            )),
        }
    }
}

/// The run up to `time`, or up to its blow-up.
fn history_to(setup: &Setup, time: f64) -> Result<History> {
    let mut simulation = Simulation::new(setup)?;
    let mut history = History::new(simulation.setup().clone());
    history.push(simulation.record().clone());
    while !simulation.is_finished() && simulation.time() < time {
        match simulation.step() {
            Ok(()) => history.push(simulation.record().clone()),
            Err(error) if error.kind() == ErrorKind::Numerical => break,
            Err(error) => return Err(error),
        }
    }
    Ok(history)
}

/// Runs a step and checks the numbers that it states. Returns how many there are.
pub fn check(step: &Step) -> Result<usize> {
    let mut histories = vec![history_to(&step.setup, step.run_to)?];
    for setup in &step.companions {
        histories.push(history_to(setup, step.run_to)?);
    }
    let mut count = 0;
    let mut problems = Vec::new();
    for prose in [&step.predict, &step.observe, &step.explain] {
        for number in &prose.numbers {
            count += 1;
            if let Err(problem) = number.check(&histories) {
                problems.push(problem);
            }
        }
    }
    if problems.is_empty() { Ok(count) } else { Err(Error::input(problems.join("; "))) }
}
