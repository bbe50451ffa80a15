//! A link from its TOML. A key that is absent keeps the value that the setup or the step opens with.

use std::{cell::Cell, collections::BTreeMap, path::Path};

use super::{Embedding, Link, MOST_PINNED, MOST_TRACERS, is_link, packing::unpack};
use crate::{
    error::{Error, Result},
    lessons::{self, Lesson, ids},
    physics::diagnostics::tracers::TracerStart,
    plots::{Panel, View, figure::AxisKey},
    setup::{
        self, Experiment, MAX_SPECIES, Setup, Shown,
        presets::{self, Preset},
        section::{Bound, Section, choose, read_all},
    },
};

const MOST_FILES: usize = 100;
const MOST_PANELS: usize = 64;
const MOST_SLIDERS: usize = 16;
const MOST_AXES: usize = 200;
const LONGEST_AXIS_NAME: usize = 64;
/// A lesson's steps may read one file many times. This limit on the total keeps a link quick to open.
const MOST_BYTES_READ: usize = 1 << 20;

impl Link {
    /// Whatever may stand for a setup: a link, a lesson, or what [`Experiment::open`] takes.
    pub fn open(source: &Path, overrides: &[String]) -> Result<Self> {
        let mut link = if is_link(source) {
            Self::parse(&source.to_string_lossy())?
        } else if lessons::is_lesson(source) {
            Self::of_step(Lesson::open(source)?, 0)
        } else {
            let Experiment { setup, time } = Experiment::open(source, overrides)?;
            return Ok(Self { time, ..Self::of_setup(setup) });
        };
        link.setup = link.setup.with(overrides)?;
        link.tracers.retain(|tracer| tracer.species < link.setup.species.len());
        Ok(link)
    }

    /// Reads a whole address, or only its part from the `#` on.
    pub fn parse(address: &str) -> Result<Self> {
        link(&unpack(address)?, lessons::LESSONS).map_err(|error| error.context("this link cannot be used"))
    }
}

/// The setup that a link, a preset's name, a file or a folder stands for.
pub fn open_setup(source: &Path, overrides: &[String]) -> Result<Setup> {
    if is_link(source) {
        Ok(Link::open(source, overrides)?.setup)
    } else {
        Ok(Experiment::open(source, overrides)?.setup)
    }
}

/// `course` has the built-in lessons.
pub fn link(text: &str, course: &'static [Preset]) -> Result<Link> {
    let link = read_all(&setup::parse_table(text)?, |keys| {
        let lesson = lesson(keys, course);
        let setup = keys.text("setup").and_then(|text| keys.accept("setup", Setup::from_toml(&text)));
        let mut link = match (lesson, setup) {
            (Some((lesson, index)), None) => Link::of_step(lesson, index),
            (Some((lesson, index)), Some(setup)) => Link { setup, ..Link::of_step(lesson, index) },
            (None, Some(setup)) => Link::of_setup(setup),
            (None, None) => {
                keys.skip_the_rest();
                return None;
            }
        };
        runs(keys, &mut link);
        view(keys, &mut link.view);
        link.follows_sliders = flag_or(keys, "follow_sliders", link.follows_sliders);
        link.opens_cfl_lab = keys.flag("cfl_lab");
        link.embedding = keys.has("embed").then(|| keys.section("embed", embedding));
        Some(link)
    });
    link?.ok_or_else(|| Error::input("it has neither a setup nor a lesson; ask for a new one"))
}

fn flag_or(keys: &Section, key: &'static str, usual: bool) -> bool {
    if keys.has(key) { keys.flag(key) } else { usual }
}

/// A place in a list of this length, from 0.
fn index(keys: &Section, key: &'static str, length: usize) -> usize {
    keys.integer(key, 0..=length as u64 - 1).unwrap_or(0) as usize
}

/// A list of texts with no more than `most` entries.
fn limited(keys: &Section, key: &'static str, most: usize) -> Vec<String> {
    let mut texts = keys.texts(key);
    if texts.len() > most {
        keys.complain(key, format!("has {} entries; the limit is {most}", texts.len()));
        texts.clear();
    }
    texts
}

