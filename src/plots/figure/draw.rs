//! Placing a chart, and the shapes inside its plot.

use super::{
    Chart, Colour, ColourMap, Curve, Mark, Pen,
    axes::{AXIS_HEIGHT, AXIS_WIDTH, COLOUR_BAR_WIDTH, ROW, legend_places},
    font,
    palette::Rgba,
    shape::{Point, Rect, Shape, Style, Text},
};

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
    let side_width = (0.11 * bounds.width()).clamp(4.5 * em, 9.0 * em).round();
    let margin = match chart {
        Chart { has_gutter: true, .. } => side_width + (COLOUR_BAR_WIDTH + 0.5) * em,
        Chart { heatmap: Some(_), .. } => COLOUR_BAR_WIDTH * em,
        Chart { right: Some(_), .. } => AXIS_WIDTH * em,
        _ => 1.3 * em,
    };
    let left = (bounds.left + AXIS_WIDTH * em).round();
    let rows = legend_places(chart, bounds, style).last().map_or(1, |place| place.1 + 1);
    let top = (bounds.top + (rows as f32 * ROW + 0.55) * em).round();
    let (right, bottom) = ((bounds.right - margin).round(), (bounds.bottom - AXIS_HEIGHT * em).round());
    let plot = Rect { left, top, right: right.max(left + em), bottom: bottom.max(top + em) };
    let main = Placed { chart, bounds, plot, style, is_side: false };
    let beside = Rect {
        left: plot.right + (0.5 * em).round(),
        right: plot.right + (0.5 * em).round() + side_width,
        ..plot
    };
    let side = chart.side.as_deref().map(|chart| Placed { chart, plot: beside, is_side: true, ..main });
    [main].into_iter().chain(side).collect()
}

impl Pen {
    /// Whether it draws a line, which the window leaves to its plotting library.
    pub fn is_line(self) -> bool {
        matches!(self, Self::Solid | Self::Dashed | Self::Faint)
    }
}

impl Curve {
    /// The colour and width of its line.
    pub fn stroke(&self, style: Style) -> (Rgba, f32) {
        match self.pen {
            Pen::Faint => (self.colour.faded(style.dark, 0.35), style.hairline()),
            Pen::Dashed => (self.colour.rgba(style.dark), 1.2 * style.hairline()),
            _ => (self.colour.rgba(style.dark), 1.5 * style.hairline()),
        }
    }
}

pub(super) fn pen_shapes(curve: &Curve, points: Vec<Point>, style: Style) -> Vec<Shape> {
    let (colour, width) = curve.stroke(style);
    match curve.pen {
        Pen::Dots => {
            let radius = if curve.points.len() > 100 { 0.14 } else { 0.25 } * style.em;
            points.into_iter().map(|point| Shape::Dot(point, radius, colour)).collect()
        }
        Pen::Area => vec![Shape::Polygon(points, curve.colour.faded(style.dark, 0.2))],
        Pen::Bars => vec![Shape::Polygon(points, curve.colour.faded(style.dark, 0.6))],
        _ => vec![Shape::Line { points, colour, width, dashed: curve.pen == Pen::Dashed }],
    }
}

