use std::{fs, path::Path};

use super::{folder::RunFolder, health::Health, recorder::Recorder, saving::RunInMemory, table};
use crate::{
    Error, ErrorKind, Setup, Simulation,
    error::Result,
    message::Part,
    physics::{simulation::columns_of, theory::advice::Topic},
    runs::timeline::Timeline,
    testing::*,
};

fn small(overrides: &str) -> Setup {
    let mesh = "domain.cells=6 species.electrons.cells=12 species.ions.cells=9";
    preset("landau-strong-25", &format!("{mesh} scheme.cfl=1 scheme.end_time=3 {overrides}"))
}

fn record(folder: &Path, setup: &Setup) {
    Recorder::start(folder, setup, false).unwrap().run(|_| Ok(())).unwrap();
}

fn history(folder: &Path) -> String {
    fs::read_to_string(folder.join("history.csv")).unwrap()
}

/// An observer that interrupts a run once it has reached `time`.
fn stop_at(time: f64) -> impl Fn(&Simulation) -> Result<()> {
    move |simulation| if simulation.time() < time { Ok(()) } else { Err(Error::other("stop")) }
}

/// The message of a recorder that must not have started.
#[track_caller]
fn complaint(recorder: Result<Recorder>) -> String {
    recorder.err().unwrap().to_string()
}

/// Why a folder cannot be opened and wound to its end.
fn refusal(folder: &Path) -> String {
    let opened = Timeline::open(folder)
        .and_then(|(mut timeline, history)| timeline.seek(history.end(), false, |_| Ok(())));
    let error = opened.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Input);
    error.to_string()
}

#[test]
fn an_extended_run_is_the_run_that_its_setup_repeats() {
    for scheme in [
        "scheme.method=explicit scheme.cfl=0.1",
        "scheme.dt=0.25 output.snapshot_every=1",
        "scheme.method= scheme.cfl= species.electrons.v_max=3",
    ] {
        let extended = scratch();
        let unbroken = scratch();
        record(extended.path(), &small(scheme));
        Recorder::resume(extended.path(), &["scheme.end_time=5".into()]).unwrap().run(|_| Ok(())).unwrap();
        record(unbroken.path(), &RunFolder::open(extended.path()).unwrap().setup);
        assert_eq!(history(extended.path()), history(unbroken.path()));
        assert!(history(extended.path()).lines().last().unwrap().starts_with("5,"));
    }
}

#[test]
fn resuming_refuses_to_change_the_past() {
    let folder = scratch();
    record(folder.path(), &small(""));
    let before = history(folder.path());
    for (change, expected) in
        [("scheme.cfl=2", "can change only"), ("scheme.end_time=1", "already reached t = 3")]
    {
        assert!(complaint(Recorder::resume(folder.path(), &[change.into()])).contains(expected));
    }
    assert_eq!(history(folder.path()), before);
}

#[test]
fn a_torn_last_row_is_dropped() {
    let torn = scratch();
    let whole = scratch();
    assert!(Recorder::start(torn.path(), &small(""), false).unwrap().run(stop_at(1.0)).is_err());
    fs::write(torn.path().join("history.csv"), history(torn.path()) + "1.5,0.2").unwrap();
    Recorder::resume(torn.path(), &[]).unwrap().run(|_| Ok(())).unwrap();
    record(whole.path(), &small(""));
    assert_eq!(history(torn.path()), history(whole.path()));
}

#[test]
fn only_our_files_are_replaced_and_only_when_asked() {
    let folder = scratch();
    record(folder.path(), &small("output.snapshot_every=1"));
    let theirs = ["notes.txt", "snapshots/mine.state"].map(|name| folder.path().join(name));
    for path in &theirs {
        fs::write(path, "mine").unwrap();
    }
    assert!(complaint(Recorder::start(folder.path(), &small(""), false)).contains("--force"));
    let writer = Recorder::start(folder.path(), &small(""), true).unwrap();
    assert!(complaint(Recorder::resume(folder.path(), &[])).contains("another process is writing"));
    writer.run(|_| Ok(())).unwrap();
    assert!(theirs.iter().all(|path| path.exists()));
    assert_eq!(fs::read_dir(folder.path().join("snapshots")).unwrap().count(), 1);

    let foreign = scratch();
    fs::write(foreign.path().join("setup.toml"), "mine").unwrap();
    assert!(complaint(Recorder::start(foreign.path(), &small(""), true)).contains("would be lost"));
    assert_eq!(fs::read_dir(foreign.path()).unwrap().count(), 1);
}

