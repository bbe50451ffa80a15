//! The few things that a screen or a file must be able to draw. y grows downwards.

use std::sync::Arc;

use super::{
    font,
    palette::{Colour, Rgba},
    picture::Picture,
};

pub type Point = [f32; 2];

/// Values of [`Text::align`].
pub const ALIGN_START: f32 = 0.0;
pub const ALIGN_CENTRE: f32 = 0.5;
pub const ALIGN_END: f32 = 1.0;
/// The distance between lines of text, and the size of the text on axes and in legends, in em.
pub const LINE_HEIGHT: f32 = 1.35;
pub const LABEL_SIZE: f32 = 0.9;

const HAIRLINES_PER_EM: f32 = 12.0;
const RULE_OPACITY: f32 = 0.7;
/// Text shrinks in these steps, because few distinct sizes keep the window's glyph cache small.
const SHRINK_FACTORS: [f32; 3] = [1.0, 0.9, 0.8];
const SMALLEST_SHRINK_FACTOR: f32 = 0.72;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Rect {
    pub left: f32,
    pub top: f32,
    pub right: f32,
    pub bottom: f32,
}

/// The size of text, from which all other sizes follow, and the theme.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Style {
    pub em: f32,
    pub dark: bool,
    /// Width at the right of each title row that the window needs for buttons.
    pub reserved: f32,
}

#[derive(Clone, Debug)]
pub enum Shape {
    Line {
        points: Vec<Point>,
        colour: Rgba,
        width: f32,
        dashed: bool,
    },
    /// Convex.
    Polygon(Vec<Point>, Rgba),
    /// A centre and a radius.
    Dot(Point, f32, Rgba),
    Text(Text),
    Image(Rect, Arc<Picture>),
}

#[derive(Clone, Debug)]
pub struct Text {
    pub text: String,
    /// On the line's centre, `align` of the way along it.
    pub at: Point,
    pub align: f32,
    pub size: f32,
    pub colour: Rgba,
    /// Reads from the bottom up.
    pub upright: bool,
}

impl Rect {
    pub const UNIT: Self = Self { left: 0.0, top: 0.0, right: 1.0, bottom: 1.0 };

    pub fn width(&self) -> f32 {
        self.right - self.left
    }

    pub fn height(&self) -> f32 {
        self.bottom - self.top
    }

    pub fn centre(&self) -> Point {
        [0.5 * (self.left + self.right), 0.5 * (self.top + self.bottom)]
    }

    /// The part of this rectangle that `part` is of the unit square.
    pub fn part(&self, part: Self) -> Self {
        let x = |share: f32| self.left + share * self.width();
        let y = |share: f32| self.top + share * self.height();
        Self { left: x(part.left), top: y(part.top), right: x(part.right), bottom: y(part.bottom) }
    }

    /// Rows with heights in proportion to `weights`.
    pub fn rows(&self, weights: &[f32]) -> Vec<Self> {
        let total: f32 = weights.iter().sum();
        let mut rows = Vec::new();
        let mut top = 0.0;
        for weight in weights {
            let bottom = top + weight / total;
            rows.push(self.part(Self { top, bottom, ..Self::UNIT }));
            top = bottom;
        }
        rows
    }

    /// `count` places, `columns` to a row. A short last row is stretched.
    pub fn grid(&self, count: usize, columns: usize) -> Vec<Self> {
        let rows = self.rows(&vec![1.0; count.div_ceil(columns)]);
        let mut places = Vec::new();
        for row in rows {
            let across = columns.min(count - places.len());
            for column in 0..across {
                let left = column as f32 / across as f32;
                let right = (column + 1) as f32 / across as f32;
                places.push(row.part(Self { left, right, ..Self::UNIT }));
            }
        }
        places
    }

    pub fn corners(&self) -> Vec<Point> {
        vec![
            [self.left, self.top],
            [self.right, self.top],
            [self.right, self.bottom],
            [self.left, self.bottom],
        ]
    }
}

impl Style {
    pub fn line(&self, points: Vec<Point>, colour: Colour) -> Shape {
        Shape::Line { points, colour: colour.rgba(self.dark), width: self.hairline(), dashed: false }
    }

    /// A fainter line, for an outline or a mark.
    pub fn rule(&self, points: Vec<Point>, colour: Colour, dashed: bool) -> Shape {
        Shape::Line { points, colour: colour.faded(self.dark, RULE_OPACITY), width: self.hairline(), dashed }
    }

    pub fn outline(&self, rect: Rect) -> Shape {
        let mut points = rect.corners();
        points.push(points[0]);
        self.rule(points, Colour::Muted, false)
    }

    pub fn hairline(&self) -> f32 {
        self.em / HAIRLINES_PER_EM
    }

    pub fn text(&self, text: impl Into<String>, at: Point, align: f32, colour: Colour) -> Text {
        Text { text: text.into(), at, align, size: self.em, colour: colour.rgba(self.dark), upright: false }
    }
}

impl Text {
    pub fn width(&self) -> f32 {
        self.size * font::width(&self.text)
    }

    pub fn scaled(self, factor: f32) -> Self {
        Self { size: self.size * factor, ..self }
    }

    pub fn upright(self) -> Self {
        Self { upright: true, ..self }
    }

    /// Shrinks a little to fit `room`. If that is not enough, its end gives way to an ellipsis.
    pub fn fitted(mut self, room: f32) -> Self {
        self.size *= shrink_factor(|factor| self.width() * factor <= room);
        if self.width() > room {
            // The ellipsis is one em wide.
            self.text.pop();
            while !self.text.is_empty() && self.width() + self.size > room {
                self.text.pop();
            }
            self.text.push('…');
        }
        self
    }
}

/// The largest factor on a text's size at which it `fits`, or else the smallest that is legible.
pub fn shrink_factor(fits: impl Fn(f32) -> bool) -> f32 {
    SHRINK_FACTORS.into_iter().find(|factor| fits(*factor)).unwrap_or(SMALLEST_SHRINK_FACTOR)
}

impl From<Text> for Shape {
    fn from(text: Text) -> Self {
        Self::Text(text)
    }
}
