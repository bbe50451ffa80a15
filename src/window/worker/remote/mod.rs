//! The browser's way of driving the engine and the jobs: in Web Workers, which share no memory with
//! the page. The same requests and events cross as bytes.
//!
//! Nothing here touches the browser itself, so the tests run it on the desktop.

mod host;
mod pool;

pub use host::Host;
pub use pool::{Pool, Port};
use serde::{Deserialize, Serialize, de::DeserializeOwned};

use super::{Event, Outcome, Request, RunId, Work};
use crate::error::{Error, Result};

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
struct TaskId(u64);

/// From the page to a Web Worker.
#[derive(Serialize, Deserialize)]
enum Order {
    Request(Request),
    /// The work gets copies of these runs.
    Start(TaskId, Work, Vec<RunId>),
    Stop(TaskId),
}

/// From a Web Worker to the page.
#[derive(Serialize, Deserialize)]
enum Report {
    Event(Event),
    Progress(TaskId, f64),
    Finished(TaskId, Result<Box<Outcome>>),
}

fn encode(message: &impl Serialize) -> Result<Vec<u8>> {
    postcard::to_stdvec(message).map_err(|cause| Error::other(format!("cannot send to the solver: {cause}")))
}

fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T> {
    postcard::from_bytes(bytes).map_err(|cause| Error::other(format!("cannot hear the solver: {cause}")))
}
