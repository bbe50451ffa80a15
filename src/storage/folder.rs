//! The layout of a run folder, and who may write to it.

use std::{
    fs::{File, TryLockError},
    path::{Path, PathBuf},
    sync::Arc,
};

use super::{state_file::StateFile, table, whole};
use crate::{
    diagnostics::{history::History, record::Record},
    error::{Error, Result},
    setup::{self, Setup, section::read_all},
};

pub const SETUP: &str = "setup.toml";
pub const HISTORY: &str = "history.csv";
const CHECKPOINT: &str = "checkpoint.state";
const SNAPSHOTS: &str = "snapshots";
const LOCK: &str = ".lock";

/// A small file that says what a folder holds, and in which format.
pub struct Marker {
    pub name: &'static str,
    pub kind: &'static str,
    pub format: u64,
}

pub const RUN: Marker = Marker { name: "run.toml", kind: "run", format: 1 };

impl Marker {
    pub fn text(&self) -> String {
        format!("vlasoscope = \"{}\"\nformat = {}\n", self.kind, self.format)
    }

    pub fn is_in(&self, folder: &Path) -> bool {
        folder.join(self.name).exists()
    }

    /// Refuses a folder that is not of this kind, or is newer.
    pub fn check(&self, folder: &Path) -> Result<()> {
        let path = folder.join(self.name);
        if !self.is_in(folder) {
            let cause = if folder.is_dir() {
                format!("it has no {}", self.name)
            } else {
                "there is no such folder".into()
            };
            return Err(Error::reading(
                folder,
                format!("{cause}; give a folder that `vlasoscope {}` wrote", self.kind),
            ));
        }
        let read = |text: String| {
            read_all(&setup::parse_table(&text)?, |file| {
                file.format(self.format);
                file.require(&["format"]);
                if file.text("vlasoscope").as_deref() != Some(self.kind) {
                    file.complain("vlasoscope", "this file is not Vlasoscope's; choose another folder");
                }
            })
        };
        read(setup::read_text(&path)?).map_err(|error| error.context(path.display()))
    }
}

/// A saved state, and the step that led to it.
#[derive(Clone, Debug)]
pub struct Saved {
    pub path: PathBuf,
    pub step: usize,
    pub time: f64,
    pub dt: f64,
}

#[derive(Clone, Debug)]
pub struct RunFolder {
    pub path: PathBuf,
    pub setup: Arc<Setup>,
}

/// The right to write a folder. The system frees it when the process ends, however that happens.
pub struct Lock {
    _file: File,
}

impl Lock {
    pub fn take(folder: &Path) -> Result<Self> {
        let path = folder.join(LOCK);
        let file = File::options()
            .create(true)
            .append(true)
            .open(&path)
            .map_err(|cause| Error::writing(folder, cause))?;
        match file.try_lock() {
            Ok(()) => [folder, &folder.join(SNAPSHOTS)]
                .into_iter()
                .try_for_each(whole::remove_drafts)
                .map(|()| Self { _file: file }),
            Err(TryLockError::WouldBlock) => Err(Error::other(format!(
                "another process is writing {}; wait for it, or choose another folder",
                folder.display()
            ))),
            Err(TryLockError::Error(cause)) => Err(Error::writing(&path, cause)),
        }
    }
}

impl RunFolder {
    pub fn open(path: &Path) -> Result<Self> {
        RUN.check(path)?;
        Ok(Self { path: path.into(), setup: Arc::new(Setup::open(&path.join(SETUP), &[])?) })
    }

    pub fn holds_run(path: &Path) -> bool {
        RUN.is_in(path) && path.join(SETUP).exists()
    }

    /// Whether `file` is the history of a run.
    pub fn owns(file: &Path) -> bool {
        file.ends_with(HISTORY) && file.with_file_name(RUN.name).exists()
    }

