//! The warnings that only running reveals.

use super::warning::{TOLERATED_LOSS, Topic, Warning};
use crate::{
    message::{Message, key, message},
    numerics::{max_abs, rounded},
    physics::{
        diagnostics::{history::History, ledger::Account, record::Record},
        simulation::State,
    },
    setup::{Setup, Species},
};

/// ∫f over where f < 0, as a share of the particles.
const TOLERATED_NEGATIVE: f64 = 0.01;
/// The Gauss-law error, as a share of the strongest field so far.
const TOLERATED_GAUSS_ERROR: f64 = 0.25;
/// In a run of few steps, inspections are this many apart, so that they stay a small part of its cost.
const FEWEST_STEPS_APART: f64 = 8.0;
const ROUND_OFF_FIELD: f64 = 1e-10;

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
    pub fn observe(&mut self, setup: &Setup, state: &State) -> Vec<Warning> {
        let record = &state.record;
        self.strongest_field = self.strongest_field.max(state.max_field());
        let mut warnings = Vec::from_iter(self.count_escapes(setup, state));
        if record.time >= self.next_inspection.min(setup.scheme.end_time) {
            self.next_inspection = record.time
                + (setup.scheme.end_time / Self::INSPECTIONS as f64).max(FEWEST_STEPS_APART * record.dt);
            warnings.extend(self.inspect(setup, state));
        }
        warnings
    }

    /// What a row of the history shows by itself. It cannot tell escapes from strokes, so it follows a species only
    /// until a brush touches that.
    pub fn observe_record(&mut self, setup: &Setup, record: &Record) -> Option<Warning> {
        let is_brushed = |index: usize| setup.events.has_brushed(&setup.species[index].name, record.time);
        let lost = |index: usize| if is_brushed(index) { 0.0 } else { record.species[index].escaped };
        self.judge_escapes(setup, record, lost)
    }

    fn count_escapes(&mut self, setup: &Setup, state: &State) -> Option<Warning> {
        let outflows = &state.model.ledger().outflows;
        self.judge_escapes(setup, &state.record, |index| outflows[index].particles.of(Account::Escapes))
    }

    fn judge_escapes(
        &mut self,
        setup: &Setup,
        record: &Record,
        lost: impl Fn(usize) -> f64,
    ) -> Option<Warning> {
        let leaks = |index: &usize| lost(*index).abs() > TOLERATED_LOSS * record.species[*index].particles;
        let trouble = (0..setup.species.len()).find(leaks).map(|index| escaping(&setup.species[index]));
        self.raise(Topic::Escaping, record.time, trouble)
    }

    /// What only the whole plasma shows.
    pub fn inspect(&mut self, setup: &Setup, state: &State) -> Vec<Warning> {
        let time = state.record.time;
        let escapes = self.count_escapes(setup, state);
        let negative = self.raise(Topic::Negative, time, negative(setup, state));
        let gauss_law = self.raise(Topic::GaussLaw, time, self.gauss_law(state.model.gauss_error()));
        [escapes, negative, gauss_law].into_iter().flatten().collect()
    }

    fn raise(&mut self, topic: Topic, time: f64, trouble: Option<impl Into<Message>>) -> Option<Warning> {
        let trouble = trouble.filter(|_| !self.raised.contains(&topic))?;
        self.raised.push(topic);
        Some(Warning { topic, message: message!["At t = ", rounded(time, 3), ", ", trouble.into()] })
    }

    fn gauss_law(&self, error: f64) -> Option<String> {
        (error > TOLERATED_GAUSS_ERROR * self.strongest_field + ROUND_OFF_FIELD).then(|| {
            let share = rounded(100.0 * error / self.strongest_field, 2);
            format!(
                "E misses Gauss's law by {share}% of its peak. Take a smaller step, or use more cells in x."
            )
        })
    }
}

fn escaping(species: &Species) -> Message {
    let remedy = match species.v_min {
        Some(_) => message!["Widen their range, ", key("v_min"), " to "],
        None => message!["Raise their "],
    };
    message![&species.name, " are escaping through the velocity boundary. ", remedy, key("v_max"), "."]
}

fn negative(setup: &Setup, state: &State) -> Option<String> {
    setup.species.iter().enumerate().find_map(|(index, species)| {
        let share = state.model.negative_share(index);
        (share > TOLERATED_NEGATIVE).then(|| {
            format!(
                "{}% of f for {} is negative: the mesh cannot hold its fine structure. Use more cells.",
                rounded(100.0 * share, 2),
                species.name
            )
        })
    })
}
