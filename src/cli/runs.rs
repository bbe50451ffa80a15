//! `run` and `resume`.

use std::{path::Path, time::Instant};

use super::{
    arguments::SetupSource,
    terminal::{Bar, note, print},
};
use crate::{
    error::Result,
    numerics::rounded,
    setup::Setup,
    storage::recorder::Recorder,
    theory::{
        Prediction,
        advice::{self, Watch},
    },
};

pub fn run(source: &SetupSource, out: &Path, force: bool) -> Result<()> {
    let setup = source.load()?;
    if setup.scheme.dt.is_some()
        && source.overrides.set.iter().any(|change| change.to_lowercase().starts_with("scheme.cfl"))
    {
        note("warning: scheme.dt is set, and wins over scheme.cfl. Add --set scheme.dt= to remove it.");
    }
    record(Recorder::start(out, &setup, force)?, out)
}

pub fn resume(folder: &Path, overrides: &[String]) -> Result<()> {
    let recorder = Recorder::resume(folder, overrides)?;
    note(format!("Resuming from t = {}.", rounded(recorder.simulation().time(), 6)));
    record(recorder, folder)
}

pub fn warn_before(setup: &Setup) {
    advice::before_run(setup, &Prediction::new(setup))
        .iter()
        .for_each(|warning| note(format!("warning: {}", warning.text)));
}

fn record(mut recorder: Recorder, folder: &Path) -> Result<()> {
    let (setup, folder, began) = (recorder.simulation().setup().clone(), folder.display(), Instant::now());
    warn_before(&setup);
    let bar = Bar::new(
        setup.title.replace(char::is_control, " "),
        format!("Continue with `vlasoscope resume {folder}`."),
    );
    let mut watch = Watch::default();
    recorder.run(|simulation| {
        for warning in watch.observe(&setup, &simulation.state().plasma, simulation.record()) {
            bar.note(format!("warning: {}", warning.text));
        }
        bar.report(simulation.time() / setup.scheme.end_time)
    })?;
    drop(bar);
    let (state, seconds) = (recorder.simulation().state(), rounded(began.elapsed().as_secs_f64(), 2));
    let error = rounded(state.record.energy_error(&state.start).abs(), 2);
    print(format!(
        "Wrote {folder}: t = {} after {} steps, {seconds} s; energy error {error}\n",
        state.record.time, state.step
    ))
}
