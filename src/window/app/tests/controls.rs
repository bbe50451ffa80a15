//! Playing, editing the setup, the plots, the lessons and the keys.

use super::*;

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
    assert_eq!(window.workspace().draft.setup().nominal_cfl(), 0.13);
    assert_eq!(window.workspace().runs[0].setup().scheme.method, Method::SemiLagrangian);
    window.click("Restart");
    window.wait_until(|workspace| {
        workspace.runs[0].setup().scheme.facts().has_cfl_limit && workspace.runs[0].time() > 0.0
    });

    window.type_into(Role::SpinButton, "CFL", "2/5");
    window.click("Run with changes");
    window.wait_until(|workspace| workspace.is_idle() && workspace.runs[0].health.failure.is_some());
    let frame = window.workspace().runs[0].frame.clone();
    assert!(window.says("The run blew up at t = "));
    assert!(frame.record.time == window.workspace().runs[0].history.end());
    assert!(frame.species[0].phase_space.as_ref().unwrap().0.values.iter().all(|value| value.is_finite()));

    window.click("Try CFL 0.13");
    window.wait_until(|workspace| {
        workspace.runs[0].health.failure.is_none() && workspace.runs[0].time() > 2.0 * frame.record.time
    });
    assert!(!window.says("blew up"));
}

#[test]
fn bad_values_and_formulas_are_explained_in_place() {
    let mut window = Window::small();
    window.type_into(Role::SpinButton, "CFL", "0,5");
    assert!(window.says("write decimals with a point"));
    assert!(window.workspace().draft.setup().stated().scheme.cfl.is_none());
    window.type_into(Role::SpinButton, "CFL", "−1");
    assert!(window.says("CFL: must be above 0"));
    window.type_into(Role::SpinButton, "CFL", "1");
    window.click("Field");
    window.type_into(Role::MultilineTextInput, "driver", "sin(y)");
    assert!(window.says("unknown name 'y'"));
    assert!(window.workspace().draft.setup().driver.is_none());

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
    assert!(window.workspace().draft.setup().driver.is_none());
    assert!(window.workspace().has_edits());
    window.type_into(Role::MultilineTextInput, "driver", "0.01*sin(0.5*x - t)");
    assert!(!window.says("Mend it first"));
    window.click("Run with changes");
    window.wait_until(|workspace| workspace.runs[0].frame.record.driver_work != 0.0);
}

#[test]
fn looking_at_every_section_of_the_setup_changes_nothing() {
    let setup = crate::Setup::from_toml(include_str!("../../../../tests/formats/setup-1.toml")).unwrap();
    let setup = setup.with(&["species.electrons.seed=9007199254740993"]).unwrap();
    let mut window = Window::new(Opening::of_setup(setup.clone()));
    for section in ["Output", "ions", "electrons", "Field", "Numerics", "Box and time"] {
        window.click(section);
    }
    assert!(window.says("noise modes"));
    assert!(window.says("Tₑ in eV"));
    assert_eq!(window.workspace().draft.setup(), &setup);
}

#[test]
fn phase_space_zooms_takes_tracers_switches_quantity_and_enlarges() {
    let mut window = Window::small();
    window.settle();
    let plot = window.0.get_all_by_label("Plot: v against x").next().unwrap();
    let centre = plot.rect().center();
    plot.click();
    window.wait_until(|workspace| workspace.runs[0].frame.tracers.len() == 1);
    let start = window.workspace().runs[0].tracers[0];
    assert!((start.x - std::f64::consts::TAU).abs() < 0.1);
    assert!(start.v.abs() < 0.1);

    window.0.hover_at(centre);
    window.0.event(egui::Event::Zoom(4.0));
    window.wait_until(|workspace| {
        let Some((picture, _)) = &workspace.runs[0].frame.species[1].phase_space else { return false };
        (picture.ranges[0][1] - picture.ranges[0][0] - std::f64::consts::PI).abs() < 1e-3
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
    assert!(window.says("What happens to the wave?"));
    assert!(!window.says("OBSERVE"));
    window.click("Run it");
    window.wait_until(|workspace| workspace.course.reading().unwrap().phase == Phase::Explain);
    assert!(window.says("his theory says 1.416"));
    for (tool, expected) in [("CFL lab", "Set by electrons"), ("Ensemble", "has no noise")] {
        window.click("Tools");
        window.click(tool);
        assert!(window.says(expected));
    }
    window.press(Modifiers::NONE, Key::F1);
    window.press(Modifiers::NONE, Key::F);
    assert!(window.says("Zoom to a box"));
    assert!(window.0.query_by_role_and_label(Role::Button, "Lessons").is_none());
}

#[test]
fn escape_leaves_a_full_screen_that_presenting_did_not_ask_for() {
    let mut window = Window::small();
    window.viewport().fullscreen = Some(true);
    window.0.key_down(Key::Escape);
    assert!(window.commands().contains(&ViewportCommand::Fullscreen(false)));
}

#[test]
fn on_a_mac_the_keys_use_cmd() {
    let mut window = Window::small();
    window.0.ctx.set_os(egui::os::OperatingSystem::Mac);
    window.press(Modifiers::NONE, Key::F1);
    assert!(window.says("Cmd and +") && !window.says("Ctrl"));
    window.press(Modifiers::CTRL, Key::S);
    assert!(!window.says("Save the setup"));
    window.press(Modifiers::MAC_CMD | Modifiers::COMMAND, Key::S);
    assert!(window.says("Save the setup"));
}

#[test]
fn the_verdict_stands_in_the_bottom_bar_and_its_remedy_is_a_button() {
    let changes = "domain.length=4*pi domain.cells=2 scheme.end_time=20 view.speed=1000";
    let mut window = Window::new(Opening::of_setup(case("landau-long-wave", changes)));
    window.settle();
    assert!(window.says("x mesh too coarse after t = 8.5"));
    window.click("Use 4 x cells");
    window.settle();
    assert!(window.says("converged to "));
}
