//! The few things that a screen or a file must be able to draw. y grows downwards.

use std::sync::Arc;

use super::{Colour, Picture, font, palette::Rgba};

pub type Point = [f32; 2];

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
        let (x, y) =
            (|share: f32| self.left + share * self.width(), |share: f32| self.top + share * self.height());
        Self { left: x(part.left), top: y(part.top), right: x(part.right), bottom: y(part.bottom) }
    }

    /// Rows with heights in proportion to `weights`.
    pub fn rows(&self, weights: &[f32]) -> Vec<Self> {
        let (total, mut top) = (weights.iter().sum::<f32>(), 0.0);
        let row = |weight: &f32| {
            let from = top;
            top += weight / total;
            self.part(Self { top: from, bottom: top, ..Self::UNIT })
        };
        weights.iter().map(row).collect()
    }

    /// `count` places, `columns` to a row. A short last row is stretched.
    pub fn grid(&self, count: usize, columns: usize) -> Vec<Self> {
        let rows = self.rows(&vec![1.0; count.div_ceil(columns)]);
        let place = |index: usize| {
            let (column, across) =
                ((index % columns) as f32, columns.min(count - index / columns * columns) as f32);
            rows[index / columns].part(Self {
                left: column / across,
                right: (column + 1.0) / across,
                ..Self::UNIT
            })
        };
        (0..count).map(place).collect()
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

    pub fn outline(&self, rect: Rect) -> Shape {
        let points = [rect.corners(), vec![[rect.left, rect.top]]].concat();
        Shape::Line {
            points,
            colour: Colour::Muted.faded(self.dark, 0.7),
            width: self.hairline(),
            dashed: false,
        }
    }

    pub fn hairline(&self) -> f32 {
        self.em / 12.0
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

    /// Shrinks a little to fit `room`, and then loses its end.
    pub fn fitted(mut self, room: f32) -> Self {
        // Few distinct sizes keep the window's glyph cache small.
        let shrink = [1.0, 0.9, 0.8].into_iter().find(|factor| self.width() * factor <= room).unwrap_or(0.72);
        self.size *= shrink;
        if self.width() > room {
            while self.text.pop().is_some() && self.width() + self.size > room {}
            self.text.push('…');
        }
        self
    }
}

impl From<Text> for Shape {
    fn from(text: Text) -> Self {
        Self::Text(text)
    }
}
