//! One window of time as a sum of waves, and which of them may lead a fit.

use std::{cmp::Ordering, ops::Range};

use num_complex::Complex64;

use super::{Wave, WaveFit};
use crate::numerics::pencil::{FEWEST_SAMPLES, LEAST_CHANGE, Pencil, Term};

/// Waves down to the first share of the strongest are fitted, and leaving out those under the second tests the fit.
/// The finer pair sees through a slow transient, and the coarser one through noise.
const FLOORS: [[f64; 2]; 2] = [[1e-6, 1e-4], [1e-4, 1e-3]];
/// A good fit leaves no more than this share of the signal unexplained.
const LARGEST_MISFIT: f64 = 0.02;
/// The strongest wave is known to this share of its rate, or of its frequency if it hardly grows or damps.
const SHARE_OF_RATE: f64 = 0.1;
const SHARE_OF_FREQUENCY: f64 = 1e-3;
/// It has at least this share of the power of all that changes.
const LEADING: f64 = 0.05;
/// A wave that grows leads however faint it is. But it must gain this many e-foldings in the whole signal, be known to
/// this share of its rate, and stand this many times above what is unexplained.
const LEAST_GROWTH: f64 = 0.05;
const SHARE_OF_GROWTH: f64 = 0.2;
const ABOVE_MISFIT: f64 = 5.0;
/// A term under this share of another that grows may only be forced by it.
const FORCED: f64 = 0.3;
/// A wave with more than this share of the signal's power is only cancelling another.
const CANCELLING: f64 = 3.0;
/// Another wave is reported if it has this share of the power, and the cuts move it by less than that of itself.
const NOTABLE: f64 = 0.02;
const STEADY: f64 = 0.02;
/// Two fits show the same wave if they agree within this share of its frequency.
pub const SAME_WAVE: f64 = 0.1;
/// The uncertainty is this many times the scatter, and at least the second figure times the frequency.
pub const SAFETY: f64 = 4.0;
const LEAST_UNCERTAINTY: f64 = 1e-5;

/// A complex amplitude at evenly spaced times.
pub struct Samples {
    pub start: f64,
    pub interval: f64,
    pub values: Vec<Complex64>,
    /// Frequencies that are the mesh's own.
    pub false_frequencies: Vec<f64>,
}

/// A wave that may lead, as one window shows it.
pub struct Candidate {
    pub fit: WaveFit,
    pub grows: bool,
    /// If it grows, |E|² at the window's end; and if not, ∫|E|² dt.
    strength: f64,
}

impl Candidate {
    pub fn outranks(&self, other: &Self) -> Ordering {
        self.grows.cmp(&other.grows).then(self.strength.total_cmp(&other.strength))
    }
}

/// The strongest wave that grows and the strongest of all, if the window shows them well.
pub fn candidates(samples: &Samples, window: Range<usize>) -> Vec<Candidate> {
    if window.len() <= FEWEST_SAMPLES {
        return Vec::new();
    }
    let quarter = window.len() / 4;
    let whole = Pencil::new(&samples.values, window.clone());
    let cuts = [window.start + quarter..window.end, window.start..window.end - quarter]
        .map(|cut| Pencil::new(&samples.values, cut));
    let mut found: Vec<Candidate> = Vec::new();
    for floors in FLOORS {
        let Some(sum) = Sum::new(samples, window.clone(), &whole, &cuts, floors) else { continue };
        let growing = sum.growing().map(|term| sum.candidate(term, true));
        for candidate in growing.into_iter().chain(sum.strongest().map(|term| sum.candidate(term, false))) {
            let frequency = candidate.fit.lead.frequency();
            if found
                .iter()
                .all(|it| (it.fit.lead.frequency() - frequency).norm() >= SAME_WAVE * frequency.norm())
            {
                found.push(candidate);
            }
        }
    }
    found
}

/// A window as a sum of waves.
struct Sum<'a> {
    samples: &'a Samples,
    window: Range<usize>,
    terms: Vec<Term>,
    misfit: f64,
    /// The exponents with the window cut at either end, and with fewer waves.
    variants: Vec<Vec<Complex64>>,
}

impl<'a> Sum<'a> {
    fn new(
        samples: &'a Samples,
        window: Range<usize>,
        whole: &Pencil,
        cuts: &[Pencil; 2],
        [floor, coarser]: [f64; 2],
    ) -> Option<Self> {
        let count = Some(whole.waves_above(floor)).filter(|count| *count > 0)?;
        let (terms, misfit) =
            whole.terms(&whole.exponents(count)).filter(|(_, misfit)| *misfit <= LARGEST_MISFIT)?;
        let fewer = whole.exponents(whole.waves_above(coarser).min(whole.most_waves() - 1));
        let variants = cuts.iter().map(|cut| cut.exponents(cut.waves_above(floor))).chain([fewer]).collect();
        Some(Self { samples, window, terms, misfit, variants })
    }

