//! What a job is to do, as data, so that it can be sent to wherever it will run.

use serde::{Deserialize, Serialize};
use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use crate::{
    error::Result,
    export::{self, Disk, Exporting, Format, Memory, MemoryFile, Seek, Source},
    lessons::handout::Handout,
    physics::diagnostics::history::History,
    plots::{
        Preview,
        figure::{page::Page, raster::Bitmap},
        linear::{Linear, Wish},
    },
    runs::{
        check::{Check, Checking, USUAL_TOLERANCE},
        ensemble::{self, Member, Statistics},
        scan::{self, Plan, Point, Predicted},
        storage::{
            health::Health,
            saving::{RunInMemory, Saving},
            whole,
        },
        sweep::{Sweep, Sweeping},
        timeline::Timeline,
    },
    setup::Setup,
    task::{Clock, Status, Task, deferred},
};

/// One task of a job. A [`Source`] comes without its timelines, which are copies of the worker's own.
#[derive(Serialize, Deserialize)]
pub enum Work {
    Preview(Arc<Setup>),
    Linear(Wish),
    /// A scan's run at one value.
    ScanPoint(Arc<Plan>, f64),
    ScanTheory(Arc<Plan>),
    Sweep(Arc<Setup>),
    Check {
        setup: Arc<Setup>,
        /// Nobody asked for it, so it gives way to everything else.
        is_quiet: bool,
    },
    /// The member with this number.
    Member(Arc<Setup>, usize),
    /// Adds these members to the statistics.
    Summary(Statistics, Vec<Arc<Member>>),
    Export(Box<Source>, export::Request, Destination),
    Copy(Box<Source>, Page),
    Handout(Handout, PathBuf, Destination),
    /// Work on folders. Only the desktop has any, so it never has to be sent.
    #[serde(skip)]
    Local(Box<dyn FnOnce(Vec<Timeline>) -> Result<Task<Outcome>> + Send>),
}

/// Where the files that a user asks for go.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Destination {
    #[default]
    Disk,
    Downloads,
}

/// A task's result, by the part of the workspace that takes it.
#[derive(Serialize, Deserialize)]
pub enum Outcome {
    Delivery(Delivery),
    Finding(Finding),
    Growth(Growth),
    Check(Arc<Check>),
}

#[derive(Serialize, Deserialize)]
pub enum Delivery {
    /// What to tell the user, and a file that can be opened again.
    Wrote(String, Option<PathBuf>),
    Download(MemoryFile),
    Copied(Bitmap),
}

#[derive(Serialize, Deserialize)]
pub enum Finding {
    Preview(Preview),
    Linear(Box<Linear>),
    ScanPoint(Point),
    ScanTheory(Vec<Predicted>),
    Sweep(Sweep),
}

/// Of an ensemble.
#[derive(Serialize, Deserialize)]
pub enum Growth {
    Member(Member),
    Statistics(Statistics),
    /// The first `count` members that the window ran of this setup are now in `folder`, among `total`.
    Saved {
        setup: Arc<Setup>,
        count: usize,
        folder: PathBuf,
        total: usize,
    },
}

impl Destination {
    /// Makes a download of a file, or else writes it and gives `wrote`.
    pub fn put(self, path: &Path, text: String, wrote: Delivery) -> Result<Delivery> {
        if self == Self::Disk {
            return whole::write(path, text).map(|()| wrote);
        }
        Ok(Delivery::Download(MemoryFile { name: path.to_string_lossy().into(), bytes: text.into() }))
    }
}

impl Work {
    /// Saves the current run as a folder.
    pub fn saving(history: History, health: Health, path: PathBuf) -> Self {
        Self::Local(Box::new(move |timelines| {
            let mut started: Option<Saving> = None;
            Ok(task(Outcome::Delivery, move |_| {
                let run = RunInMemory {
                    history: &history,
                    health: &health,
                    checkpoints: timelines[0].checkpoints(),
                    saved: timelines[0].saved_states(),
                };
                let Some(saving) = &mut started else {
                    started = Some(Saving::start(&run, &path)?);
                    return Ok(Status::Working(0.0));
                };
                let text = || format!("Wrote {}: {} steps", path.display(), history.steps());
                Ok(saving.poll(&run)?.map(|()| Delivery::Wrote(text(), Some(path.clone()))))
            }))
        }))
    }

    pub fn into_task(self, timelines: Vec<Timeline>) -> Task<Outcome> {
        deferred(move || self.start(timelines))
    }

