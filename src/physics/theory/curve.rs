//! Linear theory as an initial-value problem: a mode's whole history, with no root to choose.
//!
//! With f₀ the average of the initial f over x, f₁ its mode exp(ikx), and D that mode of the driver:
//!
//! ```text
//! E(t) = S(t)/(ik) − ∫₀ᵗ K(t − s) [E(s) + D(s)] ds,
//! S(t) = Σ q ∫ f₁ exp(−ikvt) dv,        K(τ) = τ Σ (q²/m) ∫ f₀ exp(−ikvτ) dv.
//! ```
//!
//! The integral is a convolution, so one Fourier transform in time solves it for every t at once.

use std::f64::consts::{LN_10, PI, SQRT_2};

use num_complex::Complex64;
use rustfft::FftPlanner;
use serde::{Deserialize, Serialize};

use super::{
    Dielectric,
    beam::dispersion_function,
    excitation::{DriverMode, ripple_factor},
    formula::Component,
};
use crate::{
    error::{Error, Result},
    numerics::{chirp::fourier_sums, midpoints, rounded},
    physics::diagnostics::record::ModeRecord,
    setup::{Setup, Species},
};

/// The fastest oscillation turns by this much in a step. The error goes as its fourth power.
const RADIANS_PER_STEP: f64 = 0.06;
const MOST_STEPS: f64 = 2e6;
/// The transform spans this many runs, and sees the field damped by this many e-foldings in each, beyond its own
/// growth. What wraps round is then e⁻²⁷ of it, and round-off is magnified only by e⁹.
const PADDING: usize = 3;
const DAMPING: f64 = 9.0;
/// The points in v for a smooth formula and for one with jumps, at least; and for any, at most.
const FEWEST_SPEEDS: usize = 1024;
const FEWEST_ROUGH_SPEEDS: usize = 16_384;
const MOST_SPEEDS: usize = 1 << 17;

/// One mode at evenly spaced times from t = 0.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct LinearCurve {
    pub interval: f64,
    pub points: Vec<ModeRecord>,
}

/// What collisions add to the transforms of S/(ik) and of K, at one complex ω.
struct Effect {
    source: Complex64,
    kernel: Complex64,
}

/// Mode `n` at every multiple of `interval` up to the setup's end.
pub fn linear_curve(setup: &Setup, dielectric: &Dielectric, n: usize, interval: f64) -> Result<LinearCurve> {
    const ROUND_OFF: f64 = 1e-9;
    if !(interval > 0.0 && interval.is_finite()) {
        return Err(Error::input(format!("the time between rows must be above 0, not {interval}")));
    }
    let k = setup.wave_number(n);
    let rows = (setup.scheme.end_time / interval + ROUND_OFF).floor();
    let fastest = dielectric.fastest_frequency(k).max(setup.seeds().driver_frequency());
    let substeps = (fastest * interval / RADIANS_PER_STEP).ceil().max(1.0);
    if rows.max(1.0) * substeps > MOST_STEPS {
        let steps = rounded(rows.max(1.0) * substeps, 2);
        return Err(Error::input(format!(
            "this curve needs {steps} steps and the limit is {MOST_STEPS:e}; end it sooner, or ask for other times"
        )));
    }
    let h = interval / substeps;
    // The first three values give the slopes at t = 0.
    let count = ((rows * substeps) as usize + 1).max(3);
    let growth = dielectric.fastest_growth(k);
    let (damped, damping) = damped_field(setup, dielectric, n, h, count, growth);
    let point = |row: usize| {
        let step = row * substeps as usize;
        let mut point = ModeRecord::of(damped[step]);
        if damped[step] != Complex64::ZERO {
            point.log_amplitude += damping * step as f64 / LN_10;
        }
        point
    };
    Ok(LinearCurve { interval, points: (0..=rows as usize).map(point).collect() })
}

