//! The window: each frame takes in events, draws, and then applies what the user did.

mod benchmark;
mod preferences;
#[cfg(test)]
mod tests;

use std::{path::PathBuf, sync::Arc};

pub use benchmark::Trial;
use egui::ViewportCommand;

use crate::{
    error::{Error, Result},
    links,
    plots::Need,
    progress::guarded,
    window::{
        views::{self, Side, WindowState, commands::PRESENTATION_ZOOM, system_dialog, theme},
        worker::{Threads, Wake, Worker},
        workspace::{Arrangement, Message, Opening, Workspace},
    },
};

const ICON: &[u8] = include_bytes!("../../../assets/vlasoscope.png");
const FIRST_SIZE: [f32; 2] = [1440.0, 860.0];
const SMALLEST_SIZE: [f32; 2] = [800.0, 500.0];
/// The wait before drawing again after a fault, which may well repeat.
const SECONDS_AFTER_FAULT: f32 = 0.5;
const NO_WINDOW: &str = "To compute with no display, use `vlasoscope run SETUP --out DIR`.";

pub struct App {
    workspace: Workspace,
    window: WindowState,
}

/// On X11 and Wayland the environment names the display. Other systems always have one.
fn has_display() -> bool {
    if !cfg!(unix) || cfg!(target_os = "macos") {
        return true;
    }
    let is_set = |name: &str| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    is_set("DISPLAY") || is_set("WAYLAND_DISPLAY") || is_set("WAYLAND_SOCKET")
}

pub fn open_window(source: Option<PathBuf>, overrides: &[String]) -> Result<()> {
    let opening = Opening::new(source.as_deref(), overrides)?;
    if !has_display() {
        return Err(Error::other(format!("there is no display to open the window on. {NO_WINDOW}")));
    }
    let icon = eframe::icon_data::from_png_bytes(ICON).unwrap_or_default();
    let viewport = egui::ViewportBuilder::default()
        .with_app_id("vlasoscope")
        .with_icon(icon)
        .with_inner_size(FIRST_SIZE)
        .with_min_inner_size(SMALLEST_SIZE);
    let create = Box::new(|creation: &eframe::CreationContext| {
        let mut app = App::new(&creation.egui_ctx, opening)?;
        app.window.open_system_dialog = Some(system_dialog::opener(creation));
        // A base that cannot be read is asked for again.
        app.window.share.base = links::base::recall().ok().flatten().unwrap_or_default();
        app.window.share.remember = Some(links::base::remember);
        let stored = creation.storage.and_then(|storage| storage.get_string(preferences::KEY));
        app.restore(&creation.egui_ctx, stored.as_deref());
        Ok(Box::new(app) as Box<dyn eframe::App>)
    });
    // A missing system library shows up as a panic in the windowing code.
    let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
        eframe::run_native("Vlasoscope", eframe::NativeOptions { viewport, ..Default::default() }, create)
    }));
    system_dialog::close_all();
    let cause = match outcome {
        Ok(Ok(())) => return Ok(()),
        Ok(Err(error)) => error.to_string(),
        Err(payload) => crate::progress::panic_text(payload.as_ref()).into(),
    };
    Err(Error::other(format!(
        "cannot open the window: {cause}\nIt needs a display, OpenGL, and the libraries that the README lists. {NO_WINDOW}"
    )))
}

impl App {
    pub fn new(ctx: &egui::Context, opening: Opening) -> Result<Self> {
        let waker = ctx.clone();
        Self::waking(ctx, opening, Arc::new(move || waker.request_repaint()))
    }

    fn waking(ctx: &egui::Context, opening: Opening, wake: Wake) -> Result<Self> {
        Self::with_worker(ctx, opening, Box::new(Threads::spawn(wake.clone())?), wake)
    }

    fn with_worker(
        ctx: &egui::Context,
        opening: Opening,
        worker: Box<dyn Worker>,
        wake: Wake,
    ) -> Result<Self> {
        theme::install(ctx);
        ctx.set_theme(egui::Theme::Dark);
        // eframe remembers a full screen, but presenting, which is what asks for one, starts switched off.
        ctx.send_viewport_cmd(ViewportCommand::Fullscreen(false));
        Ok(Self { workspace: Workspace::new(opening, worker, wake)?, window: WindowState::default() })
    }

