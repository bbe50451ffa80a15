//! The Cauchy integral G(u) = ∫ F(v)/(v − u) dv of a real function, continued from above the real axis.

use std::{
    f64::consts::{PI, TAU},
    sync::Arc,
};

use num_complex::Complex64;
use rustfft::FftPlanner;

use super::{max_abs, midpoints};

/// F at real and complex v. It is NaN off the axis if it has no continuation.
pub type Function = Arc<dyn Fn(Complex64) -> Complex64 + Send + Sync>;

/// The lengths of series that are tried, as powers of two.
const SERIES_LENGTHS: std::ops::RangeInclusive<u32> = 7..=14;
/// A series has converged when its last terms are this share of its largest. One that gets only to the second
/// figure, as a tail with a fractional power does, is still used.
const CONVERGED: [f64; 2] = [1e-13, 1e-8];
/// Derivatives of F are taken over this share of its width.
const NUDGE: f64 = 1e-4;
/// A polygon starts with so many sides, and they are halved until each is this near to F, as a share of its peak.
const FIRST_SIDES: usize = 256;
const POLYGON_TOLERANCE: f64 = 1e-4;
const MOST_HALVINGS: usize = 24;
const MOST_CORNERS: usize = 4096;

#[derive(Clone)]
pub struct Cauchy {
    function: Function,
    centre: f64,
    width: f64,
    form: Form,
}

#[derive(Clone)]
enum Form {
    /// With L the width and v from the centre, (L² + v²) F = Σ aₙ wⁿ, where w = (L + iv)/(L − iv), after Weideman.
    /// These are aₙ from n = 0. It covers the whole line, and each term's integral is known.
    Series(Vec<Complex64>),
    /// The corners `[v, F]` of a polygon, for an F with jumps or kinks. It has no continuation.
    Polygon(Vec<[f64; 2]>),
}

impl Cauchy {
    /// Most of F lies within a few `width` of `centre`. If F is not analytic, it is taken as zero outside `range`.
    /// Its values are in doubt by `round_off`, and no finer detail is looked for.
    pub fn new(function: Function, centre: f64, width: f64, range: [f64; 2], round_off: f64) -> Self {
        let is_analytic =
            midpoints(range, FIRST_SIDES).all(|v| function(Complex64::new(v, NUDGE * width)).is_finite());
        let series = if is_analytic { series(&function, centre, width, round_off) } else { None };
        let form = series.map_or_else(|| Form::Polygon(polygon(&function, range, round_off)), Form::Series);
        Self { function, centre, width, form }
    }

    pub fn is_continued(&self) -> bool {
        matches!(self.form, Form::Series(_))
    }

    /// G, G′ and G″. Without a continuation, these are the plain integrals on either side of the axis.
    pub fn at(&self, u: Complex64) -> [Complex64; 3] {
        let terms = match &self.form {
            Form::Polygon(corners) => return of_polygon(corners, u),
            Form::Series(terms) => terms,
        };
        if u.im >= 0.0 {
            return self.of_series(terms, u);
        }
        // Landau's contour passes under the pole at v = u, which adds 2πi F(u) to the plain integral.
        let nudge = NUDGE * self.width;
        let [below, value, above] = [-nudge, 0.0, nudge].map(|shift| (self.function)(u + shift));
        let pole = [value, (above - below) / (2.0 * nudge), (above - 2.0 * value + below) / (nudge * nudge)];
        let mirrored = self.of_series(terms, u.conj());
        std::array::from_fn(|order| mirrored[order].conj() + Complex64::I * TAU * pole[order])
    }

    /// dF/dv on the real axis.
    pub fn slope(&self, v: f64) -> f64 {
        if let Form::Polygon(corners) = &self.form {
            let after = corners.partition_point(|corner| corner[0] <= v);
            let side = corners.get(after.wrapping_sub(1)).zip(corners.get(after));
            return side.map_or(0.0, |([v0, f0], [v1, f1])| (f1 - f0) / (v1 - v0));
        }
        let nudge = NUDGE * self.width;
        (self.function)(Complex64::new(v, nudge * NUDGE)).im / (nudge * NUDGE)
    }