#[test]
fn damaged_foreign_and_newer_files_are_refused_by_name() {
    let folder = scratch();
    record(folder.path(), &small(""));
    let spoil = |name: &str, change: &dyn Fn(&mut Vec<u8>)| {
        let path = folder.path().join(name);
        let sound = fs::read(&path).unwrap();
        let mut bytes = sound.clone();
        change(&mut bytes);
        fs::write(&path, bytes).unwrap();
        let message = refusal(folder.path());
        fs::write(&path, sound).unwrap();
        message
    };
    let length = fs::read(folder.path().join("checkpoint.state")).unwrap().len();
    // A sample of the whole file, and every byte of its version, its step and its setup's length.
    for at in (0..length).step_by(97).chain(16..40) {
        let flipped = spoil("checkpoint.state", &|bytes| bytes[at] ^= 0x55);
        assert!(flipped.contains("checkpoint.state"), "byte {at}");
        let cut = spoil("checkpoint.state", &|bytes| bytes.truncate(at));
        assert!(cut.contains("checkpoint.state"), "cut at {at}");
    }
    let replace = |name, from: &str, to: &str| {
        spoil(name, &|bytes| *bytes = String::from_utf8_lossy(bytes).replacen(from, to, 1).into())
    };
    assert!(spoil("checkpoint.state", &|bytes| bytes[16] = 4).contains("format 4 is newer"));
    let halved = spoil("history.csv", &|bytes| bytes.truncate(bytes.len() / 2));
    assert!(halved.contains("history.csv: it is cut short"));
    assert!(replace("history.csv", "\n0,", "\nx,").contains("line 2 is damaged"));
    assert!(replace("run.toml", "format = 1", "format = 2").contains("update Vlasoscope"));
    assert!(replace("setup.toml", "mass = 25", "mass = 26").contains("belongs to another setup"));
    assert!(refusal(scratch().path()).contains("has no run.toml"));
}

#[test]
fn run_format_1_opens_and_resumes() {
    let folder = copy_of_sample("run-1");
    let (mut timeline, stored) = Timeline::open(folder.path()).unwrap();
    let (fresh, _) = run(timeline.setup());
    timeline.seek(1.0, false, |_| Ok(())).unwrap();
    assert_eq!(stored.rows().len(), 5);
    assert_eq!(RunFolder::open(folder.path()).unwrap().saved_states().unwrap().len(), 4);
    for (old, new) in timeline.state().model.field().iter().zip(fresh.state().model.field()) {
        assert!((old - new).abs() < 1e-9);
    }
    let recorder = Recorder::resume(folder.path(), &["scheme.end_time=2".into()]).unwrap();
    assert_eq!(recorder.simulation().time(), 0.75);
    recorder.run(|_| Ok(())).unwrap();
    let (extended, _) = RunFolder::open(folder.path()).unwrap().contents().unwrap();
    assert!(extended.energy_error() < 1e-9);
}

#[test]
fn state_format_2_resumes_with_the_energy_that_had_escaped() {
    let folder = copy_of_sample("run-1-state-2");
    let recorder = Recorder::resume(folder.path(), &["scheme.end_time=4".into()]).unwrap();
    assert_eq!(recorder.simulation().time(), 1.5);
    assert!(recorder.simulation().state().model.ledger().outflows[0].excess.sum() > 1e-4);
    recorder.run(|_| Ok(())).unwrap();
    let (extended, _) = RunFolder::open(folder.path()).unwrap().contents().unwrap();
    assert!(extended.energy_error() < 1e-13);
}

