/// Sends each message once the one before has had its effect.
macro_rules! send {
    ($workspace:ident, $($message:expr),+ $(,)?) => {{$(
        $workspace.update($message);
        $workspace.wait_until(Workspace::is_idle);
    )+}};
}

mod any_order;
mod checks;
mod nothing_is_lost;
mod remote;
mod theory;
mod touch;

use std::{
    path::PathBuf,
    time::{Duration, Instant},
};

use super::{
    AnalysisMessage::*, CourseMessage::*, DraftMessage::*, EnsembleMessage::*, Message::*,
    PlaybackMessage::*, RunsMessage::*, *,
};
use crate::{
    export::{self, PAGE},
    lessons::{LESSONS, Lesson},
    plots::{figure::Sheet, panels},
    runs::storage::recorder::Recorder,
    setup::knobs::Knob,
    testing::*,
    window::worker::{Request, Threads},
};

/// Far longer than anything takes; it only keeps a fault from hanging the tests.
pub const DEADLINE: Duration = Duration::from_secs(300);
pub const SMALL: &str = "domain.cells=8 species.electrons.cells=24 species.ions.cells=16 scheme.end_time=6";

pub fn small(overrides: &str) -> Setup {
    preset("landau-weak", &format!("{SMALL} {overrides}"))
}

pub fn noisy(overrides: &str) -> Setup {
    preset("ion-acoustic", &format!("{SMALL} species.electrons.noise.modes=4 {overrides}"))
}

impl Workspace {
    fn on_threads(setup: Setup) -> Self {
        let worker = Rc::new(Threads::spawn(Arc::new(|| {})).unwrap());
        Self::new(Opening::of_setup(setup), worker, Arc::new(|| {})).unwrap()
    }

    fn with(setup: Setup) -> Self {
        let mut workspace = Self::on_threads(setup);
        send!(workspace, SetSpeed(SPEEDS.len() - 1));
        workspace
    }

    pub fn is_idle(&self) -> bool {
        !self.playback.is_busy() && self.jobs.is_empty()
    }

    fn wait_until(&mut self, condition: impl Fn(&Self) -> bool) {
        let began = Instant::now();
        self.poll();
        while !condition(self) {
            let notice = self.outbox.notice();
            assert!(began.elapsed() < DEADLINE, "still waiting: {:?}, {notice:?}", self.playback);
            std::thread::sleep(Duration::from_millis(1));
            self.poll();
        }
    }

    fn cancel(&self, kind: JobKind) -> Message {
        Cancel(self.jobs.iter().find(|job| job.kind == kind).unwrap().id)
    }

    fn look(&self, change: impl FnOnce(View) -> View) -> Message {
        Look(change(self.view.clone()).into())
    }

    fn refusal(&self) -> String {
        self.outbox.notice().cloned().unwrap().unwrap_err().to_string()
    }

    fn members(&self) -> usize {
        self.ensemble.statistics().unwrap().members.len()
    }

    fn sheet(&self) -> Sheet {
        self.scene(&self.view).sheet()
    }

    fn turn(&self, knob: Knob, value: f64) -> DraftMessage {
        let mut setup = self.draft.setup().clone();
        knob.set(&mut setup, value);
        Edit(Box::new(setup))
    }

    /// Each history is the start of an undisturbed run of its setup, and holds the frame on show.
    fn assert_sound(&self) {
        for shown in self.runs.iter() {
            let mut fresh = crate::Simulation::new(shown.setup()).unwrap();
            for row in shown.history.rows() {
                assert_eq!(format!("{row:?}"), format!("{:?}", fresh.record()));
                drop(fresh.step());
            }
            assert_eq!(shown.history.rows()[shown.frame.step].field_energy, shown.frame.record.field_energy);
        }
    }
}

#[test]
fn the_timeline_rewinds_steps_and_loops() {
    let mut workspace = Workspace::with(small("scheme.dt=0.1"));
    assert_eq!(workspace.runs[0].time(), 6.0);
    send!(workspace, Seek(2.03));
    assert_eq!(workspace.runs[0].frame.step, 20);
    [1, 1, 1, -1].into_iter().for_each(|count| workspace.update(Step(count)));
    workspace.wait_until(Workspace::is_idle);
    assert_eq!(workspace.runs[0].frame.step, 22);
    send!(workspace, SetSpeed(4), SetLoop(Some([1.0, 3.0])));
    workspace.update(TogglePlay);
    workspace.wait_until(|workspace| workspace.runs[0].time() < 2.0);
    send!(workspace, TogglePlay);
    assert!((1.0..=3.0).contains(&workspace.runs[0].time()));
    workspace.assert_sound();
}

