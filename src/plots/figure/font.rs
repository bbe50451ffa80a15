//! The one typeface of the window and the figures: DejaVu Sans.

use std::sync::LazyLock;

use skrifa::{
    FontRef, MetadataProvider,
    charmap::Charmap,
    instance::{LocationRef, Size},
    metrics::GlyphMetrics,
};

pub const FAMILY: &str = "DejaVu Sans";
/// The font's own unit of length.
const UNITS_PER_EM: f32 = 2048.0;
/// The width in em of a character that the font lacks.
const TYPICAL_ADVANCE: f32 = 0.6;

/// Inlined, it would put a copy of the font wherever it is called.
#[inline(never)]
pub fn bytes() -> &'static [u8] {
    dejavu::sans::regular()
}

static TABLES: LazyLock<Option<(Charmap, GlyphMetrics)>> = LazyLock::new(|| {
    let font = FontRef::new(bytes()).ok()?;
    Some((font.charmap(), font.glyph_metrics(Size::unscaled(), LocationRef::default())))
});

/// The number of a character's outline. That of the box for a missing character is 0.
pub fn glyph(character: char) -> u16 {
    let found = TABLES.as_ref().and_then(|(characters, _)| characters.map(character));
    found.map_or(0, |glyph| glyph.to_u32() as u16)
}

/// The width of a line of text at size 1.
pub fn width(text: &str) -> f32 {
    let advance = |character: char| {
        let (characters, metrics) = TABLES.as_ref()?;
        let glyph = characters.map(character)?;
        Some(metrics.advance_width(glyph)? / UNITS_PER_EM)
    };
    text.chars().map(|character| advance(character).unwrap_or(TYPICAL_ADVANCE)).sum()
}

/// Breaks text at spaces into lines no wider than `room`, at size 1.
pub fn wrap(text: &str, room: f32) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if width(line) + width(" ") + width(word) <= room => *line += &format!(" {word}"),
            _ => lines.push(word.into()),
        }
    }
    lines
}
