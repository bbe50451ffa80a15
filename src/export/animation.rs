//! Pictures over a range of time, with colour limits that hold for all of it.

use std::{
    collections::HashMap,
    path::{Path, PathBuf},
};

use color_quant::NeuQuant;

use super::Source;
use crate::{
    error::{Error, Result},
    plots::figure::{palette::Rgba, svg::Page},
    progress::Progress,
    runs::storage::whole::{self, Draft},
};

/// In hundredths of a second.
const FRAME_DELAY: u16 = 8;
/// The palette's last entry, which stands for "as in the frame before".
const UNCHANGED: u8 = 255;
/// The share of the work that finding the limits takes.
const SURVEY: f64 = 0.25;

/// Looks at every time once, which raises the view's limits to hold them all.
fn survey(source: &mut Source, times: &[f64], page: Page, progress: Progress) -> Result<()> {
    source.view.peaks.clear();
    each_time(source, times, &|done| progress(SURVEY * done), |source| {
        source.capture(page);
        Ok(())
    })
}

fn each_time(
    source: &mut Source,
    times: &[f64],
    progress: Progress,
    mut visit: impl FnMut(&mut Source) -> Result<()>,
) -> Result<()> {
    for (index, time) in times.iter().enumerate() {
        let report = |done: f64| progress((index as f64 + 0.5 * done) / times.len() as f64);
        source.seek(*time, &report).and_then(|()| report(1.0)).and_then(|()| visit(source))?;
    }
    Ok(())
}

/// NAME-0001.png for frame 1 of NAME.png.
pub fn frame_path(path: &Path, number: usize) -> PathBuf {
    path.with_file_name(format!("{}-{number:04}.png", path.file_stem().unwrap_or_default().to_string_lossy()))
}

/// Writes the numbered frames, all or none, and returns the first.
pub fn frames(
    source: &mut Source,
    times: &[f64],
    path: &Path,
    page: Page,
    progress: Progress,
) -> Result<PathBuf> {
    survey(source, times, page, progress)?;
    let mut drafts = Vec::new();
    each_time(source, times, &|done| progress(SURVEY + (1.0 - SURVEY) * done), |source| {
        drafts.push(Draft::of(&frame_path(path, drafts.len() + 1), &source.png(page)?)?);
        Ok(())
    })?;
    drafts.into_iter().try_for_each(Draft::publish).map(|()| frame_path(path, 1))
}

pub fn gif(source: &mut Source, times: &[f64], path: &Path, page: Page, progress: Progress) -> Result<()> {
    survey(source, times, page, progress)?;
    // The last frame has every curve and colour bar. One palette for all frames does not flicker.
    let palette = NeuQuant::new(1, usize::from(UNCHANGED), source.bitmap(page)?.pixels.as_flattened());
    let [width, height] = page.size.map(|side| side as u16);
    let mut encoder =
        gif::Encoder::new(Vec::new(), width, height, &[palette.color_map_rgb(), vec![0; 3]].concat())
            .map_err(Error::other)?;
    encoder.set_repeat(gif::Repeat::Infinite).map_err(Error::other)?;
    let mut nearest: HashMap<Rgba, u8> = HashMap::new();
    let mut on_screen = vec![UNCHANGED; usize::from(width) * usize::from(height)];
    each_time(source, times, &|done| progress(SURVEY + (1.0 - SURVEY) * done), |source| {
        let change = |(pixel, shown): (Rgba, &mut u8)| {
            let index = *nearest.entry(pixel).or_insert_with(|| palette.index_of(&pixel) as u8);
            if std::mem::replace(shown, index) == index { UNCHANGED } else { index }
        };
        let buffer = source.bitmap(page)?.pixels.into_iter().zip(&mut on_screen).map(change).collect();
        let frame = gif::Frame {
            width,
            height,
            buffer,
            delay: FRAME_DELAY,
            transparent: Some(UNCHANGED),
            ..Default::default()
        };
        encoder.write_frame(&frame).map_err(Error::other)
    })?;
    whole::write(path, encoder.into_inner().map_err(Error::other)?)
}
