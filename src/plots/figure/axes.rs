//! Everything around a plot: title, legend, axes and colour bar.

use super::{
    Chart, Colour, ColourMap, Curve, Pen, Scale,
    draw::{Placed, pen_shapes},
    font,
    palette::NEGATIVE,
    shape::{Rect, Shape, Style},
    ticks::Ticks,
};

/// Sizes in em.
pub const ROW: f32 = 1.35;
pub const AXIS_WIDTH: f32 = 4.7;
pub const AXIS_HEIGHT: f32 = 2.6;
pub const COLOUR_BAR_WIDTH: f32 = 5.9;
const SMALL: f32 = 0.9;
const TITLE: f32 = 1.08;
const TICK: f32 = 0.3;
const SWATCH: f32 = 1.3;

/// Each named curve with its row under the title's, and its distance from the left, in em. A legend
/// that would crowd out the plot is left out.
pub fn legend_places(chart: &Chart, bounds: Rect, style: Style) -> Vec<(&Curve, usize, f32)> {
    const MOST_ENTRIES: usize = 8;
    const LARGEST_SHARE: f32 = 0.25;
    let (room, reserved) = (bounds.width() / style.em - AXIS_WIDTH, style.reserved / style.em);
    let (mut row, mut along) = (0, TITLE * font::width(&chart.title) + 1.2);
    let mut places = Vec::new();
    for curve in chart.curves.iter().filter(|curve| !curve.name.is_empty()).take(MOST_ENTRIES) {
        let width = SWATCH + 0.3 + SMALL * font::width(&curve.name);
        if along + width > room - if row == 0 { reserved } else { 0.0 } && along > 0.0 {
            (row, along) = (row + 1, 0.0);
        }
        places.push((curve, row, along));
        along += width + 0.8;
    }
    if row > 1 && row as f32 * ROW * style.em > LARGEST_SHARE * bounds.height() { Vec::new() } else { places }
}

