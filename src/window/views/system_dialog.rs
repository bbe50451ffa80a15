//! The system's own file dialog. It is another window, and may be another process.

use std::{
    path::PathBuf,
    sync::mpsc::{self, Receiver},
    time::{Duration, Instant},
};

use super::Purpose;

/// With no dialog on the system, rfd answers just as if cancelled; but nobody cancels this fast.
const TOO_FAST_FOR_A_PERSON: Duration = Duration::from_millis(700);

pub enum Reply {
    Chose(PathBuf),
    Cancelled,
    /// The system has no dialog to show.
    Unavailable,
}

/// Opens a dialog that suggests a name. Its reply comes later.
pub type Opener = Box<dyn Fn(&egui::Context, &Purpose, &str) -> Receiver<Reply>>;

/// Dialogs that belong to the main window, so that the system keeps them on top of it.
#[cfg(not(target_family = "wasm"))]
pub fn opener(window: &eframe::CreationContext) -> Opener {
    let blank = rfd::AsyncFileDialog::new().set_parent(window);
    Box::new(move |ctx, purpose, name| {
        let (sender, receiver) = mpsc::channel();
        let dialog = blank.clone().set_title(purpose.title());
        let dialog: std::pin::Pin<Box<dyn Future<Output = _> + Send>> = match (purpose, purpose.extension()) {
            (Purpose::Open, _) => {
                Box::pin(dialog.add_filter("Setups, lessons and exports", &["toml", "png", "h5"]).pick_file())
            }
            (Purpose::LoadAnswers, _) => Box::pin(dialog.add_filter("Answers", &["toml"]).pick_file()),
            (Purpose::OpenFolder, _) => Box::pin(dialog.pick_folder()),
            (_, Some(extension)) => {
                Box::pin(dialog.add_filter(extension, &[extension]).set_file_name(name).save_file())
            }
            (_, None) => Box::pin(dialog.set_file_name(name).save_file()),
        };
        let ctx = ctx.clone();
        std::thread::spawn(move || {
            let began = Instant::now();
            let reply = match pollster::block_on(dialog) {
                Some(file) => Reply::Chose(file.path().into()),
                None if began.elapsed() < TOO_FAST_FOR_A_PERSON => Reply::Unavailable,
                None => Reply::Cancelled,
            };
            // If the window has gone, nobody needs the reply.
            let _ = sender.send(reply);
            ctx.request_repaint();
        });
        receiver
    })
}

/// On Linux without a desktop portal, rfd starts the program zenity. That would outlive us, and rfd
/// keeps no handle on it, so it is found among this process's children.
#[cfg(target_os = "linux")]
pub fn close_all() {
    use rustix::process::{Pid, Signal, kill_process};

    let own_id = std::process::id().to_string();
    for process in std::fs::read_dir("/proc").into_iter().flatten().flatten() {
        // The line begins: id (name) state parent.
        let status = std::fs::read_to_string(process.path().join("stat")).unwrap_or_default();
        if let [id, "(zenity)", _, parent, ..] = status.split(' ').collect::<Vec<_>>()[..]
            && parent == own_id
            && let Some(id) = id.parse().ok().and_then(Pid::from_raw)
        {
            // It may have closed by itself meanwhile.
            let _ = kill_process(id, Signal::TERM);
        }
    }
}

/// Elsewhere a dialog is modal, and closes with the window that it belongs to.
#[cfg(not(target_os = "linux"))]
pub fn close_all() {}
