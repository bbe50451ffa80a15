//! Reading a TOML table key by key, collecting every problem under its full key.

use std::{
    cell::{Cell, RefCell},
    collections::BTreeMap,
    ops::RangeInclusive,
};

use toml::{Table, Value};

use super::Choice;
use crate::{
    error::{Result, refuse},
    message::{Message, Part, problem},
    numerics::formula::Formula,
};

/// Keys and choices compare without regard to letter case, or to `-` against `_`.
pub fn same_word(a: &str, b: &str) -> bool {
    fn folded(word: &str) -> impl Iterator<Item = char> {
        word.trim().chars().flat_map(char::to_lowercase).map(|c| if c == '-' || c == ' ' { '_' } else { c })
    }
    folded(a).eq(folded(b))
}

/// "did you mean …?" if one of `known` is close to `word`, and otherwise the list of them.
pub fn suggestion(word: &str, known: &[&str]) -> String {
    const LONGEST_COMPARED: usize = 60;
    /// On a scale where 1 is the same word.
    const CLOSE: f64 = 0.8;
    /// The count of edits is the harsher measure, so it gets a head start.
    const HEAD_START: f64 = 0.2;
    let bare = word.trim_matches(|c: char| c.is_ascii_punctuation()).to_lowercase();
    let word: String = bare.chars().take(LONGEST_COMPARED).collect();
    let likeness = |option: &str| {
        // The first is kind to a word cut short, and the second to two letters swapped.
        let by_shared_start = strsim::jaro_winkler(&word, option);
        let by_edits = HEAD_START + strsim::normalized_damerau_levenshtein(&word, option);
        by_shared_start.max(by_edits)
    };
    let scored = known.iter().map(|option| (likeness(option), option));
    match scored.max_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((score, nearest)) if score > CLOSE => format!("did you mean {nearest}?"),
        _ => format!("use one of {}", known.join(", ")),
    }
}

/// Reads a whole file's table with `read`, and fails if anything was wrong or left over.
pub fn read_all<T>(table: &Table, read: impl FnOnce(&Section) -> T) -> Result<T> {
    let findings = Findings::default();
    let value = Section::new(Some(table), String::new(), &findings).finish(read);
    refuse(findings.problems.into_inner().into_iter().map(Message::from).collect()).map(|()| value)
}

/// What the sections of one file have found so far.
#[derive(Default)]
struct Findings {
    problems: RefCell<Vec<Part>>,
    /// For each key that has been asked for, the prefix of the first section to ask.
    homes: RefCell<BTreeMap<&'static str, String>>,
}

/// What a number must be, beyond finite.
#[derive(Clone, Copy)]
pub enum Bound {
    Any,
    Positive,
    NotNegative,
    /// Within [`SCALES`].
    Scale,
    /// Of either sign or zero, and no larger than the largest of [`SCALES`].
    Moderate,
    /// The same, but not negative.
    Frequency,
}

/// Lengths and speeds outside this range would overflow or vanish when squared and multiplied.
pub const SCALES: RangeInclusive<f64> = 1e-12..=1e12;

impl Bound {
    /// What is wrong with `value`, if anything.
    pub fn check(self, value: f64) -> Result<f64, String> {
        let outside = || format!("{value:e} is outside 1e-12 to 1e12; use the normalised units");
        match self {
            Self::Positive | Self::Scale if value <= 0.0 => Err(format!("must be above 0, not {value}")),
            Self::NotNegative | Self::Frequency if value < 0.0 => {
                Err(format!("must be 0 or more, not {value}"))
            }
            Self::Scale if !SCALES.contains(&value) => Err(outside()),
            Self::Moderate | Self::Frequency if value.abs() > *SCALES.end() => Err(outside()),
            _ => Ok(value),
        }
    }
}

/// A table being read. A getter that meets a bad value notes it and returns `None`.
pub struct Section<'a> {
    table: Option<&'a Table>,
    prefix: String,
    asked: RefCell<Vec<&'static str>>,
    is_abandoned: Cell<bool>,
    findings: &'a Findings,
}

impl<'a> Section<'a> {
    fn new(table: Option<&'a Table>, prefix: String, findings: &'a Findings) -> Self {
        Self { table, prefix, asked: RefCell::default(), is_abandoned: Cell::new(false), findings }
    }

