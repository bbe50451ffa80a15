//! No root that matters is missed, and the one that is given first is the one that a run shows.

use super::{
    equations::{Equations, distance_from_a_root},
    plasmas::Plasma,
    *,
};
use crate::{numerics::max_abs, runs::scan};

fn waves_of(setup: &Setup) -> Arc<Expansion> {
    Expansion::of(setup, &Dielectric::new(setup).unwrap(), 1)
}

#[track_caller]
fn assert_near(found: Root, [omega, gamma]: [f64; 2]) {
    assert!(
        (found.complex() - Complex64::new(omega, gamma)).norm() < 2e-6,
        "{found:?} against {omega}, {gamma}"
    );
}

/// The right values come from closed forms, from Hermite moments and from quadrature.
#[test]
fn the_cases_that_guesses_alone_got_wrong_are_right_on_any_mesh() {
    let cases = [
        ("kappa-beam", [0.568336, 0.026899]),
        ("lorentzian-beam", [0.511673, 0.027537]),
        ("hot-ion-sound", [0.123933, -0.019319]),
        ("friction-overdamped", [0.0, -0.525605]),
        ("hot-and-cold-electrons", [1.268277, -0.178772]),
        ("super-gaussian", [1.395356, -0.048903]),
    ];
    for (name, right) in cases {
        let waves = waves_of(&case(name, ""));
        assert_near(waves.usual.unwrap(), right);
        assert_eq!(waves.notes(waves.usual), [], "{name}");
        let last = case(name, "").species.last().unwrap().name.clone();
        for mesh in ["v_max=20 species.N.cells=600", "v_max=2 species.N.cells=8"] {
            let overrides = format!("species.N.{mesh}").replace('N', &last);
            assert_near(waves_of(&case(name, &overrides)).usual.unwrap(), right);
        }
    }
}

#[test]
fn a_run_too_short_to_show_any_wave_still_gets_landau_s_root() {
    for end in [0.0, 0.5, 2.0] {
        let setup = preset("landau-weak", &format!("species.ions= scheme.end_time={end}"));
        assert_near(waves_of(&setup).usual.unwrap(), dispersion("landau-fixed-ions", 0.5));
    }
}

#[test]
fn each_wave_beside_the_first_has_its_amplitude() {
    let cases = [
        ("hot-ion-sound", [-0.123933, -0.019319], 2.49e-6),
        ("hot-ion-sound", [0.0, -0.024395], 9.47e-6),
        ("entropy-mode", [1.323999, -0.011710], 3.57e-4),
        ("entropy-mode", [0.0, -0.059415], 2.87e-4),
        ("friction-overdamped", [0.0, -0.525605], 1.68e-3),
        ("hot-and-cold-electrons", [0.377594, -0.143076], 1.28e-4),
    ];
    for (name, [omega, gamma], amplitude) in cases {
        let waves = waves_of(&case(name, ""));
        let is_it = |wave: &&Excited| (wave.root.complex() - Complex64::new(omega, gamma)).norm() < 2e-6;
        assert_close(waves.excited.iter().find(is_it).expect(name).amplitude.norm(), amplitude, 4e-3);
    }
}

#[test]
fn the_count_finds_a_growing_wave_with_no_guess() {
    for (setup, right) in
        [(case("kappa-beam", ""), [0.568336, 0.026899]), (case("hidden-growth", ""), [0.459367, 0.052059])]
    {
        let found = Dielectric::new(&setup).unwrap().missing_growth(setup.wave_number(1), &[]);
        assert!(
            matches!(found[..], [root] if (root - Complex64::new(right[0], right[1])).norm() < 2e-6),
            "{found:?}"
        );
    }
}

#[test]
fn the_curve_finds_the_damped_waves_with_no_guess() {
    for (name, right) in
        [("friction-overdamped", [0.0, -0.525605]), ("super-gaussian", [1.395356, -0.048903])]
    {
        let setup = case(name, "");
        let waves = Expansion::from_roots(&setup, &Dielectric::new(&setup).unwrap(), 1, Vec::new());
        assert_near(waves.usual.unwrap(), right);
        assert_eq!(waves.notes(None), []);
    }
}

#[test]
fn a_decay_that_the_ions_roots_hide_is_found_with_the_ions_as_a_fluid() {
    let bath =
        "species.electrons.friction= species.electrons.collisions={model='lenard-bernstein',frequency=4}";
    let setup = case(
        "friction-overdamped",
        &format!(
            "{bath} species.ions.mass=40 species.ions.temperature=0.35 domain.cells=8 domain.length=12 scheme.end_time=30"
        ),
    );
    let fit = fit::fit_mode(&run(&setup).1, 0, f64::INFINITY).unwrap();
    let root = Prediction::new(&setup).nearest(0, fit.lead.frequency()).unwrap();
    assert!(
        root.is_lost && (root.complex() - fit.lead.frequency()).norm() < fit.uncertainty,
        "{root:?} {fit:?}"
    );
}

