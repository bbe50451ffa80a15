//! Where the field comes from, and what follows from that.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FieldLaw {
    /// ∂E/∂t = −J + J_ext.
    Ampere,
    /// Poisson's equation, with electrons that follow the potential at once: n = n₀ exp(−qφ/T).
    Poisson(BoltzmannLaw),
}

/// All that the equations need to know of Boltzmann electrons.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BoltzmannLaw {
    pub charge: f64,
    /// The mean density n₀.
    pub density: f64,
    pub temperature: f64,
}

impl BoltzmannLaw {
    /// q²n₀/T, the inverse square of their Debye length.
    pub fn screening(&self) -> f64 {
        self.charge.powi(2) * self.density / self.temperature
    }
}

impl FieldLaw {
    pub fn boltzmann(self) -> Option<BoltzmannLaw> {
        match self {
            Self::Ampere => None,
            Self::Poisson(law) => Some(law),
        }
    }

    /// The inverse square of the length over which charge is shielded at once.
    pub fn screening(self) -> f64 {
        self.boltzmann().map_or(0.0, |law| law.screening())
    }

    /// Whether the plasma oscillates at ω_p, however long the wave. Otherwise it has only slow waves, like sound.
    pub fn has_plasma_oscillation(self) -> bool {
        self == Self::Ampere
    }

    /// Whether the methods conserve energy to round-off, and not only to their order.
    pub fn keeps_energy_exactly(self) -> bool {
        self == Self::Ampere
    }
}
