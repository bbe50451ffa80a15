//! What a job is to do, as data, so that it can be sent to wherever it will run.

use serde::{Deserialize, Serialize};
use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use crate::{
    error::Result,
    export::{self, Disk, Exporting, Format, Memory, MemoryFile, Output, Seek, Source},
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
    task::{Clock, Status, Task},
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
    Local(Box<dyn FnOnce(Vec<Timeline>) -> Task<Outcome> + Send>),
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
    /// Writes a file to the disk, or else returns it as a download.
    pub fn put(self, path: &Path, text: String) -> Result<Option<Delivery>> {
        if self == Self::Disk {
            return whole::write(path, text).map(|()| None);
        }
        Ok(Some(Delivery::Download(MemoryFile { name: path.to_string_lossy().into(), bytes: text.into() })))
    }
}

impl Work {
    /// Local work that needs no run.
    pub fn local(task: Task<Outcome>) -> Self {
        Self::Local(Box::new(|_| task))
    }

    /// Saves the current run as a folder.
    pub fn saving(history: History, health: Health, path: PathBuf) -> Self {
        let mut started: Option<Saving> = None;
        let make_task = move |timelines: Vec<Timeline>| -> Task<Outcome> {
            Box::new(move |_| {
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
                Ok(saving.poll(&run)?.map(|()| {
                    let text = format!("Wrote {}: {} steps", path.display(), history.steps());
                    Outcome::Delivery(Delivery::Wrote(text, Some(path.clone())))
                }))
            })
        };
        Self::Local(Box::new(make_task))
    }

    pub fn is_quiet(&self) -> bool {
        matches!(self, Self::Check { is_quiet: true, .. })
    }

    pub fn into_task(self, timelines: Vec<Timeline>) -> Task<Outcome> {
        match self {
            Self::Preview(setup) => {
                finding(Finding::Preview, move |_| Ok(Status::Done(Preview::new(setup.clone()))))
            }
            Self::Linear(wish) => {
                let mut poll = Linear::solving(wish);
                finding(Finding::Linear, move |_| Ok(poll().map(Box::new)))
            }
            Self::ScanPoint(plan, value) => finding(Finding::ScanPoint, scan::task(&plan, value)),
            Self::ScanTheory(plan) => finding(Finding::ScanTheory, plan.theory()),
            Self::Sweep(setup) => {
                let mut sweeping = Sweeping::new(&setup);
                finding(Finding::Sweep, move |clock| sweeping.poll(clock))
            }
            Self::Check { setup, .. } => check(&setup),
            Self::Member(setup, number) => {
                ensemble::task(setup, number, |it| Outcome::Growth(Growth::Member(it)))
            }
            Self::Summary(statistics, members) => summary(statistics, members),
            Self::Export(source, request, Destination::Disk) => {
                export(Source { timelines, ..*source }, request, Disk::default(), wrote)
            }
            Self::Export(source, request, Destination::Downloads) => {
                export(Source { timelines, ..*source }, request, Memory::default(), download)
            }
            Self::Copy(source, page) => copy(Source { timelines, ..*source }, page),
            Self::Handout(handout, path, destination) => hand_out(handout, path, destination),
            Self::Local(make_task) => make_task(timelines),
        }
    }
}

fn finding<T: 'static>(
    wrap: fn(T) -> Finding,
    mut poll: impl FnMut(Clock) -> Result<Status<T>> + Send + 'static,
) -> Task<Outcome> {
    Box::new(move |clock| Ok(poll(clock)?.map(wrap).map(Outcome::Finding)))
}

fn check(setup: &Setup) -> Task<Outcome> {
    let mut checking = Checking::new(setup, USUAL_TOLERANCE);
    Box::new(move |_| {
        let status = checking.as_mut().map_err(|error| error.clone())?.poll()?;
        Ok(status.map(|check| Outcome::Check(check.into())))
    })
}

fn hand_out(handout: Handout, path: PathBuf, destination: Destination) -> Task<Outcome> {
    let mut task = handout.into_task();
    Box::new(move |clock| {
        let page = match task.as_mut().map_err(|error| error.clone())?(clock)? {
            Status::Working(done) => return Ok(Status::Working(done)),
            Status::Done(page) => page,
        };
        let wrote = format!("Wrote {}. Open it in a browser to read or print it.", path.display());
        let delivery = destination.put(&path, page)?.unwrap_or(Delivery::Wrote(wrote, None));
        Ok(Status::Done(Outcome::Delivery(delivery)))
    })
}

fn summary(mut statistics: Statistics, mut members: Vec<Arc<Member>>) -> Task<Outcome> {
    Box::new(move |_| {
        let Some(member) = members.pop() else {
            statistics.summarise();
            return Ok(Status::Done(Outcome::Growth(Growth::Statistics(statistics.clone()))));
        };
        statistics.insert(&member);
        Ok(Status::Working(0.0))
    })
}

/// `conclude` takes the output, the request, and the export's own words on what it wrote.
fn export<O: Output + Send + 'static>(
    mut source: Source,
    request: export::Request,
    mut output: O,
    conclude: fn(&mut O, &export::Request, String) -> Result<Delivery>,
) -> Task<Outcome> {
    let mut started: Option<Exporting> = None;
    Box::new(move |_| {
        let Some(exporting) = &mut started else {
            started = Some(Exporting::new(&mut source, &request)?);
            return Ok(Status::Working(0.0));
        };
        match exporting.poll(&mut source, &mut output)? {
            Status::Working(done) => Ok(Status::Working(done)),
            Status::Done(report) => {
                Ok(Status::Done(Outcome::Delivery(conclude(&mut output, &request, report)?)))
            }
        }
    })
}

fn wrote(_: &mut Disk, request: &export::Request, report: String) -> Result<Delivery> {
    let format = Format::of(&request.path)?;
    let can_be_opened = format == Format::Hdf5 || format == Format::Png && request.series.is_none();
    Ok(Delivery::Wrote(report, can_be_opened.then(|| request.path.clone())))
}

fn download(files: &mut Memory, request: &export::Request, _: String) -> Result<Delivery> {
    files.take_download(&request.path).map(Delivery::Download)
}

fn copy(mut source: Source, page: Page) -> Task<Outcome> {
    let mut seek = Seek::to(source.runs[0].time());
    let mut drawn = None;
    Box::new(move |_| {
        // The picture is handed over a poll later, so that a cancel meanwhile spares the clipboard.
        if let Some(bitmap) = drawn.take() {
            return Ok(Status::Done(Outcome::Delivery(Delivery::Copied(bitmap))));
        }
        if let Status::Working(done) = seek.poll(&mut source)? {
            return Ok(Status::Working(done));
        }
        drawn = Some(source.bitmap(page)?);
        Ok(Status::Working(1.0))
    })
}
