//! What a path is asked for, and what follows from that.

use std::path::{Path, PathBuf};

use crate::{
    export::{Format, Request, frame_path},
    lessons::handout::Kind,
    plots::Panel,
    runs::storage::folder::RunFolder,
    setup::Choice,
    window::workspace::{CourseMessage, DraftMessage, EnsembleMessage, Message, RunsMessage},
};

#[derive(Clone)]
pub enum Purpose {
    Open,
    OpenFolder,
    SaveSetup,
    SaveRun,
    SaveEnsemble,
    SaveAnswers,
    LoadAnswers,
    Handout(Kind),
    Export(Format, Request, Option<Panel>),
}

impl Purpose {
    pub fn title(&self) -> &'static str {
        match self {
            Self::Open => "Open a file or a link",
            Self::OpenFolder => "Open a run or ensemble folder",
            Self::SaveSetup => "Save the setup",
            Self::SaveRun => "Save the run as a folder",
            Self::SaveEnsemble => "Save the ensemble as a folder",
            Self::SaveAnswers => "Save my answers to every lesson",
            Self::LoadAnswers => "Load answers from a file",
            Self::Handout(_) => "Save as a web page",
            Self::Export(..) => "Export to a file",
        }
    }

    pub fn extension(&self) -> Option<&'static str> {
        match self {
            Self::SaveSetup | Self::SaveAnswers => Some("toml"),
            Self::Handout(_) => Some("html"),
            Self::Export(format, ..) => Some(format.key()),
            _ => None,
        }
    }

    pub fn is_opening(&self) -> bool {
        matches!(self, Self::Open | Self::OpenFolder | Self::LoadAnswers)
    }

    /// A name made of the title's letters and digits alone, so that a title never chooses a path.
    pub fn suggested_name(&self, title: &str) -> String {
        const MOST_WORDS: usize = 8;
        let pieces = title.split(|c: char| !c.is_alphanumeric());
        let words: Vec<&str> = pieces.filter(|word| !word.is_empty()).take(MOST_WORDS).collect();
        let stem = if words.is_empty() { "plasma".into() } else { words.join("-").to_lowercase() };
        match (self, self.extension()) {
            (Self::SaveAnswers, _) => "vlasoscope-answers.toml".into(),
            (Self::Handout(kind), _) => format!("{stem}-{}.html", kind.word()),
            (_, Some(extension)) => format!("{stem}.{extension}"),
            (Self::SaveRun, _) => format!("{stem}-run"),
            (Self::SaveEnsemble, _) => format!("{stem}-ensemble"),
            _ => String::new(),
        }
    }

    /// The path that typed text stands for. Quotes go, `~/` is the home folder, and a missing extension is added.
    pub fn complete(&self, typed: &str) -> PathBuf {
        let text = typed.trim().trim_matches(['"', '\'']);
        let mut path = PathBuf::from(text);
        if let Some(rest) = text.strip_prefix("~/")
            && let Some(home) = std::env::home_dir()
        {
            path = home.join(rest);
        }
        if let Some(extension) = self.extension() {
            let has_extension = path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension));
            // The extension of another export format is left as it was typed.
            if !has_extension && (Format::of(&path).is_err() || matches!(self, Self::Handout(_))) {
                path.add_extension(extension);
            }
        }
        path
    }

    pub fn would_replace(&self, path: &Path) -> bool {
        match self {
            Self::SaveRun => RunFolder::holds_run(path),
            Self::Export(Format::Png, Request { series: Some(_), .. }, _) => frame_path(path, 1).exists(),
            Self::SaveSetup | Self::SaveAnswers | Self::Handout(_) | Self::Export(..) => path.exists(),
            _ => false,
        }
    }

    pub fn message(self, path: PathBuf) -> Message {
        match self {
            Self::Open | Self::OpenFolder => Message::OpenPath(path),
            Self::SaveSetup => DraftMessage::SaveSetup(path).into(),
            Self::SaveAnswers => CourseMessage::SaveAnswers(path).into(),
            Self::LoadAnswers => CourseMessage::LoadAnswers(path).into(),
            Self::Handout(kind) => CourseMessage::SaveHandout(kind, path).into(),
            Self::SaveRun => RunsMessage::SaveRun(path).into(),
            Self::SaveEnsemble => EnsembleMessage::SaveEnsemble(path).into(),
            Self::Export(_, request, panel) => Message::Export(Request { path, ..request }, panel),
        }
    }
}
