//! What a plot shows, as data, and how it is drawn. The window and exported files share both.

mod axes;
mod clip;
pub mod draw;
pub mod font;
pub mod palette;
mod picture;
pub mod raster;
pub mod shape;
mod subset;
pub mod svg;
mod ticks;

use std::sync::Arc;

pub use palette::{Colour, ColourMap};
pub use picture::Picture;
pub use ticks::{power_of_ten, round_up};

use crate::numerics::extent;

/// A point that breaks a curve's line.
pub const GAP: [f64; 2] = [f64::NAN; 2];

#[derive(Clone, Debug, Default)]
pub struct Chart {
    pub title: String,
    pub title_colour: Colour,
    pub x: Scale,
    pub y: Scale,
    /// A second y axis, for curves with `on_right`.
    pub right: Option<Scale>,
    /// A picture under the curves, and the scale of its colour bar.
    pub heatmap: Option<(Arc<Picture>, Scale)>,
    pub curves: Vec<Curve>,
    pub marks: Vec<Mark>,
    /// Lines of text in a corner of the plot.
    pub notes: Vec<(String, Colour)>,
    /// Why there is nothing to show.
    pub absence: Option<String>,
    /// A narrow chart to the right that shares the y axis.
    pub side: Option<Box<Chart>>,
    /// Leaves room for a side chart and a colour bar, to line up with charts that have them.
    pub has_gutter: bool,
}

/// Names an axis. Axes with one key share their zoom.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AxisKey(pub &'static str, pub usize);

#[derive(Clone, Debug, Default)]
pub struct Scale {
    pub key: AxisKey,
    pub quantity: String,
    pub unit: Unit,
    /// In the units of the data; as log₁₀ if `is_log`, like the data.
    pub range: [f64; 2],
    /// How far it can be zoomed out, if there is a limit.
    pub bounds: Option<[f64; 2]>,
    pub is_log: bool,
}

