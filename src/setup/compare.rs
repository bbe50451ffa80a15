//! Telling setups apart.

use toml::Value;

use super::{Setup, SpeciesView, parse_table, section::entry_name};
use crate::numerics::rounded;

/// Of more differences than this, a label names only those that set it apart.
const MOST_NAMED: usize = 2;

/// A short key and its value.
type Entry = (String, String);

impl Setup {
    /// Whether the two give the same history rows, for as long as both run.
    pub(crate) fn takes_same_steps(&self, other: &Self) -> bool {
        let essence = |setup: &Self| {
            let mut setup = setup.resolved();
            let stated = setup.edit();
            stated.title.clear();
            stated.units = None;
            stated.snapshot_every = None;
            stated.speed = None;
            stated.scheme.end_time = 0.0;
            stated.species.iter_mut().for_each(|species| species.view = SpeciesView::default());
            setup
        };
        essence(self) == essence(other)
    }

    /// The time before which a run of `other` is the same as one of this. It is `None` unless they differ only in
    /// their events, and in what has no effect on the steps.
    pub(crate) fn agrees_before(&self, other: &Self) -> Option<f64> {
        let end = self.scheme.end_time.min(other.scheme.end_time);
        let is_alike = self.without_events().takes_same_steps(&other.without_events());
        is_alike.then(|| self.events.first_difference(&other.events).min(end))
    }

    pub(crate) fn without_events(&self) -> Self {
        let mut setup = self.clone();
        setup.edit().events.clear();
        setup
    }

    /// For each setup, the values in which it differs from the others, as in "cfl 30".
    pub(crate) fn distinguish(setups: &[&Self]) -> Vec<String> {
        if let [only] = setups {
            return vec![only.title.clone()];
        }
        let entries: Vec<_> = setups.iter().map(|setup| setup.entries()).collect();
        let mut labels = Vec::new();
        for (index, own) in entries.iter().enumerate() {
            labels.push(label(own, &entries).unwrap_or_else(|| format!("run {}", index + 1)));
        }
        labels
    }

    /// Each value that a user would name, under a short key; the title first.
    fn entries(&self) -> Vec<Entry> {
        let mut entries = Vec::new();
        let mut setup = self.clone();
        setup.edit().scheme.set_step(Some(self.step()));
        setup.edit().scheme.solver = Some(self.scheme.solver);
        flatten("", "", &parse_table(&setup.to_toml()).unwrap_or_default().into(), &mut entries);
        entries
    }
}

/// What sets `own` apart among `all`: its title if no other has it, or else the values that differ.
fn label(own: &Vec<Entry>, all: &[Vec<Entry>]) -> Option<String> {
    let differs = |entry: &&Entry| all.iter().any(|other| !other.contains(entry));
    let differing: Vec<&Entry> = own.iter().filter(differs).collect();
    let title = &own[0];
    let has_own_title = all.iter().filter(|other| other[0] == *title).count() == 1;
    let chosen = if has_own_title {
        vec![title]
    } else if differing.len() <= MOST_NAMED {
        differing.clone()
    } else {
        most_telling(&differing, all.iter().filter(|other| *other != own).collect())
    };
    let mut named: Vec<String> =
        chosen.iter().map(|(key, value)| format!("{key} {value}").trim().into()).collect();
    if !has_own_title && chosen.len() < differing.len() {
        named.push("…".into());
    }
    (!named.is_empty()).then(|| named.join(", "))
}

/// A few of `own`, such that none of the `others` has them all.
fn most_telling<'a>(own: &[&'a Entry], mut others: Vec<&Vec<Entry>>) -> Vec<&'a Entry> {
    let mut chosen = Vec::new();
    loop {
        let sharing = |entry: &Entry| others.iter().filter(|other| other.contains(entry)).count();
        let rarest = own.iter().min_by_key(|entry| sharing(entry));
        let Some(rarest) = rarest.filter(|entry| sharing(entry) < others.len()) else { return chosen };
        others.retain(|other| other.contains(rarest));
        chosen.push(*rarest);
    }
}

/// Lists the values below `value` that affect the physics. `owner` is the species or table that holds it.
fn flatten(owner: &str, key: &str, value: &Value, entries: &mut Vec<Entry>) {
    let text = match (key, value) {
        ("format" | "name" | "view" | "output" | "units", _) => return,
        ("event", Value::Array(events)) => return entries.push(("events".into(), events.len().to_string())),
        (_, Value::Table(table)) => {
            let owner = entry_name(value).unwrap_or(if key == "domain" { "box" } else { owner });
            return table.iter().for_each(|(key, value)| flatten(owner, key, value, entries));
        }
        (_, Value::Array(items)) => return items.iter().for_each(|item| flatten(owner, key, item, entries)),
        (_, Value::Float(real)) => rounded(*real, 4),
        (_, other) => other.as_str().map_or_else(|| other.to_string(), String::from),
    };
    let key = if key == "frequency" { "ν" } else { key };
    let speaks_for_itself = matches!(key, "title" | "method" | "solver");
    entries.push((if speaks_for_itself { String::new() } else { format!("{owner} {key}") }, text));
}
