//! `history.csv` while it grows.

use std::{
    fs::File,
    io::{self, Seek, SeekFrom, Write},
    path::PathBuf,
};

use super::{folder::RunFolder, layout::HISTORY, table};
use crate::{
    error::{Error, Result},
    physics::diagnostics::{columns::Columns, record::Record},
};

/// Rows are written once there are this many bytes of them.
const BUFFER_BYTES: usize = 1 << 15;

pub struct HistoryFile {
    path: PathBuf,
    file: File,
    columns: Columns,
    /// Whole rows that have not been written yet.
    rows: Vec<u8>,
}

impl HistoryFile {
    /// Opens the file to go on from the row of `step`, and drops what follows that.
    pub fn continue_from(folder: &RunFolder, step: usize) -> Result<Self> {
        let path = folder.path.join(HISTORY);
        let length = folder.history_length(step)?;
        let open = || {
            let mut file = File::options().write(true).open(&path)?;
            file.set_len(length)?;
            file.seek(SeekFrom::End(0))?;
            Ok(file)
        };
        let file = open().map_err(|cause| Error::writing(&path, cause))?;
        Ok(Self { path, file, columns: folder.columns(), rows: Vec::new() })
    }

    pub fn push(&mut self, record: &Record) -> Result<()> {
        table::push_row(&mut self.rows, self.columns.values(record));
        if self.rows.len() >= BUFFER_BYTES {
            self.append().map_err(|cause| Error::writing(&self.path, cause))?;
        }
        Ok(())
    }

    /// Returns once every row is on the disk.
    pub fn sync(&mut self) -> Result<()> {
        let outcome = self.append().and_then(|()| self.file.sync_data());
        outcome.map_err(|cause| Error::writing(&self.path, cause))
    }

    fn append(&mut self) -> io::Result<()> {
        let length = self.file.stream_position()?;
        if let Err(cause) = self.file.write_all(&self.rows) {
            // Half a row would trip up other readers.
            self.file.set_len(length)?;
            self.file.seek(SeekFrom::Start(length))?;
            return Err(cause);
        }
        self.rows.clear();
        Ok(())
    }
}
