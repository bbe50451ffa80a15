//! The two matrices of a shift by a fraction α of a cell: what a cell keeps, and what it passes on downwind.
//!
//! Each entry is a polynomial in α. Its coefficients are found once, so that a new α costs no integral.
//! The plain version is `plain/shift.rs`.

use std::array::from_fn;

use crate::numerics::{
    legendre::{Gauss, MAX_ORDER, inverse_norm, legendre},
    simd::*,
};

/// An entry has degree 2N − 1, and one of its factors is α itself.
const MOST_TERMS: usize = 2 * MAX_ORDER - 1;
/// Adding and subtracting this rounds an entry so coarsely that sums of entries are exact.
const ROUNDER: f64 = 6.0;

/// Indexed `[new node][old node]`, with the nodes in the order of flow.
pub type Matrix<T, const N: usize> = [[T; N]; N];

/// The matrices for eight values of α.
#[derive(Clone, Copy)]
pub struct Overlap<T, const N: usize> {
    pub kept: Matrix<T, N>,
    pub passed: Matrix<T, N>,
}

/// kept = 1 + α Σ cₖ Pₖ(2α − 1), and passed = α Σ cₖ Pₖ(2α − 1). So no shift changes nothing, exactly.
pub struct OverlapPolynomials<const N: usize>(Overlap<[f64; MOST_TERMS], N>);

impl<const N: usize> OverlapPolynomials<N> {
    const TERMS: usize = 2 * N - 1;

    pub fn new(gauss: &Gauss) -> Self {
        let zero = [[[0.0; MOST_TERMS]; N]; N];
        let mut coefficients = Overlap { kept: zero, passed: zero };
        for (node, weight) in Gauss::new(Self::TERMS).points() {
            let fraction = 0.5 * (1.0 + node);
            let kept = integrate::<N>(gauss, fraction);
            let passed = integrate::<N>(gauss, fraction - 1.0);
            for k in 0..Self::TERMS {
                let share = inverse_norm(k) * weight * legendre(k, node) / fraction;
                for p in 0..N {
                    for q in 0..N {
                        coefficients.kept[p][q][k] += share * (kept[p][q] - f64::from(p == q));
                        coefficients.passed[p][q][k] += share * passed[p][q];
                    }
                }
            }
        }
        Self(coefficients)
    }

    /// Fills `overlap` for eight values of α.
    #[inline(always)]
    pub fn evaluate<S: Simd>(&self, simd: S, fractions: &Lanes, overlap: &mut Overlap<Lanes, N>) {
        let fraction = fractions.load(simd);
        let centred = fraction + fraction - 1.0;
        // α Pₖ, by Bonnet's recurrence.
        let mut terms = [fraction; MOST_TERMS];
        terms[1] = fraction * centred;
        for k in 2..Self::TERMS {
            let n = k as f64;
            terms[k] = centred * terms[k - 1] * ((2.0 * n - 1.0) / n) - terms[k - 2] * ((n - 1.0) / n);
        }
        for q in 0..N {
            // Each particle of an old node lands on some new one. Taking the diagonal from that, with no
            // rounding, keeps the same error in the particles from being made at every step.
            let mut remainder = splat(simd, 1.0);
            for p in 0..N {
                let passed = Self::entry(simd, &self.0.passed[p][q], &terms);
                overlap.passed[p][q].store(passed);
                remainder -= passed;
                if p != q {
                    let kept = Self::entry(simd, &self.0.kept[p][q], &terms);
                    overlap.kept[p][q].store(kept);
                    remainder -= kept;
                }
            }
            overlap.kept[q][q].store(remainder);
        }
    }

    #[inline(always)]
    fn entry<S: Simd>(
        simd: S,
        coefficients: &[f64; MOST_TERMS],
        terms: &[Vector<S>; MOST_TERMS],
    ) -> Vector<S> {
        let mut sum = terms[0] * coefficients[0];
        for k in 1..Self::TERMS {
            sum = terms[k].mul_add(splat(simd, coefficients[k]), sum);
        }
        sum + ROUNDER - ROUNDER
    }
}

/// The matrix from an old cell's unknowns to a new cell's, when the old one lies `offset` cells past it.
fn integrate<const N: usize>(gauss: &Gauss, offset: f64) -> Matrix<f64, N> {
    let width = 1.0 - offset.abs();
    let mut matrix = [[0.0; N]; N];
    for (node, weight) in gauss.points() {
        let new: [f64; N] = from_fn(|p| gauss.lagrange(p, width * node + offset));
        let old: [f64; N] = from_fn(|q| gauss.lagrange(q, width * node - offset) / gauss.weights[q]);
        for p in 0..N {
            for q in 0..N {
                matrix[p][q] += width * weight * new[p] * old[q];
            }
        }
    }
    matrix
}

/// matrix × u.
#[inline(always)]
pub fn product<S: Simd, const N: usize>(matrix: &Matrix<Vector<S>, N>, u: &[Vector<S>; N]) -> [Vector<S>; N] {
    let mut sums = *u;
    for p in 0..N {
        sums[p] = matrix[p][0] * u[0];
    }
    // With q outermost, neighbouring instructions do not wait for each other.
    for q in 1..N {
        for p in 0..N {
            sums[p] = matrix[p][q].mul_add(u[q], sums[p]);
        }
    }
    sums
}

/// sums + matrix × u.
#[inline(always)]
pub fn add_product<S: Simd, const N: usize>(
    mut sums: [Vector<S>; N],
    matrix: &Matrix<Vector<S>, N>,
    u: &[Vector<S>; N],
) -> [Vector<S>; N] {
    for q in 0..N {
        for p in 0..N {
            sums[p] = matrix[p][q].mul_add(u[q], sums[p]);
        }
    }
    sums
}

impl<const N: usize> Overlap<Lanes, N> {
    pub const ZERO: Self = Self { kept: [[Lanes::ZERO; N]; N], passed: [[Lanes::ZERO; N]; N] };

    /// Into registers: each lane with its own α, or all with that of one `lane`.
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S, lane: Option<usize>) -> Overlap<Vector<S>, N> {
        let zero = [[splat(simd, 0.0); N]; N];
        let mut loaded = Overlap { kept: zero, passed: zero };
        for p in 0..N {
            for q in 0..N {
                if let Some(lane) = lane {
                    loaded.kept[p][q] = splat(simd, self.kept[p][q].0[lane % LANES]);
                    loaded.passed[p][q] = splat(simd, self.passed[p][q].0[lane % LANES]);
                } else {
                    loaded.kept[p][q] = self.kept[p][q].load(simd);
                    loaded.passed[p][q] = self.passed[p][q].load(simd);
                }
            }
        }
        loaded
    }
}
