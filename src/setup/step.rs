//! The time step: the one that the setup states, or else the longest that keeps the physics right.
//!
//! A step errs in two ways. It must follow the fastest oscillation. And where a beam drifts, splitting the
//! step lets E stray from Gauss's law, which acts as a false wave of almost no frequency. That one couples to any
//! true wave that is nearly at rest, as in Buneman's instability. `docs/numerics.md` has the reasoning.

use std::f64::consts::PI;

use super::{Choice, CollisionModel, Maxwellian, Method, Setup, Species};
use crate::{
    message::{Message, key, message},
    numerics::rounded,
};

/// A chosen step is one of these times a power of ten.
const ROUND_NUMBERS: [f64; 9] = [1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 8.0];
/// A chosen step makes no more steps than this, unless the method's usual CFL number does too.
const MOST_CHOSEN_STEPS: f64 = 1e7;

/// An error in a rate or a frequency does not count if it changes a wave by less than this over the whole run.
pub const UNSEEN_CHANGE: f64 = 1e-3;

/// How the size of each step is found.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Step {
    Fixed(f64),
    /// From this CFL number and the strongest field.
    Cfl(f64),
}

/// What keeps a step from being longer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Limit {
    PlasmaFrequency,
    WaveNumber,
    Drift,
    Driver,
    Collisions,
    LengthOfRun,
    Stability,
}

/// How much error to allow.
struct Allowance {
    /// ωΔt for a method of second order, and for one of fourth.
    radians: [f64; 2],
    /// The phase that a plasma oscillation may lose over the whole run.
    lost_phase: f64,
    /// The false wave's rate over the frequency of the slowest true wave. A rate errs by about its square.
    false_share: f64,
    /// The false wave's rate times the run's length, for a perturbed mode, and for one that holds only round-off.
    false_growth: [f64; 2],
    /// The νΔt of a step, and ν/ω times (ωΔt)². Each sets an error of splitting the collisions off.
    collisions: [f64; 2],
    /// Whether short waves count, or only the longest that is perturbed.
    holds_every_wave: bool,
}

/// Keeps frequencies within 0.5% and rates within 2%, with room to spare.
const ACCURATE: Allowance = Allowance {
    radians: [0.1, 0.75],
    lost_phase: 0.02,
    false_share: 0.03,
    false_growth: [0.1, 3.0],
    collisions: [0.08, 0.008],
    holds_every_wave: true,
};
/// Beyond this a frequency errs by 2.5%, or a rate by 10%.
const DISTORTED: Allowance = Allowance {
    radians: [0.55, 2.0],
    lost_phase: f64::INFINITY,
    false_share: 0.45,
    false_growth: [1.0, 15.0],
    collisions: [0.2, 0.1],
    holds_every_wave: false,
};

/// One Maxwellian, as the step sees it.
struct Beam {
    plasma_frequency: f64,
    drift: f64,
    thermal_speed: f64,
    mass: f64,
}

impl Limit {
    pub fn words(self) -> &'static str {
        match self {
            Self::PlasmaFrequency => "the plasma frequency",
            Self::WaveNumber => "the shortest wave",
            Self::Drift => "the drift",
            Self::Driver => "the driver",
            Self::Collisions => "the collisions",
            Self::LengthOfRun => "the length of the run",
            Self::Stability => "the explicit scheme's stability",
        }
    }
}

impl Setup {
    pub(crate) fn step(&self) -> Step {
        self.scheme.stated_step().unwrap_or_else(|| self.chosen_step().0)
    }

    /// The step for a setup that states none, and what sets it.
    pub(crate) fn chosen_step(&self) -> (Step, Limit) {
        let (accurate, limit) = self.longest_step(&ACCURATE);
        let usual = self.scheme.usual_cfl() / self.crossing_rate(0.0);
        let dt = accurate.max(usual.min(self.scheme.end_time / MOST_CHOSEN_STEPS));
        if !self.scheme.is_explicit() {
            (Step::Fixed(round_down(dt)), limit)
        } else if dt < usual {
            (Step::Cfl(round_down(dt * self.crossing_rate(0.0))), limit)
        } else {
            (Step::Cfl(self.scheme.usual_cfl()), Limit::Stability)
        }
    }

    /// If the step is likely to distort the physics, what it is too long for.
    pub(crate) fn distortion(&self) -> Option<Limit> {
        let (longest, limit) = self.longest_step(&DISTORTED);
        (limit != Limit::LengthOfRun && self.time_step(0.0) > longest).then_some(limit)
    }

    /// What becomes of this setup's step `dt` in the plasma of `other`. It may exceed each limit of accuracy only by as
    /// much as it does here.
    pub(super) fn step_carried_to(&self, other: &Self, dt: f64) -> f64 {
        /// A plasma that needs at least this share of the step is much the same.
        const MUCH_THE_SAME: f64 = 0.75;
        let own = self.limits(&ACCURATE);
        let allowed = |(longest, limit): (f64, Limit)| {
            let excesses = own.iter().filter(|(_, kind)| *kind == limit).map(|(own, _)| dt / own);
            longest * excesses.fold(1.0, f64::max)
        };
        let alike = Self { scheme: self.scheme.clone(), cells: self.cells, ..other.clone() };
        let carried = alike.limits(&ACCURATE).into_iter().map(allowed).fold(dt, f64::min);
        if carried < MUCH_THE_SAME * dt { round_down(carried) } else { dt }
    }

