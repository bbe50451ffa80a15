//! Functions of eight numbers at once that the vector library lacks.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2};

use super::simd::*;

/// The rows of a matrix of eight by eight, from its columns.
#[inline(always)]
pub fn transposed<S: Simd>(vectors: [Vector<S>; LANES]) -> [Vector<S>; LANES] {
    shuffled(shuffled(shuffled(vectors)))
}

#[inline(always)]
fn shuffled<S: Simd>([a, b, c, d, e, f, g, h]: [Vector<S>; LANES]) -> [Vector<S>; LANES] {
    [
        a.zip_low(e),
        a.zip_high(e),
        b.zip_low(f),
        b.zip_high(f),
        c.zip_low(g),
        c.zip_high(g),
        d.zip_low(h),
        d.zip_high(h),
    ]
}

/// exp(x) for x ≤ 0, to 1e-12 of 1. It falls no lower than 1e-80, so it is never subnormal.
#[inline(always)]
pub fn exp<S: Simd>(simd: S, x: Vector<S>) -> Vector<S> {
    const LOWEST: f64 = -184.0;
    /// exp(x) = exp(x/2ⁿ) squared n times, and the first comes from so many terms of its series.
    const SQUARINGS: u32 = 9;
    const TERMS: u32 = 8;
    let small = x.max(splat(simd, LOWEST)) * (1.0 / f64::from(1 << SQUARINGS));
    let mut value = splat(simd, 1.0);
    for n in (1..=TERMS).rev() {
        value = (small * (1.0 / f64::from(n))).mul_add(value, 1.0);
    }
    for _ in 0..SQUARINGS {
        value *= value;
    }
    value
}

/// ln(x) for x > 0, to 2e-11. At zero it is finite.
#[inline(always)]
pub fn ln<S: Simd>(simd: S, x: Vector<S>) -> Vector<S> {
    const FRACTION_BITS: u32 = 52;
    const ONE: u64 = 1f64.to_bits();
    /// The bits of 2⁵² with a whole number in the lowest of them are those of 2⁵² plus that number.
    const WHOLE: f64 = (1u64 << FRACTION_BITS) as f64;
    const BIAS: f64 = 1023.0;
    const TERMS: u32 = 6;
    // x = m 2ⁿ, with m between √½ and √2.
    let [mut mantissa, mut exponent] = [Lanes::ZERO; 2];
    for (lane, value) in x.to_array().into_iter().enumerate() {
        let biased = value.to_bits().wrapping_add(ONE - FRAC_1_SQRT_2.to_bits()) >> FRACTION_BITS;
        mantissa.0[lane] =
            f64::from_bits(value.to_bits().wrapping_add(ONE).wrapping_sub(biased << FRACTION_BITS));
        exponent.0[lane] = f64::from_bits(WHOLE.to_bits() | biased);
    }
    // ln m = 2 (s + s³/3 + s⁵/5 + …), with s = (m − 1)/(m + 1).
    let m = mantissa.load(simd);
    let s = (m - 1.0) / (m + 1.0);
    let square = s * s;
    let mut series = splat(simd, 2.0 / f64::from(2 * TERMS - 1));
    for n in (1..TERMS).rev() {
        series = series.mul_add(square, 2.0 / f64::from(2 * n - 1));
    }
    (exponent.load(simd) - (WHOLE + BIAS)).mul_add(LN_2, s * series)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::random::uniform;

    #[test]
    fn they_match_the_standard_library_on_every_instruction_set() {
        for (set, draw) in
            InstructionSet::available().into_iter().flat_map(|set| (0..200).map(move |draw| (set, draw)))
        {
            let powers = Lanes::from_fn(|lane| -180.0 * uniform(draw, lane as u64).powi(4));
            let numbers = Lanes(powers.0.map(|power| (power + 3.0).exp()));
            let [exps, logs] = vectorized!(set, simd => [exp(simd, powers.load(simd)).to_array(), ln(simd, numbers.load(simd)).to_array()]);
            for lane in 0..LANES {
                assert!((exps[lane] - powers.0[lane].exp()).abs() < 1e-12);
                assert!((logs[lane] - numbers.0[lane].ln()).abs() < 2e-11);
            }
        }
    }
}
