//! What a setup starts with and is driven by, however that was typed: its beams, its waves and its currents.
//!
//! The choice of a step and the warnings read this. Maxwellians and listed modes are taken as they stand, and
//! formulas are sampled.

mod distribution;
mod driver;
#[cfg(test)]
mod tests;

use std::{collections::BTreeSet, sync::Arc};

use num_complex::Complex64;
use rustfft::FftPlanner;

pub use distribution::Shape;
pub use driver::Drive;

use super::{ExternalCurrent, Maxwellian, Setup, Species};
use crate::numerics::kept::Kept;

/// A wave counts as present if it has this share of the strongest one's amplitude.
const FAINTEST_WAVE: f64 = 0.01;
/// A jump at the periodic boundary counts if it is this share of the variation along x.
const SMALLEST_SEAM: f64 = 0.05;
/// A difference below this share of the values themselves is round-off.
const ROUND_OFF: f64 = 1e-12;
/// Waves are looked for at as many points as the mesh has nodes, within these limits.
const POINTS_FOR_WAVES: [usize; 2] = [32, 1024];

impl Setup {
    /// A species' Maxwellians. For a formula, one for each hump of its average over x.
    pub(crate) fn beams(&self, species: &Species) -> Vec<Maxwellian> {
        match self.shape(species) {
            Some(shape) => shape.humps.iter().map(|hump| hump.as_maxwellian(species.mass)).collect(),
            None => species.maxwellians.clone(),
        }
    }

    /// The same plasma with each formula replaced by its [`Setup::beams`].
    pub(crate) fn as_maxwellians(&self) -> Self {
        let mut likeness = self.clone();
        for species in &mut likeness.species {
            species.maxwellians = self.beams(species);
            species.distribution = None;
        }
        likeness.species.retain(|species| !species.maxwellians.is_empty());
        likeness
    }

    /// The mean distance between the nodes of a species' widest velocity cell.
    pub(crate) fn node_spacing(&self, species: &Species) -> f64 {
        species.v_mesh().widest() / (self.scheme.degree + 1) as f64
    }

    /// The mean density of a species.
    pub(crate) fn density(&self, species: &Species) -> f64 {
        self.beams(species).iter().map(|beam| beam.density).sum()
    }

    /// The mean of v over all of a species at the start, and its variance T/m.
    pub(crate) fn flow_and_variance(&self, species: &Species) -> [f64; 2] {
        if let Some(shape) = self.shape(species) {
            return shape.flow_and_variance;
        }
        let mean = |of: &dyn Fn(&Maxwellian) -> f64| {
            species.maxwellians.iter().map(|part| part.density * of(part)).sum::<f64>()
                / self.density(species)
        };
        let flow = mean(&|part| part.drift);
        [flow, mean(&|part| (part.drift - flow).powi(2) + part.temperature / species.mass)]
    }

    /// Whether the charges are so weak that particles stream freely, and a wave would describe nothing seen.
    pub(crate) fn streams_freely(&self) -> bool {
        const NEARLY_UNCHARGED: f64 = 0.01;
        self.boltzmann.is_none() && self.plasma_frequency() <= NEARLY_UNCHARGED
    }

    /// At most how dense a species starts anywhere.
    pub(crate) fn peak_density(&self, species: &Species) -> f64 {
        let ripple: f64 = species.ripple(self.wave_number(1)).iter().map(|mode| mode.amplitude.abs()).sum();
        let bare = self.shape(species).map_or_else(|| self.density(species), |shape| shape.peak_density);
        bare * (1.0 + ripple)
    }

    /// How far a species' f starts from its average over x, as a share of that.
    pub(crate) fn unevenness(&self, species: &Species) -> f64 {
        let ripple = self.peak_density(species) / self.density(species) - 1.0;
        ripple.max(self.shape(species).map_or(0.0, |shape| shape.unevenness))
    }

    /// The largest plasma frequency of any one kinetic species.
    pub(crate) fn plasma_frequency(&self) -> f64 {
        let of = |species: &Species| species.charge.abs() * (self.density(species) / species.mass).sqrt();
        self.species.iter().map(of).fold(0.0, f64::max)
    }

    /// Bohm and Gross's frequency with its Doppler shift, for the beam that has the highest.
    pub(crate) fn fastest_frequency(&self, k: f64) -> f64 {
        let plasma_frequency = self.plasma_frequency();
        let beams = self
            .species
            .iter()
            .flat_map(|it| self.beams(it).into_iter().map(|beam| [beam.thermal_speed(it.mass), beam.drift]));
        beams
            .map(|[width, drift]| plasma_frequency.hypot(3f64.sqrt() * k * width) + k * drift.abs())
            .fold(0.0, f64::max)
    }

    pub(crate) fn starts_with_current(&self) -> bool {
        /// Below this share of what the thermal motion could carry, a current may be an error of sampling.
        const NEGLIGIBLE_CURRENT: f64 = 1e-6;
        let mut current = 0.0;
        let mut thermal_current = 0.0;
        for species in &self.species {
            for beam in self.beams(species) {
                current += species.charge * beam.density * beam.drift;
                thermal_current += species.charge.abs() * beam.density * beam.thermal_speed(species.mass);
            }
        }
        // Boltzmann electrons flow along with the ions.
        self.boltzmann.is_none() && current.abs() > NEGLIGIBLE_CURRENT * thermal_current
    }

    /// Whether a net current, with no external one to balance it, sets the whole plasma oscillating.
    pub(crate) fn sloshes(&self) -> bool {
        self.external_current == ExternalCurrent::None && self.starts_with_current()
    }

