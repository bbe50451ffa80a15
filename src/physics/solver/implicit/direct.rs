//! Scheme-b's field without iterating on f.
//!
//! Testing the v equation with 1 and v gives each species' new current from Ē, so Ampère's law at
//! an x node reads s Ē + leak(Ē) = Eⁿ − ½Δt Jⁿ − (s − 1) E_applied + c, with
//! s = 1 + ¼Δt² Σ (q²/m) n. The leak is what crosses the velocity boundaries, and is usually nil.

use super::{AccelerationProblem, MidField, acceleration};
use crate::{
    error::{Error, Result},
    numerics::{max_abs, rounded},
    physics::solver::Plasma,
};

const MAX_CORRECTIONS: usize = 1000;
/// The most round-offs that a residual may be taken for.
const HIGHEST_FLOOR: f64 = 4096.0;

pub fn solve<const N: usize>(plasma: &Plasma, problem: &AccelerationProblem<N>) -> Result<MidField> {
    let nodes = 0..plasma.field.len();
    let stiffness: Vec<f64> = problem
        .plasma_frequency_squared
        .iter()
        .map(|square| 1.0 + 0.25 * problem.dt * problem.dt * square)
        .collect();
    let source = |i: usize| {
        plasma.field[i] - 0.5 * problem.dt * problem.current[i] - (stiffness[i] - 1.0) * problem.applied[i]
    };
    let cells_per_field =
        max_abs(plasma.species.iter().map(|it| it.charge / it.mass * problem.dt / it.v.cell_width()));
    // The left side less the source is modelled as a straight line through the latest point.
    let mut slopes: Vec<f64> = stiffness.iter().map(|slope| slope.abs().max(1.0)).collect();
    let mut field = vec![0.0; nodes.len()];
    let mut excess: Vec<f64> = nodes.clone().map(|i| -source(i)).collect();
    let (mut offset, mut residual, mut least, mut stalls) = (0.0, f64::NAN, f64::INFINITY, 0.0f64);
    for iterations in 1..=MAX_CORRECTIONS {
        // Working with the change in c keeps a small slope from magnifying c's round-off.
        let gap = |i: usize| excess[i] - offset;
        let mut shift = 0.0;
        if problem.holds_mean_field {
            let mean = plasma.mean(nodes.clone().map(|i| gap(i) / slopes[i] - field[i]));
            shift = mean / plasma.mean(slopes.iter().map(|slope| slope.recip()));
        }
        let next: Vec<f64> = nodes.clone().map(|i| field[i] + (shift - gap(i)) / slopes[i]).collect();
        offset += shift;
        let leak = leak(plasma, problem, &next);
        let next_excess: Vec<f64> =
            nodes.clone().map(|i| stiffness[i] * next[i] + leak[i] - source(i)).collect();
        residual = max_abs(next_excess.iter().map(|excess| excess - offset));
        let sizes = nodes.clone().map(|i| (stiffness[i] * next[i]).abs() + leak[i].abs() + source(i).abs());
        let round_off = f64::EPSILON * max_abs(sizes);
        // Round-off may set a floor above the tolerance; the longer progress stalls, the higher it must be.
        stalls += f64::from((least..HIGHEST_FLOOR * round_off).contains(&residual));
        least = least.min(residual);
        if residual <= problem.tolerance.max((4.0 + 4.0 * stalls * stalls).min(HIGHEST_FLOOR) * round_off) {
            return Ok(MidField { field: next, offset, iterations });
        } else if !residual.is_finite() {
            break;
        }
        for i in nodes.clone() {
            let (rise, run) = (next_excess[i] - excess[i], next[i] - field[i]);
            if iterations > 1 && run != 0.0 && rise.abs() > 64.0 * round_off {
                // A secant, kept from falling fast or below the vacuum's 1.
                slopes[i] = (rise / run).max(0.5 * slopes[i]).max(1.0);
            }
            // The leak is smooth over the force itself, or one that shifts f by a cell. Longer steps can cycle.
            let reach = 0.5 * ((next[i] + problem.applied[i]).abs() + cells_per_field.recip());
            slopes[i] = slopes[i].max((next_excess[i] - offset).abs() / reach);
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
fn leak<const N: usize>(plasma: &Plasma, problem: &AccelerationProblem<N>, mid_field: &[f64]) -> Vec<f64> {
    let force = problem.force(mid_field);
    let losses = acceleration::losses(plasma, problem, &force);
    let mut leak = vec![0.0; force.len()];
    for (species, lost) in plasma.species.iter().zip(losses.chunks(force.len())) {
        let scale = -0.25 * problem.dt * species.charge * species.v.cell_width();
        let scales: [f64; N] = std::array::from_fn(|l| scale / plasma.basis.gauss.weights[l]);
        let speed_per_field = problem.dt * species.charge / species.mass;
        for i in 0..force.len() {
            let gained = speed_per_field * force[i];
            leak[i] += scales[i % N] * lost[i] * (species.v.end.copysign(gained) + 0.5 * gained);
        }
    }
    leak
}
