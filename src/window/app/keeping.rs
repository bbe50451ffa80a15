//! Keeping the window's answers and preferences in step with those that are stored.

use std::time::Duration;

use super::{App, preferences::PREFERENCES};
use crate::{
    error::Error,
    lessons::ANSWERS,
    replica::{Kind, Replica},
    task::system_clock,
    window::{
        store::{Exchanged, Store, exchange},
        workspace::OutboxMessage,
    },
};

pub struct Keeper {
    store: Box<dyn Store>,
    /// The answers and the preferences as the last exchange left them, and when that was.
    answers: Replica,
    preferences: Replica,
    exchanged_at: Duration,
    /// The store is known to take what is written.
    is_proven: bool,
}

impl App {
    /// Takes up what is stored. `former` is eframe's storage, which earlier releases used.
    pub(super) fn keep_in(
        &mut self,
        ctx: &egui::Context,
        store: Box<dyn Store>,
        former: Option<&dyn eframe::Storage>,
    ) {
        // In a browser these keys may be another page's, or an earlier release may still need them. They are only read.
        let read_former = |key: &str, kind: &Kind| {
            let text = former.and_then(|storage| storage.get_string(key)).unwrap_or_default();
            Replica::from_toml(text.as_bytes(), kind).unwrap_or_default()
        };
        self.workspace.course.take_answers(&mut self.workspace.view, |progress| {
            progress.replica.merge(&read_former("progress", &ANSWERS))
        });
        self.preferences.replica.merge(&read_former("preferences", &PREFERENCES));
        self.keeper = Some(Keeper {
            store,
            answers: Replica::default(),
            preferences: Replica::default(),
            exchanged_at: Duration::ZERO,
            is_proven: false,
        });
        self.exchange();
        self.start_with_preferences(ctx);
    }

    /// Stores what the user has changed, and shows what another window has.
    pub(super) fn keep_up(&mut self, ctx: &egui::Context) {
        if self.keeper.is_none() {
            return;
        }
        self.note_preferences(ctx);
        if self.is_time_to_exchange(ctx) {
            self.exchange();
            ctx.request_repaint();
        }
        self.apply_preferences(ctx);
    }

    fn is_time_to_exchange(&self, ctx: &egui::Context) -> bool {
        let Some(keeper) = &self.keeper else { return false };
        if keeper.answers == self.workspace.course.progress().replica
            && keeper.preferences == self.preferences.replica
        {
            return keeper.store.take_news();
        }
        let wait = (keeper.exchanged_at + keeper.store.pause()).saturating_sub(system_clock());
        ctx.request_repaint_after(wait);
        wait.is_zero()
    }

    pub(super) fn exchange(&mut self) {
        let Some(keeper) = &mut self.keeper else { return };
        let store = keeper.store.as_ref();
        let mut outcome = self.workspace.course.take_answers(&mut self.workspace.view, |progress| {
            exchange(store, &ANSWERS, &mut progress.replica)
        });
        // The student should hear of a store that refuses before they have given an answer.
        if outcome == Ok(Exchanged::Nothing) && !keeper.is_proven {
            outcome = store.try_writing().and(outcome);
        }
        keeper.is_proven = outcome.is_ok();
        if let Ok(Exchanged::SetAside(place)) = &outcome {
            let text = format!("The stored answers were damaged, and have been set aside as {place}.");
            self.workspace.update(OutboxMessage::Notify(Err(Error::other(text))));
        }
        self.workspace.course.hear_of_storing(outcome.err());
        // Preferences are not worth a warning.
        let _ = exchange(store, &PREFERENCES, &mut self.preferences.replica);
        keeper.answers.clone_from(&self.workspace.course.progress().replica);
        keeper.preferences.clone_from(&self.preferences.replica);
        keeper.exchanged_at = system_clock();
    }
}
