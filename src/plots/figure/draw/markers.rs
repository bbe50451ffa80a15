//! Small shapes along a chart's solid curves, so that those differ by more than their colour.

use std::f32::consts::TAU;

use super::placed::Placed;
use crate::plots::figure::{
    Chart, Curve, Pen,
    shape::{Point, Shape, Style},
};

/// The corners of each shape, and the share of a turn at which the first lies. The first curve has no shape.
const SHAPES: [(u8, f32); 5] = [(12, 0.0), (3, 0.75), (4, 0.125), (3, 0.25), (4, 0.0)];
const RADIUS: f32 = 0.27;
const SPACING: f32 = 6.0;
/// On a logarithmic x axis, a curve of no more points than this is a set of trials, and has a marker on each.
const MOST_TRIALS: usize = 30;

/// The curves that the legend names and that are drawn as plain lines.
fn rivals(chart: &Chart) -> impl Iterator<Item = &Curve> {
    chart.curves.iter().filter(|curve| curve.pen == Pen::Solid && !curve.name.is_empty())
}

/// The shape of one of a chart's curves at a point of the page, if it has one.
pub fn marker(chart: &Chart, curve: &Curve, [x, y]: Point, style: Style) -> Option<Shape> {
    let place = rivals(chart).position(|other| std::ptr::eq(other, curve))?;
    let (corners, first) = SHAPES[place.checked_sub(1)? % SHAPES.len()];
    // A shape with few corners needs a larger radius to look as large.
    let radius = RADIUS * style.em * (0.8 + 1.5 / f32::from(corners));
    let corner = |index: u8| {
        let angle = TAU * (first + f32::from(index) / f32::from(corners));
        [x + radius * angle.cos(), y + radius * angle.sin()]
    };
    Some(Shape::Polygon((0..corners).map(corner).collect(), curve.colour.rgba(style.dark)))
}

impl Placed<'_> {
    /// They stand at fixed places along x, staggered from one curve to the next, so they stay put while a curve grows.
    pub(super) fn markers(&self) -> Vec<Shape> {
        let chart = self.chart;
        let count = (self.plot.width() / (SPACING * self.style.em)).ceil() as usize;
        let curves = rivals(chart).count() as f64;
        let mut shapes = Vec::new();
        for (place, curve) in rivals(chart).enumerate().filter(|_| !self.is_side) {
            let spaced = |index: usize| {
                let share = (index as f64 + place as f64 / curves) / count as f64;
                chart.x.range[0] + share * (chart.x.range[1] - chart.x.range[0])
            };
            let points = if chart.x.is_log && curve.points.len() <= MOST_TRIALS {
                curve.points.clone()
            } else {
                (0..count).map(spaced).filter_map(|x| Some([x, curve.value_at(x)?])).collect()
            };
            for [x, y] in points {
                let height = chart.scale_of(curve).fraction(y);
                if (0.0..=1.0).contains(&height) {
                    let at = [self.x_of(x), self.plot.bottom - height as f32 * self.plot.height()];
                    shapes.extend(marker(chart, curve, at, self.inner_style()));
                }
            }
        }
        shapes
    }
}