#[test]
fn up_to_six_runs_are_compared_at_one_time() {
    let mut workspace = Workspace::with(preset("landau-weak", SMALL));
    for cfl in [0.3, 0.4, 0.5, 0.6, 0.7, 0.8] {
        send!(workspace, Pin, workspace.turn(Knob::Cfl, cfl), Restart);
    }
    send!(workspace, Pin);
    assert!(workspace.refusal().contains("Up to 6"));
    send!(workspace, Seek(3.0));
    let mut colours: Vec<usize> = workspace.runs.iter().map(|run| run.colour).collect();
    colours.sort();
    assert_eq!(colours, [0, 1, 2, 3, 4, 5]);
    let time = workspace.runs[0].time();
    assert!(workspace.runs.iter().all(|run| (run.time() - time).abs() <= 0.51 * run.frame.record.dt));
    let chart = workspace.scene(&workspace.view).chart(panels::modes::PANEL, 0);
    let has_curve = |name: &str| chart.curves.iter().any(|curve| curve.name == name);
    assert!(has_curve("cfl 0.8") && has_curve("dt 0.5"));
    workspace.assert_sound();
}

#[test]
fn a_dragged_slider_ends_with_the_last_value_s_whole_run() {
    let mut workspace = Workspace::with(preset("landau-weak", SMALL));
    workspace.update(FollowSliders(true));
    for notch in 0..=30 {
        workspace.update(workspace.turn(Knob::MassRatio, 10.0 + f64::from(notch)));
        workspace.poll();
    }
    workspace
        .wait_until(|workspace| workspace.is_idle() && workspace.runs[0].setup().species[1].mass == 40.0);
    assert_eq!(workspace.runs[0].history.end(), 6.0);
    workspace.assert_sound();
}

#[test]
fn a_changed_mass_or_temperature_keeps_the_mesh_as_many_thermal_speeds_wide() {
    let mut workspace = Workspace::with(preset("ion-acoustic", "scheme.end_time=1"));
    send!(workspace, workspace.turn(Knob::MassRatio, 400.0));
    send!(workspace, workspace.turn(Knob::TemperatureRatio, 8.0));
    assert_close(workspace.draft.setup().species[1].v_max(), 1.5 / 4.0 / 2.0, 1e-12);
    assert!(workspace.has_edits() && workspace.runs[0].setup().species[1].mass == 25.0);
}

#[test]
fn a_drift_from_the_slider_lasts() {
    let mut workspace = Workspace::with(preset("landau-weak", "scheme.end_time=3"));
    send!(workspace, workspace.turn(Knob::Drift, 1.0), Restart);
    assert_close(workspace.runs[0].history.rows().last().unwrap().mean_current, -1.0, 0.01);
}

#[test]
fn playing_a_lesson_s_step_counts_as_running_it() {
    let mut workspace = Workspace::with(preset("landau-weak", SMALL));
    send!(workspace, OpenPath("trapping".into()));
    workspace.update(TogglePlay);
    assert_eq!(workspace.course.reading().unwrap().phase, Phase::Observe);
}

#[test]
fn a_panic_in_the_worker_becomes_a_message_and_the_next_run_works() {
    let mut workspace = Workspace::with(preset("landau-weak", SMALL));
    workspace.worker.send(Request::Panic);
    workspace.wait_until(|workspace| workspace.outbox.notice().is_some());
    assert!(workspace.refusal().contains("internal fault (asked to)"));
    let old = workspace.runs[0].id;
    send!(workspace, Seek(1.0), TogglePlay);
    assert!(workspace.runs[0].id != old && workspace.runs[0].time() == 6.0);
}

#[test]
fn a_run_that_cannot_start_or_be_saved_loses_nothing() {
    let mut workspace = Workspace::with(preset("landau-weak", SMALL));
    // Negative only near x = 0, between the points that the setup's own check looks at.
    let sliver = ["species.ions.maxwellians=", "species.ions.v_max=1", "species.ions.distribution=x - 0.1"];
    let folder = scratch();
    let id = workspace.runs[0].id;
    std::fs::write(folder.path().join("file"), "").unwrap();
    let edit = Edit(Box::new(workspace.draft.setup().with(&sliver).unwrap()));
    send!(workspace, edit);
    send!(workspace, Restart);
    assert!(workspace.refusal().contains("species.ions.distribution"));
    send!(workspace, SaveRun(folder.path().join("file/run")));
    assert!(workspace.refusal().contains("cannot write"));
    send!(workspace, Seek(3.0));
    assert!(workspace.runs[0].id == id && (workspace.runs[0].time() - 3.0).abs() < 0.2);
}