#[test]
fn a_note_says_when_the_roots_are_not_the_whole_story() {
    let notes = |setup: &Setup| {
        let waves = waves_of(setup);
        waves.notes(waves.usual).iter().map(|note| note.about(1)).collect::<String>()
    };
    // Heavy ions are still streaming apart when the run ends.
    assert!(notes(&case("landau-both-rippled", "")).contains("the roots of mode 1 miss"));
    assert!(notes(&case("landau-short-waves", "domain.length=2*pi/2.5")).contains("electrons alone"));
    assert!(notes(&reference("linear-drifting", "").0).contains("a run will show the wave with"));
    assert_eq!(notes(&preset("landau-weak", "")), "");
}

#[test]
fn a_scan_keeps_to_its_branch_or_says_that_it_has_left_it() {
    let scan_of = |setup: &Setup, key: &str, values: Vec<f64>| {
        let plan = scan::Plan::new(setup, key, values).unwrap();
        let points = scan::run(&plan, &|_| Ok(())).unwrap();
        let theory = crate::task::finish(std::sync::Arc::new(plan.clone()).theory(), |_| Ok(())).unwrap();
        let is_broken = theory.windows(2).any(|pair| pair[0].value == pair[1].value);
        (plan.remarks(&points).join(" "), points, is_broken)
    };
    let (remarks, points, is_broken) = scan_of(&case("landau-short-waves", ""), "k", vec![2.0, 2.25, 2.5]);
    assert_near(points[2].modes[0].theory.root.unwrap(), [3.724975, -3.966650]);
    assert!(!is_broken && !remarks.contains("has left") && remarks.contains("electrons alone"), "{remarks}");
    // A fast beam's own wave grows, and outdoes the Langmuir wave.
    let setup = case("hidden-growth", "domain.cells=6 species.electrons.cells=128 scheme.end_time=40");
    let (remarks, _, is_broken) = scan_of(&setup, "species.electrons.maxwellians.1.drift", vec![1.0, 4.3]);
    assert!(is_broken && remarks.contains("has left the branch that it was on at 1"), "{remarks}");
}

/// Theory must have the fastest-growing wave, and its first root must be one of the independent equations, on any mesh.
/// Unless it has a note, its waves must add up to their solution.
#[test]
fn the_roots_of_a_random_plasma_are_right_or_come_with_a_note() {
    /// As shares of a frequency and of the field. The moments are cut short, so they are no more exact than this.
    const SAME_ROOT: f64 = 3e-3;
    const SAME_FIELD: f64 = 0.2;
    const TIMES: usize = 400;
    let tally = try_random_cases(12, |random| {
        let plasma = Plasma::any(random);
        let setup = plasma.setup(40.0, 1.0);
        let waves = waves_of(&setup);
        let equations = Equations::new(&plasma);
        let frequencies = equations.frequencies();
        let wrong = |what: String| Some(Judgement::Wrong(format!("{what}\n{:?}\n{plasma:?}", waves.usual)));
        let Some(usual) = waves.usual else { return Some(Judgement::Declined) };
        let slack = SAME_ROOT * usual.complex().norm();
        let fastest = frequencies.iter().map(|root| root.im).fold(0.0, f64::max);
        if (usual.gamma.max(0.0) - fastest).abs() > slack {
            return wrong(format!("the fastest growth is {fastest}"));
        }
        let remeshed = waves_of(&plasma.setup(9.0, 0.3));
        if !remeshed.usual.is_some_and(|other| (other.complex() - usual.complex()).norm() < 1e-7) {
            return wrong(format!("another mesh gives {:?}", remeshed.usual));
        }
        let is_eigenvalue = frequencies.iter().any(|root| (root - usual.complex()).norm() < slack);
        if !(usual.is_lost || is_eigenvalue || distance_from_a_root(&plasma, usual.complex()) < slack) {
            return wrong("it is no root".into());
        }
        if !(waves.notes(waves.usual).is_empty() && waves.notes(None).is_empty()) {
            return Some(Judgement::Declined);
        }
        let interval = plasma.end_time.min(20.0 / fastest) / TIMES as f64;
        let field = equations.field(interval, TIMES);
        let peak = max_abs(field.iter().map(|value| value.norm()));
        let last = field.iter().rposition(|value| value.norm() > 1e-3 * peak).unwrap();
        let sum = |step: usize| {
            waves.excited.iter().map(|wave| wave.after(interval * step as f64)).sum::<Complex64>()
        };
        let miss = max_abs((last / 2..=last).map(|step| (field[step] - sum(step)).norm()))
            / max_abs(field[last / 2..=last].iter().map(|value| value.norm()));
        if miss < SAME_FIELD { Some(Judgement::Right) } else { wrong(format!("the waves miss {miss}")) }
    });
    assert!(tally.right > 2 * tally.declined);
}
