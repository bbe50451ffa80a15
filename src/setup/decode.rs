//! From the bytes that people save to a TOML table.

use std::{fs::File, io::Read, path::Path};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use toml::Table;

use crate::error::{Error, Result};

const MAX_FILE_BYTES: u64 = 1 << 20;

/// Reads a text file in UTF-8, UTF-16 or a Windows code page.
pub fn read_text(path: &Path) -> Result<String> {
    decode_text(path, &first_bytes(path, MAX_FILE_BYTES + 1)?)
}

pub fn first_bytes(path: &Path, most: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let read = File::open(path).and_then(|file| file.take(most).read_to_end(&mut bytes));
    read.map_err(|cause| Error::reading(path, cause))?;
    Ok(bytes)
}

/// The same for bytes that have been read already. `path` is their name in messages.
pub fn decode_text(path: &Path, bytes: &[u8]) -> Result<String> {
    if bytes.len() as u64 > MAX_FILE_BYTES {
        return Err(Error::reading(path, "it is over the limit of 1 MiB; is it the right file?"));
    }
    if let Some(line) = stray_byte_line(bytes) {
        let cause = "is in another encoding than the rest; retype its accents and save as UTF-8";
        return Err(Error::reading(path, format!("line {line} {cause}")));
    }
    let (text, _, damaged) = encoding_of(bytes).decode(bytes);
    if damaged || text.contains('\0') {
        return Err(Error::reading(path, "it is not text; save it as plain text in UTF-8"));
    }
    Ok(text.into_owned())
}

/// In a file that is mostly UTF-8, the first line that is not. A code page would garble the rest.
fn stray_byte_line(bytes: &[u8]) -> Option<usize> {
    // Text in a code page has stray bytes too, but hardly any accents that pass for UTF-8.
    let good_accents: usize =
        bytes.utf8_chunks().map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count()).sum();
    let strays = bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count();
    let may_be_utf16 = bytes.contains(&0);
    if strays == 0 || strays > good_accents || may_be_utf16 {
        return None;
    }
    let first = bytes.utf8_chunks().next()?;
    Some(1 + first.valid().matches('\n').count())
}

/// The encoding to use unless a byte-order mark names one.
fn encoding_of(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        [0, 1..=255, ..] => UTF_16BE,
        [1..=255, 0, ..] => UTF_16LE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => {
            let mut detector = chardetng::EncodingDetector::new(chardetng::Iso2022JpDetection::Deny);
            detector.feed(bytes, true);
            detector.guess(None, chardetng::Utf8Detection::Deny)
        }
    }
}

/// Parses TOML, forgiving any line ends and a word processor's typography.
pub fn parse_table(text: &str) -> Result<Table> {
    let text = plain_text(text);
    parse_plain(&text).map_err(|Mistake { offset, cause }| {
        let index = text.bytes().take(offset).filter(|byte| *byte == b'\n').count();
        let line: String = text.lines().nth(index).unwrap_or_default().trim().chars().take(100).collect();
        Error::input(format!("line {}: {cause}\n  {line}", index + 1))
    })
}

/// Where a text stops being TOML, and why.
pub(super) struct Mistake {
    offset: usize,
    pub cause: String,
}

pub(super) fn parse_plain(text: &str) -> Result<Table, Mistake> {
    if let Some(offset) = find_decimal_comma(text) {
        let cause = "a comma between digits; write decimals with a point, as in 0.5".into();
        return Err(Mistake { offset, cause });
    }
    text.parse().map_err(|error: toml::de::Error| Mistake {
        offset: error.span().map_or(0, |span| span.start),
        cause: error.message().trim().into(),
    })
}

