//! Opening, starting and reading a run folder.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use super::{
    destination,
    layout::{CHECKPOINT, HISTORY, RUN, SETUP, SNAPSHOTS, snapshots},
    state_file::StateFile,
    table, whole,
};
use crate::{
    error::{Error, Result},
    physics::{
        diagnostics::{columns::Columns, history::History, record::Record},
        simulation::columns_of,
    },
    setup::Setup,
};

/// A saved state, and the step that led to it.
#[derive(Clone, Debug)]
pub struct Saved {
    pub path: PathBuf,
    pub step: usize,
    pub time: f64,
    pub dt: f64,
}

impl Saved {
    /// The file, unless it has been removed or replaced since the folder was read.
    pub fn reopen<'a>(&'a self, setup: &'a Setup) -> Option<StateFile<'a>> {
        let file = StateFile::open(&self.path, setup).ok()?;
        let is_same = file.step == self.step && file.record.dt == self.dt;
        if is_same { Some(file) } else { None }
    }
}

#[derive(Clone, Debug)]
pub struct RunFolder {
    pub path: PathBuf,
    pub setup: Arc<Setup>,
}

impl RunFolder {
    pub fn open(path: &Path) -> Result<Self> {
        destination::finish_interrupted_move(path)?;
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

    /// Starts a run folder in an empty one, with these rows in its history.
    pub fn create(path: &Path, setup: &Setup, rows: &[Record]) -> Result<Self> {
        let folder = Self { path: path.into(), setup: Arc::new(setup.resolved()) };
        whole::make_folder(path)?;
        whole::write(&path.join(RUN.name), RUN.text())?;
        let columns = columns_of(setup);
        whole::write(
            &path.join(HISTORY),
            table::text(&columns.names(), rows.iter().map(|row| columns.values(row))),
        )?;
        // The setup comes last, because with it the folder counts as holding a run.
        whole::write(&path.join(SETUP), folder.setup.to_toml())?;
        Ok(folder)
    }

    pub fn checkpoint_path(&self) -> PathBuf {
        self.path.join(CHECKPOINT)
    }

    pub fn snapshot_path(&self, step: usize) -> Result<PathBuf> {
        whole::make_folder(&self.path.join(SNAPSHOTS))?;
        Ok(self.path.join(SNAPSHOTS).join(format!("step-{step:09}.state")))
    }

    /// The snapshots and the checkpoint, earliest first.
    pub fn saved_states(&self) -> Result<Vec<Saved>> {
        let mut paths: Vec<PathBuf> = snapshots(&self.path).into_iter().map(|(_, path)| path).collect();
        if self.checkpoint_path().is_file() {
            paths.push(self.checkpoint_path());
        }
        let mut states = Vec::new();
        for path in &paths {
            let StateFile { step, record, .. } = StateFile::open(path, &self.setup)?;
            states.push(Saved { step, time: record.time, dt: record.dt, path: path.clone() });
        }
        states.sort_by_key(|saved| saved.step);
        Ok(states)
    }

    /// The history's columns, as its file has them. If those cannot be the setup's, reading it will say so.
    pub fn columns(&self) -> Columns {
        let names = table::names(&self.path.join(HISTORY));
        columns_of(&self.setup).in_order_of(&names).unwrap_or_else(|| columns_of(&self.setup))
    }

    /// Passes each record to `take` with the byte at which its row ends. A history that stops
    /// short of `last_step` has been cut, and is refused.
    pub fn read_history(&self, last_step: usize, mut take: impl FnMut(Record, u64)) -> Result<()> {
        let path = self.path.join(HISTORY);
        let mut rows = 0;
        let columns = self.columns();
        table::read(&path, &columns.names(), |values, end| {
            take(columns.record(values), end);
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

    /// The bytes of the history up to the end of the row of `step`.
    pub fn history_length(&self, step: usize) -> Result<u64> {
        let mut rows = 0;
        let mut length = 0;
        self.read_history(step, |_, end| {
            if rows == step {
                length = end;
            }
            rows += 1;
        })?;
        Ok(length)
    }

    /// The history and the saved states, which agree with each other.
    pub fn contents(&self) -> Result<(History, Vec<Saved>)> {
        let saved = self.saved_states()?;
        let last_step = saved.last().map_or(0, |saved| saved.step);
        let mut history = History::new(self.setup.clone());
        self.read_history(last_step, |record, _| history.push(record))?;
        Ok((history, saved))
    }
}
