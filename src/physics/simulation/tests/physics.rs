//! Runs against linear theory and independent results.

use crate::{
    Setup, Simulation,
    numerics::interpolate::Pchip,
    physics::{
        diagnostics::record::Record,
        theory::{fit::Signal, recurrence_time},
    },
    runs::reference,
    testing::*,
};

#[test]
fn weak_landau_damping_matches_the_dispersion_relation() {
    let [omega, gamma] = dispersion("landau-1836", 0.5);
    for method in ["explicit", "implicit", "semi-lagrangian"] {
        let (_, history) = run(&preset(
            "landau-weak",
            &format!("scheme.method={method} species.electrons.amplitude=1e-4 scheme.end_time=30"),
        ));
        let signal = Signal::new(&history, 0, 30.0);
        let fit = signal.fit(signal.natural_window().unwrap()).unwrap();
        println!("{method}: {fit:?}");
        assert_close(fit.omega, omega, 0.005);
        assert_close(fit.gamma, gamma, 0.005);
    }
}

#[test]
fn strong_landau_damping_follows_the_references_and_conserves() {
    let cases = [
        (include_str!("../../../../tests/reference/landau-strong-25.toml"), reference::LANDAU_25),
        (include_str!("../../../../tests/reference/landau-strong-1836.toml"), reference::LANDAU_1836),
    ];
    for (setup, table) in cases {
        for scheme in
            [["scheme.method=explicit", "scheme.cfl=0.13"], ["scheme.method=implicit", "scheme.dt=0.05"]]
        {
            let (_, history) = run(&Setup::from_toml(setup).unwrap().with(&scheme).unwrap());
            let error = reference::field_error(history.rows(), &reference::column(table, 1));
            let energy = history.energy_error();
            let particles = history.particle_error();
            println!(
                "{} {scheme:?}: field {error:e}, energy {energy:e}, particles {particles:e}",
                history.setup().title
            );
            assert!(error < 5e-3);
            assert!(energy < 1e-11);
            assert!(particles < 1e-11);
        }
    }
}

#[test]
fn the_quick_settings_reach_their_error() {
    let setup =
        Setup::from_toml(include_str!("../../../../tests/reference/landau-strong-quick.toml")).unwrap();
    let (_, history) = run(&setup);
    assert!(
        reference::field_error_at_steps(history.rows(), &reference::column(reference::LANDAU_1836, 1)) < 5e-4
    );
    assert!(worst_error(&history) < 1e-13);
}

/// With no variation along x, streaming does nothing and the acceleration is exact, at any step.
#[test]
fn a_uniform_plasma_oscillates_exactly_even_through_many_periods_in_a_step() {
    let uniform = "scheme.method=semi-lagrangian scheme.dt=23 scheme.end_time=230 domain.cells=2 species.ions= \
                   species.electrons.modes= species.electrons.drift=0.3 species.electrons.v_max=12";
    for row in run(&preset("landau-weak", uniform)).1.rows() {
        assert!((row.mean_current + 0.3 * row.time.cos()).abs() < 1e-11, "t = {}", row.time);
    }
    let mut absurd =
        Simulation::new(&preset("landau-weak", &format!("{uniform} scheme.dt=1e9 scheme.end_time=1e9")))
            .unwrap();
    assert!(absurd.step().unwrap_err().to_string().contains("Take a smaller step"));
}

#[test]
fn the_opening_preset_is_more_accurate_than_scheme_2_at_cfl_1_5() {
    let (_, fine) =
        run(&preset("landau-weak", "scheme.method=implicit4 scheme.dt=0.05 species.electrons.cells=240"));
    let energies: Vec<[f64; 2]> = fine.rows().iter().map(|row| [row.time, row.field_energy]).collect();
    let [own, scheme_2] = ["", "scheme.cfl=1.5"]
        .map(|step| reference::field_error_at_steps(run(&preset("landau-weak", step)).1.rows(), &energies));
    println!("errors: {own:e} as it opens, {scheme_2:e} by Scheme-2");
    assert!(own < 0.1 * scheme_2);
}

#[test]
fn strong_landau_damping_has_the_published_rates() {
    let (_, history) = run(&preset("landau-strong-1836", "scheme.dt=0.05 species.ions.cells=32"));
    let signal = Signal::new(&history, 0, 50.0);
    assert_close(signal.fit([1.0, 5.5]).unwrap().gamma, -0.292, 0.01);
    assert_close(signal.fit([20.0, 40.0]).unwrap().gamma, 0.0816, 0.01);
}

