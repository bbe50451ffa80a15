//! The numbers that a lesson states, written `{−0.153: rate 1}`.

use super::{
    measurement::{Measurement, number},
    observable::BOUND,
};
use crate::{
    numerics::{formula::Formula, rounded},
    physics::diagnostics::history::History,
    plots::figure::power_of_ten,
};

/// How far a run may be from a stated number, in units of its last digit. Rounding alone gives 0.5.
const TOLERANCE: f64 = 0.55;

#[derive(Clone, Debug, PartialEq)]
pub struct StatedNumber {
    /// As the lesson's author wrote it.
    written: String,
    pub value: f64,
    measurement: Measurement,
}

impl StatedNumber {
    /// Reads `NUMBER: MEASUREMENT`.
    pub(super) fn parse(text: &str) -> Result<Self, String> {
        let (written, method) =
            text.split_once(':').ok_or("write the number, a colon, and how to measure it")?;
        Ok(Self {
            written: written.trim().into(),
            measurement: Measurement::parse(method)?,
            value: number(written)?,
        })
    }

    /// As the reader sees it: `2e-3` becomes 2×10⁻³, and `1e-3` becomes 10⁻³.
    pub fn typeset(&self) -> String {
        if let Some((digits, exponent)) = self.written.split_once('e')
            && let Ok(exponent) = exponent.parse()
        {
            let power = power_of_ten(exponent);
            return if digits == "1" { power } else { format!("{digits}×{power}") };
        }
        self.written.clone()
    }

    /// Whether `found` rounds to the number as it is written, or lies below it if it is a bound.
    fn agrees_with(&self, found: f64) -> bool {
        if self.measurement.observable.key() == BOUND {
            return found < self.value;
        }
        let (digits, exponent) = self.written.split_once(['e', 'E']).unwrap_or((&self.written, "0"));
        let decimals = digits.split_once('.').map_or(0, |(_, decimals)| decimals.len());
        let last_digit = 10f64.powf(Formula::constant(exponent).unwrap_or(0.0) - decimals as f64);
        (found - self.value).abs() <= TOLERANCE * last_digit
    }

    /// Compares it with a step's runs. The error says what is wrong.
    pub(super) fn check(&self, histories: &[&History]) -> Result<(), String> {
        let written = &self.written;
        let name = self.measurement.observable.key();
        match self.measurement.value(histories) {
            Some(found) if self.agrees_with(found) => Ok(()),
            Some(found) => {
                Err(format!("it states {written} for {name}, but the run gives {}", rounded(found, 5)))
            }
            None => Err(format!(
                "{name} cannot be measured for {written}; check its mode, column, window and run"
            )),
        }
    }
}
