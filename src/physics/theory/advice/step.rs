//! Warnings about the time step.

use super::shift::Wave;
use crate::{
    message::{Message, Remedy, message, setting},
    numerics::rounded,
    physics::theory::cfl,
    setup::{Method, Setup, Step, round_down},
};

/// `wave` is the one that the step puts out, if there is one.
pub fn too_long(setup: &Setup, wave: Option<&Wave>) -> Option<Message> {
    const ROUND_OFF: f64 = 1e-9;
    let dt = setup.time_step(0.0);
    let product = setup.species.plasma_frequency() * dt;
    let trouble = if product > 1.0 + ROUND_OFF && setup.field_law.has_plasma_oscillation() {
        let product = rounded(product, 3);
        format!(
            "ωₚₑΔt is {product}. Above 1 the run may be stable and conservative, yet miss the electron physics."
        )
    } else if let Some(limit) = setup.distortion() {
        format!(
            "The step Δt = {} is too long for {}, and is likely to distort frequencies and rates.",
            rounded(dt, 3),
            limit.words()
        )
    } else {
        let wave = wave?;
        let error = wave.account(wave.by_step);
        format!("The step Δt = {} is too long for mode {}, and may move {error}.", rounded(dt, 3), wave.n)
    };
    let accurate = match accurate_step(setup, wave) {
        // The automatic step makes only so many steps.
        Step::Fixed(offered) if offered >= dt => return Some(message![trouble, " End the run sooner."]),
        Step::Fixed(dt) => message![setting("scheme.dt", dt)],
        Step::Cfl(cfl) => message![Remedy::Cfl { cfl, unfixes: setup.stated().scheme.dt.is_some() }],
    };
    let or_better = (setup.scheme.method != Method::USUAL).then(|| message![", or ", Remedy::AutomaticStep]);
    Some(message![trouble, " Use ", accurate, or_better.unwrap_or_default(), "."])
}

/// The automatic step, or a shorter one if `wave` needs that.
fn accurate_step(setup: &Setup, wave: Option<&Wave>) -> Step {
    /// It aims at this share of the error that is tolerated.
    const AIM: f64 = 0.3;
    let order = f64::from(setup.scheme.facts().order);
    let shortening = |wave: &Wave| (wave.excess(wave.by_step) / AIM).powf(order.recip());
    let longest = wave.map_or(f64::INFINITY, |wave| setup.time_step(0.0) / shortening(wave));
    match setup.automatic().step {
        Step::Fixed(dt) => Step::Fixed(dt.min(round_down(longest))),
        Step::Cfl(cfl) => Step::Cfl(cfl.min(round_down(longest * setup.species.crossing_rate(0.0)))),
    }
}

pub fn above_limit(setup: &Setup) -> Option<Message> {
    if !setup.scheme.facts().has_cfl_limit {
        return None;
    }
    let limit = cfl::Spectrum::new(setup)?.explicit_limit();
    let used = setup.nominal_cfl();
    (used > limit).then(|| {
        let used = rounded(used, 3);
        let limit = rounded(limit, 3);
        let trouble = format!("The CFL number {used} is above the explicit scheme's limit of {limit}.");
        let usual =
            Remedy::Cfl { cfl: setup.scheme.usual_cfl(), unfixes: setup.stated().scheme.dt.is_some() };
        message![trouble, " Use ", usual, ", or the implicit scheme."]
    })
}