    /// The modes that are perturbed at t = 0.
    fn rippled_modes(&self) -> BTreeSet<usize> {
        let mut modes = BTreeSet::new();
        for species in &self.species {
            let ripple = species.ripple(self.wave_number(1));
            modes.extend(ripple.iter().filter(|mode| mode.amplitude != 0.0).map(|mode| mode.n));
            if let Some(shape) = self.shape(species) {
                modes.extend(&shape.modes);
            }
        }
        modes
    }

    /// The modes that the start or the driver perturbs, the longest first.
    pub(crate) fn excited_modes(&self) -> BTreeSet<usize> {
        let mut modes = self.rippled_modes();
        if let Some(drive) = self.drive() {
            modes.extend(drive.onsets.keys());
        }
        modes
    }

    /// Those of them that are recorded.
    pub(crate) fn seeded_modes(&self) -> impl Iterator<Item = usize> {
        let excited = self.excited_modes();
        self.modes.iter().copied().filter(move |n| excited.contains(n))
    }

    /// The mode that a panel shows if it can show only one.
    pub(crate) fn watched_mode(&self) -> usize {
        self.seeded_modes().next().or(self.modes.first().copied()).unwrap_or(1)
    }

    /// The time from which the driver is off: zero without one, and the end if it never is.
    pub(crate) fn free_from(&self) -> f64 {
        self.drive().map_or(0.0, |drive| drive.end)
    }

    /// When mode `n` is first perturbed: at t = 0, unless only the driver does it.
    pub(crate) fn onset(&self, n: usize) -> f64 {
        let driven = self.drive().and_then(|drive| drive.onsets.get(&n).copied());
        driven.filter(|_| !self.rippled_modes().contains(&n)).unwrap_or(0.0)
    }

    /// When anything first makes the plasma uneven along x. It is infinite if nothing does.
    pub(crate) fn first_perturbed(&self) -> f64 {
        let onsets = self.excited_modes().into_iter().map(|n| self.onset(n));
        onsets.fold(self.first_stroke(), f64::min)
    }

    /// When mode `n` first gets more than round-off: from a stroke, or as a sum or difference of perturbed modes. It is
    /// infinite if it never does.
    pub(crate) fn first_reached(&self, n: usize) -> f64 {
        let reach =
            |modes: BTreeSet<usize>| n.is_multiple_of(modes.into_iter().fold(0, greatest_common_divisor));
        if reach(self.rippled_modes()) {
            return 0.0;
        }
        let drive = self.drive().filter(|_| reach(self.excited_modes()));
        drive.map_or(f64::INFINITY, |drive| drive.start).min(self.first_stroke())
    }

    fn first_stroke(&self) -> f64 {
        let strokes = self.events.iter().filter(|event| event.stroke.is_some());
        strokes.map(|event| event.time).fold(f64::INFINITY, f64::min)
    }

    /// `None` unless the species is a formula.
    pub(crate) fn shape(&self, species: &Species) -> Option<Arc<Shape>> {
        static KEPT: Kept<(String, [f64; 5]), Arc<Shape>> = Kept::new();
        let formula = species.distribution.as_ref()?;
        let v_nodes = species.cells.saturating_mul(self.scheme.degree + 1);
        let [low, high] = species.v_mesh().range();
        let inputs = [self.length, self.points_for_waves() as f64, low, high, v_nodes as f64];
        let sample = || Shape::new(formula, self.length, self.points_for_waves(), [low, high], v_nodes);
        Some(KEPT.get((formula.text().into(), inputs), || sample().into()))
    }

    /// `None` without a driver.
    pub(crate) fn drive(&self) -> Option<Arc<Drive>> {
        static KEPT: Kept<(String, [f64; 3]), Arc<Drive>> = Kept::new();
        let formula = self.driver.as_ref()?;
        let inputs = [self.length, self.points_for_waves() as f64, self.scheme.end_time];
        let sample = || Drive::new(formula, self.length, self.points_for_waves(), self.scheme.end_time);
        Some(KEPT.get((formula.text().into(), inputs), || sample().into()))
    }

    fn points_for_waves(&self) -> usize {
        let [fewest, most] = POINTS_FOR_WAVES;
        (self.cells * (self.scheme.degree + 1)).next_power_of_two().clamp(fewest, most)
    }
}

fn greatest_common_divisor(a: usize, b: usize) -> usize {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}

/// For each of several functions sampled evenly over the box, the amplitude of each mode from 0 on.
fn amplitudes(samples: &[f64], points: usize) -> Vec<Vec<f64>> {
    let finite = |value: &f64| if value.is_finite() { *value } else { 0.0 };
    let mut transforms: Vec<Complex64> = samples.iter().map(|value| finite(value).into()).collect();
    if !transforms.is_empty() {
        FftPlanner::new().plan_fft_forward(points).process(&mut transforms);
    }
    let of_one = |transform: &[Complex64]| transform[..points / 2].iter().map(|mode| mode.norm()).collect();
    transforms.chunks(points).map(of_one).collect()
}

/// The modes from 1 on that are present in any of `spectra`, each with its largest amplitude.
fn present_modes(spectra: &[Vec<f64>]) -> Vec<(usize, f64)> {
    let count = spectra.first().map_or(0, Vec::len);
    let largest: Vec<f64> = (0..count).map(|n| spectra.iter().map(|it| it[n]).fold(0.0, f64::max)).collect();
    let Some((uniform, waves)) = largest.split_first() else { return Vec::new() };
    let strongest = waves.iter().copied().fold(0.0, f64::max);
    let floor = (FAINTEST_WAVE * strongest).max(ROUND_OFF * uniform);
    (1..).zip(waves.iter().copied()).filter(|(_, amplitude)| *amplitude > floor).collect()
}
