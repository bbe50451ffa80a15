//! CSV tables of numbers at full precision. An empty field is an undefined value.

use std::{
    fs::File,
    io::{BufRead, BufReader, Read},
    path::Path,
};

use crate::{
    error::{Error, Result},
    numerics::exact,
};

/// In bytes. A longer line is damage, and is not read to its end.
const LONGEST_LINE: u64 = 1 << 20;
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// The header line. A name that a spreadsheet would run as a formula gets an apostrophe.
pub fn header(names: &[impl AsRef<str>]) -> Vec<u8> {
    let inert = |name: &str| {
        if name.starts_with(['=', '+', '-', '@', '\t', '\r']) { format!("'{name}") } else { name.into() }
    };
    let mut writer = csv::Writer::from_writer(Vec::new());
    // Writing to memory does not fail.
    let _ = writer.write_record(names.iter().map(|name| inert(name.as_ref())));
    writer.into_inner().unwrap_or_default()
}

pub fn push_row(text: &mut Vec<u8>, values: impl IntoIterator<Item = f64>) {
    for (index, value) in values.into_iter().enumerate() {
        if index > 0 {
            text.push(b',');
        }
        if !value.is_nan() {
            text.extend(exact(value).bytes());
        }
    }
    text.push(b'\n');
}

/// A whole table.
pub fn text<Row: IntoIterator<Item = f64>>(
    names: &[impl AsRef<str>],
    rows: impl IntoIterator<Item = Row>,
) -> Vec<u8> {
    let mut text = header(names);
    for row in rows {
        push_row(&mut text, row);
    }
    text
}

/// A table for a spreadsheet. Excel on Windows reads a file in the local code page unless it starts
/// with a byte-order mark, so a table that is not all ASCII gets one.
///
/// A run's history goes without: scripts look up its first column as `t`, and many CSV readers would
/// make the mark a part of that name.
pub fn for_spreadsheet(table: Vec<u8>) -> Vec<u8> {
    if table.is_ascii() { table } else { [BYTE_ORDER_MARK, &table].concat() }
}

/// The names in a table's header. There are none if it cannot be read, and [`read`] says why.
pub fn names(path: &Path) -> Vec<String> {
    let header = |file: File| csv::Reader::from_reader(file.take(LONGEST_LINE)).headers().ok().cloned();
    File::open(path).ok().and_then(header).iter().flatten().map(String::from).collect()
}

/// Reads a table that must have the columns `names`, and passes each row to `take` with the byte
/// at which it ends. A last line with no end, as a killed writer leaves, is not a row.
pub fn read(path: &Path, names: &[impl AsRef<str>], mut take: impl FnMut(&[f64], u64)) -> Result<()> {
    let refuse = |cause: &dyn std::fmt::Display| Error::reading(path, cause);
    let mut file = BufReader::new(File::open(path).map_err(|cause| refuse(&cause))?);
    let mut line = Vec::new();
    let mut values = Vec::new();
    let mut end = 0;
    for number in 1.. {
        line.clear();
        let length = file.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut line);
        end += length.map_err(|cause| refuse(&cause))? as u64;
        if number == 1 {
            // An editor or a spreadsheet may have added a mark.
            let headings = line.strip_prefix(BYTE_ORDER_MARK).unwrap_or(&line);
            if headings.trim_ascii_end() != header(names).trim_ascii_end() {
                return Err(refuse(
                    &"its columns are not those of the setup beside it; restore it, or run the setup again",
                ));
            }
        } else if !line.ends_with(b"\n") && (line.len() as u64) < LONGEST_LINE {
            break;
        } else if parse_row(&line, &mut values) && values.len() == names.len() {
            take(&values, end);
        } else {
            return Err(refuse(&format!("line {number} is damaged; restore it, or run the setup again")));
        }
    }
    Ok(())
}

/// Fills `values`, and returns whether the line is a row of numbers. The first, the time, must be defined.
fn parse_row(line: &[u8], values: &mut Vec<f64>) -> bool {
    values.clear();
    let Ok(line) = str::from_utf8(line) else { return false };
    for field in line.trim_end().split(',') {
        if field.is_empty() {
            values.push(f64::NAN);
        } else if let Ok(value) = field.parse() {
            values.push(value);
        } else {
            return false;
        }
    }
    values[0].is_finite()
}
