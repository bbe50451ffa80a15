//! Keeping the window's answers and preferences in step with those that are stored.

use std::time::Duration;

use eframe::Storage;

use super::preferences::{PREFERENCES, Preferences};
use crate::{
    error::Error,
    lessons::ANSWERS,
    replica::{Kind, Replica},
    task::system_clock,
    window::{
        store::{Exchanged, Store, exchange},
        views::WindowState,
        workspace::{OutboxMessage, Workspace},
    },
};

pub struct Keeper {
    store: Box<dyn Store>,
    pub preferences: Preferences,
    /// The answers and the preferences as the last exchange left them, and when that was.
    last_answers: Replica,
    last_preferences: Replica,
    exchanged_at: Duration,
    /// The store is known to take what is written.
    is_proven: bool,
}

impl Keeper {
    /// Takes up what is stored. `former` is eframe's storage, which earlier releases used.
    pub fn new(store: Box<dyn Store>, former: Option<&dyn Storage>, workspace: &mut Workspace) -> Self {
        // In a browser these keys may be another page's, or an earlier release may still need them. They are only read.
        let read_former = |key: &str, kind: &Kind| {
            let text = former.and_then(|storage| storage.get_string(key)).unwrap_or_default();
            Replica::from_toml(text.as_bytes(), kind).unwrap_or_default()
        };
        let answers = read_former("progress", &ANSWERS);
        workspace.course.take_answers(&mut workspace.view, |progress| progress.replica.merge(&answers));
        let mut preferences = Preferences::default();
        preferences.replica.merge(&read_former("preferences", &PREFERENCES));
        let mut keeper = Self {
            store,
            preferences,
            last_answers: Replica::default(),
            last_preferences: Replica::default(),
            exchanged_at: Duration::ZERO,
            is_proven: false,
        };
        keeper.exchange(workspace);
        keeper
    }

    /// Stores what the user has changed, and shows what another window has.
    pub fn keep_up(&mut self, ctx: &egui::Context, workspace: &mut Workspace, window: &mut WindowState) {
        self.preferences.note(ctx, workspace, window);
        if self.is_time_to_exchange(ctx, &workspace.course.progress().replica) {
            self.exchange(workspace);
            ctx.request_repaint();
        }
        self.preferences.apply(ctx, workspace, window);
    }

    fn is_time_to_exchange(&self, ctx: &egui::Context, answers: &Replica) -> bool {
        if self.last_answers == *answers && self.last_preferences == self.preferences.replica {
            return self.store.take_news();
        }
        let wait = (self.exchanged_at + self.store.pause()).saturating_sub(system_clock());
        ctx.request_repaint_after(wait);
        wait.is_zero()
    }

    pub fn exchange(&mut self, workspace: &mut Workspace) {
        let store = self.store.as_ref();
        let mut outcome = workspace
            .course
            .take_answers(&mut workspace.view, |progress| exchange(store, &ANSWERS, &mut progress.replica));
        // The student should hear of a store that refuses before they have given an answer.
        if outcome == Ok(Exchanged::Nothing) && !self.is_proven {
            outcome = store.try_writing().and(outcome);
        }
        self.is_proven = outcome.is_ok();
        if let Ok(Exchanged::SetAside(place)) = &outcome {
            let text = format!("The stored answers were damaged, and have been set aside as {place}.");
            workspace.update(OutboxMessage::Notify(Err(Error::other(text))));
        }
        workspace.course.hear_of_storing(outcome.err());
        // Preferences are not worth a warning.
        let _ = exchange(store, &PREFERENCES, &mut self.preferences.replica);
        self.last_answers.clone_from(&workspace.course.progress().replica);
        self.last_preferences.clone_from(&self.preferences.replica);
        self.exchanged_at = system_clock();
    }
}
