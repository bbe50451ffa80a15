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
        method in prop::sample::select(vec!["explicit", "implicit"]),
        states in 0..6usize,
        times in prop::collection::vec(-1.0..13.0f64, 1..8),
    ) {
        let overrides = format!("scheme.method={method} scheme.cfl=0.13 domain.cells=5 species.electrons.cells=12 species.ions.cells=8 \
                                 scheme.end_time=12 field.external_current=mean field.driver=0.1*sin(t)");
        let setup = preset("landau-strong-25", &overrides);
        let (simulation, history) = run(&setup);
        let mut timeline = Timeline::new(Arc::new(setup), states * simulation.state().plasma.bytes()).unwrap();
        for time in times {
            seek(&mut timeline, time);
            let distance = |record: &Record| (record.time - time).abs();
            let nearest = history.rows().iter().min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap();
            prop_assert!(timeline.record().values().map(f64::to_bits).eq(nearest.values().map(f64::to_bits)));
            prop_assert!(timeline.checkpoints.len() < states.max(1));
        }
    }
}

#[test]
fn after_a_blow_up_it_holds_the_last_sound_step() {
    let setup = preset("landau-weak", "scheme.method=explicit scheme.cfl=0.3");
    let mut timeline = Timeline::new(Arc::new(setup), AMPLE_BYTES).unwrap();
    seek(&mut timeline, 50.0);
    let State { plasma, record, .. } = timeline.state();
    assert!(record.time > 0.0);
    assert!(record.time < 5.0);
    assert_close(plasma.totals(&plasma.species[0]).square.sqrt(), record.species[0].l2, 1e-12);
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
