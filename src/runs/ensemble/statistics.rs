//! The members' resistivity on a common time grid, and its statistics at each time.

use serde::{Deserialize, Serialize};
use std::{collections::BTreeMap, sync::Arc};

use super::{EnsembleFolder, Member};
use crate::{
    error::{Error, Result},
    numerics::{
        interpolate::Pchip,
        statistics::{ChiSquareTest, Summary},
    },
    runs::storage::table,
    setup::Setup,
};

/// To t = 350 this gives the paper's spacing of 0.4.
const INTERVALS: usize = 875;
/// The time to which the paper's members run.
const PAPER_END_TIME: f64 = 350.0;
/// The times of the paper's histograms. They are scaled to the length of another run.
const PAPER_WINDOWS: [[f64; 2]; 3] = [[122.0, 126.0], [220.0, 224.0], [283.0, 287.0]];

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Statistics {
    pub setup: Arc<Setup>,
    pub times: Vec<f64>,
    /// Each member's resistivity at `times`, by its number. That order makes the sums the same
    /// however the members arrived. Copies of the statistics share these.
    pub members: BTreeMap<usize, Arc<[f64]>>,
    pub summaries: Vec<Summary>,
    /// The ranges of time that get a histogram.
    pub windows: Vec<[f64; 2]>,
}

impl Statistics {
    /// What one more member adds.
    pub const MEMBER_BYTES: usize = INTERVALS * size_of::<f64>();

    pub fn new(setup: Arc<Setup>) -> Self {
        let end = setup.scheme.end_time;
        let times = (1..=INTERVALS).map(|i| (end * i as f64 / INTERVALS as f64).min(end)).collect();
        let windows =
            PAPER_WINDOWS.iter().map(|window| window.map(|time| time * end / PAPER_END_TIME)).collect();
        Self { setup, times, members: BTreeMap::new(), summaries: Vec::new(), windows }
    }

    pub fn of_folder(folder: &EnsembleFolder) -> Result<Self> {
        let mut statistics = Self::new(folder.setup.clone());
        for member in folder.members() {
            statistics.insert(&member?);
        }
        statistics.summarise();
        if statistics.members.is_empty() {
            return Err(Error::reading(
                &folder.path,
                "it has no finished member; run `vlasoscope ensemble` first",
            ));
        }
        if statistics.defined().next().is_none() {
            return Err(Error::reading(
                &folder.path,
                "its members have no resistivity, because they carry no current; give a species a drift",
            ));
        }
        Ok(statistics)
    }

    /// Call [`Statistics::summarise`] afterwards.
    pub fn insert(&mut self, member: &Member) {
        let mut times = Vec::new();
        let mut values = Vec::new();
        for &[time, resistivity, ..] in &member.rows {
            if resistivity.is_finite() {
                times.push(time);
                values.push(resistivity);
            }
        }
        let curve = Pchip::new(&times, &values);
        let resampled = self.times.iter().map(|time| curve.at(*time)).collect();
        self.members.insert(member.number, resampled);
    }

    pub fn summarise(&mut self) {
        self.summaries.clear();
        for index in 0..self.times.len() {
            let sample: Vec<f64> = self.members.values().map(|values| values[index]).collect();
            self.summaries.push(Summary::of(&sample));
        }
    }

    /// The times at which every member has a resistivity.
    pub fn defined(&self) -> impl Iterator<Item = (f64, &Summary)> {
        self.times.iter().copied().zip(&self.summaries).filter(|(_, summary)| summary.mean.is_finite())
    }

    /// (η − mean)/σ of every member at every time in a range.
    pub fn standardised(&self, [from, to]: [f64; 2]) -> Vec<f64> {
        let mut scores = Vec::new();
        for (index, summary) in self.summaries.iter().enumerate() {
            if !(from..=to).contains(&self.times[index]) {
                continue;
            }
            for values in self.members.values() {
                let score = (values[index] - summary.mean) / summary.std;
                if score.is_finite() {
                    scores.push(score);
                }
            }
        }
        scores
    }

    /// The share of times at which the chi-square test rejects the Gaussian.
    pub fn failing_share(&self, level: f64) -> f64 {
        let tested = || self.summaries.iter().filter(|summary| summary.p_value.is_finite());
        let failures = tested().filter(|summary| summary.p_value < level).count();
        failures as f64 / tested().count() as f64
    }

    /// The chi-square test, in two lines.
    pub fn verdict(&self) -> [String; 2] {
        let members = self.members.len();
        let Some(test) = ChiSquareTest::for_samples(members) else {
            return [
                format!("{members} members"),
                format!("The χ² test needs {}.", ChiSquareTest::FEWEST_SAMPLES),
            ];
        };
        let lax = 100.0 * self.failing_share(0.05);
        let strict = 100.0 * self.failing_share(0.01);
        [
            format!(
                "{members} members; χ² with {} equally likely bins, {} degrees of freedom",
                test.bins, test.degrees_of_freedom
            ),
            format!("fails at {lax:.1}% of times at level 0.05, and {strict:.1}% at 0.01"),
        ]
    }

    /// `statistics.csv`.
    pub fn table(&self) -> Vec<u8> {
        let rows = self.defined().map(|(time, summary)| {
            [
                time,
                summary.mean,
                summary.std,
                summary.skewness,
                summary.kurtosis,
                summary.chi_square,
                summary.p_value,
            ]
        });
        table::text(&["t", "mean", "std", "skewness", "kurtosis", "chi_square", "p_value"], rows)
    }
}
