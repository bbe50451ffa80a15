//! The things that are timed, and how.

use std::{
    hint::black_box,
    sync::Arc,
    time::{Duration, Instant},
};

use crate::{
    error::{Error, Result},
    numerics::simd::*,
    setup::Setup,
    simulation::Simulation,
    solver::Execution,
};

const ROUNDS: usize = 15;
const BURST: Duration = Duration::from_millis(25);

/// The seconds that each action takes: the median over rounds, in each of which every action
/// runs once to warm the cache and then for a short burst.
pub fn in_turns<const N: usize>(mut actions: [&mut dyn FnMut() -> Result<()>; N]) -> Result<[f64; N]> {
    let mut samples = [[0.0; ROUNDS]; N];
    for round in 0..ROUNDS {
        for (action, samples) in actions.iter_mut().zip(&mut samples) {
            action()?;
            let (began, mut count) = (Instant::now(), 0.0);
            while count == 0.0 || began.elapsed() < BURST {
                action()?;
                count += 1.0;
            }
            samples[round] = began.elapsed().as_secs_f64() / count;
        }
    }
    Ok(samples.map(|mut samples| *samples.select_nth_unstable_by(ROUNDS / 2, f64::total_cmp).1))
}

pub fn pool(threads: usize) -> Result<rayon::ThreadPool> {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().map_err(Error::other)
}

/// A run that never reaches its end.
pub struct Stepping(Simulation);

impl Stepping {
    pub fn new(setup: &Setup, execution: Execution) -> Result<Self> {
        let mut setup = setup.clone();
        setup.scheme.end_time = 1e6;
        Simulation::start(Arc::new(setup), execution).map(Self)
    }

    pub fn start_at(&mut self, time: f64) -> Result<()> {
        while self.0.time() < time {
            self.step()?;
        }
        Ok(())
    }

    pub fn step(&mut self) -> Result<()> {
        self.0.step()
    }

    pub fn steps(&mut self, count: usize) -> Result<()> {
        (0..count).try_for_each(|_| self.step())
    }
}

/// One vectorised in-place multiply over an array the size of a setup's state.
pub struct Pass(Vec<Lanes>, Execution);

impl Pass {
    pub fn new(setup: &Setup, execution: Execution) -> Self {
        Self(
            vec![Lanes([1.0; LANES]); setup.phase_cells() * setup.scheme.unknowns_per_cell() / LANES],
            execution,
        )
    }

    pub fn run(&mut self) -> Result<()> {
        let (share, execution) = (self.0.len().div_ceil(self.1.threads()), self.1);
        let (array, factor) = (black_box(&mut self.0), black_box(1.0 + 1e-12));
        execution.for_each(array.chunks_mut(share), |part| {
            vectorized!(execution.instructions, simd => for lanes in part {
                lanes.store(lanes.load(simd) * factor);
            });
        });
        Ok(())
    }
}
