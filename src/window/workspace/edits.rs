//! Undoing edits, and touching the plasma while it runs.

use std::sync::Arc;

use super::Workspace;
use crate::{
    error::{Error, Result},
    setup::{Action, Event, MOST_EVENTS, Setup, Stroke, round_down},
    window::worker::{Goal, Origin, no_run},
};

const MOST_UNDONE: usize = 200;

/// The drafts before the present one and after it, the nearest last.
#[derive(Default)]
pub struct Edits {
    earlier: Vec<Setup>,
    later: Vec<Setup>,
    /// While the user holds on to a control, all that it does is one edit.
    pub is_held: bool,
    is_under_way: bool,
}

impl Edits {
    pub fn can_undo(&self) -> bool {
        !self.earlier.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.later.is_empty()
    }

    pub(super) fn hold(&mut self, is_held: bool) {
        self.is_held = is_held;
        self.is_under_way = false;
    }

    /// Notes the draft that is about to be replaced.
    pub(super) fn remember(&mut self, old: &Setup) {
        if !self.is_under_way {
            self.earlier.drain(..(self.earlier.len() + 1).saturating_sub(MOST_UNDONE));
            self.earlier.push(old.clone());
        }
        self.later.clear();
        self.is_under_way = self.is_held;
    }
}

impl Workspace {
    /// Goes back an edit, or forward again.
    pub(super) fn undo(&mut self, goes_back: bool) {
        let Edits { earlier, later, .. } = &mut self.edits;
        let (from, to) = if goes_back { (earlier, later) } else { (later, earlier) };
        let Some(setup) = from.pop() else { return };
        to.push(self.draft.clone());
        self.replace_draft(setup);
    }

    /// An edit of the events shows at once, at the time on show. Any other waits, as edits do.
    fn replace_draft(&mut self, setup: Setup) {
        let is_touch = setup.events != self.draft.events;
        self.set_draft(setup);
        if is_touch && self.draft_problem.is_none() {
            self.branch(self.playback.is_playing);
        } else {
            self.follow_edit();
        }
    }

    pub(super) fn clear_events(&mut self) {
        self.edits.remember(&self.draft);
        self.replace_draft(Setup { events: Vec::new(), ..self.draft.clone() });
    }

    /// Does something to the plasma at the time on show.
    pub(super) fn touch(&mut self, action: Action, stroke: Option<Stroke>) -> Result<()> {
        self.check_draft()?;
        let time = self.runs.first().ok_or_else(no_run)?.time();
        if self.draft.events.len() >= MOST_EVENTS {
            return Err(Error::input(format!(
                "A run can have {MOST_EVENTS} strokes and reversals. Undo some, or clear them."
            )));
        }
        let mut setup = self.draft.clone();
        let place = setup.events.partition_point(|event| event.time <= time);
        setup.events.insert(place, Event { time, action, stroke });
        // The run is made long enough to get back to its start, or to show what a late stroke does.
        let end = &mut setup.scheme.end_time;
        *end = end.max(if action == Action::Reverse { 2.0 * time } else { time + round_down(0.5 * time) });
        setup.check()?;
        self.edits.hold(false);
        self.edits.remember(&self.draft);
        self.set_draft(setup);
        // A challenge is judged at the end of the run.
        let is_challenge = self.reading.as_ref().is_some_and(|reading| reading.step().is_challenge());
        self.branch(self.playback.is_playing || is_challenge || action == Action::Reverse);
        Ok(())
    }

    /// Starts the draft at the time on show, from as much of the current run as the two share.
    fn branch(&mut self, plays: bool) {
        let (Some(run), Some(status)) = (self.runs.first(), self.statuses.first()) else { return };
        let setup = Arc::new(self.draft.clone());
        let shared =
            run.setup().agrees_before(&setup).and_then(|time| run.history.start_for(setup.clone(), time));
        let origin = shared.map_or(Origin::Setup(setup), |history| Origin::Branch(status.id, history));
        let goal =
            if plays { self.playback.play(&self.draft, Some(run.time())) } else { Goal::Seek(run.time()) };
        self.start(vec![origin], status.tracers.clone(), goal);
    }
}
