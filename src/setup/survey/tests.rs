use crate::testing::{assert_close, case, preset};

#[test]
fn a_formula_shows_the_beams_and_the_ripple_that_were_typed_into_it() {
    let setup = case("formula-net-current", "");
    let [bulk, beam] = setup.species[0].beams[..] else { panic!("not two beams") };
    assert!(bulk.drift.abs() < 0.01);
    let pairs = [(bulk.density, 0.9), (bulk.temperature, 1.0), (beam.density, 0.1), (beam.drift, 4.5)];
    for (found, typed) in pairs {
        assert_close(found, typed, 0.02);
    }
    assert_close(beam.temperature, 0.25, 0.05);
    assert_eq!(setup.seeds().modes, [1].into());
    assert!(setup.sloshes());

    let three = case("two-stream-three-ripples", "");
    assert_eq!(three.seeds().modes, [1, 2, 3].into());
    assert!(!three.species.starts_with_current());
    // ∫(1 + 5v²) × Maxwellian is 6.
    assert_close(three.species.plasma_frequency(), (12.0f64 / 7.0).sqrt(), 1e-6);
}

#[test]
fn a_ripple_in_velocity_alone_is_found_and_carries_no_net_current() {
    let setup = case("formula-recurrence", "species.0.distribution=exp(-(v-0.1*sin(1.5*x))^2/2)/sqrt(2*pi)");
    assert!(setup.seeds().modes.contains(&3) && !setup.seeds().modes.contains(&1));
    assert!(!setup.species.starts_with_current());
}

#[test]
fn a_driver_shows_its_frequency_and_when_each_wave_sets_in() {
    let wave = case("driven-wave", "");
    assert_close(wave.seeds().drive.as_ref().unwrap().frequency, 1.16, 0.03);
    assert_close(wave.seeds().drive.as_ref().unwrap().strength, 1e-6, 0.02);
    assert_close(wave.seeds().onset(1), 25.0, 0.06);
    assert_eq!(wave.seeds().drive.as_ref().unwrap().seam, None);

    let echo = preset("echo", "");
    assert_eq!(echo.seeds().modes, [1, 2].into());
    assert_close(echo.seeds().drive.as_ref().unwrap().frequency, 1.0 / 0.3, 0.03);
    assert_close(echo.seeds().onset(2), 21.7, 0.01);
    assert_eq!(preset("landau-weak", "field.driver=cos(x/2)*step(t-9)").seeds().onset(1), 0.0);
}
