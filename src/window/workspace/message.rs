//! All that a user can do: a message for one part, or one that takes several.

use std::path::PathBuf;

use super::{
    analysis::AnalysisMessage, course::CourseMessage, draft::DraftMessage, ensemble::EnsembleMessage,
    jobs::JobId, opening::Opening, outbox::OutboxMessage, playback::PlaybackMessage, runs::RunsMessage,
};
use crate::{
    export,
    plots::{Panel, View, figure::page::Page},
};

#[derive(Debug)]
pub enum Message {
    Draft(DraftMessage),
    Runs(RunsMessage),
    Playback(PlaybackMessage),
    Course(CourseMessage),
    Analysis(AnalysisMessage),
    Ensemble(EnsembleMessage),
    Outbox(OutboxMessage),
    Cancel(JobId),
    Look(Box<View>),
    Restart,
    Open(Opening),
    OpenPath(PathBuf),
    CloseLesson,
    /// These two take one panel, or else all that is on show.
    Export(export::Request, Option<Panel>),
    Copy(Page, Option<Panel>),
    Quit,
    /// These two answer the question whether work may be lost.
    GoAhead,
    GoBack,
}

/// Lets a part's message be sent as it is.
macro_rules! from_parts {
    ($($part:ident: $own:ty),*) => {$(
        impl From<$own> for Message {
            fn from(message: $own) -> Self {
                Self::$part(message)
            }
        }
    )*};
}

from_parts!(Draft: DraftMessage, Runs: RunsMessage, Playback: PlaybackMessage, Course: CourseMessage);
from_parts!(Analysis: AnalysisMessage, Ensemble: EnsembleMessage, Outbox: OutboxMessage);
