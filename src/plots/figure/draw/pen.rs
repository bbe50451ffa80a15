//! How each pen draws.

use crate::plots::figure::{
    Curve, Pen,
    palette::Rgba,
    shape::{Point, Shape, Style},
};

/// The widths of lines, in hairlines.
const SOLID_WIDTH: f32 = 1.5;
const DASHED_WIDTH: f32 = 1.2;
const CRAYON_WIDTH: f32 = 4.0;

const FAINT_OPACITY: f32 = 0.35;
const AREA_OPACITY: f32 = 0.2;
const BAR_OPACITY: f32 = 0.6;

/// Radii, in heights of the text. A ring is wide enough to hold a dot.
const RING_RADIUS: f32 = 0.62;
const DOT_RADIUS: f32 = 0.25;
const SMALL_DOT_RADIUS: f32 = 0.14;
/// A curve with more points than this has small dots.
const MOST_LARGE_DOTS: usize = 100;

impl Curve {
    /// The colour and width of its line.
    pub fn stroke(&self, style: Style) -> (Rgba, f32) {
        match self.pen {
            Pen::Faint => (self.colour.faded(style.dark, FAINT_OPACITY), style.hairline()),
            Pen::Crayon => (self.colour.faded(style.dark, BAR_OPACITY), CRAYON_WIDTH * style.hairline()),
            Pen::Dashed => (self.colour.rgba(style.dark), DASHED_WIDTH * style.hairline()),
            _ => (self.colour.rgba(style.dark), SOLID_WIDTH * style.hairline()),
        }
    }
}

/// What a curve's pen draws through some points of the page.
pub fn pen_shapes(curve: &Curve, points: Vec<Point>, style: Style) -> Vec<Shape> {
    let (colour, width) = curve.stroke(style);
    match curve.pen {
        Pen::Dots => {
            let radius = if curve.points.len() > MOST_LARGE_DOTS { SMALL_DOT_RADIUS } else { DOT_RADIUS };
            let radius = radius * curve.size.unwrap_or(1.0);
            points.into_iter().map(|point| Shape::Dot(point, radius * style.em, colour)).collect()
        }
        Pen::Rings => {
            const SIDES: u8 = 20;
            let radius = RING_RADIUS * style.em;
            let corner = |[x, y]: Point, angle: f32| [x + radius * angle.cos(), y + radius * angle.sin()];
            let ring = |centre: Point| {
                (0..=SIDES)
                    .map(|i| corner(centre, std::f32::consts::TAU * f32::from(i) / f32::from(SIDES)))
                    .collect()
            };
            points
                .into_iter()
                .map(|centre| Shape::Line { points: ring(centre), colour, width, dashed: false })
                .collect()
        }
        Pen::Area => vec![Shape::Polygon(points, curve.colour.faded(style.dark, AREA_OPACITY))],
        Pen::Bars => vec![Shape::Polygon(points, curve.colour.faded(style.dark, BAR_OPACITY))],
        _ => vec![Shape::Line { points, colour, width, dashed: curve.pen == Pen::Dashed }],
    }
}
