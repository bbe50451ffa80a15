//! An export on its way: it winds the runs to each of its times, and hands them to the format.

use std::path::{Path, PathBuf};

use super::{
    Format, Request, Source,
    animation::Gif,
    npz,
    openpmd::Iterations,
    output::{self, Output},
    plot_data,
    source::Seek,
    video::Video,
};
use crate::{
    error::Result,
    numerics::rounded,
    physics::{model::Offer, simulation::require},
    plots::figure::{pdf, svg},
    task::Status,
};

/// The share of an animation's work that finding its colour limits takes.
const SURVEY_SHARE: f64 = 0.25;

pub struct Exporting {
    request: Request,
    format: Format,
    times: Vec<f64>,
    stage: Stage,
    /// The way to the time that the stage is at.
    seek: Seek,
    /// The formats that gather all their times in one file.
    gif: Option<Gif>,
    video: Option<Video>,
    hdf5: Option<Iterations>,
    /// Fewer than the times, if two of them fall on one step of an HDF5 series.
    frames: usize,
}

/// A number is the index of a time.
#[derive(Clone, Copy)]
enum Stage {
    /// An animation first looks at every time, so that its colour limits hold for all of them.
    Surveying(usize),
    Writing(usize),
    Closing,
    /// A stage of its own, so that a cancel during the writing still leaves nothing behind.
    Publishing,
}

/// NAME-0001.png for frame 1 of NAME.png.
pub fn frame_path(path: &Path, number: usize) -> PathBuf {
    path.with_file_name(format!("{}-{number:04}.png", path.file_stem().unwrap_or_default().to_string_lossy()))
}

impl Exporting {
    pub fn new(source: &mut Source, request: &Request) -> Result<Self> {
        let format = Format::of(&request.path)?;
        request.check(source.end(), format)?;
        if matches!(format, Format::Npz | Format::Hdf5) {
            require(source.timelines[0].setup(), Offer::Distribution)?;
        }
        let times = request.series.map_or(vec![request.time], |series| series.times());
        let mut export = Self {
            request: request.clone(),
            format,
            stage: Stage::Writing(0),
            seek: Seek::to(times[0]),
            gif: None,
            video: None,
            hdf5: None,
            frames: times.len(),
            times,
        };
        if format == Format::Hdf5 {
            export.hdf5 = Some(Iterations::new(source.timelines[0].setup(), export.times.len())?);
        }
        if format == Format::Mp4 {
            export.video = Some(Video::new(request.page.size)?);
        }
        if export.is_animation() {
            source.view.peaks.clear();
            export.stage = Stage::Surveying(0);
        }
        Ok(export)
    }

    fn is_animation(&self) -> bool {
        self.request.series.is_some() && self.format.is_picture()
    }

    /// Takes one time step, or deals with one time. In the end it says what was written.
    pub fn poll(&mut self, source: &mut Source, output: &mut dyn Output) -> Result<Status<String>> {
        if let Status::Working(share) = self.seek.poll(source)? {
            return Ok(Status::Working(self.share_done(share)));
        }
        let last = self.times.len() - 1;
        if let Stage::Surveying(index) | Stage::Writing(index) = self.stage {
            source.moment = self.format.is_film().then_some(self.times[index]);
        }
        match self.stage {
            Stage::Surveying(index) => {
                source.capture(self.request.page);
                if index == last && self.format == Format::Gif {
                    // The last frame has every curve and colour bar, so the palette comes from it.
                    self.gif = Some(Gif::new(&source.bitmap(self.request.page)?)?);
                }
                self.enter(if index == last { Stage::Writing(0) } else { Stage::Surveying(index + 1) });
            }
            Stage::Writing(index) => {
                self.write(index, source, output)?;
                self.enter(if index == last { Stage::Closing } else { Stage::Writing(index + 1) });
            }
            Stage::Closing => {
                self.close(source, output)?;
                self.enter(Stage::Publishing);
            }
            Stage::Publishing => {
                output.publish()?;
                return Ok(Status::Done(self.report(source)));
            }
        }
        Ok(Status::Working(self.share_done(0.0)))
    }

    fn enter(&mut self, stage: Stage) {
        self.stage = stage;
        if let Stage::Surveying(index) | Stage::Writing(index) = stage {
            self.seek = Seek::to(self.times[index]);
        }
    }

    fn share_done(&self, share_of_seek: f64) -> f64 {
        let survey = if self.is_animation() { SURVEY_SHARE } else { 0.0 };
        let share_of_times = |index: usize| (index as f64 + share_of_seek) / self.times.len() as f64;
        match self.stage {
            Stage::Surveying(index) => survey * share_of_times(index),
            Stage::Writing(index) => survey + (1.0 - survey) * share_of_times(index),
            Stage::Closing | Stage::Publishing => 1.0,
        }
    }

    fn write(&mut self, index: usize, source: &mut Source, output: &mut dyn Output) -> Result<()> {
        let page = self.request.page;
        if let Some(gif) = &mut self.gif {
            return gif.add(source.bitmap(page)?);
        }
        if let Some(video) = &mut self.video {
            return video.add(&source.bitmap(page)?);
        }
        if let Some(hdf5) = &mut self.hdf5 {
            hdf5.add(&source.timelines[0]);
            return Ok(());
        }
        let contents = match self.format {
            Format::Npz => Box::new(|writer: &mut dyn std::io::Write| {
                npz::write(&source.timelines[0], &source.view, writer)
            }),
            Format::Csv => output::bytes(plot_data::table(&source.sheet(page, usize::MAX))?),
            Format::Svg => output::bytes(svg::document(&source.picture(page), page)?),
            Format::Pdf => output::bytes(pdf::document(&source.picture(page), page)),
            _ => output::bytes(source.png(page)?),
        };
        output.add(&self.file_name(index), contents)
    }

    fn close(&mut self, source: &Source, output: &mut dyn Output) -> Result<()> {
        if let Some(gif) = self.gif.take() {
            output.add(&self.request.path, Box::new(|writer| gif.write(writer)))?;
        }
        if let Some(mut video) = self.video.take() {
            video.finish()?;
            output.add(&self.request.path, Box::new(|writer| video.write(writer)))?;
        }
        if let Some(hdf5) = self.hdf5.take() {
            self.frames = hdf5.count();
            output.add(&self.request.path, Box::new(|writer| hdf5.write(&source.timelines[0], writer)))?;
        }
        Ok(())
    }

    fn file_name(&self, index: usize) -> PathBuf {
        if self.format == Format::Png && self.is_animation() {
            frame_path(&self.request.path, index + 1)
        } else {
            self.request.path.clone()
        }
    }

    fn report(&self, source: &Source) -> String {
        let name = self.file_name(0);
        let name = name.display();
        if let Some(series) = self.request.series {
            let [from, to] = series.range.map(|time| rounded(time, 6));
            return format!("Wrote {name}: {} frames from t = {from} to {to}", self.frames);
        }
        let state = source.timelines[0].state();
        format!("Wrote {name}: step {}, t = {}", state.step, rounded(state.record.time, 10))
    }
}
