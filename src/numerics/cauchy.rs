//! The Cauchy integral G(u) = ∫ F(v)/(v − u) dv of a real function, continued from above the real axis.

use std::{
    f64::consts::{PI, TAU},
    sync::{Arc, OnceLock},
};

use num_complex::Complex64;

use super::{
    extent, max_abs, midpoints,
    piecewise::{LINE, ORDER, Piece, RULE, pieces},
};

/// F at real and complex v. Where it has corners, the piece that holds at the real part of v is continued.
pub type Function = Arc<dyn Fn(Complex64) -> Complex64 + Send + Sync>;

/// Within this many half-widths of a piece's centre, Gauss's rule no longer gives its integral.
const NEAR: f64 = 1.5;
/// Derivatives of F are taken over this share of the distance in which it changes.
const NUDGE: f64 = 2e-5;

#[derive(Clone)]
pub struct Cauchy {
    function: Function,
    parts: Vec<Part>,
    /// Where F is infinite, below the real axis.
    poles: OnceLock<Vec<Complex64>>,
    /// Whether F has been cut off, because its tails never fall.
    pub is_cut: bool,
}

/// One piece of F, ready to be integrated.
#[derive(Clone)]
struct Part {
    /// F, F′ and F″.
    polynomials: [Piece; 3],
    /// At each node: v, and F and F′ times the node's weight.
    nodes: Vec<[f64; 3]>,
}

impl Cauchy {
    /// F is taken on the whole line, and as zero where it makes no sense. If its tails never fall, it is taken as zero
    /// outside `range`. `probes` and `round_off` are as for [`pieces`].
    pub fn new(whole: Function, range: [f64; 2], probes: &[f64], round_off: f64) -> Self {
        /// Tails have fallen if they are under this share of F's peak at the ends of the line.
        const FALLEN: f64 = 1e-6;
        const SAMPLES: usize = 128;
        let on_axis = |function: &Function, v: f64| Some(function(v.into()).re).filter(|f| f.is_finite());
        let peak = max_abs(midpoints(range, SAMPLES).filter_map(|v| on_axis(&whole, v)));
        // A tail that rises may have overflowed by the end of the line, so it is looked at on the way there too.
        let far = [1.0, 0.1].into_iter().flat_map(|share| LINE.map(|end| share * end));
        let beyond = [2.0, 4.0, 8.0].into_iter().flat_map(|times| range.map(|end| times * end));
        let falls = far.filter_map(|v| on_axis(&whole, v)).all(|f| f.abs() <= FALLEN * peak + round_off)
            && beyond.filter_map(|v| on_axis(&whole, v)).all(|f| f.abs() <= peak / FALLEN + round_off);
        let function: Function = if falls {
            whole
        } else {
            Arc::new(move |v| if (range[0]..range[1]).contains(&v.re) { whole(v) } else { Complex64::ZERO })
        };
        let pieces = pieces(&|v| on_axis(&function, v).unwrap_or(0.0), probes, round_off);
        let parts = pieces.into_iter().map(Part::new).collect();
        Self { function, parts, poles: OnceLock::new(), is_cut: !falls }
    }

    /// Whether F has no jump and no kink.
    pub fn is_smooth(&self) -> bool {
        self.pieces().all(|piece| !piece.is_corner)
    }

    pub fn pieces(&self) -> impl Iterator<Item = &Piece> {
        self.parts.iter().map(|part| &part.polynomials[0])
    }

    pub fn poles(&self) -> &[Complex64] {
        self.poles.get_or_init(|| self.find_poles())
    }

    /// The interval outside which F stays under this `share` of its peak.
    pub fn extent(&self, share: f64) -> [f64; 2] {
        let points = || self.pieces().flat_map(|piece| piece.nodes().map(|v| [v, piece.at(v)]));
        let least = share * max_abs(points().map(|[_, f]| f));
        extent(points().filter(|[_, f]| *f >= least).map(|[v, _]| v))
    }

    /// G alone.
    pub fn value(&self, u: Complex64) -> Complex64 {
        if u.im >= 0.0 {
            return self.at(u)[0];
        }
        let pole = if self.is_defined(u.re) { (self.function)(u) } else { Complex64::ZERO };
        self.above(u.conj())[0].conj() + Complex64::I * TAU * pole
    }

    /// G, G′ and G″.
    pub fn at(&self, u: Complex64) -> [Complex64; 3] {
        if u.im > 0.0 {
            return self.above(u);
        }
        if u.im == 0.0 {
            // The slope of F sets a weak rate of damping, so it is taken from F itself, to all its digits.
            let mut integrals = self.above(Complex64::new(u.re, f64::MIN_POSITIVE.sqrt()));
            integrals[1].im = PI * self.slope(u.re);
            return integrals;
        }
        // Landau's contour passes under the pole at v = u, which adds 2πi F(u) to the plain integral.
        let to_poles = self.poles().iter().map(|pole| (u - pole).norm());
        let smooth_for = self.piece_near(u.re).map_or(1.0, |piece| piece.half_width).max(-u.im);
        let pole = self.with_derivatives(u, NUDGE * to_poles.fold(smooth_for, f64::min));
        let mirrored = self.above(u.conj());
        std::array::from_fn(|order| mirrored[order].conj() + Complex64::I * TAU * pole[order])
    }