    /// The step, and where it came from, as in "Δt = 0.5 by semi-lagrangian, set by the plasma frequency".
    pub(crate) fn step_account(&self) -> Message {
        let size = match self.step() {
            Step::Fixed(_) => self.step_label(),
            Step::Cfl(_) => format!("{} (Δt up to {})", self.step_label(), rounded(self.time_step(0.0), 3)),
        };
        let source = match self.scheme.stated_step() {
            Some(Step::Fixed(_)) => key("scheme.dt").into(),
            Some(Step::Cfl(_)) => key("scheme.cfl").into(),
            None => Message::from(self.chosen_step().1.words()),
        };
        message![size, ", ", self.scheme.method().key(), ", set by ", source]
    }

    fn longest_step(&self, allowance: &Allowance) -> (f64, Limit) {
        // An uncharged beam or a run of no length gives 0/0, which limits nothing.
        let shorter = |a: (f64, Limit), b: (f64, Limit)| if b.0 < a.0 { b } else { a };
        self.limits(allowance).into_iter().fold((f64::INFINITY, Limit::LengthOfRun), shorter)
    }

    /// Each limit, with the longest step that it allows.
    fn limits(&self, allowance: &Allowance) -> Vec<(f64, Limit)> {
        let method = self.scheme.method();
        let end_time = self.scheme.end_time;
        let radians = allowance.radians[usize::from(method.order() == 4)];
        let beams = self.all_beams();
        let mut wave_numbers: Vec<f64> = self.excited_modes().iter().map(|n| self.wave_number(*n)).collect();
        if wave_numbers.is_empty() {
            wave_numbers.push(self.wave_number(1));
        } else if !allowance.holds_every_wave {
            wave_numbers.truncate(1);
        }
        let k = wave_numbers[wave_numbers.len() - 1];
        let densest = |species: &Species| species.charge.powi(2) / species.mass * self.peak_density(species);
        let plasma_frequency = self.species.iter().map(densest).sum::<f64>().sqrt();

        // Even where nothing oscillates, the step is no longer than the run.
        let mut limits = vec![(radians * end_time.max(1.0), Limit::LengthOfRun)];
        for beam in &beams {
            let (frequency, limit) = beam.fastest_wave(plasma_frequency, k);
            limits.push((radians / frequency, limit));
            if self.boltzmann.is_some() {
                // E then comes from Gauss's law, so there is no false wave.
                continue;
            }
            let rate = self.tolerable_false_rate(beam, &beams, &wave_numbers, allowance);
            limits.push((
                step_for_false_rate(method, rate / beam.plasma_frequency) / plasma_frequency,
                Limit::Drift,
            ));
        }
        for index in 0..self.species.len() {
            limits.push((self.step_for_collisions(index, plasma_frequency, k, allowance), Limit::Collisions));
        }
        if let Some(drive) = self.drive() {
            // A strong driver also traps particles, which bounce at √(k |q/m| D).
            let bounce = (k * self.largest_charge_to_mass() * drive.strength).sqrt();
            limits.push((radians / drive.frequency.max(bounce), Limit::Driver));
        }
        if method == Method::Implicit {
            // The midpoint rule lowers a frequency by ω³Δt²/12.
            let dt = (12.0 * allowance.lost_phase / (plasma_frequency.powi(3) * end_time)).sqrt();
            limits.push((dt, Limit::LengthOfRun));
        }
        limits
    }

    /// The longest step that follows the collisions of species `index`. It is infinite if there are none.
    fn step_for_collisions(&self, index: usize, plasma_frequency: f64, k: f64, allowance: &Allowance) -> f64 {
        /// The history's resistivity is a backward difference, which errs by half of ηΔt. This is ηΔt over νΔt's allowance.
        const FOR_RESISTIVITY: f64 = 0.1;
        let [per_step, weak] = allowance.collisions;
        let frequency = self.collision_frequency(index);
        let mixing = k * k * self.flow_and_variance(&self.species[index])[1];
        let wave = (plasma_frequency.powi(2) + 3.0 * mixing).sqrt();
        let mut dt = (per_step / frequency).min((weak / (frequency * wave)).sqrt());
        if let Some(resistivity) = self.classical_resistivity() {
            dt = dt.min(FOR_RESISTIVITY * per_step / resistivity.abs());
        }
        // However frequent they are, a step acts as if ν were about 2/Δt. Heat then flows, which damps at k²σ²Δt/2 at
        // most. Against a drag the particles slip too, at ω²Δt/2.
        let is_dragged = self.species[index].collision_frequency(CollisionModel::LenardBernstein) > 0.0
            || self.frictions().iter().any(|pair| [pair.dragged, pair.other].contains(&index));
        let false_damping = 0.5 * if is_dragged { wave * wave } else { mixing };
        dt.max(UNSEEN_CHANGE / (false_damping * self.scheme.end_time))
    }

