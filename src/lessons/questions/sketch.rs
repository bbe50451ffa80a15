//! A curve to draw on a panel before the run draws its own.

use super::kind::*;
use crate::plots::{self, Panel};

#[derive(Clone, Debug, PartialEq)]
pub struct Sketch {
    pub panel: Panel,
    /// The panel's y axis is held to it.
    range: [f64; 2],
}

pub fn read(keys: &Section, source: &Source) -> Option<Sketch> {
    table(keys, "sketch", &["panel", "range"], |keys| {
        let name = keys.text("panel");
        let range = keys.interval("range");
        let panel = keys.accept("panel", Panel::parse(&name?, &(source.changed)(&[])?.ok()?))?;
        Some(Sketch { panel, range: range? })
    })
}

/// It is printed as a part of the step's figure, and is not marked.
impl QuestionKind for Sketch {
    fn sketch(&self, reply: &Reply) -> Option<plots::Sketch> {
        Some(plots::Sketch { panel: self.panel, range: self.range, points: reply.sketch.clone() })
    }
}
