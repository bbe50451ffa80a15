//! The columns of the history that only some runs have.

use super::step::StepReport;
use crate::setup::Setup;

/// It gives each species a column, as in `entropy_ions`.
struct Gauge {
    name: &'static str,
    is_in: fn(&Setup) -> bool,
    /// For the species in this place.
    read: fn(&StepReport, usize) -> f64,
}

const GAUGES: &[Gauge] = &[
    // −∫f ln|f| costs a logarithm for each unknown, so only a setup with collisions has it.
    Gauge {
        name: "entropy",
        is_in: |setup| setup.is_collisional(),
        read: |report, species| report.census[species].entropy,
    },
];

/// Each column's gauge, and the place of its species.
fn columns(setup: &Setup) -> impl Iterator<Item = (&Gauge, usize)> {
    let gauges = GAUGES.iter().filter(|gauge| (gauge.is_in)(setup));
    gauges.flat_map(|gauge| (0..setup.species.len()).map(move |species| (gauge, species)))
}

pub fn names(setup: &Setup) -> Vec<String> {
    columns(setup).map(|(gauge, species)| format!("{}_{}", gauge.name, setup.species[species].name)).collect()
}

pub fn readings(setup: &Setup, report: &StepReport) -> Vec<f64> {
    columns(setup).map(|(gauge, species)| (gauge.read)(report, species)).collect()
}
