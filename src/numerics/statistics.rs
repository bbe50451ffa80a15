//! Sample moments, and a chi-square test against the Gaussian.

use serde::{Deserialize, Serialize};
use statrs::distribution::{ChiSquared, ContinuousCDF, Normal};

/// The test needs this many samples expected in each bin.
const SAMPLES_PER_BIN: usize = 5;
const MOST_BINS: usize = 10;
/// One for the fixed total, and one each for the mean and deviation taken from the sample.
const LOST_FREEDOM: usize = 3;

/// Entries that the sample is too small or too uniform for are NaN.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Summary {
    pub mean: f64,
    /// With n − 1 in the denominator.
    pub std: f64,
    /// m₃/m₂^1.5 of the central moments.
    pub skewness: f64,
    /// m₄/m₂², which is 3 for a Gaussian.
    pub kurtosis: f64,
    pub chi_square: f64,
    pub p_value: f64,
}

/// Bins of equal probability under the unit Gaussian.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ChiSquareTest {
    pub bins: usize,
    pub degrees_of_freedom: usize,
}

impl ChiSquareTest {
    pub const FEWEST_SAMPLES: usize = SAMPLES_PER_BIN * (LOST_FREEDOM + 1);

    pub fn for_samples(count: usize) -> Option<Self> {
        let bins = (count / SAMPLES_PER_BIN).min(MOST_BINS);
        (count >= Self::FEWEST_SAMPLES).then(|| Self { bins, degrees_of_freedom: bins - LOST_FREEDOM })
    }

    /// The statistic and its p-value.
    fn apply(self, standardised: impl ExactSizeIterator<Item = f64>) -> (f64, f64) {
        let expected = standardised.len() as f64 / self.bins as f64;
        let mut counts = [0.0; MOST_BINS];
        for value in standardised {
            let bin = (Normal::standard().cdf(value) * self.bins as f64) as usize;
            counts[bin.min(self.bins - 1)] += 1.0;
        }
        let statistic = counts[..self.bins].iter().map(|count| (count - expected).powi(2) / expected).sum();
        let law = ChiSquared::new(self.degrees_of_freedom as f64);
        let p_value = law.map_or(f64::NAN, |law| law.sf(statistic));
        (statistic, p_value)
    }
}

impl Summary {
    pub fn of(samples: &[f64]) -> Self {
        let count = samples.len() as f64;
        let mean = samples.iter().sum::<f64>() / count;
        let central_moment =
            |power: i32| samples.iter().map(|value| (value - mean).powi(power)).sum::<f64>() / count;
        let m2 = central_moment(2);
        let m3 = central_moment(3);
        let m4 = central_moment(4);
        let std = (m2 * count / (count - 1.0)).sqrt();
        let test = ChiSquareTest::for_samples(samples.len()).filter(|_| std > 0.0);
        let standardised = samples.iter().map(|value| (value - mean) / std);
        let (chi_square, p_value) = test.map_or((f64::NAN, f64::NAN), |test| test.apply(standardised));
        Self { mean, std, skewness: m3 / m2.powf(1.5), kurtosis: m4 / (m2 * m2), chi_square, p_value }
    }
}

/// The least-squares line through the points, as slope and intercept.
pub fn fit_line(points: &[[f64; 2]]) -> (f64, f64) {
    let count = points.len() as f64;
    let x_mean = points.iter().map(|[x, _]| x).sum::<f64>() / count;
    let y_mean = points.iter().map(|[_, y]| y).sum::<f64>() / count;
    let covariance: f64 = points.iter().map(|[x, y]| (x - x_mean) * (y - y_mean)).sum();
    let slope = covariance / points.iter().map(|[x, _]| (x - x_mean).powi(2)).sum::<f64>();
    (slope, y_mean - slope * x_mean)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::random::uniform;

    #[test]
    fn matches_scipy() {
        // numpy's mean and std(ddof=1); scipy.stats' skew, kurtosis(fisher=False) and chisquare(ddof=2).
        let samples: Vec<f64> =
            (0..100).map(|i| (f64::from(i) * 0.7).sin().exp() + 0.01 * f64::from(i)).collect();
        let Summary { mean, std, skewness, kurtosis, chi_square, p_value } = Summary::of(&samples);
        let expected = [
            1.7590801926007174,
            0.8542592949751746,
            0.4357060521942984,
            2.0213226630811003,
            17.4,
            0.014991227420995299,
        ];
        for (found, expected) in
            [mean, std, skewness, kurtosis, chi_square, p_value].into_iter().zip(expected)
        {
            assert!((found / expected - 1.0f64).abs() < 1e-10, "{found} against {expected}");
        }
    }

    #[test]
    fn gaussian_samples_raise_false_alarms_near_the_nominal_rate() {
        let trials: u64 = 20_000;
        let p_values: Vec<f64> = (0..trials)
            .map(|seed| {
                let gaussian = |i: u64| Normal::standard().inverse_cdf(uniform(7, 100 * seed + i));
                Summary::of(&(0..100).map(gaussian).collect::<Vec<_>>()).p_value
            })
            .collect();
        let rate = |level: f64| p_values.iter().filter(|p| **p < level).count() as f64 / trials as f64;
        // Moments from unbinned data put the statistic a little above the law with bins − 3.
        println!("false alarms: {} at 0.05, {} at 0.01", rate(0.05), rate(0.01));
        assert!((0.045..0.07).contains(&rate(0.05)) && (0.008..0.015).contains(&rate(0.01)));
    }

    #[test]
    fn a_small_sample_is_not_tested() {
        let summary = Summary::of(&[1.0, 2.0, 4.0]);
        assert!(summary.p_value.is_nan() && (summary.std - (7.0f64 / 3.0).sqrt()).abs() < 1e-15);
    }
}
