//! The stability of a time step, from the eigenvalues of the solver's own streaming operator.
//!
//! The fastest velocity cell sets the limit. The field's term in the step formula only shortens
//! the step, so streaming alone gives the worst case.

use serde::{Deserialize, Serialize};
use std::f64::consts::{PI, TAU};

use nalgebra::DMatrix;
use num_complex::Complex64;

use crate::{
    numerics::bisect,
    physics::{model::Offer, simulation::require, solver::responses},
    setup::{ExternalCurrent, FieldSolver, Method, Setup, StatedSpecies},
};

/// The Courant number of the steps that probe the operator.
const PROBE: f64 = 1e-4;
const WAVE_NUMBERS: usize = 48;
/// With more velocity cells than this, the top one's speed is v_max to a part in a thousand.
const MANY_CELLS: usize = 1024;
/// No limit is read off the semi-Lagrangian method's spectrum, so for that this many will do.
const FEW_CELLS: usize = 64;
/// Growth per step below this is Scheme-1's slow drift, which no CFL number removes.
const TOLERATED_GROWTH: f64 = 2e-3;

/// The eigenvalues λ Δt at CFL number 1, over the mesh's wave numbers.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Spectrum {
    pub eigenvalues: Vec<Complex64>,
}

/// Whether Scheme-1, whose step multiplies a mode with λ Δt = z by 1 + z + z²/2, makes it grow.
pub fn is_amplified(z: Complex64) -> bool {
    (1.0 + z + 0.5 * z * z).norm() > 1.0 + TOLERATED_GROWTH
}

/// The edge of the region where |1 + z + z²/2| is at most 1.
pub fn explicit_region() -> Vec<Complex64> {
    const POINTS_PER_HALF_TURN: i32 = 45;
    // 1 + z + z²/2 = exp(iθ) gives z = −1 ± √(2 exp(iθ) − 1). θ stays just short of ±π, where the
    // square root changes sign.
    let mut edge = Vec::new();
    for sign in [1.0, -1.0] {
        for i in 0..=2 * POINTS_PER_HALF_TURN {
            let angle = PI * (f64::from(i) / f64::from(POINTS_PER_HALF_TURN) - 1.0) * (1.0 - 1e-12);
            edge.push(sign * (2.0 * Complex64::cis(angle) - 1.0).sqrt() - 1.0);
        }
    }
    edge
}

impl Spectrum {
    pub fn new(setup: &Setup) -> Option<Self> {
        Self::of_couplings(&couplings(setup)?)
    }

    /// The semi-Lagrangian step is no approximation to that operator. So here λ Δt is the logarithm of each factor
    /// by which a real step, of the setup's own length, multiplies a pattern.
    pub fn of_shift(setup: &Setup) -> Option<Self> {
        /// A pattern that a step wipes out is drawn as if it kept exp(this) of itself.
        const LOWEST_LOGARITHM: f64 = -4.0;
        let cfl = setup.nominal_cfl();
        let mut probe = probe_setup(setup, FEW_CELLS)?;
        probe.edit().cells = WAVE_NUMBERS;
        probe.edit().scheme.method = Some(setup.scheme.method);
        let factors =
            Self::of_couplings(&responses(&probe, cfl / probe.species.crossing_rate(0.0))?)?.eigenvalues;
        let per_cfl =
            |factor: &Complex64| Complex64::new(factor.norm().ln().max(LOWEST_LOGARITHM), factor.arg()) / cfl;
        Some(Self { eigenvalues: factors.iter().map(per_cfl).collect() })
    }

    /// `couplings` say how a cell drives itself, and each further cell downwind.
    fn of_couplings(couplings: &[DMatrix<Complex64>]) -> Option<Self> {
        const SCHUR_TOLERANCE: f64 = 1e-12;
        const MOST_SCHUR_SWEEPS: usize = 1000;
        let mut eigenvalues = Vec::new();
        for i in 0..WAVE_NUMBERS {
            // In a wave, each cell is its neighbour times a phase, so one cell's matrix describes it.
            let phase = Complex64::cis(TAU * i as f64 / WAVE_NUMBERS as f64);
            let mut one_cell = couplings[0].clone();
            for (distance, coupling) in (1..).zip(&couplings[1..]) {
                one_cell += coupling * phase.powi(distance);
            }
            let schur = one_cell.try_schur(SCHUR_TOLERANCE, MOST_SCHUR_SWEEPS)?;
            eigenvalues.extend(schur.eigenvalues()?.iter());
        }
        Some(Self { eigenvalues })
    }

    /// The largest CFL number at which Scheme-1 keeps every eigenvalue inside its region.
    pub fn explicit_limit(&self) -> f64 {
        bisect([0.0, 4.0], |cfl| self.eigenvalues.iter().any(|z| is_amplified(z * cfl)))
    }
}

/// How the fastest cell drives itself and its downwind neighbour, as blocks of the matrix L in
/// df/dt = L f. A step of either scheme multiplies f by S(h) = 1 + hL + (hL)²/2 + O(h³), so two
/// short steps from each unit vector give a column of L: 4 S(h/2) − S(h) − 3 = hL + O(h³).
fn couplings(setup: &Setup) -> Option<[DMatrix<Complex64>; 2]> {
    let probe = probe_setup(setup, MANY_CELLS)?;
    let dt = PROBE / probe.species.crossing_rate(0.0);
    let half = responses(&probe, 0.5 * dt)?;
    let whole = responses(&probe, dt)?;
    let [mut own, downwind] = [0, 1].map(|cell| &half[cell] * Complex64::from(4.0) - &whole[cell]);
    own.set_diagonal(&own.diagonal().add_scalar(Complex64::from(-3.0)));
    Some([own, downwind].map(|coupling| coupling / Complex64::from(PROBE)))
}

/// The fastest species alone and uncharged, on four x cells and at most `most_cells` in v.
fn probe_setup(setup: &Setup, most_cells: usize) -> Option<Setup> {
    require(setup, Offer::CflLimit).ok()?;
    let fastest = setup.species.iter().max_by(|a, b| a.top_speed().total_cmp(&b.top_speed()))?;
    let species = StatedSpecies {
        mass: fastest.mass,
        v_max: Some(fastest.top_speed()),
        cells: fastest.cells.clamp(2, most_cells),
        ..StatedSpecies::default()
    };
    let mut probe = setup.without_events();
    let stated = probe.edit();
    stated.cells = 4;
    stated.driver = None;
    stated.external_current = ExternalCurrent::None;
    stated.species = vec![species];
    stated.scheme.solver = Some(FieldSolver::Direct);
    if !setup.scheme.facts().has_cfl_limit {
        stated.scheme.method = Some(Method::Implicit);
    }
    Some(probe)
}
