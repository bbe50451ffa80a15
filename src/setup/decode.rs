//! From the bytes that people save to a TOML table.

use std::{fs::File, io::Read, path::Path};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use toml::Table;

use crate::error::{Error, Result};

const MAX_FILE_BYTES: u64 = 1 << 20;

/// Reads a text file in UTF-8, UTF-16 or a Windows code page.
pub fn read_text(path: &Path) -> Result<String> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes))
        .map_err(|cause| Error::reading(path, cause))?;
    if bytes.len() as u64 > MAX_FILE_BYTES {
        return Err(Error::reading(path, "it is over the limit of 1 MiB; is it the right file?"));
    }
    if let Some(line) = stray_byte_line(&bytes) {
        return Err(Error::reading(
            path,
            format!("line {line} is in another encoding than the rest; retype its accents and save as UTF-8"),
        ));
    }
    let (text, _, damaged) = encoding_of(&bytes).decode(&bytes);
    if damaged || text.contains('\0') {
        return Err(Error::reading(path, "it is not text; save it as plain text in UTF-8"));
    }
    Ok(text.into_owned())
}

/// In a file that is mostly UTF-8, the first line that is not. A code page would garble the rest.
fn stray_byte_line(bytes: &[u8]) -> Option<usize> {
    let sound: usize =
        bytes.utf8_chunks().map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count()).sum();
    let stray = bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count();
    let first = bytes.utf8_chunks().next().filter(|_| (1..=sound).contains(&stray) && !bytes.contains(&0))?;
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
    let text = plain_text(text)?;
    text.parse().map_err(|error: toml::de::Error| {
        let offset = error.span().map_or(0, |span| span.start);
        at_line(&text, offset, error.message().trim())
    })
}

pub(super) fn plain_text(text: &str) -> Result<String> {
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    plain_syntax(&text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n"))
}

fn at_line(text: &str, offset: usize, cause: &str) -> Error {
    let index = text.bytes().take(offset).filter(|byte| *byte == b'\n').count();
    let line: String = text.lines().nth(index).unwrap_or_default().trim().chars().take(100).collect();
    Error::input(format!("line {}: {cause}\n  {line}", index + 1))
}

/// Straightens quotes, minus signs and spaces, except inside strings and comments.
fn plain_syntax(text: &str) -> Result<String> {
    let mut plain = String::with_capacity(text.len());
    let mut rest = text;
    let mut brackets = Vec::new();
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
            ',' if is_decimal_comma(&plain, rest, brackets.last()) => {
                let cause = "a comma between digits; write decimals with a point, as in 0.5";
                return Err(at_line(text, text.len() - rest.len(), cause));
            }
            '[' | '{' => {
                brackets.push(next);
                plain.push(next);
            }
            ']' | '}' => {
                brackets.pop();
                plain.push(next);
            }
            '−' | '–' | '‑' | '‐' | '—' => plain.push('-'),
            '\u{200b}' | '\u{feff}' | '\u{2060}' => {}
            '\n' | '\t' => plain.push(next),
            _ => plain.push(if next.is_whitespace() { ' ' } else { next }),
        }
        rest = &rest[taken..];
    }
    Ok(plain)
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

/// Whether the comma that starts `rest` looks like a decimal comma. `[1,2,3]` is a list, but
/// `[0,5, 1,5]`, which spaces only some of its commas, could be two numbers or four.
fn is_decimal_comma(before: &str, rest: &str, bracket: Option<&char>) -> bool {
    let digit = |c: char| c.is_ascii_digit();
    if !(before.ends_with(digit) && rest[1..].starts_with(digit)) {
        return false;
    }
    if bracket != Some(&'[') {
        return true;
    }
    const REACH: usize = 200;
    let earlier = before.bytes().rev().take(REACH).take_while(|byte| *byte != b'[');
    let later = rest.bytes().take(REACH).take_while(|byte| *byte != b']');
    let mut list: Vec<u8> = earlier.collect();
    list.reverse();
    list.extend(later);
    list.windows(2).any(|pair| pair == b", " || pair[0] == b';')
}
