//! A run as the worker holds it.

use std::sync::Arc;

use super::{Event, News, Origin, RunId, Started};
use crate::{
    error::Result,
    physics::{
        diagnostics::{history::History, record::Record},
        theory::{Prediction, advice::Watch},
    },
    runs::{storage::health::Health, timeline::Timeline},
};

pub struct Live {
    pub id: RunId,
    pub timeline: Timeline,
    pub prediction: Arc<Prediction>,
    watch: Watch,
    /// Those that have not been sent yet.
    records: Vec<Record>,
}

impl Live {
    /// The run at t = 0, and what the window needs to know of it.
    pub fn start(id: RunId, origin: Origin, others: &[Self]) -> Result<(Self, Started)> {
        let (timeline, history, mut health) = match origin {
            Origin::Folder(path) => {
                let (timeline, history) = Timeline::open(&path)?;
                let health = Health::read(&path, &history, timeline.saved_states())?;
                (timeline, history, health)
            }
            Origin::Branch(parent, history) => {
                let Some(parent) = others.iter().find(|other| other.id == parent) else {
                    return Self::start(id, Origin::Setup(history.setup().clone()), others);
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
        let prediction = Arc::new(Prediction::new(timeline.setup()));
        let watch = health.foresee(&history, &prediction);
        let started = Started { id, history, health, prediction: prediction.clone() };
        Ok((Self { id, timeline, prediction, watch, records: Vec::new() }, started))
    }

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
