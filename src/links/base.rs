//! The part of a link before its `#`: the address at which somebody hosts the browser version.

use std::path::PathBuf;

use toml::Table;

use crate::{
    error::{Error, Result},
    plots::figure::svg::escape,
    runs::storage::whole,
    setup::{self, section::read_all},
};

/// Until the user gives a base, links lead to the single file, beside the page that they stand in.
pub const RELATIVE: &str = "vlasoscope.html";
const FORMAT: u64 = 1;

/// What follows the scheme, if `text` is a web address.
pub fn after_scheme(text: &str) -> Option<&str> {
    let (scheme, rest) = text.split_once("://")?;
    ["https", "http", "file"].iter().any(|known| scheme.eq_ignore_ascii_case(known)).then_some(rest)
}

/// The base that the user has typed, without any fragment.
pub fn check(typed: &str) -> Result<String> {
    let address = super::wrapping::unwrapped(typed);
    let base = address.trim().split('#').next().unwrap_or_default();
    if after_scheme(base).is_none_or(str::is_empty) && base != RELATIVE {
        return Err(Error::input(format!(
            "'{base}' is not a web address; give the whole of it, as in https://example.org/plasma/"
        )));
    }
    // These would end the link early in a mail, or end the attribute in HTML.
    let mut escaped = String::new();
    for character in base.chars() {
        if character.is_ascii_control() || " \"'<>".contains(character) {
            escaped += &format!("%{:02X}", u32::from(character));
        } else {
            escaped.push(character);
        }
    }
    Ok(escaped)
}

/// The HTML that puts a link's page in a frame.
pub fn iframe(address: &str, title: &str) -> String {
    format!(
        r#"<iframe src="{}" title="{}" width="100%" height="480" loading="lazy" allow="clipboard-write" style="border: 0"></iframe>"#,
        escape(address),
        escape(title)
    )
}

/// The text under which a base is remembered.
pub fn to_toml(base: &str) -> String {
    let mut keys = Table::new();
    keys.insert("format".into(), (FORMAT as i64).into());
    keys.insert("base".into(), base.into());
    keys.to_string()
}

pub fn from_toml(text: &str) -> Result<String> {
    let base = read_all(&setup::parse_table(text)?, |keys| {
        keys.format(FORMAT);
        keys.text("base").unwrap_or_default()
    });
    check(&base?)
}

/// The window and the command line share this file.
fn path() -> Result<PathBuf> {
    let folder = dirs::config_dir().ok_or_else(|| Error::other("this account has no folder for settings"))?;
    Ok(folder.join("vlasoscope").join("links.toml"))
}

/// The base that was last given on this machine, if any was.
pub fn recall() -> Result<Option<String>> {
    let Some(path) = path().ok().filter(|path| path.exists()) else { return Ok(None) };
    let base = from_toml(&setup::read_text(&path)?);
    base.map(Some).map_err(|error| error.context(path.display()))
}

pub fn remember(base: &str) -> Result<()> {
    let path = path()?;
    whole::make_folder(path.parent().unwrap_or(&path))?;
    whole::write(&path, to_toml(base))
}
