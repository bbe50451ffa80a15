//! The parts of a frame that only a few panels need.

use std::f64::consts::{PI, TAU};

use ndarray::Array2;
use num_complex::Complex64;
use rustfft::FftPlanner;

use crate::{
    numerics::midpoints,
    physics::solver::{
        Distribution, Plasma,
        sampling::{Velocities, sample},
    },
    runs::timeline::Timeline,
};

/// The most velocities at which f is sampled for its moments or its spectrum.
const MOST_SPEEDS: usize = 4096;
/// Keeps the logarithm of an empty spectrum finite.
const FAINTEST: f64 = 1e-30;

/// f at `xs` and at velocities that are twice as close as its nodes, with those velocities.
fn sampled(timeline: &Timeline, species: &Distribution, xs: &[f64]) -> (Array2<f64>, Vec<f64>) {
    let plasma = &timeline.state().plasma;
    let count = (2 * species.v.cells * plasma.basis.order()).min(MOST_SPEEDS);
    let speeds: Vec<f64> = midpoints(species.v.range(), count).collect();
    let velocities = Velocities::new(species.v, &plasma.basis, speeds.iter().copied());
    (sample(plasma, species, (xs, &velocities), timeline.execution(), |_, f| f), speeds)
}

/// At each of `xs`, the flow speed u = ⟨v⟩ and the temperature m ⟨(v − u)²⟩.
pub fn fluid(timeline: &Timeline, species: &Distribution, xs: &[f64]) -> Vec<[f64; 2]> {
    let (f, speeds) = sampled(timeline, species, xs);
    let at = |column: ndarray::ArrayView1<f64>| {
        let density = column.sum();
        let mean = |of: &dyn Fn(f64) -> f64| {
            column.iter().zip(&speeds).map(|(f, v)| f * of(*v)).sum::<f64>() / density
        };
        let flow = mean(&|v| v);
        [flow, species.mass * mean(&|v| (v - flow).powi(2))]
    };
    f.outer_iter().map(at).collect()
}

/// log₁₀|∫fₙ(v) exp(isv) dv| against s, where fₙ is mode `n` of f. Free streaming moves it to s = kt.
pub fn velocity_spectrum(timeline: &Timeline, species: &Distribution, n: usize) -> Vec<[f64; 2]> {
    /// Padding with zeros makes the curve smooth.
    const PADDING: usize = 2;
    let x = timeline.state().plasma.x;
    // A whole number of points to a cell keeps the average of f out of the mode.
    let points = (8 * n).max(32).next_multiple_of(x.cells.min(MOST_SPEEDS / 8));
    let xs: Vec<f64> = midpoints(x.range(), points).collect();
    let (f, speeds) = sampled(timeline, species, &xs);
    let dv = species.v.length() / speeds.len() as f64;
    let length = (PADDING * speeds.len()).next_power_of_two();
    let mut mode = vec![Complex64::ZERO; length];
    for (column, angle) in f.outer_iter().zip(midpoints([0.0, TAU], points)) {
        let weight = Complex64::cis(-(n as f64) * angle) * dv / points as f64;
        mode.iter_mut().zip(column).for_each(|(sum, f)| *sum += weight * f);
    }
    FftPlanner::new().plan_fft_inverse(length).process(&mut mode);
    // The mesh holds up to half of what these samples can show.
    let reach = (length / 4) as i64;
    let point = |bin: i64| {
        [
            2.0 * PI * bin as f64 / (length as f64 * dv),
            mode[bin.rem_euclid(length as i64) as usize].norm().max(FAINTEST).log10(),
        ]
    };
    (-reach..=reach).map(point).collect()
}

/// φ at each of `xs`, with zero mean, from E = −∂φ/∂x. A mean field has no periodic potential, and is left out.
pub fn potential(plasma: &Plasma, xs: &[f64]) -> Vec<f64> {
    let mean_field = plasma.mean(plasma.field.iter().copied());
    let drop = |from: f64, to: f64| {
        let field =
            plasma.basis.gauss.average(|node| plasma.field_at(0.5 * (from + to + node * (to - from))));
        (to - from) * (field - mean_field)
    };
    let mut at_edges = vec![0.0];
    for cell in 0..plasma.x.cells {
        at_edges.push(at_edges[cell] - drop(plasma.x.position(cell, -1.0), plasma.x.position(cell, 1.0)));
    }
    let at = |x: f64| {
        let (cell, _) = plasma.x.locate(x);
        at_edges[cell] - drop(plasma.x.position(cell, -1.0), x)
    };
    let mean = plasma.mean(plasma.nodes().map(at));
    xs.iter().map(|x| at(*x) - mean).collect()
}
