//! What is worked out beside the run: theory that follows the sliders, a scan, a sweep of CFL, and checks.

use std::sync::Arc;

use super::{
    draft::Draft,
    jobs::{JobKind, Jobs},
    next::Next,
    runs::ShownRun,
};
use crate::{
    error::Result,
    plots::{
        Findings, Need, Panel, View,
        linear::{Linear, Wish},
        panels,
    },
    runs::{
        scan::{self, Plan, Scan},
        sweep::Sweep,
    },
    setup::Setup,
    window::worker::{Finding, RunId, Work, no_run},
};

/// The most points that the roots' trails keep.
const LONGEST_TRAIL: usize = 600;
/// A run of so many cell updates takes about two seconds on the desktop. A browser is four times slower.
const MOST_QUIET_UPDATES: f64 = if cfg!(target_family = "wasm") { 4e7 } else { 1.6e8 };

#[derive(Debug)]
pub enum AnalysisMessage {
    /// Finds out how far the current run can be trusted.
    CheckRun,
    SweepCfl,
    StartScan(ScanForm),
    /// Shows the whole run of the scan whose value is nearest to this.
    OpenScanned(f64),
}

/// What the user has chosen to scan.
#[derive(Clone, Debug)]
pub struct ScanForm {
    pub key: String,
    pub range: [f64; 2],
    pub count: usize,
}

#[derive(Default)]
pub struct Analysis {
    findings: Findings,
    /// The draft that the latest sweep was started on.
    swept: Option<Setup>,
    /// The latest run whose check has been started, so that one that fails is not tried again and again.
    checked_run: Option<RunId>,
}

impl Analysis {
    pub fn findings(&self) -> &Findings {
        &self.findings
    }

    pub(super) fn apply(
        &mut self,
        message: AnalysisMessage,
        draft: &Draft,
        run: Option<&ShownRun>,
        view: &mut View,
        jobs: &mut Jobs,
    ) -> Result<Next> {
        match message {
            AnalysisMessage::CheckRun => self.start_check(run.ok_or_else(no_run)?, JobKind::Check, jobs)?,
            AnalysisMessage::SweepCfl => self.sweep_cfl(draft.checked()?, view, jobs)?,
            AnalysisMessage::StartScan(ScanForm { key, range, count }) => {
                let values = scan::evenly(range, count.min(scan::MOST_VALUES + 1));
                self.start_scan(Plan::new(draft.checked()?, &key, values)?, view, jobs)?;
            }
            AnalysisMessage::OpenScanned(near) => {
                let is_nearer = |a: &&f64, b: &&f64| (*a - near).abs().total_cmp(&(*b - near).abs());
                if let Some(Scan { plan, .. }) = &self.findings.scan
                    && let Some(value) = plan.values.iter().min_by(is_nearer)
                {
                    return Ok(Next::RunToEnd(plan.setup_at(*value)?.into()));
                }
            }
        }
        Ok(Next::Nothing)
    }

    pub(super) fn take_in(&mut self, finding: Finding, view: &mut View) {
        match (finding, &mut self.findings.scan) {
            (Finding::Preview(preview), _) => self.findings.preview = Some(preview),
            (Finding::Linear(linear), _) => self.show_linear(*linear, view),
            (Finding::ScanPoint(point), Some(scan)) => {
                scan.points.insert(scan.points.partition_point(|known| known.value < point.value), point)
            }
            (Finding::ScanTheory(theory), Some(scan)) => scan.theory = theory,
            (Finding::ScanPoint(_) | Finding::ScanTheory(_), None) => {}
            (Finding::Sweep(sweep), _) => self.findings.sweep = Some(sweep),
        }
    }

    /// Stops what an edit has made pointless.
    pub(super) fn hear_of_edit(&mut self, draft: &Setup, jobs: &mut Jobs) {
        self.stop_quiet_check(jobs);
        if self.swept.as_ref().is_some_and(|swept| !Sweep::is_the_same_for(swept, draft)) {
            self.forget_sweep(jobs);
        }
    }

    /// For another experiment, whose roots and sweep have nothing to do with these.
    pub(super) fn forget(&mut self, jobs: &mut Jobs) {
        self.findings.linear = None;
        jobs.abandon(JobKind::Linear);
        self.forget_sweep(jobs);
    }

