//! What the window remembers between starts, beside its size, which eframe keeps.

use egui::Theme;
use toml::{Table, Value};

use crate::{
    replica::{Kind, Replica},
    window::{
        views::{Side, WindowState},
        workspace::{RunsMessage, Workspace},
    },
};

pub const PREFERENCES: Kind = Kind { name: "preferences", allows: |key, _| key.len() == 1, from_format_1 };

const SMALLEST_ZOOM: f64 = 0.5;
const LARGEST_ZOOM: f64 = 3.0;
const LARGEST_BUDGET_MIB: i64 = if cfg!(target_family = "wasm") { 1 << 10 } else { 1 << 16 };

#[derive(Default)]
pub struct Preferences {
    pub replica: Replica,
    /// What the window showed when it was last looked at. Only a change from that is the user's wish.
    shown: Table,
    /// The replica's values that the window has taken up.
    applied: Table,
}

/// Format 1 always had these keys, and no others.
fn from_format_1(file: Table) -> Option<Table> {
    const KEYS: [&str; 8] =
        ["light", "zoom", "hide_side", "hide_theory", "si", "cells", "budget_mib", "recent"];
    let is_ours = file.len() == KEYS.len() && KEYS.iter().all(|key| file.contains_key(*key));
    is_ours.then_some(file)
}

/// The preferences that are the user's to choose just now.
pub fn on_show(ctx: &egui::Context, workspace: &Workspace, window: &WindowState) -> Table {
    let mut shown = Table::new();
    // An embedded page's look is its author's choice.
    if window.is_embedded(workspace) {
        return shown;
    }
    let mut show = |key: &str, value: Value| shown.insert(key.into(), value);
    show("light", (ctx.theme() == Theme::Light).into());
    if !window.is_presenting {
        let percent = (100.0 * f64::from(ctx.zoom_factor())).round();
        show("zoom", (percent / 100.0).clamp(SMALLEST_ZOOM, LARGEST_ZOOM).into());
    }
    show("hide_side", (window.side == Side::Hidden).into());
    if workspace.course.reading().is_none() {
        show("hide_theory", (!workspace.view.theory).into());
    }
    show("si", workspace.view.si.into());
    show("cells", workspace.view.cells.into());
    show("budget_mib", (workspace.runs.budget_mib() as i64).into());
    show("recent", Vec::from_iter(workspace.outbox.recent.iter().filter_map(|path| path.to_str())).into());
    shown
}

/// A value that makes no sense is passed over.
fn take_up(news: &Table, ctx: &egui::Context, workspace: &mut Workspace, window: &mut WindowState) {
    // A link that has just been opened keeps its view.
    let has_link = workspace.outbox.arrangement.is_some();
    for (key, value) in news {
        let view = &mut workspace.view;
        match (key.as_str(), value) {
            ("light", Value::Boolean(is_light)) => {
                ctx.set_theme(if *is_light { Theme::Light } else { Theme::Dark })
            }
            ("zoom", Value::Float(zoom)) => {
                ctx.set_zoom_factor(zoom.clamp(SMALLEST_ZOOM, LARGEST_ZOOM) as f32)
            }
            // A tool that is in use stays open.
            ("hide_side", Value::Boolean(hides)) if matches!(window.side, Side::Hidden | Side::Setup) => {
                window.side = if *hides { Side::Hidden } else { Side::Setup };
            }
            ("hide_theory", Value::Boolean(hides)) if !has_link => view.theory = !hides,
            ("si", Value::Boolean(is_on)) => view.si = *is_on || has_link && view.si,
            ("cells", Value::Boolean(is_on)) => view.cells = *is_on || has_link && view.cells,
            ("budget_mib", Value::Integer(mib @ 1..=LARGEST_BUDGET_MIB)) => {
                workspace.update(RunsMessage::SetBudget(*mib as usize));
            }
            ("recent", Value::Array(paths)) => {
                workspace.outbox.recent = paths.iter().filter_map(Value::as_str).map(Into::into).collect();
            }
            _ => {}
        }
    }
}

impl Preferences {
    /// Puts what the user has just changed into the replica. What a link has changed does not count.
    pub fn note(&mut self, ctx: &egui::Context, workspace: &Workspace, window: &WindowState) {
        let now = on_show(ctx, workspace, window);
        let Preferences { replica, shown, applied } = self;
        for (key, value) in &now {
            if shown.get(key).is_some_and(|before| before != value) && workspace.outbox.arrangement.is_none()
            {
                replica.set(&[key], Some(value.clone()));
                applied.insert(key.clone(), value.clone());
            }
        }
        // When a lesson or a presentation ends, the preference that it overruled is taken up again.
        applied.retain(|key, _| now.contains_key(key));
        *shown = now;
    }

    pub fn start(&mut self, ctx: &egui::Context, workspace: &mut Workspace, window: &mut WindowState) {
        // eframe has restored the zoom of whichever window was closed last.
        ctx.set_zoom_factor(1.0);
        self.note(ctx, workspace, window);
        self.apply(ctx, workspace, window);
        // Nothing that is changed before the first frame is the user's doing.
        self.shown.clear();
    }

    /// Takes up the replica's values that are new to this window.
    pub fn apply(&mut self, ctx: &egui::Context, workspace: &mut Workspace, window: &mut WindowState) {
        let Preferences { replica, shown, applied } = &self;
        let stored = shown.keys().filter_map(|key| Some((key.clone(), replica.get(&[key])?.clone())));
        let news: Table = stored.filter(|(key, value)| applied.get(key) != Some(value)).collect();
        if news.is_empty() {
            return;
        }
        take_up(&news, ctx, workspace, window);
        self.applied.extend(news);
        self.shown = on_show(ctx, workspace, window);
        ctx.request_repaint();
    }
}
