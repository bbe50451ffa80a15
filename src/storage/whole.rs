//! Files that appear whole or not at all.

use std::{
    fs::{self, File},
    io::{self, BufWriter, Write},
    path::{Path, PathBuf},
};

use tempfile::TempPath;

use crate::error::{Error, Result};

const DRAFT_PREFIX: &str = ".vlasoscope-";
const DRAFT_SUFFIX: &str = ".part";

/// A file written under a temporary name beside its own. Dropping it removes it.
pub struct Draft {
    temporary: TempPath,
    path: PathBuf,
}

impl Draft {
    pub fn new(path: &Path, fill: impl FnOnce(&mut BufWriter<&File>) -> io::Result<()>) -> Result<Self> {
        let folder = path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let write = || {
            // Unlike the library's own temporary files, this one gets the usual permissions.
            let file = tempfile::Builder::new()
                .prefix(DRAFT_PREFIX)
                .suffix(DRAFT_SUFFIX)
                .make_in(folder, |path| File::create_new(path))?;
            let mut writer = BufWriter::with_capacity(1 << 16, file.as_file());
            fill(&mut writer)?;
            writer.into_inner().map_err(io::IntoInnerError::into_error)?.sync_all()?;
            Ok(file.into_temp_path())
        };
        Ok(Self { temporary: write().map_err(|cause| Error::writing(path, cause))?, path: path.into() })
    }

    pub fn of(path: &Path, bytes: &[u8]) -> Result<Self> {
        Self::new(path, |file| file.write_all(bytes))
    }

    /// Gives the file its name, replacing any that had it.
    pub fn publish(self) -> Result<()> {
        self.temporary.persist(&self.path).map_err(|failure| Error::writing(&self.path, failure.error))
    }

    /// Gives the file its name, unless another has it already.
    pub fn publish_if_absent(self) -> Result<()> {
        match self.temporary.persist_noclobber(&self.path) {
            Err(failure) if failure.error.kind() != io::ErrorKind::AlreadyExists => {
                Err(Error::writing(&self.path, failure.error))
            }
            _ => Ok(()),
        }
    }
}

pub fn write(path: &Path, bytes: impl AsRef<[u8]>) -> Result<()> {
    Draft::of(path, bytes.as_ref())?.publish()
}

pub fn make_folder(path: &Path) -> Result<()> {
    fs::create_dir_all(path).map_err(|cause| Error::writing(path, cause))
}

/// Removes a file if it is there.
pub fn remove(path: &Path) -> Result<()> {
    match fs::remove_file(path) {
        Err(cause) if cause.kind() != io::ErrorKind::NotFound => Err(Error::writing(path, cause)),
        _ => Ok(()),
    }
}

/// The files in `folder` named `prefix`, something, `suffix`, each with that something.
pub fn matching(folder: &Path, prefix: &str, suffix: &str) -> Vec<(String, PathBuf)> {
    let middle = |path: &Path| {
        Some(path.file_name()?.to_str()?.strip_prefix(prefix)?.strip_suffix(suffix)?.to_owned())
    };
    let paths = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    paths.filter_map(|path| Some((middle(&path)?, path))).collect()
}

/// The files in `folder` named `prefix`, a number, `suffix`, by rising number.
pub fn numbered(folder: &Path, prefix: &str, suffix: &str) -> Vec<(usize, PathBuf)> {
    let mut files: Vec<_> = matching(folder, prefix, suffix)
        .into_iter()
        .filter_map(|(number, path)| Some((number.parse().ok()?, path)))
        .collect();
    files.sort();
    files
}

/// Removes what a killed process left. Only the holder of a folder's lock may call this.
pub fn remove_drafts(folder: &Path) -> Result<()> {
    matching(folder, DRAFT_PREFIX, DRAFT_SUFFIX).iter().try_for_each(|(_, path)| remove(path))
}
