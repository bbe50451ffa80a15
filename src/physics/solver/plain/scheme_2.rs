//! Scheme-2, the implicit scheme. Its tuned twin is in `implicit/`.
//!
//! f is held by its values on the Gauss nodes: `f[[i, j, l, m]]` is at node `l` of x cell `i` and node
//! `m` of v cell `j`. The step is split so that each part moves f along one direction only.

use ndarray::s;

use super::{
    Mesh, Nodal, Species, State,
    advection::Advection,
    boltzmann,
    field::{External, ampere, driver, driver_work},
    moments::{current, plasma_frequency_squared},
};
use crate::{numerics::max_abs, setup::ExternalCurrent};

const MAX_ITERATIONS: usize = 500;
/// A residual under this that has stopped falling is round-off.
const ROUND_OFF: f64 = 1e-12;

/// One step of second order:
///
/// ```text
/// Scheme-2(Δt) = Scheme-a(Δt/2) Scheme-b(Δt) Scheme-a(Δt/2)
/// ```
pub fn step(mesh: &Mesh, external: &External, state: &mut State, time: f64, dt: f64) {
    scheme_a(mesh, state, 0.5 * dt);
    if let Some(law) = &external.boltzmann {
        state.field = boltzmann::field(mesh, law, &state.species);
        let force = boltzmann::force(mesh, state, &driver(mesh, external, time + 0.5 * dt), dt);
        state.species.iter_mut().for_each(|species| accelerate(mesh, species, &force, dt));
    } else {
        scheme_b(mesh, external, state, time, dt);
    }
    scheme_a(mesh, state, 0.5 * dt);
    if let Some(law) = &external.boltzmann {
        state.field = boltzmann::field(mesh, law, &state.species);
    }
}

/// One step of `implicit4`: five of Scheme-2, whose third-order errors cancel. The middle one goes backwards.
///
/// ```text
/// (w, w, 1 − 4w, w, w) Δt,        4w³ + (1 − 4w)³ = 0
/// ```
pub fn fourth_order_step(mesh: &Mesh, external: &External, state: &mut State, mut time: f64, dt: f64) {
    let w = 1.0 / (4.0 - 4f64.cbrt());
    for share in [w, w, 1.0 - 4.0 * w, w, w] {
        step(mesh, external, state, time, share * dt);
        time += share * dt;
    }
}

/// Scheme-a, free streaming. At each velocity node, with f̄ = (fⁿ + fⁿ⁺¹)/2:
///
/// ```text
/// (fⁿ⁺¹ − fⁿ)/Δt + v ∂f̄/∂x = 0
/// ```
fn scheme_a(mesh: &Mesh, state: &mut State, dt: f64) {
    for species in &mut state.species {
        for j in 0..species.v.cells {
            for m in 0..mesh.order {
                let v = species.v.position(j, mesh.gauss.nodes[m]);
                let advection = Advection::new(&mesh.gauss, v * dt / mesh.x.cell_width());
                advection.advect_periodic(species.f.slice_mut(s![.., j, .., m]));
            }
        }
    }
}

/// Scheme-b, acceleration together with Ampère's law. A bar is the mean of the old and new values:
///
/// ```text
/// (fⁿ⁺¹ − fⁿ)/Δt + (q/m) (Ē + E_driver) ∂f̄/∂v = 0,        (Eⁿ⁺¹ − Eⁿ)/Δt = −J̄ + J_ext
/// ```
///
/// Each equation needs the other's answer. So guess Eⁿ⁺¹, solve the first, and correct the guess until
/// the second holds too.
fn scheme_b(mesh: &Mesh, external: &External, state: &mut State, time: f64, dt: f64) {
    let driver = driver(mesh, external, time + 0.5 * dt);
    let old_current = current(mesh, &state.species);
    let stiffness = stiffness(mesh, &state.species, dt);
    let mut new_field = state.field.clone();
    let mut last_error = f64::INFINITY;
    for _ in 0..MAX_ITERATIONS {
        let force = 0.5 * (&state.field + &new_field) + &driver;
        let mut new_species = state.species.clone();
        for species in &mut new_species {
            accelerate(mesh, species, &force, dt);
        }
        let mid_current = 0.5 * (&old_current + current(mesh, &new_species));
        let residual = ampere(mesh, external, &state.field, &mid_current, dt) - &new_field;

        let error = max_abs(residual.iter().copied());
        if error < ROUND_OFF && error >= last_error {
            state.species = new_species;
            state.field = new_field;
            state.driver_work += driver_work(mesh, &driver, &mid_current, dt);
            return;
        }
        new_field += &correction(mesh, external, &residual, &stiffness);
        last_error = error;
    }
    panic!("Scheme-b did not converge: its residual is {last_error:e}");
}

/// The Vlasov half of Scheme-b, in a known field. At each x node:
///
/// ```text
/// (fⁿ⁺¹ − fⁿ)/Δt + (q/m) × force × ∂f̄/∂v = 0
/// ```
fn accelerate(mesh: &Mesh, species: &mut Species, force: &Nodal, dt: f64) {
    let dv = species.v.cell_width();
    for ((i, l), force) in force.indexed_iter() {
        let acceleration = species.charge / species.mass * force;
        let advection = Advection::new(&mesh.gauss, acceleration * dt / dv);
        let lost_density = dv * advection.advect_open(species.f.slice_mut(s![i, .., l, ..]));
        let edge = if acceleration * dt > 0.0 { species.v.end } else { species.v.start };
        species.lose(lost_density * mesh.gauss.weights[l] * mesh.x.cell_width(), edge);
    }
}

/// How fast the residual of Ampère's law falls as the guess of Eⁿ⁺¹ rises, if nothing escapes:
///
/// ```text
/// s = 1 + ¼Δt² Σ (q²/m) n
/// ```
fn stiffness(mesh: &Mesh, all_species: &[Species], dt: f64) -> Nodal {
    1.0 + 0.25 * dt * dt * plasma_frequency_squared(mesh, all_species)
}

/// What to add to the guess of Eⁿ⁺¹. The paper adds the residual itself, which overshoots and diverges
/// once ω_p Δt passes 2. Dividing by s leads to the same solution, and works for long steps too.
///
/// ```text
/// δE = (residual − c)/s
/// ```
///
/// With J_ext = J₀ the mean field cannot change, and c makes the mean of δE zero. Otherwise c = 0.
fn correction(mesh: &Mesh, external: &External, residual: &Nodal, stiffness: &Nodal) -> Nodal {
    let c = match external.current {
        ExternalCurrent::None => 0.0,
        ExternalCurrent::Mean => mesh.mean(&(residual / stiffness)) / mesh.mean(&(1.0 / stiffness)),
    };
    (residual - c) / stiffness
}
