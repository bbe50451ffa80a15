//! `run`, `resume` and `export`.

use std::{path::Path, time::Instant};

use super::{
    arguments::{Export, SetupSource},
    terminal::{Bar, note, print},
};
use crate::{
    error::{Error, Result},
    export::{self, Format, Request, Series, Subject},
    figure::svg::Page,
    numerics::rounded,
    scene::Panel,
    setup::{Setup, Shown, section::choose},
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

pub fn export(options: Export) -> Result<()> {
    let format = Format::of(&options.out)?;
    let mut subject = Subject::open(&options.dir)?;
    let (setup, end) = (subject.timelines[0].setup().clone(), subject.end());
    if options.si && setup.units.is_none() {
        return Err(Error::input(format!(
            "--si needs a [units] table with density and electron_temperature in {}'s setup.toml",
            options.dir.display()
        )));
    } else if format == Format::Csv && options.panel.len() > 1 {
        return Err(Error::input("a .csv file holds one plot; give one --panel"));
    } else if !options.panel.is_empty() {
        subject.view.panels =
            options.panel.iter().map(|name| Panel::parse(name, &setup)).collect::<Result<_>>()?;
    } else if format == Format::Csv {
        subject.view.panels = vec![Panel::Modes];
    }
    if let Some(word) = &options.show {
        let shown: Shown = choose(word).map_err(|cause| Error::input(format!("--show: {cause}")))?;
        subject.view.shown = (0..setup.species.len()).map(|species| (species, shown)).collect();
    }
    (subject.view.si, subject.view.theory) = (options.si, format != Format::Csv);
    let is_series = options.from.or(options.to).is_some()
        || options.frames.is_some()
        || format == Format::Gif && options.time.is_none();
    let range = [options.from.unwrap_or(0.0), options.to.unwrap_or(end)];
    let request = Request {
        path: options.out,
        page: Page { size: options.size.unwrap_or(format.usual_size()), dark: options.dark },
        time: options.time.unwrap_or(end),
        series: is_series.then(|| Series { range, frames: options.frames.unwrap_or(export::USUAL_FRAMES) }),
    };
    let bar = Bar::new("Exporting", "Nothing was written.");
    let outcome = export::export(&mut subject, &request, &|done| bar.report(done))?;
    drop(bar);
    print(outcome + "\n")
}
