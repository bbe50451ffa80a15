//! The compiled half of the Python module. `python/vlasoscope` is the half that users see, and
//! `_native.pyi` there must list what is here.

mod bridge;
mod run;

use std::{
    ffi::OsString,
    path::PathBuf,
    sync::atomic::{AtomicBool, Ordering::Relaxed},
};

use bridge::{SLICE, Table, compute, exception, finish, table};
use pyo3::prelude::*;

use crate::{
    cli::{self, analysis},
    error::Error,
    links::{self, Link, base},
    physics::theory::{Branch, Dielectric},
    progress::{self, guarded},
    runs::{
        self,
        check::{Checking, Finding, Verdict},
        scan::{Plan, Point},
    },
    setup::Setup,
};

/// A table, and the notes that the command line prints with it.
type Noted = (Table, Vec<String>);

#[pymodule(name = "_native")]
fn native(module: &Bound<PyModule>) -> PyResult<()> {
    progress::quieten_panics();
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<run::NativeRun>()?;
    module.add_function(wrap_pyfunction!(theory, module)?)?;
    module.add_function(wrap_pyfunction!(excited, module)?)?;
    module.add_function(wrap_pyfunction!(curve, module)?)?;
    module.add_function(wrap_pyfunction!(scan, module)?)?;
    module.add_function(wrap_pyfunction!(check, module)?)?;
    module.add_function(wrap_pyfunction!(link, module)?)?;
    module.add_function(wrap_pyfunction!(worksheet, module)?)?;
    module.add_function(wrap_pyfunction!(main, module)?)
}

#[pyfunction]
fn theory(py: Python, source: PathBuf, overrides: Vec<String>, branch: &str) -> PyResult<Noted> {
    compute(py, || {
        let refusal = |_| Error::input(format!("'{branch}' is not a branch; use auto, any, electron or ion"));
        let branch = <Branch as clap::ValueEnum>::from_str(branch, true).map_err(refusal)?;
        let setup: Setup = links::open_setup(&source, &overrides)?;
        let (roots, notes) = analysis::roots_of_modes(&setup, &Dielectric::new(&setup)?, branch, false)?;
        Ok((table(analysis::THEORY_COLUMNS, &analysis::theory_rows(&setup, &roots)), notes))
    })
}

#[pyfunction]
fn worksheet(py: Python, lesson: PathBuf, path: PathBuf, solutions: bool) -> PyResult<()> {
    let task = compute(py, || cli::course::worksheet(&lesson, &path, solutions))?;
    let page = finish(py, task)?;
    runs::storage::whole::write(&path, page).map_err(exception)
}

#[pyfunction]
fn excited(py: Python, source: PathBuf, overrides: Vec<String>) -> PyResult<Noted> {
    compute(py, || {
        let setup = links::open_setup(&source, &overrides)?;
        let (rows, notes) = analysis::excited_rows(&setup, &Dielectric::new(&setup)?);
        Ok((table(analysis::EXCITED_COLUMNS, &rows), notes))
    })
}

#[pyfunction]
fn curve(py: Python, source: PathBuf, overrides: Vec<String>, dt: f64) -> PyResult<Vec<(String, Vec<f64>)>> {
    compute(py, || {
        let setup = links::open_setup(&source, &overrides)?;
        let (names, rows) = analysis::curve_table(&setup, &Dielectric::new(&setup)?, dt)?;
        let column = |index: usize| rows.iter().map(|row| row[index]).collect();
        Ok(names.into_iter().zip((0..).map(column)).collect())
    })
}

#[pyfunction]
fn scan(py: Python, source: PathBuf, overrides: Vec<String>, key: &str, values: Vec<f64>) -> PyResult<Noted> {
    let plan = compute(py, || Plan::new(&links::open_setup(&source, &overrides)?, key, values.clone()))?;
    let is_stopped = AtomicBool::new(false);
    let progress = |_| if is_stopped.load(Relaxed) { Err(Error::other("interrupted")) } else { Ok(()) };
    let work = || {
        let pool = rayon::ThreadPoolBuilder::new().build().map_err(Error::other)?;
        guarded(|| pool.install(|| runs::scan::run(&plan, &progress)))
    };
    // The runs share the cores among themselves, so this thread only looks for Ctrl-C.
    let points = std::thread::scope(|scope| {
        let thread = scope.spawn(work);
        while !thread.is_finished() {
            py.detach(|| std::thread::sleep(SLICE / 20));
            py.check_signals().inspect_err(|_| is_stopped.store(true, Relaxed))?;
        }
        thread.join().unwrap_or_else(|_| Err(Error::other("the scan stopped"))).map_err(exception)
    })?;
    let rows: Vec<_> = points.iter().flat_map(Point::rows).collect();
    Ok((table(runs::scan::COLUMNS, &rows), plan.remarks(&points)))
}

/// Each twin's change, error and last time of agreement; and the verdict in sentences, unless the run is converged.
type Findings = (Vec<(String, f64, f64)>, Option<String>);

#[pyfunction]
fn check(py: Python, source: PathBuf, overrides: Vec<String>, tolerance: f64) -> PyResult<Findings> {
    let mut checking = compute(py, || Checking::new(&links::open_setup(&source, &overrides)?, tolerance))?;
    let check = finish(py, |_| checking.poll())?;
    let row = |finding: &Finding| (finding.change.key(check.setup()), finding.error, finding.agrees_until);
    let is_converged = matches!(check.verdict(), Verdict::Converged(_));
    let verdict = (!is_converged).then(|| cli::check::account_and_remedy(&check));
    Ok((check.findings.iter().map(row).collect(), verdict))
}

#[pyfunction]
fn link(py: Python, source: PathBuf, overrides: Vec<String>, base: Option<&str>) -> PyResult<String> {
    compute(py, || {
        let base = match base {
            Some(typed) => base::check(typed)?,
            None => base::recall()?.unwrap_or(base::RELATIVE.into()),
        };
        Ok(base + &Link::open(&source, &overrides)?.fragment()?)
    })
}

/// The `vlasoscope` program. `launcher` is the command that starts it again.
#[pyfunction]
fn main(py: Python, arguments: Vec<OsString>, launcher: Vec<OsString>) -> u8 {
    cli::bench::memory::LAUNCHER.get_or_init(|| launcher);
    py.detach(|| cli::run(arguments))
}
