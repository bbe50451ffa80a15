//! The stability of a time step, from the eigenvalues of the solver's own streaming operator.
//!
//! The fastest velocity cell sets the limit. The field's term in the step formula only shortens
//! the step, so streaming alone gives the worst case.

use std::f64::consts::{PI, TAU};

use nalgebra::DMatrix;
use num_complex::Complex64;

use crate::{
    numerics::bisect,
    physics::solver::{self, Execution, Plasma},
    setup::{ExternalCurrent, FieldSolver, Method, Setup},
};

/// The Courant number of the steps that probe the operator.
const PROBE: f64 = 1e-4;
const WAVE_NUMBERS: usize = 48;
/// Growth per step below this is Scheme-1's slow drift, which no CFL number removes.
const TOLERATED_GROWTH: f64 = 2e-3;

/// The eigenvalues λ Δt at CFL number 1, over the mesh's wave numbers.
#[derive(Clone, Debug)]
pub struct Spectrum {
    pub eigenvalues: Vec<Complex64>,
}

/// Whether Scheme-1, whose step multiplies a mode with λ Δt = z by 1 + z + z²/2, makes it grow.
pub fn is_amplified(z: Complex64) -> bool {
    (1.0 + z + 0.5 * z * z).norm() > 1.0 + TOLERATED_GROWTH
}

/// The edge of the region where |1 + z + z²/2| is at most 1.
pub fn explicit_region() -> Vec<Complex64> {
    let branch = |sign: f64| {
        (0..=90).map(move |i| {
            sign * (2.0 * Complex64::cis(PI * (f64::from(i) / 45.0 - 1.0) * (1.0 - 1e-12)) - 1.0).sqrt() - 1.0
        })
    };
    branch(1.0).chain(branch(-1.0)).collect()
}

impl Spectrum {
    pub fn new(setup: &Setup) -> Option<Self> {
        let couplings = couplings(setup)?;
        let mut eigenvalues = Vec::new();
        for i in 0..WAVE_NUMBERS {
            let shift = Complex64::cis(TAU * i as f64 / WAVE_NUMBERS as f64);
            let bloch = &couplings[0] + &couplings[1] * shift;
            eigenvalues.extend(bloch.try_schur(1e-12, 1000)?.eigenvalues()?.iter());
        }
        Some(Self { eigenvalues })
    }

    /// The largest CFL number at which Scheme-1 keeps every eigenvalue inside its region.
    pub fn explicit_limit(&self) -> f64 {
        bisect([0.0, 4.0], |cfl| self.eigenvalues.iter().any(|z| is_amplified(z * cfl)))
    }
}

/// How the fastest cell drives itself and its downwind neighbour. For a step S(h) of either
/// scheme, 4 S(h/2) − S(h) − 3 = hL + O(h³).
fn couplings(setup: &Setup) -> Option<[DMatrix<Complex64>; 2]> {
    let probe = probe_setup(setup)?;
    let (size, top, dt) =
        (probe.scheme.unknowns_per_cell(), probe.species[0].cells - 1, PROBE / probe.crossing_rate(0.0));
    let mut couplings = [
        DMatrix::from_diagonal_element(size, size, Complex64::from(-3.0 / PROBE)),
        DMatrix::zeros(size, size),
    ];
    for unknown in 0..size {
        for (share, weight) in [(0.5, 4.0), (1.0, -1.0)] {
            let mut plasma = Plasma::empty(&probe).ok()?;
            plasma.species[0].set_unknowns(0, top, (0..size).map(|i| f64::from(i == unknown)));
            solver::stepper(&probe, &plasma, Execution::serial()).step(&mut plasma, 0.0, share * dt).ok()?;
            for (cell, coupling) in couplings.iter_mut().enumerate() {
                for (row, value) in plasma.species[0].unknowns(cell, top).enumerate() {
                    coupling[(row, unknown)] += weight * value / PROBE;
                }
            }
        }
    }
    Some(couplings)
}

/// The fastest species alone and uncharged, on four x cells.
fn probe_setup(setup: &Setup) -> Option<Setup> {
    // With more cells than this the top one's speed is v_max, to a part in a thousand.
    const MOST_CELLS: usize = 1024;
    let mut species = setup.species.iter().max_by(|a, b| a.v_max().total_cmp(&b.v_max()))?.clone();
    (species.charge, species.cells) = (0.0, species.cells.clamp(2, MOST_CELLS));
    let mut probe = Setup {
        cells: 4,
        driver: None,
        external_current: ExternalCurrent::None,
        species: vec![species],
        ..setup.clone()
    };
    probe.scheme.solver = FieldSolver::Direct;
    if !probe.scheme.is_explicit() {
        probe.scheme.method = Method::Implicit;
    }
    Some(probe)
}
