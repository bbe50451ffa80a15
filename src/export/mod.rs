//! Files for other tools: data, pictures and animations.

mod animation;
mod exporting;
mod ffmpeg;
mod limits;
mod npz;
mod openpmd;
mod output;
mod plot_data;
mod request;
mod source;
#[cfg(test)]
mod tests;
mod video;

use std::path::Path;

pub use exporting::{Exporting, frame_path};
pub use limits::Limit;
#[cfg(feature = "python")]
pub use npz::{NORMALISED_FORMAT, array_names};
#[cfg(feature = "python")]
pub use output::Output;
pub use output::{Disk, Memory, MemoryFile};
pub use request::{Format, PAGE, Request, SIDES, Series, USUAL_FRAMES};
pub use source::{Seek, Source};

use crate::{
    error::Result,
    plots::figure::{Sheet, page::Page, raster::Bitmap, svg},
    progress::Progress,
    runs::storage::whole,
    task,
};

/// Writes the file to disk, and says what it holds.
pub fn export(source: &mut Source, request: &Request, progress: Progress) -> Result<String> {
    let mut exporting = Exporting::new(source, request)?;
    let mut disk = Disk::default();
    task::finish(|_| exporting.poll(source, &mut disk), progress)
}

/// Writes a sheet as `stem`.svg and `stem`.png.
pub fn save_figure(sheet: &Sheet, page: Page, stem: &Path) -> Result<()> {
    let document = svg::document(sheet, page)?;
    whole::write(&stem.with_extension("png"), Bitmap::from_svg(&document)?.png(&[])?)?;
    whole::write(&stem.with_extension("svg"), document)
}