/// Mode `n` at `count` times `h` apart, as E exp(−damping × step), and that damping. No wave may grow much faster than
/// `growth`.
pub(super) fn damped_field(
    setup: &Setup,
    dielectric: &Dielectric,
    n: usize,
    h: f64,
    count: usize,
    growth: f64,
) -> (Vec<Complex64>, f64) {
    let k = setup.wave_number(n);
    let length = (PADDING * count).next_power_of_two();
    let (source, kernel) = source_and_kernel(setup, dielectric, n, h, count, length);
    let driver = DriverMode::new(setup, n, h, count).values;
    let damping = growth * h + DAMPING / count as f64;
    let factors: Vec<Complex64> =
        setup.species.iter().map(|species| ripple_factor(setup, species, n)).collect();
    let damped = solve(&source, &kernel, &driver, h, damping, |omega| {
        dielectric.effect_of_collisions(k, omega, &factors)
    });
    (damped, damping)
}

/// E exp(−`damping` × step), by the trapezoid rule with Euler and Maclaurin's correction at both ends.
///
/// For F = E + D, that correction is (h²/12) [K′(0) F(t) − K′(t) F(0) + K(t) F′(0)].
fn solve(
    source: &[Complex64],
    kernel: &[Complex64],
    driver: &[Complex64],
    h: f64,
    damping: f64,
    collisions: impl Fn(Complex64) -> Effect,
) -> Vec<Complex64> {
    let length = kernel.len();
    let first_slope = |y: &dyn Fn(usize) -> Complex64| (4.0 * y(1) - 3.0 * y(0) - y(2)) / (2.0 * h);
    let start = source[0] + driver[0];
    let start_slope = first_slope(&|i| source[i] + driver[i]);
    // K(−h) = −K(h)*, since f₀ is real.
    let kernel_slope =
        |i: usize| (kernel[i + 1] - if i == 0 { -kernel[1].conj() } else { kernel[i - 1] }) / (2.0 * h);
    let correction = h * h / 12.0;
    let decay = |i: usize| (-damping * i as f64).exp();

    let mut weights: Vec<Complex64> = (0..length).map(|i| h * kernel[i] * decay(i)).collect();
    weights[0] = correction * kernel_slope(0);
    let mut known = vec![Complex64::ZERO; length];
    let mut drive = vec![Complex64::ZERO; length];
    for i in 0..source.len() {
        // The convolution gives F(0) a whole weight, where the rule gives it half.
        let ends =
            0.5 * h * kernel[i] * start + correction * (kernel_slope(i) * start - kernel[i] * start_slope);
        known[i] = (source[i] + ends) * decay(i);
        drive[i] = driver[i] * decay(i);
    }
    let mut planner = FftPlanner::new();
    let forward = planner.plan_fft_forward(length);
    for series in [&mut weights, &mut known, &mut drive] {
        forward.process(series);
    }
    for i in 0..length {
        let turns = i as f64 / length as f64;
        let omega = Complex64::new(2.0 * PI * (turns.round() - turns), damping) / h;
        let effect = collisions(omega);
        // The rule's ends need the same corrections for this part of the kernel.
        let ends = 0.5 * h * start - correction * (Complex64::I * omega * start + start_slope);
        known[i] += (effect.source + effect.kernel * ends) / h;
        weights[i] += effect.kernel;
    }
    let mut field: Vec<Complex64> = (0..length)
        .map(|i| (known[i] - weights[i] * drive[i]) / ((1.0 + weights[i]) * length as f64))
        .collect();
    planner.plan_fft_inverse(length).process(&mut field);
    field[0] = source[0];
    field
}

/// S/(ik) for `count` steps, and K for `length`.
fn source_and_kernel(
    setup: &Setup,
    dielectric: &Dielectric,
    n: usize,
    h: f64,
    count: usize,
    length: usize,
) -> (Vec<Complex64>, Vec<Complex64>) {
    let k = setup.wave_number(n);
    // Boltzmann electrons shield every charge at once.
    let shielding = dielectric.at_high_frequency(k);
    let mut source = vec![Complex64::ZERO; count];
    let mut kernel = vec![Complex64::ZERO; length];
    for species in setup.species.iter().filter(|species| species.charge != 0.0) {
        let is_rough = !dielectric.is_smooth();
        let ripple = streamed(setup, species, n, k * h, count, is_rough);
        let average = streamed(setup, species, 0, k * h, length, is_rough);
        for (sum, density) in source.iter_mut().zip(ripple) {
            *sum += species.charge * density / (Complex64::I * k * shielding);
        }
        for (step, (sum, density)) in kernel.iter_mut().zip(average).enumerate() {
            *sum += step as f64 * h * species.charge.powi(2) / (species.mass * shielding) * density;
        }
    }
    (source, kernel)
}

