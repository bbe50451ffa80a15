//! Long work as a state machine that does a little each time it is polled.
//!
//! A task knows no thread or clock of its own, so whoever polls it decides where it runs, and can
//! stop it between any two polls. The functions here poll tasks to their end.

use std::{
    sync::{
        LazyLock,
        atomic::{AtomicU64, Ordering::Relaxed},
    },
    time::Duration,
};

use rayon::prelude::*;
// On the desktop this is the standard library's, which a browser lacks.
use web_time::Instant;

use crate::{error::Result, progress::Progress};

/// Tells the time since some fixed moment.
pub type Clock<'a> = &'a dyn Fn() -> Duration;

/// What one poll came to. A task is not polled again after `Done`, or after an error.
pub enum Status<T> {
    /// With the share of the work that is done.
    Working(f64),
    Done(T),
}

pub type Task<T> = Box<dyn FnMut(Clock) -> Result<Status<T>> + Send>;

impl<T> Status<T> {
    pub fn map<U>(self, convert: impl FnOnce(T) -> U) -> Status<U> {
        match self {
            Self::Working(done) => Status::Working(done),
            Self::Done(result) => Status::Done(convert(result)),
        }
    }

    pub fn try_map<U>(self, convert: impl FnOnce(T) -> Result<U>) -> Result<Status<U>> {
        match self {
            Self::Working(done) => Ok(Status::Working(done)),
            Self::Done(result) => convert(result).map(Status::Done),
        }
    }
}

/// A task that is made at its first poll, so that it takes no time or memory until its turn comes.
pub fn deferred<T: 'static>(make: impl FnOnce() -> Result<Task<T>> + Send + 'static) -> Task<T> {
    let mut make = Some(make);
    let mut task: Task<T> = Box::new(|_| Ok(Status::Working(0.0)));
    Box::new(move |clock| {
        let Some(make) = make.take() else { return task(clock) };
        task = make()?;
        Ok(Status::Working(0.0))
    })
}

pub fn system_clock() -> Duration {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    START.elapsed()
}

/// Polls a task on this thread until it is done, or until `progress` cancels it.
pub fn finish<T>(
    mut poll: impl FnMut(Clock) -> Result<Status<T>>,
    mut progress: impl FnMut(f64) -> Result<()>,
) -> Result<T> {
    loop {
        match poll(&system_clock)? {
            Status::Working(done) => progress(done)?,
            Status::Done(result) => return Ok(result),
        }
    }
}

/// Finishes the tasks in order, one to a thread of the current rayon pool, and hands each result to
/// `deliver`. A task that fails is delivered as its error. An error from `progress` or `deliver`
/// stops them all.
pub fn finish_side_by_side<T>(
    tasks: Vec<Task<T>>,
    progress: Progress,
    deliver: &(dyn Fn(Result<T>) -> Result<()> + Sync),
) -> Result<()> {
    // Progress is counted in whole ticks, because those can be added up without a lock.
    const TICKS_PER_TASK: f64 = 1000.0;
    let all_ticks = TICKS_PER_TASK * tasks.len() as f64;
    let ticks = AtomicU64::new(0);
    let finish_one = |mut task: Task<T>| {
        let mut own_ticks = 0;
        let mut report = |done: f64| {
            let gained = ((done * TICKS_PER_TASK) as u64).saturating_sub(own_ticks);
            own_ticks += gained;
            progress((ticks.fetch_add(gained, Relaxed) + gained) as f64 / all_ticks)
        };
        let result = loop {
            match task(&system_clock) {
                Ok(Status::Working(done)) => report(done)?,
                Ok(Status::Done(result)) => break Ok(result),
                Err(error) => break Err(error),
            }
        };
        // Its files and locks are given up before anyone hears that it has ended.
        drop(task);
        deliver(result)?;
        report(1.0)
    };

    // The bridge hands the tasks out in order, to whichever thread is free.
    tasks.into_iter().par_bridge().try_for_each(finish_one)
}
