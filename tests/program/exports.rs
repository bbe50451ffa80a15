//! What `export` writes, and what it says about its flags.

use std::fs;

use super::{SMALL, Shell};

const BYTE_ORDER_MARK: char = '\u{feff}';

/// A shell with a short run in the folder `run`, whose ions have a name that is not ASCII.
fn with_run() -> Shell {
    let shell = Shell::new();
    shell.succeeds(&format!(
        "run landau-strong-25 {SMALL} --set scheme.dt=0.25 --set scheme.end_time=20 --set units.density=7e6 \
         --set units.electron_temperature=2 --set species.ions.name=α --out run"
    ));
    shell
}

#[test]
fn a_plot_s_csv_is_marked_as_utf8_unless_it_is_ascii() {
    let shell = with_run();
    for panel in ["modes", "energy", "phase-space --size 300x200"] {
        shell.succeeds(&format!("export run --panel {panel} --out plot.csv"));
        let table = shell.read("plot.csv");
        let unmarked = table.strip_prefix(BYTE_ORDER_MARK).expect(panel);
        assert!(!unmarked.is_ascii() && !unmarked.contains(BYTE_ORDER_MARK), "{panel}");
    }
    shell.succeeds("export run --panel iterations --si --out plain.csv");
    let table = shell.read("plain.csv");
    assert!(table.is_ascii() && table.starts_with("t [s],"), "{table}");
}

#[test]
fn a_history_is_written_with_no_mark_but_resumes_with_one() {
    let shell = with_run();
    let history = shell.read("run/history.csv");
    assert!(history.starts_with("t,") && history.contains("particles_α"));

    fs::write(shell.0.path().join("run/history.csv"), format!("{BYTE_ORDER_MARK}{history}")).unwrap();
    shell.succeeds("resume run --set scheme.end_time=21");
    shell.succeeds("run run/setup.toml --out unbroken");
    let unbroken = shell.read("unbroken/history.csv");
    assert_eq!(shell.read("run/history.csv"), format!("{BYTE_ORDER_MARK}{unbroken}"));
}

#[test]
fn a_flag_either_changes_the_file_or_gets_a_note() {
    let shell = with_run();
    let export = |flags: &str, file: &str| {
        let said = shell.succeeds(&format!("export run {flags} --out {file}")).err;
        (fs::read(shell.0.path().join(file)).unwrap(), said)
    };
    for (usual_flags, file) in [
        ("", "state.npz"),
        ("", "state.h5"),
        ("", "modes.csv"),
        ("--panel stability", "stability.csv"),
        ("--panel omega-k", "waves.csv"),
        ("--panel average", "average.csv"),
        ("--panel phase-space --size 300x200", "phase-space.csv"),
        ("--panel field", "field.svg"),
        ("--panel phase-space --size 300x200", "phase-space.png"),
        ("--panel field --size 300x200 --frames 1", "field.gif"),
    ] {
        let (usual, said) = export(usual_flags, file);
        assert!(!said.contains("no effect"), "{file}: {said}");
        for (flag, value) in
            [("--panel", "energy"), ("--show", "log-f"), ("--size", "400x300"), ("--dark", ""), ("--si", "")]
        {
            if usual_flags.contains(&format!("{flag} ")) {
                continue;
            }
            let (bytes, said) = export(&format!("{usual_flags} {flag} {value}"), file);
            let has_note = said.contains(&format!("{flag} has no effect"));
            assert_eq!(has_note, bytes == usual, "{flag} for {file}: {said}");
        }
    }
}

#[test]
#[cfg_attr(target_os = "macos", ignore = "ffmpeg is also looked for off the PATH")]
fn an_mp4_without_ffmpeg_names_the_remedy_and_leaves_nothing() {
    let shell = with_run();
    let mut command = shell.vlasoscope("export run --out film.mp4");
    command.env("PATH", shell.0.path());
    let outcome = Shell::finish(command);
    assert!(outcome.code == 1 && outcome.err.contains("needs the program ffmpeg"), "{}", outcome.err);
    assert!(!shell.has("film.mp4"));
}

#[test]
fn limits_are_in_the_units_on_show_and_bad_ones_are_named() {
    let shell = with_run();
    let flags = "--si --panel phase-space --size 300x200 --x-range 10:20 --y-range -1e6:5e5";
    shell.succeeds(&format!("export run {flags} --out part.csv"));
    let table = shell.read("part.csv");
    for (column, [low, high]) in [[10.0, 20.0], [-1e6, 5e5]].into_iter().enumerate() {
        let field = |row: &str| row.split(',').nth(column).unwrap().parse::<f64>().unwrap();
        let shares: Vec<f64> = table.lines().skip(1).map(|row| (field(row) - low) / (high - low)).collect();
        assert!(shares.iter().all(|share| (0.0..1.0).contains(share)));
        assert!(shares.iter().any(|share| *share < 0.01) && shares.iter().any(|share| *share > 0.99));
    }
    shell.succeeds("export run --panel phase-space --panel modes --colour-limit 77 --y-range modes=1e-19:1e-17 --out a.svg");
    let drawing = shell.read("a.svg");
    assert!(drawing.contains(">60</text>") && drawing.contains(">10⁻¹⁸</text>"));
    for (flags, expected) in [
        ("--y-range modes=-1:1", "logarithmic"),
        ("--x-range 50:60", "x runs from 0 to 12.57"),
        ("--x-range omega-k=0:1", "not in this picture"),
        ("--colour-limit modes=1", "only phase space"),
        ("--colour-limit -1", "above 0"),
    ] {
        shell.fails(&format!("export run {flags} --out b.pdf"), 2, expected);
    }
}

#[test]
fn a_lesson_prints_as_a_worksheet_with_or_without_its_solutions() {
    let shell = Shell::new();
    for (flag, has_solutions) in [("", false), ("--solutions", true)] {
        shell.succeeds(&format!("lessons false-growth --worksheet sheet.html {flag}"));
        let page = fs::read_to_string(shell.0.path().join("sheet.html")).unwrap();
        assert_eq!(page.contains("(right)"), has_solutions);
    }
    shell.fails("lessons false-growth --worksheet sheet.pdf", 2, "end its name with .html");
}
