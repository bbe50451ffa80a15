use super::*;
use crate::{
    Setup,
    physics::theory::{Comparison, Prediction},
    testing::*,
};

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

#[test]
fn a_faint_growing_wave_a_slow_transient_and_a_large_offset_mislead_no_fit() {
    let cases = [
        ("hidden-growth", [0.459367, 0.052059], 2e-3),
        ("weak-beam", [1.312711, -0.054481], 1e-2),
        ("landau-both-rippled", [1.415752, -0.153292], 1e-3),
    ];
    for (name, [omega, gamma], widest) in cases {
        let fit = fits(&case(name, "")).remove(0).unwrap_or_else(|why| panic!("{name}: {why:?}"));
        let error = (fit.lead.frequency() - Complex64::new(omega, gamma)).norm();
        assert!(error <= fit.uncertainty && fit.uncertainty < widest, "{name}: {fit:?}");
    }
}

#[test]
fn a_run_too_short_to_show_its_growing_wave_has_a_remark() {
    let setup = case("hidden-growth", "scheme.end_time=12");
    let remarks = Comparison::new(&Prediction::new(&setup), 0, &fits(&setup)[0]).remarks(1);
    assert!(remarks[0].contains("is unstable: theory has a wave with omega = 0.4594"), "{remarks:?}");
}
