//! The workspace with the browser's workers, which here take their turns on the test's own thread.

use std::{
    cell::{Cell, RefCell},
    collections::VecDeque,
};

use super::*;
use crate::{
    export::{MemoryFile, Series},
    plots::figure::{page::Page, svg},
    task::system_clock,
    window::worker::{
        Destination,
        remote::{Host, Pool, Port},
    },
};

#[derive(Default)]
struct LocalPort {
    host: RefCell<Host>,
    reports: RefCell<VecDeque<Vec<u8>>>,
    /// Setting this kills the first worker that is asked for a message, which is the solver's.
    is_doomed: Rc<Cell<bool>>,
}

impl Port for LocalPort {
    fn post(&self, bytes: &[u8]) {
        self.host.borrow_mut().receive(bytes, &system_clock).unwrap();
    }

    fn receive(&self) -> Result<Option<Vec<u8>>> {
        if self.is_doomed.take() {
            return Err(Error::other("killed"));
        }
        let mut reports = self.reports.borrow_mut();
        if reports.is_empty() {
            let mut host = self.host.borrow_mut();
            host.work(&system_clock);
            reports.extend(host.take_reports()?);
            // As in a browser, what has just been made arrives a moment later.
            return Ok(None);
        }
        Ok(reports.pop_front())
    }
}

/// A workspace whose run has finished, and the switch that kills its solver.
fn remote(setup: Setup) -> (Workspace, Rc<Cell<bool>>) {
    let switch = Rc::new(Cell::new(false));
    let is_doomed = switch.clone();
    let pool =
        Pool::new(2, move || Box::new(LocalPort { is_doomed: is_doomed.clone(), ..Default::default() }));
    let mut workspace = Workspace::new(Opening::of_setup(setup), Rc::new(pool), Arc::new(|| {})).unwrap();
    workspace.outbox.destination = Destination::Downloads;
    send!(workspace, SetSpeed(SPEEDS.len() - 1));
    (workspace, switch)
}

fn export(path: impl Into<PathBuf>, series: Option<Series>) -> Message {
    let page = Page { size: [640, 400], dark: false };
    Export(export::Request { path: path.into(), page, time: 3.0, series }, None)
}

#[test]
fn every_panel_and_file_is_as_it_is_on_threads() {
    let setup = noisy("field.driver=0.01*sin(x-t)");
    let (mut far, _) = remote(setup.clone());
    let mut near = Workspace::with(setup);
    let folder = scratch();
    let mut drawings = Vec::new();
    for workspace in [&mut far, &mut near] {
        send!(workspace, StartEnsemble(5), Pin);
        send!(workspace, workspace.turn(Knob::Drift, 1.2), Restart);
        let panels = [Panel::all(workspace.draft.setup()), Panel::of_ensemble(1)].concat();
        let look = workspace.look(|view| View { panels, pixels: [(0, [30, 20])].into(), ..view });
        send!(workspace, look, Seek(0.0));
        send!(workspace, DropTracer { species: 0, x: 9.0, v: 1.0 }, Seek(3.0));
        send!(workspace, workspace.look(|view| View { peaks: Default::default(), ..view }));
        send!(workspace, Seek(3.0));
        workspace.assert_sound();
        drawings.push(svg::document(&workspace.sheet(), PAGE).unwrap());
    }
    assert!(drawings[0] == drawings[1]);
    for name in ["data.npz", "picture.svg"] {
        send!(far, export(name, None));
        send!(near, export(folder.path().join(name), None));
        let file = far.outbox.downloads.pop().unwrap();
        assert_eq!(file.name, name);
        assert!(file.bytes == std::fs::read(folder.path().join(name)).unwrap(), "{name}");
    }
}

#[test]
fn downloads_open_again_as_uploads_and_a_series_is_one_archive() {
    let (mut workspace, _) = remote(small("scheme.dt=0.1"));
    let setup = workspace.draft.setup().resolved();
    send!(workspace, export("a.png", None), export("a.h5", None), SaveSetup("a.toml".into()));
    for (file, time) in std::mem::take(&mut workspace.outbox.downloads).into_iter().zip([3.0, 3.0, 6.0]) {
        send!(workspace, Open(Opening::of_uploads(&[file]).unwrap()));
        assert_eq!(workspace.draft.setup().resolved(), setup);
        assert_close(workspace.runs[0].time(), time, 1e-12);
    }
    send!(workspace, export("film.png", Some(Series { range: [0.0, 2.0], frames: 2 })));
    let file = workspace.outbox.downloads.pop().unwrap();
    let mut archive = zip::ZipArchive::new(std::io::Cursor::new(file.bytes)).unwrap();
    assert!(file.name == "film.zip" && archive.len() == 2 && archive.by_name("film-0002.png").is_ok());
}

#[test]
fn an_uploaded_lesson_finds_its_setup_among_the_other_uploads() {
    let file = |name: &str, text: String| MemoryFile { name: name.into(), bytes: text.into() };
    let lesson =
        || file("lesson.toml", "title = 'T'\nstep = [{ title = 'A', setup = 'setups/mine.toml' }]".into());
    let setup = file("mine.toml", preset("two-stream", "").to_toml());
    assert!(matches!(Opening::of_uploads(&[setup, lesson()]), Ok(Opening::Lesson(_))));
    let refusal = Opening::of_uploads(&[lesson()]).unwrap_err().to_string();
    assert!(refusal.contains("choose it together with the lesson"), "{refusal}");
}

#[test]
fn a_sweep_finishes_beside_an_ensemble_which_can_then_be_cancelled() {
    let (mut workspace, _) = remote(noisy(""));
    workspace.update(StartEnsemble(10_000));
    workspace.update(SweepCfl);
    workspace
        .wait_until(|workspace| workspace.analysis.findings().sweep.is_some() && workspace.members() > 0);
    send!(workspace, workspace.cancel(JobKind::Ensemble));
    assert!(workspace.members() < 10_000);
}

#[test]
fn a_solver_that_dies_is_replaced_and_told_the_view_again() {
    let (mut workspace, switch) = remote(preset("landau-weak", SMALL));
    send!(workspace, workspace.look(|view| View { pixels: [(0, [8, 8])].into(), ..view }));
    workspace.update(export("lost.npz", None));
    switch.set(true);
    workspace.wait_until(Workspace::is_idle);
    assert!(workspace.refusal().contains("The solver stopped (killed)"));
    send!(workspace, Restart);
    assert!(workspace.runs[0].time() == 6.0 && workspace.runs[0].frame.species[0].phase_space.is_some());
}
