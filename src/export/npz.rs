//! A snapshot as NumPy arrays.

use std::{io, path::Path};

use ndarray::{arr0, aview1};
use ndarray_npy::{NpzWriter, WriteNpzError};

use crate::{diagnostics::snapshot::Snapshot, error::Result, storage::whole::Draft, timeline::Timeline};

const FORMAT: f64 = 1.0;

pub fn write(timeline: &Timeline, path: &Path) -> Result<()> {
    let snapshot = Snapshot::new(&timeline.state().plasma);
    let draft = Draft::new(path, |file| {
        let fill = || -> Result<(), WriteNpzError> {
            let mut archive = NpzWriter::new(file);
            archive.add_array("format", &arr0(FORMAT))?;
            archive.add_array("t", &arr0(timeline.record().time))?;
            archive.add_array("x", &aview1(&snapshot.x))?;
            archive.add_array("E", &aview1(&snapshot.field))?;
            for (name, species) in array_names(timeline).iter().zip(&snapshot.species) {
                archive.add_array(format!("v_{name}"), &aview1(&species.v))?;
                archive.add_array(format!("f_{name}"), &species.f)?;
            }
            archive.finish().map(drop)
        };
        fill().map_err(io::Error::other)
    });
    draft?.publish()
}

/// An array's name is a path inside the archive, so it may not have separators.
fn array_names(timeline: &Timeline) -> Vec<String> {
    timeline.setup().safe_species_names(|character| !matches!(character, '/' | '\\'))
}
