//! Finding the windows of time in which a signal is a sum of waves.

use std::ops::Range;

use num_complex::Complex64;

use super::{Wave, WaveFit};
use crate::numerics::pencil::{FEWEST_SAMPLES, Pencil, Term};

/// The windows end at these shares of the signal, and start at these shares of their end.
const ENDS: [f64; 7] = [1.0, 0.8, 0.62, 0.45, 0.3, 0.18, 0.1];
const STARTS: [f64; 4] = [0.0, 0.1, 0.25, 0.45];
/// Waves down to the first share of the strongest are fitted. Leaving out those under the second tests the fit.
const FLOORS: [f64; 2] = [1e-4, 1e-3];
/// A good fit leaves no more than this share of the signal unexplained.
const LARGEST_MISFIT: f64 = 0.02;
/// Its lead is known to this share of its rate, or of its frequency if it hardly grows or damps.
const SHARE_OF_RATE: f64 = 0.1;
const SHARE_OF_FREQUENCY: f64 = 2e-3;
/// The lead turns or grows by at least this much, in radians or e-foldings, within a good window.
const LEAST_CHANGE: f64 = 1.5;
/// It has at least this share of the signal's power.
const LEADING: f64 = 0.05;
/// A wave with more than this share of the signal's power is only cancelling another.
const CANCELLING: f64 = 3.0;
/// Another wave is reported if it has this share of the power, and the cuts move it by less than that of itself.
const NOTABLE: f64 = 0.02;
const STEADY: f64 = 0.02;
/// So many good windows must agree. With the second figure, no shorter ones are tried.
const AGREEING: [usize; 2] = [3, 6];
/// Two windows show the same wave if they agree within this share of its frequency.
const SAME_WAVE: f64 = 0.1;
/// The uncertainty is this many times the scatter, and at least the second figure times the frequency.
const SAFETY: f64 = 3.0;
const LEAST_UNCERTAINTY: f64 = 1e-5;
/// An uncertainty that is over these shares of both the rate and the frequency tells nothing.
const WIDEST: [f64; 2] = [0.25, 0.01];

/// A complex amplitude at evenly spaced times.
pub struct Samples {
    pub start: f64,
    pub interval: f64,
    pub values: Vec<Complex64>,
}

/// The fit to a good window.
struct Candidate {
    fit: WaveFit,
    /// Whether the lead grows to outdo the rest, and its ∫|E|² dt.
    strength: (bool, f64),
}

impl Samples {
    /// The best of the good windows, if enough of them agree.
    pub fn search(&self) -> Option<WaveFit> {
        let mut good: Vec<Candidate> = Vec::new();
        let mut is_start_seen = false;
        for end in ENDS.map(|share| (share * self.values.len() as f64) as usize) {
            for (place, share) in STARTS.into_iter().enumerate() {
                if let Some(candidate) = self.candidate((share * end as f64) as usize..end) {
                    is_start_seen |= place <= 1;
                    good.push(candidate);
                }
            }
            // A wave that has died before the good windows begin may yet be the strongest.
            if good.len() >= AGREEING[1] && is_start_seen {
                break;
            }
        }
        let frequency = |candidate: &Candidate| candidate.fit.lead.frequency();
        let agreeing = |with: Complex64| {
            good.iter().filter(move |other| (frequency(other) - with).norm() < SAME_WAVE * with.norm())
        };
        let confirmed = good.iter().filter(|candidate| agreeing(frequency(candidate)).count() >= AGREEING[0]);
        let strongest = confirmed
            .max_by(|a, b| a.strength.0.cmp(&b.strength.0).then(a.strength.1.total_cmp(&b.strength.1)))?;
        let same_wave = || agreeing(frequency(strongest));
        let best = same_wave().min_by(|a, b| a.fit.uncertainty.total_cmp(&b.fit.uncertainty))?;
        // The best window was picked for looking good, so the others have a say in how good it is.
        let mut distances: Vec<f64> =
            same_wave().map(|other| (frequency(other) - frequency(best)).norm()).collect();
        distances.sort_by(f64::total_cmp);
        let uncertainty = best.fit.uncertainty.max(SAFETY * distances[distances.len() / 2]);
        let lead = best.fit.lead;
        let is_telling = uncertainty < (WIDEST[0] * lead.gamma.abs()).max(WIDEST[1] * lead.omega.abs());
        is_telling.then(|| WaveFit { uncertainty, ..best.fit.clone() })
    }

