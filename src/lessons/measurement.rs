//! Something to read off a step's runs, and conditions that compare such things.

use super::observable::Observable;
use crate::{
    numerics::{formula::Formula, rounded},
    physics::diagnostics::history::History,
    setup::section::choose,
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
    /// In each, the first term must be the smaller.
    comparisons: Vec<[Term; 2]>,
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

impl Condition {
    pub fn parse(text: &str) -> Result<Self, String> {
        let comparison = |clause: &str| {
            let sides =
                clause.split_once('<').or(clause.split_once('>').map(|(larger, smaller)| (smaller, larger)));
            let (smaller, larger) =
                sides.ok_or(format!("'{clause}' compares nothing; write it as rate 1 < 0"))?;
            let terms = [Term::parse(smaller.trim())?, Term::parse(larger.trim())?];
            if terms.iter().all(|term| term.measurement.is_none()) {
                return Err(format!("'{clause}' measures nothing; write it as rate 1 < 0"));
            }
            Ok(terms)
        };
        Ok(Self {
            text: text.into(),
            comparisons: text.split(" and ").map(comparison).collect::<Result<_, String>>()?,
        })
    }

    pub fn holds(&self, histories: &[&History]) -> bool {
        self.comparisons.iter().all(|[smaller, larger]| smaller.value(histories) < larger.value(histories))
    }

    /// The comparisons with their values put in, for an author.
    pub fn account(&self, histories: &[&History]) -> String {
        let filled =
            |terms: &[Term; 2]| terms.each_ref().map(|term| rounded(term.value(histories), 4)).join(" < ");
        format!(
            "'{}' comes to {}",
            self.text,
            Vec::from_iter(self.comparisons.iter().map(filled)).join(" and ")
        )
    }
}
