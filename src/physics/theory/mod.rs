//! Linear kinetic theory for any f(v), and fits to compare it with.

pub mod advice;
mod beam;
mod branch;
pub mod cfl;
mod collisional;
mod comparison;
pub mod curve;
mod dielectric;
pub mod excitation;
mod expansion;
pub mod fit;
mod formula;
mod note;
mod roots;
mod search;
mod stability;
#[cfg(test)]
mod tests;
pub mod textbook;
mod winding;

pub use branch::{follow, is_one_branch};
pub use comparison::Comparison;
pub use dielectric::Dielectric;
pub use expansion::Expansion;
pub use roots::{Branch, Root};
use serde::{Deserialize, Serialize};
pub use stability::{Instability, is_in_a_band};

use std::{f64::consts::TAU, sync::Arc};

use excitation::Excited;
use num_complex::Complex64;

use crate::{
    numerics::rounded,
    setup::{CollisionModel, Pair, Setup, Species},
    task::Status,
};

/// A recurrence begins to show from this share of its time on.
const NEAR_RECURRENCE: f64 = 0.8;

/// Beyond a ripple of this share of the density, linear theory is only a rough guide.
const LARGE_RIPPLE: f64 = 0.1;

/// What theory says about a setup before it runs.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Prediction {
    /// For each of `output.modes`, the wave that a run shows best, if the setup excites any.
    pub roots: Vec<Option<Root>>,
    /// And all that it excites.
    pub excited: Vec<Vec<Excited>>,
    /// The intervals of k in which some wave grows.
    pub unstable: Vec<[f64; 2]>,
    /// Whether the plasma is the same with v reversed, so that each wave has a twin at −ω.
    pub is_mirrored: bool,
}

impl Prediction {
    /// Empty for a setup that theory does not cover.
    pub fn new(setup: &Setup) -> Self {
        Predicting::new(setup).finish(setup)
    }

    /// The same, but with no roots unless a wave grows. That is far quicker, and all that the warnings need.
    pub fn of_growth(setup: &Setup) -> Self {
        let predicting = Predicting::new(setup);
        if predicting.found.grows_in(setup) { predicting.finish(setup) } else { predicting.found }
    }

    /// The wave to watch, with its place in `output.modes`: the least damped of [`Self::roots`].
    pub fn lead(&self) -> Option<(usize, Root)> {
        let roots = self.roots.iter().enumerate().filter_map(|(index, root)| Some((index, (*root)?)));
        roots.max_by(|a, b| a.1.gamma.total_cmp(&b.1.gamma))
    }

    /// The root to hold against a `fitted` ω + iγ of entry `index` of the modes: the nearest that is excited.
    pub fn nearest(&self, index: usize, fitted: Complex64) -> Option<Root> {
        let roots = self.excited.get(index)?.iter().map(|wave| wave.root);
        roots.min_by(|a, b| (a.complex() - fitted).norm().total_cmp(&(b.complex() - fitted).norm()))
    }

    /// Whether a wave that fits the box grows.
    pub fn grows_in(&self, setup: &Setup) -> bool {
        let k0 = setup.wave_number(1);
        let first_mode_above = |k: f64| ((k / k0).floor() + 1.0) * k0;
        self.unstable.iter().any(|[low, high]| first_mode_above(*low) < *high)
    }
}

/// A prediction on its way, a mode at a poll.
pub struct Predicting {
    /// `None` for a setup that theory does not cover.
    dielectric: Option<Dielectric>,
    found: Prediction,
}

impl Predicting {
    pub fn new(setup: &Setup) -> Self {
        let dielectric = Dielectric::new(setup).ok().filter(|_| !setup.species.streams_freely());
        let unstable = dielectric.as_ref().map_or(Vec::new(), Dielectric::unstable_bands);
        let is_mirrored = dielectric.as_ref().is_some_and(Dielectric::is_mirrored);
        Self { dielectric, found: Prediction { unstable, is_mirrored, ..Prediction::default() } }
    }

