//! Asking for a path: through the system's dialog where there is one, and always by typing.

use std::{
    path::{Path, PathBuf},
    sync::mpsc::{Receiver, TryRecvError},
};

use egui::{
    Id, Key, Modal, TextEdit, Ui,
    text::{CCursor, CCursorRange},
};

use super::{
    Context, fields,
    system_dialog::{self, Reply},
    theme,
};
use crate::{
    export::{Format, Request, frame_path},
    lessons::handout::Kind,
    plots::Panel,
    runs::storage::folder::RunFolder,
    setup::Choice,
    window::workspace::{CourseMessage, DraftMessage, EnsembleMessage, Message, RunsMessage},
};

#[derive(Clone)]
pub enum Purpose {
    Open,
    OpenFolder,
    SaveSetup,
    SaveRun,
    SaveEnsemble,
    SaveAnswers,
    LoadAnswers,
    Handout(Kind),
    Export(Format, Request, Option<Panel>),
}

#[derive(Clone, Copy, PartialEq)]
enum Decision {
    Confirmed,
    Cancelled,
}

pub struct Prompt {
    purpose: Purpose,
    typed: String,
    /// The system's dialog, while it is open.
    system_dialog: Option<Receiver<Reply>>,
    /// The text field has yet to get the keyboard's focus.
    wants_focus: bool,
}

/// A system dialog that may still be open, although its prompt has been closed. Not every kind can
/// be closed from here, and a name that is chosen in it must still count.
pub struct StrayDialog(Prompt);

impl Purpose {
    pub(super) fn title(&self) -> &'static str {
        match self {
            Self::Open => "Open a file or a link",
            Self::OpenFolder => "Open a run or ensemble folder",
            Self::SaveSetup => "Save the setup",
            Self::SaveRun => "Save the run as a folder",
            Self::SaveEnsemble => "Save the ensemble as a folder",
            Self::SaveAnswers => "Save my answers to every lesson",
            Self::LoadAnswers => "Load answers from a file",
            Self::Handout(_) => "Save as a web page",
            Self::Export(..) => "Export to a file",
        }
    }

    pub(super) fn extension(&self) -> Option<&'static str> {
        match self {
            Self::SaveSetup | Self::SaveAnswers => Some("toml"),
            Self::Handout(_) => Some("html"),
            Self::Export(format, ..) => Some(format.key()),
            _ => None,
        }
    }

    fn is_opening(&self) -> bool {
        matches!(self, Self::Open | Self::OpenFolder | Self::LoadAnswers)
    }

    /// A name made of the title's letters and digits alone, so that a title never chooses a path.
    fn suggested_name(&self, title: &str) -> String {
        const MOST_WORDS: usize = 8;
        let pieces = title.split(|c: char| !c.is_alphanumeric());
        let words: Vec<&str> = pieces.filter(|word| !word.is_empty()).take(MOST_WORDS).collect();
        let stem = if words.is_empty() { "plasma".into() } else { words.join("-").to_lowercase() };
        match (self, self.extension()) {
            (Self::SaveAnswers, _) => "vlasoscope-answers.toml".into(),
            (Self::Handout(kind), _) => format!("{stem}-{}.html", kind.word()),
            (_, Some(extension)) => format!("{stem}.{extension}"),
            (Self::SaveRun, _) => format!("{stem}-run"),
            (Self::SaveEnsemble, _) => format!("{stem}-ensemble"),
            _ => String::new(),
        }
    }

    /// The path that typed text stands for. Quotes go, `~/` is the home folder, and a missing extension is added.
    fn complete(&self, typed: &str) -> PathBuf {
        let text = typed.trim().trim_matches(['"', '\'']);
        let mut path = PathBuf::from(text);
        if let Some(rest) = text.strip_prefix("~/")
            && let Some(home) = std::env::home_dir()
        {
            path = home.join(rest);
        }
        if let Some(extension) = self.extension() {
            let has_extension = path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension));
            // The extension of another export format is left as it was typed.
            if !has_extension && (Format::of(&path).is_err() || matches!(self, Self::Handout(_))) {
                path.add_extension(extension);
            }
        }
        path
    }

    fn would_replace(&self, path: &Path) -> bool {
        match self {
            Self::SaveRun => RunFolder::holds_run(path),
            Self::Export(Format::Png, Request { series: Some(_), .. }, _) => frame_path(path, 1).exists(),
            Self::SaveSetup | Self::SaveAnswers | Self::Handout(_) | Self::Export(..) => path.exists(),
            _ => false,
        }
    }

    fn message(self, path: PathBuf) -> Message {
        match self {
            Self::Open | Self::OpenFolder => Message::OpenPath(path),
            Self::SaveSetup => DraftMessage::SaveSetup(path).into(),
            Self::SaveAnswers => CourseMessage::SaveAnswers(path).into(),
            Self::LoadAnswers => CourseMessage::LoadAnswers(path).into(),
            Self::Handout(kind) => CourseMessage::SaveHandout(kind, path).into(),
            Self::SaveRun => RunsMessage::SaveRun(path).into(),
            Self::SaveEnsemble => EnsembleMessage::SaveEnsemble(path).into(),
            Self::Export(_, request, panel) => Message::Export(Request { path, ..request }, panel),
        }
    }
}

