//! Where a chart's data lie in its plot.

use crate::plots::figure::{
    Chart, ColourMap, Scale,
    shape::{Point, Rect, Style},
    ticks::Ticks,
};

/// The room for a y axis with its labels.
pub const AXIS_WIDTH: f32 = 4.7;
const X_TICK_SPACING: f32 = 4.2;
const Y_TICK_SPACING: f32 = 1.7;
const MOST_X_TICKS: f64 = 10.0;
const MOST_Y_TICKS: f64 = 9.0;

/// Points lie no more than this many plots away, so that a deep zoom does not overflow an `f32`.
const FARTHEST: f64 = 1e3;

/// A chart with its place on a page.
#[derive(Clone, Copy)]
pub struct Placed<'a> {
    pub chart: &'a Chart,
    pub bounds: Rect,
    /// The area that the scales' ranges span.
    pub plot: Rect,
    pub style: Style,
    pub is_side: bool,
}

impl Placed<'_> {
    pub fn x_of(&self, x: f64) -> f32 {
        self.plot.left + self.chart.x.fraction(x).clamp(-FARTHEST, FARTHEST) as f32 * self.plot.width()
    }

    pub(super) fn y_of(&self, y: f64) -> f32 {
        self.plot.bottom - self.chart.y.fraction(y).clamp(-FARTHEST, FARTHEST) as f32 * self.plot.height()
    }

    pub fn point(&self, [x, y]: [f64; 2]) -> Point {
        [self.x_of(x), self.y_of(y)]
    }

    /// The inverse of [`Self::point`].
    pub fn value_at(&self, [x, y]: Point) -> [f64; 2] {
        let along = |[low, high]: [f64; 2], share: f32| low + (high - low) * f64::from(share);
        [
            along(self.chart.x.range, (x - self.plot.left) / self.plot.width()),
            along(self.chart.y.range, (self.plot.bottom - y) / self.plot.height()),
        ]
    }

    /// The ends of a line across the plot at one value of x.
    pub(super) fn vertical(&self, x: f64) -> Vec<Point> {
        vec![[self.x_of(x), self.plot.top], [self.x_of(x), self.plot.bottom]]
    }

    pub(super) fn horizontal(&self, y: f64) -> Vec<Point> {
        vec![[self.plot.left, self.y_of(y)], [self.plot.right, self.y_of(y)]]
    }

    pub(super) fn x_ticks(&self) -> Ticks {
        let room = f64::from(self.plot.width() / (X_TICK_SPACING * self.style.em));
        Ticks::new(&self.chart.x, room.min(MOST_X_TICKS))
    }

    pub(super) fn y_ticks(&self, scale: &Scale) -> Ticks {
        let room = f64::from(self.plot.height() / (Y_TICK_SPACING * self.style.em));
        Ticks::new(scale, room.min(MOST_Y_TICKS))
    }

    /// For what is drawn inside the plot. The sequential maps are dark whatever the page is.
    pub fn inner_style(&self) -> Style {
        let is_dark_picture =
            self.chart.heatmap.as_ref().is_some_and(|(picture, _)| {
                !matches!(picture.map, ColourMap::Diverging | ColourMap::Valleys)
            });
        Style { dark: self.style.dark || is_dark_picture, ..self.style }
    }
}
