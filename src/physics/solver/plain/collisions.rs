//! Collisions and friction. The tuned twin is in `collisions/`.
//!
//! They act along v, at each x node alone. `collisions/relaxation.rs` says where the moments go, and here f follows.

use std::f64::consts::TAU;

use nalgebra::{DMatrix, DVector};
use ndarray::{Array4, indices};

use super::{Mesh, Species, State};
use crate::{
    numerics::legendre::{inverse_norm, legendre},
    physics::solver::collisions::{
        STEEPEST,
        relaxation::{Fluid, Laws, Relaxation, correction},
    },
};

/// f at one x node: its value at each velocity point, with that point's v and its share of the mesh.
struct Line {
    f: Vec<f64>,
    v: Vec<f64>,
    widths: Vec<f64>,
}

/// Collisions for a time h. f must be on the nodes.
pub fn collide(mesh: &Mesh, laws: &Laws, state: &mut State, h: f64) {
    for (i, l) in indices((mesh.x.cells, mesh.order)) {
        let mut lines: Vec<Line> =
            state.species.iter().map(|species| Line::of(mesh, species, i, l)).collect();
        let fluids: Vec<Fluid> = lines.iter().map(Line::fluid).collect();
        let mut plans = vec![Relaxation::NONE; lines.len()];
        state.driver_work += laws.plan(&fluids, h, &mut plans) * mesh.gauss.weights[l] * mesh.x.cell_width();
        for (index, (line, plan)) in lines.iter_mut().zip(&plans).enumerate() {
            let Some(target) = plan.target else { continue };
            line.diffuse(plan);
            line.replace(
                plan.replaced,
                Fluid { variance: target.variance.max(laws.least_variance(index)), ..target },
            );
            line.restore_moments(target);
            for (point, f) in line.f.iter().enumerate() {
                state.species[index].f[[i, point / mesh.order, l, point % mesh.order]] = *f;
            }
        }
    }
}

impl Line {
    fn of(mesh: &Mesh, species: &Species, i: usize, l: usize) -> Self {
        let points = || indices((species.v.cells, mesh.order)).into_iter();
        Self {
            f: points().map(|(j, m)| species.f[[i, j, l, m]]).collect(),
            v: points().map(|(j, m)| species.v.position(j, mesh.gauss.nodes[m])).collect(),
            widths: points().map(|(_, m)| mesh.gauss.weights[m] * species.v.cell_width()).collect(),
        }
    }

    /// ∫(v − `origin`)ᵖ g(f) dv.
    fn integral(&self, origin: f64, power: i32, g: fn(f64) -> f64) -> f64 {
        (0..self.f.len()).map(|j| (self.v[j] - origin).powi(power) * g(self.f[j]) * self.widths[j]).sum()
    }

    fn fluid(&self) -> Fluid {
        Fluid::from_integrals([0, 1, 2].map(|power| self.integral(0.0, power, |f| f)), 0.0)
    }

    /// One implicit step of drag and diffusion. Between two points that are d apart, the flux is Chang and Cooper's:
    ///
    /// ```text
    /// flux = (ν variance/d) [(q − P/2) f_below − (q + P/2) f_above],
    /// P = d (v − centre)/variance,        q = 1 + P²/12.
    /// ```
    ///
    /// It vanishes where f falls by exp(−P) from one point to the next, to fifth order, so a Maxwellian is steady.
    /// Nothing flows through the ends. The flux is taken from y = θ f_new + (1 − θ) f.
    fn diffuse(&mut self, plan: &Relaxation) {
        let mut matrix = DMatrix::from_diagonal(&DVector::from_column_slice(&self.widths));
        for j in 0..self.f.len() - 1 {
            let d = self.v[j + 1] - self.v[j];
            let peclet = (d * (self.v[j] + 0.5 * d - plan.centre) / plan.variance).clamp(-STEEPEST, STEEPEST);
            let q = 1.0 + peclet * peclet / 12.0;
            let conductance = plan.implicitness * plan.collisions * plan.variance / d;
            let up = conductance * (q - 0.5 * peclet);
            let down = conductance * (q + 0.5 * peclet);
            matrix[(j, j)] += up;
            matrix[(j + 1, j)] -= up;
            matrix[(j + 1, j + 1)] += down;
            matrix[(j, j + 1)] -= down;
        }
        let particles = DVector::from_fn(self.f.len(), |j, _| self.f[j] * self.widths[j]);
        let y = matrix.lu().solve(&particles).expect("the matrix is diagonally dominant");
        for j in 0..self.f.len() {
            self.f[j] += (y[j] - self.f[j]) / plan.implicitness;
        }
    }

    /// BGK's ∂f/∂t = ν (f_M − f), exactly: the `share` 1 − exp(−νh) of f gives way to a Maxwellian.
    fn replace(&mut self, share: f64, Fluid { density, flow, variance }: Fluid) {
        for (f, v) in self.f.iter_mut().zip(&self.v) {
            let maxwellian = density * (-0.5 * (v - flow).powi(2) / variance).exp() / (TAU * variance).sqrt();
            *f += share * (maxwellian - *f);
        }
    }

    /// The mesh leaves small errors in the moments. With c = v − u, this takes them out:
    ///
    /// ```text
    /// f → f + (α + βc + γc²) |f|
    /// ```
    fn restore_moments(&mut self, target: Fluid) {
        let right = [target.density, 0.0, target.density * target.variance];
        let defects = [0, 1, 2].map(|power| right[power] - self.integral(target.flow, power as i32, |f| f));
        let weights = [0, 1, 2, 3, 4].map(|power| self.integral(target.flow, power, f64::abs));
        let [alpha, beta, gamma] = correction(weights, defects);
        for (f, v) in self.f.iter_mut().zip(&self.v) {
            let c = v - target.flow;
            *f += (alpha + beta * c + gamma * c * c) * f.abs();
        }
    }
}

/// −∫f ln|f| dx dv, with f on the nodes.
pub fn entropy(mesh: &Mesh, species: &Species) -> f64 {
    let area = mesh.x.cell_width() * species.v.cell_width();
    let of_node = |((_, _, l, m), f): ((usize, usize, usize, usize), &f64)| {
        -f * f.abs().ln() * mesh.gauss.weights[l] * mesh.gauss.weights[m] * area
    };
    species.f.indexed_iter().map(of_node).sum()
}

/// Scheme-1's f on the nodes, from its Legendre coefficients.
pub fn on_nodes(mesh: &Mesh, modes: &Array4<f64>) -> Array4<f64> {
    let mut values = Array4::zeros(modes.dim());
    for ((i, j, a, b), mode) in modes.indexed_iter() {
        for (l, m) in indices((mesh.order, mesh.order)) {
            values[[i, j, l, m]] +=
                mode * legendre(a, mesh.gauss.nodes[l]) * legendre(b, mesh.gauss.nodes[m]);
        }
    }
    values
}

/// The way back, which is an L² projection. It keeps each cell's particles, momentum and energy.
pub fn in_modes(mesh: &Mesh, values: &Array4<f64>) -> Array4<f64> {
    let factor =
        |a: usize, l: usize| inverse_norm(a) * mesh.gauss.weights[l] * legendre(a, mesh.gauss.nodes[l]);
    let mut modes = Array4::zeros(values.dim());
    for ((i, j, l, m), value) in values.indexed_iter() {
        for (a, b) in indices((mesh.order, mesh.order)).into_iter().filter(|(a, b)| a + b < mesh.order) {
            modes[[i, j, a, b]] += value * factor(a, l) * factor(b, m);
        }
    }
    modes
}
