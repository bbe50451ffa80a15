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
    shape::{Point, Rect, Shape, Text},
};

pub fn to_egui(rect: Rect) -> egui::Rect {
    egui::Rect::from_x_y_ranges(rect.left..=rect.right, rect.top..=rect.bottom)
}

pub fn from_egui(rect: egui::Rect) -> Rect {
    Rect { left: rect.left(), top: rect.top(), right: rect.right(), bottom: rect.bottom() }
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
            ColorImage::new(
                [picture.values.ncols(), picture.values.nrows()],
                picture
                    .pixels
                    .iter()
                    .map(|&[r, g, b, a]| Color32::from_rgba_premultiplied(r, g, b, a))
                    .collect(),
            )
        };
        match self.slots.get_mut(self.used) {
            Some((held, _)) if Arc::ptr_eq(held, &picture) => {}
            Some((held, texture)) => {
                texture.set(image(), TextureOptions::LINEAR);
                *held = picture;
            }
            None => self
                .slots
                .push((picture.clone(), ctx.load_texture("picture", image(), TextureOptions::LINEAR))),
        }
        self.used += 1;
        self.slots[self.used - 1].1.id()
    }
}

pub fn shapes(painter: &Painter, shapes: Vec<Shape>, textures: &mut Textures) {
    let positions = |points: Vec<Point>| points.into_iter().map(Pos2::from).collect::<Vec<_>>();
    for shape in shapes {
        match shape {
            Shape::Line { points, colour, width, dashed } => {
                let (points, stroke) = (positions(points), Stroke::new(width, color32(colour)));
                match points[..] {
                    _ if dashed => {
                        painter.extend(egui::Shape::dashed_line(&points, stroke, 4.0 * width, 4.0 * width))
                    }
                    [from, to] => _ = painter.line_segment([from, to], stroke),
                    _ => _ = painter.line(points, stroke),
                }
            }
            Shape::Polygon(points, colour) => drop(painter.add(egui::Shape::convex_polygon(
                positions(points),
                color32(colour),
                Stroke::NONE,
            ))),
            Shape::Dot(centre, radius, colour) => {
                _ = painter.circle_filled(centre.into(), radius, color32(colour))
            }
            Shape::Text(label) => text(painter, label),
            Shape::Image(rect, picture) => {
                let mut mesh = Mesh::with_texture(textures.upload(painter.ctx(), picture));
                let uvs = [pos2(1.0, 0.0), pos2(1.0, 1.0), pos2(0.0, 1.0), pos2(0.0, 0.0)];
                mesh.vertices = positions(rect.corners())
                    .into_iter()
                    .zip(uvs)
                    .map(|(pos, uv)| Vertex { pos, uv, color: Color32::WHITE })
                    .collect();
                mesh.indices = vec![0, 1, 2, 0, 2, 3];
                painter.add(mesh);
            }
        }
    }
}

fn text(painter: &Painter, Text { text, at, align, size, colour, upright }: Text) {
    let galley = painter.layout_no_wrap(text, FontId::proportional(size), color32(colour));
    let (along, across) = (align * galley.size().x, 0.5 * galley.size().y);
    let (offset, angle) =
        if upright { (vec2(-across, along), -FRAC_PI_2) } else { (vec2(-along, -across), 0.0) };
    painter.add(TextShape::new((Pos2::from(at) + offset).round(), galley, color32(colour)).with_angle(angle));
}
