//! Short descriptions of a setup, so that a result's label comes from what was run.

use super::{Choice, Setup, Step};
use crate::{
    message::{Message, key, message},
    numerics::rounded,
};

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

    /// The step, and where it came from, as in "Δt = 0.5, semi-lagrangian, set by the plasma frequency".
    pub(crate) fn step_account(&self) -> Message {
        let mut size = self.step().label();
        if let Step::Cfl(_) = self.step() {
            size += &format!(" (Δt up to {})", rounded(self.time_step(0.0), 3));
        }
        let source = match self.stated().scheme.step() {
            Some(Step::Fixed(_)) => key("scheme.dt").into(),
            Some(Step::Cfl(_)) => key("scheme.cfl").into(),
            None => Message::from(self.automatic().limit.words()),
        };
        message![size, ", ", self.scheme.method.key(), ", set by ", source]
    }

    /// The mesh, the method and the step, as in "40 × 80 cells, implicit at CFL 5".
    pub(crate) fn numerics_label(&self) -> String {
        format!("{} cells, {} at {}", self.mesh_label(), self.scheme.method.key(), self.step().label())
    }
}