    /// Makes an empty run folder. With `replace`, an earlier run's files go, and no others.
    pub fn create(path: &Path, setup: &Setup, replace: bool) -> Result<(Self, Lock)> {
        let folder = Self { path: path.into(), setup: Arc::new(setup.resolved()) };
        if RUN.is_in(path) {
            RUN.check(path)?;
        } else if let Some(name) =
            [SETUP, HISTORY, CHECKPOINT].into_iter().find(|name| path.join(name).exists())
        {
            let cause = "is not part of a Vlasoscope run and would be lost; choose another folder";
            return Err(Error::input(format!("{} {cause}", path.join(name).display())));
        }
        whole::make_folder(path)?;
        let lock = Lock::take(path)?;
        if Self::holds_run(path) && !replace {
            let remedy =
                "choose another folder, continue it with `vlasoscope resume`, or replace it with --force";
            return Err(Error::input(format!("{} already holds a run; {remedy}", path.display())));
        }
        // Written first, so that a full disk is found before anything is removed.
        let new_setup = whole::Draft::of(&path.join(SETUP), folder.setup.to_toml().as_bytes())?;
        whole::write(&path.join(RUN.name), RUN.text())?;
        folder.remove_snapshots_from(0)?;
        [CHECKPOINT, HISTORY].into_iter().try_for_each(|name| whole::remove(&path.join(name)))?;
        new_setup.publish()?;
        Ok((folder, lock))
    }

    pub fn checkpoint_path(&self) -> PathBuf {
        self.path.join(CHECKPOINT)
    }

    pub fn snapshot_path(&self, step: usize) -> Result<PathBuf> {
        whole::make_folder(&self.path.join(SNAPSHOTS))?;
        Ok(self.path.join(SNAPSHOTS).join(format!("step-{step:09}.state")))
    }

    fn snapshots(&self) -> Vec<(usize, PathBuf)> {
        whole::numbered(&self.path.join(SNAPSHOTS), "step-", ".state")
    }

    pub fn remove_snapshots_from(&self, first_step: usize) -> Result<()> {
        self.snapshots()
            .iter()
            .filter(|(step, _)| *step >= first_step)
            .try_for_each(|(_, path)| whole::remove(path))
    }

    /// The snapshots and the checkpoint, earliest first.
    pub fn saved_states(&self) -> Result<Vec<Saved>> {
        let paths = self
            .snapshots()
            .into_iter()
            .map(|(_, path)| path)
            .chain(Some(self.checkpoint_path()).filter(|path| path.exists()));
        let heading = |path: PathBuf| {
            let StateFile { step, record, .. } = StateFile::open(&path, &self.setup)?;
            Ok(Saved { step, time: record.time, dt: record.dt, path: path.clone() })
        };
        let mut states = paths.map(heading).collect::<Result<Vec<_>>>()?;
        states.sort_by_key(|saved| saved.step);
        Ok(states)
    }

    /// Passes each record to `take` with the byte at which its row ends. A history that stops
    /// short of `last_step` has been cut, and is refused.
    pub fn read_history(&self, last_step: usize, mut take: impl FnMut(Record, u64)) -> Result<()> {
        let (path, mut rows) = (self.path.join(HISTORY), 0);
        table::read(&path, &Record::columns(&self.setup), |values, end| {
            Record::from_values(&self.setup, values).into_iter().for_each(|record| take(record, end));
            rows += 1;
        })?;
        if rows <= last_step {
            let cause = format!(
                "it is cut short: it has {rows} rows, but the run reached step {last_step}; restore it, or run the setup again"
            );
            return Err(Error::reading(&path, cause));
        }
        Ok(())
    }

    /// The history and the saved states, which agree with each other.
    pub fn contents(&self) -> Result<(History, Vec<Saved>)> {
        let (saved, mut history) = (self.saved_states()?, History::new(self.setup.clone()));
        self.read_history(saved.last().map_or(0, |saved| saved.step), |record, _| history.push(record))?;
        Ok((history, saved))
    }
}
