//! A figure's shapes on the screen.

use std::{f32::consts::FRAC_PI_2, sync::Arc};

use egui::{
    Color32, ColorImage, FontId, Mesh, Painter, Pos2, Stroke, TextureHandle, TextureOptions,
    epaint::{TextShape, Vertex},
    pos2, vec2,
};

use super::theme::color32;
use crate::plots::figure::{
    Picture,
    raster::Bitmap,
    shape::{Point, Rect, Shape, Text},
};

/// The length of a dash, and of the gap after it, in line widths.
const DASH_LENGTH: f32 = 4.0;

pub fn to_egui(rect: Rect) -> egui::Rect {
    egui::Rect::from_x_y_ranges(rect.left..=rect.right, rect.top..=rect.bottom)
}

pub fn from_egui(rect: egui::Rect) -> Rect {
    Rect { left: rect.left(), top: rect.top(), right: rect.right(), bottom: rect.bottom() }
}

pub fn image_of(bitmap: &Bitmap) -> ColorImage {
    ColorImage::from_rgba_unmultiplied(bitmap.size.map(|side| side as usize), bitmap.pixels.as_flattened())
}

/// The pictures on the graphics card, in the order in which a frame draws them.
#[derive(Default)]
pub struct Textures {
    slots: Vec<(Arc<Picture>, TextureHandle)>,
    used: usize,
}

impl Textures {
    pub fn begin_frame(&mut self) {
        self.slots.truncate(self.used);
        self.used = 0;
    }

    fn upload(&mut self, ctx: &egui::Context, picture: Arc<Picture>) -> egui::TextureId {
        // A picture is stored column by column, so the texture is its transpose.
        let image = || {
            let size = [picture.values.ncols(), picture.values.nrows()];
            let pixels =
                picture.pixels.iter().map(|&[r, g, b, a]| Color32::from_rgba_premultiplied(r, g, b, a));
            ColorImage::new(size, pixels.collect())
        };
        match self.slots.get_mut(self.used) {
            Some((held, _)) if Arc::ptr_eq(held, &picture) => {}
            Some((held, texture)) => {
                texture.set(image(), TextureOptions::LINEAR);
                *held = picture;
            }
            None => {
                let texture = ctx.load_texture("picture", image(), TextureOptions::LINEAR);
                self.slots.push((picture, texture));
            }
        }
        let (_, texture) = &self.slots[self.used];
        self.used += 1;
        texture.id()
    }
}

pub fn shapes(painter: &Painter, shapes: Vec<Shape>, textures: &mut Textures) {
    for shape in shapes {
        match shape {
            Shape::Line { points, colour, width, dashed } => {
                line(painter, positions(points), Stroke::new(width, color32(colour)), dashed)
            }
            Shape::Polygon(points, colour) => {
                painter.add(filled(positions(points), color32(colour)));
            }
            Shape::Dot(centre, radius, colour) => {
                painter.circle_filled(centre.into(), radius, color32(colour));
            }
            Shape::Text(label) => text(painter, label),
            Shape::Image(rect, picture) => image(painter, rect, textures.upload(painter.ctx(), picture)),
        }
    }
}

fn positions(points: Vec<Point>) -> Vec<Pos2> {
    points.into_iter().map(Pos2::from).collect()
}

fn line(painter: &Painter, points: Vec<Pos2>, stroke: Stroke, is_dashed: bool) {
    if is_dashed {
        let dash = DASH_LENGTH * stroke.width;
        painter.extend(egui::Shape::dashed_line(&points, stroke, dash, dash));
    } else if let [from, to] = points[..] {
        painter.line_segment([from, to], stroke);
    } else {
        painter.line(points, stroke);
    }
}

/// Draws a texture as two triangles.
fn image(painter: &Painter, rect: Rect, texture: egui::TextureId) {
    // The place in the texture of each corner, which undoes the transposition.
    let places = [pos2(1.0, 0.0), pos2(1.0, 1.0), pos2(0.0, 1.0), pos2(0.0, 0.0)];
    let mut mesh = Mesh::with_texture(texture);
    for (pos, uv) in positions(rect.corners()).into_iter().zip(places) {
        mesh.vertices.push(Vertex { pos, uv, color: Color32::WHITE });
    }
    mesh.add_triangle(0, 1, 2);
    mesh.add_triangle(0, 2, 3);
    painter.add(mesh);
}

fn text(painter: &Painter, Text { text, at, align, size, colour, upright }: Text) {
    let galley = painter.layout_no_wrap(text, FontId::proportional(size), color32(colour));
    let along = align * galley.size().x;
    let across = 0.5 * galley.size().y;
    let offset = if upright { vec2(-across, along) } else { vec2(-along, -across) };
    let angle = if upright { -FRAC_PI_2 } else { 0.0 };
    painter.add(TextShape::new((Pos2::from(at) + offset).round(), galley, color32(colour)).with_angle(angle));
}

/// egui fills only convex shapes. The area under a curve, which ends with a level base, is cut into strips.
fn filled(points: Vec<egui::Pos2>, colour: egui::Color32) -> egui::Shape {
    match &points[..] {
        [curve @ .., right, left]
            if curve.len() > 2 && right.y == left.y && curve.is_sorted_by_key(|at| at.x) =>
        {
            let mut mesh = egui::Mesh::default();
            for point in curve {
                mesh.colored_vertex(*point, colour);
                mesh.colored_vertex(egui::pos2(point.x, left.y), colour);
            }
            for corner in 2..mesh.vertices.len() as u32 {
                mesh.add_triangle(corner - 2, corner - 1, corner);
            }
            mesh.into()
        }
        _ => egui::Shape::convex_polygon(points, colour, Stroke::NONE),
    }
}