impl Placed<'_> {
    pub fn x_of(&self, x: f64) -> f32 {
        self.plot.left + self.chart.x.fraction(x).clamp(-1e3, 1e3) as f32 * self.plot.width()
    }

    fn y_of(&self, y: f64) -> f32 {
        self.plot.bottom - self.chart.y.fraction(y).clamp(-1e3, 1e3) as f32 * self.plot.height()
    }

    fn point(&self, [x, y]: [f64; 2]) -> Point {
        [self.x_of(x), self.y_of(y)]
    }

    /// For what is drawn inside the plot. The sequential maps are dark whatever the page is.
    pub fn inner_style(&self) -> Style {
        let is_dark_picture =
            self.chart.heatmap.as_ref().is_some_and(|(picture, _)| picture.map != ColourMap::Diverging);
        Style { dark: self.style.dark || is_dark_picture, ..self.style }
    }

    /// What lies under the lines.
    pub fn backdrop(&self) -> Vec<Shape> {
        let (plot, style) = (self.plot, self.inner_style());
        let mut shapes = vec![Shape::Polygon(plot.corners(), Colour::Plot.rgba(style.dark))];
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
            let xs = self.x_ticks().marks.into_iter().map(|(x, _)| self.upright(x));
            let ys = self.y_ticks(&self.chart.y).marks.into_iter().map(|(y, _)| self.level(y));
            shapes.extend(xs.chain(ys).map(|points| style.line(points, Colour::Grid)));
        }
        for mark in &self.chart.marks {
            let (range, colour) = match mark {
                Mark::Span(range, _, colour) => (range, *colour),
                Mark::Window(range) => (range, Colour::Accent),
                _ => continue,
            };
            let rect = Rect { left: self.x_of(range[0]), right: self.x_of(range[1]), ..plot };
            shapes.push(Shape::Polygon(rect.corners(), colour.faded(style.dark, 0.11)));
        }
        for curve in self.chart.curves.iter().filter(|curve| !curve.pen.is_line()) {
            shapes
                .extend(self.patches(curve).into_iter().flat_map(|points| pen_shapes(curve, points, style)));
        }
        shapes
    }

    fn patches(&self, curve: &Curve) -> Vec<Vec<Point>> {
        if let (Pen::Bars, [first, second, ..]) = (curve.pen, &curve.points[..]) {
            let half = 0.46 * (second[0] - first[0]);
            let bar = |[x, y]: &[f64; 2]| {
                [[x - half, 0.0], [x - half, *y], [x + half, *y], [x + half, 0.0]]
                    .map(|corner| self.point(corner))
                    .to_vec()
            };
            return curve.points.iter().map(bar).collect();
        }
        vec![
            curve
                .points
                .iter()
                .filter(|[x, y]| (x + y).is_finite())
                .map(|point| self.point(*point))
                .collect(),
        ]
    }

    pub fn lines(&self) -> Vec<Shape> {
        let mut shapes = Vec::new();
        for curve in self.chart.curves.iter().filter(|curve| curve.pen.is_line()) {
            for run in self.chart.visible_runs(curve) {
                shapes.extend(pen_shapes(
                    curve,
                    run.into_iter().map(|point| self.point(point)).collect(),
                    self.inner_style(),
                ));
            }
        }
        shapes
    }

    /// What lies over the lines: marks and words.
    pub fn overlay(&self) -> Vec<Shape> {
        let (plot, em) = (self.plot, self.inner_style().em);
        let mut shapes: Vec<Shape> = self.chart.marks.iter().flat_map(|mark| self.mark(mark)).collect();
        // Along the bottom, on the side that a rising or falling curve leaves free.
        let side = f32::from(self.starts_low());
        let notes =
            &self.chart.notes[..self.chart.notes.len().min(1 + (plot.height() / (6.0 * em)) as usize)];
        for (row, (note, colour)) in notes.iter().rev().enumerate() {
            let at = [
                plot.left + 0.4 * em + side * (plot.width() - 0.8 * em),
                plot.bottom - (0.85 + 1.15 * row as f32) * em,
            ];
            shapes.extend(self.plate(self.inner_style().text(note, at, side, *colour), plot.width() - em));
        }
        shapes.extend(self.chart.absence.iter().flat_map(|reason| self.paragraph(reason)));
        shapes
    }

    /// Text in the middle of the plot, as large as fits.
    fn paragraph(&self, text: &str) -> Vec<Shape> {
        let (plot, style, [x, y]) = (self.plot, self.inner_style(), self.plot.centre());
        let wrapped = |factor: f32| font::wrap(text, plot.width() / (factor * style.em) - 1.0);
        let fits = |factor: &f32| wrapped(*factor).len() as f32 * ROW * factor * style.em <= plot.height();
        let factor = [1.0, 0.9, 0.8].into_iter().find(fits).unwrap_or(0.72);
        let lines = wrapped(factor);
        let first = y - 0.5 * (ROW * factor * style.em * lines.len() as f32).min(plot.height());
        let line = |(row, line): (usize, String)| {
            let at = [x, first + ROW * factor * style.em * (row as f32 + 0.5)];
            style.text(line, at, 0.5, Colour::Muted).scaled(factor).into()
        };
        lines.into_iter().enumerate().map(line).collect()
    }

    fn starts_low(&self) -> bool {
        let start = self
            .chart
            .curves
            .iter()
            .find(|curve| !curve.name.is_empty())
            .and_then(|curve| curve.points.first());
        start.is_some_and(|[_, y]| self.chart.y.fraction(*y) < 0.55)
    }

    fn upright(&self, x: f64) -> Vec<Point> {
        vec![[self.x_of(x), self.plot.top], [self.x_of(x), self.plot.bottom]]
    }

    fn level(&self, y: f64) -> Vec<Point> {
        vec![[self.plot.left, self.y_of(y)], [self.plot.right, self.y_of(y)]]
    }

    fn mark(&self, mark: &Mark) -> Vec<Shape> {
        let (plot, style, em) = (self.plot, self.inner_style(), self.inner_style().em);
        let rule = |points, colour: Colour, dashed| Shape::Line {
            points,
            colour: colour.faded(style.dark, 0.7),
            width: style.hairline(),
            dashed,
        };
        let label = |text: &str, at: Point, align: f32, room: f32| {
            self.plate(style.text(text, at, align, Colour::Muted), room)
        };
        let heading = |[from, to]: [f64; 2], text: &str| {
            let [left, right] = [from, to].map(|x| self.x_of(x).clamp(plot.left, plot.right));
            let fits = right - left > 0.62 * em * font::width(text);
            if fits {
                label(text, [0.5 * (left + right), plot.top + 0.75 * em], 0.5, right - left + 0.2 * em)
            } else {
                Vec::new()
            }
        };
        match mark {
            Mark::Now(time) => vec![rule(self.upright(*time), Colour::Muted, false)],
            Mark::AtX(x, text) => {
                let side = if self.chart.x.fraction(*x) > 0.7 { 1.0 } else { 0.0 };
                let at = [self.x_of(*x) + (0.3 - 0.6 * side) * em, plot.top + 0.75 * em];
                [vec![rule(self.upright(*x), Colour::Ink, true)], label(text, at, side, plot.width())]
                    .concat()
            }
            Mark::AtY(y, text) => {
                let at = [plot.right - 0.3 * em, self.y_of(*y) - 0.7 * em];
                [vec![rule(self.level(*y), Colour::Ink, true)], label(text, at, 1.0, plot.width())].concat()
            }
            Mark::Span(range, text, _) => heading(*range, text),
            Mark::Window(range) => {
                [range.map(|x| rule(self.upright(x), Colour::Accent, false)).to_vec(), heading(*range, "fit")]
                    .concat()
            }
        }
    }

    /// Small text on a patch of the background, to stay legible over anything.
    fn plate(&self, text: Text, room: f32) -> Vec<Shape> {
        let text = text.scaled(0.85).fitted(room);
        if text.text.is_empty() {
            return Vec::new();
        }
        let (left, y, pad) = (text.at[0] - text.align * text.width(), text.at[1], 0.15 * text.size);
        let patch = Rect {
            left: left - pad,
            top: y - 0.62 * text.size,
            right: left + text.width() + pad,
            bottom: y + 0.62 * text.size,
        };
        vec![Shape::Polygon(patch.corners(), Colour::Plot.faded(self.inner_style().dark, 0.72)), text.into()]
    }
}
