//! The top bar: menus, preset, scheme and CFL number.

use std::sync::LazyLock;

use egui::{Align, Button, ComboBox, Layout, MenuBar, ScrollArea, Ui, containers::menu::MenuConfig};

use super::{Context, Side, commands::Command, context::TOOLS, fields, theme};
use crate::{
    plots::Panel,
    setup::{Setup, presets::PRESETS},
    window::{
        IS_BROWSER,
        workspace::{Message, Opening, RunsMessage},
    },
};

const BUDGETS_MIB: &[usize] = if IS_BROWSER { &[128, 256, 512, 1024] } else { &[256, 512, 1024, 2048, 4096] };
/// Below this width the scheme is left to the setup panel.
const ROOM_FOR_SCHEME: f32 = 1080.0;
const MENUS_WIDTH: f32 = 250.0;
const PRESET_WIDTH: f32 = 250.0;
/// The share of the screen's height that a menu may take.
const MENU_SHARE: f32 = 0.8;

pub fn show(ui: &mut Ui, cx: &mut Context) {
    ui.add_space(2.0);
    let is_wide = ui.available_width() > ROOM_FOR_SCHEME && !cx.screen.is_small();
    ui.horizontal(|ui| {
        ui.allocate_ui(egui::vec2(MENUS_WIDTH, ui.spacing().interact_size.y), |ui| menu_bar(ui, cx));
        if !cx.screen.is_narrow() {
            ui.separator();
            presets(ui, cx, PRESET_WIDTH);
        }
        if is_wide {
            fields::method(ui, "Scheme", &mut cx.draft);
            fields::cfl(ui, cx);
        }
        if !cx.screen.is_small() {
            run_with_changes(ui, cx);
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if cx.screen.is_small() {
                return small_screen_buttons(ui, cx);
            }
            Command::Export.button(ui, cx);
            if is_wide {
                Command::Share.button(ui, cx);
            }
        });
    });
    if cx.screen.is_narrow() {
        theme::row_from_the_right(ui, |ui| {
            pager(ui, cx);
            presets(ui, cx, ui.available_width() - ui.spacing().item_spacing.x);
        });
    }
    ui.add_space(1.0);
}

fn menu_bar(ui: &mut Ui, cx: &mut Context) {
    type Contents = fn(&mut Ui, &mut Context);
    let menu = |ui: &mut Ui, cx: &mut Context, title: &str, contents: Contents| {
        ui.menu_button(title, |ui| within_screen(ui, cx, contents));
    };
    MenuBar::new().config(MenuConfig::new()).ui(ui, |ui| {
        ui.spacing_mut().button_padding.x = 4.0;
        menu(ui, cx, "File", file);
        menu(ui, cx, "View", view);
        Command::Course.button(ui, cx);
        menu(ui, cx, "Tools", tools);
        menu(ui, cx, "Help", |ui, cx| Command::Help.menu_item(ui, cx));
    });
}

/// A menu that is taller than a small screen scrolls.
fn within_screen(ui: &mut Ui, cx: &mut Context, contents: impl FnOnce(&mut Ui, &mut Context)) {
    let height = MENU_SHARE * cx.screen.height();
    ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| contents(ui, cx));
}

fn run_with_changes(ui: &mut Ui, cx: &mut Context) {
    if cx.workspace.has_edits() {
        Command::Restart.show(ui, cx, theme::primary(ui, "Run with changes"));
    }
}

/// With no keyboard, the side panel needs a button.
fn small_screen_buttons(ui: &mut Ui, cx: &mut Context) {
    if cx.workspace.course.reading().is_none() {
        Command::ToggleSide.show(ui, cx, Button::new("Setup").selected(cx.window.side == Side::Setup));
    }
    if !cx.screen.is_narrow() {
        pager(ui, cx);
    }
}

/// Turns to the next few panels.
fn pager(ui: &mut Ui, cx: &mut Context) {
    let count = cx.view.page_count();
    let Some(paging) = cx.view.paging.as_mut().filter(|_| count > 1) else { return };
    let button = ui.button(format!("Panels {}/{count} ›", paging.page % count + 1));
    if fields::name(button, "More panels").clicked() {
        paging.page = (paging.page + 1) % count;
        cx.view.enlarged = None;
    }
}

fn file(ui: &mut Ui, cx: &mut Context) {
    Command::Open.menu_item(ui, cx);
    Command::OpenFolder.menu_item(ui, cx);
    if !IS_BROWSER {
        ui.add_enabled_ui(!cx.workspace.outbox.recent.is_empty(), |ui| {
            ui.menu_button("Open recent", |ui| recent(ui, cx));
        });
    }
    ui.separator();
    ui.add_enabled_ui(cx.workspace.draft.can_undo(), |ui| Command::Undo.menu_item(ui, cx));
    ui.add_enabled_ui(cx.workspace.draft.can_redo(), |ui| Command::Redo.menu_item(ui, cx));
    ui.separator();
    Command::SaveSetup.menu_item(ui, cx);
    Command::SaveRun.menu_item(ui, cx);
    ui.separator();
    Command::Export.menu_item(ui, cx);
    Command::Copy.menu_item(ui, cx);
    Command::CopyLink.menu_item(ui, cx);
    Command::Share.menu_item(ui, cx);
    if Command::Quit.is_offered(cx) {
        ui.separator();
        Command::Quit.menu_item(ui, cx);
    }
}

