//! Finding the line of a file that a complaint about a key refers to.

use toml::de::{DeTable, DeValue};

use super::{decode::plain_text, section::same_word};
use crate::error::Error;

/// Puts "line N: " before each `key: cause` in the error whose key, or its table, is in `text`.
pub fn with_lines(text: &str, error: Error) -> Error {
    let (text, mut places) = (plain_text(text).unwrap_or_default(), Vec::new());
    if let Ok(table) = DeTable::parse(&text) {
        collect(table.get_ref(), "", &mut places);
    }
    let annotate = |line: &str| {
        let (indent, problem) = line.split_at(line.len() - line.trim_start().len());
        let covers = |key: &str| {
            problem
                .split_at_checked(key.len())
                .is_some_and(|(start, rest)| same_word(start, key) && rest.starts_with(['.', ':']))
        };
        let place = places.iter().filter(|(key, _)| covers(key)).max_by_key(|(key, _)| key.len());
        place.map_or(line.into(), |(_, offset)| {
            format!("{indent}line {}: {problem}", 1 + text[..*offset].matches('\n').count())
        })
    };
    Error::input(error.to_string().lines().map(annotate).collect::<Vec<String>>().join("\n"))
}

/// Each full key, spelt as a [`super::section::Section`] spells it, with its offset in the text.
fn collect(table: &DeTable, prefix: &str, places: &mut Vec<(String, usize)>) {
    for (key, value) in table {
        let path = format!("{prefix}{}", key.get_ref());
        match value.get_ref() {
            DeValue::Table(table) => collect(table, &format!("{path}."), places),
            DeValue::Array(items) => {
                for (index, (item, table)) in
                    items.iter().filter_map(|item| Some((item, item.get_ref().as_table()?))).enumerate()
                {
                    let name = table
                        .iter()
                        .find(|(key, _)| same_word(key.get_ref(), "name"))
                        .and_then(|(_, name)| name.get_ref().as_str());
                    let path = format!("{path}.{}", name.map_or_else(|| index.to_string(), String::from));
                    collect(table, &format!("{path}."), places);
                    places.push((path, item.span().start));
                }
            }
            _ => {}
        }
        places.push((path, key.span().start));
    }
}
