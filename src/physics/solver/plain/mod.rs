//! The methods, written to be read: scalar loops, with each stage under its equation.
//!
//! Each species obeys the Vlasov equation, and their current drives the field:
//!
//! ```text
//! ∂f/∂t + v ∂f/∂x + (q/m) (E + E_driver) ∂f/∂v = 0,        ∂E/∂t = −J + J_ext.
//! ```
//!
//! Phase space is cut into cells, numbered `i` along x and `j` along v. Inside a cell the local
//! coordinates ξ and η run from −1 to 1, f is a polynomial of degree k, and ⟨ ⟩ is an average. The box
//! is periodic in x. At ±v_max particles may leave, and none enter.
//!
//! | File | Holds |
//! | --- | --- |
//! | [`scheme_1`] | The explicit scheme: the volume term and the upwind fluxes |
//! | [`scheme_2`] | The implicit scheme: Scheme-a, Scheme-b and their compositions |
//! | [`advection`] | The one-dimensional problem that Scheme-a and Scheme-b both solve |
//! | [`semi_lagrangian`] | Scheme-a and Scheme-b solved exactly, and their composition |
//! | [`shift`] | The exact solution of that one-dimensional problem |
//! | [`moments`] | The density and the current, from f on the nodes |
//! | [`field`] | Ampère's law and the driver |
//! | [`boltzmann`] | The field when electrons follow the potential at once |
//! | [`collisions`] | Collisions and friction |
//!
//! The program runs the tuned versions in `explicit/`, `implicit/` and `semi_lagrangian/`. Tests hold them to these.

pub mod advection;
pub mod boltzmann;
pub mod collisions;
pub mod field;
pub mod moments;
pub mod scheme_1;
pub mod scheme_2;
pub mod semi_lagrangian;
pub mod shift;

use ndarray::{Array2, Array4};

use crate::numerics::{axis::Axis, legendre::Gauss};

/// A function of x, by its values on the Gauss nodes: `[x cell, node]`.
pub type Nodal = Array2<f64>;

/// What a step changes.
#[derive(Clone)]
pub struct State {
    pub species: Vec<Species>,
    pub field: Nodal,
    /// The work that the driver has done on the particles so far.
    pub driver_work: f64,
}

#[derive(Clone)]
pub struct Species {
    pub charge: f64,
    pub mass: f64,
    pub v: Axis,
    /// The polynomial in each cell: `[x cell, v cell, index along x, index along v]`.
    /// Scheme-1 holds Legendre coefficients here, and the other methods values on the Gauss nodes.
    pub f: Array4<f64>,
    /// The particles that have left through ±v_max so far.
    pub escaped: f64,
    /// The energy that they took with them, beyond ½ m v_max² each.
    pub overshoot: f64,
}

impl Species {
    /// Counts particles that leave the mesh at the velocity `v`.
    fn lose(&mut self, particles: f64, v: f64) {
        self.escaped += particles;
        self.overshoot += particles * 0.5 * self.mass * (v * v - self.v.end.powi(2));
    }
}

/// The x mesh, which all species share, and the polynomials' degree.
pub struct Mesh {
    pub x: Axis,
    /// The degree k plus one: the number of Gauss nodes along each side of a cell.
    pub order: usize,
    /// Those nodes, with weights that add up to one.
    pub gauss: Gauss,
}

impl Mesh {
    pub fn new(x: Axis, degree: usize) -> Self {
        Self { x, order: degree + 1, gauss: Gauss::new(degree + 1) }
    }

    /// The function of x that is zero everywhere.
    pub fn zeros(&self) -> Nodal {
        Array2::zeros((self.x.cells, self.order))
    }

    /// (1/L) ∫g dx.
    pub fn mean(&self, g: &Nodal) -> f64 {
        let mut sum = 0.0;
        for ((_, l), value) in g.indexed_iter() {
            sum += self.gauss.weights[l] * value;
        }
        sum / self.x.cells as f64
    }

    /// g at the local coordinate ξ of x cell `i`.
    pub fn interpolate(&self, g: &Nodal, i: usize, xi: f64) -> f64 {
        (0..self.order).map(|l| g[[i, l]] * self.gauss.lagrange(l, xi)).sum()
    }
}
