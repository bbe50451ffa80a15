//! The paper's two ways to Scheme-b's field, which iterate on f as well.
//!
//! They solve the same equations as `scheme_b` in `plain/scheme_2.rs`.

use super::{
    acceleration::VelocitySweep,
    problem::{AccelerationProblem, MidField},
};
use crate::{
    error::{Error, Result},
    message::{key, message, setting},
    numerics::{dot, krylov, max_abs, rounded, simd::*},
    physics::solver::Plasma,
};

const MAX_PASSES: usize = 500;
/// Gauss-Seidel gives up when this many passes in a row bring no new smallest change.
const MAX_PASSES_WITHOUT_PROGRESS: usize = 25;
/// If a pass multiplies the error by less than this, a failure is due to round-off and not to the step.
const FAST_CONTRACTION: f64 = 0.5;

/// Alternates Ampère's law with the latest f, and the v sweep with the latest field, until f
/// changes by less than the tolerance everywhere.
pub fn gauss_seidel<const N: usize>(plasma: &Plasma, problem: &AccelerationProblem<N>) -> Result<MidField> {
    let columns = Columns::new(plasma, problem);
    let nodes = 0..plasma.field.len();
    let mut new_current = problem.moments.current.clone();
    // No force leaves f as it was, which is where the paper starts.
    let mut last_force = vec![0.0; nodes.len()];
    let mut least_change = f64::INFINITY;
    let mut best_pass = 0;
    for iterations in 1..=MAX_PASSES {
        let decrease = |i: usize| 0.25 * problem.dt * (problem.moments.current[i] + new_current[i]);
        let mut field: Vec<f64> = nodes.clone().map(|i| plasma.field[i] - decrease(i)).collect();
        let offset = if problem.holds_mean_field { -plasma.mean(field.iter().copied()) } else { 0.0 };
        for value in &mut field {
            *value += offset;
        }
        let force = problem.force(&field);
        let changes = problem.execution.map(new_current.iter_mut().enumerate(), |(node, current)| {
            let start = columns.gather(node);
            let old = columns.swept(&start, last_force[node]);
            let new = columns.swept(&start, force[node]);
            *current = dot(&columns.current_weights, &new);
            max_abs(old.iter().zip(&new).map(|(old, new)| new - old))
        });
        let change = max_abs(changes);
        if change < problem.tolerance {
            return Ok(MidField { field, offset, iterations });
        } else if change < least_change {
            least_change = change;
            best_pass = iterations;
        } else if iterations > best_pass + MAX_PASSES_WITHOUT_PROGRESS {
            break;
        }
        last_force = force;
    }
    let contraction =
        0.25 * problem.dt * problem.dt * max_abs(problem.moments.frequency_squared.iter().copied());
    let remedy = if contraction < FAST_CONTRACTION {
        message!["Raise ", key("scheme.tolerance")]
    } else {
        message!["Take a smaller step"]
    };
    let cause = format!(
        "gauss-seidel did not converge: f still changed by {} in a pass, and the tolerance is {:e}. A pass multiplies \
         the error by about (ω_p Δt/2)² = {}. ",
        rounded(least_change, 2),
        problem.tolerance,
        rounded(contraction, 2)
    );
    Err(Error::numerical(message![cause, remedy, ", or use ", setting("scheme.solver", "direct"), "."]))
}

