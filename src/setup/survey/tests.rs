use crate::testing::{assert_close, case, preset};

#[test]
fn a_formula_shows_the_beams_and_the_ripple_that_were_typed_into_it() {
    let setup = case("formula-net-current", "");
    let [bulk, beam] = setup.beams(&setup.species[0])[..] else { panic!("not two beams") };
    assert!(bulk.drift.abs() < 0.01);
    let pairs = [(bulk.density, 0.9), (bulk.temperature, 1.0), (beam.density, 0.1), (beam.drift, 4.5)];
    for (found, typed) in pairs {
        assert_close(found, typed, 0.02);
    }
    assert_close(beam.temperature, 0.25, 0.05);
    assert_eq!(Vec::from_iter(setup.excited_modes()), [1]);
    assert!(setup.sloshes());

    let three = case("two-stream-three-ripples", "");
    assert_eq!(Vec::from_iter(three.excited_modes()), [1, 2, 3]);
    assert!(!three.starts_with_current());
    // ∫(1 + 5v²) × Maxwellian is 6.
    assert_close(three.plasma_frequency(), (12.0f64 / 7.0).sqrt(), 1e-6);
}

#[test]
fn a_ripple_in_velocity_alone_is_found_and_carries_no_net_current() {
    let setup = case("formula-recurrence", "species.0.distribution=exp(-(v-0.1*sin(1.5*x))^2/2)/sqrt(2*pi)");
    assert!(setup.excited_modes().contains(&3) && !setup.excited_modes().contains(&1));
    assert!(!setup.starts_with_current());
}

#[test]
fn a_driver_shows_its_frequency_and_when_each_wave_sets_in() {
    let wave = case("driven-wave", "");
    assert_close(wave.drive().unwrap().frequency, 1.16, 0.03);
    assert_close(wave.drive().unwrap().strength, 1e-6, 0.02);
    assert_close(wave.onset(1), 25.0, 0.06);
    assert_eq!(wave.drive().unwrap().seam, None);

    let echo = preset("echo", "");
    assert_eq!(Vec::from_iter(echo.excited_modes()), [1, 2]);
    assert_close(echo.drive().unwrap().frequency, 1.0 / 0.3, 0.03);
    assert_close(echo.onset(2), 21.7, 0.01);
    assert_eq!(preset("landau-weak", "field.driver=cos(x/2)*step(t-9)").onset(1), 0.0);
}
