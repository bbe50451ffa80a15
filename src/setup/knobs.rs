//! The few parameters that a physicist reaches for first, and what they mean in a setup.

use std::{f64::consts::TAU, ops::RangeInclusive};

use super::{Choice, ExternalCurrent, Mode, Setup, Species, Step};
use crate::numerics::{rounded, to_digits};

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
            Self::Cfl if setup.scheme.is_explicit() => logarithmic("CFL", CFL_TOOLTIP, 0.02..=0.5),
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
        let first = setup.species.first()?;
        let pair = electrons_and_ions(setup);
        Some(match self {
            Self::WaveNumber => setup.wave_number(only_mode(first)?.n),
            Self::Amplitude => only_mode(first)?.amplitude,
            Self::Noise => first.noise?.field,
            Self::Drift => fastest_drift(first)?,
            Self::TemperatureRatio => {
                let [electrons, ions] = pair?;
                electrons.maxwellians.first()?.temperature / ions.maxwellians.first()?.temperature
            }
            Self::MassRatio => pair.map(|[electrons, ions]| ions.mass / electrons.mass)?,
            Self::Collisions => {
                frequencies(&mut setup.species.clone()).map(|frequency| *frequency).reduce(f64::max)?
            }
            Self::Cfl => {
                // The CFL number of a fixed step is a derived figure, and needs few digits.
                let digits = if matches!(setup.step(), Step::Fixed(_)) { 3 } else { 15 };
                rounded(setup.nominal_cfl(), digits).parse().ok()?
            }
        })
    }

    pub fn set(self, setup: &mut Setup, value: f64) {
        let Some(old) = self.get(setup) else { return };
        let ions = usize::from(setup.boltzmann.is_none());
        let electrons =
            setup.boltzmann.as_ref().map_or(&setup.species[0], |electrons| &electrons.species).clone();
        match self {
            Self::WaveNumber => setup.length = TAU * setup.species[0].modes[0].n as f64 / value,
            Self::Amplitude => setup.species[0].modes[0].amplitude = value,
            Self::Noise => {
                if let Some(noise) = &mut setup.species[0].noise {
                    noise.field = value;
                }
            }
            Self::Drift => set_drift(setup, old, value),
            Self::TemperatureRatio => {
                setup.species[ions].maxwellians[0].temperature = electrons.maxwellians[0].temperature / value;
            }
            Self::MassRatio => setup.species[ions].mass = value * electrons.mass,
            Self::Collisions => {
                for frequency in frequencies(&mut setup.species) {
                    *frequency = if *frequency == old { value } else { *frequency * value / old };
                }
            }
            Self::Cfl => setup.scheme.set_step(Some(Step::Cfl(value))),
        }
    }
}

const DRIFT_TOOLTIP: &str = "The speed of the fastest beam, in electron thermal speeds. A net current switches on the external current that lets it last.";
const CFL_TOOLTIP: &str = "How many cells the fastest particles cross in one step.";

/// The first two species, of which the first may be Boltzmann electrons.
fn electrons_and_ions(setup: &Setup) -> Option<[&Species; 2]> {
    let mut all = setup.boltzmann.iter().map(|electrons| &electrons.species).chain(&setup.species);
    Some([all.next()?, all.next()?])
}

/// Every frequency of collisions and of friction.
fn frequencies(species: &mut [Species]) -> impl Iterator<Item = &mut f64> {
    species.iter_mut().flat_map(|species| {
        let own = species.collisions.as_mut().map(|collisions| &mut collisions.frequency);
        own.into_iter().chain(species.friction.as_mut().map(|friction| &mut friction.frequency))
    })
}

/// A species' ripple, if it has exactly one.
fn only_mode(species: &Species) -> Option<&Mode> {
    match &species.modes[..] {
        [mode] => Some(mode),
        _ => None,
    }
}

/// The drift of the fastest Maxwellian, with its sign.
fn fastest_drift(species: &Species) -> Option<f64> {
    let drifts = species.maxwellians.iter().map(|part| part.drift);
    drifts.max_by(|a, b| a.abs().total_cmp(&b.abs()))
}

/// Scales the first species' drifts so that the fastest goes from `old` to `new`. Counter-streaming beams
/// stay opposite, and a bulk at rest stays at rest. If all are at rest, the last Maxwellian starts to move.
fn set_drift(setup: &mut Setup, old: f64, new: f64) {
    let had_current = setup.starts_with_current();
    let parts = &mut setup.species[0].maxwellians;
    let last = parts.len() - 1;
    for (index, part) in parts.iter_mut().enumerate() {
        let share = if old != 0.0 {
            part.drift / old
        } else if index == last {
            1.0
        } else {
            0.0
        };
        part.drift = new * share;
    }
    hold_new_current(setup, had_current);
}

/// A net current that an edit has just made gets the external current that lets it last.
pub fn hold_new_current(setup: &mut Setup, had_current: bool) {
    if setup.starts_with_current() && !had_current {
        setup.external_current = ExternalCurrent::Mean;
    }
}

/// If an edit has moved or widened the velocity range that a species needs, its mesh and its view follow.
pub fn keep_meshes_sensible(old: &Setup, new: &mut Setup) {
    if old.species.len() != new.species.len() {
        return;
    }
    for (before, after) in old.species.iter().zip(&mut new.species) {
        let [old_range, new_range] = [before.natural_range(), after.natural_range()];
        let stretch = (new_range[1] - new_range[0]) / (old_range[1] - old_range[0]);
        let is_mesh_edited = after.v_max != before.v_max || after.v_min != before.v_min;
        if old_range == new_range || !stretch.is_normal() || is_mesh_edited {
            continue;
        }
        let middle = |[low, high]: [f64; 2]| 0.5 * (low + high);
        let carried = |v: f64| middle(new_range) + stretch * (v - middle(old_range));
        after.view.v_range = after.view.v_range.map(|range| range.map(carried));
        if after.v_min.is_some() {
            after.v_min = after.v_min.map(carried);
            after.v_max = after.v_max.map(carried);
        } else {
            let ratio = after.natural_v_max() / before.natural_v_max();
            after.v_max = after.v_max.map(|v_max| v_max * ratio);
        }
    }
}
