//! One more operator can join the step of any method.

use std::sync::{Arc, Mutex};

use super::cases::{FORCINGS, MESH_KINDS, random_setup, rough_plasma};
use crate::{
    error::Result,
    numerics::execution::Execution,
    physics::solver::{Plasma, Stepper, gauges, step::Operator},
    testing::Random,
};

/// ∂f/∂t = −f. It changes the density and the current, which Scheme-1 keeps from step to step.
#[derive(Clone, Default)]
struct Decay {
    /// The time and the step of each call.
    calls: Arc<Mutex<Vec<[f64; 2]>>>,
}

impl Operator for Decay {
    fn advance(&mut self, plasma: &mut Plasma, time: f64, dt: f64) -> Result<()> {
        self.calls.lock().unwrap().push([time, dt]);
        for species in &mut plasma.species {
            for lanes in &mut species.rows {
                lanes.0 = lanes.0.map(|unknown| unknown * (-dt).exp());
            }
        }
        Ok(())
    }
}

#[test]
fn an_added_operator_takes_a_forward_half_step_on_either_side_of_the_paper_s_methods() {
    // A power of two keeps the times exact.
    const DT: f64 = 1.0 / 128.0;
    let execution = Execution::serial();
    let mut random = Random::new(4);
    for method in ["explicit", "implicit", "implicit4"] {
        for forcing in FORCINGS {
            let setup = random_setup(&mut random, method, 2, &MESH_KINDS[1], forcing);
            let mut plasma = rough_plasma(&mut random, &setup);
            let mut expected = plasma.clone();
            let decay = Decay::default();
            let mut with_decay = Stepper::new(&setup, &plasma, execution);
            with_decay.operators.push(Box::new(decay.clone()));

            for time in [0.0, DT, 2.0 * DT] {
                let report = with_decay.step(&mut plasma, time, DT).unwrap();
                let calls = std::mem::take(&mut *decay.calls.lock().unwrap());
                assert_eq!(calls, [[time, 0.5 * DT], [time + 0.5 * DT, 0.5 * DT]]);

                // The same step by hand, with a new stepper, which cannot hold stale moments.
                Decay::default().advance(&mut expected, time, 0.5 * DT).unwrap();
                let alone = Stepper::new(&setup, &expected, execution).step(&mut expected, time, DT).unwrap();
                Decay::default().advance(&mut expected, time + 0.5 * DT, 0.5 * DT).unwrap();

                assert!(plasma == expected, "{method} with {forcing:?} at t = {time}");
                assert_eq!(report.iterations, alone.iterations);
                let totals: Vec<_> = expected.census(execution).iter().map(|census| census.totals).collect();
                assert_eq!(report.totals, totals);
            }
        }
    }
}

#[test]
fn the_semi_lagrangian_method_has_several_operators_in_its_middle_in_strang_s_order() {
    let mut random = Random::new(5);
    let setup = random_setup(&mut random, "semi-lagrangian", 2, &MESH_KINDS[1], FORCINGS[0]);
    let mut plasma = rough_plasma(&mut random, &setup);
    let decay = Decay::default();
    let mut stepper = Stepper::new(&setup, &plasma, Execution::serial());
    stepper.operators = vec![Box::new(decay.clone()), Box::new(decay.clone())];
    stepper.step(&mut plasma, 1.0, 0.25).unwrap();
    assert_eq!(*decay.calls.lock().unwrap(), [[1.0, 0.125], [1.0, 0.25], [1.125, 0.125]]);
}

#[test]
fn an_added_operator_adds_no_column() {
    let mut random = Random::new(6);
    let setup = random_setup(&mut random, "implicit", 2, &MESH_KINDS[1], FORCINGS[0]);
    let mut plasma = rough_plasma(&mut random, &setup);
    let mut stepper = Stepper::new(&setup, &plasma, Execution::serial());
    stepper.operators.push(Box::new(Decay::default()));
    let report = stepper.step(&mut plasma, 0.0, 0.1).unwrap();
    assert!(!report.census.is_empty() && gauges::readings(&setup, &report).is_empty());
}
