//! A lesson's text on screen: words that wrap, with equations and draggable numbers on their baseline.

use std::sync::Arc;

use egui::{
    Color32, ColorImage, DragValue, FontId, Galley, Id, Pos2, Rect, Response, Sense, TextureHandle,
    TextureOptions, Ui, UiBuilder, pos2, vec2,
};

use super::{Context, fields, theme};
use crate::{
    lessons::{
        Piece, Prose,
        equation::{Equation, OVERHANG},
    },
    numerics::rounded,
    plots::figure::Colour,
    setup::knobs::Knob,
};

/// The text's size in points, and an equation's em over that.
const SIZE: f32 = 13.5;
const EQUATION_SCALE: f32 = 1.2;
/// These are in units of the text's size. A line reaches at least so far above its baseline and below it.
const ASCENT: f32 = 1.03;
const DESCENT: f32 = 0.42;
const SPACE: f32 = 0.33;
const PARAGRAPH_GAP: f32 = 0.55;
const DISPLAY_GAP: f32 = 0.45;
const SLIDER_WIDTH: f32 = 4.1;
/// Thin strokes would look faint, so their share of a pixel is raised to this power.
const INK_GAMMA: f32 = 0.75;

enum Thing<'a> {
    Word(Arc<Galley>),
    /// With its em, in points.
    Equation(&'a Equation, f32),
    Slider(Knob),
}

/// One thing, with its width and how far it reaches above the baseline and below it.
struct Item<'a> {
    thing: Thing<'a>,
    extent: [f32; 3],
}

pub fn show(ui: &mut Ui, cx: &mut Context, prose: &Prose) -> Response {
    tinted(ui, cx, prose, Colour::Ink)
}

pub fn tinted(ui: &mut Ui, cx: &mut Context, prose: &Prose, tint: Colour) -> Response {
    let width = ui.available_width();
    let mut placed = Vec::new();
    let mut bottom = 0.0;
    for (index, pieces) in prose.paragraphs.iter().enumerate() {
        bottom += if index > 0 { PARAGRAPH_GAP * SIZE } else { 0.0 };
        for line in lines(clusters(ui, pieces, tint, width), width) {
            let gap = if is_display(line.iter().map(|(_, item)| item)) { DISPLAY_GAP * SIZE } else { 0.0 };
            let reach = |side: usize, least: f32| {
                gap + line.iter().map(|(_, item)| item.extent[side]).fold(least * SIZE, f32::max)
            };
            let baseline = (bottom + reach(1, ASCENT)).round();
            bottom = baseline + reach(2, DESCENT);
            placed.extend(line.into_iter().map(|(x, item)| (vec2(x, baseline), item)));
        }
    }
    let (rect, response) = ui.allocate_exact_size(vec2(width, bottom), Sense::hover());
    response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Label, true, &prose.text));
    for (offset, Item { thing, extent }) in placed {
        let at = rect.min + offset;
        match thing {
            Thing::Word(galley) => {
                ui.painter().galley(at - vec2(0.0, extent[1]), galley, Color32::PLACEHOLDER)
            }
            Thing::Equation(equation, em) => paint_equation(ui, equation, em, at, tint),
            Thing::Slider(knob) => slider(
                ui,
                cx,
                knob,
                Rect::from_min_max(at - vec2(0.0, extent[1]), at + vec2(extent[0], extent[2])),
            ),
        }
    }
    response
}

fn is_display<'a>(mut items: impl Iterator<Item = &'a Item<'a>>) -> bool {
    items.any(|item| matches!(item.thing, Thing::Equation(equation, _) if equation.is_displayed))
}

/// The runs of things that have no space between them, and so stay on one line.
fn clusters<'a>(ui: &Ui, pieces: &'a [Piece], tint: Colour, width: f32) -> Vec<Vec<Item<'a>>> {
    let mut clusters = vec![Vec::new()];
    for piece in pieces {
        let (text, colour) = match piece {
            Piece::Words(text) | Piece::Number(text) => (text, tint),
            Piece::Tinted(text, colour) => (text, *colour),
            Piece::Slider(_, knob) => {
                let extent = [SLIDER_WIDTH, ASCENT + 0.1, DESCENT].map(|length| length * SIZE);
                clusters
                    .last_mut()
                    .into_iter()
                    .for_each(|last| last.push(Item { thing: Thing::Slider(*knob), extent }));
                continue;
            }
            Piece::Equation(equation) => {
                let em = (EQUATION_SCALE * SIZE).min((width / equation.width).floor().max(1.0));
                let extent =
                    [equation.width, equation.height + 0.1, equation.depth + 0.1].map(|length| length * em);
                let item = Item { thing: Thing::Equation(equation, em), extent };
                match clusters.last_mut() {
                    Some(last) if !equation.is_displayed => last.push(item),
                    _ => clusters.extend([vec![item], Vec::new()]),
                }
                continue;
            }
        };
        for (index, word) in text.split(' ').enumerate() {
            if index > 0 {
                clusters.push(Vec::new());
            }
            if let Some(last) = clusters.last_mut().filter(|_| !word.is_empty()) {
                // A word that is wider than the line wraps by itself.
                let galley = ui.painter().layout(
                    word.into(),
                    FontId::proportional(SIZE),
                    theme::colour(ui, colour),
                    width,
                );
                let ascent =
                    galley.rows.first().and_then(|row| row.glyphs.first()).map_or(SIZE, |glyph| glyph.pos.y);
                last.push(Item {
                    extent: [galley.size().x, ascent, galley.size().y - ascent],
                    thing: Thing::Word(galley),
                });
            }
        }
    }
    clusters.retain(|cluster| !cluster.is_empty());
    clusters
}

