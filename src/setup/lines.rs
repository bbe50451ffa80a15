//! Finding the line of a file that a complaint about a key refers to.

use toml::de::{DeTable, DeValue};

use super::{decode::plain_text, section::same_word};
use crate::{error::Error, message::Part};

/// A key in the text of a file.
struct Place {
    /// In full, and spelt as a [`super::section::Section`] spells it.
    key: String,
    offset: usize,
}

/// Gives each of the error's problems the line of its key in `text`, or else that of the key's table.
pub fn with_lines(text: &str, mut error: Error) -> Error {
    let text = plain_text(text);
    let mut places = Vec::new();
    if let Ok(table) = DeTable::parse(&text) {
        collect(table.get_ref(), "", &mut places);
    }
    for part in &mut error.message.parts {
        let Part::Problem { key, line, cause } = part else { continue };
        let candidates = places.iter().filter(|place| is_within(key, &place.key));
        let Some(place) = candidates.max_by_key(|place| place.key.len()) else { continue };
        let of_key = text[..place.offset].matches('\n').count();
        let of_quote = cause.parts.iter().find_map(|part| line_of_quote(part, &text, of_key));
        *line = Some(1 + of_quote.unwrap_or(of_key));
    }
    error
}

/// Whether `key` is `outer`, or a key inside it.
fn is_within(key: &str, outer: &str) -> bool {
    let Some((start, rest)) = key.split_at_checked(outer.len()) else { return false };
    same_word(start, outer) && (rest.is_empty() || rest.starts_with('.'))
}

/// A value may have many lines. This is the first from `first` on, counting from 0, in which a quote of it starts.
fn line_of_quote(part: &Part, text: &str, first: usize) -> Option<usize> {
    let Part::Quote(quote) = part else { return None };
    let squeezed = |text: &str| text.replace(|c: char| c.is_whitespace() || c == '\\', "");
    let lines = Vec::from_iter(text.lines().skip(first).map(squeezed));
    let offset = lines.concat().find(&squeezed(quote))?;
    let mut end = 0;
    let has_passed = |line: &String| {
        end += line.len();
        end > offset
    };
    Some(first + lines.iter().position(has_passed)?)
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
