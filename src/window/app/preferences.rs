//! What the window remembers between starts, beside its size, which eframe keeps.

use toml::{Table, Value};

use super::App;
use crate::{
    lessons::Progress,
    setup::{
        parse_table,
        section::{Bound, read_all},
    },
    window::{
        views::{Side, commands::PRESENTATION_ZOOM},
        workspace::Message,
    },
};

pub const KEY: &str = "preferences";
pub const PROGRESS_KEY: &str = "progress";
const FORMAT: u64 = 1;
const SMALLEST_ZOOM: f64 = 0.5;
const LARGEST_ZOOM: f64 = 3.0;
const LARGEST_BUDGET_MIB: usize = if cfg!(target_family = "wasm") { 1 << 10 } else { 1 << 16 };

impl App {
    pub(super) fn preferences(&self) -> String {
        let Self { workspace, window, .. } = self;
        let zoom = if window.is_presenting { window.zoom / PRESENTATION_ZOOM } else { window.zoom };
        let recent: Vec<&str> = workspace.recent.iter().filter_map(|path| path.to_str()).collect();
        let entries: [(&str, Value); 9] = [
            ("format", (FORMAT as i64).into()),
            ("light", (!workspace.view.dark).into()),
            ("zoom", f64::from(zoom).into()),
            ("hide_side", (window.side == Side::Hidden).into()),
            ("hide_theory", (!workspace.view.theory && workspace.reading.is_none()).into()),
            ("si", workspace.view.si.into()),
            ("cells", workspace.view.cells.into()),
            ("budget_mib", (workspace.budget_mib as i64).into()),
            ("recent", recent.into()),
        ];
        entries.into_iter().map(|(key, value)| (key.to_owned(), value)).collect::<Table>().to_string()
    }

    /// Answers that cannot be read are left as they are, for a release that can.
    pub(super) fn restore_progress(&mut self, stored: Option<&str>) {
        match stored.map(Progress::from_toml) {
            Some(Ok(progress)) => self.workspace.progress = progress,
            Some(Err(error)) => {
                self.keeps_progress = false;
                let error =
                    error.context("your answers to the lessons cannot be read, so new ones will not be kept");
                self.workspace.update(Message::Notify(Err(error)));
            }
            None => {}
        }
        self.workspace.show_reply();
    }

    /// Takes what it understands. Preferences are not worth an error at start-up.
    pub(super) fn restore(&mut self, ctx: &egui::Context, stored: Option<&str>) {
        let Some(table) = stored.and_then(|text| parse_table(text).ok()) else { return };
        let _ = read_all(&table, |keys| {
            ctx.set_theme(if keys.flag("light") { egui::Theme::Light } else { egui::Theme::Dark });
            let zoom = keys.number("zoom", Bound::Positive).unwrap_or(1.0);
            ctx.set_zoom_factor(zoom.clamp(SMALLEST_ZOOM, LARGEST_ZOOM) as f32);
            self.window.side = if keys.flag("hide_side") { Side::Hidden } else { Side::Setup };
            let view = &mut self.workspace.view;
            // A link that the window has opened on may have set these already.
            view.si |= keys.flag("si");
            view.cells |= keys.flag("cells");
            if keys.flag("hide_theory") && self.workspace.arrangement.is_none() {
                view.theory = false;
            }
            self.workspace.recent = keys.texts("recent").into_iter().map(Into::into).collect();
            if let Some(mib) = keys.count("budget_mib", LARGEST_BUDGET_MIB) {
                self.workspace.update(Message::SetBudget(mib));
            }
        });
    }
}
