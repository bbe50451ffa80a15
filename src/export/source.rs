//! What an export draws on: runs that can be wound to any time, and how they are viewed.

use std::{path::Path, sync::Arc};

use crate::{
    error::Result,
    physics::theory::Prediction,
    plots::{
        Frame, Need, Preview, Run, Scene, View,
        figure::{
            Sheet,
            draw::place,
            raster::Bitmap,
            svg::{self, Page},
        },
    },
    progress::Progress,
    runs::{ensemble::Statistics, sweep::Sweep, timeline::Timeline},
    setup::embedded,
};

pub struct Source {
    /// Never empty, and one for each of `timelines`.
    pub runs: Vec<Run>,
    pub timelines: Vec<Timeline>,
    pub view: View,
    pub preview: Option<Preview>,
    pub sweep: Option<Sweep>,
    pub ensemble: Option<Arc<Statistics>>,
}

impl Source {
    /// A run folder, in the view that its setup opens with.
    pub fn open(path: &Path) -> Result<Self> {
        let (timeline, history) = Timeline::open(path)?;
        let (prediction, view) = (Arc::new(Prediction::new(timeline.setup())), View::of(timeline.setup()));
        let run = Run {
            history,
            frame: Arc::new(Frame::capture(&timeline, &prediction, &view, 0)),
            prediction,
            colour: 0,
        };
        Ok(Self {
            runs: vec![run],
            timelines: vec![timeline],
            view,
            preview: None,
            sweep: None,
            ensemble: None,
        })
    }

    /// The last time of the first run.
    pub fn end(&self) -> f64 {
        self.runs[0].history.end()
    }

    pub fn seek(&mut self, time: f64, progress: Progress) -> Result<()> {
        let (fill_waves, count) = (self.view.needs(Need::WaveSamples), self.runs.len() as f64);
        for (index, (timeline, run)) in self.timelines.iter_mut().zip(&self.runs).enumerate() {
            let (time, mut start) = (time.min(run.history.end()), f64::INFINITY);
            timeline.seek(time, fill_waves, |now| {
                start = start.min(now);
                progress((index as f64 + ((now - start) / (time - start).max(1e-300)).min(1.0)) / count)
            })?;
        }
        Ok(())
    }

    fn scene(&self) -> Scene<'_> {
        Scene {
            preview: self.preview.as_ref(),
            sweep: self.sweep.as_ref(),
            ensemble: self.ensemble.as_deref(),
            ..Scene::new(&self.runs, &self.view)
        }
    }

    /// Takes each run's frame at the timelines' present step, with phase space sized for `page`.
    pub fn capture(&mut self, page: Page) {
        self.view.dark = page.dark;
        if self.preview.is_none() && self.view.needs(Need::Preview) {
            self.preview = Some(Preview::new(self.timelines[0].setup().clone()));
        }
        let (scene, slots) = (self.scene(), self.scene().layout());
        let sizes = slots.iter().filter_map(|slot| {
            let species = slot.panel.pictured_species()?;
            let plot = place(
                &scene.chart(slot.panel, slot.run),
                page.area(slots.len()).part(slot.place),
                page.style(slots.len()),
            )[0]
            .plot;
            Some((species, [plot.width(), plot.height()].map(|side| side.ceil() as usize)))
        });
        self.view.pixels = sizes.collect();
        for (place, (run, timeline)) in self.runs.iter_mut().zip(&self.timelines).enumerate() {
            run.frame = Arc::new(Frame::capture(timeline, &run.prediction, &self.view, place));
            self.view.remember_peaks(&run.frame);
        }
    }

    /// With at most about `detail` points along a curve.
    pub fn sheet(&mut self, page: Page, detail: usize) -> Sheet {
        self.capture(page);
        Scene { detail, ..self.scene() }.sheet()
    }

    pub fn picture(&mut self, page: Page) -> Sheet {
        self.sheet(page, 2 * page.size[0] as usize)
    }

    pub fn bitmap(&mut self, page: Page) -> Result<Bitmap> {
        Bitmap::from_svg(&svg::document(&self.picture(page), page)?)
    }

    /// A PNG file that carries the setup and the time.
    pub fn png(&mut self, page: Page) -> Result<Vec<u8>> {
        let shown_ensemble = self
            .ensemble
            .as_ref()
            .filter(|_| self.view.panels.iter().all(|panel| panel.needs(Need::Ensemble)));
        let setup = shown_ensemble.map_or(self.timelines[0].setup(), |ensemble| &ensemble.setup);
        let texts = embedded::png_texts(setup, self.timelines[0].record().time);
        self.bitmap(page)?.png(&texts)
    }
}
