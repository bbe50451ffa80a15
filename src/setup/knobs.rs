//! The few parameters that a physicist reaches for first, and what they mean in a setup.

use std::{f64::consts::TAU, ops::RangeInclusive};

use super::{Choice, ExternalCurrent, Mode, Setup, Species, StatedSpecies, Statement, Step};
use crate::numerics::to_digits;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Knob {
    WaveNumber,
    Amplitude,
    Noise,
    Drift,
    TemperatureRatio,
    MassRatio,
    Collisions,
    Cfl,
}

impl Choice for Knob {
    const ALL: &'static [(Self, &'static str)] = &[
        (Self::WaveNumber, "k"),
        (Self::Amplitude, "amplitude"),
        (Self::Noise, "noise"),
        (Self::Drift, "drift"),
        (Self::TemperatureRatio, "temperature-ratio"),
        (Self::MassRatio, "mass-ratio"),
        (Self::Collisions, "nu"),
        (Self::Cfl, "cfl"),
    ];
}

/// How a knob is presented.
pub struct Appearance {
    pub label: &'static str,
    pub tooltip: &'static str,
    pub range: RangeInclusive<f64>,
    pub is_logarithmic: bool,
}

impl Knob {
    pub const PHYSICS: [Self; 7] = [
        Self::WaveNumber,
        Self::Amplitude,
        Self::Noise,
        Self::Drift,
        Self::TemperatureRatio,
        Self::MassRatio,
        Self::Collisions,
    ];

    /// The knobs that a setup has.
    pub fn all(setup: &Setup) -> Vec<Self> {
        Self::ALL.iter().map(|(knob, _)| *knob).filter(|knob| knob.get(setup).is_some()).collect()
    }

    pub fn appearance(self, setup: &Setup) -> Appearance {
        let linear = |label, tooltip, range| Appearance { label, tooltip, range, is_logarithmic: false };
        let logarithmic = |label, tooltip, range| Appearance { label, tooltip, range, is_logarithmic: true };
        match self {
            Self::WaveNumber => {
                linear("k λᴅ", "The ripple's wave number. The box changes length to fit it.", 0.1..=1.0)
            }
            Self::Amplitude => logarithmic("amplitude", "The ripple's share of the density.", 1e-5..=0.9),
            Self::Noise => logarithmic("noise", "The field that each noisy mode starts with.", 1e-7..=1e-2),
            Self::Drift => linear("drift", DRIFT_TOOLTIP, 0.0..=6.0),
            Self::TemperatureRatio => {
                logarithmic("Tₑ/Tᵢ", "How much colder the ions are. Their velocity mesh follows.", 0.5..=50.0)
            }
            Self::MassRatio => logarithmic(
                "mass ratio",
                "Ion mass over electron mass. The ions' velocity mesh follows.",
                1.0..=1836.0,
            ),
            Self::Collisions => logarithmic(
                "ν",
                "The collision frequency, in ωₚₑ. If there are several, they keep their ratios.",
                1e-6..=10.0,
            ),
            Self::Cfl if setup.scheme.facts().has_cfl_limit => logarithmic("CFL", CFL_TOOLTIP, 0.02..=0.5),
            Self::Cfl => logarithmic("CFL", CFL_TOOLTIP, 0.1..=300.0),
        }
    }

    /// The values that a scan of it starts with.
    pub fn scanned_range(self, setup: &Setup) -> [f64; 2] {
        let present = self.get(setup).unwrap_or(1.0);
        let [low, high] = match self {
            Self::Drift => [0.0, (1.5 * present).max(2.0)],
            _ => [0.5 * present, 1.5 * present],
        };
        [low, high].map(|end| to_digits(end, 2))
    }

    /// `None` if the setup has no such parameter.
    pub fn get(self, setup: &Setup) -> Option<f64> {
        let species = &setup.species;
        Some(match self {
            Self::WaveNumber => setup.wave_number(only_mode(setup)?.n),
            Self::Amplitude => only_mode(setup)?.amplitude,
            Self::Noise => noisy(setup)?.noise?.field,
            Self::Drift => fastest_drift(setup)?,
            Self::TemperatureRatio => temperature(species.electrons()?)? / temperature(species.ions()?)?,
            Self::MassRatio => species.ions()?.mass / species.electrons()?.mass,
            Self::Collisions => frequencies(&mut setup.stated().species.clone())
                .map(|frequency| *frequency)
                .reduce(f64::max)?,
            Self::Cfl => {
                // The CFL number of a fixed step is a derived figure, and needs few digits.
                let digits = if matches!(setup.step(), Step::Fixed(_)) { 3 } else { 15 };
                to_digits(setup.nominal_cfl(), digits)
            }
        })
    }

    /// It does nothing if the setup has no such parameter.
    pub fn set(self, setup: &mut Setup, value: f64) {
        let old = setup.clone();
        if self.turn(&old, setup.edit(), value).is_some() && self == Self::Drift {
            hold_new_current(setup, old.species.starts_with_current());
        }
    }

