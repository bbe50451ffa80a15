//! What a fit finds.

use num_complex::Complex64;
use serde::{Deserialize, Serialize};

/// A wave exp(−iωt + γt).
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Wave {
    pub omega: f64,
    pub gamma: f64,
    /// Its |Eₙ| at the start of the window.
    pub amplitude: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct WaveFit {
    /// The strongest wave that grows, however faint, or else the strongest. Of two equal ones, that with the higher ω.
    pub lead: Wave,
    /// Those that carry a good part of the signal too.
    pub others: Vec<Wave>,
    /// Of the lead's ω and γ. It is the fit's own, with an allowance for the run's step and mesh.
    pub uncertainty: f64,
    pub window: [f64; 2],
}

impl Wave {
    pub fn frequency(&self) -> Complex64 {
        Complex64::new(self.omega, self.gamma)
    }
}

impl WaveFit {
    /// Whether `frequency` is the lead's, within the uncertainty and this share of itself.
    pub fn matches(&self, frequency: Complex64, slack: f64) -> bool {
        (self.lead.frequency() - frequency).norm() <= slack * frequency.norm() + self.uncertainty
    }
}
