//! The window's ensemble: running its members within the memory budget, saving it and opening one.

use std::{collections::BTreeSet, path::PathBuf, sync::Arc};

use super::{
    draft::Draft,
    jobs::{JobKind, Jobs},
    next::Next,
    outbox::Outbox,
};
use crate::{
    error::{Error, Result},
    plots::{Panel, View},
    runs::ensemble::{self, EnsembleFolder, Member, Statistics},
    setup::Setup,
    task::Status,
    window::worker::{Delivery, Growth, Outcome, Work, summary},
};

/// An ensemble may take one part in this many of the memory budget. The runs on show have the rest.
const BUDGET_PARTS: usize = 2;
/// A new summary is due once the ensemble has grown by one part in this many.
const GROWTH_PARTS: usize = 8;
/// It is also due once the new members have updated this many cells for each value in the summary.
const CELLS_PER_SUMMARISED_VALUE: f64 = 100.0;

#[derive(Debug)]
pub enum EnsembleMessage {
    /// Members that the same setup already has are kept.
    StartEnsemble(usize),
    SetHistogram(usize, [f64; 2]),
    SaveEnsemble(PathBuf),
}

#[derive(Default)]
pub struct Ensemble {
    /// `None` until one has been started or opened.
    statistics: Option<Arc<Statistics>>,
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

fn allowance(budget_mib: usize) -> usize {
    (budget_mib << 20) / BUDGET_PARTS
}

impl Ensemble {
    pub fn statistics(&self) -> Option<&Arc<Statistics>> {
        self.statistics.as_ref()
    }

    /// Whether more members of `draft` would join these.
    pub fn is_of(&self, draft: &Setup) -> bool {
        self.statistics().is_some_and(|statistics| *statistics.setup == draft.resolved())
    }

    pub(super) fn unsaved_members(&self) -> usize {
        self.members.len() - self.saved
    }

    fn count(&self) -> usize {
        self.opened + self.members.len()
    }

    pub fn bytes(&self) -> usize {
        self.member_bytes + self.count() * Statistics::MEMBER_BYTES
    }

    /// The part of the memory budget that it takes now.
    pub(super) fn bytes_at_work(&self, jobs: &Jobs) -> usize {
        let running = self.statistics().filter(|_| jobs.is_running(JobKind::Ensemble));
        self.bytes() + running.map_or(0, |statistics| stepping_bytes(&statistics.setup))
    }

    pub(super) fn apply(
        &mut self,
        message: EnsembleMessage,
        draft: &Draft,
        budget_mib: usize,
        view: &mut View,
        jobs: &mut Jobs,
    ) -> Result<Next> {
        match message {
            EnsembleMessage::StartEnsemble(count) => {
                self.start(draft.checked()?, count, budget_mib, jobs)?;
                self.show(view);
                return Ok(Next::Pause);
            }
            EnsembleMessage::SetHistogram(index, range) => {
                if let Some(statistics) = &mut self.statistics
                    && let Some(window) = Arc::make_mut(statistics).windows.get_mut(index)
                {
                    *window = range;
                }
            }
            EnsembleMessage::SaveEnsemble(path) => {
                jobs.spawn(JobKind::SaveEnsemble, vec![self.saving(path)?])?
            }
        }
        Ok(Next::Nothing)
    }

    fn start(&mut self, draft: &Setup, count: usize, budget_mib: usize, jobs: &mut Jobs) -> Result<()> {
        ensemble::check(draft)?;
        let setup = Arc::new(draft.resolved());
        let mut finished = BTreeSet::new();
        let mut taken = stepping_bytes(&setup);
        if self.is_of(draft) {
            finished.extend(self.statistics.iter().flat_map(|statistics| statistics.members.keys().copied()));
            finished.extend(self.members.iter().map(|member| member.number));
            taken += self.bytes();
        }
        let missing: Vec<usize> = (1..=count).filter(|number| !finished.contains(number)).collect();
        let spare_bytes = allowance(budget_mib).saturating_sub(taken);
        let fitting = spare_bytes / (Member::fewest_bytes(&setup) + Statistics::MEMBER_BYTES);
        if missing.len() > fitting {
            return Err(too_large(finished.len() + fitting));
        }
        if !self.is_of(draft) {
            self.begin_afresh(setup.clone(), jobs);
        }
        jobs.abandon(JobKind::Ensemble);
        let members = missing.into_iter().map(|number| Work::Member(setup.clone(), number));
        jobs.spawn(JobKind::Ensemble, members.collect())
    }

