//! Saving a run that is in memory as a run folder.

use std::{fs, path::Path, sync::Arc};

use super::{
    destination::Destination,
    folder::{CHECKPOINT, HISTORY, RunFolder, Saved},
    health::Health,
    history_file::HistoryFile,
    state_file, table, whole,
};
use crate::{
    error::{Error, Result},
    physics::{
        diagnostics::{history::History, record::Record},
        simulation::{Simulation, State},
    },
    progress::Progress,
};

/// Of the states in memory, at most this many are saved.
const MOST_SNAPSHOTS: usize = 16;

pub struct RunInMemory<'a> {
    pub history: &'a History,
    pub health: &'a Health,
    pub checkpoints: &'a [Arc<State>],
    /// The states in the folder that the run was opened from, which may be the one that it replaces.
    pub saved: &'a [Saved],
}

impl RunInMemory<'_> {
    /// Replaces any run at `path`, but only once this one is whole. A failure leaves what was there.
    pub fn save(&self, path: &Path, progress: Progress) -> Result<()> {
        let destination = Destination::claim(path)?;
        let outcome = whole::draft_folder(path).and_then(|draft| {
            self.write(draft.path(), progress)?;
            progress(1.0)?;
            destination.install(draft.path())
        });
        if outcome.is_err() {
            destination.give_up();
        }
        outcome
    }

    fn write(&self, path: &Path, progress: Progress) -> Result<()> {
        let folder = self.write_history(path, &|done| progress(0.5 * done))?;
        self.health.write(path)?;
        for saved in self.saved.iter().filter(|saved| saved.reopen(&folder.setup).is_some()) {
            progress(0.5)?;
            let is_checkpoint = saved.path.ends_with(CHECKPOINT);
            let copy =
                if is_checkpoint { folder.checkpoint_path() } else { folder.snapshot_path(saved.step)? };
            copy_state(&saved.path, &copy)?;
        }
        let stride = self.checkpoints.len() / MOST_SNAPSHOTS + 1;
        for (index, state) in self.checkpoints.iter().enumerate().step_by(stride) {
            progress(0.5 + 0.5 * index as f64 / self.checkpoints.len() as f64)?;
            if state.step <= self.history.steps() {
                state_file::draft(&folder.snapshot_path(state.step)?, &folder.setup, state)?.publish()?;
            }
        }
        Ok(())
    }

    fn write_history(&self, path: &Path, progress: Progress) -> Result<RunFolder> {
        let setup = self.history.setup();
        let rows = self.history.rows();
        let known = if self.history.has_every_step() { rows } else { &rows[..1] };
        let text = table::text(&Record::columns(setup), known.iter().map(Record::values));
        let folder = RunFolder::create(path, setup, &text)?;
        if !self.history.has_every_step() {
            // So long a history has been thinned in memory. The file gets every row, computed again.
            let mut file = HistoryFile::continue_from(path.join(HISTORY), text.len() as u64)?;
            let mut simulation = Simulation::new(setup)?;
            for step in 0..self.history.steps() {
                progress(step as f64 / self.history.steps() as f64)?;
                simulation.step()?;
                file.push(simulation.record())?;
            }
            file.sync()?;
        }
        Ok(folder)
    }
}

/// A state file is never changed in place, so a second name for it is as good as a copy.
fn copy_state(from: &Path, to: &Path) -> Result<()> {
    if fs::hard_link(from, to).is_ok() {
        return Ok(());
    }
    let mut original = fs::File::open(from).map_err(|cause| Error::reading(from, cause))?;
    whole::Draft::new(to, |file| std::io::copy(&mut original, file).map(drop))?.publish()
}
