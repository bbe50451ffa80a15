//! How time advances.

use super::{Choice, Method, method::Facts};
use crate::numerics::rounded;

/// The keys of `[scheme]`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct StatedScheme {
    pub method: Option<Method>,
    pub degree: usize,
    pub cfl: Option<f64>,
    pub dt: Option<f64>,
    pub end_time: f64,
    pub solver: Option<FieldSolver>,
    pub tolerance: Option<f64>,
}

/// The scheme that runs.
#[derive(Clone, Copy)]
pub struct Scheme {
    pub method: Method,
    pub degree: usize,
    pub end_time: f64,
    pub solver: FieldSolver,
    pub tolerance: f64,
}

/// How the size of each step is found.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Step {
    Fixed(f64),
    /// From this CFL number and the strongest field.
    Cfl(f64),
}

/// How Scheme-b finds its field.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum FieldSolver {
    #[default]
    Direct,
    NewtonKrylov,
    GaussSeidel,
}

impl Choice for FieldSolver {
    const ALL: &'static [(Self, &'static str)] = &[
        (Self::Direct, "direct"),
        (Self::NewtonKrylov, "newton-krylov"),
        (Self::GaussSeidel, "gauss-seidel"),
    ];
}

impl StatedScheme {
    pub fn step(&self) -> Option<Step> {
        self.dt.map(Step::Fixed).or(self.cfl.map(Step::Cfl))
    }

    /// States a step, or none, and keeps the method as it is.
    pub fn set_step(&mut self, step: Option<Step>) {
        self.method = Some(Scheme::choose(self).method);
        self.dt = None;
        self.cfl = None;
        match step {
            Some(Step::Fixed(dt)) => self.dt = Some(dt),
            Some(Step::Cfl(cfl)) => self.cfl = Some(cfl),
            None => {}
        }
    }
}

impl Scheme {
    pub(super) fn choose(stated: &StatedScheme) -> Self {
        // A step or a solver that is stated with no method is meant for the paper's Scheme-2.
        let is_free = stated.step().is_none() && stated.solver.is_none();
        let method = stated.method.unwrap_or(if is_free { Method::USUAL } else { Method::Implicit });
        let solver = stated.solver.unwrap_or_default();
        let tolerance = stated.tolerance.unwrap_or(match solver {
            FieldSolver::Direct => 1e-14,
            FieldSolver::NewtonKrylov => 1e-12,
            FieldSolver::GaussSeidel => 1e-11,
        });
        Self { method, degree: stated.degree, end_time: stated.end_time, solver, tolerance }
    }

    pub fn facts(&self) -> &'static Facts {
        self.method.facts()
    }

    pub fn usual_cfl(&self) -> f64 {
        self.facts().usual_cfl[self.degree - 1]
    }

    /// The unknowns in one phase-space cell.
    pub fn unknowns_per_cell(&self) -> usize {
        let order = self.degree + 1;
        if self.facts().has_every_product { order * order } else { order * (order + 1) / 2 }
    }

    /// The paper's name for the method, where it has one.
    pub fn label(&self) -> String {
        match self.facts().name_in_paper {
            Some(name) if self.solver == FieldSolver::GaussSeidel => format!("{name} by Gauss-Seidel"),
            Some(name) => name.into(),
            None => self.method.key().into(),
        }
    }
}

impl Step {
    /// As in "Δt = 1" or "CFL 5".
    pub fn label(self) -> String {
        match self {
            Self::Fixed(dt) => format!("Δt = {}", rounded(dt, 6)),
            Self::Cfl(cfl) => format!("CFL {}", rounded(cfl, 6)),
        }
    }
}
