//! The longest time step that keeps the physics right.
//!
//! A step errs in two ways. It must follow the fastest oscillation. And where a beam drifts, splitting the
//! step lets E stray from Gauss's law, which acts as a false wave of almost no frequency. That one couples to any
//! true wave that is nearly at rest, as in Buneman's instability. `docs/numerics.md` has the reasoning.

use std::f64::consts::PI;

use super::{
    CollisionModel, Composition, FieldLaw, Scheme, Seeds, Species, Step,
    beam::{Beam, BohmGross},
    survey::Domain,
};

/// A chosen step is one of these times a power of ten.
const ROUND_NUMBERS: [f64; 9] = [1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 8.0];
/// A chosen step makes no more steps than this, unless the method's usual CFL number does too.
const MOST_CHOSEN_STEPS: f64 = 1e7;

/// An error in a rate or a frequency does not count if it changes a wave by less than this over the whole run.
pub const UNSEEN_CHANGE: f64 = 1e-3;

/// The step of a setup that states none.
#[derive(Clone, Copy)]
pub struct Automatic {
    pub step: Step,
    pub limit: Limit,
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
    radians_at_order_2: f64,
    radians_at_order_4: f64,
    /// The phase that a plasma oscillation may lose over the whole run.
    lost_phase: f64,
    /// The false wave's rate over the frequency of the slowest true wave. A rate errs by about its square.
    false_share: f64,
    /// The false wave's rate times the run's length, for a perturbed mode, and for one that holds only round-off.
    seeded_growth: f64,
    unseeded_growth: f64,
    /// The νΔt of a step, and ν/ω times (ωΔt)². Each sets an error of splitting the collisions off.
    collisions_per_step: f64,
    weak_collisions: f64,
    /// Whether short waves count, or only the longest that is perturbed.
    holds_every_wave: bool,
}

/// Keeps frequencies within 0.5% and rates within 2%, with room to spare.
const ACCURATE: Allowance = Allowance {
    radians_at_order_2: 0.1,
    radians_at_order_4: 0.75,
    lost_phase: 0.02,
    false_share: 0.03,
    seeded_growth: 0.1,
    unseeded_growth: 3.0,
    collisions_per_step: 0.08,
    weak_collisions: 0.008,
    holds_every_wave: true,
};
/// Beyond this a frequency errs by 2.5%, or a rate by 10%.
const DISTORTED: Allowance = Allowance {
    radians_at_order_2: 0.55,
    radians_at_order_4: 2.0,
    lost_phase: f64::INFINITY,
    false_share: 0.45,
    seeded_growth: 1.0,
    unseeded_growth: 15.0,
    collisions_per_step: 0.2,
    weak_collisions: 0.1,
    holds_every_wave: false,
};

/// The longest step that one limit allows.
#[derive(Clone, Copy)]
struct Ceiling {
    dt: f64,
    limit: Limit,
}

/// All that limits a step.
pub struct Limits<'a> {
    pub scheme: Scheme,
    pub domain: &'a Domain,
    pub species: &'a Composition,
    pub seeds: &'a Seeds,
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

