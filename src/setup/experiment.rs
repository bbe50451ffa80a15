//! Opening whatever may stand for a setup on the command line or in the window.

use std::path::Path;

use super::{FILE_NAME, Setup, decode_text, embedded, presets, read_text};
use crate::error::{Error, Result};

/// A setup, and the time that a shared file showed.
#[derive(Debug)]
pub struct Experiment {
    pub setup: Setup,
    pub time: Option<f64>,
}

impl Experiment {
    /// From a preset's name, a setup file, a folder that has one, or a file that we exported.
    pub fn open(source: &Path, overrides: &[String]) -> Result<Self> {
        let name = source.to_string_lossy();
        let names_preset = !source.is_file() && presets::find(&name).is_ok();
        // A lone word that names no file is taken for a misspelt preset.
        let is_bare_word = source.extension().is_none() && source.components().count() == 1;
        if names_preset || is_bare_word && !source.exists() {
            return Ok(Self { setup: Setup::preset_with(&name, overrides)?, time: None });
        }
        if source.is_dir() {
            return Ok(Self { setup: Setup::open(&source.join(FILE_NAME), overrides)?, time: None });
        }
        Self::of_file(source, None, overrides)
    }

    /// From the file at `source`, or from an upload's bytes under that name.
    pub fn of_file(source: &Path, upload: Option<&[u8]>, overrides: &[String]) -> Result<Self> {
        let extension = source.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let (setup, time) = match extension.as_str() {
            "png" => embedded::read_png(source, upload)?,
            "h5" | "hdf5" => embedded::read_hdf5(source, upload)?,
            "svg" | "pdf" | "gif" | "mp4" | "npz" | "csv" => {
                let cause = "this kind of file carries no setup; open a .toml, .png or .h5 file";
                return Err(Error::reading(source, cause));
            }
            _ => {
                let text = upload.map_or_else(|| read_text(source), |bytes| decode_text(source, bytes))?;
                let setup =
                    Setup::from_text(&text, overrides).map_err(|error| error.context(source.display()))?;
                return Ok(Self { setup, time: None });
            }
        };
        let setup = setup.with(overrides).map_err(|error| error.context(source.display()))?;
        Ok(Self { setup, time })
    }
}
