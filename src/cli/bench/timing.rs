//! The things that are timed, and how.

use std::{
    hint::black_box,
    sync::Arc,
    time::{Duration, Instant},
};

use crate::{
    error::{Error, Result},
    numerics::{execution::Execution, rounded, simd::*},
    physics::simulation::{Simulation, State},
    setup::Setup,
};

/// How long things are timed for.
#[derive(Clone, Copy)]
pub struct Stopwatch {
    pub rounds: usize,
    pub burst: Duration,
}

impl Stopwatch {
    /// The seconds that each action takes: the median over rounds, in each of which every action
    /// runs once to warm the cache and then for a short burst.
    pub fn in_turns<const N: usize>(
        self,
        mut actions: [&mut dyn FnMut() -> Result<()>; N],
    ) -> Result<[f64; N]> {
        let mut samples = [(); N].map(|()| Vec::new());
        for _ in 0..self.rounds {
            for (action, samples) in actions.iter_mut().zip(&mut samples) {
                action()?;
                let began = Instant::now();
                let mut count = 0.0;
                while count == 0.0 || began.elapsed() < self.burst {
                    action()?;
                    count += 1.0;
                }
                samples.push(began.elapsed().as_secs_f64() / count);
            }
        }
        Ok(samples.map(|mut samples| *samples.select_nth_unstable_by(self.rounds / 2, f64::total_cmp).1))
    }
}

pub fn pool(threads: usize) -> Result<rayon::ThreadPool> {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().map_err(Error::other)
}

/// A run that never reaches its end.
pub struct Stepping(Simulation);

impl Stepping {
    pub fn new(setup: &Setup, execution: Execution) -> Result<Self> {
        let mut setup = setup.resolved();
        setup.edit().scheme.end_time = 1e6;
        Simulation::start(Arc::new(setup), execution).map(Self)
    }

    pub fn step(&mut self) -> Result<()> {
        self.0.step()
    }

    pub fn steps(&mut self, count: usize) -> Result<()> {
        (0..count).try_for_each(|_| self.step())
    }
}

/// The same few steps of a run, taken again and again, so that timing them does not age the plasma.
pub struct Stretch {
    run: Stepping,
    start: State,
}

impl Stretch {
    /// Enough that going back to the start takes little of the time.
    const STEPS: usize = 100;

    /// It starts at the first step that reaches `time`.
    pub fn new(setup: &Setup, time: f64) -> Result<Self> {
        let mut run = Stepping::new(setup, Execution::serial())?;
        while run.0.time() < time {
            run.step()?;
        }
        let start = run.0.state().clone();
        Ok(Self { run, start })
    }

    pub fn run(&mut self) -> Result<()> {
        self.run.0.rewind(&self.start);
        self.run.steps(Self::STEPS)
    }

    /// The times that the latest call of [`Stretch::run`] covered.
    pub fn label(&self) -> String {
        format!("t = {} to {}", rounded(self.start.record.time, 3), rounded(self.run.0.time(), 3))
    }
}

/// One vectorised in-place multiply over an array the size of a setup's state.
pub struct Pass {
    array: Vec<Lanes>,
    execution: Execution,
}

impl Pass {
    pub fn new(setup: &Setup, execution: Execution) -> Self {
        let unknowns = setup.phase_cells() * setup.scheme.unknowns_per_cell();
        Self { array: vec![Lanes([1.0; LANES]); unknowns / LANES], execution }
    }

    pub fn run(&mut self) -> Result<()> {
        let share = self.array.len().div_ceil(self.execution.threads());
        let execution = self.execution;
        // These keep the compiler from seeing that the work is pointless.
        let array = black_box(&mut self.array);
        let factor = black_box(1.0 + 1e-12);
        execution.for_each(array.chunks_mut(share), |part| {
            vectorized!(execution.instructions, simd => for lanes in part {
                lanes.store(lanes.load(simd) * factor);
            });
        });
        Ok(())
    }
}
