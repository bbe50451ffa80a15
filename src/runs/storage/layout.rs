//! The names of the files in a run folder, and the marker that tells it from any other folder.

use std::path::{Path, PathBuf};

use super::whole;
use crate::{
    error::{Error, Result},
    setup::{self, section::read_all},
};

pub const SETUP: &str = setup::FILE_NAME;
pub const HISTORY: &str = "history.csv";
pub const CHECKPOINT: &str = "checkpoint.state";
pub const SNAPSHOTS: &str = "snapshots";
pub const WARNINGS: &str = "warnings.toml";

/// A small file that says what a folder holds, and in which format.
pub struct Marker {
    pub name: &'static str,
    pub kind: &'static str,
    pub format: u64,
}

pub const RUN: Marker = Marker { name: "run.toml", kind: "run", format: 1 };

impl Marker {
    pub fn text(&self) -> String {
        format!("vlasoscope = \"{}\"\nformat = {}\n", self.kind, self.format)
    }

    pub fn is_in(&self, folder: &Path) -> bool {
        folder.join(self.name).exists()
    }

    /// Refuses a folder that is not of this kind, or is newer.
    pub fn check(&self, folder: &Path) -> Result<()> {
        let path = folder.join(self.name);
        if !self.is_in(folder) {
            let cause = if folder.is_dir() {
                format!("it has no {}", self.name)
            } else {
                "there is no such folder".into()
            };
            return Err(Error::reading(
                folder,
                format!("{cause}; give a folder that `vlasoscope {}` wrote", self.kind),
            ));
        }
        let read = |text: String| {
            read_all(&setup::parse_table(&text)?, |file| {
                file.format(self.format);
                file.require(&["format"]);
                if file.text("vlasoscope").as_deref() != Some(self.kind) {
                    file.complain("vlasoscope", "this file is not Vlasoscope's; choose another folder");
                }
            })
        };
        read(setup::read_text(&path)?).map_err(|error| error.context(path.display()))
    }
}

/// The snapshots in a run folder, each with its step, earliest first.
pub fn snapshots(folder: &Path) -> Vec<(usize, PathBuf)> {
    whole::numbered(&folder.join(SNAPSHOTS), "step-", ".state")
}

pub fn remove_snapshots_from(folder: &Path, first_step: usize) -> Result<()> {
    for (step, path) in snapshots(folder) {
        if step >= first_step {
            whole::remove(&path)?;
        }
    }
    Ok(())
}