    pub fn fit_whole(&self) -> Option<WaveFit> {
        self.candidate(0..self.values.len()).map(|candidate| candidate.fit)
    }

    fn candidate(&self, window: Range<usize>) -> Option<Candidate> {
        let quarter = window.len() / 4;
        if window.len() <= FEWEST_SAMPLES {
            return None;
        }
        let pencil = Pencil::new(&self.values, window.clone());
        let [exponents, fewer] = pencil.exponents(FLOORS)?;
        let (terms, misfit) = pencil.terms(&exponents)?;
        let steps = (window.len() - 1) as f64;
        let (lead, grows) = lead(&terms, steps)?;
        if misfit.is_nan() || misfit > LARGEST_MISFIT || !(LEADING..CANCELLING).contains(&lead.share) {
            return None;
        }
        let [later] = Pencil::new(&self.values, window.start + quarter..window.end).exponents([FLOORS[0]])?;
        let [earlier] =
            Pencil::new(&self.values, window.start..window.end - quarter).exponents([FLOORS[0]])?;
        let scatter_of = |term: &Term| {
            let nearest = |others: &Vec<Complex64>| {
                others.iter().map(|other| (other - term.exponent).norm()).fold(f64::INFINITY, f64::min)
            };
            [&fewer, &later, &earlier].map(nearest).into_iter().fold(0.0, f64::max)
        };
        let scatter = scatter_of(lead);
        if 2.0 * scatter
            >= (SHARE_OF_RATE * lead.exponent.re.abs()).max(SHARE_OF_FREQUENCY * lead.exponent.norm())
        {
            return None;
        }
        let wave = |term: &Term| Wave {
            omega: -term.exponent.im / self.interval,
            gamma: term.exponent.re / self.interval,
            amplitude: term.ends[0],
        };
        let others = terms
            .iter()
            .filter(|term| term.exponent != lead.exponent && (NOTABLE..CANCELLING).contains(&term.share))
            .filter(|term| scatter_of(term) < STEADY * term.exponent.norm());
        let fit = WaveFit {
            lead: wave(lead),
            others: others.map(wave).collect(),
            uncertainty: (SAFETY * scatter).max(LEAST_UNCERTAINTY * lead.exponent.norm()) / self.interval,
            window: [window.start, window.end - 1].map(|sample| self.start + self.interval * sample as f64),
        };
        Some(Candidate { fit, strength: (grows, energy(lead, steps)) })
    }
}

/// The leading term, and whether it leads because it grows.
fn lead(terms: &[Term], steps: f64) -> Option<(&Term, bool)> {
    /// Of two waves that are equally strong, the one with the higher ω is favoured by this much.
    const TIE: f64 = 0.05;
    // A term that hardly changes in the window has no rate to give, however large it is.
    let terms: Vec<&Term> =
        terms.iter().filter(|term| term.exponent.norm() * steps >= LEAST_CHANGE).collect();
    let last = terms.iter().max_by(|a, b| a.ends[1].total_cmp(&b.ends[1]))?;
    let grows = last.exponent.re * steps > 1.0;
    let rivals = || terms.iter().copied().filter(|term| !grows || term.exponent.re * steps > 1.0);
    let strength = |term: &Term| if grows { term.ends[1].powi(2) } else { energy(term, steps) };
    let strongest = rivals().map(strength).fold(0.0, f64::max);
    let tied = rivals().filter(|term| strength(term) >= (1.0 - TIE) * strongest);
    Some((tied.min_by(|a, b| a.exponent.im.total_cmp(&b.exponent.im))?, grows))
}

/// Σ|term|² over the window.
fn energy(term: &Term, steps: f64) -> f64 {
    let decay = (2.0 * term.exponent.re.abs()).max(f64::EPSILON);
    term.ends[0].max(term.ends[1]).powi(2) * -(-decay * steps).exp_m1() / decay
}
