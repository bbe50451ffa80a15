//! A run, as Python holds it.

use std::{
    path::PathBuf,
    sync::{Mutex, MutexGuard, PoisonError},
};

use pyo3::{
    prelude::*,
    sync::MutexExt,
    types::{PyBytes, PyDict},
};

use super::bridge::{Table, array, compute, exception, finish, table};
use crate::{
    Run,
    cli::fit,
    error::Error,
    export::{self, Disk, Exporting, Format, Memory, Output, Request, Series, Source},
    links,
    plots::figure::page::Page,
    task::Status,
};

/// The dashboard in a notebook, in pixels.
const DASHBOARD: Page = Page { size: [1280, 800], dark: false };

#[pyclass(frozen, name = "Run", module = "vlasoscope._native")]
pub struct NativeRun(Mutex<Run>);

impl NativeRun {
    fn lock(&self, py: Python) -> MutexGuard<'_, Run> {
        self.0.lock_py_attached(py).unwrap_or_else(PoisonError::into_inner)
    }
}

#[pymethods]
impl NativeRun {
    #[staticmethod]
    fn start(py: Python, source: PathBuf, overrides: Vec<String>) -> PyResult<Self> {
        compute(py, || Run::new(&links::open_setup(&source, &overrides)?)).map(|run| Self(run.into()))
    }

    #[staticmethod]
    fn load(py: Python, folder: PathBuf) -> PyResult<Self> {
        compute(py, || Run::load(&folder)).map(|run| Self(run.into()))
    }

    fn finish(&self, py: Python) -> PyResult<()> {
        let run = &mut *self.lock(py);
        finish(py, |_| {
            run.step()?;
            Ok(if run.is_finished() { Status::Done(()) } else { Status::Working(0.0) })
        })
    }

    fn title(&self, py: Python) -> String {
        self.lock(py).setup().title.clone()
    }

    fn setup(&self, py: Python) -> String {
        self.lock(py).setup().resolved().to_toml()
    }

    fn is_finished(&self, py: Python) -> bool {
        self.lock(py).is_finished()
    }

    fn warnings(&self, py: Python) -> Vec<String> {
        self.lock(py).warnings()
    }

    fn history<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let run = self.lock(py);
        let columns = PyDict::new(py);
        for name in run.columns() {
            if let Some(values) = run.history(&name) {
                columns.set_item(&name, array(py, values.into_dyn())?)?;
            }
        }
        Ok(columns)
    }

    fn snapshot<'py>(&self, py: Python<'py>, time: f64) -> PyResult<Bound<'py, PyDict>> {
        let run = &mut *self.lock(py);
        let snapshot = finish(py, |_| run.poll_snapshot(time))?;
        let arrays = PyDict::new(py);
        arrays.set_item("format", array(py, ndarray::aview0(&export::NORMALISED_FORMAT).into_dyn())?)?;
        arrays.set_item("t", array(py, ndarray::aview0(&snapshot.time()).into_dyn())?)?;
        arrays.set_item("x", array(py, snapshot.x().into_dyn())?)?;
        arrays.set_item("E", array(py, snapshot.field().into_dyn())?)?;
        for (species, name) in snapshot.species().iter().zip(export::array_names(run.setup())) {
            if let Some((v, f)) = snapshot.v(species).zip(snapshot.f(species)) {
                arrays.set_item(format!("v_{name}"), array(py, v.into_dyn())?)?;
                arrays.set_item(format!("f_{name}"), array(py, f.into_dyn())?)?;
            }
        }
        Ok(arrays)
    }

    /// The table, and the warnings about it.
    fn fit(&self, py: Python, window: Option<[f64; 2]>) -> PyResult<(Table, Vec<String>)> {
        let run = &*self.lock(py);
        let records = &run.records;
        compute(py, || {
            if window.is_some_and(|[from, to]| !(from < to && from.is_finite())) {
                return Err(Error::input("a window is two times, the earlier first, as in (5, 20)"));
            }
            let fits = fit::Fits::of(records, window, false)?;
            Ok((table(fit::COLUMNS, &fits.rows), fits.warnings))
        })
    }

    fn export(&self, py: Python, path: PathBuf, time: Option<f64>, panels: Vec<String>) -> PyResult<()> {
        let format = Format::of(&path).map_err(exception)?;
        let page = Page { size: format.usual_size(), dark: false };
        self.write(py, path, page, time, &panels, &mut Disk::default())
    }

    /// A PNG of the last step.
    fn dashboard<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let name = PathBuf::from("dashboard.png");
        let mut files = Memory::default();
        self.write(py, name.clone(), DASHBOARD, None, &[], &mut files)?;
        Ok(PyBytes::new(py, &files.take_download(&name).map_err(exception)?.bytes))
    }
}

impl NativeRun {
    fn write(
        &self,
        py: Python,
        path: PathBuf,
        page: Page,
        time: Option<f64>,
        panel_names: &[String],
        output: &mut (impl Output + Send),
    ) -> PyResult<()> {
        let run = &mut *self.lock(py);
        let (mut source, mut exporting) = compute(py, || {
            let format = Format::of(&path)?;
            let mut source = Source::new(run.timeline.fork(), run.records.clone());
            source.choose_panels(panel_names, format)?;
            // A film runs from the start up to that time.
            let time = time.unwrap_or(run.time());
            let series =
                format.is_film().then_some(Series { range: [0.0, time], frames: export::USUAL_FRAMES });
            let exporting = Exporting::new(&mut source, &Request { path: path.clone(), page, time, series })?;
            Ok((source, exporting))
        })?;
        finish(py, |_| exporting.poll(&mut source, output)).map(drop)
    }
}
