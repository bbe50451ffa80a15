//! One Maxwellian, and the fastest and the slowest wave that it carries.

use std::f64::consts::PI;

use super::Species;

pub struct Beam {
    pub plasma_frequency: f64,
    pub drift: f64,
    thermal_speed: f64,
    pub mass: f64,
}

/// The three parts of Bohm and Gross's frequency with its Doppler shift, √(ω_p² + 3k²σ²) + k|u|.
pub struct BohmGross {
    pub plasma: f64,
    pub thermal: f64,
    pub doppler: f64,
}

impl BohmGross {
    pub fn new(plasma_frequency: f64, k: f64, thermal_speed: f64, drift: f64) -> Self {
        Self { plasma: plasma_frequency, thermal: 3f64.sqrt() * k * thermal_speed, doppler: k * drift.abs() }
    }

    pub fn frequency(&self) -> f64 {
        self.plasma.hypot(self.thermal) + self.doppler
    }
}

impl Beam {
    pub fn all(species: &[Species]) -> impl Iterator<Item = Self> {
        species.iter().flat_map(|species| {
            species.beams.iter().map(|part| Self {
                plasma_frequency: species.charge.abs() * (part.density / species.mass).sqrt(),
                drift: part.drift,
                thermal_speed: part.thermal_speed(species.mass),
                mass: species.mass,
            })
        })
    }

    pub fn fastest_wave(&self, plasma_frequency: f64, k: f64) -> BohmGross {
        BohmGross::new(plasma_frequency, k, self.thermal_speed, self.drift)
    }

    pub fn doppler_shift(&self, k: f64) -> f64 {
        k * self.drift.abs()
    }

    /// |ω| of the wave that runs backwards on the beam, at the k where the drift brings it to rest.
    /// `other` is the plasma frequency of what the beam drifts through.
    pub fn frequency_at_resonance(&self, other: Option<f64>) -> f64 {
        /// Buneman's rate is this times ω_p (ω_other/ω_p)^⅔.
        const BUNEMAN: f64 = 0.7;
        /// Landau's formula for weak damping holds from this phase speed on, in thermal speeds.
        const WEAK_DAMPING_FROM: f64 = 2.0;
        if let Some(other) = other {
            return BUNEMAN * (self.plasma_frequency * other * other).cbrt();
        }
        // Alone, the wave keeps only its damping. Half of Landau's formula stays below that.
        let speed = (self.drift.abs() / self.thermal_speed).max(WEAK_DAMPING_FROM);
        0.5 * self.plasma_frequency * (PI / 8.0).sqrt() * speed.powi(3) * (-0.5 * speed * speed).exp()
    }

    /// At least how far that wave is from rest at `k`, if the beam is alone.
    pub fn detuning(&self, k: f64) -> f64 {
        let thermal_shift = 3.0 * (k * self.thermal_speed).powi(2) / self.plasma_frequency;
        (self.doppler_shift(k) - self.plasma_frequency).abs() - thermal_shift
    }
}
