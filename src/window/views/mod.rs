//! The window's parts. Each reads the workspace, draws, and emits messages.

pub mod answer;
mod banner;
mod cfl_lab;
mod chart;
pub mod commands;
mod course;
mod dashboard;
pub mod dialogs;
mod embedded;
mod ensemble;
mod export_dialog;
mod fields;
mod help;
mod lesson;
mod menus;
mod paint;
mod prose;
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

use egui::{CentralPanel, Frame, Panel, ScrollArea, Ui};
use screen::Screen;

use crate::{
    error::Result,
    lessons::Tool,
    links::{Embedding, Link},
    plots::{View, figure::Colour},
    setup::Setup,
    window::workspace::{DraftMessage, Message, Phase, Workspace},
};

const SIDE_WIDTH: f32 = 280.0;
const SIDE_WIDTHS: RangeInclusive<f32> = 250.0..=460.0;
/// A lesson's text takes this share of the window's width, up to its usual one.
const LESSON_SHARE: f32 = 0.31;
const USUAL_LESSON_WIDTH: f32 = 440.0;
const LESSON_WIDTHS: RangeInclusive<f32> = 260.0..=640.0;
/// Under the plots, the side panel takes this share of the screen's height.
const SIDE_SHARE: f32 = 0.36;

/// What the side panel holds while no lesson is open.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Side {
    Hidden,
    #[default]
    Setup,
    CflLab,
    Ensemble,
    Theory,
    Scan,
    Touch,
    Shape,
}

/// The state of the window itself, as against what it shows.
#[derive(Default)]
pub struct WindowState {
    pub side: Side,
    pub is_presenting: bool,
    /// The main pointer is a finger.
    pub is_touched: bool,
    /// The size of everything, as last seen.
    pub zoom: f32,
    pub shows_help: bool,
    pub shows_course: bool,
    pub export: export_dialog::ExportDialog,
    pub share: share::ShareDialog,
    /// Only the panels and these sliders are on show.
    pub embedding: Option<Embedding>,
    pub prompt: Option<dialogs::Prompt>,
    /// Without it, paths can only be typed.
    pub open_system_dialog: Option<system_dialog::Opener>,
    stray_dialogs: Vec<dialogs::StrayDialog>,
    members: Option<usize>,
    scan: Option<theory::ScanForm>,
    /// The phase speed that the pointer was at in the last frame.
    pointed_speed: Option<f64>,
    brush: touch::Brush,
    /// Where the pointer has been in the present drag, on a chart that is being drawn on.
    path: Vec<[f64; 2]>,
    /// The f(v) that this drag has drawn so far.
    drawn: Vec<[f64; 2]>,
    /// The lesson's ID, the step and the phase that were last drawn.
    lesson_place: Option<(String, usize, Phase)>,
    textures: paint::Textures,
}

impl WindowState {
    /// A link to all that is on show.
    pub fn link(&self, workspace: &Workspace, time: Option<f64>) -> Result<Link> {
        let opens_cfl_lab = self.side == Side::CflLab && workspace.course.reading().is_none();
        Ok(Link { opens_cfl_lab, embedding: self.embedding.clone(), ..workspace.link(time)? })
    }

    fn has_menus(&self) -> bool {
        !self.is_presenting && self.embedding.is_none()
    }
}

/// What every view is given. Changes to `view` and `draft` become messages when the frame ends.
pub struct Context<'a> {
    workspace: &'a Workspace,
    window: &'a mut WindowState,
    screen: Screen,
    view: View,
    draft: Setup,
    messages: Vec<Message>,
}

impl Context<'_> {
    fn send(&mut self, message: impl Into<Message>) {
        self.messages.push(message.into());
    }

    /// The tool at the side. A lesson holds it back until the reader's prediction is in.
    fn tool(&self) -> Option<Tool> {
        match (self.workspace.course.reading(), self.window.side) {
            (Some(reading), _) => reading
                .step()
                .tool
                .filter(|_| reading.phase > Phase::Predict || !reading.step().has_secret_answer()),
            (None, Side::Touch) => Some(Tool::Brush),
            (None, Side::Shape) => Some(Tool::Shape),
            _ => None,
        }
    }

    fn has_dialog(&self) -> bool {
        let window = &self.window;
        window.prompt.is_some()
            || window.export.is_open
            || window.share.is_open
            || window.shows_course
            || self.workspace.question.is_some()
    }

    /// The frame's messages. Changes to the view and the draft come first, so that a command acts on them.
    fn take_messages(self, is_held: bool) -> Vec<Message> {
        // A field reports its typo in every frame.
        let mut typo = None;
        let mut commands = Vec::new();
        for message in self.messages {
            match message {
                Message::Draft(DraftMessage::Typo(error)) => typo = error,
                other => commands.push(other),
            }
        }
        // A hold begins before the edit that it makes, and ends after it.
        let mut edits = vec![DraftMessage::Edit(self.draft.into()), DraftMessage::Typo(typo)];
        edits.insert(if is_held { 0 } else { 1 }, DraftMessage::Hold(is_held));
        edits.retain(|edit| self.workspace.draft.is_news(edit));
        let look = (self.view != self.workspace.view).then(|| Message::Look(self.view.into()));
        look.into_iter().chain(edits.into_iter().map(Message::Draft)).chain(commands).collect()
    }
}

/// Draws the whole window, and returns what the user did.
pub fn show(ui: &mut Ui, workspace: &Workspace, window: &mut WindowState) -> Vec<Message> {
    let view = View { dark: ui.visuals().dark_mode, ..workspace.view.clone() };
    let screen = Screen::new(ui.ctx(), window.is_touched);
    let mut context = Context {
        workspace,
        window,
        screen,
        view,
        draft: workspace.draft.setup().clone(),
        messages: Vec::new(),
    };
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
    let contents: fn(&mut Ui, &mut Context) = match cx.window.side {
        _ if cx.workspace.course.reading().is_some() => lesson::show,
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
    let panel = if cx.screen.is_upright_phone() {
        Panel::bottom("under").exact_size(SIDE_SHARE * cx.screen.height())
    } else if cx.workspace.course.reading().is_some() {
        let width = (LESSON_SHARE * ui.available_width()).clamp(*LESSON_WIDTHS.start(), USUAL_LESSON_WIDTH);
        Panel::left("lesson").default_size(width).size_range(LESSON_WIDTHS)
    } else {
        Panel::left("side").default_size(SIDE_WIDTH).size_range(SIDE_WIDTHS)
    };
    panel.show(ui, |ui| {
        if cx.workspace.course.reading().is_some() {
            ui.add_space(6.0);
            lesson::heading(ui, cx);
        }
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
    let button = ui.add(egui::Button::new("✕").frame_when_inactive(false));
    if fields::name(button, LABEL).on_hover_text(LABEL).clicked() {
        cx.open_side(Side::Setup);
    }
}
