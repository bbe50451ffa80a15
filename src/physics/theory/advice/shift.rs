//! How far the step and the x mesh move a wave of linear theory.
//!
//! Each changes ε a little, and so moves its root by −Δε/(∂ε/∂ω). `docs/numerics.md` derives both changes.

use num_complex::Complex64;

use crate::{
    numerics::{midpoints, rounded},
    physics::theory::{Dielectric, Prediction, Root, excitation::Excited},
    setup::{FieldLaw, Setup, UNSEEN_CHANGE},
};

/// A wave is out once its frequency, or its rate, is expected to err by this share of itself.
const FREQUENCY_SHARE: f64 = 0.01;
const RATE_SHARE: f64 = 0.03;
/// A frequency is judged against at least this share of the rate, since it may be zero.
const LEAST_FREQUENCY: f64 = 0.25;

/// A wave that a run will show in one mode.
pub struct Wave {
    pub n: usize,
    /// ω + iγ.
    root: Complex64,
    /// The sizes of the errors in ω and in γ, as the real and the imaginary part.
    pub by_step: Complex64,
    pub by_mesh: Complex64,
    tolerated: Complex64,
}

impl Wave {
    /// The one that the step and the x mesh together put out most, if they put out any.
    pub fn most_shifted(setup: &Setup, prediction: &Prediction) -> Option<Self> {
        let dielectric = Dielectric::new(setup).ok()?;
        let mut all = Vec::new();
        for (place, n) in setup.modes.iter().enumerate() {
            all.extend(
                lead_and_rivals(setup, prediction, place)
                    .iter()
                    .map(|root| Self::new(setup, &dielectric, *n, root.complex())),
            );
        }
        let excess = |wave: &Self| wave.excess(wave.by_step + wave.by_mesh);
        all.into_iter().filter(|wave| excess(wave) > 1.0).max_by(|a, b| excess(a).total_cmp(&excess(b)))
    }

    pub fn new(setup: &Setup, dielectric: &Dielectric, n: usize, omega: Complex64) -> Self {
        let k = setup.wave_number(n);
        let chi = -dielectric.at_high_frequency(k);
        let response = Response { setup, k, omega, chi, slope: dielectric.at(k, omega).1 };
        let unseen = UNSEEN_CHANGE / setup.scheme.end_time;
        Self {
            n,
            root: omega,
            by_step: response.shift_by_step(),
            by_mesh: response.shift_by_mesh(),
            tolerated: Complex64::new(
                (FREQUENCY_SHARE * omega.re.abs().max(LEAST_FREQUENCY * omega.im.abs())).max(unseen),
                (RATE_SHARE * omega.im.abs()).max(unseen),
            ),
        }
    }

    /// How many times as large as is tolerated an error is.
    pub fn excess(&self, error: Complex64) -> f64 {
        (error.re / self.tolerated.re).max(error.im / self.tolerated.im)
    }

    /// As in "its rate, -0.0126, by as much as 0.005".
    pub fn account(&self, error: Complex64) -> String {
        let words = |name, value, error| {
            format!("its {name}, {}, by as much as {}", rounded(value, 3), rounded(error, 1))
        };
        if error.re / self.tolerated.re > error.im / self.tolerated.im {
            words("frequency", self.root.re, error.re)
        } else {
            words("rate", self.root.im, error.im)
        }
    }
}

/// The leading wave of a recorded mode, and any that is nearly as strong from the start of the run to its end.
/// That is stricter than what an expansion counts as shown, because a faint wave is not worth a warning.
fn lead_and_rivals(setup: &Setup, prediction: &Prediction, place: usize) -> Vec<Root> {
    const NEARLY: f64 = 0.3;
    let Some(lead) = prediction.roots.get(place).copied().flatten() else { return Vec::new() };
    let excited = &prediction.excited[place];
    let Some(own) = excited.iter().find(|wave| wave.root == lead) else { return vec![lead] };
    let is_rival = |wave: &&Excited| {
        let fading = ((wave.root.gamma - lead.gamma) * setup.scheme.end_time).exp().min(1.0);
        fading * wave.amplitude.norm() >= NEARLY * own.amplitude.norm()
    };
    excited.iter().filter(is_rival).map(|wave| wave.root).collect()
}

