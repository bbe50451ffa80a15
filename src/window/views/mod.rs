//! The window's parts. Each reads the workspace, draws, and emits messages.

pub mod answer;
mod banner;
mod cfl_lab;
mod chart;
pub mod commands;
mod context;
mod course;
mod dashboard;
mod dialogs;
mod embedded;
mod ensemble;
mod export_dialog;
mod fields;
mod forms;
mod help;
mod lesson;
mod menus;
pub mod paint;
mod prose;
mod purpose;
mod question;
mod safekeeping;
pub mod screen;
mod setup_panel;
mod shaping;
mod share;
mod species_panel;
pub mod system_dialog;
pub mod theme;
mod theory;
mod touch;
mod transport;
mod trust;
mod wording;

use std::ops::RangeInclusive;

use context::Context;
pub use context::{Side, WindowState};
use egui::{Align, CentralPanel, Frame, Layout, Panel, ScrollArea, Ui};
use forms::Prompt;
pub use purpose::Purpose;
use screen::Screen;

use crate::{
    plots::{View, figure::Colour},
    window::workspace::{Message, Workspace},
};

const SIDE_WIDTH: f32 = 280.0;
const SIDE_WIDTHS: RangeInclusive<f32> = 250.0..=460.0;
/// A lesson's text takes this share of the window's width, up to its usual one.
const LESSON_SHARE: f32 = 0.31;
const USUAL_LESSON_WIDTH: f32 = 440.0;
const LESSON_WIDTHS: RangeInclusive<f32> = 260.0..=640.0;
/// Under the plots, the side panel takes this share of the screen's height.
const SIDE_SHARE: f32 = 0.36;

/// Draws the whole window, and returns what the user did.
pub fn show(ui: &mut Ui, workspace: &Workspace, window: &mut WindowState) -> Vec<Message> {
    let view = View { dark: ui.visuals().dark_mode, ..workspace.view.clone() };
    let screen = Screen::new(ui.ctx().content_rect().size(), window.is_touched);
    let draft = workspace.draft.setup().clone();
    let mut context = Context { workspace, window, screen, view, draft, messages: Vec::new() };
    let cx = &mut context;
    commands::take_shortcuts(ui, cx);
    if cx.window.has_menus() {
        Panel::top("menus").show(ui, |ui| menus::show(ui, cx));
    }
    Panel::bottom("transport").show(ui, |ui| {
        embedded::sliders(ui, cx);
        transport::show(ui, cx);
    });
    side_panel(ui, cx);
    let page = Frame::new().fill(theme::colour(ui, Colour::Page)).inner_margin(4);
    CentralPanel::default().frame(page).show(ui, |ui| {
        banner::show(ui, cx);
        dashboard::show(ui, cx);
    });
    help::show(ui, cx);
    course::show(ui, cx);
    export_dialog::show(ui, cx);
    share::show(ui, cx);
    if cx.window.prompt.is_none() {
        question::show(ui, cx);
    }
    dialogs::show(ui, cx);
    context.take_messages(ui.input(|input| input.pointer.any_down()) || ui.ctx().text_edit_focused())
}

fn side_panel(ui: &mut Ui, cx: &mut Context) {
    let is_reading = cx.workspace.course.reading().is_some();
    let contents: fn(&mut Ui, &mut Context) = match cx.window.side {
        _ if is_reading => lesson::show,
        _ if !cx.window.has_menus() => return,
        Side::Hidden => return,
        Side::Setup => setup_panel::show,
        Side::CflLab => cfl_lab::show,
        Side::Ensemble => ensemble::show,
        Side::Theory => theory::landau,
        Side::Scan => theory::scan,
        Side::Touch => touch::show,
        Side::Shape => shaping::show,
    };
    let tool = context::TOOLS.into_iter().find(|(side, ..)| *side == cx.window.side && !is_reading);
    let panel = if cx.screen.is_upright_phone() {
        Panel::bottom("under").exact_size(SIDE_SHARE * cx.screen.height())
    } else if is_reading {
        let width = (LESSON_SHARE * ui.available_width()).clamp(*LESSON_WIDTHS.start(), USUAL_LESSON_WIDTH);
        Panel::left("lesson").default_size(width).size_range(LESSON_WIDTHS)
    } else {
        Panel::left("side").default_size(SIDE_WIDTH).size_range(SIDE_WIDTHS)
    };
    panel.show(ui, |ui| {
        if is_reading {
            ui.add_space(6.0);
            lesson::heading(ui, cx);
        }
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            ui.add_space(6.0);
            if let Some((_, title, _)) = tool {
                ui.horizontal(|ui| {
                    ui.heading(title);
                    ui.with_layout(Layout::right_to_left(Align::Center), |ui| lesson::close_button(ui, cx));
                });
            }
            contents(ui, cx);
        });
    });
}
