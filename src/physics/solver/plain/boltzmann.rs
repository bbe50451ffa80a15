//! The field with Boltzmann electrons. Its tuned twin is `boltzmann.rs`.
//!
//! E then depends on the ions' density alone. That stays as it is during an acceleration, and so does E.

use nalgebra::{DMatrix, DVector};

use super::{
    Mesh, Nodal, Species, State,
    field::driver_work,
    moments::{current, moment, plasma_frequency_squared},
};
use crate::setup::BoltzmannLaw;

const NEWTON_STEPS: usize = 12;

/// E from Poisson's equation, with ρ the charge of the kinetic species:
///
/// ```text
/// −φ″ = ρ − ⟨ρ⟩ + q (n − n₀),        n = n₀ exp(−qφ/T),        E = −φ′.
/// ```
///
/// The box is periodic, so the right side must have no mean. That fixes the mean of φ.
pub fn field(mesh: &Mesh, law: &BoltzmannLaw, all_species: &[Species]) -> Nodal {
    let mut ions = mesh.zeros();
    for species in all_species {
        ions += &(species.charge * moment(mesh, species, 0));
    }
    let count = ions.len();
    let identity = DMatrix::identity(count, count);
    let mean =
        DMatrix::from_fn(count, count, |_, node| mesh.gauss.weights[node % mesh.order] / mesh.x.cells as f64);
    let less_mean = &identity - &mean;
    let integrate = &less_mean * integration(mesh) * &less_mean;
    let ions = &less_mean * DVector::from_iterator(count, ions.iter().copied());
    // The equations are φ − ⟨φ⟩ + ∫∫charge = 0 and ⟨charge⟩ = 0. The first has no mean, so they can be added.
    let of_charge = &integrate * &integrate - &mean;

    let density = |potential: &DVector<f64>| {
        potential.map(|phi| law.density * (-law.charge * phi / law.temperature).exp())
    };
    let charge = |potential: &DVector<f64>| &ions + law.charge * density(potential).add_scalar(-law.density);
    let mut potential = DVector::zeros(count);
    for _ in 0..NEWTON_STEPS {
        let residual = &less_mean * &potential + &of_charge * charge(&potential);
        let response = DMatrix::from_diagonal(&(-law.charge.powi(2) / law.temperature * density(&potential)));
        let jacobian = &less_mean + &of_charge * response;
        potential -= jacobian.lu().solve(&residual).expect("the electrons shield, so there is one solution");
    }
    let field = integrate * charge(&potential);
    Nodal::from_shape_fn((mesh.x.cells, mesh.order), |(i, l)| field[i * mesh.order + l])
}

/// The force on the kinetic species during an acceleration of length h. The driver pushes them alone, and its work is
/// booked here, with the current at the middle of that time:
///
/// ```text
/// force = E + E_driver,        J̄ = J + ½ h ω_p² × force.
/// ```
pub fn force(mesh: &Mesh, state: &mut State, driver: &Nodal, h: f64) -> Nodal {
    let force = &state.field + driver;
    let gain = h * plasma_frequency_squared(mesh, &state.species) * &force;
    let mid_current = current(mesh, &state.species) + 0.5 * gain;
    state.driver_work += driver_work(mesh, driver, &mid_current, h);
    force
}

/// The matrix that integrates values on the nodes from x = 0 to each node.
fn integration(mesh: &Mesh) -> DMatrix<f64> {
    let count = mesh.x.cells * mesh.order;
    DMatrix::from_fn(count, count, |to, from| {
        // The share of the cell of `from` that lies before the node `to`.
        let cells_between = (to / mesh.order) as f64 - (from / mesh.order) as f64;
        let share = (cells_between + 0.5 * (1.0 + mesh.gauss.nodes[to % mesh.order])).clamp(0.0, 1.0);
        let mean =
            mesh.gauss.average(|node| mesh.gauss.lagrange(from % mesh.order, share * (1.0 + node) - 1.0));
        share * mesh.x.cell_width() * mean
    })
}
