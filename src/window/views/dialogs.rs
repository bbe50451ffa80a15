//! Asking for a path: through the system's dialog where there is one, and always by typing.

use std::{path::Path, sync::mpsc::TryRecvError};

use egui::{
    Id, Key, Modal, TextEdit, Ui,
    text::{CCursor, CCursorRange},
};

use super::{
    Context, Prompt, Purpose, fields,
    system_dialog::{self, Reply},
    theme,
};

#[derive(Clone, Copy, PartialEq)]
enum Decision {
    Confirmed,
    Cancelled,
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
            let warning = "That name is taken. Replace what is there, or type another.";
            ui.colored_label(ui.visuals().warn_fg_color, warning);
        }
        let usual = if self.purpose.is_opening() { "Open" } else { "Save" };
        let label = if replaces { "Replace" } else { usual };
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
        cx.window.stray_dialogs.push(prompt);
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
    for mut prompt in std::mem::take(&mut cx.window.stray_dialogs) {
        match prompt.take_reply() {
            Some(Reply::Chose(path)) => prompt.accept(cx, &path),
            Some(_) => {}
            None => cx.window.stray_dialogs.push(prompt),
        }
    }
}
