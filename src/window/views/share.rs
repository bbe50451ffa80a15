//! Passing an experiment on: its link, a QR code for the projector, and the HTML of a frame.

use egui::{Frame, Id, Label, Modal, RichText, TextEdit, TextureOptions, Ui, Vec2};

use super::{Context, fields, forms::ShareDialog, paint, theme};
use crate::{
    links::{base, qr},
    numerics::rounded,
    setup::knobs::Knob,
    window::workspace::OutboxMessage,
};

const CONTROLS_WIDTH: f32 = 330.0;
/// The room that the dialog's frame and margins take, along either side of the screen.
const MARGINS: f32 = 70.0;
/// With less room than this beside the controls, the code goes under them.
const SMALLEST_CODE: f32 = 200.0;

pub fn open(cx: &mut Context) {
    let dialog = &mut cx.window.share;
    dialog.is_open = true;
    dialog.time = cx.workspace.runs.first().map_or(0.0, |run| run.time());
    dialog.keeps_time = cx.workspace.paused_time().is_some();
}

/// Copies a link at once. Without a base it would lead nowhere, so then the dialog asks for one.
pub fn copy_link(cx: &mut Context) {
    if base::check(&cx.window.share.base).is_err() {
        return open(cx);
    }
    let time = cx.workspace.paused_time();
    let notice = match time {
        Some(time) => format!("Copied a link that opens at t = {}", rounded(time, 4)),
        None => "Copied a link that opens at the start".into(),
    };
    match cx.window.link(cx.workspace, time).and_then(|link| cx.window.share.address(&link)) {
        Ok(text) => cx.send(OutboxMessage::CopyText { text, notice }),
        Err(error) => cx.send(OutboxMessage::Notify(Err(error))),
    }
}

pub fn show(ui: &mut Ui, cx: &mut Context) {
    if !cx.window.share.is_open {
        return;
    }
    let room = ui.ctx().content_rect().size() - Vec2::splat(MARGINS);
    let code_side = (room.x - CONTROLS_WIDTH).min(room.y);
    let modal = Modal::new(Id::unique("share")).show(ui.ctx(), |ui| {
        if code_side >= SMALLEST_CODE {
            ui.horizontal_top(|ui| {
                let address = ui.vertical(|ui| controls(ui, cx, CONTROLS_WIDTH)).inner;
                ui.vertical(|ui| code(ui, &mut cx.window.share, address, code_side));
            });
        } else {
            let address = controls(ui, cx, room.x);
            code(ui, &mut cx.window.share, address, room.x.min(room.y - ui.min_rect().height()));
        }
    });
    if modal.should_close() || !cx.window.share.is_open {
        close(cx);
    }
}

fn close(cx: &mut Context) {
    let dialog = &mut cx.window.share;
    dialog.is_open = false;
    if std::mem::take(&mut dialog.has_new_base)
        && let Some(remember) = dialog.remember
        && let Ok(base) = base::check(&dialog.base)
        && let Err(error) = remember(&base)
    {
        cx.send(OutboxMessage::Notify(Err(error)));
    }
}

/// Returns the address, if the choices make one.
fn controls(ui: &mut Ui, cx: &mut Context, width: f32) -> Option<String> {
    ui.set_width(width);
    ui.heading("Share this experiment");
    choices(ui, cx);
    ui.separator();
    let dialog = &cx.window.share;
    let address =
        cx.window.link(cx.workspace, dialog.keeps_time.then_some(dialog.time)).and_then(|mut link| {
            if let Some(embedding) = &dialog.embedding {
                link.embed(embedding.clone());
            }
            dialog.address(&link)
        });
    match &address {
        Ok(address) => fields::name(ui.add(Label::new(address).truncate().selectable(true)), address),
        Err(error) => ui.colored_label(ui.visuals().error_fg_color, error.to_string()),
    };
    let address = address.ok();
    ui.horizontal(|ui| buttons(ui, cx, address.as_deref()));
    address
}

fn choices(ui: &mut Ui, cx: &mut Context) {
    let dialog = &mut cx.window.share;
    let label = ui.label("The address of your copy of the browser version");
    let field = TextEdit::singleline(&mut dialog.base).hint_text("https://example.org/plasma/");
    dialog.has_new_base |= ui.add(field.desired_width(f32::INFINITY)).labelled_by(label.id).changed();
    if dialog.base.trim().is_empty() {
        ui.weak("Without one, the link opens only when it is pasted into Vlasoscope.");
    }
    if dialog.time > 0.0 && !cx.workspace.has_edits() {
        ui.checkbox(&mut dialog.keeps_time, format!("Open paused at t = {}", rounded(dialog.time, 4)));
    }
    let mut is_embedded = dialog.embedding.is_some();
    ui.checkbox(&mut is_embedded, "Embed: only the panels, and these sliders");
    if !is_embedded {
        dialog.embedding = None;
        return;
    }
    let embedding = dialog.embedding.get_or_insert_default();
    ui.horizontal_wrapped(|ui| {
        for knob in Knob::all(&cx.draft) {
            let mut is_chosen = embedding.sliders.contains(&knob);
            if ui.toggle_value(&mut is_chosen, knob.appearance(&cx.draft).label).changed() {
                embedding.sliders.retain(|other| *other != knob);
                embedding.sliders.extend(is_chosen.then_some(knob));
            }
        }
    });
    ui.checkbox(&mut embedding.dark, "On a dark page");
}

fn buttons(ui: &mut Ui, cx: &mut Context, address: Option<&str>) {
    let mut copied = None;
    if let Some(address) = address {
        if ui.add(theme::primary(ui, "Copy link")).clicked() {
            copied = Some((address.to_owned(), "Copied the link"));
        }
        if cx.window.share.embedding.is_some() && ui.button("Copy HTML").clicked() {
            copied = Some((base::iframe(address, &cx.draft.title), "Copied the frame's HTML"));
        }
    }
    if ui.button("Close").clicked() || copied.is_some() {
        cx.window.share.is_open = false;
    }
    if let Some((text, notice)) = copied {
        cx.send(OutboxMessage::CopyText { text, notice: notice.into() });
    }
}

fn code(ui: &mut Ui, dialog: &mut ShareDialog, address: Option<String>, side: f32) {
    let side = side.max(SMALLEST_CODE);
    // A phone's camera can follow only a whole address.
    let Some(address) = address.filter(|_| !dialog.base.trim().is_empty()) else {
        return in_place_of_code(ui, side, "A QR code appears here once the link has an address.");
    };
    dialog.code.take_if(|(drawn, _)| *drawn != address);
    let (_, texture) = dialog.code.get_or_insert_with(|| {
        let load =
            |bitmap| ui.ctx().load_texture("QR code", paint::image_of(&bitmap), TextureOptions::NEAREST);
        let texture = qr::bitmap(&address, 1).map(load);
        (address, texture)
    });
    match texture {
        Ok(texture) => drop(fields::name(ui.image((texture.id(), Vec2::splat(side))), "QR code")),
        Err(error) => in_place_of_code(ui, side, &error.to_string()),
    }
}

/// It takes the code's room, so that the dialog stays still while an address is typed.
fn in_place_of_code(ui: &mut Ui, side: f32, text: &str) {
    Frame::new().fill(ui.visuals().extreme_bg_color).show(ui, |ui| {
        ui.add_sized(Vec2::splat(side), Label::new(RichText::new(text).weak()).wrap());
    });
}
