//! `bench` and `reproduce` on tiny meshes, where a label or an explanation written beforehand would be wrong.

use super::Shell;

fn on_tiny_meshes(shell: &Shell, arguments: &str) -> String {
    let mut command = shell.vlasoscope(arguments);
    command.env("VLASOSCOPE_TINY_MESHES", "1");
    let outcome = Shell::finish(command);
    assert_eq!(outcome.code, 0, "{arguments}: {}", outcome.err);
    outcome.out
}

#[track_caller]
fn assert_says(text: &str, phrases: &[&str]) {
    for phrase in phrases {
        assert!(text.contains(phrase), "'{phrase}' is not in:\n{text}");
    }
}

#[track_caller]
fn assert_never_says(text: &str, phrases: &[&str]) {
    for phrase in phrases {
        assert!(!text.contains(phrase), "'{phrase}' is in:\n{text}");
    }
}

#[test]
fn every_part_of_the_benchmark_names_what_it_timed() {
    let printed = on_tiny_meshes(&Shell::new(), "bench --full");
    let text = printed.split_whitespace().collect::<Vec<_>>().join(" ");
    assert_says(
        &text,
        &[
            "W1 has 10 × 24 cells of degree 2, and 2 species",
            "W2 has 54 × (24, 16) cells",
            "explicit 10 × 24",
            "implicit 8 × 16",
            "17 × (79, 8) cells, semi-lagrangian at Δt = 0.7, degree 3, to t = 4 with error",
            "Peak memory of `run` implicit 54 × (24, 16)",
            "explicit 81 × (48, 32) 3.0 times the cells",
            "3 members, 54 × (24, 16) cells, implicit4 at Δt = 1, to t = 5:",
            "over t = 0 to ",
        ],
    );
    if cfg!(feature = "gui") {
        assert_says(
            &text,
            &[
                "54 × (24, 16) cells, explicit at Δt = 0.02: solver at",
                "8 × 24 cells, implicit at CFL 2, to t = 7: median",
                "finished curve, over 2 moves",
            ],
        );
    }
    assert_never_says(&text, &["100 ×", "500 ×", "40 × 80", "t = 50 ", "t = 350", "NaN", "inf"]);
}

/// The cells of the table's rows for the claim that starts with `statement`.
fn rows_of<'a>(table: &'a str, statement: &str) -> Vec<Vec<&'a str>> {
    let mut rows: Vec<Vec<&str>> = Vec::new();
    for line in table.lines().skip_while(|line| !line.starts_with(&format!("| {statement}"))) {
        if !rows.is_empty() && !line.starts_with("| |") {
            break;
        }
        rows.push(line.trim_matches('|').split('|').map(str::trim).collect());
    }
    assert!(!rows.is_empty(), "'{statement}' is not in:\n{table}");
    rows
}

#[test]
fn reproduce_claims_no_more_than_its_runs_show() {
    const CRITERION: usize = 2;
    const HOLDS: usize = 4;
    const VERDICT: usize = 5;
    let shell = Shell::new();
    let table = on_tiny_meshes(&shell, "reproduce --out paper");
    let page = shell.read("paper/index.html");

    // The schemes conserve on any mesh.
    let conservation = rows_of(&table, "Landau damping on a coarse mesh");
    assert_eq!(conservation[0][CRITERION], "under 1e-11");
    assert_eq!(conservation[0][VERDICT], "**agrees**");

    // These need resolution or many members. They differ, and nothing is offered as an excuse.
    for statement in [
        "Both mass ratios give Landau damping",
        "The CFL numbers give these typical steps",
        "The fastest mode grows as linear theory predicts",
        "Wave energy cascades",
        "The members stay within",
        "The χ² test fails at 16.8%",
        "The χ² test fails at 7.1%",
        "Skewness and kurtosis",
        "At t = 220 to 224",
    ] {
        assert_eq!(rows_of(&table, statement)[0][VERDICT], "**differs**", "{statement}:\n{table}");
    }

    // Scheme-2 is stable on any mesh, but here even its shortest step misses the kinetic effects.
    let long_steps = rows_of(&table, "All those runs are stable");
    assert_eq!(long_steps[0][VERDICT], "**partly agrees**");
    assert_eq!([long_steps[0][HOLDS], long_steps[1][HOLDS]], ["yes", "no"]);

    // Linear theory needs no mesh, so the explanations that rest on it alone remain.
    assert_says(rows_of(&table, "The unstable plasma's ions")[0][VERDICT], &["**differs**", "misprint"]);

    for row in rows_of(&table, "From the quasi-linear regime on") {
        assert_says(row[1], &["from v = 0.23 to 0.29"]);
    }

    // The page has every criterion, measurement and verdict that the table has.
    for line in table.lines().filter(|line| line.starts_with('|')).skip(2) {
        let cells: Vec<&str> = line.trim_matches('|').split('|').map(str::trim).collect();
        assert_says(&page, &[&format!("<td>{}</td>", cells[CRITERION..=HOLDS].join("</td><td>"))]);
    }
    assert_says(&table, &["Verdicts on 23 claims", "energy on 8 × 12 cells"]);
    assert_says(
        &page,
        &[
            ">partly agrees</b>",
            "The Landau runs have 10 × 16 and 8 × 12 cells, and the ion-acoustic runs 36 × (8, 4).",
            "Our ensemble has 3 members, by implicit4 at Δt = 1",
            "Figure 1. Landau damping: conservation on 10 × 16 cells",
            "Figure 2. Landau damping: conservation on 8 × 12 cells",
            "The resistivity of 3 members",
        ],
    );
    assert_never_says(&table, &["100 × 200", "40 × 80", "100 members", "NaN"]);
    assert_never_says(&shell.read("paper/figures/09-resistivity.svg"), &["run 8", "run 98"]);
    assert!(shell.has("paper/figures/16-moments.png"));
}
