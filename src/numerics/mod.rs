//! Mathematics that knows nothing about plasmas.

pub mod axis;
pub mod cauchy;
pub mod chirp;
pub mod execution;
pub mod formula;
pub mod interpolate;
pub mod kept;
pub mod krylov;
pub mod legendre;
pub mod mesh;
pub mod pencil;
pub mod piecewise;
pub mod random;
pub mod simd;
pub mod statistics;
pub mod tridiagonal;
pub mod vector_functions;
pub mod zeros;

/// The largest magnitude, or NaN if any value is NaN.
pub fn max_abs(values: impl IntoIterator<Item = f64>) -> f64 {
    // Magnitudes order like their bit patterns, with NaN above infinity.
    let bits = values.into_iter().map(|value| value.abs().to_bits()).max();
    f64::from_bits(bits.unwrap_or(0))
}

/// The smallest and largest finite value; without any, +∞ and −∞.
pub fn extent(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    let finite = values.into_iter().filter(|value| value.is_finite());
    finite.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| [low.min(value), high.max(value)])
}

/// The lower end of the [`extent`].
pub fn least(values: impl IntoIterator<Item = f64>) -> f64 {
    extent(values)[0]
}

/// Its upper end.
pub fn greatest(values: impl IntoIterator<Item = f64>) -> f64 {
    extent(values)[1]
}

/// Σ aᵢ bᵢ.
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The centres of `count` equal parts of an interval.
pub fn midpoints([start, end]: [f64; 2], count: usize) -> impl Iterator<Item = f64> + Clone {
    (0..count).map(move |i| start + (end - start) * (i as f64 + 0.5) / count as f64)
}

/// Where `is_past` turns true between the ends.
pub fn bisect([mut low, mut high]: [f64; 2], is_past: impl Fn(f64) -> bool) -> f64 {
    /// These narrow the interval to 3e-14 of its width.
    const HALVINGS: usize = 45;
    for _ in 0..HALVINGS {
        let middle = 0.5 * (low + high);
        if is_past(middle) {
            high = middle;
        } else {
            low = middle;
        }
    }
    high
}

/// The shortest text that reads back as the same number.
pub fn exact(value: f64) -> String {
    let mut text = format!("{value:?}");
    text.truncate(text.trim_end_matches(".0").len());
    text.make_ascii_lowercase();
    text
}

/// A number for people: at most `digits` significant digits, with an exponent only when needed.
pub fn rounded(value: f64, digits: usize) -> String {
    let scientific = format!("{:.*e}", digits.max(1) - 1, value);
    let shortest: f64 = scientific.parse().unwrap_or(value);
    if shortest == 0.0 {
        "0".into()
    } else if (1e-3..1e6).contains(&shortest.abs()) {
        format!("{shortest}")
    } else {
        format!("{shortest:e}")
    }
}

/// The same as a number, for a value that is kept and shown again.
pub fn to_digits(value: f64, digits: usize) -> f64 {
    rounded(value, digits).parse().unwrap_or(value)
}

/// The smallest number of `digits` significant digits that is no smaller than a positive `value`.
pub fn rounded_up(value: f64, digits: usize) -> f64 {
    const ROUND_OFF: f64 = 1e-9;
    let unit = 10f64.powf(value.log10().floor() + 1.0 - digits as f64);
    rounded(unit * (value / unit - ROUND_OFF).ceil(), digits).parse().unwrap_or(value)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn max_abs_does_not_hide_nan() {
        assert_eq!(max_abs([1.0, -3.0, 2.0]), 3.0);
        assert!(max_abs([1.0, f64::NAN, f64::INFINITY]).is_nan());
    }

    #[test]
    fn rounding_keeps_significant_digits() {
        let shown = [0.13, 1836.4, 3.14159e-7, -0.0, 99.96].map(|value| rounded(value, 3));
        assert_eq!(shown, ["0.13", "1840", "3.14e-7", "0", "100"]);
    }
}
