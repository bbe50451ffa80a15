//! Scheme-1, the explicit scheme. Its tuned twin is in `explicit/`.
//!
//! In each cell f = Σ fₐᵦ Pₐ(ξ) Pᵦ(η), over the Legendre polynomials with a + b ≤ k. Below, `force` is
//! the whole field that the particles feel, and A = (q/m) × force is their acceleration.

use ndarray::Array4;

use super::{
    Mesh, Nodal, Species, State,
    field::{External, ampere, driver, driver_work},
};
use crate::{
    numerics::legendre::{Gauss, inverse_norm, legendre},
    physics::solver::plasma::Crossings,
};

/// One step, where R(f, E) is [`rate_of_change`]:
///
/// ```text
/// f^½  = fⁿ + ½Δt R(fⁿ, Eⁿ)
/// Eⁿ⁺¹ = Eⁿ − Δt (J^½ − J_ext)
/// fⁿ⁺¹ = fⁿ + Δt R(f^½, (Eⁿ + Eⁿ⁺¹)/2)
/// ```
pub fn step(mesh: &Mesh, external: &External, state: &mut State, time: f64, dt: f64) {
    // f takes half a step in the old field.
    let force = &state.field + driver(mesh, external, time);
    let mut halfway = state.species.clone();
    for species in &mut halfway {
        species.f += &(0.5 * dt * rate_of_change(mesh, species, &force));
    }

    // E takes a whole step with the current of that f.
    let current = current(mesh, &halfway);
    let new_field = ampere(mesh, external, &state.field, &current, dt);

    // f takes a whole step in the mean of the two fields. This choice is what conserves energy.
    let mid_driver = driver(mesh, external, time + 0.5 * dt);
    let force = 0.5 * (&state.field + &new_field) + &mid_driver;
    for (species, halfway) in state.species.iter_mut().zip(&halfway) {
        species.f += &(dt * rate_of_change(mesh, halfway, &force));
        let rate = escape_rate(mesh, halfway, &force);
        species.lose(dt * rate.bottom, species.v.start);
        species.lose(dt * rate.top, species.v.end);
    }
    state.field = new_field;
    state.driver_work += driver_work(mesh, &mid_driver, &current, dt);
}

/// The weak form: the Vlasov equation times ψ = Pₐ(ξ) Pᵦ(η), averaged over a cell, by parts.
///
/// ```text
/// ⟨ψ²⟩ dfₐᵦ/dt = volume term − surface term in x − surface term in v,    ⟨ψ²⟩ = 1/((2a + 1)(2b + 1))
/// ```
fn rate_of_change(mesh: &Mesh, species: &Species, force: &Nodal) -> Array4<f64> {
    let mut rate = volume_term(mesh, species, force)
        - surface_term_x(mesh, species)
        - surface_term_v(mesh, species, force);
    for ((_, _, a, b), rate) in rate.indexed_iter_mut() {
        *rate *= inverse_norm(a) * inverse_norm(b);
    }
    rate
}

/// What moves inside a cell:
///
/// ```text
/// ⟨ f (v ∂ψ/∂x + A ∂ψ/∂v) ⟩
/// ```
fn volume_term(mesh: &Mesh, species: &Species, force: &Nodal) -> Array4<f64> {
    let rule = quadrature(mesh);
    let mut term = Array4::zeros(species.f.dim());
    for i in 0..mesh.x.cells {
        for (xi, x_weight) in rule.points() {
            let acceleration = acceleration(mesh, species, force, i, xi);
            for j in 0..species.v.cells {
                for (eta, v_weight) in rule.points() {
                    let v = species.v.position(j, eta);
                    let f = f_at(mesh, species, [i, j], xi, eta);
                    for (a, b) in modes(mesh) {
                        let dpsi_dx = legendre_slope(a, xi) * legendre(b, eta) * 2.0 / mesh.x.cell_width();
                        let dpsi_dv = legendre(a, xi) * legendre_slope(b, eta) * 2.0 / species.v.cell_width();
                        term[[i, j, a, b]] +=
                            x_weight * v_weight * f * (v * dpsi_dx + acceleration * dpsi_dv);
                    }
                }
            }
        }
    }
    term
}

/// What leaves a cell through its right and left faces, where F is [`upwind_flux_x`]:
///
/// ```text
/// ⟨ F_right ψ(1, η) − F_left ψ(−1, η) ⟩ / Δx
/// ```
fn surface_term_x(mesh: &Mesh, species: &Species) -> Array4<f64> {
    // On an odd mesh v changes sign at the centre of the middle cell, so each half has its own rule.
    let rule = quadrature(mesh).composite(2);
    let mut term = Array4::zeros(species.f.dim());
    for i in 0..mesh.x.cells {
        for j in 0..species.v.cells {
            for (eta, weight) in rule.points() {
                let left = upwind_flux_x(mesh, species, i, j, eta);
                let right = upwind_flux_x(mesh, species, i + 1, j, eta);
                for (a, b) in modes(mesh) {
                    let outflow = right * legendre(a, 1.0) - left * legendre(a, -1.0);
                    term[[i, j, a, b]] += weight * outflow * legendre(b, eta) / mesh.x.cell_width();
                }
            }
        }
    }
    term
}

