//! `export`.

use super::{
    arguments::Export,
    terminal::{Bar, NOTHING_WRITTEN, note, print},
};
use crate::{
    error::{Error, Result},
    export::{self, Format, Limit, Request, Series, Source},
    plots::{Need, Panel, figure::page::Page, panels},
    setup::{Choice, Shown, section::choose},
};

pub fn export(options: Export) -> Result<()> {
    let format = Format::of(&options.out)?;
    let mut source = Source::open(&options.dir)?;
    let setup = source.timelines[0].setup().clone();
    let end = source.end();
    if options.si && setup.units.is_none() {
        return Err(Error::input(format!(
            "--si needs a [units] table with density and electron_temperature in {}'s setup.toml",
            options.dir.display()
        )));
    }
    source.choose_panels(&options.panel, format)?;
    if let Some(word) = &options.show {
        let shown: Shown = choose(word).map_err(|cause| Error::input(format!("--show: {cause}")))?;
        source.view.shown = (0..setup.species.len()).map(|species| (species, shown)).collect();
    }
    source.view.si = options.si;
    note_idle_flags(&options, format, &source.view.panels);
    let asks_for_series = options.from.is_some() || options.to.is_some() || options.frames.is_some();
    let is_animation = format.is_film() && options.time.is_none();
    let series = Series {
        range: [options.from.unwrap_or(0.0), options.to.unwrap_or(end)],
        frames: options.frames.unwrap_or(export::USUAL_FRAMES),
    };
    let request = Request {
        path: options.out.clone(),
        page: Page { size: options.size.unwrap_or(format.usual_size()), dark: options.dark },
        time: options.time.unwrap_or(end),
        series: if asks_for_series || is_animation { Some(series) } else { None },
    };
    let bar = Bar::new("Exporting", NOTHING_WRITTEN);
    let limits = limits(&options);
    if !limits.is_empty() && !matches!(format, Format::Npz | Format::Hdf5) {
        // Some panels have no axes until the run has gone some way.
        source.seek(request.series.map_or(request.time, |series| series.range[1]), &|_| bar.report(0.0))?;
        for (flag, panel, limit) in limits {
            source.set_limit(panel, limit).map_err(|error| error.context(flag))?;
        }
    }
    let outcome = export::export(&mut source, &request, &|done| bar.report(done))?;
    drop(bar);
    print(outcome + "\n")
}

/// Each limit with its flag and its panel.
fn limits(options: &Export) -> Vec<(&str, Option<&str>, Limit)> {
    let mut limits = Vec::new();
    for (panel, range) in &options.x_range {
        limits.push(("--x-range", panel.as_deref(), Limit::XRange(*range)));
    }
    for (panel, range) in &options.y_range {
        limits.push(("--y-range", panel.as_deref(), Limit::YRange(*range)));
    }
    for (panel, top) in &options.colour_limit {
        limits.push(("--colour-limit", panel.as_deref(), Limit::Colour(*top)));
    }
    limits
}

/// Tells the user of each flag that cannot change this file. It is no error, because a script may give
/// the same flags for every format.
fn note_idle_flags(options: &Export, format: Format, panels: &[Panel]) {
    let idle = |flag: &str, reason: &str| {
        note(format!("note: {flag} has no effect on this .{} file, because {reason}", format.key()));
    };
    let holds_state = matches!(format, Format::Npz | Format::Hdf5);
    let has_phase_space = panels.iter().any(|panel| panel.needs(Need::PhaseSpacePicture));
    let has_velocity_axis = panels.iter().any(|panel| panel.species().is_some());

    if !options.panel.is_empty() && holds_state {
        idle("--panel", "it holds the whole state; use .csv for one panel's numbers");
    }
    if options.show.is_some() {
        if holds_state {
            idle("--show", "it always holds f itself");
        } else if !has_velocity_axis {
            idle("--show", "no panel in it shows f; try --panel phase-space");
        }
    }
    if options.size.is_some() {
        if holds_state {
            idle("--size", "its grids follow the run's mesh");
        } else if format == Format::Csv && !has_phase_space {
            idle("--size", "only phase space is sampled by the pixel");
        }
    }
    for (flag, _, limit) in limits(options) {
        if holds_state {
            idle(flag, "it holds the whole state");
        } else if format == Format::Csv && matches!(limit, Limit::Colour(_)) {
            idle(flag, "it is not a picture");
        }
    }
    if options.dark && !format.is_picture() {
        idle("--dark", "it is not a picture");
    }
    if options.si {
        if format == Format::Hdf5 {
            idle("--si", "it always carries the SI factors, which openPMD readers apply");
        } else if format == Format::Csv && panels == [panels::stability::PANEL] {
            idle("--si", "the stability region has no units");
        }
    }
}
