//! Files that appear whole or not at all.

use std::{
    fs::{self, File},
    io::{self, BufWriter, Write},
    path::{Path, PathBuf},
    time::Duration,
};

use tempfile::TempPath;

use crate::error::{Error, Result};

const DRAFT_PREFIX: &str = ".vlasoscope-";
const DRAFT_SUFFIX: &str = ".part";
const BUFFER_BYTES: usize = 1 << 16;

/// A file written under a temporary name beside its own. Dropping it removes it.
pub struct Draft {
    temporary: TempPath,
    path: PathBuf,
}

impl Draft {
    pub fn new(path: &Path, fill: impl FnOnce(&mut BufWriter<&File>) -> io::Result<()>) -> Result<Self> {
        let write = || {
            // Unlike the library's own temporary files, this one gets the usual permissions.
            let file = tempfile::Builder::new()
                .prefix(DRAFT_PREFIX)
                .suffix(DRAFT_SUFFIX)
                .make_in(folder_of(path), |path| File::create_new(path))?;
            let mut writer = BufWriter::with_capacity(BUFFER_BYTES, file.as_file());
            fill(&mut writer)?;
            writer.into_inner().map_err(io::IntoInnerError::into_error)?.sync_all()?;
            Ok(file.into_temp_path())
        };
        let temporary = write().map_err(|cause| Error::writing(path, cause))?;
        Ok(Self { temporary, path: path.into() })
    }

    pub fn of(path: &Path, bytes: &[u8]) -> Result<Self> {
        Self::new(path, |file| file.write_all(bytes))
    }

    /// Gives the file its name, replacing any that had it.
    pub fn publish(mut self) -> Result<()> {
        rename(&self.temporary, &self.path)?;
        self.temporary.disable_cleanup(true);
        Ok(())
    }

    /// Gives the file its name, unless another has it already.
    pub fn publish_if_absent(self) -> Result<()> {
        match self.temporary.persist_noclobber(&self.path) {
            // Some volumes have no rename that refuses to replace. Any other fault will show again.
            Err(failure) if failure.error.kind() != io::ErrorKind::AlreadyExists => {
                Self { temporary: failure.path, path: self.path }.look_and_publish()
            }
            _ => {
                sync_name(&self.path);
                Ok(())
            }
        }
    }

    /// Where the folder can be locked, no other process comes between the look and the rename.
    fn look_and_publish(self) -> Result<()> {
        let _lock = File::open(folder_of(&self.path)).and_then(|folder| folder.lock().map(|()| folder));
        let is_taken = self.path.try_exists().map_err(|cause| Error::writing(&self.path, cause))?;
        if is_taken { Ok(()) } else { self.publish() }
    }
}

/// Moves a file or folder, so that the new name survives a power cut.
pub fn rename(from: &Path, to: &Path) -> Result<()> {
    // Windows refuses while another program has the file open, as a virus scanner briefly does.
    const TRIES: usize = 10;
    const PAUSE: Duration = Duration::from_millis(50);
    let mut outcome = fs::rename(from, to);
    for _ in 1..TRIES {
        if cfg!(windows) && outcome.is_err() {
            std::thread::sleep(PAUSE);
            outcome = fs::rename(from, to);
        }
    }
    outcome.map_err(|cause| Error::writing(to, cause))?;
    sync_name(to);
    Ok(())
}

/// A name is stored in its folder, so it is on the disk only once that folder is.
fn sync_name(path: &Path) {
    // Windows and some network file systems cannot sync a folder. The file is whole all the same.
    if let Ok(folder) = File::open(folder_of(path)) {
        let _ = folder.sync_all();
    }
}

fn folder_of(path: &Path) -> &Path {
    match path.parent() {
        Some(parent) if !parent.as_os_str().is_empty() => parent,
        _ => Path::new("."),
    }
}

/// An empty folder under a temporary name. Dropping it removes it, with all that it holds by then.
pub struct DraftFolder(pub PathBuf);

impl DraftFolder {
    pub fn new(parent: &Path) -> Result<Self> {
        // The library's own temporary folder would put its name into an error, which only confuses.
        let mut builder = tempfile::Builder::new();
        builder.prefix(DRAFT_PREFIX).suffix(DRAFT_SUFFIX).disable_cleanup(true);
        let folder = builder.make_in(parent, |path| fs::create_dir(path));
        Ok(Self(folder.map_err(|cause| Error::writing(parent, cause))?.path().into()))
    }
}

impl Drop for DraftFolder {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.0);
    }
}

pub fn write(path: &Path, bytes: impl AsRef<[u8]>) -> Result<()> {
    Draft::of(path, bytes.as_ref())?.publish()
}

pub fn make_folder(path: &Path) -> Result<()> {
    if !path.is_dir() {
        fs::create_dir_all(path).map_err(|cause| Error::writing(path, cause))?;
        sync_name(path);
    }
    Ok(())
}

/// Removes a file, or a folder with all that it holds, if it is there.
pub fn remove(path: &Path) -> Result<()> {
    let outcome = if path.is_dir() { fs::remove_dir_all(path) } else { fs::remove_file(path) };
    match outcome {
        Err(cause) if cause.kind() != io::ErrorKind::NotFound => Err(Error::writing(path, cause)),
        _ => Ok(()),
    }
}

/// The files in `folder` whose names start with `prefix` and end with `suffix`, each with the text
/// between the two. A folder that cannot be read has none.
pub fn matching(folder: &Path, prefix: &str, suffix: &str) -> Vec<(String, PathBuf)> {
    let Ok(entries) = fs::read_dir(folder) else { return Vec::new() };
    let mut files = Vec::new();
    for entry in entries.flatten() {
        if let Some(name) = entry.file_name().to_str()
            && let Some(rest) = name.strip_prefix(prefix)
            && let Some(middle) = rest.strip_suffix(suffix)
        {
            files.push((middle.to_owned(), entry.path()));
        }
    }
    files
}

/// The files in `folder` named `prefix`, a number, `suffix`, by rising number.
pub fn numbered(folder: &Path, prefix: &str, suffix: &str) -> Vec<(usize, PathBuf)> {
    let mut files = Vec::new();
    for (middle, path) in matching(folder, prefix, suffix) {
        if let Ok(number) = middle.parse() {
            files.push((number, path));
        }
    }
    files.sort();
    files
}

/// Removes what a killed process left. Only the holder of a folder's lock may call this.
pub fn remove_drafts(folder: &Path) -> Result<()> {
    for (_, path) in matching(folder, DRAFT_PREFIX, DRAFT_SUFFIX) {
        remove(&path)?;
    }
    Ok(())
}
