//! Finding the line of a file that a complaint about a key refers to.

use toml::de::{DeTable, DeValue};

use super::{decode::plain_text, section::same_word};
use crate::error::Error;

/// A key in the text of a file.
struct Place {
    /// In full, and spelt as a [`super::section::Section`] spells it.
    key: String,
    offset: usize,
}

/// Puts "line N: " before each `key: cause` in the error whose key, or its table, is in `text`.
pub fn with_lines(text: &str, error: Error) -> Error {
    let text = plain_text(text).unwrap_or_default();
    let mut places = Vec::new();
    if let Ok(table) = DeTable::parse(&text) {
        collect(table.get_ref(), "", &mut places);
    }
    let mut lines = Vec::new();
    for line in error.to_string().lines() {
        let problem = line.trim_start();
        let indent = &line[..line.len() - problem.len()];
        let candidates = places.iter().filter(|place| is_about(problem, &place.key));
        match candidates.max_by_key(|place| place.key.len()) {
            Some(place) => {
                let number = 1 + text[..place.offset].matches('\n').count();
                lines.push(format!("{indent}line {number}: {problem}"));
            }
            None => lines.push(line.into()),
        }
    }
    Error::input(lines.join("\n"))
}

/// Whether `problem` starts with `key`, or with a key inside it.
fn is_about(problem: &str, key: &str) -> bool {
    let Some((start, rest)) = problem.split_at_checked(key.len()) else { return false };
    same_word(start, key) && rest.starts_with(['.', ':'])
}

fn collect(table: &DeTable, prefix: &str, places: &mut Vec<Place>) {
    for (key, value) in table {
        let path = format!("{prefix}{}", key.get_ref());
        match value.get_ref() {
            DeValue::Table(table) => collect(table, &format!("{path}."), places),
            DeValue::Array(items) => {
                for (index, item) in items.iter().enumerate() {
                    let Some(table) = item.get_ref().as_table() else { continue };
                    let label = name_in(table).map_or_else(|| index.to_string(), String::from);
                    collect(table, &format!("{path}.{label}."), places);
                    places.push(Place { key: format!("{path}.{label}"), offset: item.span().start });
                }
            }
            _ => {}
        }
        places.push(Place { key: path, offset: key.span().start });
    }
}

fn name_in<'a>(table: &'a DeTable) -> Option<&'a str> {
    let (_, name) = table.iter().find(|(key, _)| same_word(key.get_ref(), "name"))?;
    name.get_ref().as_str()
}
