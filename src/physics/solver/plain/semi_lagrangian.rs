//! The semi-Lagrangian method: Scheme-2's two parts, each solved exactly. Its tuned twin is in `semi_lagrangian/`.
//!
//! f is held as in Scheme-2, by its values on the Gauss nodes.

use ndarray::s;

use super::{
    Mesh, Nodal, Species, State, boltzmann,
    collisions::collide,
    field::{External, ampere, driver, driver_work},
    moments::{current, plasma_frequency_squared},
    shift::Shift,
};
use crate::{
    numerics::max_abs,
    physics::solver::{
        collisions::relaxation::Laws,
        splitting::{SplitOperator, Substep, blanes_moan, blanes_moan_halves},
    },
};

/// While ω_p h is at most 1, this many terms of a Taylor series reach round-off.
const TERMS: usize = 20;

/// One step of fourth order: seven streamings with six accelerations between them.
///
/// Time passes only while the particles stream, so each acceleration sees the driver at one moment.
pub fn step(mesh: &Mesh, external: &External, state: &mut State, time: f64, dt: f64) {
    follow(&blanes_moan(), mesh, external, state, time, dt);
}

/// The same with collisions, which act once, in the middle. They make it of second order.
pub fn step_with_collisions(
    mesh: &Mesh,
    external: &External,
    laws: &Laws,
    state: &mut State,
    time: f64,
    dt: f64,
) {
    let halves = blanes_moan_halves();
    follow(&halves.first, mesh, external, state, time, dt);
    collide(mesh, laws, state, dt);
    follow(&halves.second, mesh, external, state, time + 0.5 * dt, dt);
}

fn follow(substeps: &[Substep], mesh: &Mesh, external: &External, state: &mut State, mut time: f64, dt: f64) {
    for substep in substeps {
        let h = substep.share * dt;
        match substep.operator {
            SplitOperator::Streaming => {
                stream(mesh, state, h);
                time += h;
                if let Some(law) = &external.boltzmann {
                    state.field = boltzmann::field(mesh, law, &state.species);
                }
            }
            SplitOperator::Acceleration if external.boltzmann.is_some() => {
                let impulse = h * boltzmann::force(mesh, state, &driver(mesh, external, time), h);
                state.species.iter_mut().for_each(|species| accelerate(mesh, species, &impulse));
            }
            SplitOperator::Acceleration => kick(mesh, external, state, time, h),
        }
    }
}

/// Free streaming for a time h. At each velocity node:
///
/// ```text
/// f(x, v) → f(x − v h, v)
/// ```
fn stream(mesh: &Mesh, state: &mut State, h: f64) {
    for species in &mut state.species {
        for j in 0..species.v.cells {
            for m in 0..mesh.order {
                let v = species.v.position(j, mesh.gauss.nodes[m]);
                let shift = Shift::new(&mesh.gauss, v * h / mesh.x.cell_width());
                shift.advect_periodic(species.f.slice_mut(s![.., j, .., m]));
            }
        }
    }
}

/// Acceleration together with Ampère's law, for a time h. Nothing moves in x, so each density stays as it is,
/// and the field and the current swing like a pendulum:
///
/// ```text
/// dE/dt = −J + J_ext,        dJ/dt = ω_p² (E + E_driver),        ω_p² = Σ (q²/m) n.
/// ```
///
/// That needs no f. Once it is solved, every particle is given the impulse ∫(E + E_driver) dt.
fn kick(mesh: &Mesh, external: &External, state: &mut State, time: f64, h: f64) {
    let driver = driver(mesh, external, time);
    let frequency_squared = plasma_frequency_squared(mesh, &state.species);
    let mut current = current(mesh, &state.species);
    let mut impulse = mesh.zeros();
    let pieces = (max_abs(frequency_squared.iter().copied()).sqrt() * h.abs()).ceil().max(1.0);
    let h = h / pieces;
    for _ in 0..pieces as usize {
        let force = &state.field + &driver;
        let mean =
            swing(mesh, external, &frequency_squared, Oscillator { force, current: current.clone() }, h);
        state.field = ampere(mesh, external, &state.field, &mean.current, h);
        state.driver_work += driver_work(mesh, &driver, &mean.current, h);
        current += &(h * &frequency_squared * &mean.force);
        impulse += &(h * &mean.force);
    }
    for species in &mut state.species {
        accelerate(mesh, species, &impulse);
    }
}

struct Oscillator {
    /// E + E_driver.
    force: Nodal,
    current: Nodal,
}

/// Its average over a time h, from its start.
///
/// J_ext = J₀ ties every x node to the others, so there is no formula in sines. But the equations give each term
/// of the Taylor series from the one before, and the term in tᵏ averages to 1/(k + 1) of its final value.
fn swing(
    mesh: &Mesh,
    external: &External,
    frequency_squared: &Nodal,
    start: Oscillator,
    h: f64,
) -> Oscillator {
    let mut term = start;
    let mut mean = Oscillator { force: mesh.zeros(), current: mesh.zeros() };
    for k in 0..TERMS {
        let share = 1.0 / (k + 1) as f64;
        mean.force += &(share * &term.force);
        mean.current += &(share * &term.current);
        term = Oscillator {
            force: ampere(mesh, external, &mesh.zeros(), &term.current, share * h),
            current: share * h * frequency_squared * &term.force,
        };
    }
    mean
}

/// At each x node:
///
/// ```text
/// f(x, v) → f(x, v − (q/m) × impulse)
/// ```
///
/// What lands past ±v_max has escaped, with the energy that it has there.
fn accelerate(mesh: &Mesh, species: &mut Species, impulse: &Nodal) {
    let dv = species.v.cell_width();
    for ((i, l), impulse) in impulse.indexed_iter() {
        let shift = Shift::new(&mesh.gauss, species.charge / species.mass * impulse / dv);
        for (j, values) in shift.advect_open(species.f.slice_mut(s![i, .., l, ..])) {
            for (f, (eta, weight)) in values.iter().zip(mesh.gauss.points()) {
                let v = species.v.start + dv * (j as f64 + 0.5 * (1.0 + eta));
                let particles = f * weight * dv * mesh.gauss.weights[l] * mesh.x.cell_width();
                species.lose(particles, v);
            }
        }
    }
}
