//! What the user has entered in the dialogs and the tools, kept from one frame to the next.

use std::sync::mpsc::Receiver;

use super::{Purpose, system_dialog::Reply};
use crate::{
    error::Result,
    export::{self, Format, PAGE, Series},
    links::{Embedding, Link, base},
    plots::{Panel, figure::page::Page},
    setup::Action,
};

/// A question for a path.
pub struct Prompt {
    pub purpose: Purpose,
    pub typed: String,
    /// The system's dialog, while it is open.
    pub system_dialog: Option<Receiver<Reply>>,
    /// The text field has yet to get the keyboard's focus.
    pub wants_focus: bool,
}

pub struct ExportDialog {
    pub is_open: bool,
    pub format: Format,
    /// `None` for all that is on show.
    pub panel: Option<Panel>,
    pub page: Page,
    pub wants_series: bool,
    pub series: Series,
    /// The time on show when the dialog opened.
    pub time: f64,
}

impl Default for ExportDialog {
    fn default() -> Self {
        let series = Series { range: [0.0; 2], frames: export::USUAL_FRAMES };
        Self {
            is_open: false,
            format: Format::Png,
            panel: None,
            page: PAGE,
            wants_series: false,
            series,
            time: 0.0,
        }
    }
}

impl ExportDialog {
    pub fn is_series(&self) -> bool {
        self.format.is_film() || (self.wants_series && self.format.holds_series())
    }
}

/// Keeps a base for the next start.
pub type Remember = fn(&str) -> Result<()>;

#[derive(Default)]
pub struct ShareDialog {
    pub is_open: bool,
    /// As it is typed.
    pub base: String,
    pub remember: Option<Remember>,
    pub has_new_base: bool,
    /// The time on show when the dialog opened.
    pub time: f64,
    pub keeps_time: bool,
    pub embedding: Option<Embedding>,
    /// An address and its code.
    pub code: Option<(String, Result<egui::TextureHandle>)>,
}

impl ShareDialog {
    pub fn address(&self, link: &Link) -> Result<String> {
        let typed = if self.base.trim().is_empty() { base::RELATIVE } else { &self.base };
        Ok(base::check(typed)? + &link.fragment()?)
    }
}

pub struct Brush {
    /// With none, a click drops a tracer and a drag pans, as usual.
    pub action: Option<Action>,
    /// Its width, as a share of each axis.
    pub size: f64,
    /// What it adds, as a share of the peak of f.
    pub added: f64,
    /// The share that it removes.
    pub removed: f64,
    /// Where a dab goes that is made with no pointer.
    pub place: Option<[f64; 2]>,
}

impl Default for Brush {
    fn default() -> Self {
        Self { action: Some(Action::Add), size: 0.04, added: 0.3, removed: 0.9, place: None }
    }
}
