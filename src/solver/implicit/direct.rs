//! Scheme-b's field without iterating on f.
//!
//! Testing the v equation with 1 and v gives each species' new current from Ē, so Ampère's law at
//! an x node reads s Ē + leak(Ē) = Eⁿ − ½Δt Jⁿ − (s − 1) E_applied + c, with
//! s = 1 + ¼Δt² Σ (q²/m) n. The leak is what crosses the velocity boundaries, and is usually nil.

use super::{Kick, MidField, acceleration};
use crate::{
    error::{Error, Result},
    numerics::{max_abs, rounded},
    solver::Plasma,
};

const MAX_CORRECTIONS: usize = 500;

pub fn solve<const N: usize>(plasma: &Plasma, kick: &Kick<N>) -> Result<MidField> {
    let nodes = 0..plasma.field.len();
    let stiffness: Vec<f64> =
        kick.plasma_frequency_squared.iter().map(|square| 1.0 + 0.25 * kick.dt * kick.dt * square).collect();
    let source =
        |i: usize| plasma.field[i] - 0.5 * kick.dt * kick.current[i] - (stiffness[i] - 1.0) * kick.applied[i];
    // The left side less the source is modelled as a straight line through the latest point.
    let mut slopes = stiffness.clone();
    let mut field = vec![0.0; nodes.len()];
    let mut excess: Vec<f64> = nodes.clone().map(|i| -source(i)).collect();
    let mut residual = f64::INFINITY;
    for iterations in 1..=MAX_CORRECTIONS {
        let mut offset = 0.0;
        if kick.holds_mean_field {
            let mean = plasma.mean(nodes.clone().map(|i| excess[i] / slopes[i] - field[i]));
            offset = mean / plasma.mean(slopes.iter().map(|slope| slope.recip()));
        }
        let next: Vec<f64> = nodes.clone().map(|i| field[i] + (offset - excess[i]) / slopes[i]).collect();
        let leak = leak(plasma, kick, &next);
        let next_excess: Vec<f64> =
            nodes.clone().map(|i| stiffness[i] * next[i] + leak[i] - source(i)).collect();
        let last_residual = residual;
        residual = max_abs(next_excess.iter().map(|excess| excess - offset));
        let size =
            max_abs(nodes.clone().map(|i| (stiffness[i] * next[i]).abs() + leak[i].abs() + source(i).abs()));
        // Round-off may set a floor above the tolerance; the longer progress stalls, the higher it must be.
        let has_stalled = residual > 0.5 * last_residual;
        let floor = if has_stalled { 16.0 * (iterations * iterations) as f64 } else { 4.0 };
        if residual <= kick.tolerance.max(floor * f64::EPSILON * size) {
            return Ok(MidField { field: next, offset, iterations });
        } else if !residual.is_finite() {
            break;
        }
        for i in
            nodes.clone().filter(|i| (next[*i] - field[*i]).abs() > 1e-9 * next[*i].abs() && iterations > 1)
        {
            // A secant, kept from changing so fast that the step overshoots.
            let secant = (next_excess[i] - excess[i]) / (next[i] - field[i]);
            slopes[i] = secant.max(0.5 * slopes[i].abs());
        }
        (field, excess) = (next, next_excess);
    }
    Err(Error::numerical(format!(
        "Ampère's law still had a residual of {} after the direct solver's corrections, because much of f \
         crosses the velocity boundary in one step. Raise the species' v_max or take a smaller step.",
        rounded(residual, 2)
    )))
}

/// −¼Δt Σ q λ (±v_max + ½Δt qE/m), where λ is the density that a species loses.
fn leak<const N: usize>(plasma: &Plasma, kick: &Kick<N>, mid_field: &[f64]) -> Vec<f64> {
    let force = kick.force(mid_field);
    let losses = acceleration::losses(plasma, kick, &force);
    let mut leak = vec![0.0; force.len()];
    for (species, lost) in plasma.species.iter().zip(losses.chunks(force.len())) {
        let scale = -0.25 * kick.dt * species.charge * species.v.cell_width();
        let scales: [f64; N] = std::array::from_fn(|l| scale / plasma.basis.gauss.weights[l]);
        let speed_per_field = kick.dt * species.charge / species.mass;
        for i in 0..force.len() {
            let gained = speed_per_field * force[i];
            leak[i] += scales[i % N] * lost[i] * (species.v.end.copysign(gained) + 0.5 * gained);
        }
    }
    leak
}
