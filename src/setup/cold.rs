//! What to offer in place of a temperature of zero, which no mesh can hold.

use super::{Setup, Species};
use crate::{
    message::{Message, message, setting},
    numerics::{max_abs, rounded, rounded_up},
};

/// The offered thermal speed, over the speed at which the species moves. Rates are then within about 1% of the cold ones.
const COLDNESS: f64 = 0.05;
/// A wave that traps a beam throws particles to a few times its speed.
const REACH: f64 = 5.0;
/// Cells to a thermal speed. A thin beam is wound into a thinner spiral, which needs so many.
const CELLS_PER_WIDTH: f64 = 2.0;

pub fn remedy(setup: &Setup, species: &Species) -> Message {
    let speed = typical_speed(setup, species);
    let temperature = rounded(species.mass * (COLDNESS * speed).powi(2), 1);
    let v_max = rounded_up((REACH * speed).max(species.natural_v_max()), 2);
    let cells = rounded_up(2.0 * v_max * CELLS_PER_WIDTH / (COLDNESS * speed), 2);
    let cause = format!(
        "must be above 0, because a mesh cannot hold a beam of no width. For a cold plasma, use temperature = {temperature} \
         for every such beam, with "
    );
    message![cause, setting("v_max", rounded(v_max, 2)), " and cells = ", cells, " for the species"]
}

/// Its drift. At rest, the speed to which the other species or a ripple would bring it.
fn typical_speed(setup: &Setup, species: &Species) -> f64 {
    /// However faint the ripple, the offered mesh stays this wide, as a share of ω_p/k.
    const FAINTEST_RIPPLE: f64 = 0.01;
    let own_drift = max_abs(species.maxwellians.iter().map(|part| part.drift));
    if own_drift > 0.0 {
        return own_drift;
    }
    // An instability can hand it as much energy per particle as the others have.
    let others =
        setup.species.iter().flat_map(|other| other.maxwellians.iter().map(move |part| (other, part)));
    let energy = max_abs(others.map(|(other, part)| other.mass * part.drift.powi(2) + part.temperature));
    // A ripple of amplitude a makes a cold plasma swing at a ω_p/k.
    let density: f64 = species.maxwellians.iter().map(|part| part.density).sum();
    let plasma_frequency = species.charge.abs() * (density / species.mass).sqrt();
    let ripple = max_abs(species.modes.iter().map(|mode| mode.amplitude)).max(FAINTEST_RIPPLE);
    let speed = (energy / species.mass).sqrt().max(ripple * plasma_frequency / setup.wave_number(1));
    if speed.is_normal() { speed } else { 1.0 }
}
