//! The built-in lessons, in the order of the course, and the guide to each panel.

use super::{Markup, Prose};
use crate::{
    plots::Panel,
    setup::{
        parse_table,
        presets::{Preset, embed},
    },
};

/// Answers and links go by these names, and by the IDs in the files. Those must stay, and all else may change.
pub const LESSONS: &[Preset] = embed!["presets/lessons":
    "phase-space",
    "phase-mixing",
    "plasma-oscillations",
    "landau-damping",
    "landau-contour",
    "trapping",
    "time-reversal",
    "plasma-echo",
    "collisions",
    "two-stream-instability",
    "penrose",
    "ion-acoustic-waves",
    "threshold",
    "resistivity",
    "one-species-limit",
    "cfl-limit",
    "stable-not-accurate",
    "false-growth",
];

/// Each part's title, and how many lessons it has.
pub const PARTS: [(&str, usize); 5] = [
    ("Particles and fields", 3),
    ("Landau damping", 3),
    ("Memory", 3),
    ("Instabilities and ions", 5),
    ("Trusting a simulation", 4),
];

/// The name of the built-in lesson with this very text.
pub fn name_of(text: &str) -> Option<&'static str> {
    LESSONS.iter().find(|known| known.text == text).map(|known| known.name)
}

/// What the start screen says of a lesson. Reading this much needs no setup and no typesetting.
#[derive(Clone)]
pub struct Outline {
    pub id: &'static str,
    pub title: String,
    pub goal: String,
    pub minutes: i64,
    /// Their IDs.
    pub steps: Vec<String>,
}

impl Outline {
    pub fn of(lesson: &Preset) -> Option<Self> {
        let table = parse_table(lesson.text).ok()?;
        let text = |value: &toml::Value| value.as_str().map(String::from);
        let steps = table.get("step")?.as_array()?.iter();
        Some(Self {
            id: lesson.name,
            title: text(table.get("title")?)?,
            goal: text(table.get("goal")?)?,
            minutes: table.get("minutes")?.as_integer()?,
            steps: steps.map(|step| text(step.get("id")?)).collect::<Option<_>>()?,
        })
    }
}

/// What a panel shows, with its equation.
pub fn guide(panel: Panel) -> Option<Prose> {
    let guides = parse_table(include_str!("../../presets/panels.toml")).ok()?;
    Prose::parse(guides.get(panel.kind.key)?.as_str()?, Markup::Full).ok()
}
