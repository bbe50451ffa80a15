//! A mode's field as a sum of waves, held to linear theory's whole curve.
//!
//! The curve needs no root, so it shows what the search for roots has missed: the rest, once the known waves are taken
//! away, is fitted as more waves, and those are new guesses. What is then still left is reported.

use std::{ops::Range, sync::Arc};

use num_complex::Complex64;

use super::{
    Branch, Dielectric, Root,
    curve::damped_field,
    excitation::{Excited, excited},
    note::{Miss, Note},
    search::ring,
};
use crate::{
    numerics::{
        kept::Kept,
        max_abs,
        pencil::{FEWEST_SAMPLES, LEAST_CHANGE, Pencil},
    },
    setup::Setup,
};

/// More roots are looked for if the known ones miss the first share of the curve, and a miss of the second is reported.
const WORTH_A_SEARCH: f64 = 0.01;
const WORTH_A_NOTE: f64 = 0.1;
const MOST_SEARCHES: usize = 3;
/// A wave may have died before the later half of the curve, so this many windows are looked at, each half the last.
const WINDOWS: usize = 3;
/// A run shows a wave that has this share of the energy of its strongest.
const SHOWN: f64 = 0.02;

/// The waves of one mode.
pub struct Expansion {
    pub roots: Vec<Root>,
    /// Those that the start or the driver excites, the least damped first.
    pub excited: Vec<Excited>,
    /// Those of them that a run shows, the best first.
    shown: Vec<Root>,
    /// The one that [`Branch::Auto`] means.
    pub usual: Option<Root>,
    /// How far each of their [`sums`] is from the curve.
    misses: Option<[Miss; 3]>,
}

impl Expansion {
    /// For mode `n`.
    pub fn of(setup: &Setup, dielectric: &Dielectric, n: usize) -> Arc<Self> {
        static KEPT: Kept<(Setup, usize), Arc<Expansion>> = Kept::new();
        let expand = || Self::from_roots(setup, dielectric, n, dielectric.roots(setup.wave_number(n)));
        KEPT.get((setup.clone(), n), || expand().into())
    }

    /// `roots` are those that are known so far.
    pub(super) fn from_roots(setup: &Setup, dielectric: &Dielectric, n: usize, mut roots: Vec<Root>) -> Self {
        let mut waves = excited(setup, dielectric, n, &roots);
        let mut misses = None;
        if let Some(field) = Field::new(setup, dielectric, n, &roots) {
            for _ in 0..MOST_SEARCHES {
                let known = roots.len();
                dielectric.add_roots_near(setup.wave_number(n), field.guesses(&waves), &mut roots);
                if roots.len() == known {
                    break;
                }
                waves = excited(setup, dielectric, n, &roots);
            }
            misses = Some(sums(&waves).map(|waves| field.miss(&waves, field.window(0))));
        }
        let shown = shown(&waves, duration(setup, dielectric, n));
        // Where one hump of electrons drifts through ions, the ion wave is the one that would grow, however faint it is.
        let is_one_hump = dielectric.beams.iter().filter(|beam| beam.is_light).count() == 1;
        let is_driven_by_current = is_one_hump && dielectric.carries_current();
        let stands =
            |root: &Root| root.grows() || (is_driven_by_current && root.rings()) || shown.contains(root);
        let least_damped = dielectric.choose(&roots, Branch::Auto);
        let usual = least_damped.filter(stands).or(shown.first().copied()).or(least_damped);
        Self { roots, excited: waves, shown, usual, misses }
    }

    /// The wave that a run shows best.
    pub fn strongest(&self) -> Option<Root> {
        self.shown.first().copied()
    }

    pub fn root(&self, dielectric: &Dielectric, branch: Branch) -> Option<Root> {
        if branch == Branch::Auto { self.usual } else { dielectric.choose(&self.roots, branch) }
    }

    /// What must be said along with `root`, or with the whole list.
    pub fn notes(&self, root: Option<Root>) -> Vec<Note> {
        // A list must add up as it stands. One root is sound if any of the sums does.
        let misses = self.misses.iter().flatten().take(if root.is_none() { 1 } else { usize::MAX });
        let least =
            misses.min_by(|a, b| a.share.total_cmp(&b.share)).filter(|miss| miss.share > WORTH_A_NOTE);
        let is_lost = root.map_or(self.excited.iter().any(|wave| wave.root.is_lost), |root| root.is_lost);
        let is_faint = root.is_some_and(|root| !self.shown.iter().any(|shown| shown.is_near(&root)));
        let outdone_by = self.strongest().filter(|_| is_faint);
        let notes =
            [least.copied().map(Note::Miss), is_lost.then_some(Note::Lost), outdone_by.map(Note::OutdoneBy)];
        notes.into_iter().flatten().collect()
    }
}

/// The ways to add waves up. The ions' roots converge only once the ions have mixed, so until then the sum may be better
/// without them. And many of them together make up a lost root, which must then be left out.
fn sums(waves: &[Excited]) -> [Vec<Excited>; 3] {
    let choices: [fn(&Root) -> bool; 3] = [|_| true, |root| root.is_electron_wave, |root| !root.is_lost];
    choices.map(|counts| waves.iter().copied().filter(|wave| counts(&wave.root)).collect())
}

/// How long mode `n` is left free in a run. A very short run is judged as if it went on for a few periods.
fn duration(setup: &Setup, dielectric: &Dielectric, n: usize) -> f64 {
    const FEWEST_RADIANS: f64 = 30.0;
    let shortest = FEWEST_RADIANS / dielectric.fastest_frequency(setup.wave_number(n));
    (setup.scheme.end_time - setup.seeds().free_from()).max(shortest)
}

