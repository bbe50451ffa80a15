//! What every view is given, and the state of the window itself.

use super::{
    forms::{Brush, ExportDialog, Prompt, ShareDialog},
    paint,
    screen::Screen,
    system_dialog,
};
use crate::{
    error::Result,
    lessons::Tool,
    links::{Embedding, Link},
    plots::{Panel, View, panels},
    setup::Setup,
    window::workspace::{DraftMessage, Message, Phase, ScanForm, Workspace},
};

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

/// Each with its title and its tooltip.
pub const TOOLS: [(Side, &str, &str); 6] = [
    (Side::CflLab, "CFL lab", "See what sets the time step, and what too long a step does"),
    (Side::Ensemble, "Ensemble", "Run many members with different noise, and see their statistics"),
    (
        Side::Theory,
        "Landau's theory",
        "See the roots in the complex plane, the contour and the Nyquist diagram",
    ),
    (Side::Scan, "Scan", "Vary one number over many runs, and compare their rates with theory"),
    (Side::Touch, "Touch the plasma", "Add or remove particles with a brush, or reverse them all"),
    (Side::Shape, "Shape f(v)", "Draw a distribution, and see at once whether it is unstable"),
];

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
    pub export: ExportDialog,
    pub share: ShareDialog,
    /// Only the panels and these sliders are on show.
    pub embedding: Option<Embedding>,
    pub prompt: Option<Prompt>,
    /// Without it, paths can only be typed.
    pub open_system_dialog: Option<system_dialog::Opener>,
    /// Closed prompts whose system dialog may still be open. Not every kind can be closed from here, and a name
    /// that is chosen in one must still count.
    pub stray_dialogs: Vec<Prompt>,
    pub members: Option<usize>,
    pub scan: Option<ScanForm>,
    /// The phase speed that the pointer was at in the last frame.
    pub pointed_speed: Option<f64>,
    pub brush: Brush,
    /// Where the pointer has been in the present drag, on a chart that is being drawn on.
    pub path: Vec<[f64; 2]>,
    /// The f(v) that this drag has drawn so far.
    pub drawn: Vec<[f64; 2]>,
    /// The lesson's ID, the step and the phase that were last drawn.
    pub lesson_place: Option<(String, usize, Phase)>,
    pub textures: paint::Textures,
}

impl WindowState {
    /// A link to the draft, with the view, the pinned runs and the lesson.
    pub fn link(&self, workspace: &Workspace, time: Option<f64>) -> Result<Link> {
        let mut link = Link::of_setup(workspace.draft.checked()?.clone());
        link.time = time;
        link.view = workspace.view.choices();
        link.follows_sliders = workspace.draft.follows_sliders();
        link.lesson = workspace.course.reading().map(|reading| (reading.lesson.clone(), reading.index));
        link.opens_cfl_lab = self.side == Side::CflLab && link.lesson.is_none();
        link.embedding = self.embedding.clone();
        for (index, run) in workspace.runs.iter().enumerate() {
            if index == 0 && run.setup() == workspace.draft.setup() {
                link.tracers = run.tracers.clone();
            } else if run.is_pinned {
                link.pinned.push(run.setup().clone());
            }
        }
        Ok(link)
    }

    /// Also before the first frame has arranged the window.
    pub fn is_embedded(&self, workspace: &Workspace) -> bool {
        let arranged = workspace.outbox.arrangement.as_ref().map(|arrangement| &arrangement.embedding);
        arranged.unwrap_or(&self.embedding).is_some()
    }

    pub fn has_menus(&self) -> bool {
        !self.is_presenting && self.embedding.is_none()
    }
}

/// What every view is given. Changes to `view` and `draft` become messages when the frame ends.
pub struct Context<'a> {
    pub workspace: &'a Workspace,
    pub window: &'a mut WindowState,
    pub screen: Screen,
    pub view: View,
    pub draft: Setup,
    pub messages: Vec<Message>,
}

impl Context<'_> {
    pub fn send(&mut self, message: impl Into<Message>) {
        self.messages.push(message.into());
    }

    /// The tool at the side. A lesson holds it back until the reader's prediction is in.
    pub fn tool(&self) -> Option<Tool> {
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

    pub fn has_dialog(&self) -> bool {
        let window = &self.window;
        window.prompt.is_some()
            || window.export.is_open
            || window.share.is_open
            || window.shows_course
            || self.workspace.question.is_some()
    }

    /// Puts a tool in the side panel, and its panels on the dashboard.
    pub fn open_side(&mut self, side: Side) {
        let is_leaving_tool = !matches!(self.window.side, Side::Hidden | Side::Setup)
            || self.workspace.course.reading().is_some();
        self.view.enlarged = None;
        match side {
            Side::CflLab => {
                let phase_space = panels::phase_space::PANEL.of(self.draft.species.lightest());
                self.view.panels = vec![phase_space, panels::stability::PANEL, panels::modes::PANEL]
            }
            Side::Theory => self.view.panels = panels::OF_THEORY.to_vec(),
            Side::Shape => self.view.panels = panels::OF_SHAPING.to_vec(),
            Side::Scan => self.view.panels = panels::OF_A_SCAN.to_vec(),
            Side::Ensemble => self.view.panels = Panel::of_ensemble(3),
            _ if is_leaving_tool => self.view.panels = Panel::dashboard(&self.draft),
            _ => {}
        }
        self.window.side = side;
        self.send(Message::CloseLesson);
        let follows = matches!(side, Side::CflLab | Side::Theory | Side::Shape);
        if is_leaving_tool || follows {
            self.send(DraftMessage::FollowSliders(follows));
        }
    }

    /// The frame's messages. Changes to the view and the draft come first, so that a command acts on them.
    pub fn take_messages(self, is_held: bool) -> Vec<Message> {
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
