//! What the user has asked to copy.

use super::Workspace;
use crate::plots::figure::raster::Bitmap;

pub struct Clipping {
    pub content: Content,
    /// What to tell the user, once the clipboard has taken it. A browser may refuse.
    pub notice: String,
}

pub enum Content {
    Text(String),
    Picture(Bitmap),
}

impl Workspace {
    pub(super) fn clip(&mut self, content: Content, notice: String) {
        // An earlier "Copied" must not seem to speak for this one.
        self.notice = None;
        self.copied = Some(Clipping { content, notice });
    }
}
