//! Strokes, reversals and undoing.

use super::*;
use crate::setup::{MOST_EVENTS, Stroke};

fn dab() -> DraftMessage {
    let stroke = Stroke {
        species: "electrons".into(),
        x: vec![3.0],
        v: vec![1.0],
        x_width: 2.0,
        v_width: 0.7,
        strength: 0.1,
    };
    Touch(Action::Add, Some(stroke))
}

#[test]
fn a_touched_run_is_what_its_setup_gives_from_the_start() {
    let mut workspace = Workspace::with(preset("landau-weak", SMALL));
    send!(workspace, Seek(2.0), dab(), Seek(4.0), Touch(Action::Reverse, None));
    assert_eq!((workspace.draft.setup().events.len(), workspace.runs[0].time()), (2, 8.0));
    workspace.assert_sound();
    for (message, events) in [(Undo, 1), (Undo, 0), (Redo, 1), (ClearEvents, 0)] {
        send!(workspace, message);
        assert_eq!(workspace.runs[0].setup().events.len(), events);
        workspace.assert_sound();
    }
}

#[test]
fn a_drag_is_one_edit_and_a_new_edit_ends_redoing() {
    let mut workspace = Workspace::with(preset("landau-weak", SMALL));
    let first = workspace.draft.setup().clone();
    workspace.update(Hold(true));
    for drift in [0.5, 1.0, 1.5] {
        workspace.update(workspace.turn(Knob::Drift, drift));
    }
    send!(workspace, Hold(false), Undo);
    assert_eq!(workspace.draft.setup(), &first);
    send!(workspace, Redo);
    assert_eq!(Knob::Drift.get(workspace.draft.setup()), Some(1.5));
    send!(workspace, Undo);
    send!(workspace, workspace.turn(Knob::Amplitude, 0.1));
    assert!(!workspace.draft.can_redo());
}

#[test]
fn one_stroke_too_many_is_refused() {
    let mut setup = preset("landau-weak", SMALL);
    setup.edit().events = vec![Default::default(); MOST_EVENTS];
    let mut workspace = Workspace::with(setup);
    send!(workspace, dab());
    assert!(workspace.refusal().contains("Undo some"));
    assert_eq!(workspace.draft.setup().events.len(), MOST_EVENTS);
}
