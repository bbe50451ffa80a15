//! The kinds of value that a key can hold: how each is read and checked, and how it is written.

use super::{
    Choice,
    section::{Bound, Section},
};
use crate::numerics::{exact, formula::Formula};

/// It gives `None` if the key is absent or bad. The section notes a bad one.
type Reader<T> = dyn Fn(&Section, &'static str) -> Option<T>;

pub struct Kind<T> {
    pub read: Box<Reader<T>>,
    /// The value as TOML.
    pub write: fn(&T) -> String,
    /// A harmless value in place of a bad one, so that the rest of the file can still be checked.
    pub stand_in: Option<T>,
    /// Whether `--set` takes the value as it stands, even if it looks like a number.
    pub is_text: bool,
}

fn kind<T>(read: impl Fn(&Section, &'static str) -> Option<T> + 'static, write: fn(&T) -> String) -> Kind<T> {
    Kind { read: Box::new(read), write, stand_in: None, is_text: false }
}

/// A number.
impl From<Bound> for Kind<f64> {
    fn from(bound: Bound) -> Self {
        let stand_in = matches!(bound, Bound::Positive | Bound::Scale).then_some(1.0);
        Kind { stand_in, ..kind(move |section, key| section.number(key, bound), |value| exact(*value)) }
    }
}

/// A [`Bound::Scale`], or zero. Zero is refused later, when the rest of the plasma can suggest a value.
pub fn temperature() -> Kind<f64> {
    let read = |section: &Section, key| {
        let value = section.number(key, Bound::Any)?;
        if value == 0.0 { Some(value) } else { section.accept(key, Bound::Scale.check(value)) }
    };
    Kind { read: Box::new(read), ..Bound::Scale.into() }
}

/// Two numbers, the lower first.
pub fn interval() -> Kind<[f64; 2]> {
    kind(|section, key| section.interval(key), |ends| listed(ends))
}

/// A list of numbers, each [`Bound::Moderate`].
pub fn numbers() -> Kind<Vec<f64>> {
    kind(|section, key| section.numbers(key, Bound::Moderate), |values| listed(values))
}

/// A whole number from 1 to `most`.
pub fn count(most: usize) -> Kind<usize> {
    Kind { stand_in: Some(1), ..kind(move |section, key| section.count(key, most), usize::to_string) }
}

/// A list of them.
pub fn counts(most: usize) -> Kind<Vec<usize>> {
    kind(move |section, key| section.counts(key, most), |values| format!("{values:?}"))
}

/// Any whole number that TOML can hold, from 0 on.
pub fn seed() -> Kind<u64> {
    kind(|section, key| section.integer(key, 0..=i64::MAX as u64), u64::to_string)
}

pub fn text() -> Kind<String> {
    let plain = kind(|section, key| section.text(key), |text| quoted(text));
    Kind { stand_in: Some("unnamed".into()), is_text: true, ..plain }
}

/// The word for one of a type's [`Choice`]s.
pub fn one_of<T: Choice>() -> Kind<T> {
    kind(|section, key| section.choice(key), |value: &T| quoted(value.key()))
}

pub fn formula_in(variables: [&'static str; 2]) -> Kind<Formula> {
    kind(move |section, key| section.formula(key, &variables), |formula| quoted(formula.text()))
}

fn listed(values: &[f64]) -> String {
    format!("[{}]", Vec::from_iter(values.iter().copied().map(exact)).join(", "))
}

fn quoted(text: &str) -> String {
    toml::Value::from(text).to_string()
}
