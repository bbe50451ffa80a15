//! `run` and `resume`.

use std::{path::Path, time::Instant};

use super::{
    arguments::SetupToRun,
    terminal::{Bar, note, notes, print},
};
use crate::{
    error::Result,
    numerics::rounded,
    physics::theory::{Prediction, advice},
    runs::storage::recorder::Recorder,
    setup::Setup,
};

pub fn load(source: &SetupToRun) -> Result<Setup> {
    let setup = source.load()?;
    let sets_cfl =
        source.setup.overrides.set.iter().any(|change| change.to_lowercase().starts_with("scheme.cfl"));
    if sets_cfl && setup.stated().scheme.dt.is_some() {
        note("warning: scheme.dt is set, and wins over scheme.cfl. Add --set scheme.dt= to remove it.");
    }
    Ok(setup)
}

pub fn run(setup: &Setup, out: &Path, force: bool) -> Result<()> {
    let recorder = Recorder::start(out, setup, force)?;
    note(format!("Step: {}.", setup.step_account().text()));
    record(recorder, out)
}

pub fn resume(folder: &Path, overrides: &[String]) -> Result<()> {
    let recorder = Recorder::resume(folder, overrides)?;
    note(format!("Resuming from t = {}.", rounded(recorder.simulation().time(), 6)));
    if let Some(replacement) = recorder.replacement()
        && recorder.simulation().time() > 0.0
    {
        note(format!(
            "note: this is the run in {}. It replaces the old one when it finishes; stop it and delete that folder to keep the old one.",
            replacement.display()
        ));
    }
    record(recorder, folder)
}

pub fn warn_before(setup: &Setup) {
    let warnings = advice::before_run(setup, &Prediction::of_growth(setup));
    notes("warning", warnings.iter().map(|warning| warning.message.text()));
}

fn record(recorder: Recorder, folder: &Path) -> Result<()> {
    let began = Instant::now();
    let setup = recorder.simulation().setup().clone();
    let folder = folder.display();
    warn_before(&setup);
    if !recorder.is_locked() {
        note(format!(
            "warning: this file system has no locks. Let no other process write {folder} meanwhile."
        ));
    }
    let replacement = recorder.replacement().map(|path| path.display().to_string());
    let bar = Bar::new(
        setup.title.replace(char::is_control, " "),
        format!("Continue with `vlasoscope resume {folder}`."),
    );
    let outcome = recorder.run_and_warn(
        |simulation| bar.report(simulation.time() / setup.scheme.end_time),
        |warning| bar.note(format!("warning: {}", warning.message.text())),
    );
    drop(bar);
    if outcome.is_err()
        && let Some(replacement) = replacement
        && Path::new(&replacement).exists()
    {
        note(format!("note: {folder} still holds the old run. The new one, so far, is in {replacement}."));
    }
    let simulation = outcome?;
    let state = simulation.state();
    let seconds = rounded(began.elapsed().as_secs_f64(), 2);
    let error = rounded(state.record.energy_error(&state.start).abs(), 2);
    print(format!(
        "Wrote {folder}: t = {} after {} steps, {seconds} s; energy error {error}\n",
        state.record.time, state.step
    ))
}
