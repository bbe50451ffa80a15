//! Each command owns its label, tooltip and shortcut, and feeds the menus and the shortcut sheet.

use egui::{Button, Key, KeyboardShortcut, Modifiers, Response, Theme, Ui, ViewportCommand};

use super::{Context, Prompt, Purpose, Side};
use crate::{
    setup::Action,
    window::{
        IS_BROWSER,
        workspace::{CourseMessage, DraftMessage, Message, OutboxMessage, PlaybackMessage, RunsMessage},
    },
};

/// How much larger everything is while presenting.
pub const PRESENTATION_ZOOM: f32 = 1.35;

pub struct Entry {
    pub command: Command,
    pub label: &'static str,
    pub tooltip: &'static str,
    pub shortcut: KeyboardShortcut,
}

/// Declares each command once, with its label, its keys and its tooltip.
macro_rules! commands {
    ($($name:ident: $label:literal, $modifiers:ident $key:ident, $tooltip:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub enum Command { $($name),* }

        pub const COMMANDS: &[Entry] = &[$(Entry {
            command: Command::$name,
            label: $label,
            tooltip: $tooltip,
            shortcut: KeyboardShortcut::new($modifiers, Key::$key),
        }),*];
    };
}

const PLAIN: Modifiers = Modifiers::NONE;
const CTRL: Modifiers = Modifiers::COMMAND;
const CTRL_SHIFT: Modifiers = Modifiers::COMMAND.plus(Modifiers::SHIFT);

commands! {
    Play: "Play or pause", PLAIN Space, "Play on from here, or pause";
    Step: "Step", PLAIN ArrowRight, "Take one time step";
    StepBack: "Step back", PLAIN ArrowLeft, "Go back one time step";
    Rewind: "Rewind", PLAIN Home, "Go to t = 0 in this run";
    Restart: "Restart", PLAIN R, "Start a new run with the setup as it now stands";
    Faster: "Faster", PLAIN CloseBracket, "Play faster; the steps stay the same";
    Slower: "Slower", PLAIN OpenBracket, "Play slower; the steps stay the same";
    Loop: "Loop", PLAIN L, "Play a range of time over and over";
    Undo: "Undo", CTRL Z, "Take back the last edit, stroke or reversal";
    Redo: "Redo", CTRL_SHIFT Z, "Do again what was undone";
    Reverse: "Reverse velocities", PLAIN V, "Turn every velocity round, and play on";
    Course: "Lessons", PLAIN H, "Show the course";
    NextStep: "Next step of a lesson", PLAIN N, "Go on to the next step";
    PreviousStep: "Previous step", PLAIN B, "Go back a step";
    Pin: "Pin this run", PLAIN P, "Keep this run on show, to compare the next with it";
    ClearTracers: "Clear tracers", PLAIN X, "Remove the tracer particles; click phase space to drop more";
    ResetView: "Reset zoom and colours", PLAIN Num0,
        "Undo all zooming, and fit the colour limits to this moment";
    ToggleSide: "Setup panel", PLAIN S, "Show or hide the side panel";
    ToggleTheme: "Light or dark", PLAIN D, "Switch between the light and the dark theme";
    Present: "Presentation mode", PLAIN F, "Full screen with large text and only the chosen panels";
    Open: "Open…", CTRL O, "Open a setup, a lesson, or a PNG or HDF5 file that Vlasoscope wrote";
    OpenFolder: "Open run or ensemble…", CTRL_SHIFT O, "Open a folder that holds a run or an ensemble";
    SaveSetup: "Save setup…", CTRL S, "Save the setup as a TOML file";
    SaveRun: "Save run…", CTRL_SHIFT S, "Save the run so far as a folder, to reopen or resume";
    Export: "Export…", CTRL E, "Save a snapshot, a picture or an animation";
    Copy: "Copy picture", PLAIN C, "Copy the panels on show to the clipboard";
    CopyLink: "Copy link", PLAIN K, "Copy a link that holds this experiment, its view and its lesson";
    Share: "Share…", PLAIN Q, "Show the link as a QR code, or embed it in lecture notes";
    Help: "Shortcuts", PLAIN F1, "List the keys and the mouse gestures";
    Quit: "Quit", CTRL Q, "Close the window";
}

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

    pub fn show(self, ui: &mut Ui, cx: &mut Context, button: Button) {
        let response = ui.add(button);
        self.attach(ui, cx, response);
    }

    pub fn button(self, ui: &mut Ui, cx: &mut Context) {
        self.show(ui, cx, Button::new(self.entry().label));
    }

    pub fn menu_item(self, ui: &mut Ui, cx: &mut Context) {
        let Entry { label, shortcut, .. } = self.entry();
        if self.is_offered(cx) {
            self.show(ui, cx, Button::new(*label).shortcut_text(shortcut_text(ui, shortcut)));
        }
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
            Self::Faster => cx.send(PlaybackMessage::SetSpeed(playback.speed() + 1)),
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
            Self::Copy => cx.send(Message::Copy(cx.window.export.page, None)),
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
    fn each_command_has_its_own_shortcut() {
        for (index, entry) in COMMANDS.iter().enumerate() {
            assert!(COMMANDS[..index].iter().all(|earlier| earlier.shortcut != entry.shortcut));
        }
    }
}
