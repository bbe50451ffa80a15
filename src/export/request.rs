//! What to export: the file, whose extension picks the format, its page and its times.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::{
    error::{Error, Result},
    plots::figure::page::Page,
    runs::storage::folder::RunFolder,
    setup::Choice,
};

pub const PAGE: Page = Page { size: [1920, 1200], dark: false };
pub const SIDES: std::ops::RangeInclusive<u32> = 200..=8192;
pub const USUAL_FRAMES: usize = 60;
pub const MOST_FRAMES: usize = 2000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Format {
    Png,
    Svg,
    Pdf,
    Gif,
    Mp4,
    Npz,
    Hdf5,
    Csv,
}

impl Choice for Format {
    const ALL: &'static [(Self, &'static str)] = &[
        (Self::Png, "png"),
        (Self::Svg, "svg"),
        (Self::Pdf, "pdf"),
        (Self::Gif, "gif"),
        (Self::Mp4, "mp4"),
        (Self::Npz, "npz"),
        (Self::Hdf5, "h5"),
        (Self::Csv, "csv"),
    ];
}

/// Evenly spaced times, both ends included.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Series {
    pub range: [f64; 2],
    pub frames: usize,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Request {
    pub path: PathBuf,
    pub page: Page,
    pub time: f64,
    /// In place of `time`.
    pub series: Option<Series>,
}

impl Format {
    pub fn of(path: &Path) -> Result<Self> {
        let extension =
            path.extension().unwrap_or_default().to_string_lossy().to_lowercase().replace("hdf5", "h5");
        Self::ALL.iter().find(|(_, key)| *key == extension).map(|(format, _)| *format).ok_or_else(|| {
            Error::input(format!(
                "cannot tell the format of {}; end its name in .png, .svg, .pdf, .gif, .mp4, .npz, .h5 or .csv",
                path.display()
            ))
        })
    }

    pub fn usual_size(self) -> [u32; 2] {
        match self {
            Self::Gif => [960, 600],
            Self::Mp4 => [1920, 1080],
            _ => PAGE.size,
        }
    }

    pub fn is_picture(self) -> bool {
        matches!(self, Self::Png | Self::Svg | Self::Pdf) || self.is_film()
    }

    /// Whether it can hold nothing but a series.
    pub fn is_film(self) -> bool {
        matches!(self, Self::Gif | Self::Mp4)
    }

    pub fn holds_series(self) -> bool {
        matches!(self, Self::Png | Self::Hdf5) || self.is_film()
    }
}

impl Series {
    pub(super) fn times(self) -> Vec<f64> {
        let [from, to] = self.range;
        let gaps = (self.frames - 1).max(1) as f64;
        (0..self.frames).map(|frame| (from + (to - from) * frame as f64 / gaps).min(to)).collect()
    }
}

impl Request {
    /// Refuses what a file of `format` cannot hold, or a run that ends at `end` cannot give.
    pub(super) fn check(&self, end: f64, format: Format) -> Result<()> {
        let [from, to] = self.series.map_or([self.time; 2], |series| series.range);
        if let Some(time) = [from, to].into_iter().find(|time| !(0.0..=end).contains(time)) {
            return Err(Error::outside_run(time, end));
        }
        let refusal = if from > to {
            format!("the series runs backwards, from t = {from} to {to}; swap its ends")
        } else if self.series.is_some() && !format.holds_series() {
            format!("a .{} file holds one time; use .h5, .gif, .mp4 or .png for a series", format.key())
        } else if self.series.is_none() && format.is_film() {
            format!("a .{} file is an animation; give a range of time, or use .png", format.key())
        } else if self.series.is_some_and(|series| !(1..=MOST_FRAMES).contains(&series.frames)) {
            format!("a series has 1 to {MOST_FRAMES} frames; ask for that many")
        } else if !self.page.size.iter().all(|side| SIDES.contains(side)) {
            format!(
                "each side of a picture has {} to {} pixels; choose such a size",
                SIDES.start(),
                SIDES.end()
            )
        } else if RunFolder::owns(&self.path) {
            format!("{} is a run's own history; choose another name", self.path.display())
        } else {
            return Ok(());
        };
        Err(Error::input(refusal))
    }
}