    /// The `old` setup says which species plays which part.
    fn turn(self, old: &Setup, new: &mut Statement, value: f64) -> Option<()> {
        let before = self.get(old)?;
        match self {
            Self::WaveNumber => new.length = TAU * only_mode(old)?.n as f64 / value,
            Self::Amplitude => new.species[rippled(old)?.place].modes[0].amplitude = value,
            Self::Noise => new.species[noisy(old)?.place].noise.as_mut()?.field = value,
            Self::Drift => scale_drifts(old, new, before, value),
            Self::TemperatureRatio => {
                let ions = &mut new.species[old.species.ions()?.place];
                ions.maxwellians[0].temperature = temperature(old.species.electrons()?)? / value;
            }
            Self::MassRatio => {
                let ions = &mut new.species[old.species.ions()?.place];
                ions.mass = value * old.species.electrons()?.mass;
            }
            Self::Collisions => {
                for frequency in frequencies(&mut new.species) {
                    *frequency = if *frequency == before { value } else { *frequency * value / before };
                }
            }
            Self::Cfl => new.scheme.set_step(Some(Step::Cfl(value))),
        }
        Some(())
    }
}

const DRIFT_TOOLTIP: &str = "The speed of the fastest beam, in electron thermal speeds. A net current switches on the external current that lets it last.";
const CFL_TOOLTIP: &str = "How many cells the fastest particles cross in one step.";

/// Every frequency of collisions and of friction.
fn frequencies(species: &mut [StatedSpecies]) -> impl Iterator<Item = &mut f64> {
    species.iter_mut().flat_map(|species| {
        let own = species.collisions.as_mut().map(|collisions| &mut collisions.frequency);
        own.into_iter().chain(species.friction.as_mut().map(|friction| &mut friction.frequency))
    })
}

fn temperature(species: &StatedSpecies) -> Option<f64> {
    Some(species.maxwellians.first()?.temperature)
}

/// The lightest species that has a ripple.
fn rippled(setup: &Setup) -> Option<&Species> {
    setup.species.lightest_first().into_iter().find(|species| !species.modes.is_empty())
}

/// The lightest species that has noise.
fn noisy(setup: &Setup) -> Option<&Species> {
    setup.species.lightest_first().into_iter().find(|species| species.noise.is_some())
}

/// That ripple, if it is a single mode.
fn only_mode(setup: &Setup) -> Option<&Mode> {
    match &rippled(setup)?.modes[..] {
        [mode] => Some(mode),
        _ => None,
    }
}

/// The species of the lightest kinetic particles, the densest first.
fn drifting(setup: &Setup) -> Vec<&Species> {
    let all = setup.species.lightest_first();
    all.iter().copied().filter(|species| species.is_like(all[0])).collect()
}

/// The drift of the fastest of their Maxwellians, with its sign. Of two that are opposite, it is the positive one.
fn fastest_drift(setup: &Setup) -> Option<f64> {
    let drifts = drifting(setup).into_iter().flat_map(|species| &species.maxwellians).map(|part| part.drift);
    drifts.max_by(|a, b| a.abs().total_cmp(&b.abs()).then(a.total_cmp(b)))
}

/// Scales their drifts so that the fastest goes from `before` to `after`. Counter-streaming beams stay opposite, and a
/// bulk at rest stays at rest. If all are at rest, the last Maxwellian starts to move.
fn scale_drifts(old: &Setup, new: &mut Statement, before: f64, after: f64) {
    let mut left: usize = drifting(old).iter().map(|species| species.maxwellians.len()).sum();
    for species in drifting(old) {
        for part in &mut new.species[species.place].maxwellians {
            left -= 1;
            part.drift = after * if before != 0.0 { part.drift / before } else { f64::from(left == 0) };
        }
    }
}

/// A net current that an edit has just made gets the external current that lets it last.
pub fn hold_new_current(setup: &mut Setup, had_current: bool) {
    if setup.species.starts_with_current() && !had_current {
        setup.edit().external_current = ExternalCurrent::Mean;
    }
}

/// If an edit has moved or widened the velocity range that a species needs, its mesh and its view follow.
pub fn keep_meshes_sensible(old: &Setup, new: &mut Setup) {
    if old.species.len() != new.species.len() {
        return;
    }
    for (before, after) in old.species.iter().zip(&new.clone().species) {
        let old_range = before.natural_range();
        let new_range = after.natural_range();
        let stretch = (new_range[1] - new_range[0]) / (old_range[1] - old_range[0]);
        let is_mesh_edited = after.v_max != before.v_max || after.v_min != before.v_min;
        if old_range == new_range || !stretch.is_normal() || is_mesh_edited {
            continue;
        }
        let middle = |[low, high]: [f64; 2]| 0.5 * (low + high);
        let carried = |v: f64| middle(new_range) + stretch * (v - middle(old_range));
        let stated = &mut new.edit().species[after.place];
        stated.view.v_range = after.view.v_range.map(|range| range.map(carried));
        if after.v_min.is_some() {
            stated.v_min = after.v_min.map(carried);
            stated.v_max = after.v_max.map(carried);
        } else {
            let ratio = after.natural_v_max() / before.natural_v_max();
            stated.v_max = after.v_max.map(|v_max| v_max * ratio);
        }
    }
}