impl Placed<'_> {
    /// The shapes outside the plot, and its outline.
    pub fn surround(&self) -> Vec<Shape> {
        let mut shapes = vec![self.style.outline(self.plot)];
        if !self.is_side {
            self.heading(&mut shapes);
        }
        if self.chart.absence.is_some() {
            return shapes;
        }
        self.x_axis(&mut shapes);
        if !self.is_side {
            self.y_axis(&self.chart.y, self.plot.left, -1.0, &mut shapes);
        }
        if let Some(right) = &self.chart.right {
            self.y_axis(right, self.plot.right, 1.0, &mut shapes);
        }
        if let Some((picture, scale)) = &self.chart.heatmap {
            self.colour_bar(picture.map, picture.has_negative, scale, &mut shapes);
        }
        shapes
    }

    pub(super) fn x_ticks(&self) -> Ticks {
        Ticks::new(&self.chart.x, f64::from(self.plot.width() / (4.2 * self.style.em)).min(10.0))
    }

    pub(super) fn y_ticks(&self, scale: &Scale) -> Ticks {
        Ticks::new(scale, f64::from(self.plot.height() / (1.7 * self.style.em)).min(9.0))
    }

    fn heading(&self, shapes: &mut Vec<Shape>) {
        let (Style { em, reserved, .. }, left) = (self.style, self.plot.left);
        let (room, y) =
            (self.bounds.right - left, |row: usize| self.bounds.top + (row as f32 + 0.72) * ROW * em);
        shapes.push(
            self.style
                .text(&self.chart.title, [left, y(0)], 0.0, self.chart.title_colour)
                .scaled(TITLE)
                .fitted(room - reserved)
                .into(),
        );
        for (curve, row, along) in legend_places(self.chart, self.bounds, self.style) {
            let (x, y) = (left + along * em, y(row));
            let swatch = Rect { left: x, top: y - 0.35 * em, right: x + SWATCH * em, bottom: y + 0.35 * em };
            let points = match curve.pen {
                Pen::Dots => vec![swatch.centre()],
                Pen::Area | Pen::Bars => swatch.corners(),
                _ => vec![[swatch.left, y], [swatch.right, y]],
            };
            shapes.extend(pen_shapes(curve, points, self.style));
            let name = self.style.text(&curve.name, [swatch.right + 0.3 * em, y], 0.0, Colour::Muted);
            shapes.push(name.scaled(SMALL).fitted(self.bounds.right - swatch.right).into());
        }
    }

    fn x_axis(&self, shapes: &mut Vec<Shape>) {
        let (em, bottom, ticks) = (self.style.em, self.plot.bottom, self.x_ticks());
        let mut free_from = f32::MIN;
        for (value, label) in ticks.marks {
            let x = self.x_of(value);
            shapes.push(self.style.line(vec![[x, bottom], [x, bottom + TICK * em]], Colour::Muted));
            // A label at the very edge would run into the neighbouring chart's.
            let align = if self.is_side && x < self.plot.left + em {
                0.0
            } else if self.chart.side.is_some() && x > self.plot.right - em {
                1.0
            } else {
                0.5
            };
            let label = self.style.text(label, [x, bottom + 0.9 * em], align, Colour::Muted).scaled(SMALL);
            if x - align * label.width() >= free_from {
                free_from = x + (1.0 - align) * label.width() + 0.3 * em;
                shapes.push(label.into());
            }
        }
        let label = self.style.text(
            self.chart.x.label(&ticks.multiplier),
            [self.plot.centre()[0], bottom + 1.95 * em],
            0.5,
            Colour::Ink,
        );
        shapes.push(label.scaled(SMALL).fitted(self.plot.width() + 3.0 * em).into());
    }

    /// An axis along `edge`, with its labels to the left if `side` is −1 and to the right if 1.
    fn y_axis(&self, scale: &Scale, edge: f32, side: f32, shapes: &mut Vec<Shape>) {
        let (em, ticks) = (self.style.em, self.y_ticks(scale));
        for (value, label) in ticks.marks {
            let y = self.plot.bottom - scale.fraction(value) as f32 * self.plot.height();
            shapes.push(self.style.line(vec![[edge, y], [edge + side * TICK * em, y]], Colour::Muted));
            let label = self.style.text(label, [edge + side * 0.5 * em, y], 0.5 - 0.5 * side, Colour::Muted);
            shapes.push(label.scaled(SMALL).fitted(3.0 * em).into());
        }
        // The label may run on beside the x axis, but on the right the heading is above it.
        let (top, bottom) = (self.plot.top - if side < 0.0 { 1.6 * em } else { 0.0 }, self.bounds.bottom);
        let at = [edge + side * (AXIS_WIDTH - 0.85) * em, self.plot.centre()[1]];
        let label = self.style.text(scale.label(&ticks.multiplier), at, 0.5, Colour::Ink);
        let mut label = label.scaled(SMALL).upright().fitted(bottom - top);
        label.at[1] = label.at[1].max(top + 0.5 * label.width());
        shapes.push(label.into());
    }

    fn colour_bar(&self, map: ColourMap, has_negative: bool, scale: &Scale, shapes: &mut Vec<Shape>) {
        const STRIPES: usize = 96;
        let (em, right) = (self.style.em, self.bounds.right - AXIS_WIDTH * self.style.em);
        let bar = Rect { left: right - 0.75 * em, right, ..self.plot };
        for stripe in 0..STRIPES {
            // Each stripe runs on under the next, so that no seam shows.
            let [top, bottom] = [stripe, STRIPES.min(stripe + 2)].map(|edge| edge as f32 / STRIPES as f32);
            let colour = map.at(1.0 - (stripe as f64 + 0.5) / STRIPES as f64, self.style.dark);
            shapes.push(Shape::Polygon(bar.part(Rect { top, bottom, ..Rect::UNIT }).corners(), colour));
        }
        shapes.push(self.style.outline(bar));
        self.y_axis(scale, right, 1.0, shapes);
        if has_negative {
            let swatch = Rect { top: bar.bottom + 1.45 * em, bottom: bar.bottom + 2.2 * em, ..bar };
            shapes.push(Shape::Polygon(swatch.corners(), NEGATIVE));
            shapes.push(Shape::Text(
                self.style
                    .text("f < 0", [right + 0.5 * em, swatch.centre()[1]], 0.0, Colour::Muted)
                    .scaled(SMALL),
            ));
        }
    }
}
