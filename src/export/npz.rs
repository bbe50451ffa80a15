//! A snapshot as NumPy arrays.

use std::io::{self, Cursor, Write};

use ndarray::{arr0, aview1};
use ndarray_npy::{NpzWriter, WriteNpzError};

use crate::{
    plots::{View, units::Units},
    runs::timeline::Timeline,
    setup::Setup,
};

pub const NORMALISED_FORMAT: f64 = 1.0;
/// The same arrays mean something else in SI, so a script that checks the version is not misled.
const SI_FORMAT: f64 = 2.0;

pub fn write(timeline: &Timeline, view: &View, writer: &mut dyn Write) -> io::Result<()> {
    writer.write_all(&archive(timeline, view).map_err(io::Error::other)?)
}

/// It is assembled in memory, because a zip file's writer goes back to fill in sizes.
fn archive(timeline: &Timeline, view: &View) -> Result<Vec<u8>, WriteNpzError> {
    let is_si = view.is_si(timeline.setup());
    let units = Units::of(timeline.setup(), is_si);
    let snapshot = timeline.state().model.snapshot();
    let mut archive = NpzWriter::new(Cursor::new(Vec::new()));
    if is_si {
        archive.add_array("format", &arr0(SI_FORMAT))?;
        archive.add_array("si", &arr0(1.0))?;
    } else {
        archive.add_array("format", &arr0(NORMALISED_FORMAT))?;
    }
    archive.add_array("t", &arr0(timeline.record().time * units.time.factor))?;
    archive.add_array("x", &(&aview1(&snapshot.x) * units.length.factor))?;
    archive.add_array("E", &(&aview1(&snapshot.field) * units.field.factor))?;
    for (name, species) in array_names(timeline.setup()).iter().zip(snapshot.species) {
        archive.add_array(format!("v_{name}"), &(&aview1(&species.v) * units.speed.factor))?;
        archive.add_array(format!("f_{name}"), &(species.f * units.distribution.factor))?;
    }
    Ok(archive.finish()?.into_inner())
}

/// An array's name is a path inside the archive, so it may not have separators.
pub fn array_names(setup: &Setup) -> Vec<String> {
    setup.species.safe_names(|character| !matches!(character, '/' | '\\'))
}
