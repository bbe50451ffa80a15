//! A function on the whole line as polynomials, in pieces that are as narrow as its features need.

use std::sync::LazyLock;

use super::{
    legendre::{Gauss, inverse_norm, legendre},
    max_abs, midpoints,
};

/// The terms of each polynomial.
pub const ORDER: usize = 16;
pub static RULE: LazyLock<Gauss> = LazyLock::new(|| Gauss::new(ORDER));

/// The line ends here. It is lopsided, so that halving it never cuts at a round number, where a jump may be.
pub const LINE: [f64; 2] = [-1.0371e5, 0.9713e5];
/// A polynomial keeps within this share of the largest value in its piece.
const TOLERANCE: f64 = 1e-11;
/// A piece that still holds a jump or a kink at this width becomes a straight line. So do all that are left, if there
/// are more than the second figure.
const NARROWEST: f64 = 1e-9;
const MOST_UNRESOLVED: usize = 256;

pub type Terms = [f64; ORDER];

#[derive(Clone, Debug)]
pub struct Piece {
    pub centre: f64,
    pub half_width: f64,
    /// The factors of the Legendre polynomials.
    pub terms: Terms,
    /// Whether it is only a straight line across a jump or a kink.
    pub is_corner: bool,
}

impl Piece {
    fn new([low, high]: [f64; 2], terms: Terms, is_corner: bool) -> Self {
        Self { centre: 0.5 * (low + high), half_width: 0.5 * (high - low), terms, is_corner }
    }

    pub fn ends(&self) -> [f64; 2] {
        [self.centre - self.half_width, self.centre + self.half_width]
    }

    /// Where the nodes of [`RULE`] lie.
    pub fn nodes(&self) -> impl Iterator<Item = f64> {
        RULE.nodes.iter().map(|node| self.centre + self.half_width * node)
    }

    pub fn at(&self, place: f64) -> f64 {
        let xi = (place - self.centre) / self.half_width;
        let mut lower = 0.0;
        let mut value = 1.0;
        let mut sum = 0.0;
        for (term, n) in self.terms.iter().zip((0..).map(f64::from)) {
            sum += term * value;
            let higher = ((2.0 * n + 1.0) * xi * value - n * lower) / (n + 1.0);
            lower = value;
            value = higher;
        }
        sum
    }

    /// Pₙ′ is the sum of (2m + 1) Pₘ over m = n − 1, n − 3 and so on.
    pub fn derivative(&self) -> Self {
        let term = |m: usize| inverse_norm(m) * self.terms[m..].iter().skip(1).step_by(2).sum::<f64>();
        Self { terms: std::array::from_fn(|m| term(m) / self.half_width), ..*self }
    }
}

/// Places all over the line: evenly spaced near zero, and in a fixed ratio further out.
pub fn everywhere() -> Vec<f64> {
    const COUNT: usize = 4096;
    const EVEN_WITHIN: f64 = 1e-2;
    const FURTHEST: f64 = 1e3;
    let end = (FURTHEST / EVEN_WITHIN).asinh();
    midpoints([-end, end], COUNT).map(|step| EVEN_WITHIN * step.sinh()).collect()
}

/// The pieces of `function` from left to right, without those in which it is zero. They are held to it at the rising
/// `probes`, so that no narrow peak hides between their nodes. Its values are in doubt by `round_off`.
pub fn pieces(function: &dyn Fn(f64) -> f64, probes: &[f64], round_off: f64) -> Vec<Piece> {
    let fitter =
        Fitter { function, probes: probes.iter().map(|at| [*at, function(*at)]).collect(), round_off };
    let mut done = Vec::new();
    let mut unresolved = vec![LINE];
    while !unresolved.is_empty() {
        let is_hopeless = unresolved.len() > MOST_UNRESOLVED;
        for ends @ [low, high] in std::mem::take(&mut unresolved) {
            match fitter.polynomial(ends) {
                Some(piece) => done.push(piece),
                None if is_hopeless || high - low < NARROWEST => done.push(fitter.line(ends)),
                None => unresolved.extend([[low, 0.5 * (low + high)], [0.5 * (low + high), high]]),
            }
        }
    }
    done.retain(|piece| piece.terms.iter().any(|term| *term != 0.0));
    done.sort_by(|a, b| a.centre.total_cmp(&b.centre));
    fitter.joined(done)
}

struct Fitter<'a> {
    function: &'a dyn Fn(f64) -> f64,
    /// Places in rising order, each with its value.
    probes: Vec<[f64; 2]>,
    round_off: f64,
}

impl Fitter<'_> {
    /// `None` if no one polynomial follows the function between these ends.
    fn polynomial(&self, ends @ [low, high]: [f64; 2]) -> Option<Piece> {
        /// The errors of the terms add up to this many times that of one.
        const ADDED_UP: f64 = 2.0 * ORDER as f64;
        static PROJECTION: LazyLock<[Terms; ORDER]> = LazyLock::new(|| {
            let entry = |n, i: usize| inverse_norm(n) * RULE.weights[i] * legendre(n, RULE.nodes[i]);
            std::array::from_fn(|n| std::array::from_fn(|i| entry(n, i)))
        });
        let mut piece = Piece::new(ends, [0.0; ORDER], false);
        let values: Vec<f64> = piece.nodes().map(self.function).collect();
        let tolerance = TOLERANCE * max_abs(values.iter().copied()) + self.round_off;
        piece.terms = PROJECTION.map(|row| super::dot(&row, &values));
        if max_abs(piece.terms) <= self.round_off {
            piece.terms = [0.0; ORDER];
        }
        let probes_below = |end: f64| self.probes.partition_point(|[place, _]| *place < end);
        let at_ends = [low, high].into_iter().map(|end| [end, (self.function)(end)]);
        let mut checks = self.probes[probes_below(low)..probes_below(high)].iter().copied().chain(at_ends);
        let has_converged = max_abs(piece.terms[ORDER - 2..].iter().copied()) <= tolerance;
        let is_near = |[place, value]: [f64; 2]| (piece.at(place) - value).abs() <= ADDED_UP * tolerance;
        (has_converged && checks.all(is_near)).then_some(piece)
    }

    fn line(&self, ends: [f64; 2]) -> Piece {
        let left = (self.function)(ends[0]);
        let right = (self.function)(ends[1]);
        let mut terms = [0.0; ORDER];
        terms[0] = 0.5 * (right + left);
        terms[1] = 0.5 * (right - left);
        Piece::new(ends, terms, true)
    }

    /// Closing in on a corner leaves many narrow pieces to either side, where one will do.
    fn joined(&self, pieces: Vec<Piece>) -> Vec<Piece> {
        let mut joined: Vec<Piece> = Vec::new();
        for piece in pieces {
            if let Some(last) = joined.last_mut().filter(|last| !last.is_corner && !piece.is_corner)
                && let Some(both) = self.polynomial([last.ends()[0], piece.ends()[1]])
            {
                *last = both;
            } else {
                joined.push(piece);
            }
        }
        joined
    }
}
