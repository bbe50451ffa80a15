//! What an export draws on: runs that can be wound to any time, and how they are viewed.

use serde::{Deserialize, Serialize};
use std::{collections::BTreeMap, path::Path, sync::Arc};

use super::Format;
use crate::{
    error::{Error, Result},
    physics::{diagnostics::history::History, theory::Prediction},
    plots::{
        Findings, Frame, Need, Panel, Preview, Run, Scene, View,
        figure::{Sheet, draw::place, page::Page, raster::Bitmap, svg},
        linear::{Linear, Wish},
        panels,
    },
    progress::Progress,
    runs::{
        ensemble::Statistics,
        timeline::{Move, Timeline},
    },
    setup::embedded,
    task::{self, Status},
};

#[derive(Default, Serialize, Deserialize)]
pub struct Source {
    /// Never empty, and one for each of `timelines`.
    pub runs: Vec<Run>,
    #[serde(skip)]
    pub timelines: Vec<Timeline>,
    pub view: View,
    /// The time that a film's picture stands for, which may lie between two steps.
    pub moment: Option<f64>,
    pub findings: Findings,
    pub ensemble: Option<Arc<Statistics>>,
}

/// The winding of a source's runs to one time, a step at a poll.
pub struct Seek {
    time: f64,
    /// The index of the run that is being wound. Those before it have arrived.
    run: usize,
    /// The earliest time that it has been at, from which progress is measured.
    earliest: f64,
}

impl Seek {
    pub fn to(time: f64) -> Self {
        Self { time, run: 0, earliest: f64::INFINITY }
    }

    /// Once it is done, it stays so.
    pub fn poll(&mut self, source: &mut Source) -> Result<Status<()>> {
        let fill_waves = source.view.needs(Need::WaveSamples);
        while let Some(timeline) = source.timelines.get_mut(self.run) {
            let target = self.time.min(source.runs[self.run].history.end());
            if timeline.approach(target, fill_waves)? == Move::Arrived {
                self.run += 1;
                self.earliest = f64::INFINITY;
                continue;
            }
            let now = timeline.record().time;
            self.earliest = self.earliest.min(now);
            let share = if now < target { (now - self.earliest) / (target - self.earliest) } else { 1.0 };
            return Ok(Status::Working((self.run as f64 + share) / source.runs.len() as f64));
        }
        Ok(Status::Done(()))
    }
}

impl Source {
    /// A run folder, in the view that its setup opens with.
    pub fn open(path: &Path) -> Result<Self> {
        let (timeline, history) = Timeline::open(path)?;
        Ok(Self::new(timeline, history))
    }

    pub fn new(timeline: Timeline, history: History) -> Self {
        Self::of_runs(vec![(timeline, history)])
    }

    /// Runs to compare, in the view that the first opens with. There must be at least one.
    pub fn of_runs(all: Vec<(Timeline, History)>) -> Self {
        let view = View::of(all[0].0.setup());
        let mut runs = Vec::new();
        let mut timelines = Vec::new();
        for (colour, (timeline, history)) in all.into_iter().enumerate() {
            let prediction = Arc::new(Prediction::new(timeline.setup()));
            let frame = Arc::new(Frame::capture(&timeline, &prediction, &view, colour));
            runs.push(Run { history, frame, prediction, colour, check: None });
            timelines.push(timeline);
        }
        Self { runs, timelines, view, ..Self::default() }
    }

    /// The panels with these names. With none, a table is of the modes and a picture is the dashboard.
    pub fn choose_panels(&mut self, names: &[String], format: Format) -> Result<()> {
        let is_table = format == Format::Csv;
        if is_table && names.len() > 1 {
            return Err(Error::input("a .csv file holds one plot; give one --panel"));
        } else if !names.is_empty() {
            let parse = |name: &String| Panel::parse(name, self.runs[0].setup());
            self.view.panels = names.iter().map(parse).collect::<Result<_>>()?;
        } else if is_table {
            self.view.panels = vec![panels::modes::PANEL];
        }
        self.view.theory = !is_table;
        Ok(())
    }

    /// The last time of the first run.
    pub fn end(&self) -> f64 {
        self.runs[0].history.end()
    }

    /// Winds every run to the step nearest `time`.
    pub fn seek(&mut self, time: f64, progress: Progress) -> Result<()> {
        let mut seek = Seek::to(time);
        task::finish(|_| seek.poll(self), progress)
    }

    pub(super) fn scene(&self) -> Scene<'_> {
        Scene::new(&self.runs, &self.view).with(&self.findings, self.ensemble.as_deref())
    }

    /// Takes each run's frame at the timelines' present step, with phase space sized for `page`.
    pub fn capture(&mut self, page: Page) {
        self.view.dark = page.dark;
        if self.findings.preview.is_none() && self.view.needs(Need::Preview) {
            self.findings.preview = Some(Preview::new(self.timelines[0].setup().clone()));
        }
        // A file shows the theory of the run that it is of, whatever has been edited since.
        if let Some(wish) = Wish::of(self.runs[0].setup(), &self.view)
            && self.findings.linear.as_ref().is_none_or(|linear| linear.wish != wish)
        {
            self.findings.linear = Some(Linear::new(wish));
        }
        let scene = self.scene();
        let slots = scene.layout();
        let area = page.area(slots.len());
        let style = page.style(slots.len());
        let mut sizes = BTreeMap::new();
        for slot in &slots {
            if let Some(species) = slot.panel.pictured_species() {
                let chart = scene.chart(slot.panel, slot.run);
                let plot = place(&chart, area.part(slot.place), style)[0].plot;
                sizes.insert(species, [plot.width(), plot.height()].map(|side| side.ceil() as usize));
            }
        }
        self.view.pixels = sizes;
        for (place, (run, timeline)) in self.runs.iter_mut().zip(&self.timelines).enumerate() {
            run.frame =
                Arc::new(Frame::capture_at(self.moment, timeline, &run.prediction, &self.view, place));
            self.view.remember_peaks(&run.frame);
        }
    }

    /// With at most about `detail` points along a curve.
    pub fn sheet(&mut self, page: Page, detail: usize) -> Sheet {
        self.capture(page);
        Scene { detail, ..self.scene() }.sheet()
    }

    /// With a lowest and a highest point for each column of pixels.
    pub fn picture(&mut self, page: Page) -> Sheet {
        self.sheet(page, 2 * page.size[0] as usize)
    }

    pub fn bitmap(&mut self, page: Page) -> Result<Bitmap> {
        Bitmap::from_svg(&svg::document(&self.picture(page), page)?)
    }

    /// A PNG file that carries the setup and the time.
    pub fn png(&mut self, page: Page) -> Result<Vec<u8>> {
        let setup =
            self.scene().shown_ensemble().map_or(self.timelines[0].setup(), |ensemble| &ensemble.setup);
        let texts = embedded::png_texts(setup, self.timelines[0].record().time);
        self.bitmap(page)?.png(&texts)
    }
}
