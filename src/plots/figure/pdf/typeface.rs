//! The font inside a PDF, so that the text looks the same everywhere and can be searched.

use std::collections::BTreeMap;

use pdf_writer::{
    Filter, Name, Rect, Ref, Str,
    types::{CidFontType, FontFlags, SystemInfo, UnicodeCmap},
};

use super::objects::{Objects, deflate};
use crate::plots::figure::{font, subset};

/// Six capitals and a plus sign mark a font as cut down.
const NAME: Name = Name(b"VLASOV+DejaVuSans");
/// The text holds glyph numbers as they are.
const GLYPH_NUMBERS: SystemInfo =
    SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };

/// PDF measures a font in thousandths of an em. A reader needs the rest only to pick a stand-in.
const EM: f32 = 1000.0;
const BOUNDS: Rect = Rect { x1: -1021.0, y1: -463.0, x2: 1794.0, y2: 1233.0 };
const ASCENT: f32 = 928.0;
const DESCENT: f32 = -236.0;
const CAPITAL_HEIGHT: f32 = 729.0;
const STEM_WIDTH: f32 = 90.0;

/// Adds the part of the font that draws `text`.
pub fn embed(objects: &mut Objects, text: &str) -> Ref {
    let used: BTreeMap<u16, char> =
        text.chars().map(|character| (font::glyph(character), character)).collect();
    let mut meanings = UnicodeCmap::new(Name(b"Meanings"), GLYPH_NUMBERS);
    for (&glyph, &character) in &used {
        meanings.pair(glyph, character);
    }
    let to_unicode = objects.stream(&meanings.finish());
    let [font, descendant, descriptor, file] = [(); 4].map(|()| objects.next.bump());
    let pdf = &mut objects.pdf;

    let outlines = subset::font_for(text);
    pdf.stream(file, &deflate(&outlines))
        .filter(Filter::FlateDecode)
        .pair(Name(b"Length1"), outlines.len() as i32);
    pdf.font_descriptor(descriptor)
        .name(NAME)
        .flags(FontFlags::SYMBOLIC)
        .bbox(BOUNDS)
        .italic_angle(0.0)
        .ascent(ASCENT)
        .descent(DESCENT)
        .cap_height(CAPITAL_HEIGHT)
        .stem_v(STEM_WIDTH)
        .font_file2(file);
    pdf.type0_font(font)
        .base_font(NAME)
        .encoding_predefined(Name(b"Identity-H"))
        .descendant_font(descendant)
        .to_unicode(to_unicode);

    let mut glyphs = pdf.cid_font(descendant);
    glyphs.subtype(CidFontType::Type2).base_font(NAME).system_info(GLYPH_NUMBERS).font_descriptor(descriptor);
    glyphs.cid_to_gid_map_predefined(Name(b"Identity"));
    let mut widths = glyphs.widths();
    for (glyph, character) in used {
        widths.consecutive(glyph, [EM * font::width(&character.to_string())]);
    }
    font
}
