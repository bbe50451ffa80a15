//! The whole linear solution, and formulas for f.

use std::f64::consts::PI;

use super::*;
use crate::{physics::diagnostics::record::ModeRecord, runs::reference::column};

/// Electrons with this f(v) on fixed ions, and a small ripple at k = 0.5.
fn shaped(formula: &str) -> Setup {
    let rest = "species.ions= species.electrons.maxwellians= species.electrons.v_max=12 output.modes=[1]";
    preset("landau-weak", &format!("{rest} species.electrons.distribution={formula}"))
}

fn curve_of(setup: &Setup, interval: f64) -> Vec<Complex64> {
    let curve = curve::linear_curve(setup, &Dielectric::new(setup).unwrap(), 1, interval).unwrap();
    curve.points.iter().map(ModeRecord::complex).collect()
}

#[test]
fn the_curve_follows_the_independent_solutions() {
    for name in ["linear-drifting", "linear-kappa-driven"] {
        let (setup, table) = reference(name, "");
        let right: Vec<Complex64> = std::iter::zip(column(&table, 1), column(&table, 2))
            .map(|([_, log_amplitude], [_, phase])| ModeRecord { log_amplitude, phase }.complex())
            .collect();
        let found = curve_of(&setup, 0.6);
        assert_eq!(found.len(), right.len());
        // The driven field starts from round-off, so its first row has nothing to be measured against.
        let mut largest = right[1].norm();
        for (found, right) in found.iter().zip(&right) {
            largest = largest.max(right.norm());
            assert!((found - right).norm() < 1e-3 * largest, "{name}: {found} against {right}");
        }
    }
}

#[test]
fn formulas_have_their_closed_form_roots() {
    let formulas = [
        ("lorentzian", "0.2/pi/(v^2+0.04)"),
        ("kappa-2", "2/(pi*(1+v^2)^2)"),
        ("kappa-3", "8/(3*pi*sqrt(3))/(1+v^2/3)^3"),
        ("v2-maxwellian", "v^2*exp(-v^2/2)/sqrt(2*pi)"),
    ];
    for (name, formula) in formulas {
        let root = Dielectric::new(&shaped(formula)).unwrap().root(0.5, Branch::Auto).unwrap();
        assert!((root.complex() - reference_root(name)).norm() < 1e-6, "{name}: {root:?}");
    }
}

#[test]
fn a_waterbag_rings_for_ever() {
    let setup = shaped("step(1-abs(v))/2").with(&["scheme.end_time=400"]).unwrap();
    let dielectric = Dielectric::new(&setup).unwrap();
    let root = dielectric.root(0.5, Branch::Auto).unwrap();
    assert!((root.complex() - reference_root("waterbag")).norm() < 1e-4, "{root:?}");
    let curve = curve_of(&setup, PI / root.omega);
    // The ripple's own part fades as 1/t, and leaves the wave.
    assert_close(curve[curve.len() - 1].norm(), curve[curve.len() / 2].norm(), 2e-2);
}

#[test]
fn a_hollow_distribution_has_the_band_that_penrose_gives() {
    // At the dip, k² = ∫f/v² dv = 1.
    let bands = Dielectric::new(&shaped("v^2*exp(-v^2/2)/sqrt(2*pi)")).unwrap().unstable_bands();
    assert!(bands.len() == 1 && bands[0][0] == 0.0 && (bands[0][1] - 1.0).abs() < 1e-5, "{bands:?}");
}

#[test]
fn a_root_that_is_lost_among_the_ions_is_that_of_the_electrons_and_says_so() {
    let dielectric = plasma("landau-1836");
    let root = dielectric.root(2.35, Branch::Auto).unwrap();
    assert!((root.complex() - reference_root("landau-fixed-ions")).norm() < 1e-6, "{root:?}");
    assert!(root.is_lost && !dielectric.root(0.5, Branch::Auto).unwrap().is_lost);
    let rates: Vec<f64> =
        (2..60).map(|i| dielectric.root(0.05 * f64::from(i), Branch::Auto).unwrap().gamma).collect();
    assert!(rates.windows(2).all(|pair| (-0.15..=1e-12).contains(&(pair[1] - pair[0]))), "{rates:?}");
}

#[test]
fn the_excited_roots_add_up_to_the_curve_once_the_transient_has_gone() {
    let setups = [
        // Heavy ions would still be in their transient.
        reference("linear-drifting", "species.ions=").0,
        case("two-stream-fit", "scheme.end_time=30"),
        case("driven-wave", "scheme.end_time=200"),
        case("kappa-theory", "species.0.v_max=60 species.0.cells=1000"),
    ];
    for setup in setups {
        let end = setup.scheme.end_time;
        let waves = &Prediction::new(&setup).excited[0];
        let at_end = |wave: &Excited| wave.after(end - setup.seeds().free_from());
        let sum: Complex64 = waves.iter().map(at_end).sum();
        let size: f64 = waves.iter().map(|wave| at_end(wave).norm()).sum();
        let curve = curve_of(&setup, end)[1];
        assert!((sum - curve).norm() < 1e-2 * size, "{}: {sum} against {curve}", setup.title);
    }
}

#[test]
fn a_drifting_plasma_is_labelled_with_the_waves_that_its_start_excites() {
    let root = Prediction::new(&reference("linear-drifting", "").0).roots[0].unwrap();
    assert_close(root.gamma, -0.153, 0.01);
}

#[test]
fn theory_says_where_it_does_not_apply() {
    let blob = shaped("exp(-(x-6)^2-v^2)");
    assert!(Dielectric::new(&blob).err().unwrap().to_string().contains("nearly uniform"));
    let strong = preset("landau-strong-25", "");
    assert!(caveats(&strong, &Dielectric::new(&strong).unwrap())[0].contains("50% from uniform"));
}

#[test]
fn each_textbook_formula_is_right_in_its_own_limit() {
    use textbook::Approximation::*;
    let cold = "species.electrons.maxwellians=[{density=0.5,drift=2,temperature=1e-4},{density=0.5,drift=-2,temperature=1e-4}]";
    let limits = [
        (BohmGross, preset("landau-weak", "species.ions="), 0.05, Branch::Electron, 0, 1e-4),
        // The next term of Landau's series is about 3k² of the first.
        (WeakDamping, preset("landau-weak", "species.ions="), 0.14, Branch::Electron, 1, 4.0 * 0.14 * 0.14),
        (IonSound, preset("landau-weak", "species.ions.temperature=0.002"), 0.1, Branch::Ion, 0, 1e-3),
        (ColdBeams, preset("two-stream", cold), 0.3, Branch::Any, 1, 1e-3),
    ];
    for (formula, setup, k, branch, part, within) in limits {
        let dielectric = Dielectric::new(&setup).unwrap();
        let exact = dielectric.root(k, branch).unwrap();
        let found = formula.at(&dielectric, k).unwrap();
        assert_close([found.re, found.im][part], [exact.omega, exact.gamma][part], within);
    }
}
