//! One cell of an implicit-midpoint upwind sweep, which Scheme-a and Scheme-b share.
//!
//! Number a cell's unknowns u in the direction of flow. With s half the Courant number and φ what
//! enters through the upwind face, (I + sK) Δu = −2sK u + ℓ(−1) φ. The inverse is adj(s)/det(s), so
//! each coefficient of the solution is a ratio of polynomials in s, and vectorises.
//!
//! The plain version is `sweep` in `plain/advection.rs`, which inverts the matrix numerically.

use std::array::from_fn;

use crate::numerics::{legendre::Gauss, simd::*};

type Matrix<const N: usize> = [[f64; N]; N];

/// Sweeps slower than this change nothing, and their powers would be subnormal.
const SMALLEST_COURANT: f64 = 1e-22;

/// The polynomials in s that give a [`Response`] for any Courant number, lowest power first.
pub struct ResponsePolynomials<const N: usize> {
    own: [[[f64; N]; N]; N],
    inflow: [[f64; N]; N],
    /// (det − 1)/s.
    determinant: [f64; N],
}

/// The solution as a linear map. Rows below `N − 1` give Δu, and the last gives the outflow; the
/// last Δu follows from conservation, which therefore holds whatever the coefficients' rounding.
#[derive(Clone, Copy)]
pub struct Response<T, const N: usize> {
    own: [[T; N]; N],
    inflow: [T; N],
}

/// The Courant number of a sweep, as a magnitude.
pub fn courant(signed: f64) -> f64 {
    if signed.abs() < SMALLEST_COURANT { 0.0 } else { signed.abs() }
}

impl<const N: usize> ResponsePolynomials<N> {
    pub fn new(gauss: &Gauss) -> Self {
        let entry: [f64; N] = from_fn(|i| gauss.lagrange(i, -1.0));
        let exit: [f64; N] = from_fn(|j| gauss.lagrange(j, 1.0) / gauss.weights[j]);
        let stiffness: Matrix<N> = from_fn(|i| {
            from_fn(|j| gauss.lagrange(i, 1.0) * exit[j] - 2.0 * gauss.lagrange_slope(i, gauss.nodes[j]))
        });
        let sum = |term: &dyn Fn(usize) -> f64| (0..N).map(term).sum::<f64>();
        let mut polynomials = Self { own: [[[0.0; N]; N]; N], inflow: [[0.0; N]; N], determinant: [0.0; N] };
        // The Faddeev-LeVerrier recurrence gives the adjugate one power of s at a time.
        let mut adjugate: Matrix<N> = from_fn(|i| from_fn(|j| f64::from(i == j)));
        for power in 0..N {
            let product: Matrix<N> = from_fn(|i| from_fn(|j| sum(&|k| adjugate[i][k] * stiffness[k][j])));
            let leaving: [f64; N] = from_fn(|j| sum(&|i| exit[i] * adjugate[i][j]));
            for i in 0..N {
                let is_outflow = i == N - 1;
                let row = if is_outflow { leaving } else { adjugate[i] };
                polynomials.inflow[i][power] = sum(&|k| row[k] * entry[k]);
                for j in 0..N {
                    polynomials.own[i][j][power] =
                        if is_outflow { 2.0 * leaving[j] } else { -2.0 * product[i][j] };
                }
            }
            let coefficient = sum(&|i| product[i][i]) / (power + 1) as f64;
            polynomials.determinant[power] = coefficient;
            adjugate = from_fn(|i| from_fn(|j| coefficient * f64::from(i == j) - product[i][j]));
        }
        polynomials
    }

    #[inline(always)]
    pub fn response<S: Simd>(&self, simd: S, courant: &Lanes) -> Response<Lanes, N> {
        let s = courant.load(simd) * 0.5;
        let inverse = splat(simd, 1.0) / s.mul_add(horner(simd, &self.determinant, s), 1.0);
        let scale = s * inverse;
        let mut response = Response::ZERO;
        for i in 0..N {
            for j in 0..N {
                response.own[i][j].store(horner(simd, &self.own[i][j], s) * scale);
            }
            response.inflow[i]
                .store(horner(simd, &self.inflow[i], s) * if i == N - 1 { scale } else { inverse });
        }
        response
    }
}

