//! The setup of the next run: editing it, undoing that, and touching the plasma while it runs.

use std::{mem::replace, path::PathBuf};

use super::{next::Next, outbox::Outbox};
use crate::{
    error::{Error, Result},
    setup::{Action, MOST_EVENTS, Setup, StatedEvent, Stroke, knobs, round_down},
    window::worker::no_run,
};

const MOST_UNDONE: usize = 200;

#[derive(Debug)]
pub enum DraftMessage {
    Edit(Box<Setup>),
    /// What is wrong with text that has been typed for the setup, and so is not part of it.
    Typo(Option<Error>),
    /// Whether the user is holding a control, by the pointer or by typing in it.
    Hold(bool),
    Undo,
    Redo,
    /// Reverses the plasma, or paints on it, at the time on show.
    Touch(Action, Option<Stroke>),
    ClearEvents,
    FollowSliders(bool),
    SaveSetup(PathBuf),
}

pub struct Draft {
    setup: Setup,
    problem: Option<Error>,
    typo: Option<Error>,
    follows_sliders: bool,
    edits: Edits,
}

/// The drafts before the present one and after it, the nearest last.
#[derive(Default)]
struct Edits {
    earlier: Vec<Setup>,
    later: Vec<Setup>,
    /// While the user holds on to a control, all that it does is one edit.
    is_held: bool,
    is_under_way: bool,
}

impl Draft {
    pub(super) fn new(setup: Setup) -> Self {
        Self { setup, problem: None, typo: None, follows_sliders: false, edits: Edits::default() }
    }

    pub fn setup(&self) -> &Setup {
        &self.setup
    }

    /// Why it cannot run.
    pub fn problem(&self) -> Option<&Error> {
        self.problem.as_ref()
    }

    /// The setup, if it can run.
    pub(super) fn sound(&self) -> Option<&Setup> {
        self.problem.is_none().then_some(&self.setup)
    }

    /// Refuses a draft that is impossible, or is not what the user has typed.
    pub fn checked(&self) -> Result<&Setup> {
        self.typo.as_ref().or(self.problem()).cloned().map_or(Ok(&self.setup), Err)
    }

    /// Whether an edit reruns the whole simulation at once.
    pub fn follows_sliders(&self) -> bool {
        self.follows_sliders
    }

    pub fn can_undo(&self) -> bool {
        !self.edits.earlier.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.edits.later.is_empty()
    }

    /// The window says in every frame how its controls stand, but only a change is worth a message.
    pub fn is_news(&self, message: &DraftMessage) -> bool {
        match message {
            DraftMessage::Edit(setup) => **setup != self.setup,
            DraftMessage::Typo(typo) => *typo != self.typo,
            DraftMessage::Hold(is_held) => *is_held != self.edits.is_held,
            _ => true,
        }
    }

    /// `time` is that of the run on show.
    pub(super) fn apply(
        &mut self,
        message: DraftMessage,
        time: Option<f64>,
        outbox: &mut Outbox,
    ) -> Result<Next> {
        match message {
            DraftMessage::Edit(mut setup) => {
                knobs::keep_meshes_sensible(&self.setup, &mut setup);
                self.edit(*setup);
                return Ok(Next::Follow);
            }
            DraftMessage::Undo => return Ok(self.undo(true)),
            DraftMessage::Redo => return Ok(self.undo(false)),
            DraftMessage::Touch(action, stroke) => return self.touch(action, stroke, time),
            DraftMessage::ClearEvents => {
                let before = self.edit(self.setup.without_events());
                return Ok(self.after_change_from(&before));
            }
            DraftMessage::Typo(typo) => {
                if let Some(mended) = replace(&mut self.typo, typo) {
                    outbox.withdraw(mended);
                }
            }
            DraftMessage::Hold(is_held) => self.hold(is_held),
            DraftMessage::FollowSliders(follows) => self.follow_sliders(follows),
            DraftMessage::SaveSetup(path) => outbox.save_text(&path, self.checked()?.to_toml())?,
        }
        Ok(Next::Nothing)
    }

    pub(super) fn follow_sliders(&mut self, follows: bool) {
        self.follows_sliders = follows;
    }

    /// Takes up another experiment, which has no edits to undo.
    pub(super) fn adopt(&mut self, setup: Setup) {
        self.setup = setup;
        self.problem = None;
        self.edits = Edits::default();
    }

    /// Changes the setup in a way that can be undone, and returns the one before.
    pub(super) fn edit(&mut self, setup: Setup) -> Setup {
        let edits = &mut self.edits;
        if !edits.is_under_way {
            edits.earlier.drain(..(edits.earlier.len() + 1).saturating_sub(MOST_UNDONE));
            edits.earlier.push(self.setup.clone());
        }
        edits.later.clear();
        edits.is_under_way = edits.is_held;
        self.set(setup)
    }

    fn set(&mut self, setup: Setup) -> Setup {
        self.problem = setup.check().err();
        replace(&mut self.setup, setup)
    }

    fn hold(&mut self, is_held: bool) {
        self.edits.is_held = is_held;
        self.edits.is_under_way = false;
    }

    /// Goes back an edit, or forward again.
    fn undo(&mut self, goes_back: bool) -> Next {
        let Edits { earlier, later, .. } = &mut self.edits;
        let (from, to) = if goes_back { (earlier, later) } else { (later, earlier) };
        let Some(setup) = from.pop() else { return Next::Nothing };
        to.push(self.setup.clone());
        let before = self.set(setup);
        self.after_change_from(&before)
    }

    /// A change of the events shows at once. Any other waits, as edits do.
    fn after_change_from(&self, before: &Setup) -> Next {
        let is_touch = before.events != self.setup.events && self.problem.is_none();
        if is_touch { Next::Branch(None) } else { Next::Follow }
    }

    fn touch(&mut self, action: Action, stroke: Option<Stroke>, time: Option<f64>) -> Result<Next> {
        let mut setup = self.checked()?.clone();
        let time = time.ok_or_else(no_run)?;
        if setup.events.len() >= MOST_EVENTS {
            return Err(Error::input(format!(
                "A run can have {MOST_EVENTS} strokes and reversals. Undo some, or clear them."
            )));
        }
        let place = setup.events.partition_point(|event| event.time <= time);
        setup.edit().events.insert(place, StatedEvent::by_hand(time, action, stroke));
        // The run is made long enough to get back to its start, or to show what a late stroke does.
        let end = &mut setup.edit().scheme.end_time;
        *end = end.max(if action == Action::Reverse { 2.0 * time } else { time + round_down(0.5 * time) });
        setup.check()?;
        self.hold(false);
        self.edit(setup);
        Ok(Next::Branch(Some(action)))
    }
}
