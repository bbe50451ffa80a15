//! Guided lessons: plain files of steps that say predict, press, observe and explain.

mod check;
pub mod course;
pub mod equation;
mod figure;
pub mod handout;
pub mod ids;
mod measurement;
mod observable;
mod progress;
mod prose;
mod question;
mod stated_numbers;
#[cfg(test)]
mod tests;

use std::{cell::RefCell, collections::BTreeMap, path::Path};

pub use course::LESSONS;
pub use progress::{ANSWERS, Progress, Reply};
pub use prose::{Markup, Piece, Prose};
pub use question::{MOST_CHOICES, Offer, Question};

use crate::{
    error::{Error, Result},
    physics::{
        diagnostics::tracers::TracerStart,
        theory::{Dielectric, Expansion},
    },
    plots::{Panel, Sketch, View},
    setup::{
        self, Choice, Setup, Shown,
        knobs::Knob,
        presets::{self, Preset},
        section::{Bound, Section, choose, read_all, same_word},
    },
};

/// In format 1, dollars and square brackets are plain text. Format 3 added `id`.
const FORMAT: u64 = 3;
pub const MOST_STEPS: usize = 100;
const MOST_TRACERS: usize = 64;
const MOST_MINUTES: usize = 10_000;
/// With the step's own run, as many as the window compares.
const MOST_COMPANIONS: usize = 5;

#[derive(Clone, Debug, PartialEq)]
pub struct Lesson {
    /// Answers are kept under it. That of a built-in lesson is its name.
    pub id: String,
    pub title: String,
    /// What the reader will be able to do, and roughly how long it takes.
    pub goal: String,
    pub minutes: Option<usize>,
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
    pub id: String,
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
    /// The leading root is picked, so that it is followed as a slider moves it.
    pub follows_root: bool,
    /// Where to drop tracers of the first species at t = 0, as x and v.
    pub tracers: Vec<[f64; 2]>,
    pub run_to: f64,
    pub tool: Option<Tool>,
    /// Those that [`Tool::Sliders`] shows.
    pub sliders: Vec<Knob>,
    pub question: Option<Question>,
}

/// Controls that appear under a step's text.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tool {
    Sliders,
    CflLab,
    Brush,
    Reverse,
    Shape,
}

impl Choice for Tool {
    const ALL: &'static [(Self, &'static str)] = &[
        (Self::Sliders, "sliders"),
        (Self::CflLab, "cfl-lab"),
        (Self::Brush, "brush"),
        (Self::Reverse, "reverse"),
        (Self::Shape, "shape"),
    ];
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
            let markup = if file.format(FORMAT) == 1 { Markup::Numbers } else { Markup::Full };
            file.require(&["title", "step"]);
            let mut source = file.text("setup");
            let title = file.text("title").unwrap_or_default();
            let name = course::name_of(text).map(String::from);
            let id = file.text("id").or(name).unwrap_or_else(|| ids::of_lesson(&title).into());
            let mut steps: Vec<Step> = file
                .sections("step", MOST_STEPS, |keys| read_step(keys, &mut source, &read_and_keep, markup))
                .into_iter()
                .flatten()
                .collect();
            if steps.is_empty() && file.is_clean() {
                file.complain("step", "is empty; add at least one [[step]]");
            }
            ids::complete(file, &id, &mut steps, markup == Markup::Numbers);
            Self {
                id,
                title,
                goal: file.text("goal").unwrap_or_default(),
                minutes: file.count("minutes", MOST_MINUTES),
                steps,
                text: text.into(),
                files: files.take(),
            }
        });
        lesson.map_err(|error| setup::with_lines(text, error))
    }
}

impl Step {
    /// The view that it asks for.
    pub fn view(&self) -> View {
        let shown = self.show.map(|shown| (0, shown)).into_iter().collect();
        View {
            panels: self.panels.clone(),
            shown,
            wave_frame: self.wave_frame,
            theory: self.theory,
            root: self.follows_root.then(|| self.leading_root()).flatten(),
            ..View::default()
        }
    }

    fn leading_root(&self) -> Option<[f64; 2]> {
        let root = Expansion::of(&self.setup, &Dielectric::new(&self.setup).ok()?, self.setup.watched_mode())
            .usual?;
        Some([root.omega, root.gamma])
    }

