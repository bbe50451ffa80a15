//! The warning about a mesh that is too coarse along x.

use super::shift::{Wave, upwind_damping};
use crate::{
    message::{Message, key, message},
    numerics::rounded,
    physics::theory::{Branch, Dielectric, Prediction, is_in_a_band},
    setup::{Setup, UNSEEN_CHANGE},
};

/// With fewer nodes to a wavelength, no ripple keeps its shape.
const FEWEST_NODES: usize = 6;

/// Whether the mesh damps even the fastest particles' ripples by next to nothing, so that no root need be found.
pub fn is_surely_fine(setup: &Setup) -> bool {
    /// A root may be this many times as sensitive as a ripple that streams freely.
    const MARGIN: f64 = 30.0;
    let k = setup.wave_number(setup.seeds().recorded().max().unwrap_or(setup.seeds().watched_mode()));
    MARGIN * upwind_damping(setup, k) * setup.species.fastest_frequency(k) * setup.scheme.end_time
        < UNSEEN_CHANGE
}

/// `wave` is the one that the mesh puts out, if there is one.
pub fn too_coarse(setup: &Setup, wave: Option<&Wave>) -> Option<Message> {
    /// The advice aims at this share of the error that is tolerated.
    const AIM: f64 = 0.2;
    let order = setup.scheme.degree + 1;
    let shortest = setup.seeds().recorded().max().unwrap_or(0);
    let for_shape = (FEWEST_NODES * shortest).div_ceil(order);
    let Some(wave) = wave else {
        return (setup.cells < for_shape).then(|| refine(setup, shortest, "", 2.0 * for_shape as f64));
    };
    let refinement = (wave.excess(wave.by_mesh) / AIM).powf(1.0 / (2 * order - 1) as f64);
    let cells = (setup.cells as f64 * refinement).ceil().max(for_shape as f64);
    Some(refine(setup, wave.n, &format!(", which may move {}", wave.account(wave.by_mesh)), cells))
}

/// N cells pass a little of mode n to mode N − n. That matters if it grows so much faster as to take over.
pub fn false_seed(setup: &Setup, prediction: &Prediction) -> Option<Message> {
    const E_FOLDINGS: f64 = 5.0;
    let excited = &setup.seeds().modes;
    let is_unstable = |n: usize| is_in_a_band(&prediction.unstable, setup.wave_number(n));
    let growth = |n: usize| {
        let root = Dielectric::new(setup).ok()?.root(setup.wave_number(n), Branch::Any)?;
        Some(root.gamma.max(0.0) * setup.scheme.end_time)
    };
    setup.seeds().recorded().find_map(|n| {
        let image = setup.cells.abs_diff(n);
        let takes_over =
            !excited.contains(&image) && is_unstable(image) && growth(image)? > growth(n)? + E_FOLDINGS;
        let harm = format!(", so it seeds mode {image}, which grows faster");
        takes_over.then(|| refine(setup, n, &harm, (FEWEST_NODES * n.max(image)) as f64))
    })
}

/// How coarse the mesh is for mode `n`, the `harm` that this does, and the cells that it needs.
fn refine(setup: &Setup, n: usize, harm: &str, needed: f64) -> Message {
    let cells = rounded(setup.cells as f64 / n as f64, 2);
    let trouble = format!("The x mesh has only {cells} cells to a wavelength of mode {n}{harm}");
    message![trouble, ". Raise ", key("domain.cells"), " to ", needed, " or more."]
}
