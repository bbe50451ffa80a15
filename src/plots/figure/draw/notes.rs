//! A chart's notes. They stand between its heading and its plot, where they can hide no curve.

use super::placed::{AXIS_WIDTH, Placed};
use crate::plots::figure::{
    Chart, font,
    shape::{ALIGN_START, Rect, Shape, Style},
};

const TEXT_SIZE: f32 = 0.88;
pub const ROW_HEIGHT: f32 = 1.2;
const GAP: f32 = 1.2;
/// Each row after the first needs this much of the chart's height.
const HEIGHT_PER_ROW: f32 = 13.0;
/// From the plot's top to the bottom of the last row.
const RISE: f32 = 0.3;

/// For each note that has room, its row and its offset from the plot's left edge.
fn places(chart: &Chart, bounds: Rect, style: Style) -> Vec<(usize, f32)> {
    let room = bounds.width() / style.em - AXIS_WIDTH;
    let most_rows = 1 + (bounds.height() / (HEIGHT_PER_ROW * style.em)) as usize;
    let mut row = 0;
    let mut offset = 0.0;
    let mut places = Vec::new();
    for (note, _) in &chart.notes {
        let width = TEXT_SIZE * font::width(note);
        if offset > 0.0 && offset + width > room {
            row += 1;
            offset = 0.0;
        }
        places.extend((row < most_rows).then_some((row, offset)));
        offset += width + GAP;
    }
    places
}

pub fn rows(chart: &Chart, bounds: Rect, style: Style) -> usize {
    places(chart, bounds, style).last().map_or(0, |(row, _)| row + 1)
}

impl Placed<'_> {
    pub(super) fn notes(&self) -> Vec<Shape> {
        let em = self.style.em;
        let top = self.plot.top - (RISE + ROW_HEIGHT * rows(self.chart, self.bounds, self.style) as f32) * em;
        let mut shapes = Vec::new();
        for ((note, colour), (row, offset)) in
            self.chart.notes.iter().zip(places(self.chart, self.bounds, self.style))
        {
            let at = [self.plot.left + offset * em, top + ROW_HEIGHT * (row as f32 + 0.5) * em];
            let text = self.style.text(note, at, ALIGN_START, *colour);
            shapes.push(text.scaled(TEXT_SIZE).fitted(self.bounds.right - at[0]).into());
        }
        shapes
    }
}
