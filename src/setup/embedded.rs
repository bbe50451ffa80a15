//! The setup that our PNG and HDF5 files carry, so that opening one brings its experiment back.

use std::{
    fs::File,
    io::{BufRead, BufReader, Cursor, Seek},
    path::Path,
};

use super::Setup;
use crate::{
    error::{Error, Result},
    numerics::exact,
    progress::guarded,
};

const PNG_FORMAT: u64 = 1;
/// Version 1 differs in the SI factor of f. It embeds its setup in the same way.
pub const HDF5_FORMAT: u64 = 2;

/// The names that the version, the setup and the time go under in both formats.
pub const FORMAT_KEY: &str = "vlasoscopeFormat";
pub const SETUP_KEY: &str = "vlasoscopeSetup";
pub const TIME_KEY: &str = "vlasoscopeTime";
/// The CRC-32 of the setup. PNG checks its chunks, but HDF5 does not check long texts.
pub const CHECKSUM_KEY: &str = "vlasoscopeChecksum";

/// The texts under the three keys, as far as a file has them.
type Found = [Option<String>; 3];
const KEYS: [&str; 3] = [FORMAT_KEY, SETUP_KEY, TIME_KEY];

pub fn png_texts(setup: &Setup, time: f64) -> [(&'static str, String); 3] {
    [(FORMAT_KEY, PNG_FORMAT.to_string()), (SETUP_KEY, setup.resolved().to_toml()), (TIME_KEY, exact(time))]
}

pub fn checksum(setup: &str) -> u64 {
    crc32fast::hash(setup.as_bytes()).into()
}

/// The setup in a PNG file, and the time that it shows. An upload's bytes stand in for the file at `path`.
pub(super) fn read_png(path: &Path, upload: Option<&[u8]>) -> Result<(Setup, Option<f64>)> {
    let found = match upload {
        Some(bytes) => in_png(Cursor::new(bytes)),
        None => {
            File::open(path).map_err(|cause| cause.to_string()).and_then(|file| in_png(BufReader::new(file)))
        }
    };
    decode(path, found, PNG_FORMAT)
}

/// The setup in an HDF5 file, and the time of its last step.
pub(super) fn read_hdf5(path: &Path, upload: Option<&[u8]>) -> Result<(Setup, Option<f64>)> {
    let open = || match upload {
        Some(bytes) => hdf5_pure::File::from_bytes(bytes.to_vec()),
        None => hdf5_pure::File::open_streaming(path),
    };
    // The library may panic on a damaged file.
    let found = guarded(|| in_hdf5(&open().map_err(Error::input)?)).map_err(|error| error.to_string());
    decode(path, found, HDF5_FORMAT)
}

fn decode(path: &Path, found: Result<Found, String>, newest: u64) -> Result<(Setup, Option<f64>)> {
    let found = found.map_err(|cause| {
        Error::reading(
            path,
            format!("it is missing, damaged or not what its name says ({cause}); export it again"),
        )
    })?;
    let [Some(format), Some(text), time] = found else {
        return Err(Error::reading(path, "it carries no setup; only files exported by Vlasoscope do"));
    };
    if !format.parse().is_ok_and(|format: u64| format <= newest) {
        let cause = format!("its format {format} is newer than this release's {newest}; update Vlasoscope");
        return Err(Error::reading(path, cause));
    }
    let setup = Setup::from_toml(&text).map_err(|error| error.context(path.display()))?;
    let time = time.and_then(|time| time.parse().ok()).filter(|time: &f64| time.is_finite());
    Ok((setup, time))
}

fn in_png(file: impl BufRead + Seek) -> Result<Found, String> {
    let mut reader = png::Decoder::new(file).read_info().map_err(|cause| cause.to_string())?;
    reader.finish().map_err(|cause| cause.to_string())?;
    // Ours are never compressed, and a compressed one could unpack to any size.
    let text = |key: &str| {
        reader
            .info()
            .utf8_text
            .iter()
            .find(|chunk| chunk.keyword == key && !chunk.compressed)?
            .get_text()
            .ok()
    };
    Ok(KEYS.map(text))
}

fn in_hdf5(file: &hdf5_pure::File) -> Result<Found> {
    if file.file_size() < file.superblock().eof_address {
        return Err(Error::input("it is cut short"));
    }
    let attributes = file.root().attrs().map_err(Error::input)?;
    let text = |key: &str| {
        let value = attributes.get(key)?;
        value
            .as_str()
            .map(String::from)
            .or_else(|| value.as_u64().map(|whole| whole.to_string()))
            .or_else(|| value.as_f64().map(exact))
    };
    if text(SETUP_KEY).is_some_and(|setup| text(CHECKSUM_KEY) != Some(checksum(&setup).to_string())) {
        return Err(Error::input("its setup fails its checksum"));
    }
    Ok(KEYS.map(text))
}
