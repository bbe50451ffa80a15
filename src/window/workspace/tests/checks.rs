//! The window finds out how far a run can be trusted.

use super::*;
use crate::{plots::figure::Mark, runs::check::Verdict};

fn headline(workspace: &Workspace) -> Option<String> {
    Some(workspace.runs[0].check.as_ref()?.headline())
}

fn doubt(workspace: &Workspace) -> Option<[f64; 2]> {
    let chart = workspace.scene(&workspace.view).chart(panels::energy::PANEL, 0);
    chart.marks.iter().find_map(|mark| if let Mark::Doubt(range, ..) = mark { Some(*range) } else { None })
}

#[test]
fn a_cheap_run_is_checked_by_itself_and_one_click_mends_its_step() {
    let mut workspace = Workspace::with(case("landau-long-wave", "scheme.dt=0.4 domain.cells=8"));
    assert_eq!(headline(&workspace).unwrap(), "step too long after t = 3.6");
    assert_close(doubt(&workspace).unwrap()[0], 3.6, 1e-9);
    send!(workspace, Refine);
    assert!(workspace.runs[0].setup().time_step(0.0) < 0.1);
    assert!(headline(&workspace).unwrap().starts_with("converged to "));
    assert_eq!(doubt(&workspace), None);
}

#[test]
fn an_edit_cancels_a_quiet_check_and_a_verdict_never_lands_on_another_run() {
    let mut workspace = Workspace::on_threads(preset("two-stream", ""));
    workspace.wait_until(|workspace| workspace.jobs.is_running(JobKind::QuietCheck));
    workspace.update(Edit(Box::new(preset("landau-weak", SMALL))));
    workspace.poll();
    assert!(!workspace.jobs.is_checking() && headline(&workspace).is_none());
    send!(workspace, SetSpeed(SPEEDS.len() - 1), Restart);
    assert_eq!(workspace.runs[0].check.as_ref().unwrap().setup(), workspace.draft.setup());
}

#[test]
fn a_dear_run_waits_for_the_button() {
    let mut workspace = Workspace::on_threads(preset("landau-weak", "scheme.end_time=1e5"));
    send!(workspace, Seek(1.0));
    assert_eq!(headline(&workspace), None);
    workspace.update(CheckRun);
    assert!(workspace.jobs.is_checking());
    send!(workspace, workspace.cancel(JobKind::Check));
    assert_eq!(headline(&workspace), None);
}

#[test]
fn a_lesson_s_run_is_not_checked_before_the_reader_has_seen_it() {
    let mut workspace = Workspace::with(preset("landau-weak", SMALL));
    let lesson = Lesson::open("stable-not-accurate".as_ref()).unwrap();
    send!(workspace, Open(Opening::Lesson(lesson)), EnterStep(1));
    assert_eq!(headline(&workspace), None);
    send!(workspace, RunStep);
    assert!(matches!(workspace.runs[0].check.as_ref().unwrap().verdict(), Verdict::Unresolved(_)));
}

#[test]
fn playing_shows_moments_between_long_steps_and_pausing_shows_a_step() {
    let mut workspace = Workspace::on_threads(preset("landau-weak", "domain.cells=8 view.speed=0.2"));
    workspace.wait_until(|workspace| workspace.runs.first().is_some_and(|run| run.time() % 0.5 != 0.0));
    assert!(workspace.runs[0].history.end() >= workspace.runs[0].time());
    send!(workspace, TogglePlay);
    assert_eq!(workspace.runs[0].time() % 0.5, 0.0);
    workspace.assert_sound();
}

#[test]
fn a_run_that_is_played_slowly_ends_on_its_last_step() {
    let changes = "domain.cells=8 scheme.method=semi-lagrangian scheme.dt=0.5 scheme.end_time=1 view.speed=2";
    let mut workspace = Workspace::on_threads(preset("landau-weak", changes));
    workspace.wait_until(|workspace| workspace.is_idle() && !workspace.runs.is_empty());
    assert_eq!(workspace.runs[0].time(), 1.0);
}
