//! The panels, and their names in commands, lessons and menus.

use crate::{
    error::{Error, Result},
    runs::sweep::Metric,
    setup::{
        Setup,
        section::{same_word, suggestion},
    },
};

/// A number in a variant is a species' place in the setup.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Panel {
    PhaseSpace(usize),
    Average(usize),
    Transfer(usize),
    Field,
    Modes,
    Spectrum,
    Waves,
    Resistivity,
    Conservation,
    Energy,
    Iterations,
    GrowthRate,
    Stability,
    Sweep(Metric),
    Ensemble(EnsemblePart),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum EnsemblePart {
    Members,
    Band,
    Skewness,
    Kurtosis,
    /// Of this time window.
    Histogram(usize),
}

type OfSpecies = fn(usize) -> Panel;

/// Each with its key and its label.
const PER_SPECIES: [(OfSpecies, &str, &str); 3] = [
    (Panel::PhaseSpace, "phase-space", "Phase space"),
    (Panel::Average, "average", "Averaged f(v)"),
    (Panel::Transfer, "transfer", "Energy transfer"),
];
const SINGLE: [(Panel, &str, &str); 13] = [
    (Panel::Field, "field", "Field and density"),
    (Panel::Modes, "modes", "Fourier modes"),
    (Panel::Spectrum, "spectrum", "Spectrum"),
    (Panel::Waves, "omega-k", "ω-k diagram"),
    (Panel::Resistivity, "resistivity", "Resistivity"),
    (Panel::Conservation, "conservation", "Conservation"),
    (Panel::Energy, "energy", "Energy exchange"),
    (Panel::Iterations, "iterations", "Solver iterations"),
    (Panel::GrowthRate, "growth-rate", "Growth rate against k"),
    (Panel::Stability, "stability", "Stability region"),
    (Panel::Sweep(Metric::Error), "sweep-error", "Error against a fine step"),
    (Panel::Sweep(Metric::EnergyDrift), "sweep-energy", "Energy drift"),
    (Panel::Sweep(Metric::Cost), "sweep-cost", "Cost"),
];

impl Panel {
    /// A species' panel is written `phase-space:ions`; with no name it is the first species'.
    pub fn parse(text: &str, setup: &Setup) -> Result<Self> {
        let (key, name) = text.split_once(':').unwrap_or((text, &setup.species[0].name));
        if let Some((of, ..)) = PER_SPECIES.iter().find(|entry| same_word(entry.1, key)) {
            return setup.species_index(name).map(of);
        }
        SINGLE.iter().find(|entry| same_word(entry.1, text)).map(|entry| entry.0).ok_or_else(|| {
            let keys: Vec<&str> =
                PER_SPECIES.iter().map(|entry| entry.1).chain(SINGLE.iter().map(|entry| entry.1)).collect();
            Error::input(format!("no panel is named '{text}'; {}", suggestion(key, &keys)))
        })
    }

    /// Those that belong to a run of `setup`, or to the setup itself.
    pub fn all(setup: &Setup) -> Vec<Self> {
        let per_species = PER_SPECIES.iter().flat_map(|(of, ..)| (0..setup.species.len()).map(of));
        per_species
            .chain(SINGLE.iter().map(|entry| entry.0).filter(|panel| !matches!(panel, Self::Sweep(_))))
            .collect()
    }

    /// The panels that a setup opens with.
    pub fn dashboard(setup: &Setup) -> Vec<Self> {
        const MOST_PHASE_SPACES: usize = 3;
        let mut panels: Vec<Self> =
            (0..setup.species.len().min(MOST_PHASE_SPACES)).map(Self::PhaseSpace).collect();
        panels.extend([Self::Field, Self::Modes, Self::Spectrum]);
        panels.extend(setup.starts_with_current().then_some(Self::Resistivity));
        panels.push(Self::Conservation);
        panels.extend((setup.scheme.solver != crate::setup::FieldSolver::Direct).then_some(Self::Iterations));
        panels
    }

    pub fn of_ensemble(windows: usize) -> Vec<Self> {
        use EnsemblePart::*;
        [Members, Band, Skewness, Kurtosis]
            .into_iter()
            .chain((0..windows).map(Histogram))
            .map(Self::Ensemble)
            .collect()
    }

    pub fn label(self, setup: Option<&Setup>) -> String {
        if let Some(index) = self.species() {
            let label = PER_SPECIES.iter().find(|(of, ..)| of(index) == self).map_or("", |entry| entry.2);
            let species = setup.and_then(|setup| setup.species.get(index));
            return species.map_or(label.into(), |species| format!("{label} of {}", species.name));
        }
        SINGLE.iter().find(|entry| entry.0 == self).map_or("Ensemble", |entry| entry.2).into()
    }

    pub fn species(self) -> Option<usize> {
        match self {
            Self::PhaseSpace(index) | Self::Average(index) | Self::Transfer(index) => Some(index),
            _ => None,
        }
    }

    pub fn is_of_ensemble(&self) -> bool {
        matches!(self, Self::Ensemble(_))
    }

    pub fn needs_preview(&self) -> bool {
        matches!(self, Self::GrowthRate | Self::Stability | Self::Waves)
    }
}
