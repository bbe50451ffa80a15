//! A setup as the text of its file.

use std::path::Path;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::{Setup, overrides, parse_table, presets, read, read_text, with_lines, write};
use crate::error::Result;

/// What the setup is called in a run or ensemble folder.
pub const FILE_NAME: &str = "setup.toml";

impl Setup {
    /// A built-in setup, such as `"landau-weak"` or `"ion-acoustic"`.
    pub fn preset(name: &str) -> Result<Self> {
        Self::from_toml(presets::find(name)?.text)
    }

    /// Reads the text of a setup file, and reports everything that is wrong with it.
    pub fn from_toml(text: &str) -> Result<Self> {
        read::setup(&parse_table(text)?).map_err(|error| with_lines(text, error))
    }

    /// The text of a setup file that reads back as this setup.
    pub fn to_toml(&self) -> String {
        write::setup(self.stated())
    }

    /// A copy with keys changed, each written `KEY=VALUE` as for `--set`.
    pub fn with(&self, overrides: &[impl AsRef<str>]) -> Result<Self> {
        Self::overridden(&self.to_toml(), overrides)
    }

    fn overridden(text: &str, overrides: &[impl AsRef<str>]) -> Result<Self> {
        let mut table = parse_table(text)?;
        overrides.iter().try_for_each(|change| overrides::apply(&mut table, change.as_ref()))?;
        read::setup(&table)
    }

    /// Reads a setup file, then applies `overrides`.
    pub(crate) fn open(path: &Path, overrides: &[String]) -> Result<Self> {
        Self::from_text(&read_text(path)?, overrides).map_err(|error| error.context(path.display()))
    }

    pub(crate) fn from_text(text: &str, overrides: &[String]) -> Result<Self> {
        // With overrides, a bad value need not be the one in the file, so no line is named.
        if overrides.is_empty() { Self::from_toml(text) } else { Self::overridden(text, overrides) }
    }

    /// A preset with `overrides` applied. The preset's step size is only advice for its own method and plasma. So it
    /// gives way to a new CFL number or the other kind of scheme, and shrinks for a plasma that needs a shorter step.
    pub(crate) fn preset_with(name: &str, overrides: &[impl AsRef<str>]) -> Result<Self> {
        let mut preset = Self::preset(name)?;
        let asked = preset.with(overrides)?;
        let is_other_kind = asked.scheme.facts().has_cfl_limit != preset.scheme.facts().has_cfl_limit;
        if is_other_kind || asked.stated().scheme.cfl != preset.stated().scheme.cfl {
            preset.edit().scheme.cfl = None;
            preset.edit().scheme.dt = None;
        }
        if let Some(dt) = preset.stated().scheme.dt {
            let mut alike = asked;
            alike.edit().scheme = preset.stated().scheme.clone();
            alike.edit().cells = preset.cells;
            preset.edit().scheme.dt = Some(preset.limits().carry(dt, &alike.limits()));
        }
        preset.with(overrides)
    }

    /// Refuses a setup that was edited into something impossible.
    pub(crate) fn check(&self) -> Result<()> {
        self.with(&[] as &[&str]).map(drop)
    }
}

// A setup crosses to a Web Worker as its text, so a new key needs nothing more to get there.
#[doc(hidden)]
impl Serialize for Setup {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.to_toml().serialize(serializer)
    }
}

#[doc(hidden)]
impl<'de> Deserialize<'de> for Setup {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::from_toml(&String::deserialize(deserializer)?).map_err(de::Error::custom)
    }
}