    /// dF/dv on the real axis.
    pub fn slope(&self, v: f64) -> f64 {
        /// F(v + ih) = F(v) + ih F′(v) needs no difference, so h can be this small a share of a piece.
        const STEP: f64 = 1e-8;
        let Some(piece) = self.piece_near(v) else { return 0.0 };
        if piece.is_corner && (v - piece.centre).abs() <= piece.half_width {
            return piece.terms[1] / piece.half_width;
        }
        let step = STEP * piece.half_width;
        let slope = (self.function)(Complex64::new(v, step)).im / step;
        if slope.is_finite() && self.is_defined(v) { slope } else { 0.0 }
    }

    /// Whether F makes sense at `v`, as it does within every piece.
    fn is_defined(&self, v: f64) -> bool {
        let is_held = self.piece_near(v).is_some_and(|piece| (v - piece.centre).abs() <= piece.half_width);
        is_held || (self.function)(v.into()).is_finite()
    }

    /// The piece that holds `v`, or else the next one.
    fn piece_near(&self, v: f64) -> Option<&Piece> {
        let place = self.parts.partition_point(|part| part.polynomials[0].ends()[1] < v);
        self.parts.get(place).or(self.parts.last()).map(|part| &part.polynomials[0])
    }

    /// F, F′ and F″. The differences are taken upwards, so that they keep to one piece.
    fn with_derivatives(&self, v: Complex64, nudge: f64) -> [Complex64; 3] {
        if !self.is_defined(v.re) {
            return [Complex64::ZERO; 3];
        }
        let nudge = Complex64::new(0.0, nudge);
        let [below, value, above] = [v - nudge, v, v + nudge].map(&*self.function);
        [value, (above - below) / (2.0 * nudge), (above - 2.0 * value + below) / (nudge * nudge)]
    }

    fn above(&self, u: Complex64) -> [Complex64; 3] {
        let mut sums = [Complex64::ZERO; 3];
        for part in &self.parts {
            let piece = &part.polynomials[0];
            let z = (u - piece.centre) / piece.half_width;
            let integrals =
                if z.norm_sqr() < NEAR * NEAR { part.by_recurrence(u, z) } else { part.by_rule(u) };
            sums = std::array::from_fn(|order| sums[order] + integrals[order]);
        }
        sums
    }

    /// A piece is narrow because a pole lies not far below it. Newton's method on 1/F′ climbs from there to the pole.
    fn find_poles(&self) -> Vec<Complex64> {
        /// The climb starts this many half-widths below a piece.
        const DEPTHS: [f64; 2] = [1.0, 3.0];
        const MOST_STEPS: usize = 60;
        /// It is given up at this many times the depth of its start.
        const DEEPEST: f64 = 8.0;
        /// As shares of the depth: a step that ends the climb, and how near two poles are that are one.
        const ARRIVED: f64 = 1e-5;
        const SAME_POLE: f64 = 1e-3;
        /// The differences are taken over this share of the last step.
        const FINE: f64 = 1e-3;
        let climb = |mut v: Complex64| {
            let mut stride = -v.im;
            let floor = DEEPEST * v.im;
            for _ in 0..MOST_STEPS {
                let [_, slope, curvature] = self.with_derivatives(v, FINE * stride);
                let step = slope.fdiv(curvature);
                if !step.is_finite() || v.im < floor {
                    return None;
                }
                stride = step.norm().min(-0.5 * v.im);
                v += step * (stride / step.norm());
                if step.norm() < ARRIVED * -v.im {
                    return Some(v);
                }
            }
            None
        };
        let mut poles: Vec<Complex64> = Vec::new();
        for piece in self.pieces().filter(|piece| !piece.is_corner) {
            let starts = DEPTHS.map(|depth| Complex64::new(piece.centre, -depth * piece.half_width));
            for pole in starts.into_iter().filter_map(climb) {
                if poles.iter().all(|known| (known - pole).norm() > SAME_POLE * -pole.im) {
                    poles.push(pole);
                }
            }
        }
        poles
    }
}

impl Part {
    fn new(piece: Piece) -> Self {
        let slope = piece.derivative();
        let curvature = slope.derivative();
        let node = |(v, weight): (f64, &f64)| {
            let dv = 2.0 * piece.half_width * weight;
            [v, dv * piece.at(v), dv * slope.at(v)]
        };
        let nodes = piece.nodes().zip(&RULE.weights).map(node).collect();
        Self { polynomials: [piece, slope, curvature], nodes }
    }

