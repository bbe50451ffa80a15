//! The claims about the resistivity of an ensemble.

use crate::{
    cli::reproduce::verdict::{Claim, Criterion, Part, number},
    numerics::statistics::{ChiSquareTest, Summary},
    runs::ensemble::Statistics,
};

/// The members are "well confined" if this percentage of values is within so many σ of the mean.
const CONFINED_PERCENT: f64 = 99.0;
const SIGMAS: f64 = 3.0;
/// Each level of the χ² test, with the percentage of times at which the paper's ensemble fails it.
const FAILURES: [(f64, f64); 2] = [(0.05, 16.8), (0.01, 7.1)];
const FAILURES_PERCENT: f64 = 25.0;
/// The test fails in spells, so the error of a share is found from this many long stretches of time.
const STRETCHES: usize = 10;
/// Chance explains a difference of up to this many standard errors.
const BY_CHANCE: f64 = 2.0;
const GAUSSIAN_KURTOSIS: f64 = 3.0;
/// Skewness and kurtosis are "close to" a Gaussian's within these margins.
const SKEWNESS_MARGIN: f64 = 0.3;
const KURTOSIS_MARGIN: f64 = 0.5;
const MOST_PERCENT: f64 = 50.0;
/// The times of the paper's histogram in the quasi-linear regime.
const SATURATION: [f64; 2] = [220.0, 224.0];

pub fn claims(statistics: &Statistics) -> Vec<Claim> {
    let mut claims = vec![confined(statistics)];
    for (level, quoted) in FAILURES {
        claims.push(chi_square(statistics, level, quoted));
    }
    claims.push(mostly_gaussian(statistics));
    claims.push(peaked_at_saturation(statistics));
    claims
}

/// The percentage of cases that are true, or NaN if there are no cases.
fn percentage(cases: impl IntoIterator<Item = bool>) -> f64 {
    let cases: Vec<bool> = cases.into_iter().collect();
    100.0 * cases.iter().filter(|case| **case).count() as f64 / cases.len() as f64
}

/// A few members say nothing about the shape of a distribution: of ten, none can even be 3σ from
/// their mean. So `value` counts as measured only with as many as the χ² test needs.
fn if_enough_members(statistics: &Statistics, value: f64) -> f64 {
    if statistics.members.len() >= ChiSquareTest::FEWEST_SAMPLES { value } else { f64::NAN }
}

fn confined(statistics: &Statistics) -> Claim {
    let scores = statistics.standardised([0.0, f64::INFINITY]);
    let inside = if_enough_members(statistics, percentage(scores.iter().map(|score| score.abs() <= SIGMAS)));
    let part = Part::new("Percentage of values that do", inside, Criterion::Over(CONFINED_PERCENT))
        .with_detail(format!("{} members", statistics.members.len()));
    Claim::new(format!("The members stay within {SIGMAS}σ of their mean"), vec![part])
}

fn chi_square(statistics: &Statistics, level: f64, quoted: f64) -> Claim {
    let tested = statistics.summaries.iter().filter(|summary| summary.p_value.is_finite());
    let fails: Vec<bool> = tested.map(|summary| summary.p_value < level).collect();
    let criterion = Criterion::WithinPercent { of: quoted, percent: FAILURES_PERCENT };
    let part = Part::new("Percentage of times that fail", 100.0 * statistics.failing_share(level), criterion);
    Claim::new(format!("The χ² test fails at {quoted}% of times at level {level}"), vec![part])
        .explained_by(within_chance(&fails, quoted))
}

/// Tests whether our share of failures is so uncertain that the paper's is within its reach.
fn within_chance(fails: &[bool], quoted: f64) -> Option<String> {
    let stretches = fails.chunks(fails.len().div_ceil(STRETCHES).max(1));
    let shares: Vec<f64> = stretches.map(|stretch| percentage(stretch.iter().copied())).collect();
    let error = Summary::of(&shares).std / (shares.len() as f64).sqrt();
    let errors_apart = (percentage(fails.iter().copied()) - quoted).abs() / error;
    (errors_apart <= BY_CHANCE).then(|| {
        format!(
            "Over {} stretches of time our share has a standard error of {} points. The paper's is {} such \
             errors away, which chance allows.",
            shares.len(),
            number(error, 2),
            number(errors_apart, 2)
        )
    })
}

fn mostly_gaussian(statistics: &Statistics) -> Claim {
    let part = |name: &str, close: Criterion, moment: fn(&Summary) -> f64| {
        let share = percentage(statistics.defined().map(|(_, summary)| close.is_met_by(moment(summary))));
        let share = if_enough_members(statistics, share);
        Part::new(format!("Percentage of times with {name} {close}"), share, Criterion::Over(MOST_PERCENT))
    };
    let parts = vec![
        part("skewness", Criterion::Within { of: 0.0, margin: SKEWNESS_MARGIN }, |it| it.skewness),
        part("kurtosis", Criterion::Within { of: GAUSSIAN_KURTOSIS, margin: KURTOSIS_MARGIN }, |it| {
            it.kurtosis
        }),
    ];
    Claim::new("Skewness and kurtosis are close to a Gaussian's most of the time", parts)
}

/// Each moment must leave the range that counts as close to a Gaussian's.
fn peaked_at_saturation(statistics: &Statistics) -> Claim {
    let summary = Summary::of(&statistics.standardised(SATURATION));
    let skewness = if_enough_members(statistics, summary.skewness);
    let kurtosis = if_enough_members(statistics, summary.kurtosis);
    let parts = vec![
        Part::new("Skewness", skewness, Criterion::Under(-SKEWNESS_MARGIN)),
        Part::new("Kurtosis", kurtosis, Criterion::Over(GAUSSIAN_KURTOSIS + KURTOSIS_MARGIN)),
    ];
    let [from, to] = SATURATION;
    Claim::new(
        format!("At t = {from} to {to} the distribution has a longer left tail, and a sharp peak"),
        parts,
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn chance_is_blamed_only_for_a_difference_that_it_could_make() {
        // A tenth of the times fail in both. One spell gives a standard error of 10 points.
        let one_spell: Vec<bool> = (0..1000).map(|time| time < 100).collect();
        let evenly: Vec<bool> = (0..1000).map(|time| time % 10 == 0).collect();
        assert!(within_chance(&one_spell, 16.8).unwrap().contains("error of 10 points"));
        assert_eq!(within_chance(&one_spell, 31.0), None);
        assert_eq!(within_chance(&evenly, 16.8), None);
        assert_eq!(within_chance(&[], 16.8), None);
    }
}
