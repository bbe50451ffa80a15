//! What the program has to say, as data. Whoever shows a message words it last: the command line, Python and files
//! name a setup's keys, and the window names its controls.

use std::fmt::Display;

use serde::{Deserialize, Serialize};

/// It is not [`Display`], so that no `format!` can turn its keys into plain words by accident.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Message {
    pub parts: Vec<Part>,
}

/// A run's `warnings.toml` stores parts and remedies under these names.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Part {
    /// These are the same for every reader.
    Words(String),
    /// A piece of the user's file, by which its line can be found.
    Quote(String),
    Key(String),
    /// A key and a value for it.
    Setting(String, String),
    /// What is wrong with a key, and its line in the file, if that is known.
    Problem {
        key: String,
        line: Option<usize>,
        cause: Message,
    },
    Remedy(Remedy),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Remedy {
    /// Step by this CFL number. With `unfixes`, a fixed Δt must go, or it would win.
    Cfl { cfl: f64, unfixes: bool },
    /// The same after a blow-up.
    Retry { cfl: f64, unfixes: bool },
    /// Leave the step and the method to the program.
    AutomaticStep,
    /// Hold a drift by the mean external current.
    MeanCurrent,
    /// One that lies outside the setup, such as freeing some space.
    ByHand(String),
}

/// Joins parts, other messages and anything that prints.
macro_rules! message {
    ($($piece:expr),+ $(,)?) => {
        $crate::message::Message { parts: [$($crate::message::Message::from($piece).parts),+].concat() }
    };
}
pub(crate) use message;

pub fn key(key: &str) -> Part {
    Part::Key(key.into())
}

pub fn setting(key: &str, value: impl Display) -> Part {
    Part::Setting(key.into(), value.to_string())
}

pub fn problem(key: impl Display, cause: impl Into<Message>) -> Part {
    Part::Problem { key: key.to_string(), line: None, cause: cause.into() }
}

impl Message {
    /// With its keys as a setup file has them.
    pub fn text(&self) -> String {
        self.parts.iter().map(Part::text).collect()
    }

    /// The CFL number with which it says to run again.
    pub fn retry_cfl(&self) -> Option<f64> {
        self.parts.iter().find_map(|part| match part {
            Part::Remedy(Remedy::Retry { cfl, .. }) => Some(*cfl),
            _ => None,
        })
    }
}

impl Part {
    pub fn text(&self) -> String {
        match self {
            Self::Words(text) | Self::Quote(text) | Self::Key(text) => text.clone(),
            Self::Setting(key, value) => format!("{key} = {value}"),
            Self::Problem { key, line: None, cause } => format!("{key}: {}", cause.text()),
            Self::Problem { key, line: Some(line), cause } => format!("line {line}: {key}: {}", cause.text()),
            Self::Remedy(remedy) => match remedy {
                Remedy::Cfl { cfl, unfixes: true } => format!("scheme.cfl = {cfl} with no scheme.dt"),
                Remedy::Retry { cfl, unfixes: true } => format!("scheme.cfl = {cfl} with no fixed scheme.dt"),
                Remedy::Cfl { cfl, .. } | Remedy::Retry { cfl, .. } => format!("scheme.cfl = {cfl}"),
                Remedy::AutomaticStep => "name no step and no method".into(),
                Remedy::MeanCurrent => "Set field.external_current to mean".into(),
                Remedy::ByHand(text) => text.clone(),
            },
        }
    }
}

/// A message that has been through a file is still the same one.
impl PartialEq for Message {
    fn eq(&self, other: &Self) -> bool {
        self.text() == other.text()
    }
}

impl<T: Display> From<T> for Message {
    fn from(words: T) -> Self {
        Part::Words(words.to_string()).into()
    }
}

impl From<Part> for Message {
    fn from(part: Part) -> Self {
        Self { parts: vec![part] }
    }
}

impl From<Remedy> for Message {
    fn from(remedy: Remedy) -> Self {
        Part::Remedy(remedy).into()
    }
}
