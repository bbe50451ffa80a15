//! Shapes as PDF's drawing operators.

use std::{collections::BTreeSet, sync::Arc};

use pdf_writer::{Content, Name, Str, types::LineJoinStyle};

use crate::plots::figure::{
    Colour, Picture, font,
    page::{BASELINE_DROP, DASH_LENGTH, Drawing, Page},
    palette::Rgba,
    shape::{Point, Rect, Shape, Text},
};

/// A pixel is 1/96 of an inch, as in SVG, and a point is 1/72.
pub const POINTS_PER_PIXEL: f32 = 0.75;
pub const FONT: Name = Name(b"font");
/// A quarter of the unit circle is nearly the Bézier curve whose handles have this length.
const CIRCLE_HANDLE: f32 = 0.552_284_8;

/// A page being drawn, and what it has used.
pub struct Canvas {
    pub content: Content,
    pub characters: String,
    pub pictures: Vec<Arc<Picture>>,
    pub alphas: BTreeSet<u8>,
}

pub fn image_name(index: usize) -> String {
    format!("image{index}")
}

pub fn alpha_name(alpha: u8) -> String {
    format!("alpha{alpha}")
}

impl Canvas {
    pub fn new(page: Page) -> Self {
        let mut canvas = Self {
            content: Content::new(),
            characters: String::new(),
            pictures: Vec::new(),
            alphas: BTreeSet::new(),
        };
        // PDF counts points upwards from the bottom. Shapes count pixels downwards from the top.
        let bounds = page.bounds();
        let top = bounds.height() * POINTS_PER_PIXEL;
        canvas.content.transform([POINTS_PER_PIXEL, 0.0, 0.0, -POINTS_PER_PIXEL, 0.0, top]);
        canvas.content.set_line_join(LineJoinStyle::RoundJoin);
        canvas.set_colour(Colour::Page.rgba(page.dark));
        canvas.content.rect(0.0, 0.0, bounds.width(), bounds.height()).fill_nonzero();
        canvas
    }

    pub fn draw(&mut self, drawing: Drawing) {
        self.shapes(vec![drawing.title]);
        for plot in drawing.plots {
            let area = plot.area;
            self.content.save_state();
            self.content.rect(area.left, area.top, area.width(), area.height()).clip_nonzero().end_path();
            self.shapes(plot.inside);
            self.content.restore_state();
            self.shapes(plot.around);
        }
    }

    fn shapes(&mut self, shapes: Vec<Shape>) {
        for shape in shapes {
            match shape {
                Shape::Line { points, colour, width, dashed } => {
                    self.set_colour(colour);
                    self.content
                        .set_line_width(width)
                        .set_dash_pattern(dashed.then_some(DASH_LENGTH * width), 0.0);
                    if self.path(&points) {
                        self.content.stroke();
                    }
                }
                Shape::Polygon(points, colour) => {
                    self.set_colour(colour);
                    if self.path(&points) {
                        self.content.fill_nonzero();
                    }
                }
                Shape::Dot(centre, radius, colour) => {
                    self.set_colour(colour);
                    self.disc(centre, radius);
                }
                Shape::Text(text) => self.text(&text),
                Shape::Image(rect, picture) => self.image(rect, picture),
            }
        }
    }

    fn set_colour(&mut self, [red, green, blue, alpha]: Rgba) {
        let [red, green, blue] = [red, green, blue].map(|part| f32::from(part) / 255.0);
        self.content.set_fill_rgb(red, green, blue).set_stroke_rgb(red, green, blue);
        self.content.set_parameters(Name(alpha_name(alpha).as_bytes()));
        self.alphas.insert(alpha);
    }

    /// Returns whether there is a path to paint. PDF has no way to write a number that is not finite.
    fn path(&mut self, points: &[Point]) -> bool {
        let mut finite = points.iter().filter(|[x, y]| x.is_finite() && y.is_finite());
        let Some(&[x, y]) = finite.next() else { return false };
        self.content.move_to(x, y);
        for &[x, y] in finite {
            self.content.line_to(x, y);
        }
        true
    }

    fn disc(&mut self, [x, y]: Point, radius: f32) {
        if !x.is_finite() || !y.is_finite() {
            return;
        }
        self.content.save_state().transform([radius, 0.0, 0.0, radius, x, y]).move_to(1.0, 0.0);
        // Each quarter goes from (a, b) to (−b, a).
        for [a, b] in [[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]] {
            let h = CIRCLE_HANDLE;
            self.content.cubic_to(a - h * b, b + h * a, h * a - b, h * b + a, -b, a);
        }
        self.content.fill_nonzero().restore_state();
    }

    fn text(&mut self, text: &Text) {
        let [x, y] = text.at;
        let back = text.align * text.width();
        let drop = BASELINE_DROP * text.size;
        // Either matrix also undoes the page's mirroring.
        let matrix = if text.upright {
            [0.0, -1.0, -1.0, 0.0, x + drop, y + back]
        } else {
            [1.0, 0.0, 0.0, -1.0, x - back, y + drop]
        };
        let glyphs: Vec<u8> =
            text.text.chars().flat_map(|character| font::glyph(character).to_be_bytes()).collect();
        self.set_colour(text.colour);
        self.content
            .begin_text()
            .set_font(FONT, text.size)
            .set_text_matrix(matrix)
            .show(Str(&glyphs))
            .end_text();
        self.characters += &text.text;
    }

    fn image(&mut self, rect: Rect, picture: Arc<Picture>) {
        // An image takes the opacity that was last set.
        self.set_colour([255; 4]);
        self.content.save_state().transform([rect.width(), 0.0, 0.0, -rect.height(), rect.left, rect.bottom]);
        self.content.x_object(Name(image_name(self.pictures.len()).as_bytes())).restore_state();
        self.pictures.push(picture);
    }
}