pub(super) fn plain_text(text: &str) -> String {
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    plain_syntax(&text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n"))
}

/// Straightens quotes, minus signs and spaces, except inside strings and comments.
fn plain_syntax(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(next) = rest.chars().next() {
        let mut taken = next.len_utf8();
        match next {
            '#' | '"' | '\'' => {
                taken = verbatim_length(rest);
                plain += &rest[..taken];
            }
            '“' | '”' | '„' | '«' | '‘' | '’' | '‚' => {
                let double = !matches!(next, '‘' | '’' | '‚');
                let closers: &[char] =
                    if double { &['”', '“', '»', '"'] } else { &['’', '‘', '\''] };
                let line = rest[taken..].lines().next().unwrap_or_default();
                let (inside, closer) = up_to_closer(line, closers);
                let quote = if double { '"' } else { '\'' };
                plain.extend([quote].into_iter().chain(inside.chars()).chain(closer.map(|_| quote)));
                taken += inside.len() + closer.map_or(0, char::len_utf8);
            }
            '−' | '–' | '‑' | '‐' | '—' => plain.push('-'),
            '\u{200b}' | '\u{feff}' | '\u{2060}' => {}
            '\n' | '\t' => plain.push(next),
            _ => plain.push(if next.is_whitespace() { ' ' } else { next }),
        }
        rest = &rest[taken..];
    }
    plain
}

/// The text up to the first of `closers` that ends a value, and that closer.
fn up_to_closer<'a>(line: &'a str, closers: &[char]) -> (&'a str, Option<char>) {
    let ends_value = |(at, closer): &(usize, char)| {
        let after = || line[at + closer.len_utf8()..].trim_start().chars().next();
        closers.contains(closer) && after().is_none_or(|next| ",]}#=".contains(next))
    };
    line.char_indices().find(ends_value).map_or((line, None), |(at, closer)| (&line[..at], Some(closer)))
}

/// The length of the comment or string at the start of `text`.
fn verbatim_length(text: &str) -> usize {
    let opener = ["#", "\"\"\"", "'''", "\"", "'"].into_iter().find(|mark| text.starts_with(mark));
    let opener = opener.unwrap_or("#");
    let mut escaped = false;
    for (at, character) in text.char_indices().skip(opener.len()) {
        if character == '\n' && opener.len() == 1 {
            return at;
        }
        if !escaped && opener != "#" && text[at..].starts_with(opener) {
            let surplus = text[at + opener.len()..]
                .bytes()
                .take_while(|byte| opener.len() == 3 && *byte == opener.as_bytes()[0]);
            return at + opener.len() + surplus.count();
        }
        escaped = !escaped && character == '\\' && opener.starts_with('"');
    }
    text.len()
}

/// What has been seen of one list's commas on the present line.
#[derive(Default)]
struct Commas {
    /// The offset of the first comma between two digits.
    between_digits: Option<usize>,
    /// Whether some items are set apart in another way: by a comma and a space, or by a semicolon.
    has_other_separator: bool,
}

enum Bracket {
    List(Commas),
    Table,
}

/// The offset of the first comma that looks like a decimal comma, outside strings and comments.
/// `[1,2,3]` is a list, but `[0,5, 1,5]`, which spaces only some of its commas, could be two numbers
/// or four.
fn find_decimal_comma(text: &str) -> Option<usize> {
    let is_digit = |character: char| character.is_ascii_digit();
    let mut brackets = Vec::new();
    let mut offset = 0;
    while let Some(next) = text[offset..].chars().next() {
        let before = &text[..offset];
        let after = &text[offset + next.len_utf8()..];
        let is_between_digits = next == ',' && before.ends_with(is_digit) && after.starts_with(is_digit);
        if let Some(Bracket::List(commas)) = brackets.last_mut() {
            if is_between_digits {
                commas.between_digits.get_or_insert(offset);
            } else if next == ';' || next == ',' && starts_with_spaced_item(after) {
                commas.has_other_separator = true;
            } else if next == '\n' {
                *commas = Commas::default();
            }
            if commas.has_other_separator && commas.between_digits.is_some() {
                return commas.between_digits;
            }
        } else if is_between_digits {
            return Some(offset);
        }
        match next {
            '[' => brackets.push(Bracket::List(Commas::default())),
            '{' => brackets.push(Bracket::Table),
            ']' | '}' => drop(brackets.pop()),
            _ => {}
        }
        let starts_verbatim = matches!(next, '#' | '"' | '\'');
        offset += if starts_verbatim { verbatim_length(&text[offset..]) } else { next.len_utf8() };
    }
    None
}

/// Whether `text` starts with a space and then has another item of the list on the same line.
fn starts_with_spaced_item(text: &str) -> bool {
    text.starts_with(' ') && !text.trim_start_matches([' ', '\t']).starts_with(['#', '\n', ']'])
}
