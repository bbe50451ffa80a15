//! `export`.

use super::{
    arguments::Export,
    terminal::{Bar, print},
};
use crate::{
    error::{Error, Result},
    export::{self, Format, Request, Series, Subject},
    figure::svg::Page,
    scene::Panel,
    setup::{Shown, section::choose},
};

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
