//! The data inside a plot: its picture or grid, its tinted ranges and its curves.

use super::{pen::pen_shapes, placed::Placed};
use crate::plots::figure::{
    Colour, Curve, Mark, Pen,
    shape::{Point, Rect, Shape},
};

const TINT_OPACITY: f32 = 0.11;
/// As a share of the distance between bars.
const BAR_HALF_WIDTH: f64 = 0.46;

impl Placed<'_> {
    /// What lies under the lines.
    pub fn backdrop(&self) -> Vec<Shape> {
        let style = self.inner_style();
        let mut shapes = vec![Shape::Polygon(self.plot.corners(), Colour::Plot.rgba(style.dark))];
        if let Some((picture, _)) = &self.chart.heatmap {
            let [[left, right], [bottom, top]] = picture.ranges;
            let rect = Rect {
                left: self.x_of(left),
                top: self.y_of(top),
                right: self.x_of(right),
                bottom: self.y_of(bottom),
            };
            shapes.push(Shape::Image(rect, picture.clone()));
        } else if self.chart.absence.is_none() {
            for (x, _) in self.x_ticks().marks {
                shapes.push(style.line(self.vertical(x), Colour::Grid));
            }
            for (y, _) in self.y_ticks(&self.chart.y).marks {
                shapes.push(style.line(self.horizontal(y), Colour::Grid));
            }
        }
        for mark in &self.chart.marks {
            match mark {
                Mark::Span(range, _, colour) | Mark::Doubt(range, _, colour) => {
                    shapes.push(self.tint(*range, *colour))
                }
                Mark::Window(range) => shapes.push(self.tint(*range, Colour::Accent)),
                _ => {}
            }
        }
        for curve in &self.chart.curves {
            if !curve.pen.is_line() {
                shapes.extend(self.filled_shapes(curve));
            }
        }
        shapes
    }

    fn tint(&self, [from, to]: [f64; 2], colour: Colour) -> Shape {
        let rect = Rect { left: self.x_of(from), right: self.x_of(to), ..self.plot };
        Shape::Polygon(rect.corners(), colour.faded(self.inner_style().dark, TINT_OPACITY))
    }

    /// A curve's bars, dots or area.
    fn filled_shapes(&self, curve: &Curve) -> Vec<Shape> {
        let style = self.inner_style();
        if curve.pen == Pen::Bars
            && let [first, second, ..] = curve.points[..]
        {
            let half_width = BAR_HALF_WIDTH * (second[0] - first[0]);
            let mut bars = Vec::new();
            for &[x, y] in &curve.points {
                let left = x - half_width;
                let right = x + half_width;
                let corners = self.points([[left, 0.0], [left, y], [right, y], [right, 0.0]]);
                bars.extend(pen_shapes(curve, corners, style));
            }
            return bars;
        }
        let finite_points = curve.points.iter().copied().filter(|[x, y]| (x + y).is_finite());
        pen_shapes(curve, self.points(finite_points), style)
    }

    pub fn lines(&self) -> Vec<Shape> {
        let mut shapes = Vec::new();
        for curve in self.chart.curves.iter().filter(|curve| curve.pen.is_line()) {
            for part in self.chart.visible_runs(curve) {
                shapes.extend(pen_shapes(curve, self.points(part), self.inner_style()));
            }
        }
        shapes
    }

    fn points(&self, data: impl IntoIterator<Item = [f64; 2]>) -> Vec<Point> {
        data.into_iter().map(|point| self.point(point)).collect()
    }
}
