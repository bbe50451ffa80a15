//! Scheme-2: Scheme-a(Δt/2) Scheme-b(Δt) Scheme-a(Δt/2), each by the implicit midpoint rule.
//!
//! `N` is the degree plus one. Unknown `l * N + m` of a cell belongs to x node `l` and v node `m`.

mod acceleration;
mod block_sweep;
mod direct;
mod iterative;
mod response;
mod streaming;

use super::{Execution, Plasma, StepReport, Stepper, applied_field, forcing::Forcing};
use crate::{
    error::Result,
    setup::{FieldSolver, Method, Setup},
};
use response::ResponsePolynomials;
use streaming::{Integrals, Streaming};

pub struct Implicit<const N: usize> {
    /// The share of Δt that each application of Scheme-2 takes.
    stages: Vec<f64>,
    solver: FieldSolver,
    tolerance: f64,
    forcing: Forcing,
    polynomials: ResponsePolynomials<N>,
    streaming: Streaming<N>,
    execution: Execution,
}

/// One Scheme-b to solve, with everything at the x nodes that its field solvers need.
struct AccelerationProblem<'a, const N: usize> {
    dt: f64,
    /// Σ (q²/m) n.
    plasma_frequency_squared: Vec<f64>,
    current: Vec<f64>,
    /// The driver at the middle of the step.
    applied: Vec<f64>,
    holds_mean_field: bool,
    tolerance: f64,
    polynomials: &'a ResponsePolynomials<N>,
    execution: Execution,
}

/// A solution of Ampère's law, Ē = Eⁿ − ½Δt J̄ + `offset`.
struct MidField {
    /// Ē = (Eⁿ + Eⁿ⁺¹)/2.
    field: Vec<f64>,
    /// ½Δt J_ext.
    offset: f64,
    iterations: usize,
}

impl<const N: usize> Implicit<N> {
    pub fn new(setup: &Setup, plasma: &Plasma, execution: Execution) -> Self {
        let w = 1.0 / (4.0 - 4f64.cbrt());
        let is_composed = setup.scheme.method == Method::Implicit4;
        Self {
            stages: if is_composed { vec![w, w, 1.0 - 4.0 * w, w, w] } else { vec![1.0] },
            solver: setup.scheme.solver,
            tolerance: setup.scheme.tolerance(),
            forcing: Forcing::new(setup),
            polynomials: ResponsePolynomials::new(&plasma.basis.gauss),
            streaming: Streaming::new(plasma),
            execution,
        }
    }

    /// Scheme-b, straight after a Scheme-a that measured the moments.
    fn accelerate(&self, plasma: &mut Plasma, mid_time: f64, dt: f64) -> Result<usize> {
        let (plasma_frequency_squared, current) = self.streaming.moments(plasma);
        let problem = AccelerationProblem {
            dt,
            plasma_frequency_squared,
            current,
            applied: applied_field(self.forcing.driver.as_ref(), plasma, mid_time)?,
            holds_mean_field: self.forcing.holds_mean_field,
            tolerance: self.tolerance,
            polynomials: &self.polynomials,
            execution: self.execution,
        };
        let mid = match self.solver {
            FieldSolver::Direct => direct::solve(plasma, &problem),
            FieldSolver::NewtonKrylov => iterative::newton_krylov(plasma, &problem),
            FieldSolver::GaussSeidel => iterative::gauss_seidel(plasma, &problem),
        }?;
        acceleration::sweep(plasma, &problem, &problem.force(&mid.field));
        if self.forcing.driver.is_some() {
            let impulse = |i: usize| 2.0 * (plasma.field[i] - mid.field[i] + mid.offset); // Δt J̄
            let work = (0..mid.field.len()).map(|i| problem.applied[i] * impulse(i));
            plasma.driver_work += plasma.x.length() * plasma.mean(work);
        }
        for (field, mid) in plasma.field.iter_mut().zip(&mid.field) {
            *field = 2.0 * mid - *field;
        }
        Ok(mid.iterations)
    }
}

impl<const N: usize> AccelerationProblem<'_, N> {
    /// The field that pushes the particles.
    fn force(&self, mid_field: &[f64]) -> Vec<f64> {
        mid_field.iter().zip(&self.applied).map(|(own, applied)| own + applied).collect()
    }
}

impl<const N: usize> Stepper for Implicit<N> {
    fn step(&mut self, plasma: &mut Plasma, mut time: f64, dt: f64) -> Result<StepReport> {
        let mut iterations = 0;
        let mut owed = 0.0;
        for stage in 0..self.stages.len() {
            let part = self.stages[stage] * dt;
            // The last stage's second Scheme-a shares a trip through memory with this one's first.
            let halves = [owed, 0.5 * part];
            let halves = &halves[usize::from(stage == 0)..];
            self.streaming.advance(plasma, halves, Integrals::Moments, &self.polynomials, self.execution);
            iterations += self.accelerate(plasma, time + 0.5 * part, part)?;
            (time, owed) = (time + part, 0.5 * part);
        }
        self.streaming.advance(plasma, &[owed], Integrals::Totals, &self.polynomials, self.execution);
        Ok(StepReport { totals: self.streaming.totals(plasma), iterations })
    }
}
