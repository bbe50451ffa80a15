//! The ensemble, the CFL sweep, and theory ahead of a run.

use std::{
    path::PathBuf,
    sync::{Arc, Mutex, PoisonError},
};

use super::{Workspace, jobs::Outcome};
use crate::{
    ensemble::{self, EnsembleFolder, Member, Statistics},
    error::{Error, Result},
    scene::{Panel, Preview},
    sweep::{Measure, Sweep},
    worker::Goal,
};

pub struct EnsembleRun {
    pub statistics: Arc<Statistics>,
    members: Vec<Arc<Member>>,
}

impl EnsembleRun {
    pub const JOB: &str = "Ensemble";
}

impl Workspace {
    pub const SWEEP_JOB: &str = "Sweeping CFL";

    pub(super) fn refresh_preview(&mut self) {
        let is_wanted =
            self.view.shown_panels().iter().any(Panel::needs_preview) && self.draft_problem.is_none();
        if is_wanted
            && self.job("").is_none()
            && self.preview.as_ref().is_none_or(|preview| *preview.setup != self.draft)
        {
            let setup = Arc::new(self.draft.clone());
            // If no thread can be had, the panels go on saying that they are waiting.
            drop(self.spawn("", move |_| Ok(Outcome::Preview(Preview::new(setup)))));
        }
    }

    pub(super) fn sweep_cfl(&mut self) -> Result<()> {
        self.check_draft()?;
        if !self.view.panels.iter().any(|panel| matches!(panel, Panel::Sweep(_))) {
            self.view.panels = [Measure::Error, Measure::EnergyDrift, Measure::Cost]
                .map(Panel::Sweep)
                .into_iter()
                .chain([Panel::Stability])
                .collect();
        }
        let setup = self.draft.clone();
        (self.sweep, self.view.enlarged) = (None, None);
        self.jobs.retain(|job| job.label != Self::SWEEP_JOB);
        self.spawn(Self::SWEEP_JOB, move |reporter| {
            Sweep::run(&setup, &|done| reporter.progress(done)).map(Outcome::Sweep)
        })
    }

    fn show_ensemble(&mut self, statistics: &Statistics) {
        (self.view.panels, self.view.enlarged) = (Panel::of_ensemble(statistics.windows.len()), None);
        self.jobs.retain(|job| job.label != EnsembleRun::JOB);
    }

    /// Members that the same setup already has are kept.
    pub(super) fn start_ensemble(&mut self, count: usize) -> Result<()> {
        self.check_draft()?;
        ensemble::check(&self.draft)?;
        let setup = Arc::new(self.draft.resolved());
        let earlier = self.ensemble.take().filter(|earlier| earlier.statistics.setup == setup);
        let run = earlier.unwrap_or_else(|| EnsembleRun {
            statistics: Arc::new(Statistics::new(setup.clone())),
            members: Vec::new(),
        });
        let missing: Vec<usize> =
            (1..=count).filter(|number| !run.statistics.members.contains_key(number)).collect();
        let statistics = Statistics::clone(&run.statistics);
        self.show_ensemble(&statistics);
        self.ensemble = Some(run);
        self.set_goal(Goal::Hold);
        self.spawn(EnsembleRun::JOB, move |reporter| {
            let statistics = Mutex::new(statistics);
            let deliver = |member: Result<Member>| {
                let mut statistics = statistics.lock().unwrap_or_else(PoisonError::into_inner);
                reporter.send(member.map(|member| {
                    statistics.insert(&member);
                    statistics.summarise();
                    Outcome::Members(vec![member], statistics.clone())
                }));
                Ok(())
            };
            ensemble::run(&setup, &missing, &|done| reporter.progress(done), &deliver)
                .map(|()| Outcome::Nothing)
        })
    }

    pub(super) fn load_ensemble(&mut self, folder: EnsembleFolder) -> Result<()> {
        let mut statistics = Statistics::new(folder.setup.clone());
        self.show_ensemble(&statistics);
        self.ensemble = Some(EnsembleRun { statistics: Arc::new(statistics.clone()), members: Vec::new() });
        self.spawn(EnsembleRun::JOB, move |reporter| {
            let members = folder
                .members()
                .map(|member| reporter.progress(0.0).and(member))
                .collect::<Result<Vec<_>>>()?;
            members.iter().for_each(|member| statistics.insert(member));
            statistics.summarise();
            Ok(Outcome::Members(members, statistics))
        })
    }

    pub(super) fn add_members(&mut self, members: Vec<Member>, statistics: Statistics) {
        if let Some(run) = &mut self.ensemble {
            run.members.extend(members.into_iter().map(Arc::new));
            run.statistics = Arc::new(Statistics { windows: run.statistics.windows.clone(), ..statistics });
        }
    }

    pub(super) fn set_histogram(&mut self, index: usize, range: [f64; 2]) {
        if let Some(window) =
            self.ensemble.as_mut().and_then(|run| Arc::make_mut(&mut run.statistics).windows.get_mut(index))
        {
            *window = range;
        }
    }

    pub(super) fn save_ensemble(&mut self, path: PathBuf) -> Result<()> {
        let run = self
            .ensemble
            .as_ref()
            .filter(|run| !run.members.is_empty())
            .ok_or_else(|| Error::input("No member has finished yet. Start the ensemble first."))?;
        let (members, statistics) = (run.members.clone(), run.statistics.clone());
        self.spawn("Saving the ensemble", move |reporter| {
            let folder = EnsembleFolder::join(&path, &statistics.setup)?;
            for (index, member) in members.iter().enumerate() {
                reporter.progress(index as f64 / members.len() as f64).and_then(|()| folder.save(member))?;
            }
            Ok(Outcome::Wrote(format!("Wrote {}: {} members", path.display(), members.len()), Some(path)))
        })
    }
}
