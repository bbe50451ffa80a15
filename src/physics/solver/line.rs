//! Reading and writing the unknowns along one direction of a cell, in the order of flow.

use crate::numerics::simd::*;

/// Reads every `stride`-th of `lanes`, backwards unless `FORWARD`: a line in the order of flow.
#[inline(always)]
pub fn gather<S: Simd, const N: usize, const FORWARD: bool>(
    simd: S,
    lanes: &[Lanes],
    stride: usize,
) -> [Vector<S>; N] {
    let lanes = &lanes[..(N - 1) * stride + 1];
    let mut u = [splat(simd, 0.0); N];
    for i in 0..N {
        u[if FORWARD { i } else { N - 1 - i }] = lanes[i * stride].load(simd);
    }
    u
}

/// The inverse of [`gather`].
#[inline(always)]
pub fn scatter<S: Simd, const N: usize, const FORWARD: bool>(
    u: &[Vector<S>; N],
    lanes: &mut [Lanes],
    stride: usize,
) {
    let lanes = &mut lanes[..(N - 1) * stride + 1];
    for i in 0..N {
        lanes[i * stride].store(u[if FORWARD { i } else { N - 1 - i }]);
    }
}
