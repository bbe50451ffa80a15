//! Warnings about runs that would look fine and be wrong. Each names its remedy.

use serde::{Deserialize, Serialize};
use statrs::function::erf::erfc;

use super::{Prediction, cfl, recurrence_time};
use crate::{
    numerics::{max_abs, midpoints, rounded},
    physics::{
        diagnostics::{
            history::History,
            record::Record,
            sampling::{Velocities, sample},
        },
        solver::{Execution, Plasma},
    },
    setup::{Choice, Setup, Species},
};

/// The share of a species that may lie outside its mesh, or leave it.
const TOLERATED_LOSS: f64 = 1e-5;
/// ∫f over where f < 0, as a share of the particles.
const TOLERATED_NEGATIVE: f64 = 0.01;
/// The Gauss-law error, as a share of the strongest field so far.
const TOLERATED_GAUSS_ERROR: f64 = 0.25;
const ROUND_OFF_FIELD: f64 = 1e-10;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Warning {
    pub topic: Topic,
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Topic {
    NetCurrent,
    CutOff,
    Escaping,
    ThermalWidth,
    Resonance,
    Recurrence,
    LongStep,
    AboveCflLimit,
    DegreeOne,
    Negative,
    GaussLaw,
}

/// The topics that only running reveals, under their names in a run folder.
impl Choice for Topic {
    const ALL: &'static [(Self, &'static str)] =
        &[(Self::Escaping, "escaping"), (Self::Negative, "negative-f"), (Self::GaussLaw, "gauss-law")];
}

impl Topic {
    pub fn arises_in_a_run(self) -> bool {
        Self::ALL.iter().any(|(topic, _)| *topic == self)
    }
}

/// What can be told from the setup alone.
pub fn before_run(setup: &Setup, prediction: &Prediction) -> Vec<Warning> {
    let mut found = vec![(Topic::NetCurrent, setup.sloshes().then(|| NET_CURRENT.into()))];
    for species in &setup.species {
        found.extend([
            (Topic::CutOff, cut_off(setup, species)),
            (Topic::ThermalWidth, thermal_width(setup, species)),
        ]);
    }
    found.extend([
        (Topic::Resonance, resonance(setup, prediction)),
        (Topic::Recurrence, recurrence(setup, prediction)),
        (Topic::LongStep, long_step(setup)),
        (Topic::AboveCflLimit, above_limit(setup)),
        (Topic::DegreeOne, (setup.scheme.degree == 1).then(|| DEGREE_ONE.into())),
    ]);
    found.into_iter().filter_map(|(topic, text)| Some(Warning { topic, text: text? })).collect()
}

const NET_CURRENT: &str = "The plasma starts with a net current, so it will slosh to and fro as a whole, while theory \
                           takes the drift as steady. Set field.external_current to mean to hold the drift.";

const DEGREE_ONE: &str = "Degree 1 does not conserve energy: the proof tests the scheme with v², which linear \
                          polynomials cannot hold. Use scheme.degree = 2 or 3 to conserve it.";

fn node_spacing(setup: &Setup, species: &Species) -> f64 {
    species.v_axis().cell_width() / (setup.scheme.degree + 1) as f64
}

fn cut_off(setup: &Setup, species: &Species) -> Option<String> {
    let name = &species.name;
    let v_max = species.v_max();
    let is_cut = match &species.distribution {
        None => species.maxwellians.iter().any(|part| {
            // The share of a Maxwellian that lies past one edge of the mesh.
            let beyond = |side: f64| {
                0.5 * erfc((v_max - side * part.drift) / (2f64.sqrt() * part.thermal_speed(species.mass)))
            };
            beyond(1.0) + beyond(-1.0) > TOLERATED_LOSS
        }),
        Some(formula) => {
            let mut at = formula.evaluator();
            let mut largest = |v: f64| max_abs(midpoints([0.0, setup.length], 16).map(|x| at(&[x, v])));
            let peak = max_abs(midpoints([-v_max, v_max], 128).map(&mut largest));
            largest(v_max).max(largest(-v_max)) > 10.0 * TOLERATED_LOSS * peak
        }
    };
    let wanted = rounded(species.natural_v_max().max(1.5 * v_max), 2);
    is_cut.then(|| {
        format!("The velocity range cuts off the distribution of {name}. Raise its v_max to about {wanted}.")
    })
}

