//! The real app and worker, driven through their widgets' labels as a person would.

use std::{
    sync::mpsc,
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
            Message, Opening, Phase, Workspace,
            tests::{DEADLINE, SMALL},
        },
    },
};

const SIZE: [f32; 2] = [1280.0, 720.0];
const SECONDS_PER_FRAME: f32 = 0.02;

struct Window(Harness<'static, App>);

impl Window {
    fn new(opening: Opening) -> Self {
        let builder = Harness::builder().with_size(SIZE).with_step_dt(SECONDS_PER_FRAME);
        let mut window =
            Self(builder.build_eframe(|creation| App::new(&creation.egui_ctx, opening).unwrap()));
        window.wait_until(|workspace| !workspace.runs.is_empty());
        window
    }

    fn small() -> Self {
        Self::new(Opening::of_setup(preset("landau-weak", &format!("{SMALL} view.speed=1000"))))
    }

    fn workspace(&self) -> &Workspace {
        &self.0.state().workspace
    }

    fn wait_until(&mut self, condition: impl Fn(&Workspace) -> bool) {
        let began = Instant::now();
        while !condition(self.workspace()) {
            assert!(began.elapsed() < DEADLINE, "still waiting: {:?}", self.workspace().notice);
            std::thread::sleep(Duration::from_millis(2));
            self.0.step();
        }
        self.0.run_steps(3);
        let notice = format!("{:?}", self.workspace().notice);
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
}

#[test]
fn play_pause_change_scheme_restart_blow_up_and_recover() {
    let mut window = Window::new(Opening::new(None, &["view.speed=0.5".into()]).unwrap());
    window.wait_until(|workspace| workspace.runs[0].time() > 0.1);
    window.click("Pause");
    window.settle();
    let paused = window.workspace().runs[0].frame.step;
    window.press(Modifiers::NONE, Key::ArrowRight);
    window.settle();
    assert_eq!(window.workspace().runs[0].frame.step, paused + 1);

    window.click("Scheme");
    window.click("explicit");
    assert_eq!(window.workspace().draft.scheme.cfl(), 0.13);
    assert_eq!(window.workspace().runs[0].setup().scheme.method, Method::Implicit);
    window.click("Restart");
    window.wait_until(|workspace| {
        workspace.runs[0].setup().scheme.is_explicit() && workspace.runs[0].time() > 0.0
    });

    window.type_into(Role::SpinButton, "CFL", "2/5");
    window.click("Run with changes");
    window.wait_until(|workspace| workspace.is_idle() && workspace.statuses[0].failure.is_some());
    let frame = window.workspace().runs[0].frame.clone();
    assert!(window.says("The run blew up at t = "));
    assert!(frame.record.time == window.workspace().runs[0].history.end());
    assert!(frame.species[0].phase_space.as_ref().unwrap().0.values.iter().all(|value| value.is_finite()));

    window.click("Try CFL 0.13");
    window.wait_until(|workspace| {
        workspace.statuses[0].failure.is_none() && workspace.runs[0].time() > 2.0 * frame.record.time
    });
    assert!(!window.says("blew up"));
}

#[test]
fn a_preset_is_chosen_and_its_snapshot_and_setup_are_saved_and_opened_by_typed_paths() {
    let mut window = Window::small();
    let folder = scratch();
    let path = |name: &str| folder.path().join(name).display().to_string();
    window.click("Preset");
    window.click("Ion-acoustic instability");
    window.wait_until(|workspace| {
        workspace.runs[0].setup().cells == 200 && workspace.view.panels.contains(&panels::resistivity::PANEL)
    });
    for (format, name) in [("PNG picture", "view.png"), ("NumPy .npz", "data.npz")] {
        window.click("Export…");
        window.click("format");
        window.click(format);
        window.click("Save…");
        window.type_into(Role::TextInput, "Path", &path(name));
        window.settle();
        assert!(folder.path().join(name).exists());
        assert!(window.says(name));
    }
    window.type_into(Role::SpinButton, "CFL", "3");
    for must_confirm in [false, true] {
        window.press(Modifiers::COMMAND, Key::S);
        window.type_into(Role::TextInput, "Path", &path("mine"));
        assert_eq!(window.says("That name is taken"), must_confirm);
    }
    window.click("Cancel");

    let mut other = Window::small();
    other.press(Modifiers::COMMAND, Key::O);
    other.type_into(Role::TextInput, "Path", &path("mine.toml"));
    assert_eq!(other.workspace().draft, window.workspace().draft);
    other.0.input_mut().dropped_files.push(std::sync::Arc::new(Dropped(path("view.png").into())));
    other.wait_until(|workspace| workspace.draft.scheme.dt == Some(1.0));
}

#[derive(Debug)]
struct Dropped(std::path::PathBuf);

impl egui::DroppedFile for Dropped {
    fn path(&self) -> &std::path::Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        std::fs::read(&self.0).map_err(|error| error.to_string())
    }
}

#[test]
fn bad_values_and_formulas_are_explained_in_place() {
    let mut window = Window::small();
    window.type_into(Role::SpinButton, "CFL", "0,5");
    assert!(window.says("write decimals with a point"));
    assert!(window.workspace().draft.scheme.cfl() == 1.5);
    window.type_into(Role::SpinButton, "CFL", "−1");
    assert!(window.says("scheme.cfl: must be above 0"));
    window.type_into(Role::SpinButton, "CFL", "1");
    window.click("Field");
    window.type_into(Role::MultilineTextInput, "driver", "sin(y)");
    assert!(window.says("unknown name 'y'"));
    assert!(window.workspace().draft.driver.is_none());

    // Typed key by key, a bad formula passes through good ones, and none of those may run.
    window.0.get_by_role_and_label(Role::MultilineTextInput, "driver").focus();
    window.0.run_steps(2);
    window.press(Modifiers::COMMAND, Key::A);
    for key in "2*x t".chars() {
        window.0.event(egui::Event::Text(key.into()));
        window.0.run_steps(2);
    }
    window.click("Run with changes");
    assert!(window.says("Mend it first"));
    assert!(window.workspace().draft.driver.is_none());
    assert!(window.workspace().has_edits());
    window.type_into(Role::MultilineTextInput, "driver", "0.01*sin(0.5*x - t)");
    assert!(!window.says("Mend it first"));
    window.click("Run with changes");
    window.wait_until(|workspace| workspace.runs[0].frame.record.driver_work != 0.0);
}

#[test]
fn looking_at_every_section_of_the_setup_changes_nothing() {
    let setup = crate::Setup::from_toml(include_str!("../../../tests/formats/setup-1.toml")).unwrap();
    let setup = setup.with(&["species.electrons.seed=9007199254740993"]).unwrap();
    let mut window = Window::new(Opening::of_setup(setup.clone()));
    for section in ["Output", "ions", "electrons", "Field", "Numerics", "Box and time"] {
        window.click(section);
    }
    assert!(window.says("noise modes"));
    assert!(window.says("Tₑ in eV"));
    assert_eq!(window.workspace().draft, setup);
}

#[test]
fn phase_space_zooms_takes_tracers_switches_quantity_and_enlarges() {
    let mut window = Window::small();
    window.settle();
    let plot = window.0.get_all_by_label("Plot: v against x").next().unwrap();
    let centre = plot.rect().center();
    plot.click();
    window.wait_until(|workspace| workspace.runs[0].frame.tracers.len() == 1);
    let start = window.workspace().statuses[0].tracers[0];
    assert!((start.x - std::f64::consts::TAU).abs() < 0.1);
    assert!(start.v.abs() < 0.1);

    window.0.hover_at(centre);
    window.0.event(egui::Event::Zoom(4.0));
    let width = |workspace: &Workspace| {
        workspace.runs[0].frame.species[1]
            .phase_space
            .as_ref()
            .map(|(picture, _)| picture.ranges[0][1] - picture.ranges[0][0])
    };
    window.wait_until(|workspace| {
        width(workspace).is_some_and(|width| (width - std::f64::consts::PI).abs() < 1e-3)
    });
    window.click("log f");
    assert_eq!(window.workspace().view.shown[&1], Shown::Logarithm);
    window.click("Enlarge ions");
    assert_eq!(window.workspace().view.shown_panels(), [panels::phase_space::PANEL.of(1)]);
    window.press(Modifiers::NONE, Key::Escape);
    assert_eq!(window.workspace().view.enlarged, None);
}

#[test]
fn a_lesson_reveals_its_text_in_order_and_the_tools_open() {
    let mut window = Window::small();
    for _ in 0..4 {
        window.press(Modifiers::NONE, Key::CloseBracket);
    }
    window.click("Lessons");
    window.click("Linear Landau damping");
    window.settle();
    assert!(window.says("Can the wave lose energy?"));
    assert!(!window.says("OBSERVE"));
    window.click("Run it");
    window.wait_until(|workspace| workspace.reading.as_ref().unwrap().phase == Phase::Explain);
    assert!(window.says("Landau's theory says 1.416"));
    for (tool, expected) in [("CFL lab", "Set by electrons"), ("Ensemble", "has no noise")] {
        window.click("Tools");
        window.click(tool);
        assert!(window.says(expected));
    }
    window.press(Modifiers::NONE, Key::F1);
    window.press(Modifiers::NONE, Key::F);
    assert!(window.says("Zoom to a box"));
    assert!(!window.says("Lessons"));
}

#[test]
fn preferences_of_format_1_are_restored_and_written_again() {
    let mut window = Window::small();
    let stored = include_str!("../../../tests/formats/preferences-1.toml");
    let ctx = window.0.ctx.clone();
    window.0.state_mut().restore(&ctx, Some(stored));
    window.0.run_steps(3);
    assert!(!window.workspace().view.dark);
    assert!(window.0.state().window.side == Side::Hidden);
    assert!(window.workspace().budget_mib == 1024);
    assert_eq!(window.0.state().preferences(), stored);
}

impl Window {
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

#[test]
fn a_name_chosen_in_the_system_s_dialog_counts_whatever_was_clicked_meanwhile() {
    let mut window = Window::small();
    let folder = scratch();
    for (name, cancels) in [("raised.toml", false), ("cancelled.toml", true)] {
        let dialog = window.fake_system_dialog();
        window.press(Modifiers::COMMAND, Key::S);
        if cancels {
            window.click("Cancel");
        } else {
            window.0.drag_at(egui::pos2(1200.0, 100.0));
            window.0.drop_at(egui::pos2(1200.0, 100.0));
            window.0.run_steps(3);
        }
        assert_eq!(window.says("Save the setup"), !cancels);
        dialog.send(Reply::Chose(folder.path().join(name))).unwrap();
        window.0.run_steps(3);
        assert!(folder.path().join(name).exists());
        assert!(!window.says("Save the setup"));
    }
}

#[test]
fn closing_the_window_asks_about_an_unsaved_ensemble() {
    let setup = preset("ion-acoustic", &format!("{SMALL} species.electrons.noise.modes=4"));
    let mut window = Window::new(Opening::of_setup(setup));
    window.0.state_mut().workspace.update(Message::StartEnsemble(2));
    window.settle();
    window.viewport().events.push(egui::ViewportEvent::Close);
    assert!(window.commands().contains(&ViewportCommand::CancelClose));
    window.viewport().events.clear();
    window.0.run_steps(3);
    assert!(window.says("2 members of the ensemble have not been saved"));
    window.click("Go back");
    assert!(!window.commands().contains(&ViewportCommand::Close));

    let folder = scratch();
    window.press(Modifiers::COMMAND, Key::Q);
    window.click("Save the ensemble…");
    window.type_into(Role::TextInput, "Path", &folder.path().display().to_string());
    window.wait_until(Workspace::may_close);
    assert!(window.commands().contains(&ViewportCommand::Close));
    assert!(folder.path().join("members/member-00002.csv").exists());
}

#[test]
fn escape_leaves_a_full_screen_that_presenting_did_not_ask_for() {
    let mut window = Window::small();
    window.viewport().fullscreen = Some(true);
    window.0.key_down(Key::Escape);
    assert!(window.commands().contains(&ViewportCommand::Fullscreen(false)));
}
