//! `theory --curve`, `theory --all` and `scan`.

use super::*;

#[test]
fn the_curve_has_the_columns_and_the_values_of_a_small_wave_s_history() {
    let shell = Shell::new();
    let setup = "landau-weak --set species.0.amplitude=1e-6 --set scheme.end_time=10";
    let curve = shell.succeeds(&format!("theory {setup} --curve 0.5")).out;
    shell.succeeds(&format!("run {setup} --out run"));
    let history = shell.read("run/history.csv");
    assert_eq!(column(&curve, "t"), column(&history, "t"));
    for (theory, run) in std::iter::zip(column(&curve, "log_mode_1"), column(&history, "log_mode_1")) {
        assert!((10f64.powf(theory) - 10f64.powf(run)).abs() < 1e-9);
    }
    shell.fails("theory landau-weak --curve 0", 2, "above 0");
    shell.fails("theory landau-weak --curve 1e-9", 2, "the limit");
}

#[test]
fn all_lists_both_langmuir_waves_with_equal_amplitudes() {
    let roots = Shell::new().succeeds("theory landau-weak --set species.ions= --all").out;
    let [omega, amplitude] = ["omega", "amplitude"].map(|name| column(&roots, name));
    assert!((omega[0].abs() - 1.41566).abs() < 1e-5 && (omega[0] + omega[1]).abs() < 1e-9, "{roots}");
    assert!((amplitude[0] / amplitude[1] - 1.0).abs() < 1e-9);
}

#[test]
fn a_scan_prints_a_row_for_each_value_and_has_a_limit() {
    let shell = Shell::new();
    let table = shell.succeeds("scan landau-weak --vary k=0.4:0.6:3").out;
    assert!(table.starts_with("value,n,k,omega,gamma,theory_omega,theory_gamma"));
    assert_eq!(column(&table, "value"), [0.4, 0.5, 0.6]);
    for (fit, theory) in std::iter::zip(column(&table, "gamma"), column(&table, "theory_gamma")) {
        assert!((fit / theory - 1.0).abs() < 0.03, "{table}");
    }
    shell.fails("scan landau-weak --vary k=0.4:0.6:100000", 2, "1000");
    shell.fails("scan landau-weak --vary kk=0.4:0.6:3", 2, "kk");
    shell.fails("scan landau-weak --vary k", 2, "FROM:TO:COUNT");
}

#[test]
fn theory_and_fit_print_their_notes() {
    let shell = Shell::new();
    let short = "landau-weak --set domain.length=2*pi/2.5 --set output.modes=[1]";
    assert!(shell.succeeds(&format!("theory {short}")).err.contains("electrons alone"));
    // The Langmuir wave is followed in among the ions' roots.
    let followed = shell.succeeds("theory landau-weak --set output.modes=[1,2,3,4,5] --follow").out;
    assert!((column(&followed, "gamma")[4] + 3.966650).abs() < 1e-5, "{followed}");
    shell.succeeds("run landau-weak --set domain.cells=2 --set scheme.degree=1 --out coarse");
    assert!(shell.succeeds("fit coarse").err.contains("mode 1 departs from linear theory"));
}
