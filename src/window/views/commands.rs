//! Each command owns its label, tooltip and shortcut, and feeds the menus and the shortcut sheet.

use egui::{Button, Key, KeyboardShortcut, Modifiers, Response, Theme, Ui, ViewportCommand};

use super::{Context, Prompt, Purpose, Side};
use crate::{
    setup::Action,
    window::{
        IS_BROWSER,
        workspace::{
            CourseMessage, DraftMessage, Message, OutboxMessage, PlaybackMessage, RunsMessage, SPEEDS,
        },
    },
};

/// How much larger everything is while presenting.
pub const PRESENTATION_ZOOM: f32 = 1.35;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    Play,
    Step,
    StepBack,
    Rewind,
    Restart,
    Faster,
    Slower,
    Loop,
    Undo,
    Redo,
    Reverse,
    Course,
    NextStep,
    PreviousStep,
    Pin,
    ClearTracers,
    ResetView,
    ToggleSide,
    ToggleTheme,
    Present,
    Open,
    OpenFolder,
    SaveSetup,
    SaveRun,
    Export,
    Copy,
    CopyLink,
    Share,
    Help,
    Quit,
}

pub struct Entry {
    pub command: Command,
    pub label: &'static str,
    pub tooltip: &'static str,
    pub shortcut: KeyboardShortcut,
}

const fn entry(
    command: Command,
    label: &'static str,
    modifiers: Modifiers,
    key: Key,
    tooltip: &'static str,
) -> Entry {
    Entry { command, label, tooltip, shortcut: KeyboardShortcut::new(modifiers, key) }
}

const PLAIN: Modifiers = Modifiers::NONE;
const CTRL: Modifiers = Modifiers::COMMAND;
const CTRL_SHIFT: Modifiers = Modifiers::COMMAND.plus(Modifiers::SHIFT);

/// In the order of [`Command`].
pub const COMMANDS: [Entry; 30] = [
    entry(Command::Play, "Play or pause", PLAIN, Key::Space, "Play on from here, or pause"),
    entry(Command::Step, "Step", PLAIN, Key::ArrowRight, "Take one time step"),
    entry(Command::StepBack, "Step back", PLAIN, Key::ArrowLeft, "Go back one time step"),
    entry(Command::Rewind, "Rewind", PLAIN, Key::Home, "Go to t = 0 in this run"),
    entry(Command::Restart, "Restart", PLAIN, Key::R, "Start a new run with the setup as it now stands"),
    entry(Command::Faster, "Faster", PLAIN, Key::CloseBracket, "Play faster; the steps stay the same"),
    entry(Command::Slower, "Slower", PLAIN, Key::OpenBracket, "Play slower; the steps stay the same"),
    entry(Command::Loop, "Loop", PLAIN, Key::L, "Play a range of time over and over"),
    entry(Command::Undo, "Undo", CTRL, Key::Z, "Take back the last edit, stroke or reversal"),
    entry(Command::Redo, "Redo", CTRL_SHIFT, Key::Z, "Do again what was undone"),
    entry(Command::Reverse, "Reverse velocities", PLAIN, Key::V, "Turn every velocity round, and play on"),
    entry(Command::Course, "Lessons", PLAIN, Key::H, "Show the course"),
    entry(Command::NextStep, "Next step of a lesson", PLAIN, Key::N, "Go on to the next step"),
    entry(Command::PreviousStep, "Previous step", PLAIN, Key::B, "Go back a step"),
    entry(Command::Pin, "Pin this run", PLAIN, Key::P, "Keep this run on show, to compare the next with it"),
    entry(
        Command::ClearTracers,
        "Clear tracers",
        PLAIN,
        Key::X,
        "Remove the tracer particles; click phase space to drop more",
    ),
    entry(
        Command::ResetView,
        "Reset zoom and colours",
        PLAIN,
        Key::Num0,
        "Undo all zooming, and fit the colour limits to this moment",
    ),
    entry(Command::ToggleSide, "Setup panel", PLAIN, Key::S, "Show or hide the side panel"),
    entry(
        Command::ToggleTheme,
        "Light or dark",
        PLAIN,
        Key::D,
        "Switch between the light and the dark theme",
    ),
    entry(
        Command::Present,
        "Presentation mode",
        PLAIN,
        Key::F,
        "Full screen with large text and only the chosen panels",
    ),
    entry(
        Command::Open,
        "Open…",
        CTRL,
        Key::O,
        "Open a setup, a lesson, or a PNG or HDF5 file that Vlasoscope wrote",
    ),
    entry(
        Command::OpenFolder,
        "Open run or ensemble…",
        CTRL_SHIFT,
        Key::O,
        "Open a folder that holds a run or an ensemble",
    ),
    entry(Command::SaveSetup, "Save setup…", CTRL, Key::S, "Save the setup as a TOML file"),
    entry(
        Command::SaveRun,
        "Save run…",
        CTRL_SHIFT,
        Key::S,
        "Save the run so far as a folder, to reopen or resume",
    ),
    entry(Command::Export, "Export…", CTRL, Key::E, "Save a snapshot, a picture or an animation"),
    entry(Command::Copy, "Copy picture", PLAIN, Key::C, "Copy the panels on show to the clipboard"),
    entry(
        Command::CopyLink,
        "Copy link",
        PLAIN,
        Key::K,
        "Copy a link that holds this experiment, its view and its lesson",
    ),
    entry(
        Command::Share,
        "Share…",
        PLAIN,
        Key::Q,
        "Show the link as a QR code, or embed it in lecture notes",
    ),
    entry(Command::Help, "Shortcuts", PLAIN, Key::F1, "List the keys and the mouse gestures"),
    entry(Command::Quit, "Quit", CTRL, Key::Q, "Close the window"),
];

