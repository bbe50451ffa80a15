//! Counting the zeros of an analytic function, and finding those that a search has missed.
//!
//! Along a closed path, such a function turns round zero once for each zero inside.

use std::f64::consts::TAU;

use num_complex::Complex64;

/// Between two samples the function may turn by this angle, and by the second if it went on as at either of them.
const WIDEST_TURN: f64 = 1.0;
const WIDEST_FORESEEN_TURN: f64 = 1.5;
/// A gap between samples is halved this many times at most.
const MOST_HALVINGS: u32 = 60;
/// A search counts in no more rectangles than this.
const MOST_RECTANGLES: usize = 400;

/// Its lower left corner and its upper right one.
pub type Rectangle = [Complex64; 2];

/// A function with no poles above the real axis.
pub struct Analytic<F> {
    /// Its value and its derivative.
    pub function: F,
    /// Places on the real axis in rising order, as close together as its features there are narrow.
    pub marks: Vec<f64>,
}

#[derive(Clone, Copy)]
struct Sample {
    place: Complex64,
    value: Complex64,
    /// |f′/f|.
    turning_rate: f64,
}

impl<F: Fn(Complex64) -> (Complex64, Complex64)> Analytic<F> {
    /// The number of zeros in a rectangle above the real axis.
    pub fn count(&self, [low, high]: Rectangle) -> i32 {
        let corners = [low, Complex64::new(high.re, low.im), high, Complex64::new(low.re, high.im)];
        let corners = corners.map(|corner| self.sample(corner));
        let sides = (0..4).map(|side| self.turn(corners[side], corners[(side + 1) % 4], MOST_HALVINGS));
        (sides.sum::<f64>() / TAU).round() as i32
    }

    /// The zeros in a rectangle that are not `known`. Any part that holds too few is halved, until `polish` reaches a
    /// new zero from its centre.
    pub fn missing(
        &self,
        rectangle: Rectangle,
        known: &[Complex64],
        polish: impl Fn(Complex64) -> Option<Complex64>,
    ) -> Vec<Complex64> {
        /// Two zeros are one if they are this share of the rectangle's diagonal apart.
        const SAME_ZERO: f64 = 1e-6;
        /// A cut is made a little off centre, because a zero is often at the centre.
        const CUT: f64 = 0.4871;
        let mut zeros = known.to_vec();
        let mut rectangles = vec![rectangle];
        for _ in 0..MOST_RECTANGLES {
            let Some(rectangle @ [low, high]) = rectangles.pop() else { break };
            let is_inside =
                |z: &Complex64| (low.re..high.re).contains(&z.re) && (low.im..high.im).contains(&z.im);
            if self.count(rectangle) <= zeros.iter().filter(|zero| is_inside(zero)).count() as i32 {
                continue;
            }
            let size = high - low;
            let is_new = |z: &Complex64| zeros.iter().all(|zero| (zero - z).norm() > SAME_ZERO * size.norm());
            if let Some(zero) = polish(low + 0.5 * size).filter(is_inside).filter(is_new) {
                zeros.push(zero);
                rectangles.push(rectangle);
            } else {
                let longer_side =
                    if size.re > size.im { size.re.into() } else { Complex64::new(0.0, size.im) };
                rectangles.extend([[low, high - (1.0 - CUT) * longer_side], [low + CUT * longer_side, high]]);
            }
        }
        zeros.split_off(known.len())
    }

    fn sample(&self, place: Complex64) -> Sample {
        let (value, slope) = (self.function)(place);
        Sample { place, value, turning_rate: slope.norm() / value.norm() }
    }

    /// How far the function turns on the straight way between two samples.
    fn turn(&self, from: Sample, to: Sample, halvings: u32) -> f64 {
        let angle = to.value.fdiv(from.value).arg();
        let middle = 0.5 * (from.place + to.place);
        let length = (to.place - from.place).norm();
        // A feature on the axis is blurred at a height above it.
        let marks_below = |place: f64| self.marks.partition_point(|mark| *mark < place);
        let marks_near = marks_below(middle.re + length) - marks_below(middle.re - length);
        let may_hide_a_turn = marks_near > 2 && length > from.place.im.min(to.place.im);
        let foreseen = length * from.turning_rate.max(to.turning_rate);
        let is_too_far = angle.abs() > WIDEST_TURN || foreseen > WIDEST_FORESEEN_TURN || may_hide_a_turn;
        if !is_too_far || halvings == 0 || middle == from.place || middle == to.place {
            return angle;
        }
        let middle = self.sample(middle);
        self.turn(from, middle, halvings - 1) + self.turn(middle, to, halvings - 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn zeros_are_counted_and_found_however_near_to_each_other_and_to_the_axis() {
        let above =
            [[0.0, 1.0], [2.0, 1e-7], [2.001, 1e-7], [-3.0, 0.4]].map(|[re, im]| Complex64::new(re, im));
        let below = [Complex64::new(1.0, -1e-9), Complex64::new(-3.0, -0.4)];
        let function = |z: Complex64| {
            let factors = || above.iter().chain(&below).map(|zero| z - zero);
            let value: Complex64 = factors().product();
            (value, value * factors().map(|factor| factor.finv()).sum::<Complex64>())
        };
        let newton = |mut z: Complex64| {
            for _ in 0..8 {
                let (value, slope) = function(z);
                if value.norm() < 1e-14 {
                    return Some(z);
                }
                z -= value / slope;
            }
            None
        };
        let analytic = Analytic { function, marks: Vec::new() };
        let rectangle = [Complex64::new(-10.0, 1e-11), Complex64::new(10.0, 10.0)];
        assert_eq!(analytic.count(rectangle), 4);
        let found = analytic.missing(rectangle, &above[..1], newton);
        assert_eq!(found.len(), 3, "{found:?}");
        assert!(above[1..].iter().all(|zero| found.iter().any(|it| (it - zero).norm() < 1e-10)));
    }
}
