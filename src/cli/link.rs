//! `link`.

use std::path::Path;

use super::{
    arguments,
    terminal::{note, print},
};
use crate::{
    error::{Error, Result},
    lessons::Lesson,
    links::{self, Embedding, Link, base, qr},
    plots::Panel,
    runs::storage::whole,
    setup::{Choice, Setup, knobs::Knob, section::choose},
};

const PIXELS_PER_SQUARE: i32 = 16;

pub fn link(options: &arguments::Link) -> Result<()> {
    let link = assemble(options)?;
    let base = choose_base(options)?;
    let address = base.clone() + &link.fragment()?;
    if let Some(path) = &options.qr {
        write_qr_code(&address, path)?;
    }
    if options.base.is_some()
        && let Err(error) = base::remember(&base)
    {
        note(format!("note: the base is not remembered: {error}"));
    }
    if link.cost_warning().is_some() {
        note("note: this run is large or long, so the link will ask before it starts.");
    }
    let line = if options.html { base::iframe(&address, &link.setup.title) } else { address };
    print(line + "\n")
}

fn assemble(options: &arguments::Link) -> Result<Link> {
    let overrides = &options.setup.overrides.set;
    let mut link = Link::open(&options.setup.source, overrides)?;
    if let Some(step) = &options.step {
        let Some((lesson, _)) = link.lesson else {
            return Err(Error::input("--step needs a lesson, and this is a setup; leave it out"));
        };
        let index = step_index(&lesson, step).map_err(|error| error.context("--step"))?;
        link = Link::of_step(lesson, index);
        link.setup = link.setup.with(overrides)?;
    }
    if let Some(time) = options.time {
        let end = link.setup.scheme.end_time;
        if !(0.0..=end).contains(&time) {
            return Err(Error::outside_run(time, end));
        }
        link.time = Some(time);
    }
    if !options.panel.is_empty() {
        link.view.panels =
            options.panel.iter().map(|name| Panel::parse(name, &link.setup)).collect::<Result<_>>()?;
        link.view.enlarged = None;
    }
    if options.embed {
        let sliders = options.slider.iter().map(|name| slider(name, &link.setup)).collect::<Result<_>>();
        let sliders = sliders.map_err(|error| error.context("--slider"))?;
        link.embed(Embedding { sliders, dark: options.dark });
    }
    Ok(link)
}

/// The place, from 0, of the step with this number or ID.
fn step_index(lesson: &Lesson, step: &str) -> Result<usize> {
    let count = lesson.steps.len();
    match step.parse::<usize>() {
        Ok(number) if (1..=count).contains(&number) => Ok(number - 1),
        Ok(_) => Err(Error::input(format!("this lesson has steps 1 to {count}; choose one of those"))),
        Err(_) => lesson.find_step(step),
    }
}

fn slider(name: &str, setup: &Setup) -> Result<Knob> {
    let knob: Knob = choose(name).map_err(Error::input)?;
    let known = Knob::all(setup);
    if !known.contains(&knob) {
        let names: Vec<&str> = known.into_iter().map(Knob::key).collect();
        return Err(Error::input(format!("this setup has no {name}; use one of {}", names.join(", "))));
    }
    Ok(knob)
}

/// The base that is given, or else the one that is remembered, or else that of a link given as SETUP.
fn choose_base(options: &arguments::Link) -> Result<String> {
    if let Some(typed) = &options.base {
        return base::check(typed).map_err(|error| error.context("--base"));
    }
    let source = &options.setup.source;
    let of_source = || base::check(&source.to_string_lossy()).ok().filter(|_| links::is_link(source));
    let recalled = base::recall().map_err(|error| error.context("give --base again"))?;
    if let Some(base) = recalled.or_else(of_source) {
        return Ok(base);
    }
    note(
        "note: no base is known yet. For a link that a browser can follow, give --base and the address of your copy of the browser version.",
    );
    Ok(base::RELATIVE.into())
}

fn write_qr_code(address: &str, path: &Path) -> Result<()> {
    if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("png")) {
        return Err(Error::input(format!("--qr writes a PNG picture; end {} in .png", path.display())));
    }
    whole::write(path, qr::bitmap(address, PIXELS_PER_SQUARE)?.png(&[])?)
}
