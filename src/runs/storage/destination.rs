//! Putting a run into a folder that may hold another, with no moment at which both are lost.
//!
//! The new run is written whole in a subfolder. Renaming that subfolder to [`INCOMING`] is the one
//! step that decides: before it the old run is untouched, and after it the new run's files move in.
//! If the process dies during that move, whoever next opens the folder finishes it.

use std::{
    fs,
    path::{Path, PathBuf},
};

use super::{
    layout::{self, CHECKPOINT, HISTORY, RUN, SETUP, SNAPSHOTS, WARNINGS},
    lock::{LOCK, Lock},
    whole,
};
use crate::error::{Error, Result};

/// Where `run --force` computes the new run. It is a run folder itself.
const REPLACEMENT: &str = "unfinished-replacement";
/// A whole run whose files are moving in.
const INCOMING: &str = ".vlasoscope-incoming";

/// A folder that this process alone may put a run in.
pub struct Destination {
    pub path: PathBuf,
    pub lock: Lock,
    /// The folder did not exist before.
    is_new: bool,
}

impl Destination {
    /// Makes the folder if need be. It refuses one where a file that is not ours would be replaced.
    pub fn claim(path: &Path) -> Result<Self> {
        if RUN.is_in(path) {
            RUN.check(path)?;
        } else {
            refuse_foreign_files(path)?;
        }
        let is_new = !path.exists();
        whole::make_folder(path)?;
        let lock = Lock::take(path)?;
        move_in(path)?;
        Ok(Self { path: path.into(), lock, is_new })
    }

    /// Where a run that is to replace this folder's is computed.
    pub fn replacement(&self) -> PathBuf {
        self.path.join(REPLACEMENT)
    }

    /// Makes the run in the subfolder `whole_run` this folder's own. No file in it may be open.
    pub fn install(&self, whole_run: &Path) -> Result<()> {
        whole::rename(whole_run, &self.path.join(INCOMING))?;
        move_in(&self.path)
    }

    /// Leaves no trace, after a save that came to nothing.
    pub fn give_up(self) {
        // A browser has no files, so there a lock is nothing to drop.
        #[cfg_attr(target_family = "wasm", allow(clippy::drop_non_drop))]
        drop(self.lock);
        // What cannot be tidied away does no harm.
        if !RUN.is_in(&self.path) {
            let _ = fs::remove_file(self.path.join(LOCK));
        }
        if self.is_new {
            let _ = fs::remove_dir(&self.path);
        }
    }
}

fn refuse_foreign_files(path: &Path) -> Result<()> {
    for name in [SETUP, HISTORY, CHECKPOINT, WARNINGS, REPLACEMENT] {
        let file = path.join(name);
        if file.exists() {
            let cause = "is not part of a Vlasoscope run and would be lost; choose another folder";
            return Err(Error::input(format!("{} {cause}", file.display())));
        }
    }
    Ok(())
}

pub fn finish_interrupted_move(path: &Path) -> Result<()> {
    if path.join(INCOMING).exists() {
        let _lock = Lock::take(path)?;
        move_in(path)?;
    }
    Ok(())
}

/// Moves the incoming run's files into `path`. It may be stopped anywhere, and called again.
fn move_in(path: &Path) -> Result<()> {
    let incoming = path.join(INCOMING);
    if !incoming.exists() {
        return Ok(());
    }
    // The setup moves first. While it has not, the states in `path` are still the old run's.
    if incoming.join(SETUP).exists() {
        whole::write(&path.join(RUN.name), RUN.text())?;
        layout::remove_snapshots_from(path, 0)?;
        for name in [CHECKPOINT, WARNINGS, REPLACEMENT] {
            whole::remove(&path.join(name))?;
        }
    }
    for name in [SETUP, HISTORY, WARNINGS, CHECKPOINT] {
        if incoming.join(name).exists() {
            whole::rename(&incoming.join(name), &path.join(name))?;
        }
    }
    for (_, snapshot) in layout::snapshots(&incoming) {
        whole::make_folder(&path.join(SNAPSHOTS))?;
        whole::rename(&snapshot, &path.join(SNAPSHOTS).join(snapshot.file_name().unwrap_or_default()))?;
    }
    whole::remove(&incoming)
}
