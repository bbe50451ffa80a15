//! Guided lessons: plain files of steps that say predict, press, observe and explain.

mod observable;
mod stated_numbers;
#[cfg(test)]
mod tests;

use std::{cell::RefCell, collections::BTreeMap, path::Path};

pub use stated_numbers::Prose;

use crate::{
    error::{Error, Result},
    plots::Panel,
    setup::{
        self, Choice, Setup, Shown,
        presets::{self, Preset, embed},
        section::{Bound, Section, read_all, same_word},
    },
};

const FORMAT: u64 = 1;
pub const MOST_STEPS: usize = 100;
const MOST_TRACERS: usize = 64;
/// With the step's own run, as many as the window compares.
const MOST_COMPANIONS: usize = 5;

pub const LESSONS: &[Preset] = embed!["presets/lessons":
    "phase-mixing",
    "landau-damping",
    "trapping",
    "one-species-limit",
    "threshold",
    "resistivity",
    "cfl-limit",
    "stable-not-accurate",
    "plasma-echo",
];

#[derive(Clone, Debug, PartialEq)]
pub struct Lesson {
    pub title: String,
    pub steps: Vec<Step>,
    /// The lesson file as it was written, so that it can be passed on in a link.
    pub text: String,
    /// The text of each setup file that it names.
    pub files: BTreeMap<String, String>,
}

/// Gives the text of the setup file with this name.
pub type FileReader<'a> = &'a dyn Fn(&str) -> Result<String>;

/// A step stands alone, so that a reader can jump to any.
#[derive(Clone, Debug, PartialEq)]
pub struct Step {
    pub title: String,
    pub predict: Prose,
    pub observe: Prose,
    pub explain: Prose,
    pub setup: Setup,
    /// Runs shown beside it.
    pub companions: Vec<Setup>,
    pub panels: Vec<Panel>,
    pub show: Option<Shown>,
    pub wave_frame: bool,
    pub theory: bool,
    /// Where to drop tracers of the first species at t = 0, as x and v.
    pub tracers: Vec<[f64; 2]>,
    pub run_to: f64,
    pub tool: Option<Tool>,
}

/// Controls that appear under a step's text.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tool {
    Sliders,
    CflLab,
}

impl Choice for Tool {
    const ALL: &'static [(Self, &'static str)] = &[(Self::Sliders, "sliders"), (Self::CflLab, "cfl-lab")];
}

pub fn find(name: &str) -> Result<&'static Preset> {
    presets::find_in(LESSONS, "lesson", name)
}

/// Whether `source` names a built-in lesson, or is a lesson file.
pub fn is_lesson(source: &Path) -> bool {
    if source.is_file() {
        setup::read_text(source).is_ok_and(|text| has_steps(&text))
    } else {
        find(&source.to_string_lossy()).is_ok()
    }
}

/// Steps are what tells a lesson's text from a setup's.
pub fn has_steps(text: &str) -> bool {
    setup::parse_table(text).is_ok_and(|table| table.keys().any(|key| same_word(key, "step")))
}

impl Lesson {
    /// A lesson file, or a built-in lesson by name.
    pub fn open(source: &Path) -> Result<Self> {
        if source.extension().is_none() && !source.is_file() {
            return Self::from_toml(find(&source.to_string_lossy())?.text);
        }
        let text = setup::read_text(source)?;
        let folder = source.parent().unwrap_or(source);
        let lesson = Self::read(&text, &|name| setup::read_text(&folder.join(name)));
        lesson.map_err(|error| error.context(source.display()))
    }

    pub fn from_toml(text: &str) -> Result<Self> {
        Self::read(text, &|name| Err(Error::input(format!("the file {name} did not come with the lesson"))))
    }