impl Prompt {
    pub fn ask(ui: &Ui, cx: &mut Context, purpose: Purpose) {
        let lesson = cx.workspace.course.reading().filter(|_| matches!(purpose, Purpose::Handout(_)));
        let typed = purpose.suggested_name(lesson.map_or(&cx.draft.title, |reading| &reading.lesson.title));
        let system_dialog =
            cx.window.open_system_dialog.as_ref().map(|open| open(ui.ctx(), &purpose, &typed));
        cx.window.prompt = Some(Self { purpose, typed, system_dialog, wants_focus: true });
    }

    /// The system dialog's reply, once it has closed.
    fn take_reply(&mut self) -> Option<Reply> {
        let reply = match self.system_dialog.as_ref()?.try_recv() {
            Ok(reply) => reply,
            Err(TryRecvError::Empty) => return None,
            Err(TryRecvError::Disconnected) => Reply::Unavailable,
        };
        self.system_dialog = None;
        Some(reply)
    }

    /// Uses a path from the system's dialog, unless that would replace something without a question.
    fn accept(mut self, cx: &mut Context, path: &Path) {
        let completed = path.to_str().map_or(path.into(), |text| self.purpose.complete(text));
        // The system has asked about replacing a file under the very name that it returned.
        let was_confirmed = completed == path && path.is_file();
        if was_confirmed || !self.purpose.would_replace(&completed) {
            cx.send(self.purpose.message(completed));
        } else {
            self.typed = completed.to_string_lossy().into();
            cx.window.prompt = Some(self);
        }
    }

    /// Draws the field for the path, and returns whether Enter was pressed in it.
    fn path_field(&mut self, ui: &mut Ui) -> bool {
        let mut field = TextEdit::singleline(&mut self.typed).desired_width(f32::INFINITY).show(ui);
        if field.response.has_focus() {
            self.wants_focus = false;
        }
        // While the dialog before this one is still on top, a request for the focus is lost, so it is repeated.
        if self.wants_focus {
            ui.ctx().request_repaint();
            let whole_text = CCursorRange::two(CCursor::new(0), CCursor::new(self.typed.chars().count()));
            field.state.cursor.set_char_range(Some(whole_text));
            field.state.store(ui.ctx(), field.response.id);
            field.response.request_focus();
        }
        let response = fields::name(field.response.response, "Path");
        response.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter))
    }

    fn form(&mut self, ui: &mut Ui) -> Option<Decision> {
        ui.set_width(460.0);
        ui.heading(self.purpose.title());
        let folder = std::env::current_dir().unwrap_or_default();
        ui.weak(if self.system_dialog.is_some() {
            "Choose in the system's dialog, or type a path.".into()
        } else {
            format!("Type a path. It starts from {}.", folder.display())
        });
        let pressed_enter = self.path_field(ui);
        let is_ready = !self.typed.trim().is_empty();
        let replaces = self.purpose.would_replace(&self.purpose.complete(&self.typed));
        if replaces && is_ready {
            ui.colored_label(
                ui.visuals().warn_fg_color,
                "That name is taken. Replace what is there, or type another.",
            );
        }
        let label = if replaces {
            "Replace"
        } else if self.purpose.is_opening() {
            "Open"
        } else {
            "Save"
        };
        let buttons = |ui: &mut Ui| {
            let confirm = ui.add_enabled(is_ready, theme::primary(ui, label));
            let cancel = ui.button("Cancel");
            // Enter alone never replaces anything.
            if confirm.clicked() || (pressed_enter && is_ready && !replaces) {
                Some(Decision::Confirmed)
            } else if cancel.clicked() {
                Some(Decision::Cancelled)
            } else {
                None
            }
        };
        ui.horizontal(buttons).inner
    }
}

pub fn show(ui: &mut Ui, cx: &mut Context) {
    take_replies(cx);
    let Some(mut prompt) = cx.window.prompt.take() else { return };
    let modal = Modal::new(Id::unique("prompt")).show(ui.ctx(), |ui| prompt.form(ui));
    // A click beside the prompt may only be meant to raise the window, so it does not cancel.
    let is_dismissed = !modal.backdrop_response.clicked() && modal.should_close();
    if modal.inner.is_none() && !is_dismissed {
        cx.window.prompt = Some(prompt);
        return;
    }
    if modal.inner == Some(Decision::Confirmed) {
        cx.send(prompt.purpose.clone().message(prompt.purpose.complete(&prompt.typed)));
    }
    if prompt.system_dialog.is_some() {
        system_dialog::close_all();
        cx.window.stray_dialogs.push(StrayDialog(prompt));
    }
}

fn take_replies(cx: &mut Context) {
    if let Some(mut prompt) = cx.window.prompt.take() {
        match prompt.take_reply() {
            Some(Reply::Chose(path)) => prompt.accept(cx, &path),
            Some(Reply::Cancelled) => {}
            Some(Reply::Unavailable) | None => cx.window.prompt = Some(prompt),
        }
    }
    for StrayDialog(mut prompt) in std::mem::take(&mut cx.window.stray_dialogs) {
        match prompt.take_reply() {
            Some(Reply::Chose(path)) => prompt.accept(cx, &path),
            Some(_) => {}
            None => cx.window.stray_dialogs.push(StrayDialog(prompt)),
        }
    }
}