    pub(super) fn open(&mut self, folder: EnsembleFolder, view: &mut View, jobs: &mut Jobs) -> Result<()> {
        let members = folder.members().map(|member| member.map(Arc::new));
        let reading = summary(Statistics::new(folder.setup.clone()), members);
        self.begin_afresh(folder.setup.clone(), jobs);
        self.source = Some(Arc::new(folder));
        self.show(view);
        jobs.spawn(JobKind::OpenEnsemble, vec![Work::Local(Box::new(|_| Ok(reading)))])
    }

    fn begin_afresh(&mut self, setup: Arc<Setup>, jobs: &mut Jobs) {
        for kind in [JobKind::Ensemble, JobKind::Summary, JobKind::OpenEnsemble] {
            jobs.abandon(kind);
        }
        *self = Self { statistics: Some(Statistics::new(setup).into()), ..Self::default() };
    }

    fn show(&self, view: &mut View) {
        if let Some(statistics) = &self.statistics {
            view.panels = Panel::of_ensemble(statistics.windows.len());
            view.enlarged = None;
        }
    }

    pub(super) fn take_in(
        &mut self,
        growth: Growth,
        budget_mib: usize,
        jobs: &mut Jobs,
        outbox: &mut Outbox,
    ) {
        let Some(statistics) = &mut self.statistics else { return };
        match growth {
            Growth::Member(member) => {
                self.member_bytes += member.bytes();
                self.unsummarised_cell_updates +=
                    member.steps() as f64 * statistics.setup.phase_cells() as f64;
                self.members.push(Arc::new(member));
                // A strong field shortens the steps, so the members may be longer than was foreseen.
                if jobs.is_running(JobKind::Ensemble) && self.bytes_at_work(jobs) > allowance(budget_mib) {
                    jobs.cancel(|job| job.kind == JobKind::Ensemble);
                    outbox.tell(Err(too_large(self.count())));
                }
            }
            Growth::Statistics(new) => {
                self.opened = new.members.len().saturating_sub(self.summarised);
                // The user may have moved the histograms meanwhile.
                *statistics = Arc::new(Statistics { windows: statistics.windows.clone(), ..new });
            }
            Growth::Saved { setup, count, folder, total } => {
                // Another ensemble may have taken its place while it was being saved.
                if Arc::ptr_eq(&statistics.setup, &setup) {
                    self.saved = self.saved.max(count);
                }
                let text = format!("Wrote {}: {total} members", folder.display());
                outbox.deliver(Delivery::Wrote(text, Some(folder)));
            }
        }
    }

    /// Has the new members added to the statistics, if that is due.
    pub(super) fn refresh_statistics(&mut self, jobs: &mut Jobs) -> Result<()> {
        let Some(statistics) = &self.statistics else { return Ok(()) };
        let new = &self.members[self.summarised..];
        // A summary looks at every member, so one after each would cost the square of their number.
        // Either of these rules keeps the total in proportion to it.
        let has_grown = new.len() * GROWTH_PARTS >= self.count();
        let values = self.count() * statistics.times.len();
        let has_worked = self.unsummarised_cell_updates >= CELLS_PER_SUMMARISED_VALUE * values as f64;
        let is_due = has_grown || has_worked || !jobs.awaits(&[JobKind::Ensemble]);
        if new.is_empty() || !is_due || jobs.awaits(&[JobKind::Summary, JobKind::OpenEnsemble]) {
            return Ok(());
        }
        let work = Work::Summary(Statistics::clone(statistics), new.to_vec());
        self.summarised = self.members.len();
        self.unsummarised_cell_updates = 0.0;
        jobs.spawn(JobKind::Summary, vec![work])
    }

    fn saving(&self, path: PathBuf) -> Result<Work> {
        let Some(statistics) = self.statistics().filter(|_| self.count() > 0) else {
            return Err(Error::input("No member has finished yet. Start the ensemble first."));
        };
        let setup = statistics.setup.clone();
        let count = self.members.len();
        let expected = self.count() as f64;
        let stored = self.source.clone().into_iter().flat_map(|source| source.members());
        let run_here = self.members.clone().into_iter().map(Ok);
        let mut members = run_here.chain(stored.map(|member| member.map(Arc::new))).enumerate();
        Ok(Work::Local(Box::new(move |_| {
            let folder = EnsembleFolder::join(&path, &setup)?;
            Ok(Box::new(move |_| {
                let Some((index, member)) = members.next() else {
                    let total = folder.members().len();
                    let saved = Growth::Saved { setup: setup.clone(), count, folder: path.clone(), total };
                    return Ok(Status::Done(Outcome::Growth(saved)));
                };
                folder.save(&*member?)?;
                Ok(Status::Working((index as f64 / expected).min(1.0)))
            }))
        })))
    }
}