    /// Runs `read`, then reports the keys that it never asked for.
    fn finish<T>(self, read: impl FnOnce(&Self) -> T) -> T {
        let value = read(&self);
        if self.is_abandoned.get() {
            return value;
        }
        let asked = self.asked.borrow();
        let mut homes = self.findings.homes.borrow_mut();
        for key in self.table.iter().flat_map(|table| table.keys()) {
            if !asked.iter().any(|known| same_word(known, key)) {
                let elsewhere = homes.iter().find(|(known, _)| same_word(known, key));
                let advice = elsewhere.map_or_else(
                    || suggestion(key, &asked),
                    |(known, home)| format!("did you mean {home}{known}?"),
                );
                self.complain(key, format!("unknown key; {advice}"));
            }
        }
        for key in asked.iter() {
            homes.entry(key).or_insert_with(|| self.prefix.clone());
        }
        value
    }

    pub fn complain(&self, key: &str, cause: impl Into<Message>) {
        self.findings.problems.borrow_mut().push(problem(format!("{}{key}", self.prefix), cause));
    }

    /// The value, or else `None` after noting the error as a mistake in `key`.
    pub fn accept<T>(&self, key: &str, outcome: Result<T, impl Into<Message>>) -> Option<T> {
        outcome.map_err(|error| self.complain(key, error)).ok()
    }

    /// For a reader that gives up early: the keys that it has not reached are not called unknown.
    pub fn skip_the_rest(&self) {
        self.is_abandoned.set(true);
    }

    /// Whether nothing in the file has been wrong so far.
    pub fn is_clean(&self) -> bool {
        self.findings.problems.borrow().is_empty()
    }

    /// Whether something has been wrong with `key`.
    pub fn has_complaint(&self, key: &str) -> bool {
        let full = format!("{}{key}", self.prefix);
        self.findings
            .problems
            .borrow()
            .iter()
            .any(|it| matches!(it, Part::Problem { key, .. } if *key == full))
    }

    /// The file's `format`, which is refused if it is above `newest`. A file without one has format 1.
    pub fn format(&self, newest: u64) -> u64 {
        let found = self.integer("format", 1..=u32::MAX.into()).unwrap_or(1);
        if found > newest {
            let cause = format!("{found} is newer than this release's {newest}; update Vlasoscope");
            self.complain("format", cause);
        }
        found
    }

    pub fn has(&self, key: &'static str) -> bool {
        self.values(key).next().is_some()
    }

    /// Whether `key` holds this word.
    pub fn says(&self, key: &'static str, word: &str) -> bool {
        self.values(key).filter_map(Value::as_str).any(|found| same_word(found, word))
    }

    /// Empty text counts as no value.
    fn values(&self, key: &'static str) -> impl Iterator<Item = &'a Value> + use<'a> {
        let entries = self.table.into_iter().flatten();
        entries
            .filter(move |(name, value)| same_word(name, key) && value.as_str() != Some(""))
            .map(|(_, value)| value)
    }

