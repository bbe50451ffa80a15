//! Round numbers along an axis.

use super::Scale;
use crate::numerics::rounded;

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
    decade * mantissas.iter().find(|mantissa| *mantissa * decade >= value * (1.0 - 1e-3)).unwrap_or(&10.0)
}

pub fn power_of_ten(exponent: i32) -> String {
    const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let raise = |digit: char| digit.to_digit(10).map_or('⁻', |digit| RAISED[digit as usize]);
    "10".chars().chain(exponent.to_string().chars().map(raise)).collect()
}

fn multiples([low, high]: [f64; 2], step: f64) -> impl Iterator<Item = f64> {
    const MOST: usize = 60;
    ((low / step - 1e-6).ceil() as i64..=(high / step + 1e-6).floor() as i64)
        .take(MOST)
        .map(move |i| i as f64 * step)
}

impl Ticks {
    /// About as many as `room`, and no more.
    pub fn new(scale: &Scale, room: f64) -> Self {
        let (room, factor) = (room.max(2.0), scale.unit.factor);
        let shown = scale.range.map(|end| scale.shown(end));
        let mut ticks = if scale.is_log && scale.range[1] - scale.range[0] >= 1.0 {
            Self::logarithmic(scale.range.map(|end| end + factor.log10()), room)
        } else {
            Self::linear(shown, room)
        };
        for (value, _) in &mut ticks.marks {
            *value = if scale.is_log { (*value / factor).log10() } else { *value / factor };
        }
        ticks
    }

    fn linear([low, high]: [f64; 2], room: f64) -> Self {
        let mut step = first_reaching((high - low) / room, &[1.0, 2.0, 5.0]);
        if multiples([low, high], step).count() < 2 {
            step = first_reaching((high - low) / 4.0, &[1.0, 2.0, 5.0]);
        }
        let magnitude = (low.abs().max(high.abs()).log10() + 1e-9).floor() as i32;
        let exponent = if (-1..=3).contains(&magnitude) { 0 } else { magnitude };
        let decimals = (exponent - (step.log10() + 1e-9).floor() as i32).clamp(0, 15) as usize;
        let label = |value: f64| match value {
            0.0 => "0".into(),
            _ => format!("{:.decimals$}", value / 10f64.powi(exponent)).replace('-', "−"),
        };
        let multiplier = if exponent == 0 { String::new() } else { power_of_ten(exponent) };
        Self { marks: multiples([low, high], step).map(|value| (value, label(value))).collect(), multiplier }
    }

    fn logarithmic(range: [f64; 2], room: f64) -> Self {
        let step = ((range[1] - range[0]) / room).ceil().max(1.0);
        let is_plain = range[0] > -2.5 && range[1] < 3.5;
        let label = |exponent: f64| {
            if is_plain { rounded(10f64.powf(exponent), 1) } else { power_of_ten(exponent as i32) }
        };
        Self {
            marks: multiples(range, step).map(|exponent| (10f64.powf(exponent), label(exponent))).collect(),
            multiplier: String::new(),
        }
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