    /// A fault in drawing becomes a notice, and the plots, which are its likeliest cause, are put away.
    pub fn frame(&mut self, ui: &mut egui::Ui) {
        let drawn = guarded(|| {
            self.workspace.poll();
            self.draw(ui);
            Ok(())
        });
        if let Err(fault) = drawn {
            self.workspace.view.panels.clear();
            self.workspace.view.enlarged = None;
            self.workspace.update(Message::Notify(Err(fault)));
            ui.ctx().request_repaint_after_secs(SECONDS_AFTER_FAULT);
        }
    }

    /// A request to close the window counts as Quit, which may ask first.
    fn close_when_ready(&mut self, ctx: &egui::Context) {
        let is_requested = ctx.input(|input| input.viewport().close_requested());
        if is_requested && !self.workspace.may_close() {
            self.workspace.update(Message::Quit);
        }
        if self.workspace.may_close() && self.window.is_presenting {
            // eframe scales the next start's window by the last zoom, so one more frame undoes that.
            self.window.is_presenting = false;
            self.window.zoom /= PRESENTATION_ZOOM;
            ctx.set_zoom_factor(self.window.zoom);
            ctx.request_repaint();
        } else if self.workspace.may_close() {
            ctx.send_viewport_cmd(ViewportCommand::Close);
            return;
        }
        if is_requested {
            ctx.send_viewport_cmd(ViewportCommand::CancelClose);
            // The question must be seen, although the window may have been closed from the task bar.
            ctx.send_viewport_cmd(ViewportCommand::Minimized(false));
        }
    }

    /// Arranges the window as a link that has just been opened asks.
    fn arrange(&mut self, ctx: &egui::Context) {
        let Some(Arrangement { opens_cfl_lab, embedding }) = self.workspace.arrangement.take() else {
            return;
        };
        if opens_cfl_lab {
            self.window.side = Side::CflLab;
        } else if self.workspace.view.needs(Need::Ensemble) {
            self.window.side = Side::Ensemble;
        } else if self.window.side == Side::CflLab {
            self.window.side = Side::Setup;
        }
        if let Some(embedding) = &embedding {
            ctx.set_theme(if embedding.dark { egui::Theme::Dark } else { egui::Theme::Light });
            ctx.request_repaint();
        }
        self.window.embedding = embedding;
    }

    fn draw(&mut self, ui: &mut egui::Ui) {
        self.arrange(ui.ctx());
        // An ensemble's panels and its controls come and go together.
        let shows_ensemble = self.workspace.view.panels.iter().any(|panel| panel.needs(Need::Ensemble));
        if shows_ensemble != (self.window.side == Side::Ensemble) && self.window.side != Side::Hidden {
            self.window.side = if shows_ensemble { Side::Ensemble } else { Side::Setup };
        }
        let mut messages = views::show(ui, &self.workspace, &mut self.window);
        let dropped: Option<PathBuf> =
            ui.input(|input| input.raw.dropped_files.first().map(|file| file.path().into()));
        if let Some(path) = dropped.or_else(|| pasted_link(ui.ctx())) {
            messages.push(Message::OpenPath(path));
        }
        if !messages.is_empty() {
            ui.ctx().request_repaint();
        }
        for message in messages {
            self.workspace.update(message);
        }
        if let Some(bitmap) = self.workspace.copied.take() {
            ui.ctx().copy_image(egui::ColorImage::from_rgba_unmultiplied(
                bitmap.size.map(|side| side as usize),
                bitmap.pixels.as_flattened(),
            ));
        }
    }
}

/// A link that is pasted anywhere but into a text field.
fn pasted_link(ctx: &egui::Context) -> Option<PathBuf> {
    let pasted = ctx.input(|input| {
        input.events.iter().find_map(|event| match event {
            egui::Event::Paste(text) => Some(PathBuf::from(text)),
            _ => None,
        })
    });
    pasted.filter(|text| links::is_link(text) && !ctx.egui_wants_keyboard_input())
}

impl eframe::App for App {
    /// Also called while the window is hidden, so that events do not pile up.
    fn logic(&mut self, ctx: &egui::Context, _: &mut eframe::Frame) {
        self.workspace.poll();
        self.close_when_ready(ctx);
    }

    fn ui(&mut self, ui: &mut egui::Ui, _: &mut eframe::Frame) {
        self.window.zoom = ui.ctx().zoom_factor();
        self.frame(ui);
    }

    fn save(&mut self, storage: &mut dyn eframe::Storage) {
        // An embedded page's look is its author's choice, not the reader's.
        if self.window.embedding.is_none() {
            storage.set_string(preferences::KEY, self.preferences());
        }
    }
}
