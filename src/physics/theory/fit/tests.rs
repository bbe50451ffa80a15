use proptest::prelude::*;

use super::*;
use crate::{Setup, physics::theory::Prediction, testing::*};

fn fits(setup: &Setup) -> Vec<Result<WaveFit, Silence>> {
    let (_, history) = run(setup);
    (0..setup.modes.len()).map(|index| fit_mode(&history, index, f64::INFINITY)).collect()
}

#[test]
fn the_cases_that_one_line_fitted_wrongly_are_right() {
    let cases = [
        ("two-stream-fit", "", [0.0, 0.2258]),
        ("two-stream-neutral-seed", "", [0.0, 0.2778]),
        ("two-stream-three-ripples", "", [0.0, 0.233]),
        ("driven-wave", "scheme.dt= scheme.method=", [1.1599, -0.01264]),
        ("ion-sound", "", [0.05508, -0.003534]),
        ("buneman-hydrogen", "", [0.02562, 0.05182]),
        ("kappa-theory", "", [1.161541, -0.158836]),
    ];
    for (name, overrides, [omega, gamma]) in cases {
        let fit = fits(&case(name, overrides)).remove(0).unwrap_or_else(|why| panic!("{name}: {why:?}"));
        println!("{name}: {fit:?}");
        assert!((fit.lead.omega.abs() - omega).abs() < 0.005 * f64::hypot(omega, gamma), "{name}");
        assert_close(fit.lead.gamma, gamma, 0.02);
    }
}

#[test]
fn a_large_start_is_fitted_roughly_or_not_at_all() {
    let cases = [(case("bump-large-seed", ""), 2, 0.198), (preset("landau-strong-1836", ""), 0, -0.29)];
    for (setup, index, right) in cases {
        match fits(&setup).remove(index) {
            Ok(fit) => assert_close(fit.lead.gamma, right, 0.1),
            Err(silence) => assert!(matches!(silence, Silence::Saturated(_)), "{silence:?}"),
        }
    }
}

#[test]
fn a_drifting_plasma_shows_both_its_waves() {
    let fit = fits(&reference("linear-drifting", "scheme.dt= scheme.method=").0).remove(0).unwrap();
    for omega in [1.85 - 1.416, 1.85 + 1.416] {
        let wave =
            fit.others.iter().chain([&fit.lead]).find(|wave| (wave.omega - omega).abs() < 0.01).unwrap();
        assert_close(wave.gamma, -0.153, 0.02);
    }
}

#[test]
fn silence_has_its_reason() {
    assert_eq!(fits(&case("two-stream-three-ripples", ""))[1], Err(Silence::Forced([1, 1])));
    assert_eq!(fits(&preset("landau-weak", "scheme.end_time=2"))[0], Err(Silence::TooShort));
    assert_eq!(fits(&preset("landau-weak", "output.modes=[3]"))[0], Err(Silence::Unperturbed));
    assert_eq!(fits(&preset("free-streaming", ""))[0], Err(Silence::NotExponential));
    assert_eq!(fits(&case("driven-wave", "scheme.end_time=20"))[0], Err(Silence::Driven));
}

/// The fit is right within its uncertainty, or silent; and it is not silent too often to be of use.
#[test]
fn a_fit_to_a_random_plasma_is_right_within_its_uncertainty_or_silent() {
    const CASES: u32 = 40;
    /// The error of the mesh and the step, which the uncertainty leaves out.
    const OF_THE_RUN: f64 = 2e-4;
    let beams = prop::collection::vec((0.2..1.0f64, -3.0..3.0f64, 0.3..1.0f64), 1..3);
    let spoken = std::cell::Cell::new(0);
    let outcome = proptest::test_runner::TestRunner::new(seeded(CASES)).run(
        &(beams, 0.15..0.7f64, -6.0..-2.0f64, 5.0..60.0f64),
        |(beams, k, log_amplitude, end)| {
            let parts: Vec<String> = beams.iter().map(|(n, u, t)| format!("{{density={n},drift={u},temperature={t}}}")).collect();
            let setup = preset("landau-weak", &format!(
                "species.ions= domain.length=2*pi/{k} domain.cells=8 scheme.degree=3 scheme.method=semi-lagrangian scheme.dt=0.15 \
                 scheme.end_time={end} output.modes=[1] field.external_current=mean species.electrons.cells=160 \
                 species.electrons.amplitude=10^({log_amplitude}) species.electrons.maxwellians=[{}]",
                parts.join(",")
            ));
            if let Ok(fit) = fits(&setup).remove(0) {
                spoken.set(spoken.get() + 1);
                let root = Prediction::new(&setup).nearest(0, fit.lead.frequency()).unwrap();
                let error = (root.complex() - fit.lead.frequency()).norm();
                println!("{error:.1e} against ± {:.1e}", fit.uncertainty);
                prop_assert!(error <= fit.uncertainty + OF_THE_RUN, "{fit:?} against {root:?}");
            }
            Ok(())
        },
    );
    outcome.unwrap();
    assert!(2 * spoken.get() > CASES, "only {} fits", spoken.get());
}
