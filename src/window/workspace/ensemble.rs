//! The window's ensemble: running its members within the memory budget, saving it and opening one.

use std::{
    path::PathBuf,
    sync::{Arc, Mutex, PoisonError},
};

use super::{
    JobKind, Workspace,
    jobs::{Outcome, Reporter},
};
use crate::{
    error::{Error, Result},
    plots::Panel,
    runs::ensemble::{self, EnsembleFolder, Member, Statistics},
    setup::Setup,
    window::worker::Goal,
};

/// An ensemble may take one part in this many of the memory budget. The runs on show have the rest.
const BUDGET_PARTS: usize = 2;
/// A new summary is due once the ensemble has grown by one part in this many.
const GROWTH_PARTS: usize = 8;
/// It is also due once the new members have updated this many cells for each value in the summary.
const CELLS_PER_SUMMARISED_VALUE: usize = 100;

pub struct EnsembleRun {
    pub statistics: Arc<Statistics>,
    /// The members that were run in the window, with every step.
    members: Vec<Arc<Member>>,
    /// The folder that it was opened from. The steps of those members stay there.
    source: Option<Arc<EnsembleFolder>>,
    /// How many of `members` have been saved.
    saved: usize,
}

impl EnsembleRun {
    fn new(setup: Arc<Setup>, source: Option<Arc<EnsembleFolder>>) -> Self {
        Self { statistics: Arc::new(Statistics::new(setup)), members: Vec::new(), source, saved: 0 }
    }

    pub fn unsaved_members(&self) -> usize {
        self.members.len() - self.saved
    }

    pub fn bytes(&self) -> usize {
        self.statistics.bytes() + self.members.iter().map(|member| member.bytes()).sum::<usize>()
    }
}

/// Gathers finished members into batches. A summary looks at every member, so one after each would
/// cost the square of their number. Either rule for when one is due keeps the total linear.
struct Batch {
    statistics: Statistics,
    members: Vec<Member>,
    cell_updates: usize,
    /// What more members may take.
    spare_bytes: usize,
}

impl Batch {
    fn add(&mut self, member: Member, reporter: &Reporter) -> Result<()> {
        let Some(spare_bytes) = self.spare_bytes.checked_sub(member.bytes() + Statistics::MEMBER_BYTES)
        else {
            return Err(too_large(self.statistics.members.len()));
        };
        self.spare_bytes = spare_bytes;
        self.cell_updates += member.steps() * self.statistics.setup.phase_cells();
        self.statistics.insert(&member);
        self.members.push(member);
        let count = self.statistics.members.len();
        let has_grown = self.members.len() * GROWTH_PARTS >= count;
        let is_cheap = self.cell_updates >= CELLS_PER_SUMMARISED_VALUE * count * self.statistics.times.len();
        if has_grown || is_cheap {
            reporter.send(Ok(self.take()));
        }
        Ok(())
    }

    fn take(&mut self) -> Outcome {
        self.statistics.summarise();
        self.cell_updates = 0;
        Outcome::Members(std::mem::take(&mut self.members), self.statistics.clone())
    }
}

fn too_large(fitting: usize) -> Error {
    Error::input(format!(
        "Only {fitting} members of this setup fit in the window's memory. Run fewer, raise Tools, Memory, \
         or use `vlasoscope ensemble`, which keeps them on disk."
    ))
}

/// The plasmas of the members that are being stepped, one on each thread.
fn stepping_bytes(setup: &Setup) -> usize {
    rayon::current_num_threads() * setup.phase_cells() * setup.scheme.unknowns_per_cell() * size_of::<f64>()
}

impl Workspace {
    /// The part of the memory budget that the ensemble takes now.
    pub(super) fn ensemble_bytes(&self) -> usize {
        let Some(run) = &self.ensemble else { return 0 };
        let is_running = self.job(JobKind::Ensemble).is_some();
        run.bytes() + if is_running { stepping_bytes(&run.statistics.setup) } else { 0 }
    }

    /// The ensemble that more members of the draft would join.
    pub(super) fn ensemble_of_draft(&self) -> Option<&EnsembleRun> {
        self.ensemble.as_ref().filter(|run| *run.statistics.setup == self.draft.resolved())
    }

