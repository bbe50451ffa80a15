//! Legendre polynomials, Gauss quadrature and Lagrange interpolation on [−1, 1].

use std::{array::from_fn, f64::consts::PI};

use super::dot;

/// The most basis functions along one direction of a cell: degree 3, plus one.
pub const MAX_ORDER: usize = 4;

/// One number per basis function along a direction; unused entries are zero.
pub type Weights = [f64; MAX_ORDER];

/// Pₙ(ξ) and its derivative.
fn with_slope(n: usize, xi: f64) -> (f64, f64) {
    let mut lower = 0.0;
    let mut value = 1.0;
    let mut slope = 0.0;
    for k in (0..n).map(|k| k as f64) {
        // Bonnet's recurrence: (k + 1) Pₖ₊₁ = (2k + 1) ξ Pₖ − k Pₖ₋₁.
        let higher = ((2.0 * k + 1.0) * xi * value - k * lower) / (k + 1.0);
        slope = (k + 1.0) * value + xi * slope;
        lower = value;
        value = higher;
    }
    (value, slope)
}

/// Pₙ(ξ), with Pₙ(1) = 1.
pub fn legendre(n: usize, xi: f64) -> f64 {
    with_slope(n, xi).0
}

/// The factor 2n + 1 that turns the cell average of f Pₙ into the coefficient of Pₙ.
#[inline(always)]
pub const fn inverse_norm(n: usize) -> f64 {
    (2 * n + 1) as f64
}

/// The Lagrange polynomials ℓₚ of up to [`MAX_ORDER`] Gauss nodes, each over its weight wₚ.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct NodalPolynomials {
    /// The Legendre coefficients of each.
    modes: [Weights; MAX_ORDER],
}

impl NodalPolynomials {
    pub fn new(gauss: &Gauss) -> Self {
        let mode = |p: usize, a: usize| {
            if p.max(a) < gauss.nodes.len() { inverse_norm(a) * legendre(a, gauss.nodes[p]) } else { 0.0 }
        };
        Self { modes: from_fn(|p| from_fn(|a| mode(p, a))) }
    }

    pub fn at(&self, xi: f64) -> Weights {
        // These are P₀ to P₃.
        let polynomials = [1.0, xi, 1.5 * xi * xi - 0.5, (2.5 * xi * xi - 1.5) * xi];
        self.modes.map(|modes| dot(&modes, &polynomials))
    }
}

/// A Gauss-Legendre rule. Its weights sum to 1, so it gives cell averages.
#[derive(Clone, Debug, PartialEq)]
pub struct Gauss {
    pub nodes: Vec<f64>,
    pub weights: Vec<f64>,
}

impl Gauss {
    pub fn new(points: usize) -> Self {
        const NEWTON_STEPS: usize = 8;
        // The nodes are the roots of Pₙ.
        let root = |i: usize| {
            let mut xi = -(PI * (i as f64 + 0.75) / (points as f64 + 0.5)).cos();
            for _ in 0..NEWTON_STEPS {
                let (value, slope) = with_slope(points, xi);
                xi -= value / slope;
            }
            xi
        };
        // Averaging with the mirror image makes the rule exactly symmetric.
        let nodes: Vec<f64> = (0..points).map(|i| 0.5 * (root(i) - root(points - 1 - i))).collect();
        let weight = |xi: &f64| 1.0 / ((1.0 - xi * xi) * with_slope(points, *xi).1.powi(2));
        let weights = nodes.iter().map(weight).collect();
        Self { nodes, weights }
    }

    /// The rule repeated on `parts` equal pieces of the cell.
    pub fn composite(&self, parts: usize) -> Self {
        let scale = 1.0 / parts as f64;
        let piece = |part: usize| {
            let centre = (2 * part + 1) as f64 - parts as f64;
            self.points().map(move |(xi, weight)| ((centre + xi) * scale, weight * scale))
        };
        let (nodes, weights) = (0..parts).flat_map(piece).unzip();
        Self { nodes, weights }
    }

    /// Pairs of node and weight.
    pub fn points(&self) -> impl Iterator<Item = (f64, f64)> + Clone {
        self.nodes.iter().copied().zip(self.weights.iter().copied())
    }

    pub fn average(&self, f: impl Fn(f64) -> f64) -> f64 {
        self.points().map(|(xi, weight)| weight * f(xi)).sum()
    }

    /// ℓᵢ(ξ): the polynomial that is 1 at node `i` and 0 at the others.
    pub fn lagrange(&self, i: usize, xi: f64) -> f64 {
        self.weights[i] * self.kernel(i, |n| legendre(n, xi))
    }

    /// dℓᵢ/dξ.
    pub fn lagrange_slope(&self, i: usize, xi: f64) -> f64 {
        self.weights[i] * self.kernel(i, |n| with_slope(n, xi).1)
    }

    fn kernel(&self, i: usize, term: impl Fn(usize) -> f64) -> f64 {
        (0..self.nodes.len()).map(|n| inverse_norm(n) * legendre(n, self.nodes[i]) * term(n)).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rule_is_exact_up_to_twice_its_points() {
        for points in 1..=12 {
            for rule in [Gauss::new(points), Gauss::new(points).composite(3)] {
                for power in 0..2 * points as i32 {
                    let exact = if power % 2 == 0 { 1.0 / f64::from(power + 1) } else { 0.0 };
                    assert!((rule.average(|xi| xi.powi(power)) - exact).abs() < 2e-15);
                }
            }
        }
    }

    #[test]
    fn interpolation_reproduces_a_cubic_and_its_slope() {
        let rule = Gauss::new(4);
        let sum =
            |basis: &dyn Fn(usize) -> f64| -> f64 { (0..4).map(|i| rule.nodes[i].powi(3) * basis(i)).sum() };
        assert!((sum(&|i| rule.lagrange(i, 0.5)) - 0.125).abs() < 1e-15);
        assert!((sum(&|i| rule.lagrange_slope(i, 0.5)) - 0.75).abs() < 1e-14);
    }
}
