//! A curve: its points and how they are drawn.

use super::palette::Colour;

/// A point that breaks a curve's line.
pub const GAP: [f64; 2] = [f64::NAN; 2];

#[derive(Clone, Debug, Default)]
pub struct Curve {
    /// For the legend; empty to stay out of it.
    pub name: String,
    /// A point with a NaN breaks the line.
    pub points: Vec<[f64; 2]>,
    pub colour: Colour,
    pub pen: Pen,
    pub on_right: bool,
    /// For dots, their radius over the usual one.
    pub size: Option<f32>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Pen {
    #[default]
    Solid,
    Dashed,
    /// Thin and pale, for context.
    Faint,
    /// Thick and pale, for what is drawn by hand.
    Crayon,
    Dots,
    /// Hollow dots, which can stand around full ones.
    Rings,
    /// Upright bars from zero, each as wide as the gap to the next.
    Bars,
    /// A closed, tinted shape.
    Area,
}

impl Curve {
    pub fn new(name: impl Into<String>, colour: Colour, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self { name: name.into(), points: points.into_iter().collect(), colour, ..Self::default() }
    }

    pub fn with(self, pen: Pen) -> Self {
        Self { pen, ..self }
    }

    /// As dots of this many times the usual radius.
    pub fn dots(self, size: f32) -> Self {
        Self { pen: Pen::Dots, size: Some(size), ..self }
    }

    /// The y at `x`, by linear interpolation, if the curve is a function of x and reaches there.
    pub(super) fn value_at(&self, x: f64) -> Option<f64> {
        if !self.points.is_sorted_by_key(|point| point[0]) {
            return None;
        }
        let after = self.points.partition_point(|point| point[0] < x);
        if after == 0 || after == self.points.len() {
            return None;
        }
        let [x0, y0] = self.points[after - 1];
        let [x1, y1] = self.points[after];
        let y = y0 + (y1 - y0) * (x - x0) / (x1 - x0);
        if y.is_finite() { Some(y) } else { None }
    }
}

impl Pen {
    /// Whether it draws a line, which the window leaves to its plotting library.
    pub fn is_line(self) -> bool {
        matches!(self, Self::Solid | Self::Dashed | Self::Faint | Self::Crayon)
    }
}

/// Draws over a curve whose x rises, as a pen does that moves between two points.
pub fn draw_over(points: &mut Vec<[f64; 2]>, [from, to]: [[f64; 2]; 2]) {
    let passed = from[0].min(to[0])..=from[0].max(to[0]);
    points.retain(|point| !passed.contains(&point[0]));
    points.extend(if from[0] == to[0] { vec![to] } else { vec![from, to] });
    points.sort_by(|a, b| a[0].total_cmp(&b[0]));
}

/// The y values of some curves.
pub fn heights(curves: &[Curve]) -> impl Iterator<Item = f64> {
    curves.iter().flat_map(|curve| &curve.points).map(|point| point[1])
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
