//! Scheme-b's field without iterating on f.
//!
//! The weak form with ψ = 1 and ψ = v gives each species' new current from Ē, so Ampère's law at an
//! x node reads s Ē + b(Ē) = Eⁿ − ½Δt Jⁿ − (s − 1) E_applied + c, with s = 1 + ¼Δt² Σ (q²/m) n and
//! c = ½Δt J_ext. The boundary term b comes from what crosses ±v_max, and is usually negligible.
//!
//! The plain version is `scheme_b` in `plain/scheme_2.rs`.

use super::{
    acceleration,
    problem::{AccelerationProblem, MidField},
};
use crate::{
    error::{Error, Result},
    message::{key, message},
    numerics::{max_abs, rounded},
    physics::solver::Plasma,
};

const MAX_CORRECTIONS: usize = 1000;
/// A residual within this many rounding errors always counts as converged.
const LOWEST_FLOOR: f64 = 4.0;
/// A residual of more rounding errors than this never does, unless it meets the tolerance.
const HIGHEST_FLOOR: f64 = 4096.0;
/// A secant's rise must be this many rounding errors for its slope to be trusted.
const SMALLEST_RISE: f64 = 64.0;

/// Solves Ampère's law for Ē by secant steps, of which the first is exact if nothing escapes.
pub fn solve<const N: usize>(plasma: &Plasma, problem: &AccelerationProblem<N>) -> Result<MidField> {
    let nodes = 0..plasma.field.len();
    let stiffness: Vec<f64> = problem
        .moments
        .frequency_squared
        .iter()
        .map(|square| 1.0 + 0.25 * problem.dt * problem.dt * square)
        .collect();
    let source = |i: usize| {
        plasma.field[i]
            - 0.5 * problem.dt * problem.moments.current[i]
            - (stiffness[i] - 1.0) * problem.applied[i]
    };
    let cells_per_field = max_abs(
        plasma
            .species
            .iter()
            .map(|species| species.charge / species.mass * problem.dt / species.v.cell_width()),
    );
    // The left side less the source is modelled as a straight line through the latest point.
    let mut slopes: Vec<f64> = stiffness.iter().map(|slope| slope.abs().max(1.0)).collect();
    let mut field = vec![0.0; nodes.len()];
    let mut excess: Vec<f64> = nodes.clone().map(|i| -source(i)).collect();
    let mut offset = 0.0;
    let mut residual = f64::NAN;
    let mut least_residual = f64::INFINITY;
    let mut stalls = 0.0f64;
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
        let boundary = boundary_term(plasma, problem, &next);
        let next_excess: Vec<f64> =
            nodes.clone().map(|i| stiffness[i] * next[i] + boundary[i] - source(i)).collect();
        residual = max_abs(next_excess.iter().map(|excess| excess - offset));
        let sizes =
            nodes.clone().map(|i| (stiffness[i] * next[i]).abs() + boundary[i].abs() + source(i).abs());
        let round_off = f64::EPSILON * max_abs(sizes);
        // Round-off may keep the residual above the tolerance. Each correction that fails to lower a
        // residual near round-off raises the floor that is accepted.
        if (least_residual..HIGHEST_FLOOR * round_off).contains(&residual) {
            stalls += 1.0;
        }
        least_residual = least_residual.min(residual);
        let floor = (LOWEST_FLOOR + LOWEST_FLOOR * stalls * stalls).min(HIGHEST_FLOOR) * round_off;
        if residual <= problem.tolerance.max(floor) {
            return Ok(MidField { field: next, offset, iterations });
        } else if !residual.is_finite() {
            break;
        }
        for i in nodes.clone() {
            let rise = next_excess[i] - excess[i];
            let run = next[i] - field[i];
            if iterations > 1 && run != 0.0 && rise.abs() > SMALLEST_RISE * round_off {
                // The slope may at most halve, and never falls below 1, its value without a plasma.
                slopes[i] = (rise / run).max(0.5 * slopes[i]).max(1.0);
            }
            // A long correction can overshoot and cycle. So it is limited to the mean of two fields over
            // which b is smooth: the present force, and the one that shifts f by a velocity cell.
            let reach = 0.5 * ((next[i] + problem.applied[i]).abs() + cells_per_field.recip());
            slopes[i] = slopes[i].max((next_excess[i] - offset).abs() / reach);
        }
        field = next;
        excess = next_excess;
    }
    let cause = format!(
        "Ampère's law still had a residual of {} after the direct solver's corrections, because much of f \
         crosses the velocity boundary in one step.",
        rounded(residual, 2)
    );
    Err(Error::numerical(message![cause, " Raise the species' ", key("v_max"), " or take a smaller step."]))
}

/// b = −¼Δt Σ q λ (v_edge + ½Δt qE/m), where λ is the density that a species loses at that edge.
fn boundary_term<const N: usize>(
    plasma: &Plasma,
    problem: &AccelerationProblem<N>,
    mid_field: &[f64],
) -> Vec<f64> {
    let force = problem.force(mid_field);
    let losses = acceleration::losses(plasma, problem, &force);
    let mut boundary = vec![0.0; force.len()];
    for (species, lost) in plasma.species.iter().zip(losses.chunks(force.len())) {
        let scale = -0.25 * problem.dt * species.charge * species.v.cell_width();
        let scales: [f64; N] = std::array::from_fn(|l| scale / plasma.basis.gauss.weights[l]);
        let speed_per_field = problem.dt * species.charge / species.mass;
        for i in 0..force.len() {
            let gained = speed_per_field * force[i];
            let edge = if gained > 0.0 { species.v.end } else { species.v.start };
            boundary[i] += scales[i % N] * lost[i] * (edge + 0.5 * gained);
        }
    }
    boundary
}
