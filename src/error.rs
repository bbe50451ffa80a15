//! The crate's one error type.

use serde::{Deserialize, Serialize};
use std::{fmt::Display, io, path::Path};

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, in words that name the cause and the remedy.
#[derive(Clone, Debug, PartialEq, thiserror::Error, Serialize, Deserialize)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// The broad cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A setup, argument or file that cannot be used as it is.
    Input,
    /// The run blew up, or an iteration did not converge.
    Numerical,
    /// Anything else, such as a full disk.
    Other,
}

impl Error {
    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(crate) fn input(message: impl Display) -> Self {
        Self { kind: ErrorKind::Input, message: message.to_string() }
    }

    pub(crate) fn numerical(message: impl Display) -> Self {
        Self { kind: ErrorKind::Numerical, message: message.to_string() }
    }

    pub(crate) fn other(message: impl Display) -> Self {
        Self { kind: ErrorKind::Other, message: message.to_string() }
    }

    pub(crate) fn outside_run(time: f64, end: f64) -> Self {
        Self::input(format!("t = {time} is outside the run; choose a time from 0 to {end}"))
    }

    pub(crate) fn reading(path: &Path, cause: impl Display) -> Self {
        Self::input(format!("cannot read {}: {cause}", path.display()))
    }

    pub(crate) fn writing(path: &Path, cause: io::Error) -> Self {
        let remedy = match cause.kind() {
            io::ErrorKind::StorageFull | io::ErrorKind::FileTooLarge => "Free some space, or choose",
            // Windows refuses to change a file that a program such as Excel has open.
            _ if cfg!(windows) => "Close it in any other program, or choose",
            _ => "Choose",
        };
        // A temporary file's name, which some causes carry, would only confuse.
        let cause = cause.to_string();
        let cause = cause.split(" at path ").next().unwrap_or_default();
        let path = path.display();
        Self::other(format!("cannot write {path}: {cause}. {remedy} another folder."))
    }

    /// The same error, after a few words on where it arose.
    pub(crate) fn context(self, place: impl Display) -> Self {
        Self { message: format!("{place}: {}", self.message), ..self }
    }
}
