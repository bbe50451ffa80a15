//! One row of a run's history.

use num_complex::Complex64;
use serde::{Deserialize, Serialize};

use super::ledger::Ledger;
use crate::{numerics::interpolate::polynomial_weights, setup::Setup};

/// J₀ counts as zero below this share of the current that the thermal motion could carry.
const NEGLIGIBLE_CURRENT: f64 = 1e-8;
/// Keeps the logarithm of a mode that is exactly zero finite.
const FAINTEST_MODE: f64 = 1e-300;

/// What is measured at the start and after every step.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Record {
    pub time: f64,
    /// The step that led here; zero at the start.
    pub dt: f64,
    pub field_energy: f64,
    /// Of the field, of any Boltzmann electrons, and of the particles still on the mesh.
    pub total_energy: f64,
    pub escaped_energy: f64,
    pub driver_work: f64,
    /// J₀, the current averaged over the box.
    pub mean_current: f64,
    /// −(dJ₀/dt)/J₀ by a backward difference; NaN at the start and where J₀ is zero.
    pub resistivity: f64,
    pub iterations: f64,
    pub modes: Vec<ModeRecord>,
    pub species: Vec<SpeciesRecord>,
    /// The columns that its model declares, in their order.
    pub extras: Vec<f64>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ModeRecord {
    /// log₁₀|Eₙ|.
    pub log_amplitude: f64,
    /// arg Eₙ.
    pub phase: f64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct SpeciesRecord {
    pub particles: f64,
    pub escaped: f64,
    /// √∫f².
    pub l2: f64,
    pub kinetic_energy: f64,
}

/// What a model finds when it is measured.
pub struct Measurement {
    /// ½∫E² dx.
    pub field_energy: f64,
    /// Of anything else that is not among the `species`, such as Boltzmann electrons.
    pub other_energy: f64,
    pub species: Vec<Totals>,
    /// Those of any equation that the latest step solved.
    pub iterations: usize,
    /// One for each of the columns that the model declares.
    pub extras: Vec<f64>,
}

/// Integrals over phase space.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Totals {
    /// ∫f.
    pub particles: f64,
    /// ∫v f.
    pub flux: f64,
    /// ∫v² f.
    pub speed_squared: f64,
    /// ∫f².
    pub square: f64,
}

impl Totals {
    /// Adds up averages over cells of the given area.
    pub fn sum(parts: impl Iterator<Item = Self>, area: f64) -> Self {
        let mut sum = Self::default();
        for part in parts {
            sum.particles += part.particles;
            sum.flux += part.flux;
            sum.speed_squared += part.speed_squared;
            sum.square += part.square;
        }
        Self {
            particles: sum.particles * area,
            flux: sum.flux * area,
            speed_squared: sum.speed_squared * area,
            square: sum.square * area,
        }
    }
}

impl ModeRecord {
    pub fn of(mode: Complex64) -> Self {
        Self { log_amplitude: mode.norm().max(FAINTEST_MODE).log10(), phase: mode.arg() }
    }

    /// Eₙ.
    pub fn complex(&self) -> Complex64 {
        Complex64::from_polar(10f64.powf(self.log_amplitude), self.phase)
    }
}

/// log₁₀|Eₙ| for entry `index` of the recorded modes, at a time between two of `rows`.
pub fn level_at(rows: &[Record], index: usize, time: f64) -> f64 {
    let weights = polynomial_weights(rows, |row| row.time, time);
    let amplitude: Complex64 = weights.map(|(row, weight)| weight * row.modes[index].complex()).sum();
    amplitude.norm().max(FAINTEST_MODE).log10()
}

impl Record {
    /// A record for `time`, with no step behind it.
    pub fn new(setup: &Setup, time: f64, found: Measurement, ledger: &Ledger, modes: &[Complex64]) -> Self {
        let mut species = Vec::new();
        for ((kind, totals), outflow) in setup.species.iter().zip(&found.species).zip(&ledger.outflows) {
            species.push(SpeciesRecord {
                particles: totals.particles,
                escaped: outflow.particles.sum(),
                l2: totals.square.sqrt(),
                kinetic_energy: 0.5 * kind.mass * totals.speed_squared,
            });
        }
        let kinetic_energy: f64 = species.iter().map(|species| species.kinetic_energy).sum();
        let currents =
            setup.species.iter().zip(&found.species).map(|(kind, totals)| kind.charge * totals.flux);
        Self {
            time,
            dt: 0.0,
            field_energy: found.field_energy,
            total_energy: found.field_energy + found.other_energy + kinetic_energy,
            escaped_energy: ledger.outflows.iter().map(|outflow| outflow.energy()).sum(),
            driver_work: ledger.work.sum(),
            mean_current: currents.sum::<f64>() / setup.length,
            resistivity: f64::NAN,
            iterations: found.iterations as f64,
            modes: modes.iter().copied().map(ModeRecord::of).collect(),
            species,
            extras: found.extras,
        }
    }

    /// Fills in what depends on the step of size `dt` from `previous`.
    pub fn after(mut self, previous: &Self, dt: f64, setup: &Setup) -> Self {
        // |q| N v_rms, where N v_rms = √(2 K N/m) for N particles with kinetic energy K.
        let mut thermal_current = 0.0;
        for (species, record) in setup.species.iter().zip(&self.species) {
            let flux = (2.0 * record.kinetic_energy * record.particles / species.mass).abs().sqrt();
            thermal_current += species.charge.abs() * flux;
        }
        if self.mean_current.abs() > NEGLIGIBLE_CURRENT * thermal_current / setup.length {
            self.resistivity = (previous.mean_current - self.mean_current) / (dt * self.mean_current);
        }
        Self { dt, ..self }
    }

    /// √(k |q/m| E): how fast a particle that is trapped in the strongest recorded wave goes round.
    pub fn bounce_frequency(&self, setup: &Setup) -> f64 {
        let strongest = setup
            .modes
            .iter()
            .zip(&self.modes)
            .max_by(|a, b| a.1.log_amplitude.total_cmp(&b.1.log_amplitude));
        let k = setup.wave_number(strongest.map_or(1, |(n, _)| *n));
        // A wave of amplitude E has the energy W = E² L/4.
        let amplitude = 2.0 * (self.field_energy / setup.length).sqrt();
        (k * setup.species.largest_charge_to_mass() * amplitude).sqrt()
    }

    /// The energy on the mesh, plus what escaped, less what the driver gave: constant.
    fn energy_balance(&self) -> f64 {
        self.total_energy + self.escaped_energy - self.driver_work
    }

    /// The relative change of the energy balance since `start`.
    pub fn energy_error(&self, start: &Self) -> f64 {
        (self.energy_balance() - start.energy_balance()) / start.energy_balance()
    }

    /// The relative change in one species' particles since `start`, counting those that escaped.
    pub fn particle_error(&self, start: &Self, species: usize) -> f64 {
        let now = &self.species[species];
        let then = &start.species[species];
        (now.particles + now.escaped - then.particles) / then.particles
    }

    /// The part of `rows`, which are in order, that lies in a range of time.
    pub fn between(rows: &[Self], [from, to]: [f64; 2]) -> &[Self] {
        let rows = &rows[..rows.partition_point(|row| row.time <= to)];
        &rows[rows.partition_point(|row| row.time < from)..]
    }

    /// The memory that it takes.
    pub fn bytes(&self) -> usize {
        size_of::<Self>()
            + size_of_val(&self.modes[..])
            + size_of_val(&self.species[..])
            + size_of_val(&self.extras[..])
    }
}
