//! Where a chart's plot lies on the page, and where its data lie in the plot.

use super::{legend, notes};
use crate::plots::figure::{
    Chart, ColourMap, Scale,
    shape::{LINE_HEIGHT, Point, Rect, Style},
    ticks::Ticks,
};

/// The room for a y axis, an x axis and a colour bar, each with its labels.
pub const AXIS_WIDTH: f32 = 4.7;
const AXIS_HEIGHT: f32 = 2.6;
const COLOUR_BAR_WIDTH: f32 = 5.9;
/// The room at the right of a plot that has nothing there, for the last label of the x axis.
const PLAIN_MARGIN: f32 = 1.3;
const GAP_UNDER_HEADING: f32 = 0.55;

/// A side chart takes this share of the whole width, within these limits.
const SIDE_SHARE: f32 = 0.11;
const NARROWEST_SIDE: f32 = 4.5;
const WIDEST_SIDE: f32 = 9.0;
const GAP_BEFORE_SIDE: f32 = 0.5;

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

/// The chart, followed by its side chart if it has one.
pub fn place(chart: &Chart, bounds: Rect, style: Style) -> Vec<Placed<'_>> {
    let em = style.em;
    let side_width = (SIDE_SHARE * bounds.width()).clamp(NARROWEST_SIDE * em, WIDEST_SIDE * em).round();
    let right_margin = if chart.has_gutter {
        side_width + (COLOUR_BAR_WIDTH + GAP_BEFORE_SIDE) * em
    } else if chart.heatmap.is_some() {
        COLOUR_BAR_WIDTH * em
    } else if chart.right.is_some() {
        AXIS_WIDTH * em
    } else {
        PLAIN_MARGIN * em
    };
    let heading_rows = legend_entries(chart, bounds, style).last().map_or(1, |entry| entry.row + 1);
    let left = (bounds.left + AXIS_WIDTH * em).round();
    let notes = notes::ROW_HEIGHT * notes::rows(chart, bounds, style) as f32;
    let top = (bounds.top + (heading_rows as f32 * LINE_HEIGHT + notes + GAP_UNDER_HEADING) * em).round();
    // However small the bounds are, the plot is at least one em each way.
    let right = (bounds.right - right_margin).round().max(left + em);
    let bottom = (bounds.bottom - AXIS_HEIGHT * em).round().max(top + em);
    let plot = Rect { left, top, right, bottom };
    let mut parts = vec![Placed { chart, bounds, plot, style, is_side: false }];
    if let Some(side) = &chart.side {
        let left = plot.right + (GAP_BEFORE_SIDE * em).round();
        let plot = Rect { left, right: left + side_width, ..plot };
        parts.push(Placed { chart: side, bounds, plot, style, is_side: true });
    }
    parts
}

/// The legend may take all the width to the right of the y axis.
pub fn legend_entries(chart: &Chart, bounds: Rect, style: Style) -> Vec<legend::Entry<'_>> {
    legend::entries(chart, bounds, bounds.width() / style.em - AXIS_WIDTH, style)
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
