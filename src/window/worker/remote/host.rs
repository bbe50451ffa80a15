//! What runs inside one Web Worker. It has a single thread, so the engine and the tasks take turns.

use std::{collections::VecDeque, time::Duration};

use super::{Order, Report, TaskId, decode, encode};
use crate::{
    error::Result,
    task::{Clock, Status, Task},
    window::worker::{
        Outcome,
        engine::{Engine, NextPoll},
    },
};

/// A turn ends with the first poll that goes past this. No message is heard during one.
const TURN: Duration = Duration::from_millis(8);
const PROGRESS_PERIOD: Duration = Duration::from_millis(150);

#[derive(Default)]
pub struct Host {
    engine: Engine,
    /// When the engine wants its next poll, unless it is waiting for a request.
    engine_due: Option<Duration>,
    /// The one whose turn is next comes first.
    tasks: VecDeque<HostedTask>,
    reports: Vec<Report>,
}

struct HostedTask {
    id: TaskId,
    poll: Task<Outcome>,
    last_report: Duration,
}

impl Host {
    pub fn receive(&mut self, bytes: &[u8], clock: Clock) -> Result<()> {
        match decode(bytes)? {
            Order::Request(request) => {
                self.engine.receive(request);
                self.engine_due = Some(Duration::ZERO);
            }
            Order::Start(id, work, runs) => match self.engine.fork(&runs, clock) {
                Ok(timelines) => {
                    let poll = work.into_task(timelines);
                    self.tasks.push_back(HostedTask { id, poll, last_report: clock() });
                }
                Err(error) => self.reports.push(Report::Finished(id, Err(error))),
            },
            Order::Stop(id) => self.tasks.retain(|task| task.id != id),
        }
        Ok(())
    }

    /// Gives a turn to the engine and to one task. Returns the wait until the next call, or `None` if
    /// there is nothing to do until a message comes.
    pub fn work(&mut self, clock: Clock) -> Option<Duration> {
        self.engine_turn(clock);
        self.task_turn(clock);
        if self.tasks.is_empty() {
            self.engine_due.map(|due| due.saturating_sub(clock()))
        } else {
            Some(Duration::ZERO)
        }
    }

    /// The messages for the page.
    pub fn take_reports(&mut self) -> Result<Vec<Vec<u8>>> {
        self.reports.drain(..).map(|report| encode(&report)).collect()
    }

    /// It ends early when there is news, so that a frame does not wait.
    fn engine_turn(&mut self, clock: Clock) {
        let end = clock() + TURN;
        while self.engine_due.is_some_and(|due| due <= clock()) {
            self.engine_due = match self.engine.poll(clock) {
                NextPoll::AtOnce => Some(Duration::ZERO),
                NextPoll::After(pause) => Some(clock() + pause),
                NextPoll::OnRequest => None,
            };
            self.reports.extend(self.engine.take_events().into_iter().map(Report::Event));
            if !self.reports.is_empty() || clock() >= end {
                return;
            }
        }
    }

    fn task_turn(&mut self, clock: Clock) {
        let Some(mut task) = self.tasks.pop_front() else { return };
        let end = clock() + TURN;
        let done = loop {
            match (task.poll)(clock) {
                Ok(Status::Working(done)) if clock() >= end => break done,
                Ok(Status::Working(_)) => {}
                Ok(Status::Done(outcome)) => {
                    return self.reports.push(Report::Finished(task.id, Ok(outcome.into())));
                }
                Err(error) => return self.reports.push(Report::Finished(task.id, Err(error))),
            }
        };
        if clock() >= task.last_report + PROGRESS_PERIOD {
            task.last_report = clock();
            self.reports.push(Report::Progress(task.id, done));
        }
        self.tasks.push_back(task);
    }
}
