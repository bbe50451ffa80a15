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

/// A directory starts with the version 1.0, the number of tables, and three hints for a binary search of 13.
const DIRECTORY_HEADER: [u16; 6] = [1, 0, TABLES.len() as u16, 128, 3, 80];
/// A table's entry in the directory is its tag, checksum, offset and length.
const ENTRY_BYTES: usize = 16;
/// Version 3.0 of the `post` table is a header alone, with no glyph names.
const POST_VERSION: [u8; 4] = [0, 3, 0, 0];
const POST_HEADER_BYTES: usize = 32;

/// A TrueType file that can draw `text`.
pub fn font_for(text: &str) -> Vec<u8> {
    cut(text).unwrap_or_else(|| font::bytes().to_vec())
}

fn cut(text: &str) -> Option<Vec<u8>> {
    let font = FontRef::new(font::bytes()).ok()?;
    let locations = font.loca(None).ok()?;
    let wanted = glyphs(&font, text)?;
    let table = |tag: &[u8; 4]| Some(font.table_data(Tag::new(tag))?.as_bytes());

    // `glyf` holds the outlines, and `loca` where each starts and ends. This font's offsets have 32 bits.
    let mut outlines = Vec::new();
    let mut offsets = 0u32.to_be_bytes().to_vec();
    for glyph in 0..locations.len() {
        if wanted.contains(&GlyphId::new(glyph as u32)) {
            let start = locations.get_raw(glyph)? as usize;
            let end = locations.get_raw(glyph + 1)? as usize;
            outlines.extend(table(b"glyf")?.get(start..end)?);
        }
        offsets.extend((outlines.len() as u32).to_be_bytes());
    }
    let mut contents = Vec::new();
    for tag in TABLES {
        contents.push(match tag {
            b"glyf" => outlines.clone(),
            b"loca" => offsets.clone(),
            b"post" => [&POST_VERSION, table(tag)?.get(POST_VERSION.len()..POST_HEADER_BYTES)?].concat(),
            _ => table(tag)?.to_vec(),
        });
    }
    Some(assemble(contents))
}

/// The text's glyphs, those that they are built from, and the one for a missing character.
fn glyphs(font: &FontRef, text: &str) -> Option<BTreeSet<GlyphId>> {
    let characters = font.charmap();
    let locations = font.loca(None).ok()?;
    let outlines = font.glyf().ok()?;
    let mut queue: Vec<GlyphId> = text.chars().filter_map(|character| characters.map(character)).collect();
    queue.push(GlyphId::NOTDEF);
    let mut wanted = BTreeSet::new();
    while let Some(glyph) = queue.pop() {
        let is_new = wanted.insert(glyph);
        if is_new && let Ok(Some(Glyph::Composite(composite))) = locations.get_glyf(glyph, &outlines) {
            queue.extend(composite.components().map(|part| GlyphId::from(part.glyph)));
        }
    }
    Some(wanted)
}

/// A font file from the contents of each of [`TABLES`].
fn assemble(contents: Vec<Vec<u8>>) -> Vec<u8> {
    let mut directory = DIRECTORY_HEADER.map(u16::to_be_bytes).concat();
    let body_start = directory.len() + ENTRY_BYTES * TABLES.len();
    let mut body = Vec::new();
    for (tag, mut table) in TABLES.into_iter().zip(contents) {
        let length = table.len();
        // A table is padded to whole 32-bit words, and its checksum is their sum.
        table.resize(length.next_multiple_of(4), 0);
        let mut checksum = 0u32;
        for word in table.as_chunks().0 {
            checksum = checksum.wrapping_add(u32::from_be_bytes(*word));
        }
        let offset = body_start + body.len();
        directory.extend(tag);
        directory.extend(checksum.to_be_bytes());
        directory.extend((offset as u32).to_be_bytes());
        directory.extend((length as u32).to_be_bytes());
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
        for character in ['ω', 'é', 'e'] {
            assert!(bounds(&bytes, character) == bounds(font::bytes(), character), "{character}");
        }
        assert_ne!(bounds(&bytes, 'Q'), bounds(font::bytes(), 'Q'));
    }
}
