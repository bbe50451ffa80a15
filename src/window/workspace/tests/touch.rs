//! Strokes, reversals and undoing.

use super::*;
use crate::setup::{Action, MOST_EVENTS, Stroke};

fn dab() -> Message {
    let stroke = Stroke {
        species: "electrons".into(),
        x: vec![3.0],
        v: vec![1.0],
        x_width: 2.0,
        v_width: 0.7,
        strength: 0.1,
    };
    Message::Touch(Action::Add, Some(stroke))
}

#[test]
fn a_touched_run_is_what_its_setup_gives_from_the_start() {
    let mut workspace = Workspace::with(preset("landau-weak", SMALL));
    workspace.send([Message::Seek(2.0), dab(), Message::Seek(4.0), Message::Touch(Action::Reverse, None)]);
    assert_eq!((workspace.draft.events.len(), workspace.runs[0].time()), (2, 8.0));
    workspace.assert_sound();
    for (message, events) in
        [(Message::Undo, 1), (Message::Undo, 0), (Message::Redo, 1), (Message::ClearEvents, 0)]
    {
        workspace.send([message]);
        assert_eq!(workspace.runs[0].setup().events.len(), events);
        workspace.assert_sound();
    }
}

#[test]
fn a_drag_is_one_edit_and_a_new_edit_ends_redoing() {
    let mut workspace = Workspace::with(preset("landau-weak", SMALL));
    let first = workspace.draft.clone();
    workspace.update(Message::Hold(true));
    for drift in [0.5, 1.0, 1.5] {
        workspace.update(workspace.turn(Knob::Drift, drift));
    }
    workspace.send([Message::Hold(false), Message::Undo]);
    assert_eq!(workspace.draft, first);
    workspace.send([Message::Redo]);
    assert_eq!(Knob::Drift.get(&workspace.draft), Some(1.5));
    workspace.send([Message::Undo]);
    workspace.send([workspace.turn(Knob::Amplitude, 0.1)]);
    assert!(!workspace.edits.can_redo());
}

#[test]
fn one_stroke_too_many_is_refused() {
    let mut setup = preset("landau-weak", SMALL);
    setup.events = vec![Default::default(); MOST_EVENTS];
    let mut workspace = Workspace::with(setup);
    workspace.send([dab()]);
    assert!(workspace.notice.clone().unwrap().unwrap_err().to_string().contains("Undo some"));
    assert_eq!(workspace.draft.events.len(), MOST_EVENTS);
}
