//! What a panel declares about itself, and how panels are chosen from the list in [`super::panels`].

use std::fmt;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::{Run, Scene, figure::Chart, panels::ALL};
use crate::{
    error::{Error, Result},
    setup::{
        Setup,
        section::{same_word, suggestion},
    },
};

/// A dashboard opens with the panels of no more species than this.
const MOST_DASHBOARD_SPECIES: usize = 3;

/// All that the rest of the program knows about one kind of panel.
pub struct Kind {
    /// Its name in lessons and after `export --panel`.
    pub key: &'static str,
    /// Its name in menus.
    pub label: &'static str,
    /// One sentence, for the menu's tooltip and for `export --help`.
    pub description: &'static str,
    pub needs: &'static [Need],
    pub place: Place,
    /// Whether it is on the dashboard that a setup opens with.
    pub opens_with: fn(&Setup) -> bool,
    pub chart: Subject,
}

/// What a panel is about, with the function that makes its chart.
#[derive(Clone, Copy)]
pub enum Subject {
    /// The current run. The scene holds those that it is compared with.
    Run(fn(&Scene, &Run) -> Chart),
    /// One species of a run, by its place in the setup. There is a panel for each species.
    Species(fn(&Scene, &Run, usize) -> Chart),
    /// Something that needs no run: theory, a sweep or an ensemble.
    Scene(fn(&Scene) -> Chart),
    /// One of an ensemble's windows of time. There is a panel for each window.
    TimeWindow(fn(&Scene, usize) -> Chart),
}

/// Data that is not computed for every run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Need {
    /// f at each pixel of the panel, in the frame's `phase_space` for the panel's species.
    PhaseSpacePicture,
    /// The field's modes at evenly spaced times, transformed into the frame's `waves`.
    WaveSamples,
    /// Linear theory for the setup, in the scene's `preview`.
    Preview,
    /// The whole linear solution of each perturbed mode, in the scene's `linear`.
    Curves,
    /// The dielectric function at one k, in the scene's `linear`.
    Plane,
    /// Each species' flow speed and temperature along x, in the frame.
    Fluid,
    /// The Fourier transform of each species' ripple along v, in the frame.
    VelocitySpectrum,
    /// A scan. Its tool opens such a panel, so the View menu does not list it.
    Scan,
    /// The CFL lab's sweep. The lab opens such a panel, so the View menu does not list it.
    Sweep,
    /// An ensemble's statistics. Only an ensemble opens such a panel, so users cannot name it.
    Ensemble,
}

/// Where the layout puts a panel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Place {
    /// In the large column of panels that share the x axis, once for each compared run.
    AlongX,
    /// Low at the foot of that column, or among the rest when runs are compared.
    UnderPhaseSpace,
    /// In the room that the column leaves.
    Anywhere,
}

/// One panel on a page.
#[derive(Clone, Copy)]
pub struct Panel {
    pub kind: &'static Kind,
    /// Which species or window of time it shows, if its subject is one of those.
    pub(super) index: usize,
}

impl Panel {
    pub const fn new(kind: &'static Kind) -> Self {
        Self { kind, index: 0 }
    }

    /// The same kind of panel for another species or window of time.
    pub const fn of(self, index: usize) -> Self {
        Self { index, ..self }
    }

    pub fn needs(self, need: Need) -> bool {
        self.kind.needs.contains(&need)
    }

    pub fn species(self) -> Option<usize> {
        match self.kind.chart {
            Subject::Species(_) => Some(self.index),
            _ => None,
        }
    }

    /// The species whose phase space must be sampled at this panel's pixels, if any.
    pub fn pictured_species(self) -> Option<usize> {
        if self.needs(Need::PhaseSpacePicture) { self.species() } else { None }
    }

    /// With a setup, a species' panel is labelled with the species' name too.
    pub fn label(self, setup: Option<&Setup>) -> String {
        if let Some(setup) = setup
            && let Some(index) = self.species()
            && let Some(species) = setup.species.get(index)
        {
            return format!("{} of {}", self.kind.label, species.name);
        }
        if let Subject::TimeWindow(_) = self.kind.chart {
            return format!("{} {}", self.kind.label, self.index + 1);
        }
        self.kind.label.into()
    }