/// A shortcut as it is written in a menu.
pub fn shortcut_text(ui: &Ui, shortcut: &KeyboardShortcut) -> String {
    ui.ctx().format_shortcut(shortcut).replace("OpenBracket", "[").replace("CloseBracket", "]")
}

pub fn take_shortcuts(ui: &Ui, cx: &mut Context) {
    let has_dialog = cx.has_dialog();
    let is_typing = ui.ctx().egui_wants_keyboard_input();
    // A shortcut also matches with Shift held, so those that need Shift go first.
    for Entry { command, shortcut, .. } in COMMANDS.iter().rev() {
        // A text field has an undo of its own.
        let is_its_undo = matches!(command, Command::Undo | Command::Redo) && ui.ctx().text_edit_focused();
        let is_part_of_text = is_typing && !shortcut.modifiers.command || is_its_undo;
        if (has_dialog || is_part_of_text) && *command != Command::Quit || !command.is_offered(cx) {
            continue;
        }
        let presses =
            ui.input_mut(|input| input.count_and_consume_key(shortcut.modifiers, shortcut.logical_key));
        for _ in 0..presses {
            command.run(ui, cx);
        }
    }
    let is_escape_taken = has_dialog || is_typing || egui::Popup::is_any_open(ui.ctx());
    if !is_escape_taken && ui.input(|input| input.key_pressed(Key::Escape)) {
        escape(ui, cx);
    }
}

/// Closes the topmost thing that is open.
fn escape(ui: &Ui, cx: &mut Context) {
    if cx.window.shows_help {
        cx.window.shows_help = false;
    } else if cx.view.enlarged.is_some() {
        cx.view.enlarged = None;
    } else if cx.window.is_presenting {
        Command::Present.run(ui, cx);
    } else if ui.input(|input| input.viewport().fullscreen == Some(true)) {
        ui.ctx().send_viewport_cmd(ViewportCommand::Fullscreen(false));
    }
}

/// The loop covers the run so far or, at t = 0, the whole run.
fn toggle_loop(cx: &mut Context) {
    let mut range = None;
    if cx.workspace.playback.repeat().is_none()
        && let Some(run) = cx.workspace.runs.first()
    {
        let end = if run.time() > 0.0 { run.time() } else { run.setup().scheme.end_time };
        range = Some([0.0, end]);
    }
    cx.send(PlaybackMessage::SetLoop(range));
}

/// After a lesson's last step comes the course's start screen.
fn turn_page(cx: &mut Context, goes_on: bool) {
    let Some(reading) = cx.workspace.course.reading() else { return };
    if !goes_on {
        cx.messages.extend(reading.index.checked_sub(1).map(|index| CourseMessage::EnterStep(index).into()));
    } else if reading.index + 1 < reading.lesson.steps.len() {
        cx.send(CourseMessage::EnterStep(reading.index + 1));
    } else {
        cx.window.shows_course = true;
    }
}

fn toggle_presenting(ctx: &egui::Context, cx: &mut Context) {
    let is_presenting = !cx.window.is_presenting;
    cx.window.is_presenting = is_presenting;
    cx.send(OutboxMessage::DismissNotice);
    let change = if is_presenting { PRESENTATION_ZOOM } else { PRESENTATION_ZOOM.recip() };
    ctx.set_zoom_factor(ctx.zoom_factor() * change);
    ctx.send_viewport_cmd(ViewportCommand::Fullscreen(is_presenting));
}