    /// Once it is done, it stays so.
    pub fn poll(&mut self, setup: &Setup) -> Status<&Prediction> {
        let found = &mut self.found;
        let Some((dielectric, n)) = self.dielectric.as_ref().zip(setup.modes.get(found.roots.len())) else {
            return Status::Done(found);
        };
        let seeded: Vec<usize> = setup.seeds().recorded().collect();
        let waves = (seeded.is_empty() || seeded.contains(n)).then(|| Expansion::of(setup, dielectric, *n));
        // With nothing perturbed, only round-off can start a wave.
        let best = |waves: &Arc<Expansion>| if seeded.is_empty() { waves.usual } else { waves.strongest() };
        found.roots.push(waves.as_ref().and_then(best));
        found.excited.push(waves.map_or(Vec::new(), |waves| waves.excited.clone()));
        Status::Working(found.roots.len() as f64 / setup.modes.len() as f64)
    }

    pub fn finish(mut self, setup: &Setup) -> Prediction {
        while let Status::Working(_) = self.poll(setup) {}
        self.found
    }
}

/// 2π/(kΔv) for the coarsest velocity mesh: how long phase mixing of mode `n` takes to undo itself. It is infinite if
/// collisions erase every ripple before then.
pub fn recurrence_time(setup: &Setup, n: usize) -> f64 {
    /// A ripple is gone after this many e-foldings.
    const ERASED: f64 = 14.0;
    let k = setup.wave_number(n);
    let survives = |species: &&Species| {
        // On its way to the finest scale and back, it fades at ν(kσt)² by diffusion, and at ν by BGK's relaxation.
        let time = TAU / (k * species.v_mesh().widest());
        let diffusion = species.diffusion_frequency * k * k * species.variance() * time.powi(3) / 12.0;
        diffusion + species.collision_frequency(CollisionModel::Bgk) * time < ERASED
    };
    let coarsest =
        setup.species.iter().filter(survives).map(|species| species.v_mesh().widest()).fold(0.0, f64::max);
    TAU / (k * coarsest)
}

/// Where linear theory holds only in part for a setup, each in a sentence.
pub fn caveats(setup: &Setup, dielectric: &Dielectric) -> Vec<String> {
    let mut caveats = Vec::new();
    if setup.sloshes() {
        caveats.push("theory takes the drifts as steady. In a run they are so only with field.external_current = mean.".into());
    }
    for species in &setup.species {
        let unevenness = species.unevenness();
        if unevenness > LARGE_RIPPLE {
            let percent = rounded(100.0 * unevenness, 2);
            caveats.push(format!(
                "the f of {} is {percent}% from uniform, so linear theory is only a rough guide.",
                species.name
            ));
        }
    }
    for species in &setup.species {
        if species.total_collision_frequency() > 0.0 && species.maxwellians.len() != 1 {
            caveats.push(format!("the f of {} is not given as one Maxwellian, so theory leaves out its collisions, and holds only until they change it.", species.name));
        }
    }
    let is_unsteady = |pair: &Pair| {
        let own = &setup.species[pair.dragged];
        let other = &setup.species[pair.other];
        let temperature_ratio = own.variance() * own.mass / (other.variance() * other.mass);
        own.flow() != other.flow() || (temperature_ratio - 1.0).abs() > f64::EPSILON.sqrt()
    };
    if !setup.events.is_empty() {
        caveats.push(format!(
            "theory leaves out the events, so it holds only before t = {}.",
            rounded(setup.events.untouched_until(), 3)
        ));
    }
    if setup.species.frictions.iter().any(is_unsteady) {
        caveats.push(
            "friction will change the drifts or the temperatures, and theory takes them as they start."
                .into(),
        );
    }
    if dielectric.formulas.iter().any(|species| species.integral.is_cut) {
        caveats.push("a formula's tail never falls, so theory cuts it off where its mesh ends.".into());
    }
    caveats
}
