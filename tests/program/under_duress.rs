//! The program under signals and resource limits.

use std::{process::Child, time::Duration};

use super::*;

/// Runs under the shell's `ulimit` flags.
fn limited(shell: &Shell, limit: &str, arguments: &str) -> Outcome {
    let mut command = shell.command("sh");
    command
        .arg("-c")
        .arg(format!("trap '' XFSZ; ulimit {limit}; exec \"$0\" {arguments}"))
        .arg(env!("CARGO_BIN_EXE_vlasoscope"));
    Shell::finish(command)
}

/// Sends a signal, such as `TERM`, to a child of this test. The child may have ended already.
fn send(signal: &str, child: &Child) {
    let script = format!("kill -s {signal} {}", child.id());
    Command::new("sh").arg("-c").arg(script).stderr(Stdio::null()).status().unwrap();
}

#[test]
fn a_run_stopped_by_any_signal_resumes_bit_for_bit() {
    // The pulse lasts the whole run, so every stop falls in the middle of it.
    let pulse = "--set field.driver=0.05*cos(0.5*x-t)*sin(pi*t/400) --set field.external_current=mean --set scheme.end_time=400";
    let methods = [
        "explicit",
        "implicit --set scheme.dt=0.02",
        "implicit4 --set scheme.dt=0.05",
        "implicit --set scheme.solver=gauss-seidel --set scheme.dt=0.1",
    ];
    for method in methods {
        let shell = Shell::new();
        let setup = format!(
            "landau-weak {SMALL} {pulse} --set output.snapshot_every=30 --set scheme.method={method}"
        );
        shell.succeeds(&format!("run {setup} --out unbroken"));
        let whole = shell.read("unbroken/history.csv");
        let mut cut_short = 0;
        for (stage, signal) in ["KILL", "INT", "KILL", "TERM", "KILL"].into_iter().enumerate() {
            let arguments =
                if stage == 0 { format!("run {setup} --out broken") } else { "resume broken".into() };
            let mut child =
                shell.vlasoscope(&arguments).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
            let length = || {
                fs::metadata(shell.0.path().join("broken/history.csv")).map_or(0, |file| file.len() as usize)
            };
            // Each signal comes an eighth of the run after the one before.
            while length() < whole.len() * (stage + 1) / 8 && child.try_wait().unwrap().is_none() {
                std::thread::sleep(Duration::from_micros(300));
            }
            send(signal, &child);
            if !child.wait().unwrap().success() {
                cut_short += 1;
            }
        }
        assert!(cut_short > 0, "{method}: the run ended before any signal");
        shell.succeeds("resume broken");
        assert!(shell.read("broken/history.csv") == whole, "{method}");
    }
}

#[test]
fn a_full_disk_harms_nothing_and_the_run_goes_on_afterwards() {
    let shell = Shell::new();
    let setup = format!("landau-weak {SMALL} --set scheme.dt=0.02");
    shell.succeeds(&format!("run {setup} --out unbroken"));
    let outcome = limited(&shell, "-f 200", &format!("run {setup} --out cramped"));
    assert_eq!(outcome.code, 1, "{}", outcome.err);
    assert!(outcome.err.contains("cannot write cramped/history.csv"), "{}", outcome.err);
    assert!(shell.read("cramped/history.csv").ends_with('\n'));
    shell.succeeds("resume cramped");
    assert!(shell.read("cramped/history.csv") == shell.read("unbroken/history.csv"));
    for name in ["old.npz", "old.h5", "old.svg"] {
        fs::write(shell.0.path().join(name), "precious").unwrap();
        let outcome = limited(&shell, "-f 4", &format!("export cramped --out {name}"));
        assert_eq!(outcome.code, 1, "{}", outcome.err);
        assert!(outcome.err.contains("File too large"), "{}", outcome.err);
        assert_eq!(shell.read(name), "precious");
    }
    // There are two runs and three old files, and no draft is left.
    assert_eq!(fs::read_dir(&shell.0).unwrap().count(), 5);
}

#[cfg(target_os = "linux")]
#[test]
fn what_is_past_a_limit_is_refused_under_a_memory_cap() {
    let shell = Shell::new();
    fs::File::create(shell.0.path().join("huge.toml")).unwrap().set_len(1 << 33).unwrap();
    let cases = [
        ("huge.toml", 2, "over the limit of 1 MiB"),
        ("landau-weak --set domain.cells=1000000", 2, "GiB and the limit is 4"),
        ("landau-weak --set scheme.end_time=1e12", 2, "steps and the limit is"),
        ("landau-weak --set domain.cells=200000", 1, "not enough free memory"),
    ];
    for (setup, code, expected) in cases {
        let outcome = limited(&shell, "-v 400000", &format!("run {setup} --threads 1 --out run"));
        assert_eq!(outcome.code, code, "{setup}: {}", outcome.err);
        assert!(outcome.err.contains(expected), "{setup}: {}", outcome.err);
        assert!(!shell.has("run"), "{setup}");
    }
}

#[test]
fn a_signal_that_was_inherited_as_ignored_stays_ignored() {
    let run = format!(
        "run landau-weak {SMALL} --set scheme.end_time=1e5 --set output.snapshot_every=100 --out out"
    );
    let ensemble =
        format!("ensemble ion-acoustic {SMALL} --set species.electrons.noise.modes=4 --runs 10000 --out out");
    for (arguments, folder) in [(run, "out/snapshots"), (ensemble, "out/members")] {
        for (ignored, caught) in [("HUP", "TERM"), ("INT", "TERM"), ("TERM", "KILL")] {
            let shell = Shell::new();
            let mut command = shell.command("sh");
            command.arg("-c").arg(format!("trap '' {ignored}; exec \"$0\" {arguments}"));
            let mut child =
                command.arg(env!("CARGO_BIN_EXE_vlasoscope")).stderr(Stdio::null()).spawn().unwrap();
            let count = || fs::read_dir(shell.0.path().join(folder)).map_or(0, Iterator::count);
            for signal in [ignored, caught] {
                // More files appear than a run that had been told to stop would still write.
                let wanted = count() + 8;
                while count() < wanted {
                    assert_eq!(child.try_wait().unwrap(), None, "{ignored} stopped {arguments}");
                    std::thread::sleep(Duration::from_millis(1));
                }
                send(signal, &child);
            }
            assert!(!child.wait().unwrap().success());
        }
    }
}
