//! The window's ensemble: running its members within the memory budget, saving it and opening one.

use std::{collections::BTreeSet, path::PathBuf, sync::Arc};

use super::{JobKind, Workspace};
use crate::{
    error::{Error, Result},
    plots::Panel,
    runs::ensemble::{self, EnsembleFolder, Member, Statistics},
    setup::Setup,
    task::{Clock, Status},
    window::worker::{Goal, Outcome, Work},
};

/// An ensemble may take one part in this many of the memory budget. The runs on show have the rest.
const BUDGET_PARTS: usize = 2;
/// A new summary is due once the ensemble has grown by one part in this many.
const GROWTH_PARTS: usize = 8;
/// It is also due once the new members have updated this many cells for each value in the summary.
const CELLS_PER_SUMMARISED_VALUE: f64 = 100.0;

pub struct EnsembleRun {
    pub statistics: Arc<Statistics>,
    /// The members that were run in the window, with every step.
    members: Vec<Arc<Member>>,
    /// The folder that it was opened from. The steps of those members stay there.
    source: Option<Arc<EnsembleFolder>>,
    /// How many of `members` have been saved.
    saved: usize,
    /// How many of them are in the statistics, or are being added.
    summarised: usize,
    /// The work that the others took.
    unsummarised_cell_updates: f64,
    /// What the steps of `members` take.
    member_bytes: usize,
    /// How many members the folder gave.
    opened: usize,
}

impl EnsembleRun {
    fn new(setup: Arc<Setup>, source: Option<Arc<EnsembleFolder>>) -> Self {
        Self {
            statistics: Arc::new(Statistics::new(setup)),
            members: Vec::new(),
            source,
            saved: 0,
            summarised: 0,
            unsummarised_cell_updates: 0.0,
            member_bytes: 0,
            opened: 0,
        }
    }

    pub fn unsaved_members(&self) -> usize {
        self.members.len() - self.saved
    }

    fn count(&self) -> usize {
        self.opened + self.members.len()
    }

    pub fn bytes(&self) -> usize {
        self.member_bytes + self.count() * Statistics::MEMBER_BYTES
    }

    fn numbers(&self) -> BTreeSet<usize> {
        let run_here = self.members.iter().map(|member| member.number);
        self.statistics.members.keys().copied().chain(run_here).collect()
    }