fn recent(ui: &mut Ui, cx: &mut Context) {
    for path in &cx.workspace.outbox.recent {
        let name = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy();
        if ui.button(name).on_hover_text(path.to_string_lossy()).clicked() {
            cx.send(Message::OpenPath(path.clone()));
        }
    }
}

fn view(ui: &mut Ui, cx: &mut Context) {
    let setup = cx.workspace.runs.first().map_or(cx.workspace.draft.setup(), |run| run.setup());
    let config = MenuConfig::new().close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside);
    egui::containers::menu::SubMenuButton::new("Panels")
        .config(config)
        .ui(ui, |ui| within_screen(ui, cx, |ui, cx| panels(ui, cx, setup)));
    ui.checkbox(&mut cx.view.theory, "Theory on the plots")
        .on_hover_text("Predicted slopes, phase speeds, the unstable band and the regimes");
    ui.checkbox(&mut cx.view.wave_frame, "Wave's frame and separatrix")
        .on_hover_text("Move phase space along with the leading wave, and outline what it traps");
    ui.checkbox(&mut cx.view.cells, "Cell edges")
        .on_hover_text("Show the mesh, once the zoom leaves room for it");
    let si = ui.add_enabled(setup.units.is_some(), egui::Checkbox::new(&mut cx.view.si, "SI units"));
    si.on_hover_text("Label the axes in metres, seconds and volts")
        .on_disabled_hover_text("Give a density and a temperature under Setup, Output, first");
    ui.separator();
    for command in [Command::ResetView, Command::ToggleSide, Command::ToggleTheme, Command::Present] {
        command.menu_item(ui, cx);
    }
    // A browser has a zoom of its own.
    if !IS_BROWSER {
        ui.separator();
        egui::gui_zoom::zoom_menu_buttons(ui);
    }
}

fn panels(ui: &mut Ui, cx: &mut Context, setup: &Setup) {
    if ui.button("The usual panels").clicked() {
        cx.view.panels = Panel::dashboard(setup);
        cx.view.enlarged = None;
    }
    ui.separator();
    let slots = cx.workspace.scene(&cx.workspace.view).layout();
    for panel in Panel::all(setup) {
        let mut is_shown = cx.view.panels.contains(&panel);
        let is_crowded_out = cx.workspace.view.shows(panel) && slots.iter().all(|slot| slot.panel != panel);
        let remark = if is_crowded_out { " (no room beside the other species)" } else { "" };
        let checkbox = ui.checkbox(&mut is_shown, panel.label(Some(setup)) + remark);
        if checkbox.on_hover_text(panel.kind.description).changed() {
            cx.view.panels.retain(|other| *other != panel);
            if is_shown {
                cx.view.panels.push(panel);
            }
            cx.view.enlarged = None;
        }
    }
}

/// One button for each preset, under the title that it gives itself.
fn built_in(ui: &mut Ui, cx: &mut Context) {
    static SETUPS: LazyLock<Vec<Setup>> =
        LazyLock::new(|| PRESETS.iter().filter_map(|preset| Setup::from_toml(preset.text).ok()).collect());
    for setup in SETUPS.iter() {
        if ui.selectable_label(setup.title == cx.draft.title, &setup.title).clicked() {
            cx.send(Message::Open(Opening::of_setup(setup.clone())));
        }
    }
}

fn presets(ui: &mut Ui, cx: &mut Context, width: f32) {
    let combo = ComboBox::from_id_salt("preset")
        .selected_text(cx.draft.title.clone())
        .width(width)
        .height(MENU_SHARE * cx.screen.height())
        .truncate();
    let response = ui.allocate_ui(egui::vec2(width, ui.available_height()), |ui| {
        combo.show_ui(ui, |ui| {
            ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
            built_in(ui, cx);
        })
    });
    fields::name(response.inner.response, "Preset").on_hover_text("Start a built-in experiment");
}

fn tools(ui: &mut Ui, cx: &mut Context) {
    for (side, label, tooltip) in TOOLS {
        if ui.button(label).on_hover_text(tooltip).clicked() {
            cx.open_side(side);
        }
    }
    ui.separator();
    Command::Reverse.menu_item(ui, cx);
    Command::Pin.menu_item(ui, cx);
    Command::ClearTracers.menu_item(ui, cx);
    ui.separator();
    ui.menu_button("Memory", |ui| {
        let tooltip = "More memory makes rewinding a large run quicker, and holds a larger ensemble";
        for &mib in BUDGETS_MIB {
            let choice = ui.radio(cx.workspace.runs.budget_mib() == mib, format!("{mib} MiB"));
            if choice.on_hover_text(tooltip).clicked() {
                cx.send(RunsMessage::SetBudget(mib));
            }
        }
    });
}
