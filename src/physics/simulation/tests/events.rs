//! Reversals and strokes of the brush.

use std::f64::consts::TAU;

use proptest::prelude::*;

use crate::{
    Setup, Simulation,
    physics::diagnostics::ledger::{Account, Tally},
    setup::{Action, Choice, Method, StatedEvent, Stroke},
    testing::*,
};

#[test]
fn a_reversed_wave_comes_back_unless_there_are_collisions() {
    let returned = |overrides: &str| {
        let reversal =
            "event=[{time=12.3,action='reverse'}] scheme.end_time=24.6 domain.cells=24 species.ions=";
        let (_, history) = run(&preset("landau-weak", &format!("{reversal} {overrides}")));
        assert!(history.rows().iter().any(|row| row.time == 12.3) && worst_error(&history) < 1e-12);
        (history.rows()[history.steps()].field_energy / history.rows()[0].field_energy).sqrt()
    };
    for (_, method) in Method::ALL {
        assert_close(returned(&format!("scheme.method={method}")), 1.0, 0.005);
    }
    assert!(returned("species.0.collisions.frequency=0.02") < 0.2);
}

#[test]
fn a_dab_adds_the_particles_of_a_gaussian_and_their_field() {
    let dab = "event=[{time=0,action='add',stroke={species='electrons',x=[0.2],v=[3],x_width=1,v_width=0.4,strength=0.05}}]";
    for method in ["explicit", "implicit"] {
        let simulation = Simulation::new(&preset(
            "landau-weak",
            &format!("{dab} species.0.modes= scheme.method={method}"),
        ))
        .unwrap();
        let added = TAU * 0.4 * 0.05;
        assert_close(simulation.value("escaped_electrons").unwrap(), -added, 1e-8);
        // Mode 1 of that charge, over ik.
        let field = added / (2.0 * TAU) * (-0.5f64 * 0.25).exp() / 0.5;
        assert_close(simulation.record().modes[0].complex().norm(), field, 1e-6);
    }
}

#[test]
fn a_full_stroke_empties_its_path() {
    let stroke = "event=[{time=0,action='remove',stroke={species='electrons',x=[0,6,12.566],v=[0,0,0],x_width=1,v_width=0.5,strength=1}}]";
    let simulation = Simulation::new(&preset("landau-weak", stroke)).unwrap();
    // The overlap of Gaussians of the widths 1 and 0.5.
    assert_close(simulation.value("escaped_electrons").unwrap() / (2.0 * TAU), 0.5 / 1.25f64.sqrt(), 1e-6);
}

#[test]
fn impossible_events_are_refused_by_name() {
    let stroke =
        |keys: &str| format!("event=[{{time=1,action='remove',stroke={{x_width=1,v_width=1,{keys}}}}}]");
    let cases = [
        ("event=[{time=-1,action='reverse'}]".into(), "event.0.time: must be 0 or more"),
        ("event=[{time=1,action='revers'}]".into(), "did you mean reverse?"),
        ("event=[{time=1,action='add'}]".into(), "event.0.stroke: is missing"),
        ("event=[{time=1,action='reverse'}] species.0.v_min=-7".into(), "centred on v = 0"),
        (stroke("species='ion',x=[1],v=[1],strength=1"), "did you mean ions?"),
        (stroke("species='ions',x=[1],v=[1,2],strength=1"), "as many numbers as x"),
        (stroke("species='ions',x=[],v=[],strength=1"), "from 1 to 64 points"),
        (stroke("species='ions',x=[1],v=[1],strength=2"), "cannot be above 1"),
        (format!("event=[{}]", "{time=1,action='reverse'},".repeat(201)), "the limit is 200"),
    ];
    for (changes, expected) in cases {
        let message =
            Setup::preset_with("landau-weak", &Vec::from_iter(changes.split(' '))).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn any_events_are_booked_and_land_on_their_times(
        mut setup in any_setup(-1.0..-0.3),
        events in prop::collection::vec((0.0..1.0f64, 0..3usize, prop::collection::vec((0.0..1.0f64, -1.0..1.0f64), 1..4), 0.01..0.3f64), 1..4),
        is_fixed: bool,
    ) {
        setup.edit().scheme.dt = is_fixed.then(|| 0.5 * setup.time_step(0.0));
        let v_max = setup.species[0].v_max();
        for (share, action, path, strength) in events {
            let (x, v) = path.into_iter().map(|(x, v)| (x * setup.length, v * v_max)).unzip();
            let stroke = Stroke { species: "s0".into(), x, v, x_width: 0.2 * setup.length, v_width: 0.2 * v_max, strength };
            let action = Action::ALL[action].0;
            let time = share * setup.scheme.end_time;
            setup.edit().events.push(StatedEvent::by_hand(time, action, (action != Action::Reverse).then_some(stroke)));
        }
        prop_assert_eq!(&Setup::from_toml(&setup.to_toml()).unwrap(), &setup);
        let (_, history) = run(&setup);
        prop_assert!(setup.events.iter().all(|event| history.rows().iter().any(|row| row.time == event.time)));
        let energy = history.energy_error();
        let particles = history.particle_error();
        prop_assert!(particles < 1e-11 && (energy < 1e-10 || setup.scheme.degree == 1), "{energy}, {particles}");
    }
}

#[test]
fn each_account_has_its_own_part_and_the_parts_make_the_columns() {
    let setup = Setup::open(&sample("run-1-state-3").join("setup.toml"), &[]).unwrap();
    let without = |key: &str| run(&setup.with(&[key]).unwrap()).0.state().model.ledger().clone();
    assert_eq!(without("field.driver=").work.of(Account::Driver), 0.0);
    assert_eq!(without("species.0.collisions=").work.of(Account::Bath), 0.0);
    let (simulation, _) = run(&setup);
    let ledger = simulation.state().model.ledger();
    let particles = ledger.outflows[0].particles;
    // The dab is a Gaussian, a little of which lies past v_max.
    assert_close(-particles.of(Account::Strokes), 0.02 * TAU * 2.0 * 0.7, 5e-3);
    let parts = |tally: Tally| Account::ALL.iter().map(|(account, _)| tally.of(*account)).sum::<f64>();
    assert_close(parts(ledger.work), simulation.value("driver_work").unwrap(), 1e-13);
    assert_close(parts(particles), simulation.value("escaped_electrons").unwrap(), 1e-13);
}
