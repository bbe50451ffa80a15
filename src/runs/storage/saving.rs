//! Saving a run that is in memory as a run folder.

use std::{fs, path::Path, sync::Arc};

use super::{
    destination::Destination,
    folder::{RunFolder, Saved},
    health::Health,
    history_file::HistoryFile,
    layout::CHECKPOINT,
    state_file, whole,
};
use crate::{
    error::{Error, Result},
    physics::{
        diagnostics::history::History,
        simulation::{Simulation, State},
    },
    task::Status,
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

/// A save on its way. It replaces any run in the folder, but only once the new one is whole. If it
/// fails or is dropped before that, it leaves what was there.
pub struct Saving {
    stage: Stage,
    /// The new run, in `draft`.
    folder: RunFolder,
    /// The fields are dropped in this order, so the draft goes before the claim is given up.
    draft: whole::DraftFolder,
    claim: Claim,
}

enum Stage {
    /// So long a history has been thinned in memory. The file gets every row, computed again.
    Recomputing(Box<Simulation>, Box<HistoryFile>),
    /// With the index of the next of [`RunInMemory::saved`].
    CopyingStates(usize),
    /// With the index of the next of [`RunInMemory::checkpoints`].
    WritingCheckpoints(usize),
    Installing,
}

/// A destination that is tidied away if no run ever reaches it.
struct Claim(Option<Destination>);

impl Drop for Claim {
    fn drop(&mut self) {
        if let Some(destination) = self.0.take() {
            destination.give_up();
        }
    }
}

impl Saving {
    pub fn start(run: &RunInMemory, path: &Path) -> Result<Self> {
        let claim = Claim(Some(Destination::claim(path)?));
        let draft = whole::DraftFolder::new(path)?;
        let setup = run.history.setup();
        let rows = run.history.rows();
        let known = if run.history.has_every_step() { rows } else { &rows[..1] };
        let folder = RunFolder::create(&draft.0, setup, known)?;
        run.health.write(&draft.0)?;
        let stage = if run.history.has_every_step() {
            Stage::CopyingStates(0)
        } else {
            let file = HistoryFile::continue_from(&folder, 0)?;
            Stage::Recomputing(Box::new(Simulation::new(setup)?), Box::new(file))
        };
        Ok(Self { stage, folder, draft, claim })
    }

    /// Writes one row or one state. The history counts as the first half of the work.
    pub fn poll(&mut self, run: &RunInMemory) -> Result<Status<()>> {
        let mut done = 0.5;
        match self.stage {
            Stage::Recomputing(ref mut simulation, ref mut file) => {
                simulation.step()?;
                file.push(simulation.record())?;
                let step = simulation.state().step;
                done = 0.5 * step as f64 / run.history.steps() as f64;
                if step >= run.history.steps() || simulation.is_finished() {
                    file.sync()?;
                    self.stage = Stage::CopyingStates(0);
                }
            }
            Stage::CopyingStates(index) if index < run.saved.len() => {
                self.copy(&run.saved[index])?;
                self.stage = Stage::CopyingStates(index + 1);
            }
            Stage::CopyingStates(_) => self.stage = Stage::WritingCheckpoints(0),
            Stage::WritingCheckpoints(index) if index < run.checkpoints.len() => {
                let state = &run.checkpoints[index];
                // The worker may be a few steps ahead of the history on show.
                if state.step <= run.history.steps() {
                    let path = self.folder.snapshot_path(state.step)?;
                    state_file::draft(&path, &self.folder.setup, state)?.publish()?;
                }
                done += 0.5 * index as f64 / run.checkpoints.len() as f64;
                self.stage = Stage::WritingCheckpoints(index + run.checkpoints.len() / MOST_SNAPSHOTS + 1);
            }
            Stage::WritingCheckpoints(_) => {
                done = 1.0;
                self.stage = Stage::Installing;
            }
            Stage::Installing => {
                if let Some(destination) = self.claim.0.take() {
                    destination.install(&self.draft.0)?;
                }
                return Ok(Status::Done(()));
            }
        }
        Ok(Status::Working(done))
    }

    fn copy(&self, saved: &Saved) -> Result<()> {
        if saved.reopen(&self.folder.setup).is_none() {
            return Ok(());
        }
        if saved.path.ends_with(CHECKPOINT) {
            copy_state(&saved.path, &self.folder.checkpoint_path())
        } else {
            copy_state(&saved.path, &self.folder.snapshot_path(saved.step)?)
        }
    }
}

#[cfg(test)]
impl RunInMemory<'_> {
    pub fn save(&self, path: &Path, progress: crate::progress::Progress) -> Result<()> {
        let mut saving = Saving::start(self, path)?;
        crate::task::finish(|_| saving.poll(self), progress)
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