    /// The same with a reader's sketch. Until the reader `has_answered`, theory would give the answer away.
    pub fn view_for(&self, reply: &Reply, has_answered: bool) -> View {
        let sketch = match self.question {
            Some(Question::Sketch(panel, range)) => {
                Some(Sketch { panel, range, points: reply.sketch.clone() })
            }
            _ => None,
        };
        let awaits_answer = self.has_secret_answer() && !has_answered;
        View { sketch, awaits_answer, theory: self.theory && !awaits_answer, ..self.view() }
    }

    pub fn has_secret_answer(&self) -> bool {
        self.question.is_some() && !self.is_challenge()
    }

    pub fn asks_measurement(&self) -> bool {
        matches!(self.question, Some(Question::Number { is_measured: true, .. }))
    }

    pub fn is_challenge(&self) -> bool {
        matches!(self.question, Some(Question::Challenge(_)))
    }

    /// Whether an edit should rerun the simulation at once.
    pub fn follows_sliders(&self) -> bool {
        matches!(self.tool, Some(Tool::Sliders | Tool::CflLab | Tool::Shape))
            || self.passages().iter().any(|prose| prose.has_sliders())
    }

    pub fn tracer_starts(&self) -> Vec<TracerStart> {
        self.tracers.iter().map(|&[x, v]| TracerStart { species: 0, time: 0.0, x, v }).collect()
    }

    /// Every text in it.
    fn passages(&self) -> Vec<&Prose> {
        let mut passages = vec![&self.predict, &self.observe, &self.explain];
        match &self.question {
            Some(Question::Choice(offers)) => {
                passages.extend(offers.iter().flat_map(|offer| [&offer.text, &offer.reply]))
            }
            Some(Question::Number { label, .. }) => passages.push(label),
            Some(Question::Challenge(challenge)) => passages.push(&challenge.hint),
            Some(Question::Sketch(..)) | None => {}
        }
        passages
    }
}

/// `source` names the setup that earlier steps used, which this one may replace.
fn read_step(
    keys: &Section,
    source: &mut Option<String>,
    read_file: FileReader,
    markup: Markup,
) -> Option<Step> {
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
    let id = keys.text("id").unwrap_or_default();
    let title = keys.text("title");
    let panel_names = keys.texts("panels");
    let run_to = keys.number("run_to", Bound::NotNegative);
    let predict = read_prose(keys, "predict", markup);
    let observe = read_prose(keys, "observe", markup);
    let explain = read_prose(keys, "explain", markup);
    let show = keys.choice("show");
    let wave_frame = keys.flag("wave_frame");
    let follows_root = keys.flag("follow_root");
    let theory = !keys.flag("hide_theory");
    let mut sliders: Vec<Knob> =
        keys.texts("sliders").iter().filter_map(|name| keys.accept("sliders", choose(name))).collect();
    let tool = keys.choice("tool").or((!sliders.is_empty()).then_some(Tool::Sliders));
    if let Some(lacking) =
        sliders.iter().find(|knob| setup.as_ref().is_some_and(|setup| knob.get(setup).is_none()))
    {
        keys.complain("sliders", format!("this setup has no slider {}; remove it", lacking.key()));
    } else if sliders.is_empty() {
        sliders = Knob::PHYSICS.into();
    }
    let question = question::read(keys, markup, &|more| setup.as_ref().map(|_| load(&[&set, more].concat())));

    // Every key has now been asked for, so none is reported as unknown if this returns early.
    let setup = setup?;
    let mut panels = Vec::new();
    for name in &panel_names {
        panels.push(keys.accept("panels", Panel::parse(name, &setup))?);
    }
    if panels.is_empty() {
        panels = Panel::dashboard(&setup);
    }
    if matches!(&question, Some(Question::Sketch(panel, _)) if !panels.contains(panel)) {
        keys.complain("sketch.panel", "is not on show; add it to panels");
    }
    let end_time = setup.scheme.end_time;
    if run_to.is_some_and(|time| time > end_time) {
        keys.complain(
            "run_to",
            format!("is past the setup's end, t = {end_time}; lower it or set scheme.end_time"),
        );
    }
    Some(Step {
        id,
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
        follows_root,
        tracers,
        run_to: run_to.unwrap_or(end_time),
        tool,
        sliders,
        question,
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

fn read_prose(keys: &Section, key: &'static str, markup: Markup) -> Prose {
    let text = keys.text(key).unwrap_or_default();
    keys.accept(key, Prose::parse(&text, markup)).unwrap_or_default()
}
