//! Asking for a path: through the system's dialog where there is one, and always by typing.

use std::{
    future::Future,
    path::{Path, PathBuf},
    pin::Pin,
    sync::mpsc::{self, Receiver},
    time::{Duration, Instant},
};

use egui::{Id, Key, Modal, TextEdit, Ui};

use super::{Context, fields, theme};
use crate::{
    export::{Format, Request, animation::frame_path},
    scene::Panel,
    setup::Choice,
    storage::folder::RunFolder,
    workspace::Message,
};

/// With no dialog on the system, rfd answers just as if cancelled; but nobody cancels this fast.
const TOO_FAST_FOR_A_PERSON: Duration = Duration::from_millis(700);

#[derive(Clone)]
pub enum Purpose {
    Open,
    OpenFolder,
    SaveSetup,
    SaveRun,
    SaveEnsemble,
    Export(Format, Request, Option<Panel>),
}

pub struct Prompt {
    purpose: Purpose,
    typed: String,
    /// The system's dialog while it is open: its answer, and how long that took.
    native: Option<Receiver<(Option<PathBuf>, Duration)>>,
    is_new: bool,
}

impl Purpose {
    fn title(&self) -> &'static str {
        match self {
            Self::Open => "Open a file",
            Self::OpenFolder => "Open a run or ensemble folder",
            Self::SaveSetup => "Save the setup",
            Self::SaveRun => "Save the run as a folder",
            Self::SaveEnsemble => "Save the ensemble as a folder",
            Self::Export(..) => "Export to a file",
        }
    }

    fn extension(&self) -> Option<&'static str> {
        match self {
            Self::SaveSetup => Some("toml"),
            Self::Export(format, ..) => Some(format.key()),
            _ => None,
        }
    }

    fn is_opening(&self) -> bool {
        matches!(self, Self::Open | Self::OpenFolder)
    }

    /// A name made of the title's letters and digits alone, so that a title never chooses a path.
    fn suggested_name(&self, title: &str) -> String {
        let words: Vec<&str> =
            title.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).take(8).collect();
        let stem = if words.is_empty() { "plasma".into() } else { words.join("-").to_lowercase() };
        match (self, self.extension()) {
            (_, Some(extension)) => format!("{stem}.{extension}"),
            (Self::SaveRun, _) => format!("{stem}-run"),
            (Self::SaveEnsemble, _) => format!("{stem}-ensemble"),
            _ => String::new(),
        }
    }

    /// What a person means by some typed text: without quotes, from home, and with its extension.
    fn complete(&self, typed: &str) -> PathBuf {
        let text = typed.trim().trim_matches(['"', '\'']);
        let from_home = text.strip_prefix("~/").and_then(|rest| Some(std::env::home_dir()?.join(rest)));
        let mut path = from_home.unwrap_or_else(|| text.into());
        if let Some(extension) = self.extension().filter(|wanted| {
            path.extension().is_none_or(|found| !found.eq_ignore_ascii_case(wanted))
                && Format::of(&path).is_err()
        }) {
            path.add_extension(extension);
        }
        path
    }

    fn would_replace(&self, path: &Path) -> bool {
        match self {
            Self::SaveRun => RunFolder::holds_run(path),
            Self::Export(Format::Png, Request { series: Some(_), .. }, _) => frame_path(path, 1).exists(),
            Self::SaveSetup | Self::Export(..) => path.exists(),
            _ => false,
        }
    }

    fn message(self, path: PathBuf) -> Message {
        match self {
            Self::Open | Self::OpenFolder => Message::OpenPath(path),
            Self::SaveSetup => Message::SaveSetup(path),
            Self::SaveRun => Message::SaveRun(path),
            Self::SaveEnsemble => Message::SaveEnsemble(path),
            Self::Export(_, request, panel) => {
                Message::Export { request: Request { path, ..request }, panel }
            }
        }
    }

    fn native_dialog(&self, name: &str) -> Pin<Box<dyn Future<Output = Option<rfd::FileHandle>> + Send>> {
        let dialog = rfd::AsyncFileDialog::new().set_title(self.title());
        match (self, self.extension()) {
            (Self::Open, _) => {
                Box::pin(dialog.add_filter("Setups, lessons and exports", &["toml", "png", "h5"]).pick_file())
            }
            (Self::OpenFolder, _) => Box::pin(dialog.pick_folder()),
            (_, Some(extension)) => {
                Box::pin(dialog.add_filter(extension, &[extension]).set_file_name(name).save_file())
            }
            (_, None) => Box::pin(dialog.set_file_name(name).save_file()),
        }
    }
}

