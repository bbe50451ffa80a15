//! The peak memory of a real `vlasoscope run`.

use std::{
    process::{Command, Stdio},
    time::Duration,
};

use crate::{
    error::{Error, Result},
    runs::storage::whole,
    setup::Setup,
};

const STEPS: f64 = 30.0;

/// Only Linux publishes another process' peak, so elsewhere this says that it was not measured.
pub fn of_run(setup: &Setup) -> Result<String> {
    let (folder, mut setup) = (tempfile::tempdir().map_err(Error::other)?, setup.clone());
    setup.scheme.end_time = STEPS * setup.time_step(0.0);
    let file = folder.path().join("workload.toml");
    whole::write(&file, setup.to_toml())?;
    let mut command = Command::new(std::env::current_exe().map_err(Error::other)?);
    command
        .arg("run")
        .arg(file)
        .arg("--out")
        .arg(folder.path().join("run"))
        .stdout(Stdio::null())
        .stderr(Stdio::null());
    let (mut child, mut peak) = (command.spawn().map_err(Error::other)?, None);
    let status = loop {
        peak = high_water_mib(child.id()).or(peak);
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
    let state = (setup.phase_cells() * setup.scheme.unknowns_per_cell() * 8) as f64 / f64::from(1 << 20);
    Ok(peak.map_or("not measured on this system".into(), |peak| {
        format!("{peak:.0} MiB, {:.2} times the state", peak / state)
    }))
}

fn high_water_mib(process: u32) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kib = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.trim().trim_end_matches(" kB");
    kib.parse().ok().map(|kib: f64| kib / 1024.0)
}
