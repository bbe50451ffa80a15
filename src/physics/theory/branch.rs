//! Following one root as the plasma changes.

use super::{Dielectric, Root};

/// Follows `root` as the plasma and the wave number change, without jumping to another branch.
/// `path(s)` gives both, for s from 0 to 1.
///
/// Since ε stays zero along the way, dω/ds = −(∂ε/∂s)/(∂ε/∂ω). Each step in s predicts the new root
/// from that slope, and Newton's method corrects it. If the correction is not small, Newton's method
/// may have found another root, so the step is tried again at half the length.
pub fn follow(mut root: Root, path: impl Fn(f64) -> (Dielectric, f64)) -> Option<Root> {
    /// The change in s from which ∂ε/∂s is estimated.
    const NUDGE: f64 = 1e-7;
    const FIRST_STEP: f64 = 0.125;
    const SMALLEST_STEP: f64 = 1e-6;
    /// How much longer the next step is after a good one.
    const STEP_GROWTH: f64 = 1.5;
    /// The predicted shift must be this small beside the scale, and the correction beside the shift.
    const SMALL: f64 = 0.1;
    /// As shares of the scale: a correction that is round-off, and how near two branches are that meet.
    const ROUND_OFF: f64 = 1e-9;
    const MEETING: f64 = 0.05;

    let mut s = 0.0;
    let mut step = FIRST_STEP;
    while s < 1.0 {
        let next_s = (s + step).min(1.0);
        let (here, k) = path(s);
        let (nudged, nudged_k) = path(s + NUDGE);
        let (there, next_k) = path(next_s);
        let omega = root.complex();
        let scale = here.scale(k, omega);
        let (value, slope) = here.at(k, omega);
        let (nudged_value, _) = nudged.at(nudged_k, omega);
        let shift = -(nudged_value - value) / (NUDGE * slope) * (next_s - s);
        let predicted = omega + shift;
        let is_as_predicted = |found: &Root| {
            let correction = (found.complex() - predicted).norm();
            shift.norm() < SMALL * scale && correction <= SMALL * shift.norm() + ROUND_OFF * scale
        };
        if let Some(found) = there.refine(next_k, predicted).filter(is_as_predicted) {
            root = found;
            s = next_s;
            step *= STEP_GROWTH;
        } else if step > SMALLEST_STEP {
            step *= 0.5;
        } else {
            // Two branches meet here, so no step is short enough. The less damped one goes on.
            let is_near = |found: &Root| (found.complex() - omega).norm() < MEETING * scale;
            let near = there.roots(next_k).into_iter().filter(is_near);
            root = near.max_by(|a, b| a.gamma.total_cmp(&b.gamma))?;
            s = next_s;
        }
    }
    Some(root)
}

/// Whether the wave `from` turns into the wave `to` along a path, which is given as for [`follow`].
pub fn is_one_branch(from: Root, to: Root, path: impl Fn(f64) -> (Dielectric, f64)) -> bool {
    let arrives = |found: Option<Root>| found.is_some_and(|root| root.is_near(&to));
    let is_lost = from.is_lost || to.is_lost;
    let path = |s: f64| {
        let (plasma, k) = path(s);
        (if is_lost { plasma.with_fluid_ions() } else { plasma }, k)
    };
    let refined_at = |s: f64| {
        let (plasma, k) = path(s);
        plasma.refine(k, from.complex())
    };
    // After a short way, Newton's method gets there in one go.
    arrives(refined_at(1.0)) || refined_at(0.0).is_some_and(|start| arrives(follow(start, path)))
}