    /// A species' panel is written `phase-space:ions`; with no name it is the first species'.
    pub fn parse(text: &str, setup: &Setup) -> Result<Self> {
        let (key, species_name) = text.split_once(':').unwrap_or((text, &setup.species[0].name));
        let mut known_keys = Vec::new();
        for &panel in ALL {
            if panel.needs(Need::Ensemble) {
                continue;
            }
            if panel.species().is_some() && same_word(panel.kind.key, key) {
                return Ok(panel.of(setup.species_index(species_name)?));
            }
            if same_word(panel.kind.key, text) {
                return Ok(panel);
            }
            known_keys.push(panel.kind.key);
        }
        Err(Error::input(format!("no panel is named '{text}'; {}", suggestion(key, &known_keys))))
    }

    /// A name for any panel, an ensemble's too, that does not depend on the setup: `average:1`, or `modes`.
    pub fn code(self) -> String {
        match self.index {
            0 => self.kind.key.into(),
            index => format!("{}:{index}", self.kind.key),
        }
    }

    pub fn from_code(code: &str) -> Option<Self> {
        let (key, index) = code.split_once(':').unwrap_or((code, "0"));
        let panel = ALL.iter().find(|panel| panel.kind.key == key)?;
        let index: u8 = index.parse().ok()?;
        Some(panel.of(index.into()))
    }

    /// One of each kind that a run or its setup is enough to draw.
    fn of_any_run() -> impl Iterator<Item = Self> {
        ALL.iter().copied().filter(|panel| {
            ![Need::Scan, Need::Sweep, Need::Ensemble].into_iter().any(|need| panel.needs(need))
        })
    }

    /// This panel for each of the first `count` species, or just once if it is not about a species.
    fn for_each_species(self, count: usize) -> Vec<Self> {
        match self.species() {
            Some(_) => (0..count).map(|species| self.of(species)).collect(),
            None => vec![self],
        }
    }

    /// The panels that the View menu offers for a setup.
    pub fn all(setup: &Setup) -> Vec<Self> {
        Self::of_any_run().flat_map(|panel| panel.for_each_species(setup.species.len())).collect()
    }

    /// The panels that a setup opens with.
    pub fn dashboard(setup: &Setup) -> Vec<Self> {
        let species = setup.species.len().min(MOST_DASHBOARD_SPECIES);
        let mut panels = Vec::new();
        for panel in ALL {
            if (panel.kind.opens_with)(setup) {
                panels.extend(panel.for_each_species(species));
            }
        }
        panels
    }

    /// The panels that a sweep of the CFL number fills.
    pub fn of_sweep() -> Vec<Self> {
        ALL.iter().copied().filter(|panel| panel.needs(Need::Sweep)).collect()
    }

    /// The panels of an ensemble that has this many windows of time.
    pub fn of_ensemble(windows: usize) -> Vec<Self> {
        let mut panels = Vec::new();
        for &panel in ALL {
            if let Subject::TimeWindow(_) = panel.kind.chart {
                panels.extend((0..windows).map(|window| panel.of(window)));
            } else if panel.needs(Need::Ensemble) {
                panels.push(panel);
            }
        }
        panels
    }

    /// The name and description of each panel that `export` can draw, one to a line.
    pub fn help() -> String {
        let mut text = String::from("Panels:");
        for panel in Self::of_any_run() {
            let suffix = if panel.species().is_some() { "[:SPECIES]" } else { "" };
            let name = format!("{}{suffix}", panel.kind.key);
            text += &format!("\n  {name:<22} {}", panel.kind.description);
        }
        text
    }
}

impl PartialEq for Panel {
    fn eq(&self, other: &Self) -> bool {
        self.kind.key == other.kind.key && self.index == other.index
    }
}

impl fmt::Debug for Panel {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}:{}", self.kind.key, self.index)
    }
}

impl Serialize for Panel {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.code().serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Panel {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::from_code(Deserialize::deserialize(deserializer)?)
            .ok_or_else(|| de::Error::custom("no such panel"))
    }
}
