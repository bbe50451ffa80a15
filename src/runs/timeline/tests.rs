use proptest::prelude::*;

use super::*;
use crate::testing::*;

/// A budget that these small runs do not fill.
const AMPLE_BYTES: usize = 1 << 26;

fn seek(timeline: &mut Timeline, time: f64) {
    timeline.seek(time, false, |_| Ok(())).unwrap();
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn any_seek_lands_on_the_nearest_step_bit_for_bit_within_the_budget(
        method in prop::sample::select(vec!["explicit", "implicit", "semi-lagrangian"]),
        states in 0..6usize,
        times in prop::collection::vec(-1.0..13.0f64, 1..8),
    ) {
        let overrides = format!("scheme.method={method} scheme.cfl=0.13 domain.cells=5 species.electrons.cells=12 species.ions.cells=8 \
                                 scheme.end_time=12 field.external_current=mean field.driver=0.1*sin(t)");
        let setup = preset("landau-strong-25", &overrides);
        let (simulation, history) = run(&setup);
        let mut timeline = Timeline::new(Arc::new(setup), states * simulation.state().bytes()).unwrap();
        for time in times {
            seek(&mut timeline, time);
            let distance = |record: &Record| (record.time - time).abs();
            let nearest = history.rows().iter().min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap();
            prop_assert_eq!(format!("{:?}", timeline.record()), format!("{nearest:?}"));
            prop_assert!(timeline.checkpoints.len() < states.max(1));
        }
    }
}

#[test]
fn after_a_blow_up_it_holds_the_last_sound_step() {
    let setup = preset("landau-weak", "scheme.method=explicit scheme.cfl=0.3");
    let mut timeline = Timeline::new(Arc::new(setup), AMPLE_BYTES).unwrap();
    seek(&mut timeline, 50.0);
    let State { model, record, .. } = timeline.state();
    assert!(record.time > 0.0);
    assert!(record.time < 5.0);
    assert_close(model.copy().measure().species[0].square.sqrt(), record.species[0].l2, 1e-12);
}

#[test]
fn a_tracer_bounces_at_the_frequency_of_its_well() {
    // A thin gas in the fixed field sin x: near x = 0 an electron swings with period 2π.
    let overrides =
        "field.driver=sin(x) species.electrons.density=1e-9 species.ions.density=1e-9 scheme.dt=0.05";
    let mut timeline = Timeline::new(Arc::new(preset("landau-weak", overrides)), AMPLE_BYTES).unwrap();
    timeline.tracers.push(Tracer::new(TracerStart { species: 0, time: 1.0, x: 0.0, v: 0.05 }));
    for time in [20.0, 3.0] {
        seek(&mut timeline, time);
        let [_, x, v] = *timeline.tracers[0].trail.back().unwrap();
        let phase = time - 1.0;
        assert!((x - 0.05 * phase.sin()).abs() < 3e-4, "x = {x}");
        assert!((v - 0.05 * phase.cos()).abs() < 3e-4, "v = {v}");
    }
}

#[test]
fn a_glimpse_between_long_steps_is_the_plasma_at_that_time_and_changes_nothing() {
    let mut timeline = Timeline::new(Arc::new(preset("landau-weak", "domain.cells=12")), 0).unwrap();
    seek(&mut timeline, 3.0);
    let before = timeline.state().model.numbers().concat();
    for time in [2.6, 3.2] {
        let overrides =
            format!("domain.cells=12 scheme.method=implicit4 scheme.dt=0.05 scheme.end_time={time}");
        let (expected, _) = run(&preset("landau-weak", &overrides));
        let glimpse = timeline.glimpse(time).unwrap();
        assert_eq!(glimpse.record().time, time);
        assert_close(glimpse.record().field_energy, expected.record().field_energy, 1e-3);
    }
    assert!(timeline.state().model.numbers().concat() == before && timeline.glimpse(4.0).is_none());
}

#[test]
fn a_tracer_follows_long_steps_as_it_does_short_ones() {
    let [long, short] = ["", "scheme.method=semi-lagrangian scheme.dt=0.02"].map(|step| {
        let setup = preset("landau-weak", &format!("domain.cells=12 species.electrons.amplitude=0.2 {step}"));
        let mut timeline = Timeline::new(Arc::new(setup), 0).unwrap();
        timeline.set_tracers(&[TracerStart { species: 0, time: 0.0, x: 3.0, v: 2.5 }]);
        seek(&mut timeline, 10.0);
        timeline.tracers[0].trail.back().unwrap()[2] - 2.5
    });
    assert_close(long, short, 0.01);
}

/// Straight lines between these steps could draw a branch from ω = 0.8 down to 0.6.
#[test]
fn long_steps_add_no_branch_to_the_omega_k_diagram() {
    for step in ["", "scheme.dt= scheme.cfl=2.5"] {
        let mut timeline = Timeline::new(Arc::new(case("omega-k-ghosts", step)), 0).unwrap();
        timeline.seek(200.0, true, |_| Ok(())).unwrap();
        let power = timeline.waves.power(200.0, 2.2).unwrap();
        // These modes ring to the end, near ω = 1.1.
        for column in power.amplitudes.outer_iter().skip(6).take(3) {
            let omegas = crate::numerics::midpoints(power.omega, column.len());
            let between = omegas.zip(&column).filter(|(omega, _)| (0.3..0.8).contains(&omega.abs()));
            let peak = column.fold(0.0, |a, b| b.max(a));
            assert!(between.into_iter().all(|(_, amplitude)| *amplitude < 1e-3 * peak));
        }
    }
}
