//! The kinds of value that a key can hold: how each is read and checked, and how it is written.

use super::{
    Choice,
    section::{Bound, Section},
};
use crate::numerics::{exact, formula::Formula};

pub trait Kind<T> {
    /// Whether `--set` takes the value as it stands, even if it looks like a number.
    const IS_TEXT: bool = false;

    /// `None` if the key is absent or bad. The section notes a bad one.
    fn read(&self, section: &Section, key: &'static str) -> Option<T>;

    /// The value as TOML.
    fn write(&self, value: &T) -> String;

    /// A harmless value in place of a bad one, so that the rest of the file can still be checked.
    fn stand_in(&self) -> Option<T> {
        None
    }
}

/// A number.
impl Kind<f64> for Bound {
    fn read(&self, section: &Section, key: &'static str) -> Option<f64> {
        section.number(key, *self)
    }

    fn write(&self, value: &f64) -> String {
        exact(*value)
    }

    fn stand_in(&self) -> Option<f64> {
        matches!(self, Bound::Positive | Bound::Scale).then_some(1.0)
    }
}

/// A [`Bound::Scale`], or zero. Zero is refused later, when the rest of the plasma can suggest a value.
pub struct Temperature;

impl Kind<f64> for Temperature {
    fn read(&self, section: &Section, key: &'static str) -> Option<f64> {
        let value = section.number(key, Bound::Any)?;
        if value == 0.0 { Some(value) } else { section.accept(key, Bound::Scale.check(value)) }
    }

    fn write(&self, value: &f64) -> String {
        exact(*value)
    }

    fn stand_in(&self) -> Option<f64> {
        Some(1.0)
    }
}

/// Two numbers, the lower first.
pub struct Interval;

impl Kind<[f64; 2]> for Interval {
    fn read(&self, section: &Section, key: &'static str) -> Option<[f64; 2]> {
        section.interval(key)
    }

    fn write(&self, [low, high]: &[f64; 2]) -> String {
        format!("[{}, {}]", exact(*low), exact(*high))
    }
}

/// A list of numbers, each [`Bound::Moderate`].
pub struct Numbers;

impl Kind<Vec<f64>> for Numbers {
    fn read(&self, section: &Section, key: &'static str) -> Option<Vec<f64>> {
        section.numbers(key, Bound::Moderate)
    }

    fn write(&self, values: &Vec<f64>) -> String {
        format!("[{}]", Vec::from_iter(values.iter().map(|value| exact(*value))).join(", "))
    }
}

/// A whole number from 1 to this limit.
pub struct Count(pub usize);

impl Kind<usize> for Count {
    fn read(&self, section: &Section, key: &'static str) -> Option<usize> {
        section.count(key, self.0)
    }

    fn write(&self, value: &usize) -> String {
        value.to_string()
    }

    fn stand_in(&self) -> Option<usize> {
        Some(1)
    }
}

/// A list of whole numbers, each from 1 to this limit.
pub struct Counts(pub usize);

impl Kind<Vec<usize>> for Counts {
    fn read(&self, section: &Section, key: &'static str) -> Option<Vec<usize>> {
        section.counts(key, self.0)
    }

    fn write(&self, values: &Vec<usize>) -> String {
        format!("{values:?}")
    }
}

/// Any whole number that TOML can hold, from 0 on.
pub struct Seed;

impl Kind<u64> for Seed {
    fn read(&self, section: &Section, key: &'static str) -> Option<u64> {
        section.integer(key, 0..=i64::MAX as u64)
    }

    fn write(&self, value: &u64) -> String {
        value.to_string()
    }
}

pub struct Text;

impl Kind<String> for Text {
    const IS_TEXT: bool = true;

    fn read(&self, section: &Section, key: &'static str) -> Option<String> {
        section.text(key)
    }

    fn write(&self, value: &String) -> String {
        quoted(value)
    }

    fn stand_in(&self) -> Option<String> {
        Some("unnamed".into())
    }
}

/// The word for one of a type's [`Choice`]s.
pub struct OneOf;

impl<T: Choice> Kind<T> for OneOf {
    fn read(&self, section: &Section, key: &'static str) -> Option<T> {
        section.choice(key)
    }

    fn write(&self, value: &T) -> String {
        quoted(value.key())
    }
}

/// A formula in these variables.
pub struct FormulaIn(pub [&'static str; 2]);

impl Kind<Formula> for FormulaIn {
    fn read(&self, section: &Section, key: &'static str) -> Option<Formula> {
        section.formula(key, &self.0)
    }

    fn write(&self, value: &Formula) -> String {
        quoted(value.text())
    }
}

fn quoted(text: &str) -> String {
    toml::Value::from(text).to_string()
}
