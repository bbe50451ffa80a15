//! A run as the worker holds it.

use std::sync::Arc;

use super::{Event, News, Origin, RunId, Started};
use crate::{
    error::Result,
    physics::{
        diagnostics::{history::History, record::Record},
        theory::{Predicting, Prediction, advice::Watch},
    },
    runs::{storage::health::Health, timeline::Timeline},
    task::Status,
};

pub struct Live {
    pub id: RunId,
    pub timeline: Timeline,
    pub prediction: Arc<Prediction>,
    watch: Watch,
    /// Those that have not been sent yet.
    records: Vec<Record>,
}

/// A run at t = 0, while theory works out what it will do.
pub struct Starting {
    id: RunId,
    timeline: Timeline,
    history: History,
    health: Health,
    predicting: Predicting,
}

impl Starting {
    pub fn new(id: RunId, origin: Origin, others: &[Live]) -> Result<Self> {
        let (timeline, history, health) = match origin {
            Origin::Folder(path) => {
                let (timeline, history) = Timeline::open(&path)?;
                let health = Health::read(&path, &history, timeline.saved_states())?;
                (timeline, history, health)
            }
            Origin::Branch(parent, history) => {
                let Some(parent) = others.iter().find(|other| other.id == parent) else {
                    return Self::new(id, Origin::Setup(history.setup().clone()), others);
                };
                (parent.timeline.branch(history.setup().clone(), history.end())?, history, Health::default())
            }
            Origin::Setup(setup) => {
                let timeline = Timeline::new(setup, 0)?;
                let mut history = History::new(timeline.setup().clone());
                history.push(timeline.record().clone());
                (timeline, history, Health::default())
            }
        };
        Ok(Self { id, predicting: Predicting::new(timeline.setup()), timeline, history, health })
    }

    /// Takes theory one mode further, and says whether it was already done.
    pub fn poll(&mut self) -> bool {
        matches!(self.predicting.poll(self.timeline.setup()), Status::Done(_))
    }

    /// The run, and what the window needs to know of it.
    pub fn finish(self) -> (Live, Started) {
        let Self { id, timeline, history, mut health, predicting } = self;
        let prediction = Arc::new(predicting.finish(timeline.setup()));
        let watch = health.foresee(&history, &prediction);
        let started = Started { id, history, health, prediction: prediction.clone() };
        (Live { id, timeline, prediction, watch, records: Vec::new() }, started)
    }
}

impl Live {
    /// Notes a step that has been taken for the first time, and any trouble that it shows.
    pub fn record_step(&mut self, events: &mut Vec<Event>) {
        let state = self.timeline.state();
        self.records.push(state.record.clone());
        for warning in self.watch.observe(self.timeline.setup(), state) {
            events.push(Event::News(self.id, News::Warning(warning)));
        }
    }

    pub fn send_records(&mut self, events: &mut Vec<Event>) {
        if !self.records.is_empty() {
            events.push(Event::News(self.id, News::Records(std::mem::take(&mut self.records))));
        }
    }
}
