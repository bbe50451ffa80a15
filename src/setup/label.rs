//! Short descriptions of a setup, so that a result's label comes from what was run.

use super::{Choice, FieldSolver, Method, Setup, Step};
use crate::numerics::rounded;

impl Setup {
    /// The cells in x and in v, as in "100 × 200". Species that differ are listed: "200 × (200, 64)".
    pub(crate) fn mesh_label(&self) -> String {
        let counts: Vec<String> = self.species.iter().map(|species| species.cells.to_string()).collect();
        if counts.iter().all(|count| *count == counts[0]) {
            format!("{} × {}", self.cells, counts[0])
        } else {
            format!("{} × ({})", self.cells, counts.join(", "))
        }
    }

    /// What sets the time step, as in "Δt = 1" or "CFL 5".
    pub(crate) fn step_label(&self) -> String {
        match self.step() {
            Step::Fixed(dt) => format!("Δt = {}", rounded(dt, 6)),
            Step::Cfl(cfl) => format!("CFL {}", rounded(cfl, 6)),
        }
    }

    /// The paper's name for the method, where it has one.
    pub(crate) fn scheme_label(&self) -> &'static str {
        match (self.scheme.method(), self.scheme.solver()) {
            (Method::Explicit, _) => "Scheme-1",
            (Method::Implicit, FieldSolver::GaussSeidel) => "Scheme-2 by Gauss-Seidel",
            (Method::Implicit, _) => "Scheme-2",
            (Method::Implicit4 | Method::SemiLagrangian, _) => self.scheme.method().key(),
        }
    }

    /// The mesh, the method and the step, as in "40 × 80 cells, implicit at CFL 5".
    pub(crate) fn numerics_label(&self) -> String {
        format!("{} cells, {} at {}", self.mesh_label(), self.scheme.method().key(), self.step_label())
    }
}
