//! What a plot shows, as data.

use std::sync::Arc;

use super::{
    clip,
    curve::{Curve, Pen},
    palette::Colour,
    picture::Picture,
    scale::Scale,
    shape::Rect,
};
use crate::numerics::rounded;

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

#[derive(Clone, Debug)]
pub enum Mark {
    /// A labelled line across the plot at one value of x.
    AtX(f64, String),
    AtY(f64, String),
    /// A tinted range of x.
    Span([f64; 2], String, Colour),
    /// A [`Mark::Span`] over the times that cannot be trusted. Its label stands a line below the others'.
    Doubt([f64; 2], String, Colour),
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
    pub charts: Vec<(Rect, Chart)>,
}

impl Chart {
    pub fn new(title: impl Into<String>, x: Scale, y: Scale, curves: Vec<Curve>) -> Self {
        Self { title: title.into(), x, y, curves, ..Self::default() }
    }

    /// A panel with nothing to show, and the reason.
    pub fn absent(title: impl Into<String>, reason: impl Into<String>) -> Self {
        Self { title: title.into(), absence: Some(reason.into()), ..Self::default() }
    }

    pub fn note(&mut self, text: impl Into<String>, colour: Colour) {
        self.notes.push((text.into(), colour));
    }

    /// For a screen reader: its title, its notes, and where each named curve starts and ends.
    pub fn in_words(&self) -> String {
        let mut sentences = vec![self.title.clone()];
        sentences.extend(self.notes.iter().map(|(note, _)| note.clone()));
        for curve in self.curves.iter().filter(|curve| curve.pen == Pen::Solid) {
            let Some((first, last)) = curve.points.first().zip(curve.points.last()) else { continue };
            let scale = self.scale_of(curve);
            let written = |[_, y]: &[f64; 2]| rounded(scale.shown(*y), 3);
            let name = if curve.name.is_empty() { &scale.quantity } else { &curve.name };
            sentences.push(format!("{name} goes from {} to {}", written(first), written(last)));
        }
        sentences.join(". ")
    }

    /// The scale that a curve's y values are on.
    pub fn scale_of(&self, curve: &Curve) -> &Scale {
        match &self.right {
            Some(right) if curve.on_right => right,
            _ => &self.y,
        }
    }

    /// The value at `x` of each solid curve that is a function of x and reaches there.
    pub fn values_at(&self, x: f64) -> impl Iterator<Item = (&Curve, f64)> {
        let solid_curves = self.curves.iter().filter(|curve| curve.pen == Pen::Solid);
        solid_curves.filter_map(move |curve| Some((curve, curve.value_at(x)?)))
    }

    /// The unbroken parts of a curve that lie within the plot, on the left-hand scale.
    pub fn visible_runs(&self, curve: &Curve) -> Vec<Vec<[f64; 2]>> {
        let scale = self.scale_of(curve);
        let [low, high] = self.y.range;
        let on_left = |[x, y]: &[f64; 2]| {
            [*x, if curve.on_right { low + scale.fraction(*y) * (high - low) } else { *y }]
        };
        clip::visible_parts(curve.points.iter().map(on_left), [self.x.range, self.y.range])
    }
}

impl Sheet {
    /// Charts in reading order, `columns` to a row.
    pub fn grid(title: impl Into<String>, columns: usize, charts: Vec<Chart>) -> Self {
        let places = Rect::UNIT.grid(charts.len(), columns);
        Self { title: title.into(), charts: places.into_iter().zip(charts).collect() }
    }
}
