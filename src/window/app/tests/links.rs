//! Copying a link, opening one, and the embedded look.

use super::*;
use crate::{
    lessons::Lesson,
    links::{Embedding, Link},
    setup::knobs::Knob,
};

const BASE: &str = "https://example.org/plasma/";

impl Window {
    fn paste(&mut self, text: &str) {
        self.0.event(egui::Event::Paste(text.into()));
        self.0.run_steps(3);
    }

    /// Presses the key of Copy link, and returns what goes to the clipboard.
    fn copy_link(&mut self) -> Option<String> {
        self.0.key_down(Key::K);
        self.0.step();
        let copied = self.0.output().platform_output.commands.iter().find_map(|command| match command {
            egui::OutputCommand::CopyText(text) => Some(text.clone()),
            _ => None,
        });
        self.0.key_up(Key::K);
        self.0.run_steps(3);
        copied
    }
}

#[test]
fn a_copied_link_brings_back_the_runs_the_view_and_the_time() {
    let mut window = Window::small();
    window.settle();
    window.press(Modifiers::NONE, Key::P);
    window.type_into(Role::SpinButton, "CFL", "3");
    window.click("Run with changes");
    window.settle();
    window.click("log f");
    window.press(Modifiers::NONE, Key::ArrowLeft);
    window.settle();

    assert_eq!(window.copy_link(), None);
    window.type_into(Role::TextInput, "The address of your copy of the browser version", BASE);
    assert!(window.says("QR code") && window.says(&format!("{BASE}#v1.")));
    window.click("Close");
    let address = window.copy_link().unwrap();
    assert!(address.starts_with(BASE));

    let mut other = Window::new(Opening::of_setup(preset("two-stream", "scheme.end_time=0")));
    other.paste(&address);
    other.settle();
    assert_eq!(other.workspace().view.choices(), window.workspace().view.choices());
    assert_eq!(other.workspace().runs.len(), 2);
    for (copy, original) in other.workspace().runs.iter().zip(window.workspace().runs.iter()) {
        assert_eq!(copy.time(), original.time());
        assert_eq!(copy.frame.record.modes, original.frame.record.modes);
    }
    other.paste(&address[..address.len() - 9]);
    assert!(other.says("This link is cut short") && other.workspace().runs.len() == 2);
}

#[test]
fn a_lesson_s_link_waits_at_its_step_or_opens_at_its_time() {
    let lesson = Lesson::from_toml(include_str!("../../../../tests/formats/lesson-1.toml")).unwrap();
    for (time, phase) in [(None, Phase::Predict), (Some(3.0), Phase::Observe), (Some(15.0), Phase::Explain)] {
        let mut window =
            Window::new(Opening::Link(Box::new(Link { time, ..Link::of_step(lesson.clone(), 0) })));
        window.settle();
        assert_eq!(window.workspace().course.reading().unwrap().phase, phase);
        assert!((window.workspace().runs[0].time() - time.unwrap_or(0.0)).abs() < 0.1);
    }
}

#[test]
fn a_costly_link_starts_only_when_the_reader_agrees() {
    let mut window = Window::small();
    let address = Link::of_setup(preset("landau-weak", "scheme.end_time=1e6")).fragment().unwrap();
    for (answer, end_time) in [("Go back", 6.0), ("Start it", 1e6)] {
        window.paste(&address);
        assert!(window.says("This link asks for"));
        assert_eq!(window.workspace().draft.setup().scheme.end_time, 6.0);
        window.click(answer);
        assert_eq!(window.workspace().draft.setup().scheme.end_time, end_time);
    }
}

#[test]
fn an_embedded_link_shows_only_its_panels_and_sliders_and_follows_them() {
    let mut link = Link::of_setup(preset("landau-weak", SMALL));
    link.view.panels = vec![panels::modes::PANEL];
    link.embed(Embedding { sliders: vec![Knob::Amplitude], dark: false });
    let mut window = Window::new(Opening::Link(Box::new(link)));
    assert!(!window.says("Lessons") && !window.says("drift") && !window.workspace().view.dark);
    window.type_into(Role::SpinButton, "amplitude", "0.2");
    window.settle();
    assert_eq!(window.workspace().runs[0].setup().species[0].modes[0].amplitude, 0.2);
    assert_eq!(window.workspace().runs[0].time(), 6.0);
    window.click("Open ↗");
    assert!(window.says("Lessons"));
}