    fn steps(&self) -> f64 {
        (self.window.len() - 1) as f64
    }

    /// How far the variants move a term's exponent.
    fn scatter(&self, term: &Term) -> f64 {
        let nearest = |others: &Vec<Complex64>| {
            others.iter().map(|other| (other - term.exponent).norm()).fold(f64::INFINITY, f64::min)
        };
        self.variants.iter().map(nearest).fold(0.0, f64::max)
    }

    /// A term that hardly changes in the window has no rate to give, however large it is. Nor has one of the mesh's.
    fn changing(&self) -> impl Iterator<Item = &Term> + Clone {
        let Samples { interval, false_frequencies, .. } = self.samples;
        // Two frequencies are one if they part by under a radian in the window, as the samples see it.
        let is_false = move |term: &Term| {
            let ratio = |omega: &f64| (term.exponent + Complex64::I * omega * interval).exp();
            let is_at = |omega: &f64| (ratio(omega) - 1.0).norm() * self.steps() < 1.0;
            false_frequencies.iter().any(is_at)
        };
        self.terms
            .iter()
            .filter(move |term| term.exponent.norm() * self.steps() >= LEAST_CHANGE && !is_false(term))
    }

    fn growing(&self) -> Option<&Term> {
        let grows = |term: &&Term| {
            let rate = term.exponent.re;
            rate * self.samples.values.len() as f64 > LEAST_GROWTH
                && self.scatter(term) < SHARE_OF_GROWTH * rate
                && ((ABOVE_MISFIT * self.misfit).powi(2)..CANCELLING).contains(&term.share)
        };
        let term = largest(self.changing().filter(grows), |term| term.ends[1].powi(2))?;
        // A wave that nears saturation forces a faint term with three times its rate, which is no wave of its own.
        let forces_it =
            |other: &Term| other.exponent.re * self.steps() > 1.0 && other.ends[1] > term.ends[1] / FORCED;
        (!self.terms.iter().any(forces_it)).then_some(term)
    }

    fn strongest(&self) -> Option<&Term> {
        let term = largest(self.changing(), |term| energy(term, self.steps()))?;
        // What hardly changes in the whole signal is an offset, and no rival.
        let is_rival = |term: &&Term| term.exponent.norm() * self.samples.values.len() as f64 >= LEAST_CHANGE;
        let power = self.terms.iter().filter(is_rival).map(|term| term.share).sum::<f64>().min(1.0);
        let tolerated =
            (SHARE_OF_RATE * term.exponent.re.abs()).max(SHARE_OF_FREQUENCY * term.exponent.norm());
        let stands_out = (LEADING * power..CANCELLING).contains(&term.share);
        let is_explained = self.misfit <= LARGEST_MISFIT * power.sqrt();
        (stands_out && is_explained && self.scatter(term) < tolerated).then_some(term)
    }

    fn candidate(&self, lead: &Term, grows: bool) -> Candidate {
        let Samples { start, interval, .. } = *self.samples;
        let wave = |term: &Term| Wave {
            omega: -term.exponent.im / interval,
            gamma: term.exponent.re / interval,
            amplitude: term.ends[0],
        };
        let others = self.terms.iter().filter(|term| term.exponent != lead.exponent);
        let others = others.filter(|term| (NOTABLE..CANCELLING).contains(&term.share));
        let others = others.filter(|term| self.scatter(term) < STEADY * term.exponent.norm());
        let fit = WaveFit {
            lead: wave(lead),
            others: others.map(wave).collect(),
            uncertainty: (SAFETY * self.scatter(lead)).max(LEAST_UNCERTAINTY * lead.exponent.norm())
                / interval,
            window: [self.window.start, self.window.end - 1].map(|sample| start + interval * sample as f64),
        };
        Candidate {
            fit,
            grows,
            strength: if grows { lead.ends[1].powi(2) } else { energy(lead, self.steps()) },
        }
    }
}

/// The term with the largest `size`. Of two that are nearly equal, it is the one with the higher ω.
fn largest<'a>(
    terms: impl Iterator<Item = &'a Term> + Clone,
    size: impl Fn(&Term) -> f64,
) -> Option<&'a Term> {
    const TIE: f64 = 0.05;
    let most = terms.clone().map(&size).fold(0.0, f64::max);
    terms
        .filter(|term| size(term) >= (1.0 - TIE) * most)
        .min_by(|a, b| a.exponent.im.total_cmp(&b.exponent.im))
}

/// Σ|term|² over the window.
fn energy(term: &Term, steps: f64) -> f64 {
    let decay = (2.0 * term.exponent.re.abs()).max(f64::EPSILON);
    term.ends[0].max(term.ends[1]).powi(2) * -(-decay * steps).exp_m1() / decay
}