    /// Notes each of `keys` that is absent.
    pub fn require(&self, keys: &[&'static str]) {
        for key in keys.iter().filter(|key| !self.has(key)) {
            self.complain(key, "is missing; add it");
        }
    }

    fn value(&self, key: &'static str) -> Option<&'a Value> {
        self.asked.borrow_mut().push(key);
        let mut found = self.values(key);
        let value = found.next()?;
        if found.next().is_some() {
            self.complain(key, "is given twice; keep one");
        }
        Some(value)
    }

    fn get<T>(&self, key: &'static str, convert: impl FnOnce(&Value) -> Result<T, String>) -> Option<T> {
        self.accept(key, convert(self.value(key)?))
    }

    /// A list; a lone value counts as a list of one.
    fn list<T>(&self, key: &'static str, convert: impl Fn(&Value) -> Result<T, String>) -> Option<Vec<T>> {
        self.get(key, |value| items(value).iter().map(convert).collect())
    }

    pub fn number(&self, key: &'static str, bound: Bound) -> Option<f64> {
        self.get(key, |value| bound.check(number(value)?))
    }

    pub fn numbers(&self, key: &'static str, bound: Bound) -> Option<Vec<f64>> {
        self.list(key, |value| bound.check(number(value)?))
    }

    /// Two numbers, the lower first.
    pub fn interval(&self, key: &'static str) -> Option<[f64; 2]> {
        match self.list(key, number)?[..] {
            [low, high] if low < high => Some([low, high]),
            _ => {
                self.complain(key, "must be two numbers, the lower first, as in [-1.5, 2]");
                None
            }
        }
    }

    pub fn integer(&self, key: &'static str, range: RangeInclusive<u64>) -> Option<u64> {
        self.get(key, |value| integer(value, &range))
    }

    pub fn count(&self, key: &'static str, most: usize) -> Option<usize> {
        self.integer(key, 1..=most as u64).map(|count| count as usize)
    }

    pub fn counts(&self, key: &'static str, most: usize) -> Option<Vec<usize>> {
        self.list(key, |value| Ok(integer(value, &(1..=most as u64))? as usize))
    }

    pub fn text(&self, key: &'static str) -> Option<String> {
        self.get(key, text)
    }

    pub fn texts(&self, key: &'static str) -> Vec<String> {
        self.list(key, text).unwrap_or_default()
    }

    pub fn flag(&self, key: &'static str) -> bool {
        let word =
            |value: &Value| value.as_bool().or_else(|| value.as_str()?.trim().to_lowercase().parse().ok());
        self.get(key, |value| word(value).ok_or("must be true or false".into())).unwrap_or(false)
    }

    pub fn choice<T: Choice>(&self, key: &'static str) -> Option<T> {
        self.get(key, |value| choose(&text(value)?))
    }

    pub fn message(&self, key: &'static str) -> Option<Message> {
        self.get(key, |value| value.clone().try_into().map_err(|_| "must list the parts of a message".into()))
    }

    pub fn formula(&self, key: &'static str, variables: &[&str]) -> Option<Formula> {
        self.get(key, |value| Formula::parse(&text(value)?, variables).map_err(|e| e.to_string()))
    }

    /// Reads a nested table; an absent one reads as empty.
    pub fn section<T>(&self, key: &'static str, read: impl FnOnce(&Section) -> T) -> T {
        let value = self.value(key);
        self.nested(value, key.into(), read)
    }

    /// Reads a list of tables. Problems are filed under an entry's name, or else its index.
    pub fn sections<T>(&self, key: &'static str, most: usize, mut read: impl FnMut(&Section) -> T) -> Vec<T> {
        let entries = self.value(key).map_or(&[][..], items);
        if entries.len() > most {
            self.complain(key, format!("has {} entries; the limit is {most}", entries.len()));
        }
        let entry = |(index, value): (usize, &'a Value)| {
            let label = entry_name(value).map_or_else(|| index.to_string(), String::from);
            self.nested(Some(value), format!("{key}.{label}"), &mut read)
        };
        entries.iter().take(most).enumerate().map(entry).collect()
    }

    fn nested<T>(&self, value: Option<&'a Value>, key: String, read: impl FnOnce(&Section) -> T) -> T {
        if value.is_some_and(|value| !value.is_table()) {
            self.complain(&key, "must be a table of keys, as in { key = value }");
        }
        let prefix = format!("{}{key}.", self.prefix);
        Section::new(value.and_then(Value::as_table), prefix, self.findings).finish(read)
    }
}

/// The `name` of an entry in a list of tables.
pub fn entry_name(entry: &Value) -> Option<&str> {
    entry.as_table()?.iter().find(|(key, _)| same_word(key, "name"))?.1.as_str()
}

fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice)
}

fn text(value: &Value) -> Result<String, String> {
    match value {
        Value::String(text) => Ok(text.clone()),
        Value::Integer(_) | Value::Float(_) => Ok(value.to_string()),
        other => Err(format!("must be text in quotes, not {}", other.type_str())),
    }
}

/// The option that `word` names.
pub fn choose<T: Choice>(word: &str) -> Result<T, String> {
    Ok(T::ALL[place_among(word, &Vec::from_iter(T::ALL.iter().map(|(_, key)| *key)))?].0)
}

/// Which of the `known` words this is.
pub fn place_among(word: &str, known: &[&str]) -> Result<usize, String> {
    let found = known.iter().position(|key| same_word(key, word));
    found.ok_or_else(|| format!("'{word}' is not a choice; {}", suggestion(word, known)))
}

fn number(value: &Value) -> Result<f64, String> {
    let found = match value {
        Value::Integer(whole) => *whole as f64,
        Value::Float(real) => *real,
        Value::String(text) => {
            Formula::constant(text).map_err(|error| format!("must be a number or a formula: {error}"))?
        }
        other => return Err(format!("must be a number, not {}", other.type_str())),
    };
    if found.is_finite() { Ok(found) } else { Err(format!("must be a finite number, not {found}")) }
}

fn integer(value: &Value, range: &RangeInclusive<u64>) -> Result<u64, String> {
    let real = number(value)?;
    // Going through f64 would round a large seed.
    let exact = value.as_integer().or_else(|| value.as_str()?.trim().parse().ok());
    let whole = exact.or((real.fract() == 0.0 && real.abs() < 1e18).then_some(real as i64));
    let accepted = whole.and_then(|whole| u64::try_from(whole).ok()).filter(|whole| range.contains(whole));
    accepted.ok_or_else(|| {
        format!("must be a whole number from {} to {}, not {real}", range.start(), range.end())
    })
}
