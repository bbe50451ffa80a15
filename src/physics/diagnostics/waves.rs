//! The field's power over wave number and frequency.

use std::f64::consts::{PI, TAU};

use ndarray::Array2;
use num_complex::Complex64;
use rustfft::FftPlanner;

use super::{fourier::SpectrumProbe, grid::Grid};

const MOST_MODES: usize = 64;
const MOST_SAMPLES: f64 = 2048.0;
/// With short steps, this resolves frequencies up to about 4π ω_pe.
const FINEST_INTERVAL: f64 = 0.25;
const FEWEST_SAMPLES: usize = 16;
/// Padding with zeros to this length makes the picture smooth along ω.
const SHORTEST_TRANSFORM: usize = 1024;

/// The lowest modes at evenly spaced times from t = 0.
#[derive(Clone)]
pub struct WaveLog {
    probe: SpectrumProbe,
    interval: f64,
    samples: Vec<Vec<Complex64>>,
}

/// |E(k, ω)| for modes from 1 on.
#[derive(Clone)]
pub struct WavePower {
    /// Indexed `[mode, frequency]`.
    pub amplitudes: Array2<f32>,
    /// The edges of the frequency range.
    pub omega: [f64; 2],
}

impl WaveLog {
    /// `dt` is the run's first step.
    pub fn new(grid: &Grid, end_time: f64, dt: f64) -> Self {
        let probe = SpectrumProbe::new(grid, (grid.mesh.cells() / 3).clamp(1, MOST_MODES));
        // Straight lines between steps add an image of each wave at 2π/Δt − ω. With a whole number of steps
        // from one sample to the next, that image falls on the wave itself.
        let steps = ((end_time / MOST_SAMPLES).max(FINEST_INTERVAL) / dt).round().max(1.0);
        Self { probe, interval: steps * dt, samples: Vec::new() }
    }

    /// Waves of a higher frequency than this are mistaken for slower ones.
    pub fn highest_frequency(&self) -> f64 {
        PI / self.interval
    }

    /// The time of the first sample that is still missing.
    pub fn next_time(&self) -> f64 {
        self.samples.len() as f64 * self.interval
    }

    /// Takes the samples that fall within a step, given E at its two ends.
    pub fn observe(&mut self, [(start, before), (end, after)]: [(f64, &[f64]); 2]) {
        while (start..=end).contains(&self.next_time()) {
            let share = (self.next_time() - start) / (end - start);
            let field: Vec<f64> =
                before.iter().zip(after).map(|(before, after)| before + share * (after - before)).collect();
            self.samples.push(self.probe.measure(&field));
        }
    }

    /// Σ `factor(n)` Eₙ exp(i n k₀ x) up to `time`, indexed `[x, t]`, and the edges of its range of time.
    pub fn space_time(
        &self,
        time: f64,
        factor: impl Fn(usize) -> Complex64,
    ) -> Option<(Array2<f32>, [f64; 2])> {
        const COLUMNS: usize = 4 * MOST_MODES;
        const MOST_ROWS: usize = 1024;
        let samples = &self.samples[..self.samples.len().min((time / self.interval) as usize + 1)];
        let stride = samples.len().div_ceil(MOST_ROWS).max(1);
        // A pixel's centre is half a column from its edge.
        let weight = |n: usize| factor(n) * Complex64::cis(PI * n as f64 / COLUMNS as f64);
        let weights: Vec<Complex64> = (1..=samples.first()?.len()).map(weight).collect();
        let fft = FftPlanner::new().plan_fft_inverse(COLUMNS);
        let mut values = Array2::zeros((COLUMNS, samples.len().div_ceil(stride)));
        for (modes, mut row) in samples.iter().step_by(stride).zip(values.columns_mut()) {
            let mut line = vec![Complex64::ZERO; COLUMNS];
            line[1..]
                .iter_mut()
                .zip(modes.iter().zip(&weights))
                .for_each(|(term, (mode, weight))| *term = mode * weight);
            fft.process(&mut line);
            // The modes at −n are the conjugates of these.
            row.iter_mut().zip(line).for_each(|(value, sum)| *value = 2.0 * sum.re as f32);
        }
        let times = [-0.5, values.ncols() as f64 - 0.5].map(|rows| rows * stride as f64 * self.interval);
        Some((values, times))
    }

    /// Of the samples up to `time`, under a Hann window, for |ω| up to `highest`.
    pub fn power(&self, time: f64, highest: f64) -> Option<WavePower> {
        let count = self.samples.len().min((time / self.interval) as usize + 1);
        let modes = self.samples.first().filter(|_| count >= FEWEST_SAMPLES)?.len();
        let length = (2 * count).next_power_of_two().max(SHORTEST_TRANSFORM);
        let bin = TAU / (length as f64 * self.interval);
        let reach = ((highest / bin) as usize).clamp(1, length / 2 - 1);
        // Waves go as exp(−iωt), so the inverse transform puts them at +ω.
        let fft = FftPlanner::new().plan_fft_inverse(length);
        let mut amplitudes = Array2::zeros((modes, 2 * reach + 1));
        for (mode, mut column) in amplitudes.outer_iter_mut().enumerate() {
            let mut series = vec![Complex64::ZERO; length];
            for (i, sample) in self.samples[..count].iter().enumerate() {
                let hann = (PI * (i as f64 + 0.5) / count as f64).sin().powi(2);
                series[i] = sample[mode] * hann * (2.0 / count as f64);
            }
            fft.process(&mut series);
            for (i, amplitude) in column.iter_mut().enumerate() {
                *amplitude = series[(length + i - reach) % length].norm() as f32;
            }
        }
        let edge = bin * (reach as f64 + 0.5);
        Some(WavePower { amplitudes, omega: [-edge, edge] })
    }
}
