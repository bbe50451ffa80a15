//! `link`, and a link in the place of a setup.

use super::*;

impl Shell {
    fn link(&self, arguments: &str) -> String {
        self.succeeds(&format!("link {arguments}")).out.trim().into()
    }
}

#[test]
fn a_link_runs_as_its_setup_does_and_takes_overrides() {
    let shell = Shell::new();
    let link = shell.link(&format!("landau-weak {SMALL}"));
    shell.succeeds(&format!("run {link} --set scheme.end_time=3 --out linked"));
    shell.succeeds(&format!("run landau-weak {SMALL} --set scheme.end_time=3 --out direct"));
    assert_eq!(shell.read("linked/history.csv"), shell.read("direct/history.csv"));
    assert_eq!(shell.succeeds(&format!("theory {link}")).out, shell.succeeds("theory landau-weak").out);
    let mailed = format!(
        "https://filter.example/?url=https%3A%2F%2Fexample.org%2F{}&data=1",
        link.replace('#', "%23")
    );
    assert_eq!(shell.link(&mailed), format!("https://example.org/{link}"));
    shell.fails(&format!("theory {}", &link[..link.len() - 4]), 2, "cut short");
    shell.fails("theory https://example.org/plasma/", 2, "after the # sign");
}

// Windows keeps settings in a folder that the environment cannot move.
#[cfg(unix)]
#[test]
fn the_base_is_remembered_once_it_has_been_given() {
    let shell = Shell::new();
    let first = shell.succeeds("link two-stream");
    assert!(first.out.starts_with("vlasoscope.html#v1.") && first.err.contains("--base"));
    let given = shell.link("two-stream --base https://example.org/plasma/");
    shell.fails("link two-stream --base example.com", 2, "not a web address");
    assert!(given.starts_with("https://example.org/plasma/#v1."));
    assert_eq!(shell.link("two-stream"), given);
}

#[test]
fn a_lecturer_s_lesson_travels_with_the_setup_that_it_names() {
    let author = Shell::new();
    let setup = author.succeeds("presets landau-weak").out.replace("temperature = 1", "temperature = 2");
    fs::write(author.0.path().join("hot.toml"), setup).unwrap();
    let lesson =
        "title = 'Ours'\nstep = [{ title = 'A', setup = 'two-stream' }, { title = 'B', setup = 'hot.toml' }]";
    fs::write(author.0.path().join("lesson.toml"), lesson).unwrap();
    let link = author.link("lesson.toml --step 2");
    assert_eq!(Shell::new().succeeds(&format!("theory {link}")).out, author.succeeds("theory hot.toml").out);
    author.fails("link lesson.toml --step 3", 2, "steps 1 to 2");
}

#[test]
fn a_step_is_chosen_by_its_number_or_its_id() {
    let shell = Shell::new();
    let lesson = "title = 'Ours'\nsetup = 'echo'\nstep = [{ title = 'A' }, { id = 'ride', title = 'B' }]";
    fs::write(shell.0.path().join("lesson.toml"), lesson).unwrap();
    assert_eq!(shell.link("lesson.toml --step ride"), shell.link("lesson.toml --step 2"));
    assert!(shell.link("trapping --step ride").contains("#v3."));
    shell.fails("link trapping --step rid", 2, "did you mean ride?");
}

#[test]
fn a_large_run_from_a_link_needs_a_yes() {
    let shell = Shell::new();
    let link = shell.link("ion-acoustic-s1 --set scheme.end_time=0");
    shell.fails(&format!("run {link} --out large"), 2, "Add --yes");
    shell.fails(&format!("ensemble {link} --runs 1 --out large"), 2, "Add --yes");
    assert!(!shell.has("large"));
    shell.succeeds(&format!("ensemble {link} --runs 1 --out large --yes"));
}

#[test]
fn a_frame_and_a_qr_code_are_made_and_bad_choices_are_named() {
    let shell = Shell::new();
    let html = shell.link("landau-weak --embed --slider k --panel modes --html --qr code.png");
    assert!(html.starts_with("<iframe src=\"") && shell.has("code.png"));
    shell.fails("link landau-weak --embed --slider noise", 2, "use one of k, amplitude");
    shell.fails("link landau-weak --time 1e3", 2, "outside the run");
    shell.fails("link landau-weak --qr code.svg", 2, ".png");
}

#[test]
fn quoted_text_cannot_drive_the_terminal() {
    let outcome = Shell::finish(Shell::new().vlasoscope("theory landau-weak --set \u{1b}clear=1"));
    assert!(outcome.err.contains("clear") && !outcome.err.contains('\u{1b}'));
}