#[inline(always)]
fn horner<S: Simd, const N: usize>(simd: S, coefficients: &[f64; N], s: Vector<S>) -> Vector<S> {
    let mut value = splat(simd, coefficients[N - 1]);
    for power in (0..N - 1).rev() {
        value = value.mul_add(s, coefficients[power]);
    }
    value
}

impl<const N: usize> Response<Lanes, N> {
    pub const ZERO: Self = Self { own: [[Lanes::ZERO; N]; N], inflow: [Lanes::ZERO; N] };

    /// The share of the inflow that leaves again. Its magnitude is below one.
    pub fn gains(&self) -> &Lanes {
        &self.inflow[N - 1]
    }

    /// Each lane's own response, or the one of `lane` in all of them.
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S, lane: Option<usize>) -> Response<Vector<S>, N> {
        #[inline(always)]
        fn pick<S: Simd>(simd: S, lanes: &Lanes, lane: Option<usize>) -> Vector<S> {
            match lane {
                Some(lane) => splat(simd, lanes.0[lane % LANES]),
                None => lanes.load(simd),
            }
        }
        let zero = splat(simd, 0.0);
        let mut loaded = Response { own: [[zero; N]; N], inflow: [zero; N] };
        for i in 0..N {
            for j in 0..N {
                loaded.own[i][j] = pick(simd, &self.own[i][j], lane);
            }
            loaded.inflow[i] = pick(simd, &self.inflow[i], lane);
        }
        loaded
    }
}

impl<S: Simd, const N: usize> Response<Vector<S>, N> {
    #[inline(always)]
    pub fn gain(&self) -> Vector<S> {
        self.inflow[N - 1]
    }

    /// What would leave if nothing entered. The whole outflow adds gain × inflow.
    #[inline(always)]
    pub fn own_outflow(&self, u: &[Vector<S>; N]) -> Vector<S> {
        self.row(N - 1, u)
    }

    #[inline(always)]
    pub fn update(&self, u: &mut [Vector<S>; N], inflow: Vector<S>, outflow: Vector<S>) {
        let before = *u;
        let mut rest = inflow - outflow;
        for i in 0..N - 1 {
            let change = self.inflow[i].mul_add(inflow, self.row(i, &before));
            u[i] += change;
            rest -= change;
        }
        u[N - 1] += rest;
    }

    #[inline(always)]
    fn row(&self, i: usize, u: &[Vector<S>; N]) -> Vector<S> {
        let mut sum = self.own[i][0] * u[0];
        for j in 1..N {
            sum = self.own[i][j].mul_add(u[j], sum);
        }
        sum
    }
}

/// How many cells upwind still affect an outflow, to round-off, when each passes on `gain` of its inflow.
/// This is the n at which |gain|ⁿ becomes negligible.
pub fn upwind_reach(gain: f64) -> usize {
    const NEGLIGIBLE: f64 = 1e-17;
    /// ln `NEGLIGIBLE`, rounded down.
    const LOG_NEGLIGIBLE: f64 = -39.2;
    /// Up to this many cells, counting in fours is cheaper than a logarithm.
    const LONGEST_COUNT: usize = 256;
    /// A gain that has rounded to one would have a logarithm of zero.
    const HIGHEST_GAIN: f64 = 1.0 - 1e-15;
    /// More cells than any mesh has.
    const LONGEST_REACH: f64 = 1e9;

    let fourth_power = (gain * gain).powi(2);
    let mut cells = 4;
    let mut influence = fourth_power;
    while influence > NEGLIGIBLE && cells < LONGEST_COUNT {
        cells += 4;
        influence *= fourth_power;
    }
    if influence > NEGLIGIBLE {
        let reach = LOG_NEGLIGIBLE / gain.abs().min(HIGHEST_GAIN).ln();
        return reach.min(LONGEST_REACH) as usize + 1;
    }
    cells
}
