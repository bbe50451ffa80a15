//! Linear theory that follows the sliders, and scans.

use std::sync::Arc;

use super::{JobKind, Workspace};
use crate::{
    error::Result,
    plots::{
        linear::{Linear, Wish},
        panels,
    },
    runs::scan::{self, Plan, Scan},
    window::worker::Work,
};

/// The most points that the roots' trails keep.
const LONGEST_TRAIL: usize = 600;

impl Workspace {
    pub(super) fn refresh_linear(&mut self) {
        if self.draft_problem.is_none()
            && self.job(JobKind::Linear).is_none()
            && let Some(wish) = Wish::of(&self.draft, &self.view)
            && self.linear.as_ref().is_none_or(|linear| linear.wish != wish)
        {
            // If no thread can be had, the panels go on without theory.
            let _ = self.spawn(JobKind::Linear, vec![Work::Linear(wish)]);
        }
    }

    /// The roots leave trails, and the picked one is followed to where it has moved.
    pub(super) fn show_linear(&mut self, mut linear: Linear) {
        if let Ok(plane) = &mut linear.plane {
            if let Some(Linear { wish, plane: Ok(old), .. }) = self.linear.take() {
                plane.trail = old.trail;
                if wish.setup != linear.wish.setup {
                    plane.trail.extend(
                        old.excited
                            .iter()
                            .map(|wave| wave.root)
                            .chain(old.usual)
                            .map(|root| [root.omega, root.gamma]),
                    );
                    plane.trail.drain(..plane.trail.len().saturating_sub(LONGEST_TRAIL));
                }
            }
            if self.view.root.is_some() {
                self.view.root = plane.chosen(self.view.root).map(|root| [root.omega, root.gamma]);
            }
        }
        self.linear = Some(linear);
    }

    /// For another experiment, whose roots have nothing to do with these.
    pub(super) fn forget_linear(&mut self) {
        self.linear = None;
        self.abandon(JobKind::Linear);
    }

    pub(super) fn start_scan(&mut self, key: &str, range: [f64; 2], count: usize) -> Result<()> {
        self.check_draft()?;
        let plan =
            Arc::new(Plan::new(&self.draft, key, scan::evenly(range, count.min(scan::MOST_VALUES + 1)))?);
        self.abandon(JobKind::Scan);
        if !self.view.panels.contains(&panels::scan::RATE) {
            self.view.panels = panels::OF_A_SCAN.to_vec();
        }
        self.view.enlarged = None;
        self.view.zoom.retain(|key, _| key.0 != "scan");
        self.scan = Some(Scan { plan: (*plan).clone(), points: Vec::new(), theory: Vec::new() });
        let mut works = vec![Work::ScanTheory(plan.clone())];
        works.extend(plan.values.iter().map(|value| Work::ScanPoint(plan.clone(), *value)));
        self.spawn(JobKind::Scan, works)
    }

    /// Shows the whole run of the scan whose value is nearest.
    pub(super) fn open_scanned(&mut self, near: f64) -> Result<()> {
        let Some(Scan { plan, .. }) = &self.scan else { return Ok(()) };
        let Some(value) = plan.values.iter().min_by(|a, b| (*a - near).abs().total_cmp(&(*b - near).abs()))
        else {
            return Ok(());
        };
        let setup = plan.setup_at(*value)?;
        self.run_instead(setup)?;
        self.seek(self.draft.scheme.end_time);
        Ok(())
    }
}
