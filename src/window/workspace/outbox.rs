//! What is on its way out of the workspace: a notice, files, and copies for the clipboard.

use std::path::{Path, PathBuf};

use crate::{
    error::{Error, Result},
    export::MemoryFile,
    links::Embedding,
    plots::figure::raster::Bitmap,
    window::worker::{Delivery, Destination},
};

const MOST_RECENT: usize = 8;

#[derive(Debug)]
pub enum OutboxMessage {
    Notify(Result<String>),
    DismissNotice,
    CopyText { text: String, notice: String },
}

/// Whoever runs the window empties the public fields, or sets them.
#[derive(Default)]
pub struct Outbox {
    notice: Option<Result<String>>,
    pub destination: Destination,
    /// Files opened or saved, the latest first.
    pub recent: Vec<PathBuf>,
    pub copied: Option<Clipping>,
    pub downloads: Vec<MemoryFile>,
    pub arrangement: Option<Arrangement>,
}

pub struct Clipping {
    pub content: Content,
    /// What to tell the user, once the clipboard has taken it. A browser may refuse.
    pub notice: String,
}

pub enum Content {
    Text(String),
    Picture(Bitmap),
}

/// What a link that has just been opened asks of the window itself.
pub struct Arrangement {
    pub opens_cfl_lab: bool,
    pub embedding: Option<Embedding>,
}

impl Outbox {
    /// The outcome of the last thing that the user asked for.
    pub fn notice(&self) -> Option<&Result<String>> {
        self.notice.as_ref()
    }

    pub(super) fn apply(&mut self, message: OutboxMessage) {
        match message {
            OutboxMessage::Notify(notice) => self.tell(notice),
            OutboxMessage::DismissNotice => self.notice = None,
            OutboxMessage::CopyText { text, notice } => self.clip(Content::Text(text), notice),
        }
    }

    pub(super) fn tell(&mut self, notice: Result<String>) {
        self.notice = Some(notice);
    }

    /// Takes back a refusal that no longer applies.
    pub(super) fn withdraw(&mut self, refusal: Error) {
        self.notice.take_if(|notice| *notice == Err(refusal));
    }

    pub(super) fn deliver(&mut self, delivery: Delivery) {
        match delivery {
            Delivery::Wrote(text, path) => {
                self.tell(Ok(text));
                path.iter().for_each(|path| self.remember(path));
            }
            Delivery::Download(file) => {
                // No page learns whether its download arrived.
                self.tell(Ok(format!("Asked the browser to download {}", file.name)));
                self.downloads.push(file);
            }
            Delivery::Copied(bitmap) => self.clip(Content::Picture(bitmap), "Copied the picture".into()),
        }
    }

    pub(super) fn save_text(&mut self, path: &Path, text: String) -> Result<()> {
        let wrote = Delivery::Wrote(format!("Wrote {}", path.display()), Some(path.into()));
        self.deliver(self.destination.put(path, text, wrote)?);
        Ok(())
    }

    pub(super) fn remember(&mut self, path: &Path) {
        // A preset's name is no file, and is left out.
        if let Ok(path) = std::path::absolute(path)
            && path.exists()
        {
            self.recent.retain(|known| *known != path);
            self.recent.insert(0, path);
            self.recent.truncate(MOST_RECENT);
        }
    }

    fn clip(&mut self, content: Content, notice: String) {
        // An earlier "Copied" must not seem to speak for this one.
        self.notice = None;
        self.copied = Some(Clipping { content, notice });
    }
}