/// What the labels are in: the data times `factor`.
#[derive(Clone, Copy, Debug)]
pub struct Unit {
    pub name: &'static str,
    pub factor: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Curve {
    /// For the legend; empty to stay out of it.
    pub name: String,
    /// A point with a NaN breaks the line.
    pub points: Vec<[f64; 2]>,
    pub colour: Colour,
    pub pen: Pen,
    pub on_right: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Pen {
    #[default]
    Solid,
    Dashed,
    /// Thin and pale, for context.
    Faint,
    Dots,
    /// Upright bars from zero, each as wide as the gap to the next.
    Bars,
    /// A closed, tinted shape.
    Area,
}

#[derive(Clone, Debug)]
pub enum Mark {
    /// A labelled line across the plot at one value of x.
    AtX(f64, String),
    AtY(f64, String),
    /// A tinted range of x.
    Span([f64; 2], String, Colour),
    /// A [`Mark::Span`] that the user may drag.
    Window([f64; 2]),
    /// The time on show.
    Now(f64),
}

/// Charts laid out on a page.
#[derive(Clone, Debug, Default)]
pub struct Sheet {
    pub title: String,
    /// Each with its place in the unit square.
    pub charts: Vec<(shape::Rect, Chart)>,
}

impl Unit {
    pub const NONE: Self = Self { name: "", factor: 1.0 };
}

impl Default for Unit {
    fn default() -> Self {
        Self::NONE
    }
}

impl Scale {
    pub fn new(key: AxisKey, quantity: &str, unit: Unit, range: [f64; 2]) -> Self {
        Self { key, quantity: quantity.into(), unit, range: usable(range), bounds: None, is_log: false }
    }

    /// Whole decades around `levels`, which are logarithms, and at most `depth` of them.
    pub fn decades(
        key: AxisKey,
        quantity: &str,
        unit: Unit,
        levels: impl IntoIterator<Item = f64>,
        depth: f64,
    ) -> Self {
        let [low, high] = extent(levels);
        let top = if high.is_finite() { (high + 0.15).ceil() } else { 0.0 };
        let range = [low.floor().clamp(top - depth, top - 2.0), top];
        Self { is_log: true, ..Self::new(key, quantity, unit, range) }
    }

    /// Cannot be zoomed out past `bounds`.
    pub fn within(self, bounds: [f64; 2]) -> Self {
        Self { bounds: Some(usable(bounds)), ..self }
    }

    /// A data value as a user reads it.
    pub fn shown(&self, value: f64) -> f64 {
        self.unit.factor * if self.is_log { 10f64.powf(value) } else { value }
    }

    /// The quantity with its unit, after a multiplier such as "10⁻³" if there is one.
    pub fn label(&self, multiplier: &str) -> String {
        let unit = match (multiplier, self.unit.name.strip_prefix("1/")) {
            ("", _) | (_, None) => format!("{multiplier} {}", self.unit.name),
            (_, Some(divisor)) => format!("{multiplier}/{divisor}"),
        };
        if unit.trim().is_empty() {
            self.quantity.clone()
        } else {
            format!("{} [{}]", self.quantity, unit.trim())
        }
    }

    /// Where a value lies, from 0 at the start of the range to 1 at its end.
    pub fn fraction(&self, value: f64) -> f64 {
        (value - self.range[0]) / (self.range[1] - self.range[0])
    }
}

/// A range that has some width.
fn usable([low, high]: [f64; 2]) -> [f64; 2] {
    match (low.is_finite() && high.is_finite(), low < high) {
        (true, true) => [low, high],
        (true, false) => [low, low + low.abs().max(1.0)],
        (false, _) => [0.0, 1.0],
    }
}

/// The range of some values, with a margin.
pub fn padded(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    let [low, high] = extent(values);
    [low - 0.07 * (high - low), high + 0.07 * (high - low)]
}

impl Curve {
    pub fn new(name: impl Into<String>, colour: Colour, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self { name: name.into(), points: points.into_iter().collect(), colour, ..Self::default() }
    }

    pub fn with(self, pen: Pen) -> Self {
        Self { pen, ..self }
    }
}

impl Chart {
    pub fn new(title: impl Into<String>, x: Scale, y: Scale, curves: Vec<Curve>) -> Self {
        Self { title: title.into(), x, y, curves, ..Self::default() }
    }

    /// A panel with nothing to show, and the reason.
    pub fn absent(title: impl Into<String>, reason: impl Into<String>) -> Self {
        Self { title: title.into(), absence: Some(reason.into()), ..Self::default() }
    }

    /// The scale that a curve's y values are on.
    pub fn scale_of(&self, curve: &Curve) -> &Scale {
        self.right.as_ref().filter(|_| curve.on_right).unwrap_or(&self.y)
    }

    /// The value at `x` of each solid curve that is a function of x and reaches there.
    pub fn values_at(&self, x: f64) -> impl Iterator<Item = (&Curve, f64)> {
        let is_function =
            |curve: &&Curve| curve.pen == Pen::Solid && curve.points.is_sorted_by_key(|point| point[0]);
        self.curves.iter().filter(is_function).filter_map(move |curve| {
            let after = curve.points.partition_point(|point| point[0] < x);
            let ([x0, y0], [x1, y1]) = (curve.points.get(after.checked_sub(1)?)?, curve.points.get(after)?);
            Some((curve, y0 + (y1 - y0) * (x - x0) / (x1 - x0))).filter(|(_, y)| y.is_finite())
        })
    }

    /// The unbroken runs of a curve that lie within the plot, on the left-hand scale.
    pub fn visible_runs(&self, curve: &Curve) -> Vec<Vec<[f64; 2]>> {
        let (scale, [low, high]) = (self.scale_of(curve), self.y.range);
        let on_left = |[x, y]: &[f64; 2]| {
            [*x, if curve.on_right { low + scale.fraction(*y) * (high - low) } else { *y }]
        };
        clip::runs(curve.points.iter().map(on_left), [self.x.range, self.y.range])
    }
}

/// The y values of some curves.
pub fn heights(curves: &[Curve]) -> impl Iterator<Item = f64> {
    curves.iter().flat_map(|curve| &curve.points).map(|point| point[1])
}

impl Sheet {
    /// Charts in reading order, `columns` to a row.
    pub fn grid(title: impl Into<String>, columns: usize, charts: Vec<Chart>) -> Self {
        let places = shape::Rect::UNIT.grid(charts.len(), columns);
        Self { title: title.into(), charts: places.into_iter().zip(charts).collect() }
    }
}

/// At most about `detail` of the points: the lowest and the highest of each stretch, and the last.
pub fn thinned(points: Vec<[f64; 2]>, detail: usize) -> Vec<[f64; 2]> {
    if points.len() <= detail {
        return points;
    }
    // A power of two, so that the stretches stay put while a curve grows.
    let stretch_length = (2 * points.len() / detail).next_power_of_two();
    let mut kept = Vec::new();
    for stretch in points.chunks(stretch_length) {
        let mut lowest = stretch[0];
        let mut highest = stretch[0];
        for point in stretch {
            if point[1] < lowest[1] || lowest[1].is_nan() {
                lowest = *point;
            }
            if point[1] > highest[1] || highest[1].is_nan() {
                highest = *point;
            }
        }
        kept.extend(if lowest[0] < highest[0] { [lowest, highest] } else { [highest, lowest] });
    }
    kept.extend(points.last());
    kept
}