    pub fn read(text: &str, read_file: FileReader) -> Result<Self> {
        let files = RefCell::new(BTreeMap::new());
        let read_and_keep = |name: &str| {
            let contents = read_file(name)?;
            files.borrow_mut().insert(name.to_owned(), contents.clone());
            Ok(contents)
        };
        let lesson = read_all(&setup::parse_table(text)?, |file| {
            file.format(FORMAT);
            file.require(&["title", "step"]);
            let mut source = file.text("setup");
            let steps: Vec<Step> = file
                .sections("step", MOST_STEPS, |keys| read_step(keys, &mut source, &read_and_keep))
                .into_iter()
                .flatten()
                .collect();
            if steps.is_empty() && file.is_clean() {
                file.complain("step", "is empty; add at least one [[step]]");
            }
            Self {
                title: file.text("title").unwrap_or_default(),
                steps,
                text: text.into(),
                files: files.take(),
            }
        });
        lesson.map_err(|error| setup::with_lines(text, error))
    }

    /// Runs every step and compares its stated numbers with the run. Returns how many there are.
    pub fn check(&self) -> Result<usize> {
        let mut count = 0;
        let mut problems = Vec::new();
        for step in &self.steps {
            match stated_numbers::check(step) {
                Ok(checked) => count += checked,
                Err(error) => problems.push(format!("step \"{}\": {error}", step.title)),
            }
        }
        setup::refuse(&problems)?;
        Ok(count)
    }
}

/// `source` names the setup that earlier steps used, which this one may replace.
fn read_step(keys: &Section, source: &mut Option<String>, read_file: FileReader) -> Option<Step> {
    keys.require(&["title"]);
    if let Some(own) = keys.text("setup") {
        *source = Some(own);
    }
    let load = |overrides: &[String]| load_setup(source.as_deref(), read_file, overrides);
    let set = keys.texts("set");
    // The setup is first loaded unchanged, so that a mistake is reported at the right key.
    let mut setup = keys.accept("setup", load(&[]));
    if setup.is_some() {
        setup = keys.accept("set", load(&set));
    }
    let companions = keys.sections("compare", MOST_COMPANIONS, |companion| {
        let overrides = [set.clone(), companion.texts("set")].concat();
        if setup.is_some() { companion.accept("set", load(&overrides)) } else { None }
    });
    let tracers = keys.sections("tracers", MOST_TRACERS, |tracer| {
        tracer.require(&["x", "v"]);
        ["x", "v"].map(|key| tracer.number(key, Bound::Any).unwrap_or(0.0))
    });
    let title = keys.text("title");
    let panel_names = keys.texts("panels");
    let run_to = keys.number("run_to", Bound::NotNegative);
    let predict = read_prose(keys, "predict");
    let observe = read_prose(keys, "observe");
    let explain = read_prose(keys, "explain");
    let show = keys.choice("show");
    let wave_frame = keys.flag("wave_frame");
    let theory = !keys.flag("hide_theory");
    let tool = keys.choice("tool");

    // Every key has now been asked for, so none is reported as unknown if this returns early.
    let setup = setup?;
    let mut panels = Vec::new();
    for name in &panel_names {
        panels.push(keys.accept("panels", Panel::parse(name, &setup))?);
    }
    if panels.is_empty() {
        panels = Panel::dashboard(&setup);
    }
    let end_time = setup.scheme.end_time;
    if run_to.is_some_and(|time| time > end_time) {
        keys.complain(
            "run_to",
            format!("is past the setup's end, t = {end_time}; lower it or set scheme.end_time"),
        );
    }
    Some(Step {
        title: title?,
        predict,
        observe,
        explain,
        setup,
        companions: companions.into_iter().flatten().collect(),
        panels,
        show,
        wave_frame,
        theory,
        tracers,
        run_to: run_to.unwrap_or(end_time),
        tool,
    })
}

/// A name with an extension is a file, and any other is a preset.
fn load_setup(name: Option<&str>, read_file: FileReader, overrides: &[String]) -> Result<Setup> {
    match name {
        None => Err(Error::input("is missing; name a preset or a setup file, here or at the top")),
        Some(file) if Path::new(file).extension().is_some() => {
            Setup::from_text(&read_file(file)?, overrides).map_err(|error| error.context(file))
        }
        Some(preset) => Setup::preset_with(preset, overrides),
    }
}

fn read_prose(keys: &Section, key: &'static str) -> Prose {
    let text = keys.text(key).unwrap_or_default();
    keys.accept(key, Prose::parse(&text)).unwrap_or_default()
}
