//! The parts of a frame that only a few panels need.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;
use rustfft::FftPlanner;

use crate::{
    numerics::midpoints,
    physics::diagnostics::{grid::Grid, snapshot::FineSamples},
    runs::timeline::Timeline,
};

/// Keeps the logarithm of an empty spectrum finite.
const FAINTEST: f64 = 1e-30;

/// What a species' f comes to at one place.
pub struct Fluid {
    /// u = ⟨v⟩.
    pub flow: f64,
    /// m ⟨(v − u)²⟩.
    pub temperature: f64,
}

/// At each of `xs`.
pub fn fluid(timeline: &Timeline, species: usize, xs: &[f64]) -> Vec<Fluid> {
    let FineSamples { speeds, f } = timeline.state().model.fine_samples(species, xs);
    let mass = timeline.setup().species[species].mass;
    let at = |column: ndarray::ArrayView1<f64>| {
        let density = column.sum();
        let mean = |of: &dyn Fn(f64) -> f64| {
            column.iter().zip(&speeds).map(|(f, v)| f * of(*v)).sum::<f64>() / density
        };
        let flow = mean(&|v| v);
        Fluid { flow, temperature: mass * mean(&|v| (v - flow).powi(2)) }
    };
    f.outer_iter().map(at).collect()
}

/// log₁₀|∫fₙ(v) exp(isv) dv| against s, where fₙ is mode `n` of f. Free streaming moves it to s = kt.
pub fn velocity_spectrum(timeline: &Timeline, species: usize, n: usize) -> Vec<[f64; 2]> {
    /// Padding with zeros makes the curve smooth.
    const PADDING: usize = 2;
    const MOST_CELLS: usize = 512;
    let model = &timeline.state().model;
    let x = &model.grid().mesh;
    // A whole number of points to a cell keeps the average of f out of the mode.
    let points = (8 * n).max(32).next_multiple_of(x.cells().min(MOST_CELLS));
    let xs: Vec<f64> = midpoints(x.range(), points).collect();
    let FineSamples { speeds, f } = model.fine_samples(species, &xs);
    let dv = timeline.setup().species[species].v_mesh().length() / speeds.len() as f64;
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
pub fn potential(grid: &Grid, field: &[f64], xs: &[f64]) -> Vec<f64> {
    let mesh = &grid.mesh;
    let mean_field = grid.mean(field);
    let drop = |from: f64, to: f64| {
        let average =
            grid.gauss.average(|node| grid.interpolate(field, 0.5 * (from + to + node * (to - from))));
        (to - from) * (average - mean_field)
    };
    let mut at_edges = vec![0.0];
    for cell in 0..mesh.cells() {
        at_edges.push(at_edges[cell] - drop(mesh.position(cell, -1.0), mesh.position(cell, 1.0)));
    }
    let at = |x: f64| {
        let (cell, _) = mesh.locate(x);
        at_edges[cell] - drop(mesh.position(cell, -1.0), x)
    };
    let mean = grid.mean(&Vec::from_iter(grid.positions().map(at)));
    xs.iter().map(|x| at(*x) - mean).collect()
}
