//! From a link's text to the characters after its `#`, and back.
//!
//! A fragment is `#v1.`, `#v2.` or `#v3.`, and then base64url of two things: the text's CRC-32, and the text deflated.

use std::path::Path;

use base64::{
    Engine, alphabet,
    engine::{DecodePaddingMode, GeneralPurpose, general_purpose::NO_PAD},
};
use miniz_oxide::{
    deflate::core::{CompressorOxide, TDEFLFlush, compress_to_output, create_comp_flags_from_zip_params},
    inflate::{
        TINFLStatus,
        core::{DecompressorOxide, decompress, inflate_flags::TINFL_FLAG_USING_NON_WRAPPING_OUTPUT_BUF},
    },
};

use super::wrapping::{decoded, unwrapped};
use crate::error::{Error, Result};

/// Format 3 may name a step by its ID.
const FORMAT: u64 = DICTIONARIES.len() as u64;
/// Deflate may copy from these texts, which have the presets in them. So a link can hold a whole setup and
/// still be short, and a later change to a preset cannot change what the link means. Format N has the first N.
/// **They must never change.**
const DICTIONARIES: [&[u8]; 3] = [
    include_bytes!("../../assets/link-dictionary-1.txt"),
    include_bytes!("../../assets/link-dictionary-2.txt"),
    include_bytes!("../../assets/link-dictionary-3.txt"),
];
/// A fragment that is no longer than this keeps to format 1, which every release reads.
const SHORT_ENOUGH: usize = 150;
const MOST_TEXT_KIB: usize = 128;
const MOST_TEXT_BYTES: usize = MOST_TEXT_KIB << 10;

/// It is lenient about the last character, so that a link cut there is known to be cut, not damaged.
const BASE64: GeneralPurpose = GeneralPurpose::new(
    &alphabet::URL_SAFE,
    NO_PAD.with_decode_allow_trailing_bits(true).with_decode_padding_mode(DecodePaddingMode::Indifferent),
);
/// What a sentence or a mail program may put after a link.
const CLOSING_MARKS: [char; 9] = ['.', ',', ';', ')', ']', '>', '"', '\'', '!'];

/// Whether `source` is meant as a link, though it may be a broken one. A file of that name wins.
pub fn is_link(source: &Path) -> bool {
    let text = unwrapped(&source.to_string_lossy());
    let is_address = super::base::after_scheme(text.trim()).is_some();
    let has_fragment = text.split_once('#').is_some_and(|(_, fragment)| split_version(fragment).is_some());
    (is_address || has_fragment) && !source.exists()
}

/// The format's number, and what follows its full stop.
fn split_version(fragment: &str) -> Option<(u64, &str)> {
    let (number, rest) = fragment.strip_prefix('v')?.split_once('.')?;
    Some((number.parse().ok()?, rest))
}

/// It takes the oldest format that serves, which the most releases can read.
pub fn pack(text: &str, has_step_id: bool) -> Result<String> {
    if text.len() > MOST_TEXT_BYTES {
        return Err(Error::input(format!(
            "this is too much for a link, which holds {MOST_TEXT_KIB} KiB of text; pass on its files instead"
        )));
    }
    Ok(if has_step_id { pack_as(3, text) } else { pack_any(text) })
}

pub(super) fn pack_any(text: &str) -> String {
    let first = pack_as(1, text);
    if first.len() <= SHORT_ENOUGH {
        return first;
    }
    std::cmp::min_by_key(first, pack_as(2, text), String::len)
}

fn dictionary(format: u64) -> Vec<u8> {
    DICTIONARIES[..format as usize].concat()
}

fn pack_as(format: u64, text: &str) -> String {
    const BEST_LEVEL: i32 = 9;
    /// A window of 2¹⁵ bytes. The minus sign asks for no zlib header.
    const RAW_WINDOW: i32 = -15;
    let mut compressor = CompressorOxide::new(create_comp_flags_from_zip_params(BEST_LEVEL, RAW_WINDOW, 0));
    // The compressor reads the dictionary first, and what it makes of that is thrown away.
    compress_to_output(&mut compressor, &dictionary(format), TDEFLFlush::Sync, |_| true);
    let mut bytes = crc32fast::hash(text.as_bytes()).to_be_bytes().to_vec();
    compress_to_output(&mut compressor, text.as_bytes(), TDEFLFlush::Finish, |output| {
        bytes.extend(output);
        true
    });
    format!("#v{format}.{}", BASE64.encode(bytes))
}

pub fn unpack(address: &str) -> Result<String> {
    // A mail program may have broken the link into lines.
    let address: String = unwrapped(address).split_whitespace().collect();
    let (_, fragment) = address.split_once('#').ok_or_else(no_fragment)?;
    // It may also have added fields of its own, and escaped some characters.
    let fragment = decoded(fragment.split(['&', '?', '#']).next().unwrap_or_default());
    let Some((format, encoded)) = split_version(&fragment) else {
        let has_begun = (1..=FORMAT).any(|format| format!("v{format}.").starts_with(&fragment));
        return Err(if has_begun { cut_short() } else { damaged() });
    };
    if format > FORMAT {
        return Err(Error::input(format!(
            "this link has format {format}, which is newer than this release's {FORMAT}; update Vlasoscope"
        )));
    }
    let bytes = decode(encoded.trim_end_matches(CLOSING_MARKS))?;
    let (checksum, deflated) = bytes.split_first_chunk().ok_or_else(cut_short)?;
    let text = inflate(format, deflated)?;
    if crc32fast::hash(&text) != u32::from_be_bytes(*checksum) {
        return Err(damaged());
    }
    String::from_utf8(text).map_err(|_| damaged())
}

fn decode(encoded: &str) -> Result<Vec<u8>> {
    // Four characters hold three bytes, and a lone one after them holds none.
    let whole = if encoded.len() % 4 == 1 { encoded.len() - 1 } else { encoded.len() };
    BASE64.decode(&encoded.as_bytes()[..whole]).map_err(|_| damaged())
}

/// It stops at the limit, so a small link cannot fill the memory.
fn inflate(format: u64, deflated: &[u8]) -> Result<Vec<u8>> {
    let mut buffer = dictionary(format);
    let start = buffer.len();
    buffer.resize(start + MOST_TEXT_BYTES, 0);
    let flags = TINFL_FLAG_USING_NON_WRAPPING_OUTPUT_BUF;
    let (status, _, written) = decompress(&mut DecompressorOxide::new(), deflated, &mut buffer, start, flags);
    match status {
        TINFLStatus::Done => Ok(buffer[start..start + written].to_vec()),
        TINFLStatus::FailedCannotMakeProgress | TINFLStatus::NeedsMoreInput => Err(cut_short()),
        TINFLStatus::HasMoreOutput => Err(Error::input(format!(
            "this link is too large: it unpacks to over {MOST_TEXT_KIB} KiB. Ask its author for the files instead."
        ))),
        _ => Err(damaged()),
    }
}

fn cut_short() -> Error {
    Error::input("this link is cut short. Copy all of it, with everything after the # sign.")
}

/// Some filters keep the link on their server, and pass on only a ticket for it.
fn no_fragment() -> Error {
    Error::input(format!(
        "{} If a mail filter has replaced it, follow it in a browser, and copy the address from there.",
        cut_short()
    ))
}

fn damaged() -> Error {
    Error::input(
        "this link is damaged: its part after the # sign has been changed. Copy it again, or ask for a new one.",
    )
}
