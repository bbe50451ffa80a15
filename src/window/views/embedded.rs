//! The bars of a page that stands in a frame: the chosen sliders, and the way to the whole program.

use egui::{OpenUrl, Ui};

use super::{Context, fields};
use crate::window::{IS_BROWSER, workspace::OutboxMessage};

/// A slider with its label and its number needs this width.
const SLIDER_WIDTH: f32 = 290.0;

pub fn sliders(ui: &mut Ui, cx: &mut Context) {
    let Some(embedding) = cx.window.embedding.clone() else { return };
    if embedding.sliders.is_empty() {
        return;
    }
    let fitting = (ui.available_width() / SLIDER_WIDTH) as usize;
    let rows = embedding.sliders.len().div_ceil(fitting.max(1));
    let groups: Vec<_> = embedding.sliders.chunks(rows).collect();
    ui.add_space(3.0);
    ui.columns(groups.len(), |columns| {
        for (index, (ui, knobs)) in columns.iter_mut().zip(groups).enumerate() {
            ui.push_id(index, |ui| fields::sliders(ui, cx, knobs));
        }
    });
}

/// In a browser the whole program opens in a tab of its own, since the frame has no room for it.
pub fn open_button(ui: &mut Ui, cx: &mut Context) {
    if !ui.button("Open ↗").on_hover_text("Open this experiment with every control").clicked() {
        return;
    }
    // A page that is a blob has no address to open.
    if !IS_BROWSER || cx.window.share.base.is_empty() {
        cx.window.embedding = None;
        return;
    }
    let link = cx.window.link(cx.workspace, cx.workspace.paused_time());
    let whole = link.map(|link| crate::links::Link { embedding: None, opens_cfl_lab: false, ..link });
    match whole.and_then(|link| cx.window.share.address(&link)) {
        Ok(address) => ui.ctx().open_url(OpenUrl::new_tab(address)),
        Err(error) => cx.send(OutboxMessage::Notify(Err(error))),
    }
}