    /// Its share of G, G′ = ∫F′/(v − u) dv and G″ = ∫F′/(v − u)² dv, by Gauss's rule.
    fn by_rule(&self, u: Complex64) -> [Complex64; 3] {
        let mut sums = [Complex64::ZERO; 3];
        for [v, value, slope] in &self.nodes {
            let kernel = (v - u).conj() * (v - u).norm_sqr().recip();
            sums[0] += value * kernel;
            sums[1] += slope * kernel;
            sums[2] += slope * kernel * kernel;
        }
        sums
    }

    /// The same, exactly. With z the place of u in the piece, Iₙ = ∫Pₙ/(ξ − z) dξ obeys the recurrence of Pₙ.
    fn by_recurrence(&self, u: Complex64, z: Complex64) -> [Complex64; 3] {
        let mut integrals = [(1.0 - z).ln() - (-1.0 - z).ln(); ORDER];
        integrals[1] = 2.0 + z * integrals[0];
        for place in 1..ORDER - 1 {
            let n = place as f64;
            integrals[place + 1] =
                ((2.0 * n + 1.0) * z * integrals[place] - n * integrals[place - 1]) / (n + 1.0);
        }
        let integral = |piece: &Piece| piece.terms.iter().zip(&integrals).map(|(term, it)| term * it).sum();
        let mut sums: [Complex64; 3] = self.polynomials.each_ref().map(integral);
        // G″ has been integrated by parts.
        let slope = &self.polynomials[1];
        let [low, high] = slope.ends();
        sums[2] += slope.at(low) * (low - u).finv() - slope.at(high) * (high - u).finv();
        sums
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::piecewise::everywhere;

    const PLACES: [Complex64; 4] = [
        Complex64::new(0.3, 0.4),
        Complex64::new(2.0, 0.0),
        Complex64::new(-1.5, -0.7),
        Complex64::new(40.0, 0.1),
    ];

    fn assert_integrals(cauchy: &Cauchy, exact: impl Fn(Complex64) -> [Complex64; 3]) {
        for u in PLACES {
            for (order, (found, exact)) in cauchy.at(u).into_iter().zip(exact(u)).enumerate() {
                assert!(
                    (found - exact).norm() < [1e-7, 1e-8, 1e-5][order],
                    "at {u}: {found} against {exact}"
                );
            }
        }
    }

    #[test]
    fn round_off_alone_needs_no_pieces() {
        let noise = |v: Complex64| (1e-16 * (1e9 * v.re).sin() * (-v.re * v.re).exp()).into();
        assert_eq!(Cauchy::new(Arc::new(noise), [-6.0, 6.0], &everywhere(), 1e-15).pieces().count(), 0);
    }

    #[test]
    fn lorentzians_have_their_closed_form_and_their_poles_even_if_one_is_faint_narrow_and_off_the_mesh() {
        let humps = [(1.0, Complex64::new(0.0, -0.2)), (1e-5, Complex64::new(12.0, -0.004))];
        let sum = move |v: Complex64| {
            humps.iter().map(|(size, pole)| -size * pole.im / (PI * (v - pole) * (v - pole.conj()))).sum()
        };
        let cauchy = Cauchy::new(Arc::new(sum), [-9.0, 9.0], &everywhere(), 1e-15);
        assert!(cauchy.is_smooth());
        assert_integrals(&cauchy, |u| {
            let of_power =
                |power| humps.iter().map(|(size, pole)| size / (u - pole).powi(power)).sum::<Complex64>();
            [-of_power(1), of_power(2), -2.0 * of_power(3)]
        });
        assert_eq!(cauchy.poles().len(), humps.len(), "{:?}", cauchy.poles());
        for (found, (_, pole)) in cauchy.poles().iter().zip(humps) {
            assert!((found - pole).norm() < -1e-3 * pole.im);
        }
    }

    #[test]
    fn a_box_has_corners_whether_a_step_or_the_mesh_ends_it() {
        let by_step = Cauchy::new(
            Arc::new(|v: Complex64| f64::from(v.re.abs() < 1.0).into()),
            [-3.1, 3.0],
            &everywhere(),
            0.0,
        );
        let by_mesh = Cauchy::new(Arc::new(|_| Complex64::ONE), [-1.0, 1.0], &everywhere(), 0.0);
        for cauchy in [by_step, by_mesh] {
            assert!(!cauchy.is_smooth() && cauchy.pieces().count() == 3);
            assert_integrals(&cauchy, |u| {
                [((u - 1.0) / (u + 1.0)).ln(), 2.0 / (u * u - 1.0), -4.0 * u / (u * u - 1.0).powi(2)]
            });
        }
    }
}
