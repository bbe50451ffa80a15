mod any_plasma;
mod equations;
mod every_root;
mod plasmas;
mod random_fits;

use num_complex::Complex64;
use proptest::prelude::*;

use super::{fit::Signal, *};
use crate::{Simulation, testing::*};

fn plasma(name: &str) -> Dielectric {
    Dielectric::new(&setup_of(name)).unwrap()
}

fn setup_of(name: &str) -> Setup {
    let mut setup = match name {
        "landau-25" => preset("landau-strong-25", ""),
        "landau-1836" | "landau-fixed-ions" => preset("landau-strong-1836", ""),
        other => preset(other, ""),
    };
    if name == "landau-fixed-ions" {
        setup.edit().species.truncate(1);
    }
    setup
}

fn assert_root(root: Option<Root>, [omega, gamma]: [f64; 2]) {
    let root = root.unwrap();
    assert!(
        (root.omega - omega).abs() < 1e-8 && (root.gamma - gamma).abs() < 1e-8,
        "{root:?} against {omega}, {gamma}"
    );
}

#[test]
fn every_reference_root_is_found_without_a_guess() {
    assert_eq!(dispersion_table().count(), 23);
    for (name, k, expected) in dispersion_table() {
        assert_root(plasma(name).root(k, Branch::Auto), expected);
        // The same must be the first root of a setup that ripples that wave.
        let mut setup = setup_of(name);
        setup.edit().length = TAU / k;
        assert_root(Expansion::of(&setup, &plasma(name), 1).usual, expected);
    }
}

#[test]
fn heavy_ions_have_a_slower_damped_root_than_the_langmuir_wave() {
    let root = plasma("landau-1836").root(0.5, Branch::Any).unwrap();
    assert!(
        !root.is_electron_wave
            && root.gamma > -0.01
            && plasma("landau-1836").at(0.5, Complex64::new(root.omega, root.gamma)).0.norm() < 1e-10
    );
}

#[test]
fn a_branch_is_followed_through_k_and_through_drift() {
    let (unstable, stable) = (plasma("ion-acoustic"), plasma("ion-acoustic-stable"));
    let (low, high) = (0.1472851689, 0.8837110137);
    let start = unstable.root(low, Branch::Auto).unwrap();
    assert_root(
        follow(start, |s| (unstable.clone(), low + s * (high - low))),
        dispersion("ion-acoustic", high),
    );
    assert_root(
        follow(start, |s| (stable.with_drift(1.7 + s * (0.17 - 1.7)), low)),
        dispersion("ion-acoustic-stable", low),
    );
    let electrons = plasma("landau-fixed-ions");
    let start = electrons.root(0.2, Branch::Auto).unwrap();
    assert_root(follow(start, |s| (electrons.clone(), 0.2 + 0.8 * s)), dispersion("landau-fixed-ions", 1.0));
}

#[test]
fn the_paper_s_table_is_recomputed() {
    let dielectric = plasma("ion-acoustic");
    let instability = Instability::of(&preset("ion-acoustic", ""), &dielectric).unwrap();
    assert_eq!((instability.modes[0].0, instability.modes.len(), instability.fastest().0), (1, 54, 29));
    assert_eq!(instability.phase_speeds().map(|speed| (1000.0 * speed).round()), [229.0, 286.0]);
    let critical = dielectric.critical_drift().unwrap();
    let grows = |share: f64| dielectric.with_drift(share * critical).root(0.01, Branch::Ion).unwrap().grows();
    assert!(grows(1.002) && !grows(0.998));
}

#[test]
fn equal_beams_turn_unstable_at_the_textbook_drift() {
    // √2 times 0.9241389, the peak of Dawson's function, for each beam.
    assert_close(plasma("two-stream").critical_drift().unwrap(), 2.0 * 2f64.sqrt() * 0.924_138_9, 1e-6);
}

#[test]
fn the_instability_presets_grow_at_theory_s_rate() {
    for name in ["two-stream", "bump-on-tail", "buneman"] {
        let setup = preset(name, "");
        let (_, history) = run(&setup);
        let signal = Signal::new(&history, 0, f64::INFINITY);
        let (fit, root) = (
            signal.fit(signal.natural_window().unwrap()).unwrap(),
            Prediction::new(&setup).roots[0].unwrap(),
        );
        println!("{name}: {fit:?} against {root:?}");
        assert_close(fit.gamma, root.gamma, 0.02);
        assert!((fit.omega - root.omega).abs() < 0.02 * root.omega.hypot(root.gamma));
    }
}

#[test]
fn a_fit_warns_near_the_recurrence_time() {
    let (_, history) = run(&preset("landau-weak", "species.electrons.cells=64 scheme.end_time=50"));
    let signal = Signal::new(&history, 0, 50.0);
    assert_eq!(signal.warning(20.0), None);
    assert!(signal.warning(45.0).unwrap().contains("recurrence time 50.3"));
}

#[test]
fn the_predicted_cfl_limit_separates_sound_runs_from_blow_ups() {
    // One-dimensional DG with two-stage Runge-Kutta has the limits 1/3, 0.169 and 0.104.
    for (degree, published) in [(1, 1.0 / 3.0), (2, 0.169), (3, 0.104)] {
        let overrides = format!(
            "scheme.method=explicit scheme.degree={degree} domain.cells=16 species.electrons.cells=64 scheme.end_time=50"
        );
        let limit = cfl::Spectrum::new(&preset("landau-weak", &overrides)).unwrap().explicit_limit();
        println!("degree {degree}: limit {limit}");
        assert_close(limit, published, 0.035);
        for (share, survives) in [(0.98, true), (1.02, false)] {
            // A fixed step, because the formula's would shrink as the blow-up's field grew.
            let mut setup = preset("landau-weak", &format!("{overrides} species.electrons.amplitude=1e-4"));
            setup.edit().scheme.dt = Some(share * limit / setup.species.crossing_rate(0.0));
            assert_eq!(
                Simulation::new(&setup).unwrap().run(|_| Ok(())).is_ok(),
                survives,
                "degree {degree} at {share}"
            );
        }
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_search_finds_as_many_growing_waves_as_penrose_counts(
        beams in prop::collection::vec((-2.0..0.0f64, -6.0..6.0f64, -3.0..0.5f64), 1..4),
        log_ion_mass in 1.0..3.3f64,
        log_k in -2.0..0.3f64,
    ) {
        let beams: Vec<String> = beams.iter().map(|(n, u, t)| format!("{{density='10^{n}',drift={u},temperature='10^{t}'}}")).collect();
        let overrides = format!("species.electrons.maxwellians=[{}] species.ions.mass=10^{log_ion_mass}", beams.join(","));
        let (dielectric, k) = (Dielectric::new(&preset("landau-weak", &overrides)).unwrap(), 10f64.powf(log_k));
        let counted: i32 = dielectric.marginal_waves().iter().filter(|(edge, _)| *edge > k).map(|(_, change)| change).sum();
        let roots = dielectric.roots(k);
        // A root on the real axis, to round-off, may count either way.
        let [surely, perhaps] = [1e-12, -1e-12].map(|least| roots.iter().filter(|root| root.gamma > least).count() as i32);
        prop_assert!((surely..=perhaps).contains(&counted), "{counted} counted; {surely} found");
    }
}
