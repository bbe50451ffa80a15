//! Curves through points with increasing `xs`.

/// Piecewise cubic Hermite interpolation that keeps the data's shape. Its slopes are Fritsch and Butland's.
pub struct Pchip<'a> {
    xs: &'a [f64],
    ys: &'a [f64],
}

impl<'a> Pchip<'a> {
    pub fn new(xs: &'a [f64], ys: &'a [f64]) -> Self {
        Self { xs, ys }
    }

    /// NaN outside the data.
    pub fn at(&self, x: f64) -> f64 {
        let after = self.xs.partition_point(|known| *known < x);
        if self.xs.get(after) == Some(&x) {
            return self.ys[after];
        } else if after == 0 || after == self.xs.len() {
            return f64::NAN;
        }
        let i = after - 1;
        let (width, secant) = self.interval(i);
        // The cubic in t, from 0 to 1, that has the data's values and these slopes at both ends.
        let t = (x - self.xs[i]) / width;
        let start = self.slope(i);
        let end = self.slope(after);
        let quadratic = 3.0 * secant - 2.0 * start - end;
        let cubic = start + end - 2.0 * secant;
        self.ys[i] + width * t * (start + t * (quadratic + t * cubic))
    }

    /// The width and the secant slope from point `i` to the next.
    fn interval(&self, i: usize) -> (f64, f64) {
        let width = self.xs[i + 1] - self.xs[i];
        (width, (self.ys[i + 1] - self.ys[i]) / width)
    }

    fn slope(&self, i: usize) -> f64 {
        let last = self.xs.len() - 1;
        if last == 1 {
            return self.interval(0).1;
        } else if i == 0 {
            return end_slope(self.interval(0), self.interval(1));
        } else if i == last {
            return end_slope(self.interval(last - 1), self.interval(last - 2));
        }
        // A weighted harmonic mean of the two secants, and flat at a peak or a trough.
        let (h0, s0) = self.interval(i - 1);
        let (h1, s1) = self.interval(i);
        let w0 = 2.0 * h1 + h0;
        let w1 = h1 + 2.0 * h0;
        if s0 * s1 > 0.0 { (w0 + w1) / (w0 / s0 + w1 / s1) } else { 0.0 }
    }
}

/// A three-point estimate, limited so that the end interval stays monotone.
fn end_slope((h0, s0): (f64, f64), (h1, s1): (f64, f64)) -> f64 {
    let slope = ((2.0 * h0 + h1) * s0 - h0 * s1) / (h0 + h1);
    if slope * s0 <= 0.0 {
        0.0
    } else if s0 * s1 <= 0.0 && slope.abs() > 3.0 * s0.abs() {
        3.0 * s0
    } else {
        slope
    }
}

/// The polynomial through the six nearest points. It suits an oscillation, whose peaks [`Pchip`] would flatten.
pub fn polynomial_at(points: &[[f64; 2]], x: f64) -> f64 {
    polynomial_weights(points, |[x, _]| *x, x).map(|([_, y], weight)| weight * y).sum()
}

/// Those points, each with its weight in that polynomial's value at `x`.
pub fn polynomial_weights<T>(
    points: &[T],
    x_of: impl Fn(&T) -> f64,
    x: f64,
) -> impl Iterator<Item = (&T, f64)> {
    const POINTS: usize = 6;
    let end = (points.partition_point(|point| x_of(point) < x) + POINTS / 2).max(POINTS).min(points.len());
    let near = &points[end.saturating_sub(POINTS)..end];
    // Lagrange's polynomial for a point is 1 there, and 0 at the other points.
    near.iter().enumerate().map(move |(i, point)| {
        let others = near[..i].iter().chain(&near[i + 1..]).map(&x_of);
        (point, others.map(|other| (x - other) / (x_of(point) - other)).product())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn matches_scipy() {
        // scipy.interpolate.PchipInterpolator, version 1.17.
        let curve = Pchip::new(&[0.0, 0.4, 1.5, 2.0, 3.7, 4.0], &[1.0, 1.3, -0.5, -0.5, 2.0, 6.0]);
        let expected =
            [1.1248579545454545, 0.2776108189331332, -0.5, 0.28826094820995807, 4.363690145560741, 6.0];
        for (x, expected) in [0.1, 1.0, 1.7, 3.0, 3.9, 4.0].into_iter().zip(expected) {
            assert!((curve.at(x) - expected).abs() < 1e-14, "at {x}");
        }
        assert!(curve.at(4.1).is_nan() && curve.at(-0.1).is_nan());
    }
}
