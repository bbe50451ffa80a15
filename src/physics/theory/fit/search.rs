//! Trying many windows of time, and taking the wave on which the good ones agree.

use num_complex::Complex64;

use super::{
    WaveFit,
    window::{Candidate, SAFETY, SAME_WAVE, Samples, candidates},
};

/// The windows end at these shares of the signal, and start at these shares of their end.
const ENDS: [f64; 7] = [1.0, 0.8, 0.62, 0.45, 0.3, 0.18, 0.1];
const STARTS: [f64; 5] = [0.0, 0.1, 0.25, 0.45, 0.6];
/// So many good windows must agree. With the second figure, no shorter ones are tried.
const FEWEST_AGREEING: usize = 3;
const ENOUGH_WINDOWS: usize = 6;
/// An uncertainty tells nothing if it is over the first share of a rate of damping, or the second of a rate of growth,
/// and also over the third share of the frequency.
const OF_DAMPING: f64 = 0.4;
const OF_GROWTH: f64 = 0.6;
const OF_FREQUENCY: f64 = 0.01;

impl Samples {
    /// The best of the good windows, if enough of them agree.
    pub fn search(&self) -> Option<WaveFit> {
        let mut good: Vec<Candidate> = Vec::new();
        let mut good_windows = 0;
        let mut is_start_seen = false;
        for end in ENDS.map(|share| (share * self.values.len() as f64) as usize) {
            for (place, share) in STARTS.into_iter().enumerate() {
                let found = candidates(self, (share * end as f64) as usize..end);
                good_windows += usize::from(!found.is_empty());
                is_start_seen |= !found.is_empty() && place <= 1;
                good.extend(found);
            }
            // A wave that has died before the good windows begin may yet be the strongest.
            if good_windows >= ENOUGH_WINDOWS && is_start_seen {
                break;
            }
        }
        let frequency = |candidate: &Candidate| candidate.fit.lead.frequency();
        let agreeing =
            |with: Complex64| good.iter().filter(move |other| is_same_wave(frequency(other), with));
        let confirmed =
            good.iter().filter(|candidate| agreeing(frequency(candidate)).count() >= FEWEST_AGREEING);
        let strongest = confirmed.max_by(|a, b| a.outranks(b))?;
        let same_wave = || agreeing(frequency(strongest));
        let best = same_wave().min_by(|a, b| a.fit.uncertainty.total_cmp(&b.fit.uncertainty))?;
        // The best window was picked for looking good, so the others have a say in how good it is.
        let mut distances: Vec<f64> =
            same_wave().map(|other| (frequency(other) - frequency(best)).norm()).collect();
        distances.sort_by(f64::total_cmp);
        let uncertainty = best.fit.uncertainty.max(SAFETY * distances[distances.len() / 2]);
        let lead = best.fit.lead;
        let of_rate = if strongest.grows { OF_GROWTH } else { OF_DAMPING };
        let is_telling = uncertainty < (of_rate * lead.gamma.abs()).max(OF_FREQUENCY * lead.omega.abs());
        is_telling.then(|| WaveFit { uncertainty, ..best.fit.clone() })
    }

    pub fn fit_whole(&self) -> Option<WaveFit> {
        let found = candidates(self, 0..self.values.len());
        found.into_iter().max_by(Candidate::outranks).map(|candidate| candidate.fit)
    }
}

/// A wave that grows is not one that damps, unless the two can hardly be told apart.
fn is_same_wave(one: Complex64, other: Complex64) -> bool {
    const ALIKE: f64 = 2e-3;
    let share = if (one.im > 0.0) == (other.im > 0.0) { SAME_WAVE } else { ALIKE };
    (one - other).norm() < share * other.norm()
}
