//! One step of a lesson, and reading it.

use std::path::Path;

use super::{
    Markup, Prose, Question, Reply,
    questions::{Challenge, QuestionKind, Source},
};
use crate::{
    error::{Error, Result},
    physics::{
        diagnostics::tracers::TracerStart,
        theory::{Dielectric, Expansion},
    },
    plots::{Panel, View},
    setup::{
        Choice, Setup, Shown,
        knobs::Knob,
        section::{Bound, Section, choose},
    },
};

const MOST_TRACERS: usize = 64;
/// With the step's own run, as many as the window compares.
const MOST_COMPANIONS: usize = 5;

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
        let root = Expansion::of(
            &self.setup,
            &Dielectric::new(&self.setup).ok()?,
            self.setup.seeds().watched_mode(),
        )
        .usual?;
        Some([root.omega, root.gamma])
    }

    /// The same with a reader's sketch. Until the reader `has_answered`, theory would give the answer away.
    pub fn view_for(&self, reply: &Reply, has_answered: bool) -> View {
        let sketch = self.kind().and_then(|question| question.sketch(reply));
        let awaits_answer = self.has_secret_answer() && !has_answered;
        View { sketch, awaits_answer, theory: self.theory && !awaits_answer, ..self.view() }
    }

    pub fn kind(&self) -> Option<&dyn QuestionKind> {
        self.question.as_ref().map(Question::kind)
    }

    pub fn challenge(&self) -> Option<&Challenge> {
        if let Some(Question::Challenge(challenge)) = &self.question { Some(challenge) } else { None }
    }

    pub fn has_secret_answer(&self) -> bool {
        self.question.is_some() && !self.is_challenge()
    }

    pub fn asks_measurement(&self) -> bool {
        self.kind().is_some_and(QuestionKind::is_measured)
    }

    pub fn is_challenge(&self) -> bool {
        self.challenge().is_some()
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
    pub(super) fn passages(&self) -> Vec<&Prose> {
        let of_question = self.kind().map(QuestionKind::passages).unwrap_or_default();
        [vec![&self.predict, &self.observe, &self.explain], of_question].concat()
    }
}

/// `source` names the setup that earlier steps used, which this one may replace.
pub(super) fn read_step(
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
    let predict = Prose::read(keys, "predict", markup);
    let observe = Prose::read(keys, "observe", markup);
    let explain = Prose::read(keys, "explain", markup);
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
    let changed = &|more: &[String]| setup.as_ref().map(|_| load(&[&set, more].concat()));
    let question = Question::read(keys, &Source { markup, changed });

    // Every key has now been asked for, so none is reported as unknown if this returns early.
    let setup = setup?;
    let mut panels = Vec::new();
    for name in &panel_names {
        panels.push(keys.accept("panels", Panel::parse(name, &setup))?);
    }
    if panels.is_empty() {
        panels = Panel::dashboard(&setup);
    }
    if matches!(&question, Some(Question::Sketch(sketch)) if !panels.contains(&sketch.panel)) {
        keys.complain("sketch.panel", "is not on show; add it to panels");
    }
    let end_time = setup.scheme.end_time;
    if run_to.is_some_and(|time| time > end_time) {
        let cause = format!("is past the setup's end, t = {end_time}; lower it or set scheme.end_time");
        keys.complain("run_to", cause);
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
