//! A lesson's text on screen: words that wrap, with equations and draggable numbers on their baseline.

use std::{mem::take, sync::Arc};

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
    width: f32,
    ascent: f32,
    descent: f32,
}

impl<'a> Item<'a> {
    /// The lengths are in ems.
    fn new(thing: Thing<'a>, em: f32, width: f32, ascent: f32, descent: f32) -> Self {
        Self { thing, width: width * em, ascent: ascent * em, descent: descent * em }
    }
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
            let ascent = gap + line.iter().map(|(_, item)| item.ascent).fold(ASCENT * SIZE, f32::max);
            let descent = gap + line.iter().map(|(_, item)| item.descent).fold(DESCENT * SIZE, f32::max);
            let baseline = (bottom + ascent).round();
            bottom = baseline + descent;
            placed.extend(line.into_iter().map(|(x, item)| (vec2(x, baseline), item)));
        }
    }
    let (rect, response) = ui.allocate_exact_size(vec2(width, bottom), Sense::hover());
    response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Label, true, &prose.text));
    for (offset, Item { thing, width, ascent, descent }) in placed {
        let at = rect.min + offset;
        let top = at - vec2(0.0, ascent);
        match thing {
            Thing::Word(galley) => ui.painter().galley(top, galley, Color32::PLACEHOLDER),
            Thing::Equation(equation, em) => paint_equation(ui, equation, em, at, tint),
            Thing::Slider(knob) => slider(ui, cx, knob, Rect::from_min_max(top, at + vec2(width, descent))),
        }
    }
    response
}

fn is_display<'a>(mut items: impl Iterator<Item = &'a Item<'a>>) -> bool {
    items.any(|item| matches!(item.thing, Thing::Equation(equation, _) if equation.is_displayed))
}

/// The runs of things that have no space between them, and so stay on one line.
fn clusters<'a>(ui: &Ui, pieces: &'a [Piece], tint: Colour, width: f32) -> Vec<Vec<Item<'a>>> {
    let mut clusters = Vec::new();
    let mut open = Vec::new();
    for piece in pieces {
        let (text, colour) = match piece {
            Piece::Words(text) | Piece::Number(text) => (text, theme::colour(ui, tint)),
            Piece::Tinted(text, colour) => (text, theme::colour(ui, *colour)),
            Piece::Slider(_, knob) => {
                open.push(Item::new(Thing::Slider(*knob), SIZE, SLIDER_WIDTH, ASCENT + 0.1, DESCENT));
                continue;
            }
            Piece::Equation(equation) => {
                let em = (EQUATION_SCALE * SIZE).min((width / equation.width).floor().max(1.0));
                let thing = Thing::Equation(equation, em);
                let item = Item::new(thing, em, equation.width, equation.height + 0.1, equation.depth + 0.1);
                if equation.is_displayed {
                    clusters.extend([take(&mut open), vec![item]]);
                } else {
                    open.push(item);
                }
                continue;
            }
        };
        for (index, word) in text.split(' ').enumerate() {
            if index > 0 {
                clusters.push(take(&mut open));
            }
            if !word.is_empty() {
                // A word that is wider than the line wraps by itself.
                let galley = ui.painter().layout(word.into(), FontId::proportional(SIZE), colour, width);
                let ascent =
                    galley.rows.first().and_then(|row| row.glyphs.first()).map_or(SIZE, |glyph| glyph.pos.y);
                let size = galley.size();
                open.push(Item {
                    thing: Thing::Word(galley),
                    width: size.x,
                    ascent,
                    descent: size.y - ascent,
                });
            }
        }
    }
    clusters.push(open);
    clusters.retain(|cluster| !cluster.is_empty());
    clusters
}

/// Each line's things, with their distances from the left.
fn lines(clusters: Vec<Vec<Item>>, width: f32) -> Vec<Vec<(f32, Item)>> {
    let mut lines: Vec<Vec<(f32, Item)>> = Vec::new();
    let mut x = f32::INFINITY;
    for cluster in clusters {
        let own: f32 = cluster.iter().map(|item| item.width).sum();
        let stands_alone = is_display(cluster.iter());
        if stands_alone || x + own > width {
            lines.push(Vec::new());
            x = if stands_alone { 0.5 * (width - own) } else { 0.0 };
        }
        for item in cluster {
            let start = x;
            x += item.width;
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
        let image = ColorImage::new(size, mask.data().iter().map(ink).collect());
        let texture = ui.ctx().load_texture("equation", image, TextureOptions::NEAREST);
        ui.data_mut(|data| data.insert_temp(id, texture.clone()));
        Some(texture)
    });
    let Some(texture) = texture else { return };
    let corner = ((at * scale).round() - egui::Vec2::from(origin)) / scale;
    let whole = Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0));
    let rect = Rect::from_min_size(corner, texture.size_vec2() / scale);
    ui.painter().image(texture.id(), rect, whole, theme::colour(ui, tint));
}

fn slider(ui: &mut Ui, cx: &mut Context, knob: Knob, rect: Rect) {
    /// The share of its range by which it moves for each point dragged, or of its value if that is logarithmic.
    const LINEAR_SPEED: f64 = 0.003;
    const LOGARITHMIC_SPEED: f64 = 0.02;
    const DIGITS: usize = 3;
    let Some(before) = knob.get(&cx.draft) else { return };
    let appearance = knob.appearance(&cx.draft);
    let range = appearance.range;
    let speed = if appearance.is_logarithmic {
        LOGARITHMIC_SPEED * before.max(*range.start())
    } else {
        LINEAR_SPEED * (range.end() - range.start())
    };
    let filling = egui::Layout::centered_and_justified(egui::Direction::LeftToRight);
    let mut ui = ui.new_child(UiBuilder::new().max_rect(rect).layout(filling));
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
    let tooltip = "Drag this number sideways, or click it and type.";
    if fields::name(response, appearance.label).on_hover_text(tooltip).changed() && value != before {
        knob.set(&mut cx.draft, value);
    }
}