/// What leaves a cell through its top and bottom faces, where G is [`upwind_flux_v`]:
///
/// ```text
/// ⟨ G_top ψ(ξ, 1) − G_bottom ψ(ξ, −1) ⟩ / Δv
/// ```
fn surface_term_v(mesh: &Mesh, species: &Species, force: &Nodal) -> Array4<f64> {
    let rule = quadrature(mesh);
    let mut term = Array4::zeros(species.f.dim());
    for i in 0..mesh.x.cells {
        for (xi, weight) in rule.points() {
            let acceleration = acceleration(mesh, species, force, i, xi);
            for j in 0..species.v.cells {
                let bottom = upwind_flux_v(mesh, species, acceleration, i, j, xi);
                let top = upwind_flux_v(mesh, species, acceleration, i, j + 1, xi);
                for (a, b) in modes(mesh) {
                    let outflow = top * legendre(b, 1.0) - bottom * legendre(b, -1.0);
                    term[[i, j, a, b]] += weight * outflow * legendre(a, xi) / species.v.cell_width();
                }
            }
        }
    }
    term
}

/// The upwind flux through the left face of x cell `face`. f jumps there, and the flux takes its value
/// on the side that the particles come from:
///
/// ```text
/// F = v f(left of the face)  if v > 0,        F = v f(right of the face)  otherwise.
/// ```
fn upwind_flux_x(mesh: &Mesh, species: &Species, face: usize, j: usize, eta: f64) -> f64 {
    let v = species.v.position(j, eta);
    let left_cell = (face + mesh.x.cells - 1) % mesh.x.cells;
    let right_cell = face % mesh.x.cells;
    if v > 0.0 {
        v * f_at(mesh, species, [left_cell, j], 1.0, eta)
    } else {
        v * f_at(mesh, species, [right_cell, j], -1.0, eta)
    }
}

/// The upwind flux through the bottom face of v cell `face`. Beyond ±v_max, f is zero.
///
/// ```text
/// G = A f(below the face)  if A > 0,        G = A f(above the face)  otherwise.
/// ```
fn upwind_flux_v(mesh: &Mesh, species: &Species, acceleration: f64, i: usize, face: usize, xi: f64) -> f64 {
    if acceleration > 0.0 && face > 0 {
        acceleration * f_at(mesh, species, [i, face - 1], xi, 1.0)
    } else if acceleration < 0.0 && face < species.v.cells {
        acceleration * f_at(mesh, species, [i, face], xi, -1.0)
    } else {
        0.0
    }
}

/// The particles that leave through each velocity boundary in unit time:
///
/// ```text
/// −∫ G(v_min) dx,        ∫ G(v_max) dx
/// ```
fn escape_rate(mesh: &Mesh, species: &Species, force: &Nodal) -> Crossings {
    let rule = quadrature(mesh);
    let mut rate = Crossings::default();
    for i in 0..mesh.x.cells {
        for (xi, weight) in rule.points() {
            let acceleration = acceleration(mesh, species, force, i, xi);
            let bottom = upwind_flux_v(mesh, species, acceleration, i, 0, xi);
            let top = upwind_flux_v(mesh, species, acceleration, i, species.v.cells, xi);
            rate.bottom -= weight * mesh.x.cell_width() * bottom;
            rate.top += weight * mesh.x.cell_width() * top;
        }
    }
    rate
}

/// The current of all species:
///
/// ```text
/// J = Σ q ∫v f dv
/// ```
fn current(mesh: &Mesh, all_species: &[Species]) -> Nodal {
    let mut current = mesh.zeros();
    for species in all_species {
        for ((i, l), current) in current.indexed_iter_mut() {
            for j in 0..species.v.cells {
                for (eta, weight) in mesh.gauss.points() {
                    let v = species.v.position(j, eta);
                    let f = f_at(mesh, species, [i, j], mesh.gauss.nodes[l], eta);
                    *current += species.charge * v * f * weight * species.v.cell_width();
                }
            }
        }
    }
    current
}

/// f at the point (ξ, η) of cell `[i, j]`.
fn f_at(mesh: &Mesh, species: &Species, [i, j]: [usize; 2], xi: f64, eta: f64) -> f64 {
    let mut f = 0.0;
    for (a, b) in modes(mesh) {
        f += species.f[[i, j, a, b]] * legendre(a, xi) * legendre(b, eta);
    }
    f
}

/// A = (q/m) × force, at the point ξ of x cell `i`.
fn acceleration(mesh: &Mesh, species: &Species, force: &Nodal, i: usize, xi: f64) -> f64 {
    species.charge / species.mass * mesh.interpolate(force, i, xi)
}

/// Every (a, b) with a + b ≤ k.
fn modes(mesh: &Mesh) -> impl Iterator<Item = (usize, usize)> {
    (0..mesh.order).flat_map(|a| (0..mesh.order - a).map(move |b| (a, b)))
}

/// The Gauss rule of k + 2 points, which is exact for E f ψ up to k = 3. Where E changes sign inside
/// a cell, each of these points takes its own upwind side.
fn quadrature(mesh: &Mesh) -> Gauss {
    Gauss::new(mesh.order + 1)
}

/// dPₙ/dξ = Σ (2c + 1) P_c, over c = n − 1, n − 3, …
fn legendre_slope(n: usize, xi: f64) -> f64 {
    (0..n).rev().step_by(2).map(|c| inverse_norm(c) * legendre(c, xi)).sum()
}