    fn start(self, timelines: Vec<Timeline>) -> Result<Task<Outcome>> {
        Ok(match self {
            Self::Preview(setup) => {
                finding(Finding::Preview, move |_| Ok(Status::Done(Preview::new(setup.clone()))))
            }
            Self::Linear(wish) => {
                let mut poll = Linear::solving(wish);
                finding(Finding::Linear, move |_| Ok(poll().map(Box::new)))
            }
            Self::ScanPoint(plan, value) => finding(Finding::ScanPoint, scan::task(&plan, value)?),
            Self::ScanTheory(plan) => finding(Finding::ScanTheory, plan.theory()),
            Self::Sweep(setup) => {
                let mut sweeping = Sweeping::new(&setup);
                finding(Finding::Sweep, move |clock| sweeping.poll(clock))
            }
            Self::Check { setup, .. } => {
                let mut checking = Checking::new(&setup, USUAL_TOLERANCE)?;
                task(Outcome::Check, move |_| Ok(checking.poll()?.map(Arc::new)))
            }
            Self::Member(setup, number) => {
                task(Outcome::Growth, ensemble::task(setup, number, Growth::Member))
            }
            Self::Summary(statistics, members) => summary(statistics, members.into_iter().map(Ok)),
            Self::Export(source, request, destination) => {
                export(Source { timelines, ..*source }, request, destination)?
            }
            Self::Copy(source, page) => copy(Source { timelines, ..*source }, page),
            Self::Handout(handout, path, destination) => {
                let mut poll = handout.into_task()?;
                let text = format!("Wrote {}. Open it in a browser to read or print it.", path.display());
                let deliver = move |page| destination.put(&path, page, Delivery::Wrote(text.clone(), None));
                task(Outcome::Delivery, move |clock| poll(clock)?.try_map(&deliver))
            }
            Self::Local(start) => start(timelines)?,
        })
    }
}

/// A task whose result goes into one kind of outcome.
fn task<T: 'static>(
    wrap: fn(T) -> Outcome,
    mut poll: impl FnMut(Clock) -> Result<Status<T>> + Send + 'static,
) -> Task<Outcome> {
    Box::new(move |clock| Ok(poll(clock)?.map(wrap)))
}

fn finding<T: 'static>(
    wrap: fn(T) -> Finding,
    mut poll: impl FnMut(Clock) -> Result<Status<T>> + Send + 'static,
) -> Task<Outcome> {
    task(Outcome::Finding, move |clock| Ok(poll(clock)?.map(wrap)))
}

/// Adds members to the statistics, one at a poll.
pub fn summary(
    mut statistics: Statistics,
    members: impl ExactSizeIterator<Item = Result<Arc<Member>>> + Send + 'static,
) -> Task<Outcome> {
    let count = members.len();
    let mut members = members.zip(1..);
    task(Outcome::Growth, move |_| {
        let Some((member, taken)) = members.next() else {
            statistics.summarise();
            return Ok(Status::Done(Growth::Statistics(statistics.clone())));
        };
        statistics.insert(&*member?);
        Ok(Status::Working(f64::from(taken) / count as f64))
    })
}

fn export(mut source: Source, request: export::Request, destination: Destination) -> Result<Task<Outcome>> {
    let mut exporting = Exporting::new(&mut source, &request)?;
    if destination == Destination::Downloads {
        let mut files = Memory::default();
        return Ok(task(Outcome::Delivery, move |_| {
            let status = exporting.poll(&mut source, &mut files)?;
            status.try_map(|_| files.take_download(&request.path).map(Delivery::Download))
        }));
    }
    let format = Format::of(&request.path)?;
    let can_be_opened = format == Format::Hdf5 || format == Format::Png && request.series.is_none();
    let mut disk = Disk::default();
    Ok(task(Outcome::Delivery, move |_| {
        let status = exporting.poll(&mut source, &mut disk)?;
        Ok(status.map(|report| Delivery::Wrote(report, can_be_opened.then(|| request.path.clone()))))
    }))
}

fn copy(mut source: Source, page: Page) -> Task<Outcome> {
    let mut seek = Seek::to(source.runs[0].time());
    let mut drawn = None;
    task(Outcome::Delivery, move |_| {
        // The picture is handed over a poll later, so that a cancel meanwhile spares the clipboard.
        if let Some(bitmap) = drawn.take() {
            return Ok(Status::Done(Delivery::Copied(bitmap)));
        }
        if let Status::Working(done) = seek.poll(&mut source)? {
            return Ok(Status::Working(done));
        }
        drawn = Some(source.bitmap(page)?);
        Ok(Status::Working(1.0))
    })
}
