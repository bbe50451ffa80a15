//! What surrounds a plot: its outline, heading, axes and colour bar.

use super::{
    legend,
    placed::{AXIS_WIDTH, Placed},
};
use crate::plots::figure::{
    Colour, Picture, Scale,
    palette::NEGATIVE,
    shape::{ALIGN_CENTRE, ALIGN_END, ALIGN_START, LABEL_SIZE, Rect, Shape},
};

const TICK_LENGTH: f32 = 0.3;

/// From the x axis down to the middle of its numbers, and of its label.
const X_NUMBER_DROP: f32 = 0.9;
const X_LABEL_DROP: f32 = 1.95;
/// A number that would come closer than this to the one before is left out.
const X_NUMBER_GAP: f32 = 0.3;
/// How much wider than the plot the x axis's label may be.
const X_LABEL_OVERHANG: f32 = 3.0;

/// Between a y axis and its numbers.
const Y_NUMBER_GAP: f32 = 0.5;
const Y_NUMBER_WIDTH: f32 = 3.0;
/// From the outer edge of a y axis's room to the middle of its label.
const Y_LABEL_INSET: f32 = 0.85;
/// How far above the plot the left-hand label may reach. On the right, the heading is in the way.
const Y_LABEL_OVERHANG: f32 = 1.6;

const BAR_WIDTH: f32 = 0.75;
const BAR_STRIPES: usize = 96;
/// From the bottom of the colour bar to the top and the bottom of the swatch for f < 0.
const NEGATIVE_SWATCH_TOP: f32 = 1.45;
const NEGATIVE_SWATCH_BOTTOM: f32 = 2.2;

/// The side of a y axis on which its numbers stand.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    Left,
    Right,
}

impl Placed<'_> {
    /// The shapes outside the plot, and its outline.
    pub fn surround(&self) -> Vec<Shape> {
        let mut shapes = vec![self.style.outline(self.plot)];
        if !self.is_side {
            let entries = legend::entries(self.chart, self.bounds, self.style);
            let area = Rect { left: self.plot.left, ..self.bounds };
            shapes.extend(legend::heading(self.chart, &entries, area, self.style));
            shapes.extend(self.notes());
        }
        if self.chart.absence.is_some() {
            return shapes;
        }
        self.x_axis(&mut shapes);
        if !self.is_side {
            self.y_axis(&self.chart.y, self.plot.left, Side::Left, &mut shapes);
        }
        if let Some(right) = &self.chart.right {
            self.y_axis(right, self.plot.right, Side::Right, &mut shapes);
        }
        if let Some((picture, scale)) = &self.chart.heatmap {
            self.colour_bar(picture, scale, &mut shapes);
        }
        shapes
    }

    fn x_axis(&self, shapes: &mut Vec<Shape>) {
        let em = self.style.em;
        let bottom = self.plot.bottom;
        let ticks = self.x_ticks();
        let mut free_from = f32::MIN;
        for (value, number) in ticks.marks {
            let x = self.x_of(value);
            shapes.push(self.style.line(vec![[x, bottom], [x, bottom + TICK_LENGTH * em]], Colour::Muted));
            // A number centred at the very edge would run into the neighbouring chart's.
            let align = if self.is_side && x < self.plot.left + em {
                ALIGN_START
            } else if self.chart.side.is_some() && x > self.plot.right - em {
                ALIGN_END
            } else {
                ALIGN_CENTRE
            };
            let at = [x, bottom + X_NUMBER_DROP * em];
            let number = self.style.text(number, at, align, Colour::Muted).scaled(LABEL_SIZE);
            if x - align * number.width() >= free_from {
                free_from = x + (1.0 - align) * number.width() + X_NUMBER_GAP * em;
                shapes.push(number.into());
            }
        }
        let at = [self.plot.centre()[0], bottom + X_LABEL_DROP * em];
        let label = self.style.text(self.chart.x.label(&ticks.multiplier), at, ALIGN_CENTRE, Colour::Ink);
        shapes.push(label.scaled(LABEL_SIZE).fitted(self.plot.width() + X_LABEL_OVERHANG * em).into());
    }

    /// An axis along the vertical line at `edge`.
    fn y_axis(&self, scale: &Scale, edge: f32, side: Side, shapes: &mut Vec<Shape>) {
        let em = self.style.em;
        let outwards = |distance: f32| match side {
            Side::Left => edge - distance * em,
            Side::Right => edge + distance * em,
        };
        let align = if side == Side::Left { ALIGN_END } else { ALIGN_START };
        let ticks = self.y_ticks(scale);
        for (value, number) in ticks.marks {
            let y = self.plot.bottom - scale.fraction(value) as f32 * self.plot.height();
            shapes.push(self.style.line(vec![[edge, y], [outwards(TICK_LENGTH), y]], Colour::Muted));
            let number = self.style.text(number, [outwards(Y_NUMBER_GAP), y], align, Colour::Muted);
            shapes.push(number.scaled(LABEL_SIZE).fitted(Y_NUMBER_WIDTH * em).into());
        }
        // A long label slides down, and may run on beside the x axis.
        let top = if side == Side::Left { self.plot.top - Y_LABEL_OVERHANG * em } else { self.plot.top };
        let at = [outwards(AXIS_WIDTH - Y_LABEL_INSET), self.plot.centre()[1]];
        let label = self.style.text(scale.label(&ticks.multiplier), at, ALIGN_CENTRE, Colour::Ink);
        let mut label = label.scaled(LABEL_SIZE).upright().fitted(self.bounds.bottom - top);
        label.at[1] = label.at[1].max(top + 0.5 * label.width());
        shapes.push(label.into());
    }

    fn colour_bar(&self, picture: &Picture, scale: &Scale, shapes: &mut Vec<Shape>) {
        let em = self.style.em;
        let right = self.bounds.right - AXIS_WIDTH * em;
        let bar = Rect { left: right - BAR_WIDTH * em, right, ..self.plot };
        for stripe in 0..BAR_STRIPES {
            // Each stripe runs on under the next, so that no seam shows.
            let top = stripe as f32 / BAR_STRIPES as f32;
            let bottom = BAR_STRIPES.min(stripe + 2) as f32 / BAR_STRIPES as f32;
            let position = 1.0 - (stripe as f64 + 0.5) / BAR_STRIPES as f64;
            let colour = picture.map.at(position, self.style.dark);
            shapes.push(Shape::Polygon(bar.part(Rect { top, bottom, ..Rect::UNIT }).corners(), colour));
        }
        shapes.push(self.style.outline(bar));
        self.y_axis(scale, right, Side::Right, shapes);
        if picture.has_negative {
            let top = bar.bottom + NEGATIVE_SWATCH_TOP * em;
            let bottom = bar.bottom + NEGATIVE_SWATCH_BOTTOM * em;
            let swatch = Rect { top, bottom, ..bar };
            shapes.push(Shape::Polygon(swatch.corners(), NEGATIVE));
            let at = [right + Y_NUMBER_GAP * em, swatch.centre()[1]];
            shapes.push(self.style.text("f < 0", at, ALIGN_START, Colour::Muted).scaled(LABEL_SIZE).into());
        }
    }
}
