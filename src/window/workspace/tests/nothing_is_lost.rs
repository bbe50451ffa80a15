//! Saving, quitting, and jobs side by side.

use std::sync::mpsc;

use super::*;
use crate::{
    export::Series,
    runs::storage::{folder::RunFolder, health::Health},
    task::Clock,
    window::worker::Delivery,
};

fn recorded(setup: &Setup) -> tempfile::TempDir {
    let folder = scratch();
    drop(Recorder::start(folder.path(), setup, false).unwrap().run(|_| Ok(())));
    folder
}

impl Workspace {
    /// A job that takes no notice of being cancelled, and ends when the sender is used or dropped.
    fn spawn_blocked(&mut self, kind: JobKind) -> mpsc::Sender<()> {
        let (release, wait) = mpsc::channel();
        let (announce, has_begun) = mpsc::channel();
        let task = move |_: Clock| {
            announce.send(()).unwrap();
            let _ = wait.recv_timeout(DEADLINE);
            Ok(crate::task::Status::Done(Outcome::Delivery(Delivery::Wrote(String::new(), None))))
        };
        self.jobs.spawn(kind, vec![Work::Local(Box::new(|_| Ok(Box::new(task))))]).unwrap();
        has_begun.recv().unwrap();
        release
    }
}

#[test]
fn saving_an_opened_run_onto_itself_keeps_every_state() {
    let folder = recorded(&small("output.snapshot_every=1"));
    let before = files_in(folder.path());
    let mut workspace = Workspace::with(preset("landau-weak", SMALL));
    send!(workspace, OpenPath(folder.path().into()), SaveRun(folder.path().into()));
    assert!(matches!(workspace.outbox.notice(), Some(Ok(_))), "{:?}", workspace.outbox.notice());
    let after = files_in(folder.path());
    assert!(before.len() > 10 && before.iter().all(|(name, bytes)| after.get(name) == Some(bytes)));
}

#[test]
fn an_opened_run_outlives_the_replacement_of_its_folder() {
    let folder = recorded(&small("output.snapshot_every=1"));
    let mut workspace = Workspace::with(preset("landau-weak", SMALL));
    send!(workspace, OpenPath(folder.path().into()));
    let other = small("output.snapshot_every=1 species.ions.mass=9");
    Recorder::start(folder.path(), &other, true).unwrap().run(|_| Ok(())).unwrap();
    send!(workspace, Seek(3.0));
    assert_eq!(workspace.outbox.notice(), None);
    workspace.assert_sound();
}

#[test]
fn a_reopened_run_says_what_it_said_when_it_ran() {
    for overrides in ["species.electrons.v_max=4.6", "scheme.method=explicit scheme.cfl=0.4"] {
        let setup = preset("landau-strong-25", &format!("{SMALL} {overrides}"));
        let mut workspace = Workspace::with(setup.clone());
        let live = workspace.runs[0].health.clone();
        let topics = |health: &Health| Vec::from_iter(health.warnings.iter().map(|warning| warning.topic));
        assert!(live.failure.is_some() || topics(&live).iter().any(|topic| topic.arises_in_a_run()));
        let saved = scratch();
        send!(workspace, SaveRun(saved.path().into()), OpenPath(saved.path().into()));
        assert_eq!(workspace.runs[0].health, live);
        let (history, _) = RunFolder::open(saved.path()).unwrap().contents().unwrap();
        assert_eq!(history.end(), workspace.runs[0].time());

        let from_the_command_line = recorded(&setup);
        send!(workspace, OpenPath(from_the_command_line.path().into()));
        assert_eq!(workspace.runs[0].health.failure, live.failure);
        assert!(topics(&live).iter().all(|topic| topics(&workspace.runs[0].health).contains(topic)));
    }
}

#[test]
fn quitting_asks_about_a_running_export_and_goes_ahead_when_it_has_finished() {
    let mut workspace = Workspace::with(preset("landau-weak", SMALL));
    let export = workspace.spawn_blocked(JobKind::Export);
    workspace.update(Quit);
    assert_eq!(workspace.question.as_ref().unwrap().losses, ["An export has not finished."]);
    workspace.update(GoBack);
    assert!(workspace.question.is_none());
    assert!(!workspace.jobs.may_close() && workspace.jobs.is_running(JobKind::Export));
    workspace.update(Quit);
    drop(export);
    workspace.wait_until(|it| it.jobs.may_close());
}

#[test]
fn a_save_that_fails_stops_a_quit_that_waited_for_it() {
    let mut workspace = Workspace::with(preset("landau-weak", SMALL));
    let file = tempfile::NamedTempFile::new().unwrap();
    workspace.update(SaveRun(file.path().join("run")));
    send!(workspace, Quit);
    assert!(!workspace.jobs.may_close() && matches!(workspace.outbox.notice(), Some(Err(_))));
}

