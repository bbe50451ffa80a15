//! A phone's screen and a tablet's.

use super::*;

impl Window {
    fn resize(&mut self, size: [f32; 2]) {
        self.0.state_mut().window.is_touched = true;
        crate::window::views::theme::suit_touch(&self.0.ctx);
        self.0.set_size(size.into());
        self.0.run_steps(5);
    }

    #[track_caller]
    fn assert_in_sight(&self, label: &str) {
        let rect = self.0.get_all_by_label(label).next_back().unwrap().rect();
        assert!(self.0.ctx.content_rect().expand(1.0).contains_rect(rect), "{label} is at {rect:?}");
    }
}

#[test]
fn a_small_screen_shows_fewer_panels_and_pages_through_them_all() {
    for size in [[390.0, 740.0], [740.0, 360.0], [820.0, 1100.0], [1180.0, 760.0]] {
        let mut window = Window::small();
        window.resize(size);
        let chosen = window.workspace().view.panels.clone();
        let mut seen = window.workspace().view.shown_panels();
        assert!(seen[0] == panels::phase_space::PANEL && seen.len() <= 4, "{size:?}");
        for label in ["File", "Preset", "Play", "Timeline", "More panels"] {
            window.settle();
            window.assert_in_sight(label);
        }
        for _ in 1..window.workspace().view.page_count() {
            window.click("More panels");
            seen.extend(window.workspace().view.shown_panels());
        }
        assert!(seen.len() == chosen.len() && chosen.iter().all(|panel| seen.contains(panel)), "{size:?}");
    }
}

#[test]
fn dialogs_fit_a_phone() {
    let mut window = Window::small();
    window.resize([360.0, 700.0]);
    for (key, modifiers, last) in [(Key::E, Modifiers::COMMAND, "Cancel"), (Key::Q, Modifiers::NONE, "Close")]
    {
        window.press(modifiers, key);
        window.assert_in_sight(last);
        window.click(last);
    }
}
