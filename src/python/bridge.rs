//! How work, errors and arrays cross to Python.

use std::time::Duration;

use pyo3::{
    prelude::*,
    types::{PyByteArray, PyTuple},
};

use crate::{
    error::{Error, ErrorKind, Result},
    progress::guarded,
    task::{Clock, Status, system_clock},
};

/// Python looks for Ctrl-C after each slice of work.
pub const SLICE: Duration = Duration::from_millis(100);

pyo3::import_exception!(vlasoscope._errors, InputError);
pyo3::import_exception!(vlasoscope._errors, NumericalError);
mod other {
    pyo3::import_exception!(vlasoscope._errors, Error);
}

/// Each column's name and its values.
pub type Table = Vec<(&'static str, Vec<f64>)>;

pub fn exception(error: Error) -> PyErr {
    let message = error.to_string();
    match error.kind() {
        ErrorKind::Input => InputError::new_err(message),
        ErrorKind::Numerical => NumericalError::new_err(message),
        ErrorKind::Other => other::Error::new_err(message),
    }
}

/// Polls a task to its end. Other Python threads run meanwhile, and Ctrl-C stops it.
pub fn finish<T: Send>(py: Python, mut poll: impl FnMut(Clock) -> Result<Status<T>> + Send) -> PyResult<T> {
    // Threads do not survive a fork, so rayon's global pool would hang a child of `multiprocessing`.
    let pool = rayon::ThreadPoolBuilder::new().build().map_err(|cause| exception(Error::other(cause)))?;
    let mut slice = || {
        let end = system_clock() + SLICE;
        while system_clock() < end {
            if let Status::Done(result) = poll(&system_clock)? {
                return Ok(Some(result));
            }
        }
        Ok(None)
    };
    loop {
        let outcome = py.detach(|| guarded(|| pool.install(&mut slice)));
        py.check_signals()?;
        if let Some(result) = outcome.map_err(exception)? {
            return Ok(result);
        }
    }
}

/// The same for work that is done in one piece.
pub fn compute<T: Send>(py: Python, mut work: impl FnMut() -> Result<T> + Send) -> PyResult<T> {
    finish(py, |_| work().map(Status::Done))
}

/// An array's bytes and its shape, from which Python makes a NumPy array.
pub fn array<'py>(
    py: Python<'py>,
    values: ndarray::ArrayViewD<f64>,
) -> PyResult<(Bound<'py, PyByteArray>, Bound<'py, PyTuple>)> {
    let in_order = values.as_standard_layout();
    let bytes = bytemuck::cast_slice(in_order.as_slice().unwrap_or_default());
    Ok((PyByteArray::new(py, bytes), PyTuple::new(py, values.shape())?))
}

pub fn table<const N: usize>(names: [&'static str; N], rows: &[[f64; N]]) -> Table {
    let column = |index: usize| rows.iter().map(|row| row[index]).collect();
    names.into_iter().enumerate().map(|(index, name)| (name, column(index))).collect()
}
