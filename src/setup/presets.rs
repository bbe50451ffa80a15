//! The setups built into the program.

use super::section::{same_word, suggestion};
use crate::error::{Error, Result};

/// A file built into the program.
pub struct Preset {
    pub name: &'static str,
    pub text: &'static str,
}

/// Embeds `NAME.toml` for each name, from a folder of the package.
macro_rules! embed {
    ($folder:literal: $($name:literal),* $(,)?) => {
        &[$($crate::setup::presets::Preset {
            name: $name,
            text: include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/", $folder, "/", $name, ".toml")),
        }),*]
    };
}
pub(crate) use embed;

/// The window opens on the first.
pub const PRESETS: &[Preset] = embed!["presets":
    "landau-weak",
    "landau-strong-25",
    "landau-strong-1836",
    "ion-acoustic",
    "ion-acoustic-stable",
    "ion-acoustic-s1",
    "free-streaming",
    "two-stream",
    "bump-on-tail",
    "buneman",
    "echo",
    "landau-collisional",
    "echo-collisional",
    "ion-acoustic-friction",
    "ion-wave",
    "soliton",
];

pub fn find(name: &str) -> Result<&'static Preset> {
    find_in(PRESETS, "preset", name)
}

pub fn find_in(files: &'static [Preset], kind: &str, name: &str) -> Result<&'static Preset> {
    files.iter().find(|file| same_word(file.name, name)).ok_or_else(|| {
        let names: Vec<&str> = files.iter().map(|file| file.name).collect();
        Error::input(format!("no {kind} is named '{name}'; {}", suggestion(name, &names)))
    })
}