    /// A summary looks at every member, so one after each would cost the square of their number.
    /// Either of these rules keeps the total in proportion to it.
    fn is_summary_due(&self) -> bool {
        let has_grown = (self.members.len() - self.summarised) * GROWTH_PARTS >= self.count();
        let values = self.count() * self.statistics.times.len();
        has_grown || self.unsummarised_cell_updates >= CELLS_PER_SUMMARISED_VALUE * values as f64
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

    fn ensemble_allowance(&self) -> usize {
        (self.budget_mib << 20) / BUDGET_PARTS
    }

    /// Members that the same setup already has are kept.
    pub(super) fn start_ensemble(&mut self, count: usize) -> Result<()> {
        self.check_draft()?;
        ensemble::check(&self.draft)?;
        let setup = Arc::new(self.draft.resolved());
        let earlier = self.ensemble_of_draft();
        let finished = earlier.map(EnsembleRun::numbers).unwrap_or_default();
        let missing: Vec<usize> = (1..=count).filter(|number| !finished.contains(number)).collect();

        let taken = earlier.map_or(0, EnsembleRun::bytes) + stepping_bytes(&setup);
        let spare_bytes = self.ensemble_allowance().saturating_sub(taken);
        let fitting = spare_bytes / (Member::fewest_bytes(&setup) + Statistics::MEMBER_BYTES);
        if missing.len() > fitting {
            return Err(too_large(finished.len() + fitting));
        }
        if earlier.is_none() {
            self.replace_ensemble(EnsembleRun::new(setup.clone(), None));
        }
        self.abandon(JobKind::Ensemble);
        self.show_ensemble();
        self.set_goal(Goal::Hold);
        let members = missing.into_iter().map(|number| Work::Member(setup.clone(), number));
        self.spawn(JobKind::Ensemble, members.collect())
    }

    pub(super) fn open_ensemble(&mut self, folder: EnsembleFolder) -> Result<()> {
        let mut statistics = Statistics::new(folder.setup.clone());
        let mut members = folder.members();
        let count = members.len();
        self.replace_ensemble(EnsembleRun::new(folder.setup.clone(), Some(Arc::new(folder))));
        self.show_ensemble();
        let read_one = move |_: Clock| {
            let Some(member) = members.next() else {
                statistics.summarise();
                return Ok(Status::Done(Outcome::Statistics(statistics.clone())));
            };
            statistics.insert(&member?);
            Ok(Status::Working(statistics.members.len() as f64 / count as f64))
        };
        self.spawn(JobKind::OpenEnsemble, vec![Work::local(Box::new(read_one))])
    }

    fn replace_ensemble(&mut self, run: EnsembleRun) {
        for kind in [JobKind::Ensemble, JobKind::Summary, JobKind::OpenEnsemble] {
            self.abandon(kind);
        }
        self.ensemble = Some(run);
    }

    fn show_ensemble(&mut self) {
        if let Some(run) = &self.ensemble {
            self.view.panels = Panel::of_ensemble(run.statistics.windows.len());
            self.view.enlarged = None;
        }
    }

    pub(super) fn add_member(&mut self, member: Member) {
        let Some(run) = &mut self.ensemble else { return };
        run.member_bytes += member.bytes();
        run.unsummarised_cell_updates += member.steps() as f64 * run.statistics.setup.phase_cells() as f64;
        run.members.push(Arc::new(member));
        let count = run.count();
        // A strong field shortens the steps, so the members may be longer than was foreseen.
        if self.job(JobKind::Ensemble).is_some() && self.ensemble_bytes() > self.ensemble_allowance() {
            self.cancel_jobs(|job| job.kind == JobKind::Ensemble);
            self.notice = Some(Err(too_large(count)));
        }
    }

    /// Has the new members added to the statistics, if that is due.
    pub(super) fn refresh_statistics(&mut self) {
        let has_job = |kind| self.jobs.iter().any(|job| job.kind == kind);
        let is_busy = has_job(JobKind::Summary) || has_job(JobKind::OpenEnsemble);
        let more_will_come = has_job(JobKind::Ensemble);
        let Some(run) = &mut self.ensemble else { return };
        if is_busy || run.summarised == run.members.len() || more_will_come && !run.is_summary_due() {
            return;
        }
        let work = Work::Summary(Statistics::clone(&run.statistics), run.members[run.summarised..].to_vec());
        run.summarised = run.members.len();
        run.unsummarised_cell_updates = 0.0;
        if let Err(error) = self.spawn(JobKind::Summary, vec![work]) {
            self.report_failed_job(error);
        }
    }

    pub(super) fn show_statistics(&mut self, statistics: Statistics) {
        if let Some(run) = &mut self.ensemble {
            run.opened = statistics.members.len().saturating_sub(run.summarised);
            // The user may have moved the histograms meanwhile.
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
        let Some(run) = self.ensemble.as_ref().filter(|run| run.count() > 0) else {
            return Err(Error::input("No member has finished yet. Start the ensemble first."));
        };
        let setup = run.statistics.setup.clone();
        let count = run.members.len();
        let expected = run.count() as f64;
        let stored = run.source.clone().into_iter().flat_map(|source| source.members());
        let run_here = run.members.clone().into_iter().map(Ok);
        let mut members = run_here.chain(stored.map(|member| member.map(Arc::new))).enumerate();
        let mut joined: Option<EnsembleFolder> = None;
        let save_one = move |_: Clock| {
            let Some(folder) = &joined else {
                joined = Some(EnsembleFolder::join(&path, &setup)?);
                return Ok(Status::Working(0.0));
            };
            let Some((index, member)) = members.next() else {
                let total = folder.members().len();
                return Ok(Status::Done(Outcome::SavedMembers {
                    setup: setup.clone(),
                    count,
                    folder: path.clone(),
                    total,
                }));
            };
            let member = member?;
            folder.save(&member)?;
            Ok(Status::Working((index as f64 / expected).min(1.0)))
        };
        self.spawn(JobKind::SaveEnsemble, vec![Work::local(Box::new(save_one))])
    }

    pub(super) fn mark_saved(&mut self, setup: &Arc<Setup>, count: usize) {
        // Another ensemble may have taken its place while it was being saved.
        if let Some(run) = self.ensemble.as_mut().filter(|run| Arc::ptr_eq(&run.statistics.setup, setup)) {
            run.saved = run.saved.max(count);
        }
    }
}