/// Each line's things, with their distances from the left.
fn lines(clusters: Vec<Vec<Item>>, width: f32) -> Vec<Vec<(f32, Item)>> {
    let mut lines: Vec<Vec<(f32, Item)>> = Vec::new();
    let mut x = f32::INFINITY;
    for cluster in clusters {
        let own: f32 = cluster.iter().map(|item| item.extent[0]).sum();
        let stands_alone = is_display(cluster.iter());
        if stands_alone || x + own > width {
            lines.push(Vec::new());
            x = if stands_alone { 0.5 * (width - own) } else { 0.0 };
        }
        for item in cluster {
            let start = x;
            x += item.extent[0];
            lines.last_mut().into_iter().zip([item]).for_each(|(line, item)| line.push((start, item)));
        }
        x += if stands_alone { f32::INFINITY } else { SPACE * SIZE };
    }
    lines
}

/// `at` is the start of its baseline. It is drawn for the screen's own pixels, and never stretched.
fn paint_equation(ui: &Ui, equation: &Equation, em: f32, at: Pos2, tint: Colour) {
    let scale = ui.pixels_per_point();
    let origin = [OVERHANG, equation.height + OVERHANG].map(|length| (length * em * scale).ceil());
    let id = Id::unique(("equation", &equation.source, equation.is_displayed, (em * scale).to_bits()));
    let texture = ui.data(|data| data.get_temp::<TextureHandle>(id)).or_else(|| {
        let mask = equation.mask(em * scale, origin)?;
        let size = [mask.width() as usize, mask.height() as usize];
        if size[0].max(size[1]) > ui.input(|input| input.max_texture_side) {
            return None;
        }
        let ink = |share: &u8| {
            Color32::from_white_alpha((255.0 * (f32::from(*share) / 255.0).powf(INK_GAMMA)) as u8)
        };
        let texture = ui.ctx().load_texture(
            "equation",
            ColorImage::new(size, mask.data().iter().map(ink).collect()),
            TextureOptions::NEAREST,
        );
        ui.data_mut(|data| data.insert_temp(id, texture.clone()));
        Some(texture)
    });
    let Some(texture) = texture else { return };
    let corner = ((at * scale).round() - egui::Vec2::from(origin)) / scale;
    let whole = Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0));
    ui.painter().image(
        texture.id(),
        Rect::from_min_size(corner, texture.size_vec2() / scale),
        whole,
        theme::colour(ui, tint),
    );
}

fn slider(ui: &mut Ui, cx: &mut Context, knob: Knob, rect: Rect) {
    /// The share of its range, or of its value if that is logarithmic, by which it moves for each point dragged.
    const SPEEDS: [f64; 2] = [0.003, 0.02];
    const DIGITS: usize = 3;
    let Some(before) = knob.get(&cx.draft) else { return };
    let appearance = knob.appearance(&cx.draft);
    let range = appearance.range;
    let speed = if appearance.is_logarithmic {
        SPEEDS[1] * before.max(*range.start())
    } else {
        SPEEDS[0] * (range.end() - range.start())
    };
    let mut ui = ui.new_child(
        UiBuilder::new()
            .max_rect(rect)
            .layout(egui::Layout::centered_and_justified(egui::Direction::LeftToRight)),
    );
    ui.spacing_mut().button_padding = vec2(2.0, 0.0);
    ui.spacing_mut().interact_size = rect.size();
    ui.visuals_mut().override_text_color = Some(theme::colour(&ui, Colour::Accent));
    let mut value = before;
    let field = DragValue::new(&mut value)
        .speed(speed)
        .range(range)
        .clamp_existing_to_range(false)
        .max_decimals(15)
        .update_while_editing(false);
    let response = ui.add(field.custom_formatter(|value, _| rounded(value, DIGITS)));
    if fields::name(response, appearance.label)
        .on_hover_text("Drag this number sideways, or click it and type.")
        .changed()
        && value != before
    {
        knob.set(&mut cx.draft, value);
    }
}
