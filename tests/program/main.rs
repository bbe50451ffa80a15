//! The real program, as a script or a shell sees it.

mod claims;
mod exports;
mod links;
mod theory;
#[cfg(unix)]
mod under_duress;

use std::{
    fs,
    path::Path,
    process::{Command, Stdio},
};

use tempfile::TempDir;

/// A mesh on which a run takes a moment.
const SMALL: &str = "--set domain.cells=8 --set species.electrons.cells=24 --set species.ions.cells=16";

struct Shell(TempDir);

struct Outcome {
    code: i32,
    out: String,
    err: String,
}

impl Shell {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(&self.0).env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
        // Settings are kept in the test's own folder.
        command.env("HOME", self.0.path()).env_remove("XDG_CONFIG_HOME");
        command
    }

    fn vlasoscope(&self, arguments: &str) -> Command {
        let mut command = self.command(env!("CARGO_BIN_EXE_vlasoscope"));
        command.args(arguments.split_whitespace());
        command
    }

    fn finish(mut command: Command) -> Outcome {
        let output = command.output().unwrap();
        let out = String::from_utf8(output.stdout).unwrap();
        let err = String::from_utf8(output.stderr).unwrap();
        Outcome { code: output.status.code().unwrap_or(-1), out, err }
    }

    #[track_caller]
    fn succeeds(&self, arguments: &str) -> Outcome {
        let outcome = Self::finish(self.vlasoscope(arguments));
        assert_eq!(outcome.code, 0, "{arguments}: {}", outcome.err);
        outcome
    }

    #[track_caller]
    fn fails(&self, arguments: &str, code: i32, expected: &str) {
        let outcome = Self::finish(self.vlasoscope(arguments));
        assert_eq!(outcome.code, code, "{arguments}: {}", outcome.err);
        assert!(outcome.err.contains(expected), "{arguments}: {}", outcome.err);
    }

    fn read(&self, path: impl AsRef<Path>) -> String {
        fs::read_to_string(self.0.path().join(path)).unwrap()
    }

    fn has(&self, path: &str) -> bool {
        self.0.path().join(path).exists()
    }
}

/// The numbers under the heading `name` in a CSV table.
fn column(table: &str, name: &str) -> Vec<f64> {
    let index = table.lines().next().unwrap().split(',').position(|found| found == name).unwrap();
    table.lines().skip(1).map(|line| line.split(',').nth(index).unwrap().parse().unwrap()).collect()
}

#[test]
fn a_printed_preset_runs_and_its_folder_repeats_the_run_on_any_threads() {
    let shell = Shell::new();
    assert!(shell.succeeds("presets").out.starts_with("landau-weak "));
    fs::write(shell.0.path().join("mine.toml"), shell.succeeds("presets landau-strong-25").out).unwrap();
    shell.succeeds(
        "run mine.toml --set scheme.end_time=2 --set species.ions.mass=100 --threads 1 --out first",
    );
    shell.succeeds("run first/setup.toml --threads 3 --out second");
    let history = shell.read("first/history.csv");
    assert!(history == shell.read("second/history.csv"));
    assert!(shell.read("first/setup.toml").contains("cfl = 5\n"));
    for name in [
        "dt",
        "field_energy",
        "total_energy",
        "escaped_energy",
        "mean_current",
        "log_mode_4",
        "particles_ions",
        "escaped_ions",
        "l2_electrons",
    ] {
        assert!(column(&history, name).len() > 20);
    }
    assert!((column(&history, "field_energy")[0] - std::f64::consts::PI).abs() < 1e-8);
    let times = column(&history, "t");
    let nearest = (0..times.len()).min_by(|a, b| (times[*a] - 1.0).abs().total_cmp(&(times[*b] - 1.0).abs()));
    let said =
        shell.succeeds("export first --time 1 --panel phase-space:ions --size 400x300 --out ions.png").out;
    assert!(said.contains(&format!("step {}, t = ", nearest.unwrap())), "{said}");
    shell.succeeds("run ions.png --out third");
    assert!(history == shell.read("third/history.csv"));
}

