//! `--set KEY=VALUE`: changing one key of a setup's table.

use toml::{Table, Value};

use super::{
    Statement,
    decode::{parse_plain, plain_text},
    key::{Content, visit_all},
    keys,
    section::{entry_name, same_word, suggestion},
};
use crate::error::{Error, Result};

const MAX_KEY_LENGTH: usize = 200;

/// An empty value removes the key, so that its default applies.
pub fn apply(table: &mut Table, change: &str) -> Result<()> {
    let refuse = |cause: String| Error::input(format!("--set {change}: {cause}"));
    let (key, value) =
        change.split_once('=').ok_or_else(|| refuse("write KEY=VALUE, as in scheme.cfl=30".into()))?;
    if key.len() > MAX_KEY_LENGTH {
        return Err(refuse("no key is that long".into()));
    }
    let path = key.trim().replace('[', ".").replace(']', "");
    let value = (!value.trim().is_empty()).then(|| parse_value(&path, value.trim())).transpose();
    set_in_table(table, &path, value.map_err(refuse)?).map_err(refuse)
}

fn holds_text(name: &str) -> bool {
    let mut is_text = false;
    visit_all(keys::setup(&mut Statement::default()), &[], &mut |_, key| {
        if let Content::Value(field) = &key.content {
            is_text |= field.is_text() && same_word(key.name, name);
        }
    });
    is_text
}

/// The list or table of a species that holds the key `name`, if `--set` may leave it out.
fn holder_of_shorthand(name: &str) -> Option<&'static str> {
    let mut holder = None;
    visit_all(keys::setup(&mut Statement::default()), &[], &mut |tables, key| {
        if key.is_shorthand && same_word(key.name, name) {
            holder = tables.last().copied();
        }
    });
    holder
}

/// TOML if it is TOML, and otherwise a bare word or formula.
fn parse_value(path: &str, text: &str) -> Result<Value, String> {
    // A stroke's `species` is text, but the setup's own is a list.
    let is_text = !same_word(path, "species") && holds_text(path.rsplit('.').next().unwrap_or(path));
    match parse_plain(&plain_text(&format!("value = {text}"))).map(|mut table| table.remove("value")) {
        Ok(Some(value)) if value.is_str() || !is_text => Ok(value),
        Err(mistake) if !is_text && text.starts_with(['[', '{']) => Err(mistake.cause),
        _ => Ok(Value::String(text.into())),
    }
}

fn set_in_table(table: &mut Table, path: &str, value: Option<Value>) -> Result<(), String> {
    let (first, rest) = match path.split_once('.') {
        Some((first, rest)) => (first, Some(rest)),
        None => (path, None),
    };
    let is_species = table.keys().any(|key| same_word(key, "charge"));
    if is_species && let Some(holder) = holder_of_shorthand(path) {
        return set_in_table(table, &format!("{holder}.{path}"), value);
    }
    let key = table.keys().find(|key| same_word(key, first)).cloned().unwrap_or_else(|| first.into());
    match (rest, value) {
        // With no value the key stays, empty, so that the reader can still report a misspelt one.
        (None, value) => drop(table.insert(key, value.unwrap_or("".into()))),
        (Some(rest), value) => return set_in(table.entry(key).or_insert(Table::new().into()), rest, value),
    }
    Ok(())
}

fn set_in(holder: &mut Value, path: &str, value: Option<Value>) -> Result<(), String> {
    match holder {
        Value::Table(table) => set_in_table(table, path, value),
        Value::Array(entries) => {
            let (index, rest) = pick(entries, path)?;
            match (rest, value) {
                ("", Some(value)) => entries[index] = value,
                ("", None) => drop(entries.remove(index)),
                (rest, value) => return set_in(&mut entries[index], rest, value),
            }
            Ok(())
        }
        _ => Err(format!("the key before '{path}' holds a value, not more keys")),
    }
}

/// The entry that `path` starts with, by name or by index from 0, and the rest of the path.
fn pick<'a>(entries: &[Value], path: &'a str) -> Result<(usize, &'a str), String> {
    let names: Vec<&str> = entries.iter().filter_map(entry_name).collect();
    // A name may itself hold dots, so every dot is tried as its end.
    for end in path.match_indices('.').map(|(at, _)| at).chain([path.len()]) {
        let named = |entry: &Value| entry_name(entry).is_some_and(|name| same_word(name, &path[..end]));
        if let Some(index) = entries.iter().position(named) {
            return Ok((index, path.get(end + 1..).unwrap_or_default()));
        }
    }
    let (first, rest) = path.split_once('.').unwrap_or((path, ""));
    match first.parse() {
        Ok(index) if index < entries.len() => Ok((index, rest)),
        _ if !names.is_empty() => Err(format!("nothing is named '{first}'; {}", suggestion(first, &names))),
        Err(_) if entries.len() == 1 => Ok((0, path)),
        _ => Err(format!("the list has {} entries; choose one by its index, from 0", entries.len())),
    }
}
