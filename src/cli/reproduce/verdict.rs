//! How a claim is judged. One [`Criterion`] both decides a part and prints itself, so the two agree.

use std::fmt;

use crate::numerics::{exact, rounded};

/// What a measurement must satisfy. NaN, which stands for no measurement, satisfies none.
#[derive(Clone, Copy, Debug)]
pub enum Criterion {
    Under(f64),
    Over(f64),
    Exactly(f64),
    Within { of: f64, margin: f64 },
    WithinPercent { of: f64, percent: f64 },
}

/// One measurement that a claim rests on.
pub struct Part {
    pub quantity: String,
    pub criterion: Criterion,
    value: f64,
    /// Other measured figures that help to read the value.
    detail: Option<String>,
}

/// A statement of the paper.
pub struct Claim {
    pub paper: String,
    /// Never empty.
    pub parts: Vec<Part>,
    pub(super) explanation: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    Agrees,
    PartlyAgrees,
    Differs,
}

/// A number for the report, with a true minus sign.
pub fn number(value: f64, digits: usize) -> String {
    if !value.is_finite() {
        "not found".into()
    } else if value < 0.0 {
        format!("−{}", rounded(-value, digits))
    } else {
        rounded(value, digits)
    }
}

impl Criterion {
    pub fn is_met_by(self, value: f64) -> bool {
        value.is_finite()
            && match self {
                Self::Under(bound) => value < bound,
                Self::Over(bound) => value > bound,
                Self::Exactly(target) => value == target,
                Self::Within { of, margin } => (value - of).abs() <= margin,
                Self::WithinPercent { of, percent } => 100.0 * (value / of - 1.0).abs() <= percent,
            }
    }
}

impl fmt::Display for Criterion {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        const DIGITS: usize = 4;
        match *self {
            Self::Under(bound) => write!(out, "under {}", number(bound, DIGITS)),
            Self::Over(bound) => write!(out, "over {}", number(bound, DIGITS)),
            Self::Exactly(target) => write!(out, "exactly {}", number(target, DIGITS)),
            Self::Within { of, margin } => write!(out, "{} ± {}", number(of, DIGITS), exact(margin)),
            Self::WithinPercent { of, percent } => write!(out, "{} ± {percent}%", number(of, DIGITS)),
        }
    }
}

impl Part {
    pub fn new(quantity: impl Into<String>, value: f64, criterion: Criterion) -> Self {
        Self { quantity: quantity.into(), criterion, value, detail: None }
    }

    pub fn with_detail(self, detail: String) -> Self {
        Self { detail: Some(detail), ..self }
    }

    pub fn holds(&self) -> bool {
        self.criterion.is_met_by(self.value)
    }

    /// The value, with enough digits to show on which side of the criterion it lies.
    pub fn measured(&self) -> String {
        let is_faithful = |digits: &usize| {
            let shown = rounded(self.value, *digits).parse().unwrap_or(f64::NAN);
            self.criterion.is_met_by(shown) == self.holds()
        };
        let value = number(self.value, (3..17).find(is_faithful).unwrap_or(17));
        match &self.detail {
            Some(detail) => format!("{value} ({detail})"),
            None => value,
        }
    }
}

impl Claim {
    pub fn new(paper: impl Into<String>, parts: Vec<Part>) -> Self {
        Self { paper: paper.into(), parts, explanation: None }
    }

    /// The caller gives a reason for a difference only if it has tested that reason on the results.
    pub fn explained_by(self, explanation: Option<String>) -> Self {
        Self { explanation, ..self }
    }

    pub fn verdict(&self) -> Verdict {
        match self.parts.iter().filter(|part| part.holds()).count() {
            0 => Verdict::Differs,
            held if held == self.parts.len() => Verdict::Agrees,
            _ => Verdict::PartlyAgrees,
        }
    }

    /// A claim that agrees needs none.
    pub fn explanation(&self) -> Option<&str> {
        self.explanation.as_deref().filter(|_| self.verdict() != Verdict::Agrees)
    }
}

impl Verdict {
    pub const ALL: [Self; 3] = [Self::Agrees, Self::PartlyAgrees, Self::Differs];

    pub fn words(self) -> &'static str {
        match self {
            Self::Agrees => "agrees",
            Self::PartlyAgrees => "partly agrees",
            Self::Differs => "differs",
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Criterion::*, *};

    #[test]
    fn a_criterion_judges_as_it_reads() {
        let cases = [
            (Under(1e-11), "under 1e-11", 9e-12, 1e-11),
            (Over(-0.3), "over −0.3", -0.29, -0.31),
            (Exactly(53.0), "exactly 53", 53.0, 54.0),
            (Within { of: 200.0, margin: 25.0 }, "200 ± 25", 176.0, 226.0),
            (WithinPercent { of: 4.0, percent: 10.0 }, "4 ± 10%", 4.39, 3.59),
        ];
        for (criterion, text, inside, outside) in cases {
            assert_eq!(criterion.to_string(), text);
            assert!(criterion.is_met_by(inside), "{text}");
            for value in [outside, f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
                assert!(!criterion.is_met_by(value), "{value} is not {text}");
            }
        }
    }

    #[test]
    fn a_claim_that_half_holds_says_so() {
        let claim = |values: [f64; 2]| {
            let parts = values.map(|value| Part::new("error", value, Under(1.0)));
            Claim::new("It is small", parts.into()).explained_by(Some("A reason.".into()))
        };
        assert_eq!(claim([0.0, 0.5]).verdict(), Verdict::Agrees);
        assert_eq!(claim([0.0, 0.5]).explanation(), None);
        assert_eq!(claim([0.0, 2.0]).verdict(), Verdict::PartlyAgrees);
        assert_eq!(claim([f64::NAN, 2.0]).verdict(), Verdict::Differs);
    }

    #[test]
    fn rounding_never_carries_a_value_across_its_criterion() {
        assert_eq!(Part::new("slope", 0.29996, Under(0.3)).measured(), "0.29996");
        assert_eq!(Part::new("slope", 0.12345, Under(0.3)).measured(), "0.123");
    }
}
