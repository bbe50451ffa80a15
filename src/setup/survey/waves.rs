//! Finding the waves in what is sampled along x.

use std::f64::consts::TAU;

use num_complex::Complex64;
use rustfft::FftPlanner;

use crate::numerics::mesh::Mesh;

/// A wave counts as present if it has this share of the strongest one's amplitude.
pub const FAINTEST_WAVE: f64 = 0.01;
/// A jump at the periodic boundary counts if it is this share of the variation along x.
pub const SMALLEST_SEAM: f64 = 0.05;
/// A difference below this share of the values themselves is round-off.
pub const ROUND_OFF: f64 = 1e-12;

/// What all species share.
#[derive(Clone)]
pub struct Domain {
    pub x_mesh: Mesh,
    /// The nodes along each side of a cell.
    pub order: usize,
}

/// A formula that is not periodic: its values at x = L and at x = 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Seam {
    pub end: f64,
    pub start: f64,
}

impl Domain {
    pub fn wave_number(&self, n: usize) -> f64 {
        TAU * n as f64 / self.x_mesh.length()
    }

    /// Waves are looked for at as many points as the mesh has nodes, within limits.
    pub(super) fn points_for_waves(&self) -> usize {
        const FEWEST: usize = 32;
        const MOST: usize = 1024;
        (self.x_mesh.cells() * self.order).next_power_of_two().clamp(FEWEST, MOST)
    }
}

/// For each of several functions sampled evenly over the box, the amplitude of each mode from 0 on.
pub fn amplitudes(samples: &[f64], points: usize) -> Vec<Vec<f64>> {
    let finite = |value: &f64| if value.is_finite() { *value } else { 0.0 };
    let mut transforms: Vec<Complex64> = samples.iter().map(|value| finite(value).into()).collect();
    if !transforms.is_empty() {
        FftPlanner::new().plan_fft_forward(points).process(&mut transforms);
    }
    let of_one = |transform: &[Complex64]| transform[..points / 2].iter().map(|mode| mode.norm()).collect();
    transforms.chunks(points).map(of_one).collect()
}

/// The modes from 1 on that are present in any of `spectra`, each with its largest amplitude.
pub fn present_modes(spectra: &[Vec<f64>]) -> Vec<(usize, f64)> {
    let count = spectra.first().map_or(0, Vec::len);
    let largest: Vec<f64> = (0..count).map(|n| spectra.iter().map(|it| it[n]).fold(0.0, f64::max)).collect();
    let Some((uniform, waves)) = largest.split_first() else { return Vec::new() };
    let strongest = waves.iter().copied().fold(0.0, f64::max);
    let floor = (FAINTEST_WAVE * strongest).max(ROUND_OFF * uniform);
    (1..).zip(waves.iter().copied()).filter(|(_, amplitude)| *amplitude > floor).collect()
}