#[test]
fn a_saved_run_reopens_and_resumes_and_an_export_is_of_the_rewound_time() {
    let folder = scratch();
    let setup = small("scheme.dt=0.02");
    let saved = folder.path().join("saved");
    let unbroken = folder.path().join("unbroken");
    let picture = folder.path().join("moment.png");
    let mut workspace = Workspace::with(setup.clone());
    workspace.update(Restart);
    send!(workspace, Seek(4.0), Seek(1.0), SaveRun(saved.clone()));
    let request = export::Request { path: picture.clone(), page: PAGE, time: 1.0, series: None };
    let end = workspace.runs[0].history.end();
    send!(workspace, Export(request, None), OpenPath(saved.clone()));
    assert_eq!(workspace.runs[0].time(), end);
    assert_eq!(workspace.outbox.recent[..2], [saved.clone(), picture.clone()]);
    send!(workspace, Seek(2.0), TogglePlay);
    workspace.assert_sound();
    send!(workspace, OpenPath(picture));
    assert_eq!(workspace.runs[0].frame.step, 50);

    Recorder::resume(&saved, &[]).unwrap().run(|_| Ok(())).unwrap();
    Recorder::start(&unbroken, &setup, false).unwrap().run(|_| Ok(())).unwrap();
    let history = |folder: PathBuf| std::fs::read(folder.join("history.csv")).unwrap();
    assert!(history(saved) == history(unbroken));
}

#[test]
fn an_ensemble_fills_in_and_can_be_cancelled_saved_and_reopened() {
    let mut workspace = Workspace::with(noisy(""));
    workspace.update(StartEnsemble(10_000));
    workspace.wait_until(|workspace| workspace.members() >= 20);
    let folder = scratch();
    send!(workspace, workspace.cancel(JobKind::Ensemble), SaveEnsemble(folder.path().into()));
    let table = workspace.ensemble.statistics().unwrap().table();
    assert!(workspace.members() < 10_000 && matches!(workspace.outbox.notice(), Some(Ok(_))));

    let mut reopened = Workspace::with(preset("landau-weak", SMALL));
    send!(reopened, OpenPath(folder.path().into()));
    assert!(reopened.ensemble.statistics().unwrap().table() == table);
    let charts = reopened.sheet().charts;
    assert!(charts.iter().all(|(_, chart)| chart.absence.is_none() || chart.title.starts_with("t =")));
}

#[test]
fn every_lesson_can_be_walked_through_and_leaves_no_panel_empty() {
    let mut workspace = Workspace::with(preset("landau-weak", SMALL));
    for known in LESSONS {
        let lesson = Lesson::from_toml(known.text).unwrap();
        send!(workspace, Open(Opening::Lesson(lesson.clone())));
        for (index, step) in lesson.steps.iter().enumerate() {
            send!(workspace, EnterStep(index));
            assert!(workspace.course.is_predicting() && workspace.runs[0].time() == 0.0);
            if step.is_challenge() {
                for (message, is_met) in [(RunStep, false), (ShowSolution, true)] {
                    workspace.update(message);
                    // A check of each run would take seven times as long.
                    workspace.wait_until(|it| {
                        !it.playback.is_busy() && it.jobs.iter().all(|job| job.kind == JobKind::QuietCheck)
                    });
                    let outcome = workspace.course.reading().unwrap().outcome.clone().unwrap();
                    assert_eq!(outcome.is_ok(), is_met, "{}: {outcome:?}", step.title);
                }
            } else if workspace.view.needs(crate::plots::Need::Sweep) {
                send!(workspace, RunStep);
                assert_eq!(workspace.course.reading().unwrap().phase, Phase::Explain);
            } else {
                // The lessons' own test runs each step to its end.
                workspace.update(RunStep);
                send!(workspace, Seek(0.1 * step.run_to));
            }
            assert_eq!(workspace.runs.len(), 1 + step.companions.len());
            let absence = workspace.sheet().charts.into_iter().find_map(|(_, chart)| chart.absence);
            assert_eq!(absence, None, "{}", step.title);
        }
    }
}