impl Command {
    fn entry(self) -> &'static Entry {
        &COMMANDS[self as usize]
    }

    pub fn is_offered(self, cx: &Context) -> bool {
        match self {
            Self::Play | Self::Step | Self::StepBack | Self::Rewind | Self::Restart => true,
            Self::Faster | Self::Slower | Self::ClearTracers | Self::ResetView => true,
            Self::Quit => !IS_BROWSER,
            Self::OpenFolder | Self::SaveRun if IS_BROWSER => false,
            _ => cx.window.embedding.is_none(),
        }
    }

    /// Runs the command if `response` was clicked, and gives it the command's tooltip.
    pub fn attach(self, ui: &Ui, cx: &mut Context, response: Response) {
        let Entry { tooltip, shortcut, .. } = self.entry();
        if response.on_hover_text(format!("{tooltip} ({})", shortcut_text(ui, shortcut))).clicked() {
            self.run(ui, cx);
        }
    }

    pub fn button(self, ui: &mut Ui, cx: &mut Context) {
        let response = ui.button(self.entry().label);
        self.attach(ui, cx, response);
    }

    pub fn menu_item(self, ui: &mut Ui, cx: &mut Context) {
        if !self.is_offered(cx) {
            return;
        }
        let Entry { label, shortcut, .. } = self.entry();
        let response = ui.add(Button::new(*label).shortcut_text(shortcut_text(ui, shortcut)));
        self.attach(ui, cx, response);
    }

    pub fn run(self, ui: &Ui, cx: &mut Context) {
        let ctx = ui.ctx();
        let playback = &cx.workspace.playback;
        match self {
            Self::Play => cx.send(PlaybackMessage::TogglePlay),
            Self::Step => cx.send(PlaybackMessage::Step(1)),
            Self::StepBack => cx.send(PlaybackMessage::Step(-1)),
            Self::Rewind => cx.send(PlaybackMessage::Seek(0.0)),
            Self::Restart => cx.send(Message::Restart),
            Self::Faster => cx.send(PlaybackMessage::SetSpeed((playback.speed() + 1).min(SPEEDS.len() - 1))),
            Self::Slower => cx.send(PlaybackMessage::SetSpeed(playback.speed().saturating_sub(1))),
            Self::Loop => toggle_loop(cx),
            Self::Undo => cx.send(DraftMessage::Undo),
            Self::Redo => cx.send(DraftMessage::Redo),
            Self::Reverse => cx.send(DraftMessage::Touch(Action::Reverse, None)),
            Self::Course => cx.window.shows_course = true,
            Self::NextStep => turn_page(cx, true),
            Self::PreviousStep => turn_page(cx, false),
            Self::Pin => cx.send(RunsMessage::Pin),
            Self::ClearTracers => cx.send(RunsMessage::RemoveTracers(usize::MAX)),
            Self::ResetView => cx.view.reset(),
            Self::ToggleSide => {
                let is_showing = cx.workspace.course.reading().is_none() && cx.window.side == Side::Setup;
                cx.open_side(if is_showing { Side::Hidden } else { Side::Setup });
            }
            Self::ToggleTheme => {
                ctx.set_theme(if ctx.theme() == Theme::Dark { Theme::Light } else { Theme::Dark })
            }
            Self::Present => toggle_presenting(ctx, cx),
            Self::Open => Prompt::ask(ui, cx, Purpose::Open),
            Self::OpenFolder => Prompt::ask(ui, cx, Purpose::OpenFolder),
            Self::SaveSetup => Prompt::ask(ui, cx, Purpose::SaveSetup),
            Self::SaveRun => Prompt::ask(ui, cx, Purpose::SaveRun),
            Self::Export => super::export_dialog::open(cx),
            Self::Copy => cx.send(Message::Copy(cx.window.export.page(), None)),
            Self::CopyLink => super::share::copy_link(cx),
            Self::Share => super::share::open(cx),
            Self::Help => cx.window.shows_help = !cx.window.shows_help,
            Self::Quit => cx.send(Message::Quit),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::COMMANDS;

    #[test]
    fn each_command_has_its_own_entry_and_shortcut() {
        for (index, entry) in COMMANDS.iter().enumerate() {
            assert_eq!(entry.command as usize, index);
            assert!(COMMANDS[..index].iter().all(|earlier| earlier.shortcut != entry.shortcut));
        }
    }
}
