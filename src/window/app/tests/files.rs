//! Saving, opening, and closing with work unsaved.

use super::*;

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
        // The preset is long, so only the export is waited for, and not the end of the run.
        window.wait_until(|it| matches!(it.outbox.notice(), Some(Ok(text)) if text.contains(name)));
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
    assert_eq!(other.workspace().draft.setup(), window.workspace().draft.setup());
    other.0.input_mut().dropped_files.push(std::sync::Arc::new(Dropped(path("view.png").into())));
    other.wait_until(|workspace| workspace.draft.setup().stated().scheme.dt == Some(1.0));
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
    let mut window = Window::new(Opening::of_setup(noisy("")));
    window.0.state_mut().workspace.update(EnsembleMessage::StartEnsemble(2));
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
    window.wait_until(|workspace| workspace.jobs.may_close());
    assert!(window.commands().contains(&ViewportCommand::Close));
    assert!(folder.path().join("members/member-00002.csv").exists());
}
