//! A setup that states no step gets the physics right.

use num_complex::Complex64;
use proptest::prelude::*;

use crate::{
    Setup,
    physics::{
        diagnostics::history::History,
        theory::{
            Dielectric, Root,
            fit::{Signal, fit_mode},
        },
    },
    setup::{Method, Step},
    testing::*,
};

const FREQUENCY_TOLERANCE: f64 = 0.005;
const RATE_TOLERANCE: f64 = 0.02;
const NEGLIGIBLE_RATE: f64 = 1e-4;

/// Whether a frequency and a rate are near enough to the right ones. A wave that is nearly at rest has its
/// frequency judged against |ω + iγ|.
fn is_right([omega, gamma]: [f64; 2], [right_omega, right_gamma]: [f64; 2]) -> bool {
    (omega - right_omega).abs() <= FREQUENCY_TOLERANCE * right_omega.hypot(right_gamma)
        && (gamma - right_gamma).abs() <= (RATE_TOLERANCE * right_gamma.abs()).max(NEGLIGIBLE_RATE)
}

/// ω and γ of the wave near `root`, over the second half of a run with a fixed step.
///
/// y(t + τ) − exp(−iωτ) y(t) removes a wave of frequency ω from y, and leaves the others' frequencies as they
/// are. So the rival waves are taken out, each twice, and what remains is one exponential.
fn measure(history: &History, root: Root, rivals: &[Root]) -> [f64; 2] {
    let rows = &history.rows()[..history.rows().len() - 1];
    let dt = rows[1].time;
    let frequency = |root: &Root| Complex64::new(root.omega, root.gamma);
    let mut signal: Vec<Complex64> =
        rows[rows.len() / 2..].iter().map(|row| row.modes[0].complex()).collect();
    let longest_lag = signal.len() / (4 * rivals.len().max(1));
    for rival in rivals.iter().chain(rivals).map(frequency) {
        let lag = ((2.0 / (rival - frequency(&root)).norm() / dt) as usize).clamp(1, longest_lag.max(1));
        let turn = (-Complex64::I * rival * lag as f64 * dt).exp();
        signal = signal.iter().zip(&signal[lag..]).map(|(early, late)| late - turn * early).collect();
    }
    // Summing the small turn of each step keeps count of the whole ones.
    let logarithm: Complex64 = signal.windows(2).map(|pair| (pair[1] / pair[0]).ln()).sum();
    let found = Complex64::I * logarithm / ((signal.len() - 1) as f64 * dt);
    [found.re, found.im]
}

/// The roots at mode 1, the least damped first.
fn roots(setup: &Setup) -> Vec<Root> {
    let mut roots = Dielectric::new(setup).unwrap().roots(setup.wave_number(1));
    roots.sort_by(|a, b| b.gamma.total_cmp(&a.gamma));
    roots
}

#[test]
fn the_cases_that_cfl_5_gets_wrong_are_right_with_no_step() {
    let argon = "species.ions.mass=72820 species.ions.temperature=0.07282e-2 scheme.end_time=700";
    let cases = [
        ("buneman-hydrogen", "", [0.02562, 0.05182]),
        ("buneman-hydrogen", "scheme.method=implicit domain.cells=8", [0.02562, 0.05182]),
        ("buneman-hydrogen", "scheme.method=implicit4", [0.02562, 0.05182]),
        ("landau-long-wave", "species.0.amplitude=1e-5", [1.0640, -5.5e-5]),
        ("landau-long-wave", "species.0.amplitude=1e-5 scheme.method=implicit", [1.0640, -5.5e-5]),
        ("cold-oscillation", "", [1.00015, 0.0]),
        ("cold-oscillation", "scheme.method=explicit", [1.00015, 0.0]),
    ];
    let argon_root = roots(&case("buneman-hydrogen", argon))[0];
    for (name, overrides, right) in
        cases.into_iter().chain([("buneman-hydrogen", argon, [argon_root.omega, argon_root.gamma])])
    {
        let setup = case(name, overrides);
        let (_, history) = run(&setup);
        let signal = Signal::new(&history, 0, f64::INFINITY);
        let fit = signal.fit(signal.natural_window().unwrap()).unwrap();
        let found = if right[1] > 0.0 {
            measure(&history, roots(&setup)[0], &roots(&setup)[1..3])
        } else {
            [fit.omega, fit.gamma]
        };
        println!("{name} {overrides}: {}; {found:?}", setup.step_account().text());
        assert!(is_right(found, right), "{name} {overrides}: {found:?} against {right:?}");
        assert_eq!(signal.warning(fit.window[1]), None);
    }
}

