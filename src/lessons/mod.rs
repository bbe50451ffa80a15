//! Guided lessons: plain files of steps that say predict, press, observe and explain.

mod stated_numbers;
#[cfg(test)]
mod tests;

use std::{cell::RefCell, path::Path};

pub use stated_numbers::Prose;

use crate::{
    error::{Error, Result},
    plots::Panel,
    setup::{
        self, Choice, Setup, Shown,
        presets::{self, Preset, embed},
        section::{Bound, Section, read_all},
    },
};

const FORMAT: u64 = 1;
const MOST_STEPS: usize = 100;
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
}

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

impl Lesson {
    /// A lesson file, or a built-in lesson by name.
    pub fn open(source: &Path) -> Result<Self> {
        if source.extension().is_none() && !source.is_file() {
            return Self::from_toml(find(&source.to_string_lossy())?.text);
        }
        Self::read(&setup::read_text(source)?, source.parent().unwrap_or(source))
            .map_err(|error| error.context(source.display()))
    }

    pub fn from_toml(text: &str) -> Result<Self> {
        Self::read(text, Path::new(""))
    }

    /// Setup files that steps name are looked for in `folder`.
    fn read(text: &str, folder: &Path) -> Result<Self> {
        let lesson = read_all(&setup::parse_table(text)?, |file| {
            file.format(FORMAT);
            file.require(&["title", "step"]);
            let source = RefCell::new(file.text("setup"));
            let steps: Vec<Step> = file
                .sections("step", MOST_STEPS, |keys| step(keys, &source, folder))
                .into_iter()
                .flatten()
                .collect();
            if steps.is_empty() && file.is_clean() {
                file.complain("step", "is empty; add at least one [[step]]");
            }
            Self { title: file.text("title").unwrap_or_default(), steps }
        });
        lesson.map_err(|error| setup::with_lines(text, error))
    }

    /// Runs every step and holds its stated numbers against the run. Returns how many there are.
    pub fn check(&self) -> Result<usize> {
        let outcomes: Vec<_> = self
            .steps
            .iter()
            .map(|step| {
                stated_numbers::check(step).map_err(|error| format!("step \"{}\": {error}", step.title))
            })
            .collect();
        setup::refuse(&outcomes.iter().filter_map(|outcome| outcome.clone().err()).collect::<Vec<_>>())?;
        Ok(outcomes.into_iter().flatten().sum())
    }
}

/// `source` is the setup that earlier steps used, which this one may replace.
fn step(keys: &Section, source: &RefCell<Option<String>>, folder: &Path) -> Option<Step> {
    let noting = |key: &str, error: Error| keys.complain(key, error);
    let prose = |key| {
        Prose::parse(&keys.text(key).unwrap_or_default())
            .map_err(|cause| keys.complain(key, cause))
            .unwrap_or_default()
    };
    keys.require(&["title"]);
    if let Some(own) = keys.text("setup") {
        source.replace(Some(own));
    }
    let load = |overrides: &[String]| match source.borrow().as_deref() {
        None => Err(Error::input("is missing; name a preset or a setup file, here or at the top")),
        Some(file) if Path::new(file).extension().is_some() => Setup::open(&folder.join(file), overrides),
        Some(preset) => Setup::preset_with(preset, overrides),
    };
    let (set, base) = (keys.texts("set"), load(&[]).map_err(|error| noting("setup", error)).ok());
    let setup = base.as_ref().and_then(|_| load(&set).map_err(|error| noting("set", error)).ok());
    let companions = keys.sections("compare", MOST_COMPANIONS, |other| {
        let overrides = [set.clone(), other.texts("set")].concat();
        setup.as_ref().and_then(|_| load(&overrides).map_err(|error| other.complain("set", error)).ok())
    });
    let tracers = keys.sections("tracers", MOST_TRACERS, |tracer| {
        tracer.require(&["x", "v"]);
        ["x", "v"].map(|key| tracer.number(key, Bound::Any).unwrap_or(0.0))
    });
    let (title, names, run_to) =
        (keys.text("title"), keys.texts("panels"), keys.number("run_to", Bound::NotNegative));
    let [predict, observe, explain] = ["predict", "observe", "explain"].map(prose);
    let (show, wave_frame, theory, tool) =
        (keys.choice("show"), keys.flag("wave_frame"), !keys.flag("hide_theory"), keys.choice("tool"));
    // Every key has now been asked for, so none is reported as unknown if this returns.
    let setup = setup?;
    let panels = names
        .iter()
        .map(|name| Panel::parse(name, &setup))
        .collect::<Result<Vec<_>>>()
        .map_err(|error| noting("panels", error))
        .ok()?;
    if run_to.is_some_and(|time| time > setup.scheme.end_time) {
        keys.complain(
            "run_to",
            format!(
                "is past the setup's end, t = {}; lower it or set scheme.end_time",
                setup.scheme.end_time
            ),
        );
    }
    Some(Step {
        title: title?,
        predict,
        observe,
        explain,
        companions: companions.into_iter().flatten().collect(),
        panels: if panels.is_empty() { Panel::dashboard(&setup) } else { panels },
        show,
        wave_frame,
        theory,
        tracers,
        run_to: run_to.unwrap_or(setup.scheme.end_time),
        tool,
        setup,
    })
}
