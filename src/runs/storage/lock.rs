//! The right to write a run folder, which one process has at a time.

use std::{
    fs::{File, TryLockError},
    path::Path,
};

use super::{layout::SNAPSHOTS, whole};
use crate::error::{Error, Result};

pub const LOCK: &str = ".lock";

/// The system frees it when the process ends, however that happens.
pub struct Lock {
    /// `None` on a file system that has no locks.
    file: Option<File>,
}

impl Lock {
    pub fn take(folder: &Path) -> Result<Self> {
        Self::take_with(folder, File::try_lock)
    }

    fn take_with(folder: &Path, try_lock: impl FnOnce(&File) -> Result<(), TryLockError>) -> Result<Self> {
        // Windows locks a file only if it is open for reading or writing. Appending is not enough.
        let file =
            File::options().read(true).write(true).create(true).truncate(false).open(folder.join(LOCK));
        let file = file.map_err(|cause| Error::writing(folder, cause))?;
        match try_lock(&file) {
            Ok(()) => {
                whole::remove_drafts(folder)?;
                whole::remove_drafts(&folder.join(SNAPSHOTS))?;
                Ok(Self { file: Some(file) })
            }
            Err(TryLockError::WouldBlock) => Err(Error::other(format!(
                "another process is writing {}; wait for it, or choose another folder",
                folder.display()
            ))),
            // Some cluster file systems have no locks. Drafts then stay, since they may be another's.
            Err(TryLockError::Error(_)) => Ok(Self { file: None }),
        }
    }

    /// Whether it really keeps other processes out.
    pub fn is_enforced(&self) -> bool {
        self.file.is_some()
    }
}

#[cfg(test)]
mod tests {
    use std::io::{self, Read};

    use super::*;
    use crate::testing::scratch;

    #[test]
    fn a_file_system_without_locks_can_still_be_written() {
        let folder = scratch();
        let draft = whole::Draft::of(&folder.path().join("theirs"), b"in progress").unwrap();
        let unsupported = |_: &File| Err(TryLockError::Error(io::ErrorKind::Unsupported.into()));
        assert!(!Lock::take_with(folder.path(), unsupported).unwrap().is_enforced());
        draft.publish().unwrap();
    }

    #[test]
    fn the_file_is_opened_as_windows_needs_for_a_lock() {
        let needs_read_access = |mut file: &File| file.read(&mut [0]).map(drop).map_err(TryLockError::Error);
        assert!(Lock::take_with(scratch().path(), needs_read_access).unwrap().is_enforced());
    }
}