#[test]
fn nothing_drops_an_unsaved_ensemble_without_asking() {
    let mut workspace = Workspace::with(noisy(""));
    send!(workspace, StartEnsemble(2), StartEnsemble(3));
    send!(workspace, workspace.turn(Knob::Drift, 1.0));
    let other = copy_of_sample("ensemble-1");
    for message in [Quit, StartEnsemble(2).into(), OpenPath(other.path().into())] {
        send!(workspace, message);
        let losses = &workspace.question.as_ref().unwrap().losses;
        assert_eq!(*losses, ["3 members of the ensemble have not been saved."]);
        send!(workspace, GoBack);
        assert!(workspace.members() == 3 && !workspace.jobs.may_close());
    }
    send!(workspace, StartEnsemble(2), GoAhead);
    assert_eq!(workspace.members(), 2);
    let folder = scratch();
    send!(workspace, SaveEnsemble(folder.path().into()), Quit);
    assert!(workspace.jobs.may_close());
}

#[test]
fn an_opened_ensemble_is_saved_whole_with_its_new_members() {
    let mut workspace = Workspace::with(noisy(""));
    let stored = copy_of_sample("ensemble-1");
    let copy = scratch();
    send!(workspace, OpenPath(stored.path().into()), StartEnsemble(3));
    send!(workspace, SaveEnsemble(copy.path().into()));
    assert!(workspace.outbox.notice().cloned().unwrap().unwrap().ends_with(": 3 members"));
}

#[test]
fn an_export_and_the_live_run_go_on_beside_an_ensemble_whose_members_never_end() {
    // This mesh is large enough to be stepped by several threads.
    let setup = preset("ion-acoustic", "scheme.end_time=2");
    let mut workspace = Workspace::with(setup.clone());
    workspace.update(Edit(Box::new(setup.with(&["scheme.end_time=1e6"]).unwrap())));
    workspace.update(SetBudget(1 << 16));
    workspace.update(StartEnsemble(rayon::current_num_threads()));
    let folder = scratch();
    let path = folder.path().join("series.h5");
    let series = Some(Series { range: [0.0, 2.0], frames: 3 });
    workspace.update(Export(export::Request { path: path.clone(), page: PAGE, time: 0.0, series }, None));
    workspace.update(Seek(1.0));
    workspace.wait_until(|workspace| path.exists() && workspace.runs[0].time() == 1.0);
    send!(workspace, workspace.cancel(JobKind::Ensemble));
    assert_eq!(workspace.members(), 0);
}

#[test]
fn the_window_does_not_wait_for_a_job_that_it_replaces() {
    let mut workspace = Workspace::with(preset("landau-weak", SMALL));
    let stuck = workspace.spawn_blocked(JobKind::Sweep);
    send!(workspace, SweepCfl);
    assert!(workspace.analysis.findings().sweep.is_some());
    assert!(stuck.send(()).is_ok(), "the old job should still be waiting");
}

#[test]
fn a_sweep_belongs_to_the_plasma_that_it_was_started_on() {
    let mut workspace = Workspace::with(preset("landau-weak", SMALL));
    workspace.update(SweepCfl);
    send!(workspace, Open(Opening::of_setup(preset("landau-strong-25", SMALL))));
    assert!(workspace.analysis.findings().sweep.is_none());
    send!(workspace, SweepCfl, workspace.turn(Knob::Cfl, 2.0));
    assert!(workspace.analysis.findings().sweep.is_some());
    send!(workspace, workspace.turn(Knob::MassRatio, 100.0));
    assert!(workspace.analysis.findings().sweep.is_none());
}

#[test]
fn an_ensemble_counts_against_the_memory_budget() {
    let mut workspace = Workspace::with(noisy(""));
    send!(workspace, SetBudget(8), StartEnsemble(1000));
    let refusal = workspace.refusal();
    let fitting: usize = refusal.split(' ').nth(1).unwrap().parse().unwrap();
    send!(workspace, StartEnsemble(fitting - 10));
    assert_eq!(workspace.members(), fitting - 10);
    assert!((3 << 20..=4 << 20).contains(&workspace.ensemble.bytes_at_work(&workspace.jobs)));
    assert_eq!(workspace.runs.sent_budget(), 4 << 20);
}

#[test]
fn a_thousand_members_are_summarised_a_few_dozen_times() {
    let mut workspace = Workspace::with(noisy("scheme.end_time=2"));
    workspace.update(StartEnsemble(1000));
    let mut counts = Vec::new();
    while !workspace.jobs.is_empty() {
        std::thread::sleep(Duration::from_millis(1));
        workspace.poll();
        counts.push(workspace.members());
    }
    counts.dedup();
    assert_eq!(counts.last(), Some(&1000));
    // A summary after every member would look at half a million of them.
    assert!(counts.iter().sum::<usize>() < 10_000, "{counts:?}");
}