fn thermal_width(setup: &Setup, species: &Species) -> Option<String> {
    let narrowest =
        species.maxwellians.iter().map(|part| part.thermal_speed(species.mass)).reduce(f64::min)?;
    let needed = (species.cells as f64 * 2.0 * node_spacing(setup, species) / narrowest).ceil();
    (needed > species.cells as f64).then(|| {
        format!(
            "The thermal width of {} spans under two velocity points. Give it {needed} cells or more.",
            species.name
        )
    })
}

/// A growing wave exchanges energy with particles within γ/k of its phase speed. A run shorter
/// than 1/γ cannot tell so fine a width.
fn resonance(setup: &Setup, prediction: &Prediction) -> Option<String> {
    let root = prediction
        .roots
        .iter()
        .flatten()
        .filter(|root| root.gamma * setup.scheme.end_time > 1.0)
        .max_by(|a, b| a.gamma.total_cmp(&b.gamma))?;
    let width = root.gamma / root.k;
    let is_coarse = |species: &&Species| {
        root.phase_speed().abs() < species.v_max() && node_spacing(setup, species) > width
    };
    let species = setup.species.iter().find(is_coarse)?;
    let needed = (species.cells as f64 * node_spacing(setup, species) / width).ceil();
    Some(format!(
        "The resonance at v = {} is {} wide, less than the spacing of velocity points for {}. Give it {needed} cells or more.",
        rounded(root.phase_speed(), 3),
        rounded(width, 2),
        species.name
    ))
}

/// Growing waves outrun their own recurrence, so it matters only in a stable plasma.
fn recurrence(setup: &Setup, prediction: &Prediction) -> Option<String> {
    let n = setup.seeded_modes().max().filter(|_| !prediction.grows_in(setup))?;
    let time = recurrence_time(setup, n);
    (time < setup.scheme.end_time).then(|| {
        format!(
            "The run passes t = {}, where mode {n} recurs because of the velocity mesh. End it sooner, or use {} times the velocity cells.",
            rounded(time, 3),
            rounded(1.05 * setup.scheme.end_time / time, 2)
        )
    })
}

fn long_step(setup: &Setup) -> Option<String> {
    let product = setup.plasma_frequency() * setup.time_step(0.0);
    (product > 1.0 + 1e-9).then(|| {
        format!(
            "ωₚₑΔt is {}. Above 1 the run may be stable and conservative, yet miss the electron physics. Lower scheme.cfl or scheme.dt.",
            rounded(product, 3)
        )
    })
}

fn above_limit(setup: &Setup) -> Option<String> {
    let limit = cfl::Spectrum::new(setup).filter(|_| setup.scheme.is_explicit())?.explicit_limit();
    let used = setup.nominal_cfl();
    (used > limit).then(|| {
        let used = rounded(used, 3);
let limit = rounded(limit, 3);
let usual = setup.scheme.default_cfl();
        format!("The CFL number {used} is above the explicit scheme's limit of {limit}. Use scheme.cfl = {usual}, or the implicit scheme.")
    })
}

/// Watches a run, and reports each kind of trouble once.
#[derive(Default)]
pub struct Watch {
    raised: Vec<Topic>,
    strongest_field: f64,
    next_inspection: f64,
}

impl Watch {
    /// A look at the whole plasma costs a few steps, so it is taken this often in a run.
    pub const INSPECTIONS: usize = 8;

