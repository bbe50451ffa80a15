//! The field and the current during an acceleration, from their Taylor series.
//!
//! dE/dt = −J + J_ext and dJ/dt = ω_p² (E + E_driver). The plain version is `kick` in `plain/semi_lagrangian.rs`.

use crate::{
    error::{Error, Result},
    message::{message, setting},
    numerics::{max_abs, rounded, simd::*},
    physics::{
        diagnostics::ledger::Account,
        solver::{Plasma, band_sums::Moments},
    },
};

/// The series is summed once for each radian of the oscillation, so there must be a limit to those.
const MOST_RADIANS: f64 = 1e4;
/// The series ends with the term that is this share of the first.
const NEGLIGIBLE: f64 = 1e-17;

/// What an acceleration starts from, at each x node.
pub struct Oscillation {
    pub moments: Moments,
    pub applied: Vec<f64>,
    pub holds_mean_field: bool,
}

impl Oscillation {
    /// Advances the field and the driver's work by a time `h`. Returns the impulse ∫(E + E_driver) dt.
    pub fn advance(mut self, plasma: &mut Plasma, h: f64, instructions: InstructionSet) -> Result<Vec<f64>> {
        let radians = max_abs(self.moments.frequency_squared.iter().copied()).sqrt() * h.abs();
        if radians.is_nan() || radians > MOST_RADIANS {
            let cause = format!(
                "the plasma oscillates through {} radians in a part of one step, which is more than the semi-Lagrangian \
                 method follows. Take a smaller step, or use ",
                rounded(radians, 2)
            );
            return Err(Error::numerical(message![cause, setting("scheme.method", "implicit"), "."]));
        }
        let pieces = radians.ceil().max(1.0);
        let terms = terms_needed(radians / pieces);
        let mut impulse = vec![0.0; plasma.field.len()];
        for _ in 0..pieces as usize {
            vectorized!(instructions, _simd => self.swing(plasma, &mut impulse, h / pieces, terms));
        }
        Ok(impulse)
    }

    /// The same for a time in which the oscillation turns by a radian at most.
    #[inline(always)]
    fn swing(&mut self, plasma: &mut Plasma, impulse: &mut [f64], h: f64, terms: usize) {
        let nodes = impulse.len();
        let mut workspace = vec![0.0; 4 * nodes];
        let (force_term, rest) = workspace.split_at_mut(nodes);
        let (current_term, rest) = rest.split_at_mut(nodes);
        // These two gather the integrals over the time h.
        let (force_sum, current_sum) = rest.split_at_mut(nodes);
        let frequency_squared = &self.moments.frequency_squared[..nodes];
        for i in 0..nodes {
            force_term[i] = plasma.field[i] + self.applied[i];
            current_term[i] = self.moments.current[i];
        }
        for k in 0..terms {
            let span = h / (k + 1) as f64;
            let external = self.external_current(plasma, current_term);
            for i in 0..nodes {
                let force = span * force_term[i];
                force_sum[i] += force;
                current_sum[i] += span * current_term[i];
                force_term[i] = span * (external - current_term[i]);
                current_term[i] = frequency_squared[i] * force;
            }
        }
        let external = self.external_current(plasma, current_sum);
        for i in 0..nodes {
            plasma.field[i] += external - current_sum[i];
            self.moments.current[i] += frequency_squared[i] * force_sum[i];
            impulse[i] += force_sum[i];
        }
        if self.holds_mean_field {
            // A drift would do work against even the round-off in the mean field, and that adds up.
            let mean = plasma.mean(plasma.field.iter().copied());
            plasma.field.iter_mut().for_each(|field| *field -= mean);
        }
        let work = self.applied.iter().zip(current_sum).map(|(applied, current)| applied * *current);
        plasma.ledger.work.book(Account::Driver, plasma.x.length() * plasma.mean(work));
    }

    #[inline(always)]
    fn external_current(&self, plasma: &Plasma, current: &[f64]) -> f64 {
        if self.holds_mean_field { plasma.mean(current.iter().copied()) } else { 0.0 }
    }
}

/// The term in tᵏ is about `radians`ᵏ/k! of the first. Two are needed even with no oscillation, since a
/// current changes the field.
fn terms_needed(radians: f64) -> usize {
    let mut size = 1.0;
    let mut terms = 1;
    while size > NEGLIGIBLE {
        size *= radians / terms as f64;
        terms += 1;
    }
    terms
}
