//! An equation in TeX, typeset as outlines, so that it is sharp at any size and takes any colour.

use ratex_layout::{LayoutOptions, layout, to_display_list};
use ratex_types::{display_item::DisplayItem, math_style::MathStyle, path_command::PathCommand};
use resvg::tiny_skia::{FillRule, Mask, Path, PathBuilder, PathSegment, Rect, Transform};
use skrifa::{
    FontRef, MetadataProvider,
    instance::{LocationRef, Size},
    outline::{DrawSettings, OutlinePen},
};

use crate::plots::figure::svg::escape;

const LONGEST_SOURCE: usize = 1000;
/// In em, each way.
const LARGEST_SIZE: f64 = 100.0;
/// Ink may reach this far outside an equation's box, in em.
pub const OVERHANG: f32 = 0.15;

#[derive(Debug)]
pub struct Equation {
    pub source: String,
    /// Whether it stands on a line of its own.
    pub is_displayed: bool,
    /// In em: its width, and how far it reaches above the baseline and below it.
    pub width: f32,
    pub height: f32,
    pub depth: f32,
    /// In em from its top left corner.
    outlines: Vec<Path>,
}

impl PartialEq for Equation {
    fn eq(&self, other: &Self) -> bool {
        self.source == other.source && self.is_displayed == other.is_displayed
    }
}

impl Equation {
    /// The error says what is wrong.
    pub fn new(source: &str, is_displayed: bool) -> Result<Self, String> {
        if source.len() > LONGEST_SOURCE {
            return Err(format!("it may have {LONGEST_SOURCE} characters; split it"));
        }
        let nodes = ratex_parser::parse(source).map_err(|error| error.message)?;
        let style = if is_displayed { MathStyle::Display } else { MathStyle::Text };
        let list = to_display_list(&layout(&nodes, &LayoutOptions::default().with_style(style)));
        if ![list.width, list.height, list.depth].iter().all(|size| size.abs() < LARGEST_SIZE) {
            return Err("it is too large to show; split it".into());
        }
        let outlines: Result<Vec<_>, _> = list.items.iter().map(outline).collect();
        Ok(Self {
            source: source.into(),
            is_displayed,
            width: list.width.max(0.0) as f32,
            height: list.height.max(0.0) as f32,
            depth: list.depth.max(0.0) as f32,
            outlines: outlines?.into_iter().flatten().collect(),
        })
    }

    /// For a screen reader: the source, without most of TeX's punctuation.
    pub fn in_words(&self) -> String {
        const READINGS: [(&str, &str); 12] = [
            ("\\left", ""),
            ("\\right", ""),
            ("\\mathrm", ""),
            ("\\text", ""),
            ("\\qquad", ", "),
            ("\\,", " "),
            ("\\frac", " the ratio of "),
            ("}{", " and "),
            ("\\int", " integral "),
            ("^2", " squared "),
            ("^", " to the "),
            ("_", " "),
        ];
        let read = READINGS.iter().fold(self.source.clone(), |text, (tex, words)| text.replace(tex, words));
        Vec::from_iter(read.split(['\\', '{', '}', ' ', '\n']).filter(|word| !word.is_empty())).join(" ")
    }

    /// How much of each pixel is ink, at this many pixels to an em. The baseline lies `ascent` pixels down, and the
    /// equation starts `margin` pixels in.
    pub fn mask(&self, em: f32, [margin, ascent]: [f32; 2]) -> Option<Mask> {
        let size = [self.width * em + 2.0 * margin, ascent + (self.depth + OVERHANG) * em]
            .map(|side| side.ceil() as u32);
        let mut mask = Mask::new(size[0], size[1])?;
        let transform = Transform::from_row(em, 0.0, 0.0, em, margin, ascent - self.height * em);
        for path in &self.outlines {
            mask.fill_path(path, FillRule::Winding, true, transform);
        }
        Some(mask)
    }