/// The upwind flux damps a ripple that streams at v. This is that rate over |k v|, for degree p:
///
/// ```text
/// d = ½ [p!/(2p + 1)!]² (kΔx)^(2p + 1).
/// ```
pub fn upwind_damping(setup: &Setup, k: f64) -> f64 {
    let degree = setup.scheme.degree as i32;
    let factorials: f64 = (degree + 1..=2 * degree + 1).map(f64::from).product();
    0.5 * (k * setup.x_mesh().widest()).powi(2 * degree + 1) / factorials.powi(2)
}

/// The plasma's response at a root.
struct Response<'a> {
    setup: &'a Setup,
    k: f64,
    omega: Complex64,
    /// χ, the kinetic species' part of ε, and ∂χ/∂ω.
    chi: f64,
    slope: Complex64,
}

impl Response<'_> {
    fn shift(&self, change_in_epsilon: Complex64) -> Complex64 {
        let shift = change_in_epsilon.fdiv(self.slope);
        Complex64::new(shift.re.abs(), shift.im.abs())
    }

    fn shift_by_step(&self) -> Complex64 {
        let Self { setup, k, omega, chi, slope } = *self;
        let facts = setup.scheme.facts();
        let mut frequency_squared = 0.0;
        let mut doppler = 0.0;
        for species in &setup.species {
            let own = species.charge.powi(2) * species.density() / species.mass;
            frequency_squared += own;
            // A method that is not split has no false wave for a drift to feed.
            if facts.false_wave.is_some() {
                doppler += own * k * species.flow();
            }
        }
        let splitting = match setup.field_law {
            FieldLaw::Ampere => omega.powi(2) + frequency_squared - 2.0 * doppler / omega,
            FieldLaw::Poisson(_) => (-frequency_squared).into(),
        };
        let midpoint_rule = match setup.field_law {
            FieldLaw::Ampere => {
                omega.powi(2) * (4.0 * chi + omega * slope) + 2.0 * (frequency_squared + doppler / omega)
            }
            FieldLaw::Poisson(_) => omega.powi(2) * (3.0 * chi + omega * slope) + frequency_squared,
        };
        let dt = setup.time_step(0.0);
        let second_order = self.shift(dt * dt * (splitting / 12.0 + midpoint_rule / 48.0));
        // The other methods' errors are measured multiples of Scheme-2's.
        let radians_squared =
            setup.species.fastest_frequency(k) * omega.norm().max(frequency_squared.sqrt()) * dt * dt;
        facts.root_shift * radians_squared.powi(facts.order / 2 - 1) * second_order
    }

    /// Each particle's k v becomes k v − i d |k v|. With s the sign of ω, |v| is s v, which only rescales k, and a
    /// remainder among the particles that move against the wave.
    fn shift_by_mesh(&self) -> Complex64 {
        let Self { setup, k, omega, chi, slope } = *self;
        let damping = upwind_damping(setup, k);
        let powers_of_v = if setup.field_law == FieldLaw::Ampere { 2.0 } else { 1.0 };
        let rescaled = omega.re.signum() * (powers_of_v * chi + omega * slope);
        let mut shift = self.shift(Complex64::I * damping * (rescaled + self.against_the_wave()));
        // The field itself is held no better than that.
        shift.re += damping * omega.re.abs();
        // Collisions share the damping out among all the particles of a species.
        for species in &setup.species {
            if species.total_collision_frequency() > 0.0 {
                shift.im = shift.im.max(damping * k * species.flow().hypot(species.variance().sqrt()));
            }
        }
        shift
    }

    /// −Σ (q²/m) ∫2|v| f′ w/(ω − kv)² dv over those particles. By Ampère's law w is kv/ω, and by Poisson's it is 1.
    fn against_the_wave(&self) -> Complex64 {
        /// In thermal speeds.
        const REACH: f64 = 6.0;
        const POINTS: usize = 96;
        let Self { setup, k, omega, .. } = *self;
        let mut sum = Complex64::ZERO;
        for species in &setup.species {
            for beam in &species.beams {
                let width = beam.thermal_speed(species.mass);
                let dv = 2.0 * REACH * width / POINTS as f64;
                let speeds = midpoints([beam.drift - REACH * width, beam.drift + REACH * width], POINTS);
                for v in speeds.filter(|v| v * omega.re.signum() < 0.0) {
                    let slope = -(v - beam.drift) / width.powi(2) * beam.at(species.mass, v);
                    let weight =
                        if setup.field_law == FieldLaw::Ampere { k * v / omega } else { Complex64::ONE };
                    let term = 2.0 * v.abs() * slope * weight / (omega - k * v).powi(2);
                    sum -= species.charge.powi(2) / species.mass * term * dv;
                }
            }
        }
        sum
    }
}