#[test]
fn each_kind_of_failure_has_its_exit_status_and_remedy() {
    let shell = Shell::new();
    shell.fails(
        "run landau-weak --set species.ions.mass=-1 --out run",
        2,
        "species.ions.mass: must be above 0",
    );
    shell.fails("run landau-wek --out run", 2, "did you mean landau-weak?");
    shell.fails("rn landau-weak --out run", 2, "did you mean run?");
    shell.fails("run missing.toml --out run", 2, "missing.toml");
    shell.fails("run landau-weak --threads 0 --out run", 2, "--threads");
    shell.fails("ensemble ion-acoustic --runs 10001 --out run", 2, "10000");
    assert!(!shell.has("run"));
    shell.fails(
        "run landau-weak --set scheme.method=explicit --set scheme.cfl=0.3 --out run",
        3,
        "Try scheme.cfl = 0.13",
    );
    assert!(column(&shell.read("run/history.csv"), "total_energy").len() > 10);
    assert!(shell.succeeds("fit run").err.contains("stopped early"));
    shell.succeeds("export run --out last.npz");
    shell.fails("export run --time 40 --out late.npz", 2, "choose a time from 0 to 0.");
    shell.fails("export run --out last.jpg", 2, ".png");
    shell.fails("export run --out no/such/folder.png", 1, "cannot write no/such/folder.png");
    shell.fails("run landau-weak --out run", 2, "--force");
    shell.fails(
        "run landau-weak --set scheme.solver=gauss-seidel --set scheme.dt=3 --force --out run",
        3,
        "did not converge",
    );
    #[cfg(target_os = "linux")]
    shell.fails("", 1, "vlasoscope run");
}

#[test]
fn theory_and_a_fit_agree_with_the_reference_root() {
    // The Landau damping rate at k = 0.5, with mass ratio 1836.
    const GAMMA: f64 = -0.153291894;
    let shell = Shell::new();
    let theory = shell.succeeds("theory landau-strong-1836");
    assert!(theory.out.starts_with("n,k,omega,gamma\n1,0.5,"));
    assert!(theory.err.contains("an ion wave is damped less"));
    assert!((column(&theory.out, "gamma")[0] - GAMMA).abs() < 1e-8);
    let followed = shell.succeeds("theory ion-acoustic --drifts 1,0.17").out;
    assert!((column(&followed, "gamma")[1] + 0.0463237502).abs() < 1e-8);
    assert!(shell.succeeds("theory ion-acoustic --summary").out.contains("unstable_modes,54\n"));
    shell.succeeds("run landau-weak --out run");
    let fitted = column(&shell.succeeds("fit run").out, "gamma")[0];
    assert!((fitted / GAMMA - 1.0).abs() < 0.01);
}

#[test]
fn run_names_its_step_and_check_says_how_far_to_trust_it() {
    let shell = Shell::new();
    let said = shell.succeeds("run landau-weak --out run").err;
    assert!(said.contains("Δt = 0.5, semi-lagrangian, set by the plasma frequency"), "{said}");
    assert!(shell.read("run/setup.toml").contains("method = \"semi-lagrangian\"\ndegree = 2\ndt = 0.5\n"));

    let table = shell.succeeds("check landau-weak --set species.ions.name=a,b").out;
    let starts: Vec<&str> = table.lines().map(|line| &line[..line.len().min(8)]).collect();
    assert!(
        table.starts_with("change,error,agrees_until\nstep,") && starts[3..] == ["v:electr", "\"v:a,b\","],
        "{table}"
    );

    let long = "check landau-weak --set scheme.dt=0.5";
    shell.fails(long, 3, "step too long after t = ");
    let outcome = Shell::finish(shell.vlasoscope(long));
    assert!(column(&outcome.out, "error")[0] > 0.02 && column(&outcome.out, "agrees_until")[1] == 30.0);
    let (_, remedy) = outcome.err.split_once("To go further, try ").unwrap();
    shell.succeeds(&format!("{long} {}", remedy.lines().next().unwrap()));
    shell.succeeds(&format!("{long} --tolerance 0.5"));
    shell.fails(&format!("{long} --tolerance -1"), 2, "above 0");
}

#[test]
fn shards_at_once_give_the_statistics_of_one_call() {
    let shell = Shell::new();
    let ensemble = format!(
        "ensemble ion-acoustic {SMALL} --set species.electrons.noise.modes=4 --set scheme.end_time=20 --runs 21"
    );
    shell.succeeds(&format!("{ensemble} --out whole"));
    let shards = [3, 1, 2].map(|shard| {
        shell
            .vlasoscope(&format!("{ensemble} --shard {shard}/3 --out parts"))
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .unwrap()
    });
    for mut shard in shards {
        assert!(shard.wait().unwrap().success());
    }
    assert!(shell.succeeds(&format!("{ensemble} --out parts")).out.contains("0 members in"));
    shell.fails(&format!("{ensemble} --set scheme.dt=0.5 --out parts"), 2, "another setup");
    assert!(shell.succeeds("stats whole").out.contains("4 equally likely bins, 1 degrees"));
    shell.succeeds("stats parts --window 5:8");
    assert!(
        shell.read("whole/statistics.csv").starts_with("t,mean,std,skewness,kurtosis,chi_square,p_value\n")
    );
    assert!(shell.read("whole/statistics.csv") == shell.read("parts/statistics.csv"));
    assert!(shell.has("parts/histograms.svg"));
}
