//! Where an export's bytes go. The formats know only a writer, so that need not be a disk.

use std::{
    io::{self, Write},
    path::Path,
};

use crate::{error::Result, runs::storage::whole::Draft};

/// Writes one file's bytes to any writer.
pub type Contents<'a> = Box<dyn FnOnce(&mut dyn Write) -> io::Result<()> + 'a>;

/// Takes the files of one export. Only a series of PNG has more than one.
pub trait Output {
    fn add(&mut self, name: &Path, contents: Contents) -> Result<()>;

    /// Called once every file is whole. An export that is cancelled or fails never calls it.
    fn publish(&mut self) -> Result<()>;
}

/// Files on disk, which appear only when all of them are whole.
#[derive(Default)]
pub struct Disk {
    drafts: Vec<Draft>,
}

impl Output for Disk {
    fn add(&mut self, name: &Path, contents: Contents) -> Result<()> {
        self.drafts.push(Draft::new(name, |file| contents(file))?);
        Ok(())
    }

    fn publish(&mut self) -> Result<()> {
        self.drafts.drain(..).try_for_each(Draft::publish)
    }
}

/// Contents that are already in memory.
pub fn bytes(bytes: impl Into<Vec<u8>>) -> Contents<'static> {
    let bytes = bytes.into();
    Box::new(move |writer| writer.write_all(&bytes))
}
