//! Round numbers along an axis.

use super::scale::Scale;
use crate::numerics::rounded;

/// The step between ticks is one of these times a power of ten.
const STEP_MANTISSAS: [f64; 3] = [1.0, 2.0, 5.0];
const FEWEST_TICKS: usize = 2;
const MOST_TICKS: usize = 60;
/// If the first choice of step gives too few ticks, the range is cut into about this many steps.
const FALLBACK_STEPS: f64 = 4.0;
/// Numbers from 0.1 to 9999 are written in full. Others leave their power of ten to the axis's label.
const PLAIN_EXPONENTS: std::ops::RangeInclusive<i32> = -1..=3;
/// A logarithmic axis within these exponents is labelled 0.01 to 1000, and not with powers of ten.
const PLAIN_LOG_RANGE: [f64; 2] = [-2.5, 3.5];
const MOST_DECIMALS: i32 = 15;

/// A value may exceed a round number by this share of itself, and still be rounded to it.
const ROUNDING_SLACK: f64 = 1e-3;
/// A tick may lie this many steps outside the range, so that round-off does not lose one at an end.
const END_SLACK: f64 = 1e-6;
/// Keeps round-off from putting a power of ten in the decade below.
const EXPONENT_SLACK: f64 = 1e-9;

pub struct Ticks {
    /// Each in the units of the data, with its label.
    pub marks: Vec<(f64, String)>,
    /// A power of ten that the labels leave out, or empty.
    pub multiplier: String,
}

/// The least of 1, 1.5, 2, 3, 4, 5, 6 and 8 times a power of ten that reaches `value`.
pub fn round_up(value: f64) -> f64 {
    first_reaching(value, &[1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 6.0, 8.0])
}

fn first_reaching(value: f64, mantissas: &[f64]) -> f64 {
    let decade = 10f64.powf(value.log10().floor());
    for mantissa in mantissas {
        if mantissa * decade >= value * (1.0 - ROUNDING_SLACK) {
            return mantissa * decade;
        }
    }
    10.0 * decade
}

/// Such as "10⁻³".
pub fn power_of_ten(exponent: i32) -> String {
    const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let mut text = String::from("10");
    for character in exponent.to_string().chars() {
        match character.to_digit(10) {
            Some(digit) => text.push(RAISED[digit as usize]),
            None => text.push('⁻'),
        }
    }
    text
}

/// The exponent of a number in scientific notation.
fn exponent_of(value: f64) -> i32 {
    (value.log10() + EXPONENT_SLACK).floor() as i32
}

/// The multiples of `step` within a range.
fn multiples([low, high]: [f64; 2], step: f64) -> impl Iterator<Item = f64> {
    let first = (low / step - END_SLACK).ceil() as i64;
    let last = (high / step + END_SLACK).floor() as i64;
    (first..=last).take(MOST_TICKS).map(move |index| index as f64 * step)
}

impl Ticks {
    /// About as many as `room`, and no more.
    pub fn new(scale: &Scale, room: f64) -> Self {
        let room = room.max(FEWEST_TICKS as f64);
        let factor = scale.unit.factor;
        // The ticks are round in the units that the user reads, and are then turned into those of the data.
        let spans_a_decade = scale.is_log && scale.range[1] - scale.range[0] >= 1.0;
        let mut ticks = if spans_a_decade {
            Self::logarithmic(scale.range.map(|end| end + factor.log10()), room)
        } else {
            Self::linear(scale.range.map(|end| scale.shown(end)), room)
        };
        for (value, _) in &mut ticks.marks {
            *value = if scale.is_log { (*value / factor).log10() } else { *value / factor };
        }
        ticks
    }

    fn linear([low, high]: [f64; 2], room: f64) -> Self {
        let mut step = first_reaching((high - low) / room, &STEP_MANTISSAS);
        if multiples([low, high], step).count() < FEWEST_TICKS {
            step = first_reaching((high - low) / FALLBACK_STEPS, &STEP_MANTISSAS);
        }
        let magnitude = exponent_of(low.abs().max(high.abs()));
        let exponent = if PLAIN_EXPONENTS.contains(&magnitude) { 0 } else { magnitude };
        let decimals = (exponent - exponent_of(step)).clamp(0, MOST_DECIMALS) as usize;
        let mut marks = Vec::new();
        for value in multiples([low, high], step) {
            let label = if value == 0.0 {
                "0".into()
            } else {
                format!("{:.decimals$}", value / 10f64.powi(exponent)).replace('-', "−")
            };
            marks.push((value, label));
        }
        let multiplier = if exponent == 0 { String::new() } else { power_of_ten(exponent) };
        Self { marks, multiplier }
    }

    /// `low` and `high` are exponents.
    fn logarithmic([low, high]: [f64; 2], room: f64) -> Self {
        let step = ((high - low) / room).ceil().max(1.0);
        let is_plain = low > PLAIN_LOG_RANGE[0] && high < PLAIN_LOG_RANGE[1];
        let mut marks = Vec::new();
        for exponent in multiples([low, high], step) {
            let value = 10f64.powf(exponent);
            let label = if is_plain { rounded(value, 1) } else { power_of_ten(exponent as i32) };
            marks.push((value, label));
        }
        Self { marks, multiplier: String::new() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::plots::figure::{AxisKey, Unit};

    fn labels(scale: &Scale) -> String {
        let ticks = Ticks::new(scale, 5.0);
        let labels: Vec<&str> = ticks.marks.iter().map(|(_, label)| label.as_str()).collect();
        format!("{}: {}", scale.label(&ticks.multiplier), labels.join(" "))
    }

    #[test]
    fn labels_are_short_and_carry_the_unit() {
        let scale = |name, factor, range| Scale::new(AxisKey::default(), "q", Unit { name, factor }, range);
        assert_eq!(labels(&scale("", 1.0, [-1.0, 1.0])), "q: −1.0 −0.5 0 0.5 1.0");
        assert_eq!(labels(&scale("1/s", 1.0, [0.0, 3e-4])), "q [10⁻⁴/s]: 0 1 2 3");
        assert_eq!(labels(&scale("m", 3.97, [0.0, 426.6])), "q [m]: 0 500 1000 1500");
        assert_eq!(
            labels(&Scale { is_log: true, ..scale("V", 0.5, [-8.0, 0.0]) }),
            "q [V]: 10⁻⁸ 10⁻⁶ 10⁻⁴ 10⁻²"
        );
    }
}