    /// For a run that has come as far as `history`, and has given `warnings` on the way.
    pub fn continuing(history: &History, warnings: &[Warning]) -> Self {
        // A wave of amplitude E has the energy W = E² L/4.
        let most_energy = max_abs(history.rows().iter().map(|row| row.field_energy));
        Self {
            raised: warnings.iter().map(|warning| warning.topic).collect(),
            strongest_field: 2.0 * (most_energy / history.setup().length).sqrt(),
            next_inspection: 0.0,
        }
    }

    /// The new warnings after a step.
    pub fn observe(&mut self, setup: &Setup, plasma: &Plasma, record: &Record) -> Vec<Warning> {
        self.strongest_field = self.strongest_field.max(plasma.max_field());
        let mut warnings = Vec::from_iter(self.observe_record(setup, record));
        if record.time >= self.next_inspection.min(setup.scheme.end_time) {
            self.next_inspection = record.time + setup.scheme.end_time / Self::INSPECTIONS as f64;
            warnings.extend(self.inspect(setup, plasma, record.time));
        }
        warnings
    }

    /// What a row of the history shows by itself.
    pub fn observe_record(&mut self, setup: &Setup, record: &Record) -> Option<Warning> {
        self.raise(Topic::Escaping, record.time, escaping(setup, record))
    }

    /// What only the whole plasma shows.
    pub fn inspect(&mut self, setup: &Setup, plasma: &Plasma, time: f64) -> Vec<Warning> {
        let negative = self.raise(Topic::Negative, time, negative(setup, plasma));
        let gauss_law = self.raise(Topic::GaussLaw, time, self.gauss_law(plasma));
        negative.into_iter().chain(gauss_law).collect()
    }

    fn raise(&mut self, topic: Topic, time: f64, trouble: Option<String>) -> Option<Warning> {
        let trouble = trouble.filter(|_| !self.raised.contains(&topic))?;
        self.raised.push(topic);
        Some(Warning { topic, text: format!("At t = {}, {trouble}", rounded(time, 3)) })
    }

    fn gauss_law(&self, plasma: &Plasma) -> Option<String> {
        let mean = plasma.mean(plasma.field.iter().copied());
        let error = max_abs(
            plasma.gauss_field().iter().zip(&plasma.field).map(|(implied, field)| field - mean - implied),
        );
        (error > TOLERATED_GAUSS_ERROR * self.strongest_field + ROUND_OFF_FIELD).then(|| {
            let share = rounded(100.0 * error / self.strongest_field, 2);
            format!(
                "E misses Gauss's law by {share}% of its peak. Take a smaller step, or use more cells in x."
            )
        })
    }
}

fn escaping(setup: &Setup, record: &Record) -> Option<String> {
    let (species, _) = setup
        .species
        .iter()
        .zip(&record.species)
        .find(|(_, now)| now.escaped.abs() > TOLERATED_LOSS * now.particles)?;
    Some(format!("{} are escaping through the velocity boundary. Raise their v_max.", species.name))
}

fn negative(setup: &Setup, plasma: &Plasma) -> Option<String> {
    // Primes, so that the samples do not fall on the same place in every cell.
    const X_SAMPLES: usize = 61;
    const V_SAMPLES: usize = 509;
    let xs: Vec<f64> = midpoints(plasma.x.range(), X_SAMPLES).collect();
    setup.species.iter().zip(&plasma.species).find_map(|(named, species)| {
        let velocities = Velocities::new(species.v, &plasma.basis, midpoints(species.v.range(), V_SAMPLES));
        let f = sample(plasma, species, (&xs, &velocities), Execution::serial(), |_, value| value);
        let share = -f.iter().map(|value| value.min(0.0)).sum::<f64>() / f.sum();
        (share > TOLERATED_NEGATIVE).then(|| {
            format!(
                "{}% of f for {} is negative: the mesh cannot hold its fine structure. Use more cells.",
                rounded(100.0 * share, 2),
                named.name
            )
        })
    })
}
