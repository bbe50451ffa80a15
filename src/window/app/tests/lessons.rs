//! The course, taken with the pointer and with the keyboard alone.

use super::*;
use crate::lessons::Lesson;

impl Window {
    fn at_step(index: usize) -> Self {
        let lesson = Lesson::from_toml(include_str!("../../../../tests/formats/lesson-2.toml")).unwrap();
        let mut window = Self::new(Opening::Lesson(lesson));
        for _ in 0..index {
            window.press(Modifiers::NONE, Key::N);
        }
        window.settle();
        window
    }

    fn wait_for_the_explanation(&mut self) {
        self.wait_until(|workspace| workspace.reading.as_ref().unwrap().phase == Phase::Explain);
    }

    /// Drags across the panel whose label starts so, between two places given as shares of its size.
    fn drag_across(&mut self, panel: &str, path: [[f32; 2]; 2]) {
        let panels = self.0.get_all_by_label_contains(panel).map(|node| node.rect());
        let rect = panels.max_by(|a, b| a.area().total_cmp(&b.area())).unwrap();
        let [from, to] = path.map(|share| rect.lerp_inside(egui::Vec2::from(share)));
        self.0.hover_at(from);
        self.0.step();
        self.0.drag_at(from);
        for share in [0.0, 0.25, 0.5, 0.75, 1.0] {
            self.0.hover_at(from.lerp(to, share));
            self.0.step();
        }
        self.0.drop_at(to);
        self.0.run_steps(3);
    }
}

#[test]
fn a_choice_is_made_by_its_key_and_gets_its_own_reply_after_the_run() {
    for (key, verdict, has_reply) in
        [(Key::Num1, "Not this time", true), (Key::Num2, "You were right", false)]
    {
        let mut window = Window::at_step(0);
        window.press(Modifiers::NONE, key);
        assert!(!window.says(verdict) && !window.workspace().view.theory);
        window.press(Modifiers::NONE, Key::Space);
        window.wait_for_the_explanation();
        assert!(window.says(verdict) && window.workspace().view.theory);
        assert_eq!(window.says("Nothing feeds it."), has_reply);
        // It is too late for a change of mind.
        window.press(Modifiers::NONE, if has_reply { Key::Num2 } else { Key::Num1 });
        assert!(window.says(verdict));
    }
}

#[test]
fn a_number_is_marked_against_the_run() {
    for (typed, verdict) in [("sqrt(2)", "Close enough"), ("1", "Some way off")] {
        let mut window = Window::at_step(1);
        window.type_into(Role::TextInput, "Your answer", typed);
        window.click("Run it");
        window.wait_for_the_explanation();
        assert!(window.says(verdict), "{typed}");
    }
}

#[test]
fn a_sketch_stays_beside_the_run_and_comes_back_with_its_step() {
    let mut window = Window::at_step(2);
    window.drag_across("Fourier modes", [[0.3, 0.3], [0.8, 0.7]]);
    let points = window.workspace().reply().sketch;
    assert!(points.len() > 1 && points[0][1] > points[points.len() - 1][1], "{points:?}");
    window.click("Run it");
    window.wait_for_the_explanation();
    for key in [Key::B, Key::N] {
        window.press(Modifiers::NONE, key);
    }
    assert_eq!(window.workspace().view.sketch.as_ref().unwrap().points, points);
}

#[test]
fn a_challenge_is_judged_from_the_reader_s_run() {
    let mut window = Window::at_step(3);
    window.click("Run it");
    window.settle();
    assert!(window.says("does not meet it yet") && !window.says("Long waves last."));
    window.type_into(Role::SpinButton, "k λᴅ", "0.25");
    window.wait_for_the_explanation();
    assert!(window.says("meets the challenge") && window.workspace().reply().solution.is_some());

    let mut window = Window::at_step(3);
    window.click("Help me");
    window.click("Show a solution");
    window.settle();
    assert!(window.says("Long waves last.") && window.workspace().reply().solution.is_none());
}

#[test]
fn a_stroke_adds_particles_and_can_be_undone() {
    let mut window = Window::at_step(4);
    let particles = |window: &Window| window.workspace().runs[0].frame.record.species[0].particles;
    let before = particles(&window);
    window.drag_across("electrons", [[0.3, 0.4], [0.6, 0.4]]);
    window.settle();
    assert!(particles(&window) > 1.01 * before);
    window.press(Modifiers::COMMAND, Key::Z);
    window.settle();
    assert_eq!(particles(&window), before);
}
