//! The setup that our PNG and HDF5 files carry, so that opening one brings its experiment back.

use std::{fs::File, io::BufReader, path::Path};

use super::Format;
use crate::{
    error::{Error, Result},
    numerics::exact,
    progress::guarded,
    runs::storage::folder::SETUP,
    setup::{Setup, presets},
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

/// A setup, and the time that a shared file showed.
#[derive(Debug)]
pub struct Experiment {
    pub setup: Setup,
    pub time: Option<f64>,
}

/// The texts under the three keys, as far as a file has them.
type Found = [Option<String>; 3];
const KEYS: [&str; 3] = [FORMAT_KEY, SETUP_KEY, TIME_KEY];

pub fn png_texts(setup: &Setup, time: f64) -> [(&'static str, String); 3] {
    [(FORMAT_KEY, PNG_FORMAT.to_string()), (SETUP_KEY, setup.resolved().to_toml()), (TIME_KEY, exact(time))]
}

pub fn checksum(setup: &str) -> u64 {
    crc32fast::hash(setup.as_bytes()).into()
}

impl Experiment {
    /// From a preset's name, a setup file, a folder that has one, or a file that we exported.
    pub fn open(source: &Path, overrides: &[String]) -> Result<Self> {
        let name = source.to_string_lossy();
        let is_bare_word = source.extension().is_none() && source.components().count() == 1;
        let plain = |setup| Self { setup, time: None };
        if !source.is_file() && presets::find(&name).is_ok() || is_bare_word && !source.exists() {
            return Setup::preset_with(&name, overrides).map(plain);
        } else if source.is_dir() {
            return Setup::open(&source.join(SETUP), overrides).map(plain);
        }
        let (found, newest) = match Format::of(source) {
            Ok(Format::Png) => (in_png(source), PNG_FORMAT),
            Ok(Format::Hdf5) => (guarded(|| in_hdf5(source)).map_err(|error| error.to_string()), HDF5_FORMAT),
            Ok(_) => {
                return Err(Error::reading(
                    source,
                    "this kind of file carries no setup; open a .toml, .png or .h5 file",
                ));
            }
            Err(_) => return Setup::open(source, overrides).map(plain),
        };
        let damaged = |cause| {
            Error::reading(
                source,
                format!("it is missing, damaged or not what its name says ({cause}); export it again"),
            )
        };
        let [Some(format), Some(text), time] = found.map_err(damaged)? else {
            return Err(Error::reading(source, "it carries no setup; only files exported by Vlasoscope do"));
        };
        if !format.parse().is_ok_and(|format: u64| format <= newest) {
            return Err(Error::reading(
                source,
                format!("its format {format} is newer than this release's {newest}; update Vlasoscope"),
            ));
        }
        let setup = Setup::from_toml(&text)
            .and_then(|setup| setup.with(overrides))
            .map_err(|error| error.context(source.display()))?;
        Ok(Self {
            setup,
            time: time.and_then(|time| time.parse().ok()).filter(|time: &f64| time.is_finite()),
        })
    }
}

fn in_png(path: &Path) -> Result<Found, String> {
    let file = File::open(path).map_err(|cause| cause.to_string())?;
    let mut reader =
        png::Decoder::new(BufReader::new(file)).read_info().map_err(|cause| cause.to_string())?;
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

fn in_hdf5(path: &Path) -> Result<Found> {
    let file = hdf5_pure::File::open_streaming(path).map_err(Error::input)?;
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
