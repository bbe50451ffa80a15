//! Opening the window on a desktop.

use std::{path::PathBuf, rc::Rc, sync::Arc};

use egui::ViewportCommand;

use super::{App, preferences::PREFERENCES};
use crate::{
    error::{Error, Result},
    lessons::ANSWERS,
    links,
    window::{
        store::Folder,
        views::system_dialog,
        worker::{Threads, Wake},
        workspace::Opening,
    },
};

const APP_ID: &str = "vlasoscope";
const ICON: &[u8] = include_bytes!("../../../assets/vlasoscope.png");
const FIRST_SIZE: [f32; 2] = [1440.0, 860.0];
const SMALLEST_SIZE: [f32; 2] = [800.0, 500.0];
const NO_WINDOW: &str = "To compute with no display, use `vlasoscope run SETUP --out DIR`.";

/// On X11 and Wayland the environment names the display. Other systems always have one.
fn has_display() -> bool {
    if !cfg!(unix) || cfg!(target_os = "macos") {
        return true;
    }
    let is_set = |name: &str| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    is_set("DISPLAY") || is_set("WAYLAND_DISPLAY") || is_set("WAYLAND_SOCKET")
}

pub fn open_window(source: Option<PathBuf>, overrides: &[String]) -> Result<()> {
    run_window(source, overrides).inspect_err(tell_without_a_terminal)
}

/// After a double click on Windows, nobody would see what is printed.
#[cfg(windows)]
fn tell_without_a_terminal(error: &Error) {
    use std::os::windows::io::AsRawHandle;

    if std::io::stderr().as_raw_handle().is_null() {
        let dialog = rfd::MessageDialog::new().set_title("Vlasoscope").set_level(rfd::MessageLevel::Error);
        dialog.set_description(error.to_string()).show();
    }
}

#[cfg(not(windows))]
fn tell_without_a_terminal(_: &Error) {}

fn options(viewport: egui::ViewportBuilder) -> eframe::NativeOptions {
    eframe::NativeOptions {
        viewport,
        // The usual menu's Cmd+Q would end the program at once. Ours asks before work is lost.
        #[cfg(target_os = "macos")]
        event_loop_builder: Some(Box::new(|builder| {
            winit::platform::macos::EventLoopBuilderExtMacOS::with_default_menu(builder, false);
        })),
        ..Default::default()
    }
}

fn run_window(source: Option<PathBuf>, overrides: &[String]) -> Result<()> {
    let opening = Opening::new(source.as_deref(), overrides)?;
    if !has_display() {
        return Err(Error::other(format!("there is no display to open the window on. {NO_WINDOW}")));
    }
    let icon = eframe::icon_data::from_png_bytes(ICON).unwrap_or_default();
    let viewport = egui::ViewportBuilder::default()
        .with_app_id(APP_ID)
        .with_icon(icon)
        .with_inner_size(FIRST_SIZE)
        .with_min_inner_size(SMALLEST_SIZE);
    let create = Box::new(|creation: &eframe::CreationContext| {
        let waker = creation.egui_ctx.clone();
        let wake: Wake = Arc::new(move || waker.request_repaint());
        let mut app = App::on_threads(&creation.egui_ctx, opening, wake.clone())?;
        app.window.open_system_dialog = Some(system_dialog::opener(creation));
        // A base that cannot be read is asked for again.
        app.window.share.base = links::base::recall().ok().flatten().unwrap_or_default();
        app.window.share.remember = Some(links::base::remember);
        let store = Folder::new(eframe::storage_dir(APP_ID));
        store.watch(&[ANSWERS.name, PREFERENCES.name], wake)?;
        app.keep_in(&creation.egui_ctx, Box::new(store), creation.storage);
        Ok(Box::new(app) as Box<dyn eframe::App>)
    });
    // A missing system library shows up as a panic in the windowing code.
    let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
        eframe::run_native("Vlasoscope", options(viewport), create)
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
    pub(super) fn on_threads(ctx: &egui::Context, opening: Opening, wake: Wake) -> Result<Self> {
        // eframe remembers a full screen, but presenting, which is what asks for one, starts switched off.
        ctx.send_viewport_cmd(ViewportCommand::Fullscreen(false));
        Self::new(ctx, opening, Rc::new(Threads::spawn(wake.clone())?), wake)
    }
}
