//! The few parameters that a physicist reaches for first, and what they mean in a setup.

use std::{f64::consts::TAU, ops::RangeInclusive};

use crate::{
    numerics::rounded,
    setup::{ExternalCurrent, Maxwellian, Profile, Setup},
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Knob {
    WaveNumber,
    Amplitude,
    Noise,
    Drift,
    TemperatureRatio,
    MassRatio,
    Cfl,
}

/// How a knob is presented.
pub struct Face {
    pub label: &'static str,
    pub tooltip: &'static str,
    pub range: RangeInclusive<f64>,
    pub is_logarithmic: bool,
}

impl Knob {
    pub const PHYSICS: [Self; 6] = [
        Self::WaveNumber,
        Self::Amplitude,
        Self::Noise,
        Self::Drift,
        Self::TemperatureRatio,
        Self::MassRatio,
    ];

    pub fn face(self, setup: &Setup) -> Face {
        let (label, tooltip, range, is_logarithmic) = match self {
            Self::WaveNumber => {
                ("k λᴅ", "The ripple's wave number. The box changes length to fit it.", 0.1..=1.0, false)
            }
            Self::Amplitude => ("amplitude", "The ripple's share of the density.", 1e-5..=0.9, true),
            Self::Noise => ("noise", "The field that each noisy mode starts with.", 1e-7..=1e-2, true),
            Self::Drift => ("drift", DRIFT_TOOLTIP, 0.0..=6.0, false),
            Self::TemperatureRatio => {
                ("Tₑ/Tᵢ", "How much colder the ions are. Their velocity mesh follows.", 0.5..=50.0, true)
            }
            Self::MassRatio => (
                "mass ratio",
                "Ion mass over electron mass. The ions' velocity mesh follows.",
                1.0..=1836.0,
                true,
            ),
            Self::Cfl if setup.scheme.is_explicit() => ("CFL", CFL_TOOLTIP, 0.02..=0.5, true),
            Self::Cfl => ("CFL", CFL_TOOLTIP, 0.1..=300.0, true),
        };
        Face { label, tooltip, range, is_logarithmic }
    }

    /// `None` if the setup has no such parameter.
    pub fn get(self, setup: &Setup) -> Option<f64> {
        let (first, second) = (setup.species.first()?, setup.species.get(1));
        Some(match self {
            Self::WaveNumber => setup.wave_number(first.modes.first().filter(|_| first.modes.len() == 1)?.n),
            Self::Amplitude => first.modes.first().filter(|_| first.modes.len() == 1)?.amplitude,
            Self::Noise => first.noise?.field,
            Self::Drift => first
                .maxwellians()
                .iter()
                .map(|part| part.drift)
                .max_by(|a, b| a.abs().total_cmp(&b.abs()))?,
            Self::TemperatureRatio => {
                first.maxwellians().first()?.temperature / second?.maxwellians().first()?.temperature
            }
            Self::MassRatio => second?.mass / first.mass,
            Self::Cfl => {
                rounded(setup.nominal_cfl(), if setup.scheme.dt.is_some() { 3 } else { 15 }).parse().ok()?
            }
        })
    }

    pub fn set(self, setup: &mut Setup, value: f64) {
        let Some(old) = self.get(setup) else { return };
        match self {
            Self::WaveNumber => setup.length = TAU * setup.species[0].modes[0].n as f64 / value,
            Self::Amplitude => setup.species[0].modes[0].amplitude = value,
            Self::Noise => setup.species[0].noise.iter_mut().for_each(|noise| noise.field = value),
            Self::Drift => {
                // Counter-streaming beams stay opposite, and a bulk at rest stays at rest.
                let (had_current, parts) = (setup.starts_with_current(), parts(setup, 0));
                let last = parts.len() - 1;
                for (index, part) in parts.iter_mut().enumerate() {
                    part.drift = value * if old == 0.0 { f64::from(index == last) } else { part.drift / old };
                }
                if setup.starts_with_current() && !had_current {
                    setup.external_current = ExternalCurrent::Mean;
                }
            }
            Self::TemperatureRatio => parts(setup, 1)[0].temperature = parts(setup, 0)[0].temperature / value,
            Self::MassRatio => setup.species[1].mass = value * setup.species[0].mass,
            Self::Cfl => (setup.scheme.cfl, setup.scheme.dt) = (Some(value), None),
        }
    }
}

const DRIFT_TOOLTIP: &str = "The speed of the fastest beam, in electron thermal speeds. A net current switches on the external current that lets it last.";
const CFL_TOOLTIP: &str = "How many cells the fastest particles cross in one step.";

fn parts(setup: &mut Setup, species: usize) -> &mut [Maxwellian] {
    match &mut setup.species[species].profile {
        Profile::Maxwellians(parts) => parts,
        Profile::Formula(_) => &mut [],
    }
}

/// Where an edit has changed how far a species reaches, its mesh and its view scale along.
pub fn keep_meshes_sensible(old: &Setup, new: &mut Setup) {
    if old.species.len() != new.species.len() {
        return;
    }
    for (before, after) in old.species.iter().zip(&mut new.species) {
        let ratio = after.natural_v_max() / before.natural_v_max();
        if ratio.is_normal() && after.v_max == before.v_max {
            after.v_max = after.v_max.map(|v_max| v_max * ratio);
            after.view.v_range = after.view.v_range.map(|range| range.map(|end| end * ratio));
        }
    }
}
