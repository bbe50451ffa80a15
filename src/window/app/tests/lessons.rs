//! The course, taken with the pointer and with the keyboard alone.

use super::*;
use crate::lessons::Lesson;

impl Window {
    pub(super) fn at_step(index: usize) -> Self {
        let lesson = Lesson::from_toml(include_str!("../../../../tests/formats/lesson-2.toml")).unwrap();
        let mut window = Self::new(Opening::Lesson(lesson));
        for _ in 0..index {
            window.press(Modifiers::NONE, Key::N);
        }
        window.settle();
        window
    }

    fn wait_for_the_explanation(&mut self) {
        self.wait_until(|workspace| workspace.course.reading().unwrap().phase == Phase::Explain);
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
fn a_measurement_keeps_the_fit_hidden_until_it_is_handed_in() {
    let text = "format = 2\ntitle = 'T'\nsetup = 'landau-weak'\n[[step]]\ntitle = 'S'\nset = ['view.speed=1000']\n\
                number = { label = 'Rate', answer = '-0.15: rate 1', within = 0.01, measured = true }";
    let mut window = Window::new(Opening::Lesson(Lesson::from_toml(text).unwrap()));
    window.press(Modifiers::NONE, Key::Tab);
    assert!(window.0.get_by_label("Run it").is_focused());
    window.press(Modifiers::NONE, Key::Enter);
    window.settle();
    assert!(!window.workspace().view.theory && !window.workspace().course.reply().is_done);
    window.type_into(Role::TextInput, "Your answer", "ln(0.1)/15");
    assert!(window.says("comes to −0.1535") && window.says("Close enough") && window.workspace().view.theory);
}

#[test]
fn the_axes_stay_still_while_a_drawing_widens_the_mesh() {
    let text = "format = 2\ntitle = 'T'\nsetup = 'landau-weak'\n\
                step = [{ title = 'S', set = ['species.ions=', 'species.0.v_max='], panels = ['start'], tool = 'shape' }]";
    let mut window = Window::new(Opening::Lesson(Lesson::from_toml(text).unwrap()));
    let v_max = window.workspace().draft.setup().species[0].v_max();
    window.drag_across("Plot: f against v", [[0.7, 0.4], [0.99, 0.4]]);
    window.settle();
    let drawn = &window.workspace().draft.setup().species[0];
    assert!(drawn.v_max() > v_max, "{:?}", **drawn);
    assert_eq!(window.workspace().view.zoom[&crate::plots::panels::start::AXES[0]], [-6.0, 6.0]);
}

#[test]
fn a_sketch_stays_beside_the_run_and_comes_back_with_its_step() {
    let mut window = Window::at_step(2);
    window.drag_across("Plot: |Eₙ|", [[0.3, 0.3], [0.8, 0.7]]);
    let points = window.workspace().course.reply().sketch;
    assert!(points.len() > 1 && points[0][1] > points[points.len() - 1][1], "{points:?}");
    window.click("Run it");
    window.wait_for_the_explanation();
    for key in [Key::B, Key::N] {
        window.press(Modifiers::NONE, key);
    }
    assert_eq!(window.workspace().view.sketch.as_ref().unwrap().points, points);
    window.click("✔ Show how it ended");
    window.wait_until(|workspace| workspace.runs[0].time() > 0.0);
    assert_eq!(window.workspace().course.reading().unwrap().phase, Phase::Explain);
}

#[test]
fn a_challenge_is_judged_from_the_reader_s_run() {
    let mut window = Window::at_step(3);
    window.click("Run it");
    window.settle();
    assert!(window.says("and it must be above 0.5.") && !window.says("Long waves last."));
    window.type_into(Role::SpinButton, "k λᴅ", "0.25");
    window.wait_for_the_explanation();
    assert!(window.says("meets the challenge") && window.workspace().course.reply().solution.is_some());
    let solved = window.workspace().draft.setup().clone();
    window.click("Start over");
    assert_ne!(window.workspace().draft.setup(), &solved);
    window.click("✔ Show how I met it before");
    assert_eq!(window.workspace().draft.setup(), &solved);

    let mut window = Window::at_step(3);
    window.click("Help me");
    window.click("Show a solution");
    window.settle();
    assert!(window.says("Long waves last.") && window.workspace().course.reply().solution.is_none());
}

#[test]
fn a_stroke_adds_particles_and_can_be_undone() {
    let mut window = Window::at_step(4);
    let particles = |window: &Window| window.workspace().runs[0].frame.record.species[0].particles;
    let before = particles(&window);
    window.drag_across("Plot: v against x", [[0.3, 0.4], [0.6, 0.4]]);
    window.settle();
    assert!(particles(&window) > 1.01 * before);
    window.press(Modifiers::COMMAND, Key::Z);
    window.settle();
    assert_eq!(particles(&window), before);
}