    fn all_beams(&self) -> Vec<Beam> {
        let mut beams = Vec::new();
        for species in &self.species {
            beams.extend(self.beams(species).iter().map(|part| Beam::new(species, part)));
        }
        beams
    }

    /// How fast the false wave of `beam` may grow, if its drift met the worst wave number.
    fn tolerable_false_rate(
        &self,
        beam: &Beam,
        all: &[Beam],
        wave_numbers: &[f64],
        allowance: &Allowance,
    ) -> f64 {
        /// A false wave that starts from round-off need only stay slower than the true one.
        const SHARE_FROM_ROUND_OFF: f64 = 0.5;
        /// However long the run, it need be no slower than this share of the lowest plasma frequency.
        const SLOWEST_SHARE: f64 = 1e-4;
        let others = || all.iter().filter(|other| other.drift != beam.drift && other.plasma_frequency > 0.0);
        let weakest = others().map(|other| other.plasma_frequency).reduce(f64::min);
        let [seeded_rate, unseeded_rate] = allowance.false_growth.map(|growth| growth / self.scheme.end_time);
        // The coupling is full once k u reaches the beam's plasma frequency.
        let coupling = |k: f64| (k * beam.drift.abs() / beam.plasma_frequency).min(1.0).sqrt();

        let at_resonance = beam.frequency_at_resonance(weakest);
        let highest_k = self.x_mesh().most_cells_in(PI);
        let mut rate = (SHARE_FROM_ROUND_OFF * at_resonance).max(unseeded_rate) / coupling(highest_k);
        for &k in wave_numbers {
            let slowest = match weakest {
                None => at_resonance.max(beam.detuning(k)),
                // Between two beams of one kind, a wave can come to rest at almost any k.
                Some(_) if allowance.holds_every_wave && others().any(|other| other.mass == beam.mass) => 0.0,
                Some(_) => at_resonance,
            };
            rate = rate.min((allowance.false_share * slowest).max(seeded_rate) / coupling(k));
        }
        rate.max(SLOWEST_SHARE * beam.plasma_frequency.min(weakest.unwrap_or(f64::INFINITY)))
    }
}

impl Beam {
    fn new(species: &Species, part: &Maxwellian) -> Self {
        Self {
            plasma_frequency: species.charge.abs() * (part.density / species.mass).sqrt(),
            drift: part.drift,
            thermal_speed: part.thermal_speed(species.mass),
            mass: species.mass,
        }
    }

    /// Bohm and Gross's frequency with its Doppler shift, and the largest of its three parts.
    fn fastest_wave(&self, plasma_frequency: f64, k: f64) -> (f64, Limit) {
        let thermal = 3f64.sqrt() * k * self.thermal_speed;
        let doppler = k * self.drift.abs();
        let limit = if plasma_frequency >= thermal.max(doppler) {
            Limit::PlasmaFrequency
        } else if doppler > thermal {
            Limit::Drift
        } else {
            Limit::WaveNumber
        };
        (plasma_frequency.hypot(thermal) + doppler, limit)
    }

    /// |ω| of the wave that runs backwards on the beam, at the k where the drift brings it to rest.
    /// `other` is the plasma frequency of what the beam drifts through.
    fn frequency_at_resonance(&self, other: Option<f64>) -> f64 {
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
    fn detuning(&self, k: f64) -> f64 {
        let thermal_shift = 3.0 * (k * self.thermal_speed).powi(2) / self.plasma_frequency;
        (k * self.drift.abs() - self.plasma_frequency).abs() - thermal_shift
    }
}

/// The ω_p Δt at which the false wave of a cold beam, with k u = ω_p, grows at `rate` times ω_p.
/// The factors come from the eigenvalues of one step of that plasma.
fn step_for_false_rate(method: Method, rate: f64) -> f64 {
    const IMPLICIT: f64 = 0.25;
    const IMPLICIT_4: f64 = 0.025;
    const SEMI_LAGRANGIAN: f64 = 0.016;
    match method {
        // Scheme-1 is not split.
        Method::Explicit => f64::INFINITY,
        Method::Implicit => rate / IMPLICIT,
        Method::Implicit4 => (rate / IMPLICIT_4).sqrt(),
        Method::SemiLagrangian => (rate / SEMI_LAGRANGIAN).sqrt(),
    }
}

/// The largest round number that is no larger than `value`.
pub fn round_down(value: f64) -> f64 {
    const ROUND_OFF: f64 = 1e-9;
    let value = value.clamp(f64::MIN_POSITIVE, f64::MAX / 10.0) * (1.0 + ROUND_OFF);
    let exponent = value.log10().floor();
    let digits = value / 10f64.powf(exponent);
    let round = ROUND_NUMBERS.into_iter().rfind(|round| *round <= digits).unwrap_or(1.0);
    // Reading the decimal gives the same number on every machine.
    format!("{round}e{exponent}").parse().unwrap_or(value)
}
