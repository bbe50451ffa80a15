//! Chooses panels from the list of them all: by name, or for a menu, a dashboard or a tool.

use serde::{Deserialize, Deserializer, de};

use super::{Need, Panel, Subject, View, panels::ALL};
use crate::{
    error::{Error, Result},
    setup::{
        Setup,
        section::{same_word, suggestion},
    },
};

/// A dashboard opens with the panels of no more species than this.
const MOST_DASHBOARD_SPECIES: usize = 3;

impl Panel {
    /// One of each kind.
    pub fn kinds() -> impl Iterator<Item = Self> {
        ALL.iter().map(|(panel, _)| *panel)
    }

    /// A species' panel is written `phase-space:ions`; with no name it is the first species'.
    pub fn parse(text: &str, setup: &Setup) -> Result<Self> {
        let (key, species_name) = text.split_once(':').unwrap_or((text, &setup.species[0].name));
        let mut known_keys = Vec::new();
        for panel in Self::kinds().filter(|panel| !panel.needs(Need::Ensemble)) {
            if panel.species().is_some() && same_word(panel.kind.key, key) {
                return Ok(panel.of(setup.species.index_of(species_name)?));
            }
            if same_word(panel.kind.key, text) {
                return Ok(panel);
            }
            known_keys.push(panel.kind.key);
        }
        Err(Error::input(format!("no panel is named '{text}'; {}", suggestion(key, &known_keys))))
    }

    pub fn from_code(code: &str) -> Option<Self> {
        let (key, index) = code.split_once(':').unwrap_or((code, "0"));
        let panel = Self::kinds().find(|panel| panel.kind.key == key)?;
        let index: u8 = index.parse().ok()?;
        Some(panel.of(index.into()))
    }

    /// One of each kind that a run or its setup is enough to draw.
    fn of_any_run() -> impl Iterator<Item = Self> {
        Self::kinds().filter(|panel| {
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
        let offered = Self::of_any_run().filter(|panel| panel.refusal(setup).is_none());
        offered.flat_map(|panel| panel.for_each_species(setup.species.len())).collect()
    }

    /// The panels that a setup opens with.
    pub fn dashboard(setup: &Setup) -> Vec<Self> {
        let species = setup.species.len().min(MOST_DASHBOARD_SPECIES);
        let chosen =
            Self::kinds().filter(|panel| (panel.kind.opens_with)(setup) && panel.refusal(setup).is_none());
        chosen.flat_map(|panel| panel.for_each_species(species)).collect()
    }

    /// The panels that a sweep of the CFL number fills.
    pub fn of_sweep() -> Vec<Self> {
        Self::kinds().filter(|panel| panel.needs(Need::Sweep)).collect()
    }

    /// The panels of an ensemble that has this many windows of time.
    pub fn of_ensemble(windows: usize) -> Vec<Self> {
        let mut panels = Vec::new();
        for panel in Self::kinds() {
            if panel.kind.subject == Subject::TimeWindow {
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

impl View {
    pub fn of(setup: &Setup) -> Self {
        Self { panels: Panel::dashboard(setup), theory: true, ..Self::default() }
    }
}

impl<'de> Deserialize<'de> for Panel {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::from_code(Deserialize::deserialize(deserializer)?)
            .ok_or_else(|| de::Error::custom("no such panel"))
    }
}