    /// The middle of each side of a polygon. A jump shows its slope nowhere else.
    pub fn sides(&self) -> Vec<f64> {
        match &self.form {
            Form::Series(_) => Vec::new(),
            Form::Polygon(corners) => {
                corners.windows(2).map(|side| 0.5 * (side[0][0] + side[1][0])).collect()
            }
        }
    }

    /// With s = 1/(L − iu) and p(w) = Σ aₙ wⁿ⁻¹ from n = 1, G = iπ a₀ s/L + 2πi s² p(2Ls − 1).
    fn of_series(&self, terms: &[Complex64], u: Complex64) -> [Complex64; 3] {
        let width = self.width;
        let s = (width - Complex64::I * (u - self.centre)).finv();
        let w = 2.0 * width * s - 1.0;
        // Horner's rule gives p, p′ and p″/2 together.
        let [mut p, mut slope, mut half_curvature] = [Complex64::ZERO; 3];
        for term in terms[1..].iter().rev() {
            half_curvature = half_curvature * w + slope;
            slope = slope * w + p;
            p = p * w + term;
        }
        let first = Complex64::I * PI * terms[0] / width;
        let turn = Complex64::I * TAU;
        let by_s = first + 2.0 * turn * s * (p + width * s * slope);
        let by_s_twice = 2.0 * turn * (p + 4.0 * width * s * (slope + width * s * half_curvature));
        // ds/du = i s².
        [
            first * s + turn * s * s * p,
            Complex64::I * s * s * by_s,
            -s * s * s * (2.0 * by_s + s * by_s_twice),
        ]
    }
}

/// On v = L tan(θ/2), w is exp(iθ), so the aₙ are Fourier coefficients. `None` if they do not fall.
fn series(function: &Function, centre: f64, width: f64, round_off: f64) -> Option<Vec<Complex64>> {
    let mut planner = FftPlanner::new();
    for power in SERIES_LENGTHS {
        let count = 1 << power;
        let sample = |angle: f64| {
            let v = width * (0.5 * angle).tan();
            (width * width + v * v) * function((centre + v).into()) / count as f64
        };
        let mut terms: Vec<Complex64> = midpoints([0.0, TAU], count).map(sample).collect();
        planner.plan_fft_forward(count).process(&mut terms);
        terms.truncate(count / 2);
        // The samples start half a step from θ = 0.
        terms
            .iter_mut()
            .zip(0..)
            .for_each(|(term, n)| *term *= Complex64::cis(-PI * f64::from(n) / count as f64));
        let size = |terms: &[Complex64]| max_abs(terms.iter().map(|term| term.norm()));
        let floor =
            CONVERGED[usize::from(power == *SERIES_LENGTHS.end())] * size(&terms) + round_off * width * width;
        if !floor.is_finite() {
            return None;
        } else if size(&terms[3 * count / 8..]) <= floor {
            terms.truncate(terms.iter().rposition(|term| term.norm() > floor).map_or(1, |last| last + 1));
            return Some(terms);
        }
    }
    None
}