#[test]
fn slow_ion_waves_have_their_rates_among_frequent_collisions() {
    // From the eigenvalues of the linear equations in Hermite moments.
    for (model, [omega, gamma]) in
        [("dougherty", [0.0224637, -6.34027e-6]), ("lenard-bernstein", [0.0, -8.50541e-4])]
    {
        let smaller = format!(
            "species.ions.collisions.model={model} domain.cells=5 scheme.degree=3 species.ions.cells=32"
        );
        let fit = fit_mode(&run(&case("collisional-ion-wave", &smaller)).1, 0, f64::INFINITY).unwrap();
        assert!((fit.lead.omega - omega).abs() < 1e-5, "{fit:?}");
        assert_close(fit.lead.gamma, gamma, RATE_TOLERANCE);
    }
}

#[test]
fn a_preset_s_step_does_not_outlive_a_change_of_mass() {
    let setup = preset(
        "buneman",
        "species.ions.mass=1000 species.ions.v_max= species.ions.cells=32 domain.cells=8 scheme.end_time=200 species.0.amplitude=1e-9",
    );
    let roots = roots(&setup);
    let [omega, gamma] = measure(&run(&setup).1, roots[0], &roots[1..3]);
    assert_close(omega, 0.014953, FREQUENCY_TOLERANCE);
    assert_close(gamma, 0.047458, FREQUENCY_TOLERANCE);

    let step = |overrides| preset("ion-acoustic", overrides).time_step(0.0);
    assert!(step("species.ions.mass=1836") <= 0.5 * step(""));
    assert_eq!(step("species.ions.mass=1836 scheme.dt=1"), 1.0);
    assert_eq!(step("scheme.end_time=2000 domain.cells=400"), step(""));
}

#[test]
fn a_stable_beam_stays_stable_and_rings_at_both_its_frequencies() {
    for overrides in ["", "scheme.method=implicit"] {
        let setup = case("stable-beam", overrides);
        let (_, history) = run(&setup);
        assert!(history.energy_error() < 1e-12);
        let start = history.rows()[0].field_energy;
        assert!(history.rows().iter().all(|row| row.field_energy < 1.01 * start));
        let roots = roots(&setup);
        let [slow, fast] = if roots[0].omega < 0.0 { [roots[0], roots[1]] } else { [roots[1], roots[0]] };
        let at_rest = Root { omega: 0.0, ..slow };
        assert!(is_right(measure(&history, fast, &[slow, at_rest]), [1.4152, 0.0]));
        assert!(is_right(measure(&history, slow, &[fast, at_rest]), [-0.6152, 0.0]));
    }
}

#[test]
fn what_is_stated_is_obeyed_and_decides_the_method_as_it_always_has() {
    let chosen = |overrides: &str| {
        let setup = case("landau-long-wave", overrides);
        assert_eq!(Setup::from_toml(&setup.resolved().to_toml()).unwrap().step(), setup.step());
        (setup.resolved().scheme.method, setup.step())
    };
    assert_eq!(chosen("").0, Method::SemiLagrangian);
    assert_eq!(chosen("scheme.dt=0.7"), (Method::Implicit, Step::Fixed(0.7)));
    assert_eq!(chosen("scheme.cfl=5"), (Method::Implicit, Step::Cfl(5.0)));
    assert_eq!(chosen("scheme.solver=gauss-seidel").0, Method::Implicit);
    assert_eq!(chosen("scheme.method=explicit"), (Method::Explicit, Step::Cfl(0.13)));
    assert_eq!(
        chosen("scheme.method=semi-lagrangian scheme.cfl=9"),
        (Method::SemiLagrangian, Step::Cfl(9.0))
    );
}

#[test]
fn each_limit_on_the_step_is_named() {
    let limits = [
        ("landau-long-wave", "", "the plasma frequency"),
        ("landau-long-wave", "domain.length=2", "the shortest wave"),
        ("buneman-hydrogen", "", "the drift"),
        ("landau-long-wave", "field.driver=1e-3*sin(0.2*x-7*t)", "the driver"),
        ("landau-long-wave", "scheme.method=implicit scheme.end_time=1000", "the length of the run"),
        ("landau-long-wave", "scheme.method=explicit", "the explicit scheme's stability"),
    ];
    for (name, overrides, limit) in limits {
        let account = case(name, overrides).step_account().text();
        assert!(account.ends_with(limit), "{account}");
    }
}