    /// Members that the same setup already has are kept.
    pub(super) fn start_ensemble(&mut self, count: usize) -> Result<()> {
        self.check_draft()?;
        ensemble::check(&self.draft)?;
        let setup = Arc::new(self.draft.resolved());
        let earlier = self.ensemble_of_draft();
        let statistics =
            earlier.map_or_else(|| Statistics::new(setup.clone()), |run| (*run.statistics).clone());
        let missing: Vec<usize> =
            (1..=count).filter(|number| !statistics.members.contains_key(number)).collect();

        let taken = earlier.map_or(0, EnsembleRun::bytes) + stepping_bytes(&setup);
        let spare_bytes = ((self.budget_mib << 20) / BUDGET_PARTS).saturating_sub(taken);
        let fitting = spare_bytes / (Member::fewest_bytes(&setup) + Statistics::MEMBER_BYTES);
        if missing.len() > fitting {
            return Err(too_large(statistics.members.len() + fitting));
        }
        if earlier.is_none() {
            self.ensemble = Some(EnsembleRun::new(setup.clone(), None));
        }
        self.show_ensemble(&statistics);
        self.set_goal(Goal::Hold);
        self.spawn(JobKind::Ensemble, move |reporter| {
            let batch = Mutex::new(Batch { statistics, members: Vec::new(), cell_updates: 0, spare_bytes });
            let lock = || batch.lock().unwrap_or_else(PoisonError::into_inner);
            let deliver = |member: Result<Member>| match member {
                Ok(member) => lock().add(member, reporter),
                Err(error) => {
                    reporter.send(Err(error));
                    Ok(())
                }
            };
            let outcome = ensemble::run(&setup, &missing, &|done| reporter.progress(done), &deliver);
            reporter.send(Ok(lock().take()));
            outcome.map(|()| Outcome::Nothing)
        })
    }

    pub(super) fn open_ensemble(&mut self, folder: EnsembleFolder) -> Result<()> {
        let folder = Arc::new(folder);
        let mut statistics = Statistics::new(folder.setup.clone());
        self.show_ensemble(&statistics);
        self.ensemble = Some(EnsembleRun::new(folder.setup.clone(), Some(folder.clone())));
        self.spawn(JobKind::OpenEnsemble, move |reporter| {
            let members = folder.members();
            let count = members.len();
            for (index, member) in members.enumerate() {
                reporter.progress(index as f64 / count as f64)?;
                statistics.insert(&member?);
            }
            statistics.summarise();
            Ok(Outcome::Members(Vec::new(), statistics))
        })
    }

    fn show_ensemble(&mut self, statistics: &Statistics) {
        self.view.panels = Panel::of_ensemble(statistics.windows.len());
        self.view.enlarged = None;
        self.abandon(JobKind::Ensemble);
        self.abandon(JobKind::OpenEnsemble);
    }

    pub(super) fn add_members(&mut self, members: Vec<Member>, statistics: Statistics) {
        if let Some(run) = &mut self.ensemble {
            run.members.extend(members.into_iter().map(Arc::new));
            run.statistics = Arc::new(Statistics { windows: run.statistics.windows.clone(), ..statistics });
        }
    }

    pub(super) fn set_histogram(&mut self, index: usize, range: [f64; 2]) {
        if let Some(run) = &mut self.ensemble
            && let Some(window) = Arc::make_mut(&mut run.statistics).windows.get_mut(index)
        {
            *window = range;
        }
    }

    pub(super) fn save_ensemble(&mut self, path: PathBuf) -> Result<()> {
        let Some(run) = self.ensemble.as_ref().filter(|run| !run.statistics.members.is_empty()) else {
            return Err(Error::input("No member has finished yet. Start the ensemble first."));
        };
        let statistics = run.statistics.clone();
        let members = run.members.clone();
        let source = run.source.clone();
        self.spawn(JobKind::SaveEnsemble, move |reporter| {
            let folder = EnsembleFolder::join(&path, &statistics.setup)?;
            let stored = source.iter().flat_map(|source| source.members()).map(|member| member.map(Arc::new));
            for (index, member) in members.iter().cloned().map(Ok).chain(stored).enumerate() {
                reporter.progress(index as f64 / statistics.members.len() as f64)?;
                let member = member?;
                folder.save(&member)?;
            }
            reporter.send(Ok(Outcome::SavedMembers(statistics.setup.clone(), members.len())));
            let count = folder.members().len();
            Ok(Outcome::Wrote(format!("Wrote {}: {count} members", path.display()), Some(path)))
        })
    }

    pub(super) fn mark_saved(&mut self, setup: &Arc<Setup>, count: usize) {
        // Another ensemble may have taken its place while it was being saved.
        if let Some(run) = self.ensemble.as_mut().filter(|run| Arc::ptr_eq(&run.statistics.setup, setup)) {
            run.saved = run.saved.max(count);
        }
    }
}
