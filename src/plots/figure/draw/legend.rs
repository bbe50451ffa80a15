//! A chart's heading: its title, and a legend that runs on after it in as many rows as it needs.

use super::{markers::marker, pen::pen_shapes, placed::AXIS_WIDTH};
use crate::plots::figure::{
    Chart, Colour, Curve, Pen, font,
    shape::{ALIGN_START, LABEL_SIZE, LINE_HEIGHT, Rect, Shape, Style},
};

const TITLE_SIZE: f32 = 1.08;
/// How far down its row the middle of the text lies, in rows.
const TEXT_CENTRE: f32 = 0.72;
/// A swatch is the sample of a curve's pen before its name.
const SWATCH_WIDTH: f32 = 1.3;
const SWATCH_HALF_HEIGHT: f32 = 0.35;
const GAP_AFTER_TITLE: f32 = 1.2;
const GAP_AFTER_SWATCH: f32 = 0.3;
const GAP_AFTER_NAME: f32 = 0.8;
const MOST_ENTRIES: usize = 8;
/// A legend of several rows is left out if it would take more than this share of the chart's height.
const LARGEST_SHARE: f32 = 0.25;

/// A named curve's place in the legend.
pub struct Entry<'a> {
    curve: &'a Curve,
    /// The title's row is 0.
    pub row: usize,
    /// From the plot's left edge.
    offset: f32,
}

/// The legend of a chart within `bounds`. It may take all the width to the right of the y axis.
pub fn entries(chart: &Chart, bounds: Rect, style: Style) -> Vec<Entry<'_>> {
    let row_width = bounds.width() / style.em - AXIS_WIDTH;
    let mut entries = Vec::new();
    let mut row = 0;
    let mut offset = TITLE_SIZE * font::width(&chart.title) + GAP_AFTER_TITLE;
    for curve in chart.curves.iter().filter(|curve| !curve.name.is_empty()).take(MOST_ENTRIES) {
        let width = SWATCH_WIDTH + GAP_AFTER_SWATCH + LABEL_SIZE * font::width(&curve.name);
        let room = if row == 0 { row_width - style.reserved / style.em } else { row_width };
        if offset + width > room && offset > 0.0 {
            row += 1;
            offset = 0.0;
        }
        entries.push(Entry { curve, row, offset });
        offset += width + GAP_AFTER_NAME;
    }
    if row > 1 && row as f32 * LINE_HEIGHT * style.em > LARGEST_SHARE * bounds.height() {
        return Vec::new();
    }
    entries
}

/// The title and the legend, from the top left of `area`.
pub fn heading(chart: &Chart, entries: &[Entry], area: Rect, style: Style) -> Vec<Shape> {
    let em = style.em;
    let y_of_row = |row: usize| area.top + (row as f32 + TEXT_CENTRE) * LINE_HEIGHT * em;
    let title = style.text(&chart.title, [area.left, y_of_row(0)], ALIGN_START, chart.title_colour);
    let mut shapes = vec![title.scaled(TITLE_SIZE).fitted(area.width() - style.reserved).into()];
    for entry in entries {
        let x = area.left + entry.offset * em;
        let y = y_of_row(entry.row);
        let swatch = Rect {
            left: x,
            top: y - SWATCH_HALF_HEIGHT * em,
            right: x + SWATCH_WIDTH * em,
            bottom: y + SWATCH_HALF_HEIGHT * em,
        };
        let points = match entry.curve.pen {
            Pen::Dots | Pen::Rings => vec![swatch.centre()],
            Pen::Area | Pen::Bars => swatch.corners(),
            _ => vec![[swatch.left, y], [swatch.right, y]],
        };
        shapes.extend(pen_shapes(entry.curve, points, style));
        shapes.extend(marker(chart, entry.curve, swatch.centre(), style));
        let at = [swatch.right + GAP_AFTER_SWATCH * em, y];
        let name = style.text(&entry.curve.name, at, ALIGN_START, Colour::Muted);
        shapes.push(name.scaled(LABEL_SIZE).fitted(area.right - swatch.right).into());
    }
    shapes
}
