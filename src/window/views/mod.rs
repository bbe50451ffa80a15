//! The window's parts. Each reads the workspace, draws, and emits messages.

mod banner;
mod cfl_lab;
mod chart;
pub mod commands;
mod dashboard;
pub mod dialogs;
mod ensemble;
mod export_dialog;
mod fields;
mod help;
mod lesson;
mod menus;
mod paint;
mod question;
mod setup_panel;
mod species_panel;
pub mod system_dialog;
pub mod theme;
mod transport;

use egui::{CentralPanel, Frame, Panel, ScrollArea, Ui};

use crate::{
    plots::{View, figure::Colour},
    setup::Setup,
    window::workspace::{Message, Workspace},
};

/// What the side panel holds while no lesson is open.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Side {
    Hidden,
    #[default]
    Setup,
    CflLab,
    Ensemble,
}

/// The state of the window itself, as against what it shows.
#[derive(Default)]
pub struct WindowState {
    pub side: Side,
    pub is_presenting: bool,
    /// The size of everything, as last seen.
    pub zoom: f32,
    pub shows_help: bool,
    pub export: export_dialog::ExportDialog,
    pub prompt: Option<dialogs::Prompt>,
    /// Without it, paths can only be typed.
    pub open_system_dialog: Option<system_dialog::Opener>,
    stray_dialogs: Vec<dialogs::StrayDialog>,
    members: Option<usize>,
    textures: paint::Textures,
}

/// What every view is given. Changes to `view` and `draft` become messages when the frame ends.
pub struct Context<'a> {
    workspace: &'a Workspace,
    window: &'a mut WindowState,
    view: View,
    draft: Setup,
    messages: Vec<Message>,
}

impl Context<'_> {
    fn send(&mut self, message: Message) {
        self.messages.push(message);
    }
}

/// Draws the whole window, and returns what the user did.
pub fn show(ui: &mut Ui, workspace: &Workspace, window: &mut WindowState) -> Vec<Message> {
    let view = View { dark: ui.visuals().dark_mode, ..workspace.view.clone() };
    let cx = &mut Context { workspace, window, view, draft: workspace.draft.clone(), messages: Vec::new() };
    commands::take_shortcuts(ui, cx);
    if !cx.window.is_presenting {
        Panel::top("menus").show(ui, |ui| menus::show(ui, cx));
    }
    Panel::bottom("transport").show(ui, |ui| transport::show(ui, cx));
    side_panel(ui, cx);
    CentralPanel::default().frame(Frame::new().fill(theme::colour(ui, Colour::Page)).inner_margin(4)).show(
        ui,
        |ui| {
            banner::show(ui, cx);
            dashboard::show(ui, cx);
        },
    );
    help::show(ui, cx);
    export_dialog::show(ui, cx);
    if cx.window.prompt.is_none() {
        question::show(ui, cx);
    }
    dialogs::show(ui, cx);
    let look = (cx.view != workspace.view).then(|| Message::Look(Box::new(cx.view.clone())));
    let edit = (cx.draft != workspace.draft).then(|| Message::Edit(Box::new(cx.draft.clone())));
    // A field reports its typo in every frame, but only a change is news.
    let typo = match cx.messages.extract_if(.., |message| matches!(message, Message::Typo(_))).last() {
        Some(Message::Typo(typo)) => typo,
        _ => None,
    };
    let typo = (typo != workspace.typo).then_some(Message::Typo(typo));
    [look, edit, typo].into_iter().flatten().chain(cx.messages.drain(..)).collect()
}

fn side_panel(ui: &mut Ui, cx: &mut Context) {
    let contents: fn(&mut Ui, &mut Context) = match cx.window.side {
        _ if cx.workspace.reading.is_some() => lesson::show,
        _ if cx.window.is_presenting => return,
        Side::Hidden => return,
        Side::Setup => setup_panel::show,
        Side::CflLab => cfl_lab::show,
        Side::Ensemble => ensemble::show,
    };
    Panel::left("side").default_size(280.0).size_range(250.0..=460.0).show(ui, |ui| {
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            ui.add_space(6.0);
            contents(ui, cx);
        });
    });
}

/// A tool's title, with the way back to the setup.
fn side_heading(ui: &mut Ui, cx: &mut Context, title: &str) {
    ui.horizontal(|ui| {
        ui.heading(title);
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| close_button(ui, cx));
    });
}

fn close_button(ui: &mut Ui, cx: &mut Context) {
    const LABEL: &str = "Back to the setup";
    if fields::name(ui.add(egui::Button::new("✕").frame_when_inactive(false)), LABEL)
        .on_hover_text(LABEL)
        .clicked()
    {
        cx.open_side(Side::Setup);
    }
}
