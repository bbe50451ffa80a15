//! The crate's one error type.

use std::{io, path::Path};

use serde::{Deserialize, Serialize, Serializer};

use crate::message::{Message, Part, Remedy, message};

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, in words that name the cause and the remedy.
#[derive(Clone, Debug, PartialEq, thiserror::Error, Deserialize)]
#[error("{}", .message.text())]
#[serde(from = "Wire<WireKind>")]
pub struct Error {
    kind: ErrorKind,
    pub(crate) message: Message,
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

    pub(crate) fn input(message: impl Into<Message>) -> Self {
        Self { kind: ErrorKind::Input, message: message.into() }
    }

    pub(crate) fn numerical(message: impl Into<Message>) -> Self {
        Self { kind: ErrorKind::Numerical, message: message.into() }
    }

    pub(crate) fn other(message: impl Into<Message>) -> Self {
        Self { kind: ErrorKind::Other, message: message.into() }
    }

    pub(crate) fn outside_run(time: f64, end: f64) -> Self {
        Self::input(format!("t = {time} is outside the run; choose a time from 0 to {end}"))
    }

    pub(crate) fn reading(path: &Path, cause: impl Into<Message>) -> Self {
        Self::input(cause).context(format!("cannot read {}", path.display()))
    }

    pub(crate) fn writing(path: &Path, cause: io::Error) -> Self {
        let remedy = match cause.kind() {
            io::ErrorKind::StorageFull | io::ErrorKind::FileTooLarge => "Free some space, or choose",
            // Windows refuses to change a file that a program such as Excel has open.
            _ if cfg!(windows) => "Close it in any other program, or choose",
            _ => "Choose",
        };
        let remedy = Remedy::ByHand(format!(". {remedy} another folder."));
        Self::other(message![format!("cannot write {}: {cause}", path.display()), remedy])
    }

    /// The same error, after a few words on where it arose.
    pub(crate) fn context(self, place: impl Into<Message>) -> Self {
        Self { message: message![place.into(), ": ", self.message], ..self }
    }

    /// For a reader who is in no position to apply it.
    pub(crate) fn without_remedy(mut self) -> Self {
        self.message.parts.retain(|part| !matches!(part, Part::Remedy(_)));
        self
    }
}

/// Every problem found in a file, as one error.
pub fn refuse(problems: Vec<Message>) -> Result<()> {
    const MOST_SHOWN: usize = 30;
    match &problems[..] {
        [] => Ok(()),
        [only] => Err(Error::input(only.clone())),
        _ => {
            let heading = message![problems.len(), " problems:"];
            let shown = problems.into_iter().take(MOST_SHOWN);
            Err(Error::input(shown.fold(heading, |list, problem| message![list, "\n  ", problem])))
        }
    }
}

/// The two fields that every release has serialized.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Error")]
struct Wire<K> {
    kind: K,
    message: String,
}

/// The variants of [`ErrorKind`] in their order, and one by which a binary format carries the message's parts too.
#[derive(Serialize, Deserialize)]
#[serde(rename = "ErrorKind")]
enum WireKind {
    Input,
    Numerical,
    Other,
    InParts(ErrorKind, Message),
}

impl Serialize for Error {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let message = self.to_string();
        if serializer.is_human_readable() {
            return Wire { kind: self.kind, message }.serialize(serializer);
        }
        Wire { kind: WireKind::InParts(self.kind, self.message.clone()), message }.serialize(serializer)
    }
}

impl From<Wire<WireKind>> for Error {
    fn from(wire: Wire<WireKind>) -> Self {
        match wire.kind {
            WireKind::Input => Self::input(wire.message),
            WireKind::Numerical => Self::numerical(wire.message),
            WireKind::Other => Self::other(wire.message),
            WireKind::InParts(kind, message) => Self { kind, message },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::message::key;

    #[test]
    fn an_error_reads_as_it_always_has_and_reaches_a_worker_in_its_parts() {
        let error = Error::numerical(key("v_max"));
        let text = "kind = \"Numerical\"\nmessage = \"v_max\"\n";
        assert_eq!(toml::to_string(&error).unwrap(), text);
        assert_eq!(toml::from_str::<Error>(text).unwrap(), error);
        assert_eq!(postcard::from_bytes::<Error>(b"\x01\x05v_max").unwrap(), error);
        let sent: Error = postcard::from_bytes(&postcard::to_stdvec(&error).unwrap()).unwrap();
        assert!(sent == error && matches!(sent.message.parts[..], [Part::Key(_)]));
    }
}