    /// Has the draft's theory worked out, if the panels lack it. If no thread can be had, they go on without.
    pub(super) fn refresh_theory(&self, draft: &Setup, view: &View, jobs: &mut Jobs) {
        if view.needs(Need::Preview)
            && !jobs.is_running(JobKind::Preview)
            && self.findings.preview.as_ref().is_none_or(|preview| *preview.setup != *draft)
        {
            let _ = jobs.spawn(JobKind::Preview, vec![Work::Preview(draft.clone().into())]);
        }
        if !jobs.is_running(JobKind::Linear)
            && let Some(wish) = Wish::of(draft, view)
            && self.findings.linear.as_ref().is_none_or(|linear| linear.wish != wish)
        {
            let _ = jobs.spawn(JobKind::Linear, vec![Work::Linear(wish)]);
        }
    }

    /// The roots leave trails, and the picked one is followed to where it has moved.
    fn show_linear(&mut self, mut linear: Linear, view: &mut View) {
        if let Ok(plane) = &mut linear.plane {
            if let Some(Linear { wish, plane: Ok(old), .. }) = self.findings.linear.take() {
                plane.trail = old.trail;
                if wish.setup != linear.wish.setup {
                    let roots = old.excited.iter().map(|wave| wave.root).chain(old.usual);
                    plane.trail.extend(roots.map(|root| [root.omega, root.gamma]));
                    plane.trail.drain(..plane.trail.len().saturating_sub(LONGEST_TRAIL));
                }
            }
            if view.root.is_some() {
                view.root = plane.chosen(view.root).map(|root| [root.omega, root.gamma]);
            }
        }
        self.findings.linear = Some(linear);
    }

    fn start_scan(&mut self, plan: Plan, view: &mut View, jobs: &mut Jobs) -> Result<()> {
        jobs.abandon(JobKind::Scan);
        if !view.panels.contains(&panels::scan::RATE) {
            view.panels = panels::OF_A_SCAN.to_vec();
        }
        view.enlarged = None;
        view.zoom.retain(|key, _| key.0 != "scan");
        self.findings.scan = Some(Scan { plan: plan.clone(), points: Vec::new(), theory: Vec::new() });
        let plan = Arc::new(plan);
        let mut works = vec![Work::ScanTheory(plan.clone())];
        works.extend(plan.values.iter().map(|value| Work::ScanPoint(plan.clone(), *value)));
        jobs.spawn(JobKind::Scan, works)
    }

    fn sweep_cfl(&mut self, draft: &Setup, view: &mut View, jobs: &mut Jobs) -> Result<()> {
        if !view.panels.iter().any(|panel| panel.needs(Need::Sweep)) {
            view.panels = Panel::of_sweep();
            view.panels.push(panels::stability::PANEL);
        }
        view.enlarged = None;
        self.forget_sweep(jobs);
        self.swept = Some(draft.clone());
        jobs.spawn(JobKind::Sweep, vec![Work::Sweep(draft.clone().into())])
    }

    /// Drops the sweep, and any that is on its way.
    fn forget_sweep(&mut self, jobs: &mut Jobs) {
        self.findings.sweep = None;
        self.swept = None;
        jobs.abandon(JobKind::Sweep);
    }

    /// Starts a quiet check of a run that is cheap, and has had none.
    pub(super) fn check_quietly(&mut self, run: &ShownRun, jobs: &mut Jobs) {
        let is_wanted =
            run.check.is_none() && run.health.failure.is_none() && self.checked_run != Some(run.id);
        if is_wanted && run.setup().cell_updates() <= MOST_QUIET_UPDATES {
            // If no thread can be had, the run stays "not checked", and the button reports why.
            let _ = self.start_check(run, JobKind::QuietCheck, jobs);
        }
    }

    fn start_check(&mut self, run: &ShownRun, kind: JobKind, jobs: &mut Jobs) -> Result<()> {
        self.stop_checking(jobs);
        self.checked_run = Some(run.id);
        let setup = run.history.setup().clone();
        jobs.spawn(kind, vec![Work::Check { setup, is_quiet: kind == JobKind::QuietCheck }])
    }

    pub(super) fn stop_checking(&mut self, jobs: &mut Jobs) {
        jobs.abandon(JobKind::Check);
        self.stop_quiet_check(jobs);
    }

    fn stop_quiet_check(&mut self, jobs: &mut Jobs) {
        if jobs.is_running(JobKind::QuietCheck) {
            jobs.abandon(JobKind::QuietCheck);
            self.checked_run = None;
        }
    }
}