#[test]
fn state_format_3_resumes_with_every_account_of_its_ledger() {
    let folder = copy_of_sample("run-1-state-3");
    let recorder = Recorder::resume(folder.path(), &["scheme.end_time=4".into()]).unwrap();
    assert_eq!(recorder.simulation().time(), 1.5);
    let resumed = recorder.run(|_| Ok(())).unwrap();
    let (unbroken, _) = run(resumed.setup());
    let [mut stored, mut fresh] = [resumed, unbroken].map(|run| run.state().model.ledger().clone());
    assert_eq!(stored.entries().iter().filter(|(_, amount)| amount.abs() > 1e-6).count(), 10);
    for ((_, stored), (_, fresh)) in stored.entries().into_iter().zip(fresh.entries()) {
        assert!((*stored - *fresh).abs() < 1e-12);
    }
}

#[test]
fn a_history_is_read_and_continued_by_the_names_of_its_columns() {
    let folder = copy_of_sample("run-1-state-3");
    let (whole, _) = RunFolder::open(folder.path()).unwrap().contents().unwrap();
    // The last column is the entropy. It goes, and the two before it change places.
    let mut text = String::new();
    for line in history(folder.path()).lines() {
        let mut fields = Vec::from_iter(line.split(','));
        fields.pop();
        fields.last_chunk_mut::<2>().unwrap().reverse();
        text += &(fields.join(",") + "\n");
    }
    fs::write(folder.path().join("history.csv"), &text).unwrap();
    let resumed = Recorder::resume(folder.path(), &[]).unwrap().run(|_| Ok(())).unwrap();
    let (read, _) = RunFolder::open(folder.path()).unwrap().contents().unwrap();
    assert_eq!(read.rows()[1].species, whole.rows()[1].species);
    assert_eq!(read.rows()[4].species, resumed.record().species);
    assert!(read.rows().iter().all(|row| row.extras[0].is_nan()));

    fs::write(folder.path().join("history.csv"), text.replace(",dt,", ",t,")).unwrap();
    assert!(refusal(folder.path()).contains("its columns are not those of the setup"));
}

#[test]
fn names_stay_text_in_a_table() {
    let mut setup = small("");
    setup.edit_species(0).name = "=α, \"β\"/<&".into();
    let header = table::header(&[columns_of(&setup).names(), vec!["=1+1".into()]].concat());
    let names = csv::Reader::from_reader(&header[..]).headers().unwrap().clone();
    assert!(names.iter().any(|name| name == "particles_=α, \"β\"/<&"));
    assert_eq!(names.iter().next_back(), Some("'=1+1"));
    let folder = scratch();
    record(folder.path(), &setup);
    assert_eq!(RunFolder::open(folder.path()).unwrap().contents().unwrap().0.end(), 3.0);
}

#[test]
fn a_forced_run_replaces_the_old_one_only_once_it_has_finished() {
    let folder = scratch();
    record(folder.path(), &small("output.snapshot_every=1"));
    let old = files_in(folder.path());
    let assert_old_is_whole = || {
        let now = files_in(folder.path());
        assert!(old.iter().all(|(name, bytes)| now.get(name) == Some(bytes)));
    };
    let blows_up = small("scheme.method=explicit scheme.cfl=2 scheme.end_time=30");
    assert!(Recorder::start(folder.path(), &blows_up, true).unwrap().run(|_| Ok(())).is_err());
    assert_old_is_whole();
    let new = small("species.ions.mass=100");
    assert!(Recorder::start(folder.path(), &new, true).unwrap().run(stop_at(1.0)).is_err());
    assert_old_is_whole();

    Recorder::resume(folder.path(), &[]).unwrap().run(|_| Ok(())).unwrap();
    let unbroken = scratch();
    record(unbroken.path(), &new);
    assert!(files_in(folder.path()) == files_in(unbroken.path()));
}

#[test]
fn a_move_that_was_killed_at_any_point_is_finished_by_the_next_reader() {
    let new = scratch();
    record(new.path(), &small("species.ions.mass=100 output.snapshot_every=2"));
    let expected = files_in(new.path());
    let order =
        ["setup.toml", "history.csv", "warnings.toml", "checkpoint.state", "snapshots/step-000000000.state"];
    for moved in 0..=order.len() {
        let folder = scratch();
        let incoming = folder.path().join(".vlasoscope-incoming");
        // The old run's states are removed before the first file moves.
        let old = if moved == 0 { "output.snapshot_every=1" } else { "scheme.end_time=0" };
        record(folder.path(), &small(old));
        copy_folder(new.path(), &incoming);
        fs::create_dir_all(folder.path().join("snapshots")).unwrap();
        for name in &order[..moved] {
            fs::rename(incoming.join(name), folder.path().join(name)).unwrap();
        }
        RunFolder::open(folder.path()).unwrap();
        assert!(files_in(folder.path()) == expected, "after {moved} files");
    }
}

