//! How long work reports, and is told to stop.

use std::{
    any::Any,
    panic::{AssertUnwindSafe, catch_unwind},
};

use crate::error::{Error, Result};

/// Takes the share of the work that is done. It returns an error to cancel the work.
pub type Progress<'a> = &'a (dyn Fn(f64) -> Result<()> + Sync);

/// Runs `work`, and turns a panic in it into an error.
pub fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| Err(fault(panic_text(payload.as_ref()))))
}

fn fault(text: &str) -> Error {
    Error::other(format!(
        "Vlasoscope hit an internal fault ({text}). Please report it, with the setup that led to it."
    ))
}

pub fn panic_text(payload: &(dyn Any + Send)) -> &str {
    payload
        .downcast_ref::<String>()
        .map(String::as_str)
        .or_else(|| payload.downcast_ref::<&str>().copied())
        .unwrap_or("no detail")
}
