//! What a link holds, and what its runs cost.

use crate::{
    lessons::Lesson,
    numerics::rounded,
    physics::{diagnostics::tracers::TracerStart, simulation::model_of},
    plots::View,
    setup::{Setup, knobs::Knob},
};

/// The most runs that the window shows beside the current one.
pub const MOST_PINNED: usize = 5;
pub const MOST_TRACERS: usize = 200;

/// Runs that together go past any of these are not started without a question. So many cell updates
/// take about a minute in a browser.
const LARGE_MIB: f64 = 32.0;
const MANY_STEPS: f64 = 1e6;
const MANY_CELL_UPDATES: f64 = 1e9;

#[derive(Clone, Debug, PartialEq)]
pub struct Link {
    pub setup: Setup,
    /// Runs shown beside it.
    pub pinned: Vec<Setup>,
    pub tracers: Vec<TracerStart>,
    pub view: View,
    /// The run opens paused at this time. Without one it plays, or waits if it is a lesson's.
    pub time: Option<f64>,
    /// A lesson, and the index of its step.
    pub lesson: Option<(Lesson, usize)>,
    pub follows_sliders: bool,
    pub opens_cfl_lab: bool,
    pub embedding: Option<Embedding>,
}

/// The look for a frame in lecture notes: only the panels, and these sliders.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Embedding {
    pub sliders: Vec<Knob>,
    pub dark: bool,
}

impl Link {
    /// A setup in the view that it opens with.
    pub fn of_setup(setup: Setup) -> Self {
        Self {
            view: View::of(&setup),
            setup,
            pinned: Vec::new(),
            tracers: Vec::new(),
            time: None,
            lesson: None,
            follows_sliders: false,
            opens_cfl_lab: false,
            embedding: None,
        }
    }

    /// A lesson's step as it begins. The lesson must have a step at `index`.
    pub fn of_step(lesson: Lesson, index: usize) -> Self {
        let step = &lesson.steps[index];
        let mut link = Self::of_setup(step.setup.clone());
        link.pinned = step.companions.clone();
        link.tracers = step.tracer_starts();
        link.view = step.view();
        link.follows_sliders = step.follows_sliders();
        link.lesson = Some((lesson, index));
        link
    }

    /// An embedded page has no room for a lesson's text or a tool, and its sliders act at once.
    pub fn embed(&mut self, embedding: Embedding) {
        self.embedding = Some(embedding);
        self.lesson = None;
        self.opens_cfl_lab = false;
        self.follows_sliders = true;
    }

    /// A sentence about the runs' size, if that is reason to ask before they start. Every step of a
    /// lesson counts, because the reader will go on to it.
    pub fn cost_warning(&self) -> Option<String> {
        let steps = self.lesson.iter().flat_map(|(lesson, _)| &lesson.steps);
        let mut of_steps = steps.filter_map(|step| cost_warning(&step.setup, &step.companions));
        cost_warning(&self.setup, &self.pinned).or_else(|| of_steps.next())
    }
}

/// A warning about the size of one run and those beside it.
pub fn cost_warning(setup: &Setup, others: &[Setup]) -> Option<String> {
    let mut mib = 0.0;
    let mut cells = 0.0;
    let mut steps = 0.0;
    let mut cell_updates = 0.0;
    for setup in others.iter().chain([setup]) {
        mib += (model_of(setup).bytes)(setup) / f64::from(1 << 20);
        cells += setup.phase_cells() as f64;
        steps += setup.fewest_steps().ceil();
        cell_updates += setup.cell_updates();
    }
    let is_costly = mib > LARGE_MIB || steps > MANY_STEPS || cell_updates > MANY_CELL_UPDATES;
    is_costly.then(|| {
        format!(
            "This link asks for {steps} steps on {cells} cells, which take {} MiB. That may keep this device busy for minutes or longer.",
            rounded(mib, 2)
        )
    })
}