#[test]
fn a_save_that_is_cancelled_at_any_point_leaves_what_was_there() {
    let folder = scratch();
    record(folder.path(), &small("output.snapshot_every=1"));
    let before = files_in(folder.path());
    let (simulation, history) = run(&small("species.ions.mass=100"));
    let checkpoints = [simulation.state().clone().into()];
    let run =
        RunInMemory { history: &history, health: &Health::default(), checkpoints: &checkpoints, saved: &[] };
    for last in [0.0, 0.6] {
        let cancel = |done: f64| if done > last { Err(Error::other("cancelled")) } else { Ok(()) };
        for path in [folder.path().into(), folder.path().join("new")] {
            run.save(&path, &cancel).unwrap_err();
        }
        assert!(files_in(folder.path()) == before);
        assert!(!folder.path().join("new").exists());
    }
}

#[test]
fn resuming_a_run_with_no_saved_state_keeps_its_history_until_it_has_caught_up() {
    let folder = scratch();
    record(folder.path(), &small(""));
    fs::remove_file(folder.path().join("checkpoint.state")).unwrap();
    let before = history(folder.path());
    assert!(Recorder::resume(folder.path(), &["scheme.end_time=1".into()]).is_err());
    assert!(Recorder::resume(folder.path(), &[]).unwrap().run(stop_at(1.0)).is_err());
    assert_eq!(history(folder.path()), before);
}

#[test]
fn a_checkpoint_that_cannot_be_replaced_does_not_end_the_run() {
    let folder = scratch();
    let recorder = Recorder::start(folder.path(), &small(""), false).unwrap();
    // No system renames a file over a folder. Windows refuses in the same way while the file is open.
    fs::create_dir(folder.path().join("checkpoint.state")).unwrap();
    assert!(recorder.run(|_| Ok(())).unwrap().is_finished());
    assert!(Recorder::resume(folder.path(), &[]).unwrap().simulation().time() > 2.0);
}

fn health(folder: &Path) -> Health {
    let (history, saved) = RunFolder::open(folder).unwrap().contents().unwrap();
    Health::read(folder, &history, &saved).unwrap()
}

#[test]
fn a_folder_keeps_its_warnings_through_a_resume_and_an_older_one_is_inspected() {
    let folder = scratch();
    let mut heard = Vec::new();
    let setup = small("species.electrons.v_max=4 scheme.end_time=30");
    let recorder = Recorder::start(folder.path(), &setup, false).unwrap();
    assert!(recorder.run_and_warn(stop_at(10.0), |warning| heard.push(warning.clone())).is_err());
    let recorder = Recorder::resume(folder.path(), &[]).unwrap();
    recorder.run_and_warn(|_| Ok(()), |warning| heard.push(warning.clone())).unwrap();
    assert!(heard[0].message.text().contains("electrons are escaping"));
    assert_eq!(health(folder.path()), Health { warnings: heard.clone(), failure: None });

    fs::remove_file(folder.path().join("warnings.toml")).unwrap();
    assert!(health(folder.path()).warnings.contains(&heard[0]));
}

#[test]
fn warnings_of_every_format_open_with_their_keys_and_remedies() {
    for (name, count, retry_cfl) in [("warnings-1.toml", 2, None), ("warnings-2.toml", 1, Some(0.13))] {
        let folder = copy_of_sample("run-1");
        fs::copy(sample(name), folder.path().join("warnings.toml")).unwrap();
        let Health { warnings, failure } = health(folder.path());
        assert_eq!(warnings.len(), count);
        assert_eq!(warnings[0].topic, Topic::Escaping);
        assert!(matches!(&warnings[0].message.parts[1], Part::Key(key) if key == "v_max"));
        let failure = failure.unwrap();
        assert!(failure.to_string().starts_with("the run blew up"));
        assert_eq!(failure.message.retry_cfl(), retry_cfl);
    }
}
