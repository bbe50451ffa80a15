//! Handing copies, downloads and links to the browser, which may refuse any of them.
//! `packaging/web/handover.js` is the other side.

use egui::OutputCommand;
use wasm_bindgen::prelude::*;

use crate::window::workspace::{Clipping, Content, OutboxMessage, Workspace};

#[wasm_bindgen(js_namespace = handover)]
extern "C" {
    #[wasm_bindgen(js_name = copyText)]
    fn copy_text(text: &str, notice: Option<String>);
    #[wasm_bindgen(js_name = copyPicture)]
    fn copy_picture(png: &[u8], notice: String);
    /// The notice of a copy that the clipboard has taken.
    #[wasm_bindgen(js_name = takeNotice)]
    fn take_notice() -> Option<String>;
    fn download(name: &str, bytes: &[u8]);
    #[wasm_bindgen(js_name = openTab)]
    fn open_tab(address: &str);
}

pub fn pass_on(workspace: &mut Workspace) {
    for file in workspace.outbox.downloads.drain(..) {
        download(&file.name, &file.bytes);
    }
    let Some(Clipping { content, notice }) = workspace.outbox.copied.take() else { return };
    match content {
        Content::Text(text) => copy_text(&text, Some(notice)),
        Content::Picture(bitmap) => match bitmap.png(&[]) {
            Ok(png) => copy_picture(&png, notice),
            Err(error) => workspace.update(OutboxMessage::Notify(Err(error))),
        },
    }
}

/// Takes over what the widgets ask of eframe, which would keep a refusal to itself.
pub fn pass_on_commands(ctx: &egui::Context) {
    for command in ctx.output_mut(|output| std::mem::take(&mut output.commands)) {
        match command {
            OutputCommand::CopyText(text) => copy_text(&text, None),
            OutputCommand::OpenUrl(link) => open_tab(&link.url),
            other => ctx.send_cmd(other),
        }
    }
}

pub fn listen(workspace: &mut Workspace) {
    if let Some(notice) = take_notice() {
        workspace.update(OutboxMessage::Notify(Ok(notice)));
    }
}
