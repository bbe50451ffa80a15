//! Where an export's bytes go. The formats know only a writer, so that need not be a disk.

use serde::{Deserialize, Serialize};
use std::{
    io::{self, Cursor, Write},
    path::Path,
};

use zip::{CompressionMethod, ZipWriter, write::SimpleFileOptions};

use crate::{
    error::{Error, Result},
    runs::storage::whole::Draft,
};

/// Writes one file's bytes to any writer.
pub type Contents<'a> = Box<dyn FnOnce(&mut dyn Write) -> io::Result<()> + 'a>;

/// Takes the files of one export. Only a series of PNG has more than one.
pub trait Output {
    fn add(&mut self, name: &Path, contents: Contents) -> Result<()>;

    /// Called once every file is whole. An export that is cancelled or fails never calls it.
    fn publish(&mut self) -> Result<()> {
        Ok(())
    }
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

/// Files in memory, for a browser to download.
#[derive(Default)]
pub struct Memory {
    pub(super) files: Vec<MemoryFile>,
}

/// A download, or an upload.
#[derive(Debug, Serialize, Deserialize)]
pub struct MemoryFile {
    pub name: String,
    #[serde(with = "serde_bytes")]
    pub bytes: Vec<u8>,
}

impl Output for Memory {
    fn add(&mut self, name: &Path, contents: Contents) -> Result<()> {
        let mut bytes = Vec::new();
        contents(&mut bytes).map_err(Error::other)?;
        self.files.push(MemoryFile { name: name.to_string_lossy().into(), bytes });
        Ok(())
    }
}

impl Memory {
    /// A browser resists many downloads at once, so several files become one archive, named after `path`.
    pub fn take_download(&mut self, path: &Path) -> Result<MemoryFile> {
        if self.files.len() == 1 {
            return Ok(self.files.remove(0));
        }
        let bytes = self.archive().map_err(Error::other)?;
        Ok(MemoryFile { name: path.with_extension("zip").to_string_lossy().into(), bytes })
    }

    fn archive(&mut self) -> io::Result<Vec<u8>> {
        let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
        for file in self.files.drain(..) {
            archive.start_file(
                file.name,
                SimpleFileOptions::default().compression_method(CompressionMethod::Stored),
            )?;
            archive.write_all(&file.bytes)?;
        }
        Ok(archive.finish()?.into_inner())
    }
}

/// Contents that are already in memory.
pub fn bytes(bytes: impl Into<Vec<u8>>) -> Contents<'static> {
    let bytes = bytes.into();
    Box::new(move |writer| writer.write_all(&bytes))
}
