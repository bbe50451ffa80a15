//! Something to read off a step's runs, and conditions that compare such things.

use super::observable::Observable;
use crate::{
    numerics::{formula::Formula, rounded},
    physics::diagnostics::history::History,
    setup::section::Section,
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
    /// If only one side measures something, it is this one.
    left: Term,
    right: Term,
    /// Whether the left must be the smaller.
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
        let observable = Observable::named(words.next().unwrap_or_default())?;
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
        let Some(measurement) = &self.measurement else { return self.factor };
        self.factor * measurement.value(histories).unwrap_or(f64::NAN)
    }
}

impl Comparison {
    fn parse(clause: &str) -> Result<Self, String> {
        let (left, right) = clause
            .split_once(['<', '>'])
            .ok_or(format!("'{clause}' compares nothing; write it as rate 1 < 0"))?;
        let is_less = clause.contains('<');
        let left = Term::parse(left.trim())?;
        let right = Term::parse(right.trim())?;
        match (&left.measurement, &right.measurement) {
            (Some(_), _) => Ok(Self { left, right, is_less }),
            (None, Some(_)) => Ok(Self { left: right, right: left, is_less: !is_less }),
            (None, None) => Err(format!("'{clause}' measures nothing; write it as rate 1 < 0")),
        }
    }

    fn holds(&self, histories: &[&History]) -> bool {
        let left = self.left.value(histories);
        let right = self.right.value(histories);
        if self.is_less { left < right } else { left > right }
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
        let Term { factor, measurement } = &failed.left;
        let end = histories.first().map_or(0.0, |history| history.end());
        let what = measurement.as_ref().map(|it| it.observable.in_words(&it.name, &it.arguments, end))?;
        let found = failed.left.value(histories) / factor;
        let bound = failed.right.value(histories) / factor;
        if !(found + bound).is_finite() {
            return Some(format!("Not yet: {what} cannot be measured in this run."));
        }
        let side = if failed.is_less == (*factor > 0.0) { "below" } else { "above" };
        let shown = |value: f64| rounded(value, 4).replace('-', "−");
        Some(format!("Not yet: {what} is {}, and it must be {side} {}.", shown(found), shown(bound)))
    }

    /// The comparisons with their values put in, for an author.
    pub fn account(&self, histories: &[&History]) -> String {
        let value = |term: &Term| rounded(term.value(histories), 4);
        let filled =
            |it: &Comparison| value(&it.left) + if it.is_less { " < " } else { " > " } + &value(&it.right);
        let comparisons = Vec::from_iter(self.comparisons.iter().map(filled));
        format!("'{}' comes to {}", self.text, comparisons.join(" and "))
    }
}
