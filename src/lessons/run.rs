//! One of a step's runs, as the check and the handouts step it.

use std::sync::Arc;

use crate::{
    error::{ErrorKind, Result},
    physics::diagnostics::history::History,
    runs::timeline::{Move, Timeline},
    setup::Setup,
};

pub struct Run {
    pub timeline: Timeline,
    pub history: History,
}

impl Run {
    pub fn new(setup: &Setup) -> Result<Self> {
        let timeline = Timeline::new(Arc::new(setup.clone()), 0)?;
        let mut history = History::new(timeline.setup().clone());
        history.push(timeline.record().clone());
        Ok(Self { timeline, history })
    }

    /// Makes one move towards `time`, and records any new step.
    pub fn approach(&mut self, time: f64) -> Result<Move> {
        let moved = self.timeline.approach(time, false)?;
        if moved == Move::Extended {
            self.history.push(self.timeline.record().clone());
        }
        Ok(moved)
    }

    /// The run up to the first step that reaches `time`, or up to its blow-up.
    pub fn history_to(setup: &Setup, time: f64) -> Result<History> {
        let mut run = Self::new(setup)?;
        while run.timeline.record().time < time {
            match run.approach(f64::INFINITY)? {
                Move::Failed(error) if error.kind() != ErrorKind::Numerical => return Err(error),
                Move::Failed(_) | Move::Arrived => break,
                Move::Extended | Move::Underway => {}
            }
        }
        Ok(run.history)
    }
}
