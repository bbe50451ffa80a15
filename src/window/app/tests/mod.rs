//! The real app and worker, driven through their widgets' labels as a person would.

mod controls;
mod files;
mod keeping;
mod lessons;
mod links;
mod screens;

use std::{
    sync::{Arc, mpsc},
    time::{Duration, Instant},
};

use egui::{Key, Modifiers, Role, ViewportCommand, ViewportId};
use egui_kittest::{Harness, kittest::Queryable};

use super::App;
use crate::{
    plots::panels,
    setup::{Method, Shown},
    testing::*,
    window::{
        views::{Side, system_dialog::Reply},
        workspace::{
            EnsembleMessage, Message, Opening, Phase, RunsMessage, Workspace,
            tests::{DEADLINE, SMALL, noisy, small},
        },
    },
};

const SIZE: [f32; 2] = [1280.0, 720.0];
const SECONDS_PER_FRAME: f32 = 0.02;

struct Window(Harness<'static, App>);

impl Window {
    fn new(opening: Opening) -> Self {
        let builder = Harness::builder().with_size(SIZE).with_step_dt(SECONDS_PER_FRAME);
        let app = |ctx: &egui::Context| App::on_threads(ctx, opening, Arc::new(|| ())).unwrap();
        let mut window = Self(builder.build_eframe(|creation| app(&creation.egui_ctx)));
        window.wait_until(|workspace| !workspace.runs.is_empty());
        window
    }

    fn small() -> Self {
        Self::new(Opening::of_setup(small("view.speed=1000")))
    }

    fn workspace(&self) -> &Workspace {
        &self.0.state().workspace
    }

    fn wait_until(&mut self, condition: impl Fn(&Workspace) -> bool) {
        let began = Instant::now();
        while !condition(self.workspace()) {
            assert!(began.elapsed() < DEADLINE, "still waiting: {:?}", self.workspace().outbox.notice());
            std::thread::sleep(Duration::from_millis(2));
            self.0.step();
        }
        self.0.run_steps(3);
        let notice = format!("{:?}", self.workspace().outbox.notice());
        assert!(!notice.contains("internal fault"), "{notice}");
    }

    fn settle(&mut self) {
        self.wait_until(Workspace::is_idle);
    }

    fn click(&mut self, label: &str) {
        let node = self.0.get_all_by_label(label).next_back().unwrap();
        // Only a real click closes a menu, but a widget scrolled out of sight cannot take one.
        if node.rect().bottom() < SIZE[1] {
            node.click()
        } else {
            node.click_accesskit()
        }
        self.0.run_steps(12);
    }

    fn press(&mut self, modifiers: Modifiers, key: Key) {
        self.0.key_press_modifiers(modifiers, key);
        self.0.run_steps(3);
    }

    fn type_into(&mut self, role: Role, label: &str, text: &str) {
        self.0.get_all_by_role_and_label(role, label).next().unwrap().focus();
        self.0.run_steps(2);
        self.press(Modifiers::COMMAND, Key::A);
        self.0.event(egui::Event::Text(text.into()));
        self.press(Modifiers::NONE, Key::Enter);
    }

    fn says(&self, text: &str) -> bool {
        self.0.query_all_by_label_contains(text).next().is_some()
    }

    /// Stands in for the system's dialog. Whatever is sent to the result is its reply.
    fn fake_system_dialog(&mut self) -> mpsc::Sender<Reply> {
        let (reply, replies) = mpsc::channel();
        let replies = std::cell::Cell::new(Some(replies));
        self.0.state_mut().window.open_system_dialog = Some(Box::new(move |_, _, _| replies.take().unwrap()));
        reply
    }

    fn viewport(&mut self) -> &mut egui::ViewportInfo {
        self.0.input_mut().viewports.entry(ViewportId::ROOT).or_default()
    }

    /// Draws a frame, and returns what it asks of the system's window.
    fn commands(&mut self) -> Vec<ViewportCommand> {
        self.0.step();
        self.0.output().viewport_output[&ViewportId::ROOT].commands.clone()
    }
}