/// The waves that a run shows: any that grow within it, and then the others by their energy. Of two equal ones, that
/// with the higher ω comes first.
fn shown(waves: &[Excited], duration: f64) -> Vec<Root> {
    /// Two logarithms of energy tie within this.
    const TIE: f64 = 1e-3;
    // A wave that hardly changes in the run is only an offset, however large it is.
    let changes = |wave: &Excited| wave.root.complex().norm() * duration >= LEAST_CHANGE;
    let grows = |wave: &Excited| wave.root.gamma * duration > 1.0;
    let any_changes = waves.iter().any(changes);
    let mut waves: Vec<&Excited> =
        waves.iter().filter(|wave| changes(wave) == any_changes || grows(wave)).collect();
    let energy = |wave: &Excited| wave.log_energy(duration);
    let least = waves.iter().map(|wave| energy(wave)).fold(f64::NEG_INFINITY, f64::max) + SHOWN.ln();
    waves.retain(|wave| energy(wave) >= least || grows(wave));
    let rank = |wave: &Excited| energy(wave) + if wave.root.omega > 0.0 { TIE } else { 0.0 };
    waves.sort_by(|a, b| grows(b).cmp(&grows(a)).then(rank(b).total_cmp(&rank(a))));
    waves.into_iter().map(|wave| wave.root).collect()
}

/// The curve at even intervals, from the end of any driver until it has faded.
struct Field {
    /// When the driver ends, and how much later the first value is.
    free_from: f64,
    delay: f64,
    interval: f64,
    values: Vec<Complex64>,
}

impl Field {
    /// `None` if the mode is not excited, is driven for too long, or soon holds nothing but a growing wave.
    fn new(setup: &Setup, dielectric: &Dielectric, n: usize, roots: &[Root]) -> Option<Self> {
        /// In radians of the fastest wave: a step, the most that is followed, and the longest driver.
        const STEP: f64 = 0.2;
        const FOLLOWED: f64 = 1000.0;
        const LONGEST_DRIVE: f64 = 4000.0;
        /// A wave that grows by more e-foldings hides all the rest, and the count has made sure of it.
        const MOST_GROWTH: f64 = 5.0;
        /// The field has faded at this share of its peak.
        const FADED: f64 = 1e-3;
        let drive = setup.seeds().driver_frequency();
        let frequency = dielectric.fastest_frequency(setup.wave_number(n)).max(drive);
        let free_from = setup.seeds().free_from();
        let growth = roots.iter().map(|root| root.gamma).fold(0.0, f64::max);
        let is_left_free = free_from == 0.0 || free_from < setup.scheme.end_time;
        if !setup.seeds().modes.contains(&n) || !is_left_free || frequency * free_from > LONGEST_DRIVE {
            return None;
        }
        let radians = (frequency * duration(setup, dielectric, n)).min(FOLLOWED);
        if growth * (free_from + radians / frequency) > MOST_GROWTH {
            return None;
        }
        let interval = STEP / frequency;
        let first = (free_from / interval).ceil() as usize;
        let count = first + (radians / STEP) as usize;
        let (damped, damping) = damped_field(setup, dielectric, n, interval, count, growth);
        let mut values: Vec<_> =
            (first..count).map(|step| damped[step] * (damping * step as f64).exp()).collect();
        let peak = max_abs(values.iter().map(|value| value.norm()));
        let last = values.iter().rposition(|value| value.norm() > FADED * peak)?;
        values.truncate((last + 1).max(2 * FEWEST_SAMPLES));
        Some(Self { free_from, delay: first as f64 * interval - free_from, interval, values })
    }

    /// The later half, or the later half of what is left after so many `halvings`.
    fn window(&self, halvings: usize) -> Range<usize> {
        let end = self.values.len() >> halvings;
        end / 2..end
    }

    /// What is left in a window once `waves` are taken away.
    fn rest(&self, waves: &[Excited], window: Range<usize>) -> Vec<Complex64> {
        let sum = |time: f64| waves.iter().map(|wave| wave.after(time)).sum::<Complex64>();
        window.map(|step| self.values[step] - sum(self.delay + self.interval * step as f64)).collect()
    }

    fn miss(&self, waves: &[Excited], window: Range<usize>) -> Miss {
        let size = |values: &[Complex64]| max_abs(values.iter().map(|value| value.norm()));
        let time = |step: usize| self.free_from + self.delay + self.interval * step as f64;
        Miss {
            share: size(&self.rest(waves, window.clone())) / size(&self.values[window.clone()]),
            window: [window.start, window.end].map(time),
        }
    }

    /// Guesses for the roots that `waves` lack.
    fn guesses(&self, waves: &[Excited]) -> Vec<Complex64> {
        /// Waves down to this share of the rest are fitted. Each may stand for several roots, within this share of its rate.
        const FLOOR: f64 = 0.03;
        const SPREAD: f64 = 0.2;
        let mut guesses = Vec::new();
        for window in (0..WINDOWS).map(|halvings| self.window(halvings)) {
            if window.len() < FEWEST_SAMPLES || self.miss(waves, window.clone()).share < WORTH_A_SEARCH {
                continue;
            }
            let rest = self.rest(waves, window);
            let pencil = Pencil::new(&rest, 0..rest.len());
            let exponents = pencil.exponents(pencil.waves_above(FLOOR));
            for omega in exponents.into_iter().map(|exponent| Complex64::I * exponent / self.interval) {
                guesses.push(omega);
                guesses.extend(ring(omega, SPREAD * omega.im.abs()).step_by(3));
            }
        }
        guesses
    }
}