fn polygon(function: &Function, [low, high]: [f64; 2], round_off: f64) -> Vec<[f64; 2]> {
    let corner = |v: f64| [v, Some(function(v.into()).re).filter(|f| f.is_finite()).unwrap_or(0.0)];
    let side = (high - low) / FIRST_SIDES as f64;
    // A stack of the corners still to come, the nearest on top, each with the halvings of the side before it.
    let mut ahead: Vec<([f64; 2], usize)> =
        (1..=FIRST_SIDES).rev().map(|i| (corner(low + side * i as f64), 0)).collect();
    let tolerance = POLYGON_TOLERANCE * max_abs(ahead.iter().map(|([_, f], _)| *f)) + round_off;
    let edge = side / f64::from(1 << MOST_HALVINGS);
    let mut corners = vec![[low - edge, 0.0], corner(low)];
    while let Some((next, halvings)) = ahead.pop() {
        let last = corners[corners.len() - 1];
        let middle = corner(0.5 * (last[0] + next[0]));
        let is_bent = (middle[1] - 0.5 * (last[1] + next[1])).abs() > tolerance;
        if is_bent && halvings < MOST_HALVINGS && corners.len() < MOST_CORNERS {
            ahead.extend([(next, halvings + 1), (middle, halvings + 1)]);
        } else {
            corners.push(next);
        }
    }
    corners.push([high + edge, 0.0]);
    corners
}

/// A side of slope m from a to b adds m ln((b − u)/(a − u)) to G′.
fn of_polygon(corners: &[[f64; 2]], u: Complex64) -> [Complex64; 3] {
    /// Below this ratio of a side's length to its distance, the logarithm would lose digits.
    const FAR: f64 = 1e-4;
    // On the axis itself, the value from above is meant.
    let u = if u.im == 0.0 { Complex64::new(u.re, f64::MIN_POSITIVE.sqrt()) } else { u };
    let mut sums = [Complex64::ZERO; 3];
    for side in corners.windows(2).filter(|side| side[0][1] != 0.0 || side[1][1] != 0.0) {
        let [[a, f_a], [b, f_b]] = [side[0], side[1]];
        let slope = (f_b - f_a) / (b - a);
        let ratio = (b - a) / (0.5 * (a + b) - u);
        let logarithm = if ratio.norm_sqr() < FAR * FAR {
            ratio + ratio.powi(3) / 12.0
        } else {
            (b - u).ln() - (a - u).ln()
        };
        sums[0] += 0.5 * (f_a + f_b) * logarithm + (f_b - f_a) * (1.0 - logarithm / ratio);
        sums[1] += slope * logarithm;
        sums[2] += (f_b - f_a) / ((a - u) * (b - u));
    }
    sums
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn round_off_alone_needs_no_terms() {
        let noise = |v: Complex64| (1e-16 * (1e9 * v.re).sin() * (-v.re * v.re).exp()).into();
        let cauchy = Cauchy::new(Arc::new(noise), 0.0, 1.0, [-6.0, 6.0], 1e-15);
        assert!(matches!(cauchy.form, Form::Series(terms) if terms.len() == 1));
    }

    #[test]
    fn a_lorentzian_is_continued_and_a_box_is_not() {
        let lorentzian =
            Cauchy::new(Arc::new(|v: Complex64| 0.2 / (PI * (v * v + 0.04))), 0.1, 0.5, [-9.0, 9.0], 0.0);
        let in_box =
            |v: Complex64| if v.im == 0.0 { f64::from(v.re.abs() < 1.0).into() } else { f64::NAN.into() };
        let box_shape = Cauchy::new(Arc::new(in_box), 0.0, 1.0, [-3.1, 3.0], 0.0);
        assert!(lorentzian.is_continued() && !box_shape.is_continued());
        for u in [Complex64::new(0.3, 0.4), Complex64::new(2.0, 0.0), Complex64::new(-1.5, -0.7)] {
            let s = (u + Complex64::new(0.0, 0.2)).inv();
            for (found, exact) in lorentzian.at(u).into_iter().zip([-s, s * s, -2.0 * s * s * s]) {
                assert!((found - exact).norm() < 1e-6, "{found} against {exact}");
            }
            let exact = [((u - 1.0) / (u + 1.0)).ln(), 2.0 / (u * u - 1.0), -4.0 * u / (u * u - 1.0).powi(2)];
            for (found, exact) in box_shape.at(u).into_iter().zip(exact) {
                assert!((found - exact).norm() < 1e-6, "{found} against {exact}");
            }
        }
    }
}
