//! Warnings about runs that would look fine and be wrong. Each names its remedy.

#[cfg(test)]
mod random_runs;
pub(super) mod shift;
mod step;
#[cfg(test)]
mod tests;
mod velocity_mesh;
mod warning;
mod watch;
mod x_mesh;

use shift::Wave;
pub use warning::{Topic, Warning};
pub use watch::Watch;

use super::{Dielectric, Prediction};
use crate::{
    message::{Message, Remedy, key, message, setting},
    numerics::rounded,
    setup::{Setup, Species},
};

/// What can be told from the setup alone.
pub fn before_run(setup: &Setup, prediction: &Prediction) -> Vec<Warning> {
    // Theory refuses a formula that is far from uniform. The Maxwellians that resemble it still show whether it grows.
    let is_refused = Dielectric::new(setup).is_err();
    let likeness = is_refused.then(|| Prediction::of_growth(&setup.as_maxwellians()));
    let prediction = likeness.as_ref().unwrap_or(prediction);

    let shifted = if is_refused { None } else { shifted_wave(setup, prediction) };
    // Either is to blame if it makes up half of what is tolerated.
    let by_step = shifted.as_ref().filter(|wave| wave.excess(wave.by_step) >= 0.5);
    let by_mesh = shifted.as_ref().filter(|wave| wave.excess(wave.by_mesh) >= 0.5);

    let mut found = vec![(Topic::NetCurrent, setup.sloshes().then(net_current))];
    for species in &setup.species {
        found.extend([
            (Topic::Seam, seam_in_f(setup, species)),
            (Topic::CutOff, velocity_mesh::cut_off(setup, species)),
            (Topic::ThermalWidth, velocity_mesh::thermal_width(species)),
        ]);
    }
    found.extend([
        (Topic::Seam, seam_in_driver(setup)),
        (Topic::Resonance, velocity_mesh::resonance(setup, prediction)),
        (Topic::Recurrence, velocity_mesh::recurrence(setup, prediction)),
        (Topic::LongStep, step::too_long(setup, by_step)),
        (
            Topic::CoarseX,
            x_mesh::too_coarse(setup, by_mesh).or_else(|| x_mesh::false_seed(setup, prediction)),
        ),
        (Topic::AboveCflLimit, step::above_limit(setup)),
        (Topic::DegreeOne, (setup.scheme.degree == 1).then(degree_one)),
    ]);
    found.into_iter().filter_map(|(topic, message)| Some(Warning { topic, message: message? })).collect()
}

/// The messages of those that are about the step or the x mesh.
pub fn of_step_and_x_mesh(setup: &Setup, prediction: &Prediction) -> Vec<Message> {
    let is_wanted = |warning: &Warning| matches!(warning.topic, Topic::LongStep | Topic::CoarseX);
    before_run(setup, prediction).into_iter().filter(is_wanted).map(|warning| warning.message).collect()
}

/// The wave that the step and the x mesh put out most. Roots are dear, so they are not sought for the automatic step on
/// a fine mesh.
fn shifted_wave(setup: &Setup, prediction: &Prediction) -> Option<Wave> {
    if setup.stated().scheme.step().is_none() && x_mesh::is_surely_fine(setup) {
        return None;
    }
    let with_roots = prediction.roots.is_empty().then(|| Prediction::new(setup));
    Wave::most_shifted(setup, with_roots.as_ref().unwrap_or(prediction))
}

fn net_current() -> Message {
    let trouble = "The plasma starts with a net current, so it will slosh to and fro as a whole, while theory \
                   takes the drift as steady. ";
    message![trouble, Remedy::MeanCurrent, " to hold the drift."]
}

fn degree_one() -> Message {
    let trouble = "Degree 1 does not conserve energy: the proof tests the scheme with v², which linear \
                   polynomials cannot hold.";
    message![trouble, " Use ", setting("scheme.degree", 2), " or 3 to conserve it."]
}

fn seam_in_f(setup: &Setup, species: &Species) -> Option<Message> {
    let seam = species.shape.as_ref()?.seam?;
    let end = rounded(seam.end, 3);
    let start = rounded(seam.start, 3);
    let jump =
        if end == start { "it jumps".into() } else { format!("its density jumps from {end} to {start}") };
    Some(at_the_seam(setup, format!("The f of {} is not periodic: {jump}", species.name)))
}

fn seam_in_driver(setup: &Setup) -> Option<Message> {
    let seam = setup.seeds().drive.as_ref()?.seam?;
    let jump = format!("from {} to {}", rounded(seam.end, 2), rounded(seam.start, 2));
    Some(at_the_seam(setup, format!("The driver is not periodic: it jumps {jump}")))
}

fn at_the_seam(setup: &Setup, jump: String) -> Message {
    let length = rounded(setup.length, 4);
    let middle = rounded(0.5 * setup.length, 4);
    let remedy = format!("Write (x - {middle}) for x to centre a shape in the box, or fit ");
    message![jump, " where x = ", length, " joins x = 0. ", remedy, key("domain.length"), " to whole waves."]
}
