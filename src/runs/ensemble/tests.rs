use std::{fs, path::Path, sync::Mutex};

use super::*;
use crate::testing::{copy_of_sample, preset, scratch};

fn small(overrides: &str) -> Setup {
    let mesh = "domain.cells=8 species.electrons.cells=16 species.ions.cells=8 species.electrons.noise.modes=4 scheme.end_time=5";
    preset("ion-acoustic", &format!("{mesh} {overrides}"))
}

fn fill(path: &Path, setup: &Setup, numbers: &[usize]) -> Statistics {
    let folder = EnsembleFolder::join(path, setup).unwrap();
    run(setup, &folder.missing(numbers.iter().copied()), &|_| Ok(()), &|member| folder.save(&member?))
        .unwrap();
    Statistics::of_folder(&folder).unwrap()
}

#[test]
fn members_differ_and_their_order_does_not_matter() {
    let at_once = scratch();
    let piecemeal = scratch();
    let numbers = Vec::from_iter(1..=24);
    let whole = fill(at_once.path(), &small(""), &numbers);
    fill(piecemeal.path(), &small(""), &[24, 3, 17]);
    assert_eq!(fill(piecemeal.path(), &small(""), &numbers).table(), whole.table());
    assert!(whole.defined().count() > 600);
    for (time, summary) in whole.defined() {
        assert!(summary.std > 0.0, "t = {time}");
        assert!(summary.p_value.is_finite(), "t = {time}");
    }
}

#[test]
fn the_common_grid_passes_through_a_member_s_own_values() {
    let folder = scratch();
    let setup = small("scheme.end_time=8.75");
    let statistics = fill(folder.path(), &setup, &[7]);
    let (_, history) = crate::testing::run(&member_setup(&setup, 7));
    // The grid's spacing is 0.01, so its 300th time is that of the member's third step.
    assert_eq!(statistics.times[299], 3.0);
    assert_eq!(statistics.members[&7][299], history.rows()[3].resistivity);
}

#[test]
fn a_folder_refuses_another_setup_and_a_damaged_member() {
    let folder = scratch();
    fill(folder.path(), &small(""), &[1]);
    let refusal =
        EnsembleFolder::join(folder.path(), &small("species.ions.mass=30")).unwrap_err().to_string();
    assert!(refusal.contains("another setup"), "{refusal}");
    assert!(refusal.contains("ions mass 25"), "{refusal}");
    let member = folder.path().join("members/member-00001.csv");
    let text = fs::read(&member).unwrap();
    fs::write(&member, &text[..text.len() - 10]).unwrap();
    let damaged = EnsembleFolder::open(folder.path()).unwrap();
    assert!(Statistics::of_folder(&damaged).unwrap_err().to_string().contains("member-00001.csv"));
    assert!(check(&preset("landau-weak", "")).is_err());
}

#[test]
fn a_failed_member_does_not_stop_the_rest() {
    // Noise this strong makes f negative for some phases and not for others.
    let with_seed = |seed| {
        small("").with(&["species.electrons.noise.field=7.8", &format!("species.electrons.seed={seed}")])
    };
    let setup = (1..).find_map(|seed| with_seed(seed).ok()).unwrap();
    let outcomes = Mutex::new(Vec::new());
    let deliver = |member: Result<Member>| {
        outcomes.lock().unwrap().push(member);
        Ok(())
    };
    run(&setup, &Vec::from_iter(1..=30), &|_| Ok(()), &deliver).unwrap();
    let (sound, failed): (Vec<_>, Vec<_>) =
        outcomes.into_inner().unwrap().into_iter().partition(Result::is_ok);
    assert_eq!(sound.len() + failed.len(), 30);
    assert!(!sound.is_empty());
    assert!(failed[0].as_ref().unwrap_err().to_string().starts_with("member "));
}

#[test]
fn format_1_opens_and_its_members_are_still_the_same_runs() {
    let stored = copy_of_sample("ensemble-1");
    let old = Statistics::of_folder(&EnsembleFolder::open(stored.path()).unwrap()).unwrap();
    let new = fill(scratch().path(), &old.setup, &[1, 2]);
    for number in [1, 2] {
        crate::testing::assert_close(new.members[&number][874], old.members[&number][874], 1e-4);
    }
    assert_eq!(fill(stored.path(), &old.setup, &[1, 2, 3]).members.len(), 3);
}

#[test]
fn an_ensemble_that_states_no_step_goes_on_with_the_one_that_it_began_with() {
    let folder = scratch();
    let free = small("").with(&["scheme.method=", "scheme.dt="]).unwrap();
    let stored = free.with(&["scheme.cfl=5"]).unwrap();
    fill(folder.path(), &stored, &[1]);
    let joined = EnsembleFolder::join(folder.path(), &free).unwrap();
    assert!(
        free.with_defaults_of(&joined.setup).takes_same_steps(&stored) && !free.takes_same_steps(&stored)
    );
}
