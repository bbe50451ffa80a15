//! Jacobian-free Newton-Krylov: Newton's method with GMRES on finite-difference derivatives.

use super::{dot, max_abs};

const MAX_NEWTON_STEPS: usize = 50;
const MAX_KRYLOV_VECTORS: usize = 20;
const MAX_STEP_HALVINGS: usize = 12;
/// How far GMRES reduces the residual: a finite difference is no more accurate than this.
const FORCING: f64 = 1e-6;

/// Drives the largest entry of `residual(y, out)` below `tolerance`.
///
/// Returns the number of Newton steps, or the residual at which it stalled.
pub fn newton_krylov(
    y: &mut Vec<f64>,
    tolerance: f64,
    mut residual: impl FnMut(&[f64], &mut [f64]),
) -> Result<usize, f64> {
    let mut evaluate = |y: &[f64]| {
        let mut out = vec![0.0; y.len()];
        residual(y, &mut out);
        out
    };
    let mut current = evaluate(y);
    for steps in 0..MAX_NEWTON_STEPS {
        let size = max_abs(current.iter().copied());
        if size <= tolerance {
            return Ok(steps);
        }
        let nudge = f64::EPSILON.sqrt() * (1.0 + max_abs(y.iter().copied()));
        let correction = gmres(&current, |direction| {
            let nudged = evaluate(&plus(y, nudge, direction));
            nudged.iter().zip(&current).map(|(new, old)| (new - old) / nudge).collect()
        });
        // Far from the root a whole Newton step may overshoot, so halve it until the residual falls.
        let mut trials = (0..MAX_STEP_HALVINGS as i32).map(|halvings| {
            let trial = plus(y, -(0.5f64.powi(halvings)), &correction);
            (evaluate(&trial), trial)
        });
        let (smaller_residual, better) = trials.find(|(new, _)| norm(new) < norm(&current)).ok_or(size)?;
        current = smaller_residual;
        *y = better;
    }
    Err(max_abs(current))
}

/// Solves A x = b from x = 0, given only the product with A.
///
/// It builds an orthonormal basis of b, A b, A² b, … and takes the x in its span with the smallest
/// residual. Givens rotations keep that least-squares problem triangular as the basis grows.
fn gmres(b: &[f64], mut apply: impl FnMut(&[f64]) -> Vec<f64>) -> Vec<f64> {
    let mut basis = vec![scaled(b, 1.0 / norm(b))];
    let mut columns: Vec<Vec<f64>> = Vec::new();
    let mut rotations: Vec<(f64, f64)> = Vec::new();
    let mut rhs = vec![norm(b)];
    for k in 0..MAX_KRYLOV_VECTORS {
        // Gram-Schmidt: take the known directions out of the next one.
        let mut next = apply(&basis[k]);
        let mut column = Vec::with_capacity(k + 1);
        for vector in &basis {
            let overlap = dot(&next, vector);
            next = plus(&next, -overlap, vector);
            column.push(overlap);
        }
        for (i, (cos, sin)) in rotations.iter().enumerate() {
            let upper = column[i];
            let lower = column[i + 1];
            column[i] = cos * upper + sin * lower;
            column[i + 1] = cos * lower - sin * upper;
        }
        // One more rotation clears the entry below the diagonal, which is the length of what is left.
        let length = norm(&next);
        let diagonal = column[k].hypot(length);
        let cos = column[k] / diagonal;
        let sin = length / diagonal;
        column[k] = diagonal;
        rhs.push(-sin * rhs[k]);
        rhs[k] *= cos;
        rotations.push((cos, sin));
        columns.push(column);
        let residual = rhs[k + 1].abs();
        if residual <= FORCING * norm(b) {
            break;
        }
        basis.push(scaled(&next, 1.0 / length));
    }
    // Back substitution.
    let mut x = vec![0.0; b.len()];
    for (k, column) in columns.iter().enumerate().rev() {
        let amount = rhs[k] / column[k];
        for (entry, above) in rhs.iter_mut().zip(column) {
            *entry -= amount * above;
        }
        x = plus(&x, amount, &basis[k]);
    }
    x
}

fn norm(a: &[f64]) -> f64 {
    dot(a, a).sqrt()
}

fn scaled(a: &[f64], factor: f64) -> Vec<f64> {
    a.iter().map(|a| a * factor).collect()
}

fn plus(a: &[f64], factor: f64, b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a + factor * b).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_where_a_circle_meets_a_line() {
        let mut y = vec![3.0, 0.5];
        let steps = newton_krylov(&mut y, 1e-13, |y, out| {
            out.copy_from_slice(&[y[0] * y[0] + y[1] * y[1] - 2.0, y[0] - y[1]]);
        });
        assert!(steps.unwrap() < 9);
        assert!((y[0] - 1.0).abs() < 1e-12 && (y[1] - 1.0).abs() < 1e-12);
    }

    #[test]
    fn reports_an_equation_without_a_root() {
        let stalled = newton_krylov(&mut vec![2.0], 1e-12, |y, out| out[0] = y[0] * y[0] + 1.0);
        assert!(stalled.unwrap_err() >= 1.0);
    }
}
