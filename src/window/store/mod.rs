//! Where the answers and the preferences stay between visits. Every window on the device shares it.
//!
//! eframe's own storage will not do: it writes its whole copy over what others have stored, and hides a failure.

#[cfg(not(target_family = "wasm"))]
mod folder;
#[cfg(target_family = "wasm")]
mod local_storage;
#[cfg(test)]
pub mod tests;

use std::{fs::File, time::Duration};

#[cfg(not(target_family = "wasm"))]
pub use folder::Folder;
#[cfg(target_family = "wasm")]
pub use local_storage::LocalStorage;

use crate::{
    error::{Error, Result},
    replica::{Kind, Replica, Unreadable},
};

/// Texts under names. An error is a clause that follows "Your answers are not being kept:".
pub trait Store {
    fn read(&self, name: &str) -> Result<Option<Vec<u8>>>;

    fn write(&self, name: &str, bytes: &[u8]) -> Result<()>;

    /// Writes something and removes it again.
    fn try_writing(&self) -> Result<()>;

    /// Where a user would find what has this name.
    fn place(&self, name: &str) -> String;

    /// Whether another window may have written since this was last asked.
    fn take_news(&self) -> bool;

    /// Keeps other windows waiting until the result is dropped. Where that cannot be done, one of two writes at the
    /// same moment is lost. Its window then gets news of the other, and writes again.
    fn lock(&self) -> Option<File> {
        None
    }

    /// The least time from one write to the next.
    fn pause(&self) -> Duration {
        Duration::ZERO
    }
}

/// What an [`exchange`] did to the store.
#[derive(Debug, PartialEq)]
pub enum Exchanged {
    Nothing,
    Wrote,
    /// What was there was damaged, and is now at this place.
    SetAside(String),
}

/// Merges what is stored into `replica`, and stores the result. It never writes over what it cannot read.
pub fn exchange(store: &dyn Store, kind: &Kind, replica: &mut Replica) -> Result<Exchanged> {
    let _lock = store.lock();
    let mut outcome = Exchanged::Wrote;
    match store.read(kind.name)?.map(|bytes| (Replica::from_toml(&bytes, kind), bytes)) {
        None if *replica == Replica::default() => return Ok(Exchanged::Nothing),
        None => {}
        Some((Ok(stored), _)) => {
            replica.merge(&stored);
            if *replica == stored {
                return Ok(Exchanged::Nothing);
            }
        }
        Some((Err(Unreadable::Newer), _)) => {
            return Err(Error::input("a newer release has stored its own here; update Vlasoscope"));
        }
        Some((Err(Unreadable::Damaged), bytes)) => {
            let name = format!("{}-damaged-{:08x}", kind.name, crc32fast::hash(&bytes));
            write_and_check(store, &name, &bytes)?;
            outcome = Exchanged::SetAside(store.place(&name));
        }
    }
    write_and_check(store, kind.name, replica.to_toml(kind).as_bytes())?;
    Ok(outcome)
}

fn write_and_check(store: &dyn Store, name: &str, bytes: &[u8]) -> Result<()> {
    store.write(name, bytes)?;
    if store.read(name)?.as_deref() == Some(bytes) { Ok(()) } else { Err(dropped()) }
}

fn dropped() -> Error {
    Error::other("the storage on this device drops what is written to it")
}
