//! The window: each frame takes in events, draws, and then applies what the user did.

#[cfg(not(target_family = "wasm"))]
mod benchmark;
#[cfg(target_family = "wasm")]
mod browser;
#[cfg(not(target_family = "wasm"))]
mod desktop;
#[cfg(target_family = "wasm")]
mod handover;
mod keeping;
#[cfg(target_family = "wasm")]
mod page;
mod preferences;
#[cfg(target_family = "wasm")]
mod tab_key;
#[cfg(test)]
mod tests;

use std::{path::PathBuf, rc::Rc};

#[cfg(not(target_family = "wasm"))]
pub use benchmark::Trial;
#[cfg(not(target_family = "wasm"))]
pub use desktop::open_window;
use egui::ViewportCommand;

use crate::{
    error::Result,
    links,
    plots::Need,
    progress::guarded,
    window::{
        IS_BROWSER,
        store::Store,
        views::{self, Side, WindowState, commands::PRESENTATION_ZOOM, theme},
        worker::{Wake, Worker},
        workspace::{Arrangement, Clipping, Content, Message, Opening, OutboxMessage, Workspace},
    },
};

/// The wait before drawing again after a fault, which may well repeat.
const SECONDS_AFTER_FAULT: f32 = 0.5;

pub struct App {
    workspace: Workspace,
    window: WindowState,
    /// Without one, nothing outlives the window.
    keeper: Option<keeping::Keeper>,
}

impl App {
    fn new(ctx: &egui::Context, opening: Opening, worker: Rc<dyn Worker>, wake: Wake) -> Result<Self> {
        theme::install(ctx);
        ctx.set_theme(egui::Theme::Dark);
        let workspace = Workspace::new(opening, worker, wake)?;
        Ok(Self { workspace, window: WindowState::default(), keeper: None })
    }

    fn keep_in(&mut self, ctx: &egui::Context, store: Box<dyn Store>, former: Option<&dyn eframe::Storage>) {
        let keeper = self.keeper.insert(keeping::Keeper::new(store, former, &mut self.workspace));
        keeper.preferences.start(ctx, &mut self.workspace, &mut self.window);
    }

    fn keep_up(&mut self, ctx: &egui::Context) {
        if let Some(keeper) = &mut self.keeper {
            keeper.keep_up(ctx, &mut self.workspace, &mut self.window);
        }
    }

    /// A fault in drawing becomes a notice, and the plots, which are its likeliest cause, are put away.
    pub fn frame(&mut self, ui: &mut egui::Ui) {
        let drawn = guarded(|| {
            self.workspace.poll();
            self.keep_up(ui.ctx());
            self.draw(ui);
            self.keep_up(ui.ctx());
            Ok(())
        });
        if let Err(fault) = drawn {
            self.workspace.view.panels.clear();
            self.workspace.view.enlarged = None;
            self.workspace.update(OutboxMessage::Notify(Err(fault)));
            ui.ctx().request_repaint_after_secs(SECONDS_AFTER_FAULT);
        }
    }

    /// A request to close the window counts as Quit, which may ask first.
    fn close_when_ready(&mut self, ctx: &egui::Context) {
        let is_requested = ctx.input(|input| input.viewport().close_requested());
        if is_requested && !self.workspace.jobs.may_close() {
            self.workspace.update(Message::Quit);
        }
        if self.workspace.jobs.may_close() && self.window.is_presenting {
            // eframe scales the next start's window by the last zoom, so one more frame undoes that.
            self.window.is_presenting = false;
            self.window.zoom /= PRESENTATION_ZOOM;
            ctx.set_zoom_factor(self.window.zoom);
            ctx.request_repaint();
        } else if self.workspace.jobs.may_close() {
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
        let Some(Arrangement { opens_cfl_lab, embedding }) = self.workspace.outbox.arrangement.take() else {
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
        if !IS_BROWSER {
            self.fill_clipboard(ui.ctx());
        }
    }

    /// In a browser the page does this, and says whether it could.
    fn fill_clipboard(&mut self, ctx: &egui::Context) {
        let Some(Clipping { content, notice }) = self.workspace.outbox.copied.take() else { return };
        match content {
            Content::Text(text) => ctx.copy_text(text),
            Content::Picture(bitmap) => ctx.copy_image(views::paint::image_of(&bitmap)),
        }
        self.workspace.update(OutboxMessage::Notify(Ok(notice)));
        ctx.request_repaint();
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

    /// eframe calls this now and then, and at the end. It stores a change that was still waiting, or had failed.
    fn save(&mut self, _: &mut dyn eframe::Storage) {
        if let Some(keeper) = &mut self.keeper {
            keeper.exchange(&mut self.workspace);
        }
    }
}
