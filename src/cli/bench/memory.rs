//! The peak memory of a real `vlasoscope run`.

use std::{
    ffi::OsString,
    process::{Command, Stdio},
    sync::OnceLock,
    time::Duration,
};

use crate::{
    error::{Error, Result},
    runs::storage::whole,
    setup::Setup,
};

/// The length of the measured run.
const STEPS: f64 = 30.0;
const KIB_PER_MIB: f64 = 1024.0;
const BYTES_PER_MIB: f64 = 1024.0 * 1024.0;

/// The words that start this program, where its own file is Python's interpreter.
pub static LAUNCHER: OnceLock<Vec<OsString>> = OnceLock::new();

fn this_program() -> Result<Command> {
    let Some([program, arguments @ ..]) = LAUNCHER.get().map(Vec::as_slice) else {
        return Ok(Command::new(std::env::current_exe().map_err(Error::other)?));
    };
    let mut command = Command::new(program);
    command.args(arguments);
    Ok(command)
}

/// Only Linux publishes another process' peak, so elsewhere this says that it was not measured.
pub fn of_run(setup: &Setup) -> Result<String> {
    let folder = tempfile::tempdir().map_err(Error::other)?;
    let mut setup = setup.clone();
    setup.edit().scheme.end_time = STEPS * setup.time_step(0.0);
    let file = folder.path().join("workload.toml");
    whole::write(&file, setup.to_toml())?;
    let mut command = this_program()?;
    command.arg("run").arg(file).arg("--out").arg(folder.path().join("run"));
    command.stdout(Stdio::null()).stderr(Stdio::null());
    let mut child = command.spawn().map_err(Error::other)?;
    let mut peak = None;
    let status = loop {
        // The figure goes when the process ends, so the last reading is kept.
        peak = peak_resident_mib(child.id()).or(peak);
        match child.try_wait().map_err(Error::other)? {
            Some(status) => break status,
            None => std::thread::sleep(Duration::from_millis(1)),
        }
    };
    if !status.success() {
        return Err(Error::other(format!(
            "the run whose memory was to be measured failed ({status}); is {} writable?",
            folder.path().display()
        )));
    }
    let Some(peak) = peak else { return Ok("not measured on this system".into()) };
    let state_bytes = setup.phase_cells() * setup.scheme.unknowns_per_cell() * size_of::<f64>();
    let state_mib = state_bytes as f64 / BYTES_PER_MIB;
    Ok(format!("{peak:.0} MiB, {:.2} times the state", peak / state_mib))
}

fn peak_resident_mib(process: u32) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let entry = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    let kib: f64 = entry.trim().trim_end_matches(" kB").parse().ok()?;
    Some(kib / KIB_PER_MIB)
}
