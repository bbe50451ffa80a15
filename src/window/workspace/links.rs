//! Opening a link, and making one of what is on show.

use super::{Phase, Reading, Workspace};
use crate::{
    error::Result,
    links::{Embedding, Link},
    plots::{Need, View},
    window::worker::{Goal, Origin},
};

/// What a link asks of the window itself.
pub struct Arrangement {
    pub opens_cfl_lab: bool,
    pub embedding: Option<Embedding>,
}

impl Workspace {
    pub(super) fn open_link(&mut self, mut link: Link) {
        self.adopt_link(&link);
        self.arrangement =
            Some(Arrangement { opens_cfl_lab: link.opens_cfl_lab, embedding: link.embedding.take() });
        let mut goal = self.playback.play(&link.setup, None);
        if let Some((lesson, index)) = link.lesson.take() {
            let phase = if link.time.is_some() { Phase::Observe } else { Phase::Predict };
            self.reading = Some(Reading::new(lesson, index, phase));
            self.show_reply();
            goal = Goal::Hold;
        }
        let goal = link.time.map_or(goal, Goal::Seek);
        self.start_link(link, goal);
    }

    /// Takes a link's setup and view. SI units and cell edges stay on for a reader who has them on.
    pub(super) fn adopt_link(&mut self, link: &Link) {
        self.adopt(link.setup.clone());
        for status in &mut self.statuses {
            status.is_pinned = false;
        }
        self.view = View {
            si: self.view.si || link.view.si,
            cells: self.view.cells || link.view.cells,
            dark: self.view.dark,
            pixels: self.view.pixels.clone(),
            ..link.view.clone()
        };
        self.follows_sliders = link.follows_sliders;
    }

    /// Starts a link's runs, and the sweep if its panels need one and the runs are not to wait.
    pub(super) fn start_link(&mut self, link: Link, goal: Goal) {
        let setups = [link.setup].into_iter().chain(link.pinned);
        self.start(setups.map(|setup| Origin::Setup(setup.into())).collect(), link.tracers, goal);
        if goal != Goal::Hold && self.view.panels.iter().any(|panel| panel.needs(Need::Sweep)) {
            self.update(super::Message::SweepCfl);
        }
    }

    /// The time on show, if the current run is paused there and is the one that a link would hold.
    pub fn paused_time(&self) -> Option<f64> {
        let time = self.playback.seeking.unwrap_or(self.runs.first()?.time());
        (time > 0.0 && !self.playback.is_playing && !self.has_edits()).then_some(time)
    }

    /// Whether the runs on show are those that were last asked for.
    #[cfg(target_family = "wasm")]
    pub fn has_started(&self) -> bool {
        !self.runs.is_empty() && !self.launch.is_pending()
    }

    /// A link to the draft, with the view, the pinned runs and the lesson.
    pub fn link(&self, time: Option<f64>) -> Result<Link> {
        self.check_draft()?;
        let mut link = Link::of_setup(self.draft.clone());
        link.time = time;
        link.view = self.view.choices();
        link.follows_sliders = self.follows_sliders;
        link.lesson = self.reading.as_ref().map(|reading| (reading.lesson.clone(), reading.index));
        for (index, (run, status)) in self.runs.iter().zip(&self.statuses).enumerate() {
            if index == 0 && *run.setup() == self.draft {
                link.tracers = status.tracers.clone();
            } else if status.is_pinned {
                link.pinned.push(run.setup().clone());
            }
        }
        Ok(link)
    }
}
