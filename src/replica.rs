//! Values that several windows change at once, such as a student's answers.
//!
//! Each value carries the time of its last change, and so does each that has been cleared. A merge takes the later
//! of each pair. So copies can be merged in any order, and any number of times, and they end up the same.

use std::collections::BTreeMap;

use toml::{Table, Value};
use web_time::{SystemTime, UNIX_EPOCH};

/// Format 1 had the values alone.
const FORMAT: i64 = 2;
/// The table of times, which has the same shape as that of the values.
const TIMES: &str = "changed";

/// The names of the tables that a value is in, and then its own.
pub type Key = Vec<String>;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Replica(BTreeMap<Key, Entry>);

#[derive(Clone, Debug, Default, PartialEq)]
struct Entry {
    /// `None` once it has been cleared.
    value: Option<Value>,
    /// In milliseconds since 1970, or 0 if that is not known.
    changed: i64,
}

/// What a replica holds.
pub struct Kind {
    pub name: &'static str,
    /// Whether there can be such a key, with such a value.
    pub allows: fn(&[String], Option<&Value>) -> bool,
    /// Gives `None` for a table that some other program must have written.
    pub from_format_1: fn(Table) -> Option<Table>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unreadable {
    Damaged,
    Newer,
}

/// What came of [`Replica::take_in`].
#[derive(Default)]
pub struct Intake {
    pub taken: Vec<Key>,
    /// These have another value here, which is later.
    pub outdated: Vec<Key>,
}

impl Kind {
    /// The value of `kind`, which tells our text from any other.
    pub fn mark(&self) -> String {
        format!("Vlasoscope {}", self.name)
    }
}

impl Entry {
    /// Of two changes in one millisecond, every window must pick the same. It picks the longer.
    fn is_later_than(&self, other: &Self) -> bool {
        if self.changed != other.changed {
            return self.changed > other.changed;
        }
        let rank = |entry: &Self| entry.value.as_ref().map(Value::to_string).map(|text| (text.len(), text));
        self.value != other.value && rank(self) > rank(other)
    }
}

impl Replica {
    pub fn get(&self, key: &[&str]) -> Option<&Value> {
        self.0.get(&owned(key))?.value.as_ref()
    }

    /// Whether `key` has a value, or has had one.
    pub fn knows(&self, key: &[&str]) -> bool {
        self.0.contains_key(&owned(key))
    }

    pub fn values(&self) -> impl Iterator<Item = (&Key, &Value)> {
        self.0.iter().filter_map(|(key, entry)| Some((key, entry.value.as_ref()?)))
    }

    /// `None` clears the value. Setting what is there already is no change.
    pub fn set(&mut self, key: &[&str], value: Option<Value>) {
        let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
        self.set_at(key, value, now.as_millis() as i64);
    }

    pub fn set_at(&mut self, key: &[&str], value: Option<Value>, now: i64) {
        if self.get(key) != value.as_ref() {
            self.replace(owned(key), value, now);
        }
    }

    fn replace(&mut self, key: Key, value: Option<Value>, time: i64) {
        // A change must beat what it replaces, even if this clock is behind the one that timed that.
        let changed = self.0.get(&key).map_or(time, |old| time.max(old.changed.saturating_add(1)));
        self.0.insert(key, Entry { value, changed });
    }

    pub fn merge(&mut self, other: &Self) {
        for (key, theirs) in &other.0 {
            if self.0.get(key).is_none_or(|ours| theirs.is_later_than(ours)) {
                self.0.insert(key.clone(), theirs.clone());
            }
        }
    }

    /// Merges a copy that the user has asked for. That fills every blank, however recent, and clears nothing.
    pub fn take_in(&mut self, copy: &Self) -> Intake {
        let mut intake = Intake::default();
        for (key, theirs) in copy.0.iter().filter(|(_, entry)| entry.value.is_some()) {
            match self.0.get(key) {
                Some(ours) if ours.value == theirs.value => {}
                Some(ours) if ours.value.is_some() && ours.is_later_than(theirs) => {
                    intake.outdated.push(key.clone())
                }
                _ => {
                    self.replace(key.clone(), theirs.value.clone(), theirs.changed);
                    intake.taken.push(key.clone());
                }
            }
        }
        intake
    }

    pub fn to_toml(&self, kind: &Kind) -> String {
        let mut file = Table::new();
        file.insert("kind".into(), kind.mark().into());
        file.insert("format".into(), FORMAT.into());
        let mut times = Table::new();
        for (key, entry) in &self.0 {
            insert(&mut times, key, entry.changed.into());
            if let Some(value) = &entry.value {
                insert(&mut file, key, value.clone());
            }
        }
        file.insert(TIMES.into(), times.into());
        file.to_string()
    }

    pub fn from_toml(bytes: &[u8], kind: &Kind) -> Result<Self, Unreadable> {
        let text = str::from_utf8(bytes).map_err(|_| Unreadable::Damaged)?;
        let mut file: Table = text.trim_start_matches('\u{feff}').parse().map_err(|_| Unreadable::Damaged)?;
        let replica = match file.remove("format").and_then(|format| format.as_integer()) {
            Some(1) => (kind.from_format_1)(file).and_then(|values| Self::of_tables(values, Table::new())),
            Some(FORMAT) => match [file.remove("kind"), file.remove(TIMES)] {
                [Some(Value::String(mark)), Some(Value::Table(times))] if mark == kind.mark() => {
                    Self::of_tables(file, times)
                }
                _ => None,
            },
            Some(format) if format > FORMAT => return Err(Unreadable::Newer),
            _ => None,
        };
        let is_sound =
            |replica: &Self| replica.0.iter().all(|(key, entry)| (kind.allows)(key, entry.value.as_ref()));
        replica.filter(is_sound).ok_or(Unreadable::Damaged)
    }

    fn of_tables(values: Table, times: Table) -> Option<Self> {
        let mut entries: BTreeMap<Key, Entry> = BTreeMap::new();
        for (key, value) in leaves(values, &[]) {
            if !is_finite(&value) {
                return None;
            }
            entries.entry(key).or_default().value = Some(value);
        }
        for (key, time) in leaves(times, &[]) {
            entries.entry(key).or_default().changed = time.as_integer()?;
        }
        Some(Self(entries))
    }
}

/// NaN is not equal to itself, so it would count as a change for ever.
pub fn is_finite(value: &Value) -> bool {
    match value {
        Value::Float(number) => number.is_finite(),
        Value::Array(items) => items.iter().all(is_finite),
        Value::Table(table) => table.values().all(is_finite),
        _ => true,
    }
}

fn owned(key: &[&str]) -> Key {
    key.iter().map(|name| name.to_string()).collect()
}

/// Every value in a table, and in the tables within it.
fn leaves(table: Table, place: &[String]) -> Vec<(Key, Value)> {
    let mut found = Vec::new();
    for (name, value) in table {
        let key = [place, &[name]].concat();
        match value {
            Value::Table(inner) => found.extend(leaves(inner, &key)),
            leaf => found.push((key, leaf)),
        }
    }
    found
}

fn insert(table: &mut Table, key: &[String], value: Value) {
    let [name, rest @ ..] = key else { return };
    if rest.is_empty() {
        table.insert(name.clone(), value);
    } else if let Value::Table(inner) = table.entry(name).or_insert(Table::new().into()) {
        insert(inner, rest, value);
    }
}
