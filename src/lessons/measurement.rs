//! Something to read off a step's runs, and conditions that compare such things.

use super::observable::Observable;
use crate::{
    numerics::{formula::Formula, rounded},
    physics::diagnostics::history::History,
    setup::section::{Section, choose},
};

#[derive(Clone, Debug, PartialEq)]
pub struct Measurement {
    pub observable: Observable,
    /// A column of the history or a slider, if the observable needs one.
    name: String,
    arguments: Vec<f64>,
    /// 0 for the step's own run, and from 1 for those that it is compared with.
    run: usize,
}

/// Comparisons that must all hold, as in `gain 1 > 10 and slider drift < 0.5`.
#[derive(Clone, Debug, PartialEq)]
pub struct Condition {
    pub text: String,
    comparisons: Vec<Comparison>,
}

#[derive(Clone, Debug, PartialEq)]
struct Comparison {
    /// As they were written, except that one with a measurement comes first.
    terms: [Term; 2],
    /// Whether the first must be the smaller.
    is_less: bool,
}

/// A number, a measurement, or their product.
#[derive(Clone, Debug, PartialEq)]
struct Term {
    factor: f64,
    measurement: Option<Measurement>,
}

pub fn number(text: &str) -> Result<f64, String> {
    Formula::constant(text).map_err(|_| format!("'{text}' is not a number"))
}

impl Measurement {
    /// Reads `OBSERVABLE [NAME] [ARGUMENTS] [of RUN]`.
    pub fn parse(text: &str) -> Result<Self, String> {
        let (method, run) = text.split_once(" of ").unwrap_or((text, "0"));
        let mut words = method.split_whitespace();
        let observable: Observable = choose(words.next().unwrap_or_default())?;
        let name = match observable.takes_name() {
            Some(kind) => words.next().ok_or(format!("name {kind}"))?,
            None => "",
        };
        let arguments = words.map(number).collect::<Result<_, _>>()?;
        Ok(Self { observable, name: name.into(), arguments, run: number(run)? as usize })
    }

    pub fn value(&self, histories: &[&History]) -> Option<f64> {
        self.observable.value(histories.get(self.run)?, &self.name, &self.arguments)
    }
}

impl Term {
    fn parse(text: &str) -> Result<Self, String> {
        if let Ok(factor) = number(text) {
            return Ok(Self { factor, measurement: None });
        }
        let (factor, measured) = text.split_once('*').unwrap_or(("1", text));
        Ok(Self { factor: number(factor)?, measurement: Some(Measurement::parse(measured)?) })
    }

    /// NaN if it cannot be measured.
    fn value(&self, histories: &[&History]) -> f64 {
        self.factor
            * self
                .measurement
                .as_ref()
                .map_or(1.0, |measurement| measurement.value(histories).unwrap_or(f64::NAN))
    }
}

impl Comparison {
    fn parse(clause: &str) -> Result<Self, String> {
        let (left, right) = clause
            .split_once(['<', '>'])
            .ok_or(format!("'{clause}' compares nothing; write it as rate 1 < 0"))?;
        let is_less = clause.contains('<');
        match [Term::parse(left.trim())?, Term::parse(right.trim())?] {
            terms if terms[0].measurement.is_some() => Ok(Self { terms, is_less }),
            [left, right] if right.measurement.is_some() => {
                Ok(Self { terms: [right, left], is_less: !is_less })
            }
            _ => Err(format!("'{clause}' measures nothing; write it as rate 1 < 0")),
        }
    }

    fn values(&self, histories: &[&History]) -> [f64; 2] {
        self.terms.each_ref().map(|term| term.value(histories))
    }

    fn holds(&self, histories: &[&History]) -> bool {
        let [first, second] = self.values(histories);
        if self.is_less { first < second } else { first > second }
    }
}

impl Condition {
    pub fn read(keys: &Section, key: &'static str) -> Option<Self> {
        let text = keys.text(key)?;
        let comparisons: Result<_, String> = text.split(" and ").map(Comparison::parse).collect();
        Some(Self { comparisons: keys.accept(key, comparisons)?, text })
    }

    pub fn holds(&self, histories: &[&History]) -> bool {
        self.comparisons.iter().all(|comparison| comparison.holds(histories))
    }

    /// The first comparison that fails, as a sentence for a student.
    pub fn shortfall(&self, histories: &[&History]) -> Option<String> {
        let failed = self.comparisons.iter().find(|comparison| !comparison.holds(histories))?;
        let Term { factor, measurement } = &failed.terms[0];
        let end = histories.first().map_or(0.0, |history| history.end());
        let what = measurement.as_ref().map(|it| it.observable.in_words(&it.name, &it.arguments, end))?;
        let [found, bound] = failed.values(histories).map(|value| value / factor);
        if !(found + bound).is_finite() {
            return Some(format!("Not yet: {what} cannot be measured in this run."));
        }
        let side = if failed.is_less == (*factor > 0.0) { "below" } else { "above" };
        let [found, bound] = [found, bound].map(|value| rounded(value, 4).replace('-', "−"));
        Some(format!("Not yet: {what} is {found}, and it must be {side} {bound}."))
    }

    /// The comparisons with their values put in, for an author.
    pub fn account(&self, histories: &[&History]) -> String {
        let filled = |comparison: &Comparison| {
            let sign = if comparison.is_less { " < " } else { " > " };
            comparison.values(histories).map(|value| rounded(value, 4)).join(sign)
        };
        format!(
            "'{}' comes to {}",
            self.text,
            Vec::from_iter(self.comparisons.iter().map(filled)).join(" and ")
        )
    }
}