    /// An element that stands in a line of HTML, in the text's colour, with its em this many times the text's.
    pub fn to_svg(&self, scale: f32) -> String {
        let total = self.height + self.depth;
        let [width, height, depth] = [self.width, total, self.depth].map(|length| length * scale);
        let paths: String =
            self.outlines.iter().map(|path| format!("<path d=\"{}\"/>", path_data(path))).collect();
        format!(
            "<svg role=\"img\" aria-label=\"{}\" viewBox=\"0 0 {} {total}\" fill=\"currentColor\" \
             style=\"width:{width:.3}em;height:{height:.3}em;vertical-align:-{depth:.3}em;overflow:visible\">{paths}</svg>",
            escape(&self.in_words()),
            self.width
        )
    }
}

fn path_data(path: &Path) -> String {
    let mut data = String::new();
    for segment in path.segments() {
        let (letter, points) = match segment {
            PathSegment::MoveTo(to) => ('M', vec![to]),
            PathSegment::LineTo(to) => ('L', vec![to]),
            PathSegment::QuadTo(control, to) => ('Q', vec![control, to]),
            PathSegment::CubicTo(first, second, to) => ('C', vec![first, second, to]),
            PathSegment::Close => ('Z', Vec::new()),
        };
        data.push(letter);
        data.extend(points.iter().map(|point| format!("{:.3} {:.3} ", point.x, point.y)));
    }
    data
}

/// `None` if the item has no ink.
fn outline(item: &DisplayItem) -> Result<Option<Path>, String> {
    let rectangle = |numbers: [f64; 4]| {
        let [x, y, width, height] = numbers.map(|number| number as f32);
        Rect::from_xywh(x, y, width, height).map(PathBuilder::from_rect)
    };
    Ok(match item {
        DisplayItem::GlyphPath { x, y, scale, font, char_code, .. } => {
            let character = char::from_u32(*char_code).unwrap_or('?');
            let missing =
                || format!("the equations' font has no '{character}'; write it outside the equation");
            let (path, units_per_em) = glyph(font, character).ok_or_else(missing)?;
            let size = *scale as f32 / units_per_em;
            path.and_then(|path| {
                path.transform(Transform::from_row(size, 0.0, 0.0, -size, *x as f32, *y as f32))
            })
        }
        DisplayItem::Line { x, y, width, thickness, .. } => {
            rectangle([*x, y - 0.5 * thickness, *width, *thickness])
        }
        // A background would hide the rest, which has the same colour.
        DisplayItem::Rect { .. } => None,
        DisplayItem::Path { x, y, commands, .. } => {
            let mut pen = Pen::default();
            commands.iter().for_each(|command| pen.follow(*command));
            pen.0.finish().and_then(|path| path.transform(Transform::from_translate(*x as f32, *y as f32)))
        }
    })
}

/// A character's outline, if it has any ink, and the font's units to an em.
fn glyph(font: &str, character: char) -> Option<(Option<Path>, f32)> {
    let bytes = ratex_katex_fonts::ttf_bytes(&format!("KaTeX_{font}.ttf"))?;
    let font = FontRef::new(&bytes).ok()?;
    let mut pen = Pen::default();
    let settings = DrawSettings::unhinted(Size::unscaled(), LocationRef::default());
    font.outline_glyphs().get(font.charmap().map(character)?)?.draw(settings, &mut pen).ok()?;
    Some((pen.0.finish(), font.metrics(Size::unscaled(), LocationRef::default()).units_per_em.into()))
}

#[derive(Default)]
struct Pen(PathBuilder);

impl Pen {
    fn follow(&mut self, command: PathCommand) {
        match command {
            PathCommand::MoveTo { x, y } => self.move_to(x as f32, y as f32),
            PathCommand::LineTo { x, y } => self.line_to(x as f32, y as f32),
            PathCommand::QuadTo { x1, y1, x, y } => self.quad_to(x1 as f32, y1 as f32, x as f32, y as f32),
            PathCommand::CubicTo { x1, y1, x2, y2, x, y } => {
                self.curve_to(x1 as f32, y1 as f32, x2 as f32, y2 as f32, x as f32, y as f32)
            }
            PathCommand::Close => self.close(),
        }
    }
}

impl OutlinePen for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to(x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.quad_to(x1, y1, x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.cubic_to(x1, y1, x2, y2, x, y);
    }

    fn close(&mut self) {
        self.0.close();
    }
}