fn lesson(keys: &Section, course: &'static [Preset]) -> Option<(Lesson, usize)> {
    let number = keys.count("step", lessons::MOST_STEPS).unwrap_or(1);
    let mut step_id = keys.text("step_id");
    let files = keys.sections("file", MOST_FILES, |file| file.text("name").zip(file.text("text")));
    let files: BTreeMap<String, String> = files.into_iter().flatten().collect();
    let bytes_read = Cell::new(0);
    // The lesson can read only the files that came with it, and never one on this machine.
    let read_file = |name: &str| {
        let text = files.get(name).ok_or_else(|| Error::input(format!("the link holds no file {name}")))?;
        bytes_read.set(bytes_read.get() + text.len());
        if bytes_read.get() > MOST_BYTES_READ {
            return Err(Error::input("the lesson is too large for a link; ask for its files instead"));
        }
        Ok(text.clone())
    };
    let lesson = match (keys.text("lesson"), keys.text("lesson_text")) {
        (_, Some(text)) => Lesson::read(&text, &read_file),
        (Some(name), None) => presets::find_in(course, "lesson", &name).and_then(|built_in| {
            if step_id.is_none() {
                step_id = ids::of_numbered_step(built_in.name, number).map(String::from);
            }
            Lesson::from_toml(built_in.text)
        }),
        (None, None) => return None,
    };
    let lesson = keys.accept("lesson", lesson)?;
    let Some(id) = step_id else {
        let index = number.min(lesson.steps.len()) - 1;
        return Some((lesson, index));
    };
    let missing = |_| {
        format!(
            "this release has no step '{id}' in \"{}\"; update Vlasoscope, or open the lesson from the course",
            lesson.title
        )
    };
    let index = keys.accept("step_id", lesson.find_step(&id).map_err(missing))?;
    Some((lesson, index))
}

fn runs(keys: &Section, link: &mut Link) {
    let end_time = link.setup.scheme.end_time;
    link.time = keys.number("time", Bound::NotNegative).map(|time| time.min(end_time));
    if keys.has("pinned") {
        let texts = limited(keys, "pinned", MOST_PINNED);
        link.pinned = texts.iter().filter_map(|text| keys.accept("pinned", Setup::from_toml(text))).collect();
    }
    if keys.has("tracer") {
        link.tracers = keys.sections("tracer", MOST_TRACERS, |tracer| TracerStart {
            species: index(tracer, "species", link.setup.species.len()),
            time: tracer.number("time", Bound::NotNegative).unwrap_or(0.0),
            x: tracer.number("x", Bound::Moderate).unwrap_or(0.0),
            v: tracer.number("v", Bound::Moderate).unwrap_or(0.0),
        });
    }
}

fn view(keys: &Section, view: &mut View) {
    let panel = |key: &str, code: &str| {
        let unknown = || format!("this release has no panel '{code}'; update Vlasoscope");
        keys.accept(key, Panel::from_code(code).ok_or_else(unknown))
    };
    if keys.has("panels") {
        let codes = limited(keys, "panels", MOST_PANELS);
        view.panels = codes.iter().filter_map(|code| panel("panels", code)).collect();
    }
    view.enlarged = keys.text("enlarged").and_then(|code| panel("enlarged", &code));
    if keys.has("quantity") {
        view.shown = keys.sections("quantity", MAX_SPECIES, quantity).into_iter().collect();
    }
    let zooms = keys.sections("zoom", MOST_AXES, |entry| axis(entry).zip(entry.interval("range")));
    view.zoom = zooms.into_iter().flatten().collect();
    let limits =
        keys.sections("limit", MOST_AXES, |entry| axis(entry).zip(entry.number("value", Bound::Positive)));
    view.fixed_limits = limits.into_iter().flatten().collect();
    if keys.has("fit_window") {
        view.fit_window = keys.interval("fit_window");
    }
    if keys.has("root") {
        view.root = Some(keys.section("root", |root| {
            ["omega", "gamma"].map(|key| root.number(key, Bound::Moderate).unwrap_or(0.0))
        }));
    }
    view.theory = flag_or(keys, "theory", view.theory);
    view.wave_frame = flag_or(keys, "wave_frame", view.wave_frame);
    view.si = keys.flag("si");
    view.cells = keys.flag("cell_edges");
}

fn quantity(entry: &Section) -> (usize, Shown) {
    (index(entry, "species", MAX_SPECIES), entry.choice("show").unwrap_or_default())
}

/// A key that no panel uses does no harm.
fn axis(entry: &Section) -> Option<AxisKey> {
    let index = index(entry, "index", MOST_AXES);
    let name = entry.text("axis").filter(|name| name.len() <= LONGEST_AXIS_NAME)?;
    Some(AxisKey::named(&name, index))
}

fn embedding(keys: &Section) -> Embedding {
    let mut sliders = Vec::new();
    for name in limited(keys, "sliders", MOST_SLIDERS) {
        if let Some(knob) = keys.accept("sliders", choose(&name))
            && !sliders.contains(&knob)
        {
            sliders.push(knob);
        }
    }
    Embedding { sliders, dark: keys.flag("dark") }
}