impl Limits<'_> {
    pub fn automatic(&self) -> Automatic {
        let Ceiling { dt: accurate, limit } = self.lowest(&ACCURATE);
        let crossing_rate = self.species.crossing_rate(0.0);
        let usual = self.scheme.usual_cfl() / crossing_rate;
        let dt = accurate.max(usual.min(self.scheme.end_time / MOST_CHOSEN_STEPS));
        if !self.scheme.facts().has_cfl_limit {
            Automatic { step: Step::Fixed(round_down(dt)), limit }
        } else if dt < usual {
            Automatic { step: Step::Cfl(round_down(dt * crossing_rate)), limit }
        } else {
            Automatic { step: Step::Cfl(self.scheme.usual_cfl()), limit: Limit::Stability }
        }
    }

    /// If a step of `dt` is likely to distort the physics, what it is too long for.
    pub fn distorted_by(&self, dt: f64) -> Option<Limit> {
        let lowest = self.lowest(&DISTORTED);
        (lowest.limit != Limit::LengthOfRun && dt > lowest.dt).then_some(lowest.limit)
    }

    /// What becomes of a step `dt` in another plasma. It may exceed each limit there only by as much as it does here.
    pub fn carry(&self, dt: f64, other: &Self) -> f64 {
        /// A plasma that needs at least this share of the step is much the same.
        const MUCH_THE_SAME: f64 = 0.75;
        let own = self.ceilings(&ACCURATE);
        let allowed = |ceiling: Ceiling| {
            let alike = own.iter().filter(|own| own.limit == ceiling.limit);
            ceiling.dt * alike.map(|own| dt / own.dt).fold(1.0, f64::max)
        };
        let carried = other.ceilings(&ACCURATE).into_iter().map(allowed).fold(dt, f64::min);
        if carried < MUCH_THE_SAME * dt { round_down(carried) } else { dt }
    }

    fn lowest(&self, allowance: &Allowance) -> Ceiling {
        // An uncharged beam or a run of no length gives 0/0, which limits nothing.
        let lower = |a: Ceiling, b: Ceiling| if b.dt < a.dt { b } else { a };
        self.ceilings(allowance)
            .into_iter()
            .fold(Ceiling { dt: f64::INFINITY, limit: Limit::LengthOfRun }, lower)
    }

    fn ceilings(&self, allowance: &Allowance) -> Vec<Ceiling> {
        let facts = self.scheme.facts();
        let end_time = self.scheme.end_time;
        let radians =
            if facts.order == 4 { allowance.radians_at_order_4 } else { allowance.radians_at_order_2 };
        let wave_numbers = self.wave_numbers(allowance);
        let k = wave_numbers[wave_numbers.len() - 1];
        let plasma_frequency = self.peak_plasma_frequency();
        let mut ceilings = Vec::new();
        let mut cap = |limit: Limit, dt: f64| ceilings.push(Ceiling { dt, limit });

        // Even where nothing oscillates, the step is no longer than the run.
        cap(Limit::LengthOfRun, radians * end_time.max(1.0));
        for beam in Beam::all(self.species) {
            let wave = beam.fastest_wave(plasma_frequency, k);
            cap(largest_part(&wave), radians / wave.frequency());
            if let Some(radians) = self.radians_for_false_wave(&beam, &wave_numbers, allowance) {
                cap(Limit::Drift, radians / plasma_frequency);
            }
        }
        for index in 0..self.species.len() {
            cap(Limit::Collisions, self.step_for_collisions(index, k, allowance));
        }
        if let Some(drive) = &self.seeds.drive {
            // A strong driver also traps particles, which bounce at √(k |q/m| D).
            let bounce = (k * self.species.largest_charge_to_mass() * drive.strength).sqrt();
            cap(Limit::Driver, radians / drive.frequency.max(bounce));
        }
        if let Some(divisor) = facts.phase_lag_divisor {
            let dt_squared = divisor * allowance.lost_phase / (plasma_frequency.powi(3) * end_time);
            cap(Limit::LengthOfRun, dt_squared.sqrt());
        }
        ceilings
    }

    /// Of the waves that count, the longest first. There is always one.
    fn wave_numbers(&self, allowance: &Allowance) -> Vec<f64> {
        if self.seeds.modes.is_empty() {
            return vec![self.domain.wave_number(1)];
        }
        let count = if allowance.holds_every_wave { usize::MAX } else { 1 };
        self.seeds.modes.iter().take(count).map(|n| self.domain.wave_number(*n)).collect()
    }

    /// Of all species together, each where it is densest.
    fn peak_plasma_frequency(&self) -> f64 {
        let squared = |species: &Species| species.charge.powi(2) / species.mass * species.peak_density();
        self.species.iter().map(squared).sum::<f64>().sqrt()
    }

    /// The longest step that follows the collisions of species `index`. It is infinite if there are none.
    fn step_for_collisions(&self, index: usize, k: f64, allowance: &Allowance) -> f64 {
        /// The history's resistivity is a backward difference, which errs by half of ηΔt. This is ηΔt over νΔt's allowance.
        const FOR_RESISTIVITY: f64 = 0.1;
        let species = &self.species[index];
        let frequency = species.total_collision_frequency();
        let mixing = k * k * species.variance();
        let wave =
            BohmGross::new(self.peak_plasma_frequency(), k, species.variance().sqrt(), 0.0).frequency();
        let mut dt = allowance.collisions_per_step / frequency;
        dt = dt.min((allowance.weak_collisions / (frequency * wave)).sqrt());
        if let Some(resistivity) = self.species.classical_resistivity() {
            dt = dt.min(FOR_RESISTIVITY * allowance.collisions_per_step / resistivity.abs());
        }
        // However frequent they are, a step acts as if ν were about 2/Δt. Heat then flows, which damps at k²σ²Δt/2 at
        // most. Against a drag the particles slip too, at ω²Δt/2.
        let has_bath = species.collision_frequency(CollisionModel::LenardBernstein) > 0.0;
        let has_friction =
            self.species.frictions.iter().any(|pair| pair.dragged == index || pair.other == index);
        let false_damping = 0.5 * if has_bath || has_friction { wave * wave } else { mixing };
        dt.max(UNSEEN_CHANGE / (false_damping * self.scheme.end_time))
    }

    /// The ω_p Δt that keeps the false wave of `beam` slow enough. Only a split step of Ampère's law has that wave.
    fn radians_for_false_wave(
        &self,
        beam: &Beam,
        wave_numbers: &[f64],
        allowance: &Allowance,
    ) -> Option<f64> {
        let facts = self.scheme.facts();
        let factor = facts.false_wave.filter(|_| self.species.field_law() == FieldLaw::Ampere)?;
        let power = self.tolerable_false_rate(beam, wave_numbers, allowance) / beam.plasma_frequency / factor;
        Some(if facts.order == 4 { power.sqrt() } else { power })
    }

    /// How fast the false wave of `beam` may grow, if its drift met the worst wave number.
    fn tolerable_false_rate(&self, beam: &Beam, wave_numbers: &[f64], allowance: &Allowance) -> f64 {
        /// A false wave that starts from round-off need only stay slower than the true one.
        const SHARE_FROM_ROUND_OFF: f64 = 0.5;
        /// However long the run, it need be no slower than this share of the lowest plasma frequency.
        const SLOWEST_SHARE: f64 = 1e-4;
        let drifts_past = |other: &Beam| other.drift != beam.drift && other.plasma_frequency > 0.0;
        let others = Vec::from_iter(Beam::all(self.species).filter(drifts_past));
        let weakest = others.iter().map(|other| other.plasma_frequency).reduce(f64::min);
        // Between two beams of one kind, a wave can come to rest at almost any k.
        let can_rest = allowance.holds_every_wave && others.iter().any(|other| other.mass == beam.mass);
        let at_resonance = beam.frequency_at_resonance(weakest);
        let slowest_wave = |k: f64| {
            if others.is_empty() {
                at_resonance.max(beam.detuning(k))
            } else if can_rest {
                0.0
            } else {
                at_resonance
            }
        };
        // The coupling is full once k u reaches the beam's plasma frequency.
        let coupling = |k: f64| (beam.doppler_shift(k) / beam.plasma_frequency).min(1.0).sqrt();

        let unseeded_rate = allowance.unseeded_growth / self.scheme.end_time;
        let highest_k = self.domain.x_mesh.most_cells_in(PI);
        let mut rate = (SHARE_FROM_ROUND_OFF * at_resonance).max(unseeded_rate) / coupling(highest_k);
        let seeded_rate = allowance.seeded_growth / self.scheme.end_time;
        for &k in wave_numbers {
            rate = rate.min((allowance.false_share * slowest_wave(k)).max(seeded_rate) / coupling(k));
        }
        rate.max(SLOWEST_SHARE * beam.plasma_frequency.min(weakest.unwrap_or(f64::INFINITY)))
    }
}

/// The largest of the three parts of a beam's fastest frequency.
fn largest_part(wave: &BohmGross) -> Limit {
    if wave.plasma >= wave.thermal.max(wave.doppler) {
        Limit::PlasmaFrequency
    } else if wave.doppler > wave.thermal {
        Limit::Drift
    } else {
        Limit::WaveNumber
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
