//! Scheme-2: Scheme-a(Δt/2) Scheme-b(Δt) Scheme-a(Δt/2), each by the implicit midpoint rule.
//!
//! Read `plain/scheme_2.rs` first. This version computes the same, eight velocity cells at a time.
//! `N` is the degree plus one. Unknown `l * N + m` of a cell belongs to x node `l` and v node `m`.

mod acceleration;
mod block_sweep;
mod direct;
mod iterative;
mod problem;
mod response;
mod streaming;

use super::{
    Plasma,
    band_sums::Integrals,
    boltzmann::Poisson,
    forcing::Forcing,
    splitting::{self, SplitOperator, Substep},
    step::{StepReport, VlasovAmpere},
};
use crate::{
    error::Result,
    numerics::execution::Execution,
    physics::diagnostics::ledger::Account,
    setup::{FieldSolver, Setup},
};
use problem::AccelerationProblem;
use response::ResponsePolynomials;
use streaming::Streaming;

pub struct Implicit<const N: usize> {
    substeps: Vec<Substep>,
    solver: FieldSolver,
    tolerance: f64,
    forcing: Forcing,
    poisson: Option<Poisson>,
    polynomials: ResponsePolynomials<N>,
    streaming: Streaming<N>,
    execution: Execution,
}

impl<const N: usize> Implicit<N> {
    pub fn new(setup: &Setup, plasma: &Plasma, execution: Execution) -> Self {
        Self {
            substeps: splitting::implicit(setup.scheme.method),
            solver: setup.scheme.solver,
            tolerance: setup.scheme.tolerance,
            forcing: Forcing::new(setup),
            poisson: Poisson::of(plasma),
            polynomials: ResponsePolynomials::new(&plasma.basis.gauss),
            streaming: Streaming::new(plasma),
            execution,
        }
    }

    /// Scheme-b, straight after a Scheme-a that measured the moments.
    fn accelerate(&self, plasma: &mut Plasma, mid_time: f64, dt: f64) -> Result<usize> {
        let problem = AccelerationProblem {
            dt,
            moments: self.streaming.moments(plasma),
            applied: plasma.grid.applied_field(self.forcing.driver.as_ref(), mid_time)?,
            holds_mean_field: self.forcing.holds_mean_field,
            tolerance: self.tolerance,
            polynomials: &self.polynomials,
            execution: self.execution,
        };
        if let Some(poisson) = &self.poisson {
            // E then follows from the density, which the sweep leaves as it is.
            poisson.solve(plasma)?;
            let force = plasma.steady_force(&problem.applied, &problem.moments, dt);
            acceleration::sweep(plasma, &problem, &force);
            return Ok(0);
        }
        let mid = match self.solver {
            FieldSolver::Direct => direct::solve(plasma, &problem),
            FieldSolver::NewtonKrylov => iterative::newton_krylov(plasma, &problem),
            FieldSolver::GaussSeidel => iterative::gauss_seidel(plasma, &problem),
        }?;
        acceleration::sweep(plasma, &problem, &problem.force(&mid.field));
        if self.forcing.driver.is_some() {
            // The driver's work is Δt ∫E_driver J̄ dx, and Ampère's law gives Δt J̄ from the change in E.
            let dt_current = |i: usize| 2.0 * (plasma.field[i] - mid.field[i] + mid.offset);
            let work = (0..mid.field.len()).map(|i| problem.applied[i] * dt_current(i));
            plasma.ledger.work.book(Account::Driver, plasma.x.length() * plasma.mean(work));
        }
        for (field, mid) in plasma.field.iter_mut().zip(&mid.field) {
            *field = 2.0 * mid - *field;
        }
        Ok(mid.iterations)
    }
}

impl<const N: usize> VlasovAmpere for Implicit<N> {
    fn advance(&mut self, plasma: &mut Plasma, mut time: f64, dt: f64) -> Result<StepReport> {
        let mut iterations = 0;
        // Streaming waits until its result is needed, so that neighbouring half-steps share one pass
        // through memory. That pass also sums the moments that the acceleration starts from.
        let mut waiting = Vec::new();
        for substep in &self.substeps {
            let duration = substep.share * dt;
            match substep.operator {
                SplitOperator::Streaming => waiting.push(duration),
                SplitOperator::Acceleration => {
                    self.streaming.advance(
                        plasma,
                        &waiting,
                        Integrals::Moments,
                        &self.polynomials,
                        self.execution,
                    );
                    waiting.clear();
                    iterations += self.accelerate(plasma, time + 0.5 * duration, duration)?;
                    time += duration;
                }
            }
        }
        self.streaming.advance(plasma, &waiting, Integrals::Totals, &self.polynomials, self.execution);
        if let Some(poisson) = &self.poisson {
            poisson.solve(plasma)?;
        }
        Ok(StepReport { totals: self.streaming.totals(plasma), iterations, census: Vec::new() })
    }
}