impl Prompt {
    pub fn ask(ui: &Ui, cx: &mut Context, purpose: Purpose) {
        let typed = purpose.suggested_name(&cx.draft.title);
        let native = cx.chrome.has_native_dialogs.then(|| {
            let ((sender, receiver), dialog, ctx) =
                (mpsc::channel(), purpose.native_dialog(&typed), ui.ctx().clone());
            std::thread::spawn(move || {
                let began = Instant::now();
                let path = pollster::block_on(dialog).map(|file| file.path().to_owned());
                drop(sender.send((path, began.elapsed())));
                ctx.request_repaint();
            });
            receiver
        });
        cx.chrome.prompt = Some(Self { purpose, typed, native, is_new: true });
    }

    /// Returns whether the user confirmed, once they have decided.
    fn form(&mut self, ui: &mut Ui) -> Option<bool> {
        ui.set_width(460.0);
        ui.heading(self.purpose.title());
        let folder = std::env::current_dir().unwrap_or_default();
        ui.weak(if self.native.is_some() {
            "Choose in the system's dialog, or type a path.".into()
        } else {
            format!("Type a path. It starts from {}.", folder.display())
        });
        let mut field = TextEdit::singleline(&mut self.typed).desired_width(f32::INFINITY).show(ui);
        // While the dialog before this one is still on top, a request for the focus is lost.
        self.is_new &= !field.response.has_focus();
        if self.is_new {
            ui.ctx().request_repaint();
            let ends = [0, self.typed.chars().count()].map(egui::text::CCursor::new);
            field.state.cursor.set_char_range(Some(egui::text::CCursorRange::two(ends[0], ends[1])));
            field.state.store(ui.ctx(), field.response.id);
            field.response.request_focus();
        }
        let entered = fields::name(field.response.response, "Path").lost_focus()
            && ui.input(|input| input.key_pressed(Key::Enter));
        let (is_ready, replaces) =
            (!self.typed.trim().is_empty(), self.purpose.would_replace(&self.purpose.complete(&self.typed)));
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
            let confirmed = ui.add_enabled(is_ready, theme::primary(ui, label)).clicked()
                || entered && is_ready && !replaces;
            (ui.button("Cancel").clicked() || confirmed).then_some(confirmed)
        };
        ui.horizontal(buttons).inner
    }
}

pub fn show(ui: &mut Ui, cx: &mut Context) {
    let Some(mut prompt) = cx.chrome.prompt.take() else { return };
    if let Some((answer, took)) = prompt.native.as_ref().and_then(|native| native.try_recv().ok()) {
        prompt.native = None;
        match answer {
            None if took > TOO_FAST_FOR_A_PERSON => return,
            None => {}
            Some(path) => {
                let completed = path.to_str().map_or(path.clone(), |text| prompt.purpose.complete(text));
                // The system has asked about replacing a file under the very name that it returned.
                let was_confirmed = completed == path && path.is_file();
                if was_confirmed || !prompt.purpose.would_replace(&completed) {
                    return cx.send(prompt.purpose.message(completed));
                }
                prompt.typed = completed.to_string_lossy().into();
            }
        }
    }
    let modal = Modal::new(Id::unique("prompt")).show(ui.ctx(), |ui| prompt.form(ui));
    match modal.inner {
        Some(true) => cx.send(prompt.purpose.clone().message(prompt.purpose.complete(&prompt.typed))),
        None if !modal.should_close() => cx.chrome.prompt = Some(prompt),
        _ => {}
    }
}