/// A plasma on a mesh so fine that only the step matters, and the wave to measure in it with its rivals.
fn random_plasma(
    beams: &[(f64, f64, f64)],
    ion_mass: Option<f64>,
    k: f64,
) -> Option<(Setup, Root, Vec<Root>)> {
    /// A growing wave is followed for so many e-foldings, and any other for this long.
    const GROWTH: f64 = 16.0;
    const DURATION: f64 = 140.0;
    const SLOWEST_GROWTH: f64 = 0.02;
    const FASTEST_DAMPING: f64 = -0.1;
    const HIGHEST_HARMONIC: usize = 12;
    let total: f64 = beams.iter().map(|(density, ..)| density).sum();
    let parts: Vec<String> = beams
        .iter()
        .map(|(n, u, speed)| format!("{{density={},drift={u},temperature={}}}", n / total, speed * speed))
        .collect();
    let ions = ion_mass.map_or("species.ions=".into(), |mass| {
        format!("species.ions.mass={mass} species.ions.temperature=0.01")
    });
    let mut setup = preset(
        "landau-weak",
        &format!(
            "domain.length=2*pi/{k} domain.cells=8 scheme.degree=3 output.modes=[1] field.external_current=mean {ions} \
             species.electrons.amplitude=1e-10 species.electrons.maxwellians=[{}]",
            parts.join(",")
        ),
    );
    let mut roots = roots(&setup);
    let is_growing = roots.first()?.gamma > SLOWEST_GROWTH;
    let is_measurable = |root: &Root| is_growing || root.is_electron_wave && root.omega.abs() > 0.5;
    let root = roots.remove(roots.iter().position(is_measurable)?);
    if root.gamma < FASTEST_DAMPING {
        return None;
    }
    setup.edit().scheme.end_time = if is_growing { GROWTH / root.gamma } else { DURATION };
    // A shorter wave that grew much faster would saturate first, and end the linear stage.
    let dielectric = Dielectric::new(&setup).unwrap();
    let harmonics = (2..=HIGHEST_HARMONIC).flat_map(|n| dielectric.roots(setup.wave_number(n)));
    if harmonics.into_iter().any(|harmonic| harmonic.gamma * setup.scheme.end_time > 1.4 * GROWTH) {
        return None;
    }
    // A growing wave leaves all but its nearest rivals behind, and a needless filter only magnifies the rest.
    roots.retain(|rival| if is_growing { rival.gamma > 0.4 * root.gamma } else { rival.is_electron_wave });
    roots.truncate(4);
    // Ion waves are so slow that two filters at rest remove them all, and the false wave too.
    roots.extend([Root { omega: 0.0, gamma: 0.0, ..root }; 2].iter().filter(|_| !is_growing));
    let narrowest = beams.iter().map(|(.., speed)| *speed).fold(f64::INFINITY, f64::min);
    let resonance = if is_growing { 2.0 * root.gamma / k } else { 4.0 / (k * DURATION) };
    setup.edit_species(0).cells = (2.0 * setup.species[0].v_max() / narrowest.min(resonance)) as usize;
    Some((setup, root, roots))
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn random_plasmas_have_their_frequencies_and_rates(
        beams in prop::collection::vec((0.05..1.0f64, -4.0..4.0f64, 0.15..1.0f64), 1..3),
        log_ion_mass in prop::option::weighted(0.7, 1.3..4.9f64),
        k in 0.1..0.5f64,
        // Half of the cases are near Buneman's resonance, k u = ω_p, where a step does most harm.
        resonant_share in prop::option::of(0.85..1.1f64),
        method in prop::sample::select(vec![None, None, None, None, Some(Method::Implicit4), Some(Method::Implicit)]),
    ) {
        let k = resonant_share.map_or(k, |share| share / beams[0].1.abs().max(1.0));
        let plasma = random_plasma(&beams, log_ion_mass.map(|log| 10f64.powf(log)), k);
        prop_assume!(plasma.is_some());
        let (mut setup, root, rivals) = plasma.unwrap();
        setup.edit().scheme.method = method;
        let found = measure(&run(&setup).1, root, &rivals);
        println!("{}: {found:?} against {root:?}", setup.step_account().text());
        prop_assert!(is_right(found, [root.omega, root.gamma]), "{found:?} against {root:?} in\n{}", setup.to_toml());
    }
}
