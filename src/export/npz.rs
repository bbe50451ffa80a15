//! A snapshot as NumPy arrays.

use std::{io, path::Path};

use ndarray::{arr0, aview1};
use ndarray_npy::{NpzWriter, WriteNpzError};

use crate::{
    error::Result,
    physics::diagnostics::snapshot::Snapshot,
    plots::{View, units::Units},
    runs::{storage::whole::Draft, timeline::Timeline},
};

const NORMALISED_FORMAT: f64 = 1.0;
/// The same arrays mean something else in SI, so a script that checks the version is not misled.
const SI_FORMAT: f64 = 2.0;

pub fn write(timeline: &Timeline, view: &View, path: &Path) -> Result<()> {
    let is_si = view.is_si(timeline.setup());
    let units = Units::of(timeline.setup(), is_si);
    let snapshot = Snapshot::new(&timeline.state().plasma);
    let draft = Draft::new(path, |file| {
        let fill = || -> Result<(), WriteNpzError> {
            let mut archive = NpzWriter::new(file);
            if is_si {
                archive.add_array("format", &arr0(SI_FORMAT))?;
                archive.add_array("si", &arr0(1.0))?;
            } else {
                archive.add_array("format", &arr0(NORMALISED_FORMAT))?;
            }
            archive.add_array("t", &arr0(timeline.record().time * units.time.factor))?;
            archive.add_array("x", &(&aview1(&snapshot.x) * units.length.factor))?;
            archive.add_array("E", &(&aview1(&snapshot.field) * units.field.factor))?;
            for (name, species) in array_names(timeline).iter().zip(snapshot.species) {
                archive.add_array(format!("v_{name}"), &(&aview1(&species.v) * units.speed.factor))?;
                archive.add_array(format!("f_{name}"), &(species.f * units.distribution.factor))?;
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