/// ∫f exp(−ivs) dv for mode `n` of a species, at s = 0, `stride`, 2 `stride` and so on: the density that free
/// streaming leaves. It ends early once that is nothing. A formula is taken on its mesh alone, as in a run.
fn streamed(
    setup: &Setup,
    species: &Species,
    n: usize,
    stride: f64,
    count: usize,
    is_rough: bool,
) -> Vec<Complex64> {
    /// A Maxwellian's transform is negligible beyond this many widths.
    const REACH: f64 = 10.0;
    let Some(formula) = &species.distribution else {
        let factor = if n == 0 { Complex64::ONE } else { ripple_factor(setup, species, n) };
        let mut densities = vec![Complex64::ZERO; if factor == Complex64::ZERO { 0 } else { count }];
        for part in &species.maxwellians {
            let width = part.thermal_speed(species.mass);
            for (step, density) in
                densities.iter_mut().enumerate().take(((REACH / (width * stride)) as usize).saturating_add(2))
            {
                let s = stride * step as f64;
                *density +=
                    factor * part.density * Complex64::new(-0.5 * (width * s).powi(2), -part.drift * s).exp();
            }
        }
        return densities;
    };
    let mesh = species.v_mesh();
    // Samples Δv apart tell the transform up to s = π/Δv. A smooth f has little beyond what its own mesh holds.
    let needed = if is_rough { (mesh.length() * stride * count as f64 / PI) as usize } else { 0 };
    let nodes = species.cells * (setup.scheme.degree + 1);
    let fewest = if is_rough { FEWEST_ROUGH_SPEEDS } else { FEWEST_SPEEDS };
    let points = needed.max(2 * nodes).clamp(fewest, MOST_SPEEDS);
    let dv = mesh.length() / points as f64;
    let speeds: Vec<f64> = midpoints(mesh.range(), points).collect();
    let f = Component::new(setup, species, formula, n).on_axis(&speeds);
    let sums = fourier_sums(&f, dv * stride, count.min((PI / (dv * stride)) as usize).max(1));
    sums.iter()
        .enumerate()
        .map(|(step, sum)| dv * sum * Complex64::cis(-speeds[0] * stride * step as f64))
        .collect()
}

impl Dielectric {
    /// `factors` are those of each species' ripple.
    fn effect_of_collisions(&self, k: f64, omega: Complex64, factors: &[Complex64]) -> Effect {
        let mut source = Complex64::ZERO;
        let mut kernel = Complex64::ZERO;
        let responses = self.responses(k, omega, |index| factors[index]);
        for (beam, response) in self.colliding().zip(responses.of_beams) {
            let ripple =
                beam.colliding.map_or(Complex64::ZERO, |own| own.charge * own.density * factors[own.species]);
            let width = SQRT_2 * k * beam.thermal_speed;
            let free_charge =
                -Complex64::I * ripple * dispersion_function((omega - k * beam.drift) / width) / width;
            source += (response.charge - free_charge) / (Complex64::I * k);
            kernel += response.term - beam.susceptibility(k, omega).0;
        }
        let shielding = self.at_high_frequency(k);
        Effect { source: source / shielding, kernel: kernel / shielding }
    }

    /// Zero if no wave grows.
    fn fastest_growth(&self, k: f64) -> f64 {
        if self.winding_number(k) == 0 {
            return 0.0;
        }
        self.roots(k).iter().map(|root| root.gamma).fold(0.0, f64::max)
    }
}
