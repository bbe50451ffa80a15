//! The font cut down for embedding: every outline that is not needed is left empty.
//!
//! Glyphs keep their numbers, so no other table changes. (The subsetting libraries either drop
//! the character map, which a browser needs, or refuse this font's old OS/2 table.)

use std::collections::BTreeSet;

use skrifa::{
    FontRef, GlyphId, MetadataProvider, Tag,
    raw::{TableProvider, tables::glyf::Glyph},
};

use super::font;

/// In the order that a font's directory must have.
const TABLES: [&[u8; 4]; 13] = [
    b"OS/2", b"cmap", b"cvt ", b"fpgm", b"glyf", b"head", b"hhea", b"hmtx", b"loca", b"maxp", b"name",
    b"post", b"prep",
];

/// A TrueType file that can draw `text`.
pub fn font_for(text: &str) -> Vec<u8> {
    cut(text).unwrap_or_else(|| font::bytes().to_vec())
}

fn cut(text: &str) -> Option<Vec<u8>> {
    let font = FontRef::new(font::bytes()).ok()?;
    let (locations, wanted) = (font.loca(None).ok()?, glyphs(&font, text)?);
    let table = |tag: &[u8; 4]| Some(font.table_data(Tag::new(tag))?.as_bytes());
    let (mut outlines, mut offsets) = (Vec::new(), vec![0; 4]);
    for glyph in 0..locations.len() {
        if wanted.contains(&GlyphId::new(glyph as u32)) {
            outlines.extend(
                table(b"glyf")?
                    .get(locations.get_raw(glyph)? as usize..locations.get_raw(glyph + 1)? as usize)?,
            );
        }
        offsets.extend((outlines.len() as u32).to_be_bytes());
    }
    let contents = TABLES.iter().map(|tag| match *tag {
        b"glyf" => Some(outlines.clone()),
        // This font already has 32-bit offsets.
        b"loca" => Some(offsets.clone()),
        // Version 3 has no glyph names.
        b"post" => Some([&[0, 3, 0, 0], table(tag)?.get(4..32)?].concat()),
        _ => table(tag).map(<[u8]>::to_vec),
    });
    Some(assemble(contents.collect::<Option<_>>()?))
}

/// The text's glyphs, those that they are built from, and the one for a missing character.
fn glyphs(font: &FontRef, text: &str) -> Option<BTreeSet<GlyphId>> {
    let (characters, locations, outlines) = (font.charmap(), font.loca(None).ok()?, font.glyf().ok()?);
    let mut queue: Vec<GlyphId> =
        text.chars().filter_map(|character| characters.map(character)).chain([GlyphId::NOTDEF]).collect();
    let mut wanted = BTreeSet::new();
    while let Some(glyph) = queue.pop() {
        if let (true, Ok(Some(Glyph::Composite(composite)))) =
            (wanted.insert(glyph), locations.get_glyf(glyph, &outlines))
        {
            queue.extend(composite.components().map(|part| GlyphId::from(part.glyph)));
        }
    }
    Some(wanted)
}

fn assemble(contents: Vec<Vec<u8>>) -> Vec<u8> {
    // The version, the number of tables, and the hints for a binary search of 13.
    let mut directory = [1u16, 0, TABLES.len() as u16, 128, 3, 80].map(u16::to_be_bytes).concat();
    let (start, mut body) = (directory.len() + 16 * TABLES.len(), Vec::new());
    for (tag, mut table) in TABLES.into_iter().zip(contents) {
        let length = table.len();
        table.resize(length.next_multiple_of(4), 0);
        let checksum =
            table.as_chunks().0.iter().fold(0u32, |sum, word| sum.wrapping_add(u32::from_be_bytes(*word)));
        directory.extend(
            [u32::from_be_bytes(*tag), checksum, (start + body.len()) as u32, length as u32]
                .map(u32::to_be_bytes)
                .concat(),
        );
        body.extend(table);
    }
    [directory, body].concat()
}

#[cfg(test)]
mod tests {
    use skrifa::instance::{LocationRef, Size};

    use super::*;

    #[test]
    fn the_cut_font_is_small_and_draws_only_what_was_asked_for() {
        let bytes = font_for("ωé");
        let bounds = |bytes: &[u8], character: char| {
            let font = FontRef::new(bytes).unwrap();
            font.glyph_metrics(Size::unscaled(), LocationRef::default())
                .bounds(font.charmap().map(character).unwrap())
        };
        assert!(bytes.len() < font::bytes().len() / 8);
        assert!(
            ['ω', 'é', 'e']
                .into_iter()
                .all(|character| bounds(&bytes, character) == bounds(font::bytes(), character))
        );
        assert_ne!(bounds(&bytes, 'Q'), bounds(font::bytes(), 'Q'));
    }
}