/// Solves for the new f and Ē together at each x node. The equations for f are preconditioned by
/// the upwind sweep, so they read f − sweep(fⁿ, Ē) = 0.
pub fn newton_krylov<const N: usize>(plasma: &Plasma, problem: &AccelerationProblem<N>) -> Result<MidField> {
    let columns = Columns::new(plasma, problem);
    let mut field = plasma.field.clone();
    let outcomes = problem.execution.map(field.iter_mut().enumerate(), |(node, field)| {
        let start = columns.gather(node);
        // The unknowns are f at this node, and then Ē.
        let mut unknowns = [&start[..], &[*field]].concat();
        let last = start.len();
        // A cold species has a tall f; judge it relative to that height.
        let scale = max_abs(start.iter().copied()).max(1.0).recip();
        let old_current = dot(&columns.current_weights, &start);
        let outcome = krylov::newton_krylov(&mut unknowns, problem.tolerance, |y, residual| {
            for (i, swept) in columns.swept(&start, y[last] + problem.applied[node]).iter().enumerate() {
                residual[i] = scale * (y[i] - swept);
            }
            residual[last] =
                y[last] - *field + 0.25 * problem.dt * (old_current + dot(&columns.current_weights, y));
        });
        *field = unknowns[last];
        outcome
    });
    let mut iterations = 0;
    for (x, outcome) in plasma.grid.positions().zip(outcomes) {
        let steps = outcome.map_err(|residual| {
            let stall = format!("x = {}: its residual stalled at {}", rounded(x, 4), rounded(residual, 2));
            let cause = format!("{stall}, and the tolerance is {:e}. ", problem.tolerance);
            let remedy = message!["Raise ", key("scheme.tolerance"), ", take a smaller step, or use "];
            let direct = setting("scheme.solver", "direct");
            Error::numerical(message!["newton-krylov did not converge at ", cause, remedy, direct, "."])
        })?;
        iterations = iterations.max(steps);
    }
    Ok(MidField { field, offset: 0.0, iterations })
}

/// The values of f at one x node, for all species in a row, as a plain vector.
struct Columns<'a, const N: usize> {
    plasma: &'a Plasma,
    problem: &'a AccelerationProblem<'a, N>,
    /// J is the dot product of a column with these.
    current_weights: Vec<f64>,
}

impl<'a, const N: usize> Columns<'a, N> {
    fn new(plasma: &'a Plasma, problem: &'a AccelerationProblem<N>) -> Self {
        let mut current_weights = Vec::new();
        for species in &plasma.species {
            for block in 0..species.blocks() {
                for (eta, weight) in plasma.basis.gauss.points() {
                    let scale = species.charge * species.v.cell_width() * weight;
                    current_weights.extend(species.speeds(block, eta).0.map(|speed| scale * speed));
                }
            }
        }
        Self { plasma, problem, current_weights }
    }

    fn gather(&self, node: usize) -> Vec<f64> {
        let weights = &self.plasma.basis.gauss.weights;
        let l = node % N;
        let mut column = Vec::with_capacity(self.current_weights.len() + 1);
        for block in self.plasma.species.iter().flat_map(|species| species.row(node / N).chunks(N * N)) {
            for m in 0..N {
                let scale = (weights[l] * weights[m]).recip();
                column.extend(block[l * N + m].0.map(|unknown| unknown * scale));
            }
        }
        column
    }

    /// The column after a step of acceleration in the field `force`.
    fn swept(&self, column: &[f64], force: f64) -> Vec<f64> {
        let weights = &self.plasma.basis.gauss.weights;
        let weigh = |(values, weight): (&[f64; LANES], &f64)| Lanes(values.map(|value| value * weight));
        let mut lanes: Vec<Lanes> =
            column.as_chunks().0.iter().zip(weights.iter().cycle()).map(weigh).collect();
        let mut rest = &mut lanes[..];
        for species in &self.plasma.species {
            let (line, after) = rest.split_at_mut(species.blocks() * N);
            let sweep = VelocitySweep::new(species, self.problem.dt);
            vectorized!(self.problem.execution.instructions, simd => sweep.sweep_copy(simd, self.problem.polynomials, line, force));
            rest = after;
        }
        let values = |(lanes, weight): (&Lanes, &f64)| lanes.0.map(|unknown| unknown * weight.recip());
        lanes.iter().zip(weights.iter().cycle()).map(values).collect::<Vec<_>>().into_flattened()
    }
}