#[test]
fn the_classroom_mesh_follows_the_reference_resistivity() {
    let reference_setup =
        Setup::from_toml(include_str!("../../../../tests/reference/ion-acoustic.toml")).unwrap();
    let mut setup = preset("ion-acoustic", "scheme.end_time=251 species.electrons.noise=");
    setup.edit_species(0).modes = reference_setup.species[0].modes.clone();
    let (_, history) = run(&setup);
    // A backward difference belongs to the middle of its step.
    let (times, values): (Vec<f64>, Vec<f64>) =
        history.rows()[1..].iter().map(|row| (row.time - 0.5 * row.dt, row.resistivity)).unzip();
    let expected = reference::column(include_str!("../../../../tests/reference/ion-acoustic.csv"), 2);
    let compared: Vec<_> = expected.iter().filter(|[time, _]| (150.0..=250.0).contains(time)).collect();
    assert_eq!(compared.len(), 101);
    for [time, resistivity] in compared {
        assert_close(Pchip::new(&times, &values).at(*time), *resistivity, 0.05);
    }
    let signal = Signal::new(&history, 0, 251.0);
    let [omega, gamma] = dispersion("ion-acoustic", 0.427);
    let fit = signal.fit(signal.natural_window().unwrap()).unwrap();
    assert_close(fit.gamma, gamma, 0.02);
    assert_close(fit.omega, omega, 0.01);
}

#[test]
fn the_paper_s_noise_starts_with_its_stated_field() {
    let setup = preset("ion-acoustic", "scheme.end_time=0");
    let (simulation, _) = run(&setup);
    let model = &simulation.state().model;
    let modes = setup.species[0].ripple(setup.wave_number(1));
    for (x, field) in model.grid().positions().zip(model.field()) {
        let exact: f64 =
            modes.iter().map(|mode| -6.76e-5 * (setup.wave_number(mode.n) * x + mode.phase).sin()).sum();
        assert!((field - exact).abs() < 2e-6, "{field} against {exact}");
    }
    assert_close(simulation.record().mean_current, -1.7, 1e-10);
    assert_close(10f64.powf(simulation.record().modes[0].log_amplitude), 6.76e-5 / 2.0, 1e-4);
}

#[test]
fn a_drift_with_no_external_current_rings_at_the_plasma_frequency() {
    for method in ["explicit", "implicit4"] {
        let overrides = format!(
            "scheme.method={method} scheme.dt=0.004 domain.cells=2 scheme.end_time=2 species.electrons.drift=0.3 species.electrons.modes= species.ions.mass=4"
        );
        let (simulation, _) = run(&preset("landau-weak", &overrides));
        assert_close(simulation.record().mean_current, -0.3 * (2.0 * 1.25f64.sqrt()).cos(), 1e-5);
    }
}

#[test]
fn resistivity_is_undefined_without_a_current() {
    let (simulation, history) = run(&preset("landau-strong-25", "domain.cells=9 scheme.end_time=5"));
    assert!(history.rows().iter().all(|row| row.resistivity.is_nan()));
    assert_eq!(simulation.value("resistivity"), None);
}

#[test]
fn a_free_ripple_fades_as_a_gaussian_and_recurs_on_the_mesh() {
    let (_, history) = run(&preset("free-streaming", ""));
    let level = |row: &Record| row.modes[0].log_amplitude - history.rows()[0].modes[0].log_amplitude;
    for row in history.between([0.0, 6.0]) {
        assert_close(10f64.powf(level(row)), (-0.5 * (0.5 * row.time).powi(2)).exp(), 0.002);
    }
    let peak = history.between([20.0, 60.0]).iter().max_by(|a, b| level(a).total_cmp(&level(b))).unwrap();
    assert_close(peak.time, recurrence_time(history.setup(), 1), 0.02);
}

#[test]
fn the_echo_comes_at_its_time_and_the_driver_s_work_closes_the_balance() {
    let (simulation, history) = run(&preset("echo", ""));
    // The echo is odd about its centre, so it is timed by the centroid of its energy.
    let echo = history.between([32.0, 52.0]);
    let centre = echo.iter().map(|row| row.time * row.field_energy).sum::<f64>()
        / echo.iter().map(|row| row.field_energy).sum::<f64>();
    println!("echo at {centre}");
    // Pulses of wave numbers k₁ and k₂, a time τ apart, echo τ k₂/(k₂ − k₁) after the first.
    let first_pulse = 2.0;
    let tau = 20.0;
    let k1 = 1.0;
    let k2 = 2.0;
    assert_close(centre - first_pulse, tau * k2 / (k2 - k1), 0.02);
    assert!(simulation.record().driver_work > 1e-3);
    assert!(history.energy_error() < 1e-11);
}
