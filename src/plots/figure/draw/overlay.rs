//! What lies over a plot's curves: marks, and the reason why a plot is empty.

use super::placed::Placed;
use crate::plots::figure::{
    Colour, Mark, font,
    shape::{ALIGN_CENTRE, ALIGN_END, ALIGN_START, LINE_HEIGHT, Point, Rect, Shape, shrink_factor},
};

const TEXT_SIZE: f32 = 0.85;
/// The patch of background behind a text. Its lengths are in units of that text's size.
const PATCH_PADDING: f32 = 0.15;
const PATCH_HALF_HEIGHT: f32 = 0.62;
const PATCH_OPACITY: f32 = 0.72;

/// From the top of the plot to the middle of a mark's label.
const LABEL_DROP: f32 = 0.75;
const SECOND_LABEL_DROP: f32 = 1.9;
/// From a horizontal rule to the middle of its label.
const LABEL_RISE: f32 = 0.7;
/// Between a label and the vertical rule or the edge beside it.
const LABEL_GAP: f32 = 0.3;
/// A vertical rule beyond this share of the plot's width has its label on the left.
const FAR_RIGHT: f64 = 0.7;
/// A range is labelled only if its label fits at this size.
const SMALLEST_RANGE_LABEL: f32 = 0.62;
/// How much wider than its range a label may be.
const RANGE_LABEL_OVERHANG: f32 = 0.2;

/// The margins of a paragraph together, in units of its text's size.
const PARAGRAPH_MARGINS: f32 = 1.0;

impl Placed<'_> {
    /// What lies over the lines: marks and words.
    pub fn overlay(&self) -> Vec<Shape> {
        let mut shapes = self.markers();
        for mark in &self.chart.marks {
            shapes.extend(self.mark(mark));
        }
        if let Some(reason) = &self.chart.absence {
            shapes.extend(self.paragraph(reason));
        }
        shapes
    }

    /// Text in the middle of the plot, as large as fits.
    fn paragraph(&self, text: &str) -> Vec<Shape> {
        let plot = self.plot;
        let style = self.inner_style();
        let lines_at = |size: f32| font::wrap(text, plot.width() / (size * style.em) - PARAGRAPH_MARGINS);
        let size = shrink_factor(|size| {
            lines_at(size).len() as f32 * LINE_HEIGHT * size * style.em <= plot.height()
        });
        let lines = lines_at(size);
        let line_height = LINE_HEIGHT * size * style.em;
        let [x, middle] = plot.centre();
        let top = middle - 0.5 * (line_height * lines.len() as f32).min(plot.height());
        let mut shapes = Vec::new();
        for (row, line) in lines.into_iter().enumerate() {
            let y = top + line_height * (row as f32 + 0.5);
            shapes.push(style.text(line, [x, y], ALIGN_CENTRE, Colour::Muted).scaled(size).into());
        }
        shapes
    }

    fn mark(&self, mark: &Mark) -> Vec<Shape> {
        let plot = self.plot;
        let style = self.inner_style();
        let em = style.em;
        let mut shapes = Vec::new();
        match mark {
            Mark::Now(time) => shapes.push(style.rule(self.vertical(*time), Colour::Muted, false)),
            Mark::AtX(x, _) if !(0.0..=1.0).contains(&self.chart.x.fraction(*x)) => {}
            Mark::AtY(y, _) if !(0.0..=1.0).contains(&self.chart.y.fraction(*y)) => {}
            Mark::AtX(x, text) => {
                shapes.push(style.rule(self.vertical(*x), Colour::Ink, true));
                let is_far_right = self.chart.x.fraction(*x) > FAR_RIGHT;
                let align = if is_far_right { ALIGN_END } else { ALIGN_START };
                let offset = if is_far_right { -LABEL_GAP } else { LABEL_GAP };
                let at = [self.x_of(*x) + offset * em, plot.top + LABEL_DROP * em];
                shapes.extend(self.label(text, at, align, plot.width()));
            }
            Mark::AtY(y, text) => {
                shapes.push(style.rule(self.horizontal(*y), Colour::Ink, true));
                let has_room_above = self.y_of(*y) - plot.top > 2.0 * LABEL_RISE * em;
                let rise = if has_room_above { LABEL_RISE } else { -LABEL_RISE };
                let at = [plot.right - LABEL_GAP * em, self.y_of(*y) - rise * em];
                shapes.extend(self.label(text, at, ALIGN_END, plot.width()));
            }
            Mark::Span(range, text, _) => shapes.extend(self.range_label(*range, text, LABEL_DROP)),
            Mark::Doubt(range, text, _) => shapes.extend(self.range_label(*range, text, SECOND_LABEL_DROP)),
            Mark::Window(range) => {
                for x in range {
                    shapes.push(style.rule(self.vertical(*x), Colour::Accent, false));
                }
                shapes.extend(self.range_label(*range, "fit", LABEL_DROP));
            }
        }
        shapes
    }

    /// A label at the top of a range of x, if it fits there.
    fn range_label(&self, range: [f64; 2], text: &str, drop: f32) -> Vec<Shape> {
        let em = self.style.em;
        let [left, right] = range.map(|x| self.x_of(x).clamp(self.plot.left, self.plot.right));
        if right - left > SMALLEST_RANGE_LABEL * em * font::width(text) {
            let at = [0.5 * (left + right), self.plot.top + drop * em];
            self.label(text, at, ALIGN_CENTRE, right - left + RANGE_LABEL_OVERHANG * em)
        } else {
            Vec::new()
        }
    }

    /// Small text on a patch of the background, to stay legible over anything.
    fn label(&self, text: &str, at: Point, align: f32, room: f32) -> Vec<Shape> {
        let colour = if self.chart.heatmap.is_some() { Colour::Ink } else { Colour::Muted };
        let text = self.inner_style().text(text, at, align, colour).scaled(TEXT_SIZE).fitted(room);
        if text.text.is_empty() {
            return Vec::new();
        }
        let [x, y] = text.at;
        let left = x - text.align * text.width();
        let padding = PATCH_PADDING * text.size;
        let patch = Rect {
            left: left - padding,
            top: y - PATCH_HALF_HEIGHT * text.size,
            right: left + text.width() + padding,
            bottom: y + PATCH_HALF_HEIGHT * text.size,
        };
        let colour = Colour::Plot.faded(self.inner_style().dark, PATCH_OPACITY);
        vec![Shape::Polygon(patch.corners(), colour), text.into()]
    }
}
