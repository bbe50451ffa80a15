//! Choosing what to export.

use egui::{Id, Modal, Ui};

use super::{
    Context, Prompt, Purpose,
    fields::{self, choice, form, row},
    theme,
};
use crate::{
    export::{self, Format, Request},
    window::{
        IS_BROWSER,
        workspace::{Message, PlaybackMessage},
    },
};

const FORMATS: [(Format, &str, &str); 8] = [
    (Format::Png, "PNG picture", "It carries the setup: opening it brings this experiment back."),
    (Format::Svg, "SVG picture", "Lines and text that stay sharp in print."),
    (Format::Gif, "GIF animation", "A range of time, with steady colour limits."),
    (Format::Npz, "NumPy .npz", "f and E on uniform grids, in SI when View > SI units is on."),
    (Format::Hdf5, "openPMD .h5", "f, E, densities and current, with units and the setup."),
    (Format::Csv, "CSV of a plot", "The numbers behind one panel."),
    (Format::Pdf, "PDF picture", "For LaTeX. Lines and text stay sharp."),
    (Format::Mp4, "MP4 film", "For slides. It needs the program ffmpeg."),
];

/// Pauses, so that what is exported is what is seen.
pub fn open(cx: &mut Context) {
    let Some(run) = cx.workspace.runs.first() else { return };
    let dialog = &mut cx.window.export;
    let end = run.history.end();
    dialog.series.range = cx.workspace.playback.repeat().unwrap_or([0.0, end]).map(|time| time.min(end));
    dialog.is_open = true;
    dialog.panel = None;
    dialog.time = run.time();
    cx.send(PlaybackMessage::Seek(run.time()));
}

pub fn show(ui: &mut Ui, cx: &mut Context) {
    if !cx.window.export.is_open {
        return;
    }
    let modal = Modal::new(Id::unique("export")).show(ui.ctx(), |ui| {
        ui.set_width(cx.screen.dialog_width(350.0));
        ui.heading("Export");
        form(ui, "export", |ui| options(ui, cx));
        if let Some((.., description)) =
            FORMATS.iter().find(|(format, ..)| *format == cx.window.export.format)
        {
            ui.weak(*description);
        }
        ui.separator();
        ui.horizontal(|ui| buttons(ui, cx));
    });
    if modal.should_close() {
        cx.window.export.is_open = false;
    }
}

fn options(ui: &mut Ui, Context { window, view, messages, workspace, .. }: &mut Context) {
    let dialog = &mut window.export;
    let before = dialog.format;
    // A browser cannot start ffmpeg.
    let offered: Vec<_> =
        FORMATS.into_iter().filter(|(format, ..)| !IS_BROWSER || *format != Format::Mp4).collect();
    row(ui, "format", "The kind of file.", |ui| choice(ui, "format", &mut dialog.format, &offered));
    let format = dialog.format;
    if format.usual_size() != before.usual_size() {
        dialog.page.size = format.usual_size();
    }
    if format.is_picture() || format == Format::Csv {
        let setup = workspace.runs.first().map(|run| run.setup());
        let labels: Vec<_> =
            view.shown_panels().iter().map(|panel| (Some(*panel), panel.label(setup))).collect();
        let mut choices = Vec::new();
        if format.is_picture() {
            choices.push((None, "all on show", "The panels as they are laid out"));
        }
        for (panel, label) in &labels {
            choices.push((*panel, label.as_str(), "This panel alone"));
        }
        // A table holds one panel, so for it "all on show" becomes the first of them.
        if dialog.panel.is_none()
            && let Some((first, ..)) = choices.first()
        {
            dialog.panel = *first;
        }
        row(ui, "panel", "With its zoom, colour limits and overlays.", |ui| {
            choice(ui, "panel", &mut dialog.panel, &choices)
        });
    }
    if format.is_picture() {
        for (label, side) in ["width", "height"].into_iter().zip(&mut dialog.page.size) {
            let mut pixels = *side as usize;
            row(ui, label, "In pixels.", |ui| fields::count(ui, messages, &mut pixels));
            *side = pixels.clamp(*export::SIDES.start() as usize, *export::SIDES.end() as usize) as u32;
        }
        row(ui, "dark page", "White suits print.", |ui| ui.checkbox(&mut dialog.page.dark, ""));
    }
    if format.holds_series() && !format.is_film() {
        row(ui, "many times", "Numbered PNG frames, or a series in one HDF5 file.", |ui| {
            ui.checkbox(&mut dialog.wants_series, "")
        });
    }
    if dialog.is_series() {
        for (label, time) in ["from t", "to t"].into_iter().zip(&mut dialog.series.range) {
            row(ui, label, "Within what has been computed.", |ui| fields::number(ui, messages, time));
        }
        row(ui, "frames", "Evenly spaced in time.", |ui| {
            fields::count(ui, messages, &mut dialog.series.frames)
        });
    }
}

fn buttons(ui: &mut Ui, cx: &mut Context) {
    let dialog = &cx.window.export;
    let panel = dialog.panel;
    let page = dialog.page;
    let can_copy = dialog.format.is_picture() && !dialog.is_series();
    let series = dialog.is_series().then_some(dialog.series);
    let request = Request { path: Default::default(), page, time: dialog.time, series };
    if ui.add(theme::primary(ui, "Save…")).clicked() {
        Prompt::ask(ui, cx, Purpose::Export(cx.window.export.format, request, panel));
    } else if can_copy && ui.button("Copy to clipboard").clicked() {
        cx.send(Message::Copy(page, panel));
    } else if !ui.button("Cancel").clicked() {
        return;
    }
    cx.window.export.is_open = false;
}
