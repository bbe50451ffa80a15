//! The engine on the test's own thread, with a clock that the test moves.

use std::{cell::Cell, time::Duration};

use super::{
    Event, Goal, Origin, Request, RunId,
    engine::{Engine, NextPoll},
};
use crate::window::workspace::tests::small;

fn start(id: u64) -> Request {
    let setup = small("scheme.dt=0.01");
    Request::Start { runs: vec![(RunId(id), Origin::Setup(setup.into()))], keep: Vec::new() }
}

/// Plays a run at two time units a second, and returns the real and the simulated time of each frame.
fn frames_when_a_poll_takes(cost: Duration) -> Vec<[f64; 2]> {
    let now = Cell::new(Duration::ZERO);
    let clock = || now.get();
    let play = Goal::Play { speed: 2.0, from: None, until: f64::INFINITY, repeat_from: None };
    let mut engine = Engine::default();
    engine.receive(start(1));
    engine.receive(Request::Goal(play, 7));
    let mut frames = Vec::new();
    loop {
        let next_poll = engine.poll(&clock);
        now.set(now.get() + if let NextPoll::After(pause) = next_poll { pause } else { cost });
        for event in engine.take_events() {
            match event {
                Event::Frames(shown) => {
                    frames.push([now.get().as_secs_f64(), shown[0].1.record.time]);
                    engine.receive(Request::FramesTaken);
                }
                Event::Settled(7) => return frames,
                _ => {}
            }
        }
        assert_ne!(next_poll, NextPoll::OnRequest, "it came to rest short of its goal");
    }
}

#[test]
fn playback_follows_the_clock_that_it_is_given() {
    let frames = frames_when_a_poll_takes(Duration::ZERO);
    assert_eq!(frames.last().unwrap()[1], 6.0);
    assert!((90..=93).contains(&frames.len()), "{} frames in three seconds", frames.len());
    for [real, simulated] in frames {
        assert!((simulated - 2.0 * real).abs() < 0.1, "t = {simulated} after {real} s");
    }
}

#[test]
fn a_slow_solver_still_gives_thirty_frames_a_second() {
    // The 600 steps take 4.8 s, where the playback asks for 3 s.
    let frames = frames_when_a_poll_takes(Duration::from_millis(8));
    let [seconds, end] = *frames.last().unwrap();
    assert!(end == 6.0 && seconds > 4.8);
    assert!((frames.len() as f64 / seconds - 30.0).abs() < 1.0);
}

#[test]
fn a_hidden_run_waits_and_goes_on_without_a_leap() {
    let now = Cell::new(Duration::ZERO);
    let clock = || now.get();
    let mut engine = Engine::default();
    engine.receive(start(1));
    engine.receive(Request::Goal(Goal::Play { speed: 1.0, from: None, until: 6.0, repeat_from: None }, 1));
    engine.receive(Request::Hide(true));
    while engine.poll(&clock) == NextPoll::AtOnce {}
    assert_eq!(engine.poll(&clock), NextPoll::OnRequest);
    now.set(Duration::from_secs(60));
    engine.receive(Request::Hide(false));
    while engine.poll(&clock) == NextPoll::AtOnce {}
    let time = engine.fork(&[RunId(1)], &clock).unwrap()[0].record().time;
    assert!(time > 0.0 && time < 0.2, "{time}");
}

#[test]
fn a_newer_start_cancels_one_whose_theory_is_under_way() {
    let clock = || Duration::ZERO;
    let mut engine = Engine::default();
    engine.receive(start(1));
    engine.poll(&clock);
    engine.receive(start(2));
    assert!(engine.fork(&[RunId(2)], &clock).is_ok());
    assert!(matches!(&engine.take_events()[..], [Event::Started(runs)] if runs[0].id == RunId(2)));
}
