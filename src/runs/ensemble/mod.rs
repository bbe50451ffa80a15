//! Many runs of one setup that differ only in the phases of their noise.

mod folder;
mod statistics;
#[cfg(test)]
mod tests;

use std::sync::{
    Arc,
    atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed},
};

pub use folder::{ENSEMBLE, EnsembleFolder};
use rayon::prelude::*;
pub use statistics::Statistics;

use crate::{
    error::{Error, Result},
    numerics::random::split_mix,
    physics::{diagnostics::record::Record, simulation::Simulation, solver::Execution},
    progress::Progress,
    setup::Setup,
};

pub const MOST_MEMBERS: usize = 10_000;
const COLUMNS: [&str; 4] = ["t", "resistivity", "mean_current", "field_energy"];

#[derive(Clone, Debug)]
pub struct Member {
    /// From 1.
    pub number: usize,
    /// [`COLUMNS`] at every step.
    rows: Vec<[f64; 4]>,
}

impl Member {
    pub fn steps(&self) -> usize {
        self.rows.len() - 1
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.rows.as_slice())
    }

    /// What a member of `setup` takes if the field never shortens its steps.
    pub fn fewest_bytes(setup: &Setup) -> usize {
        let steps = (setup.scheme.end_time / setup.time_step(0.0)) as usize;
        (steps + 1) * COLUMNS.len() * size_of::<f64>()
    }
}

/// Refuses a setup whose members would all be the same.
pub fn check(setup: &Setup) -> Result<()> {
    if setup.species.iter().any(|species| species.noise.is_some_and(|noise| noise.field > 0.0)) {
        return Ok(());
    }
    let example = "noise = { field = 6.76e-5, modes = 53, seed = 1 }";
    Err(Error::input(format!(
        "species.noise: members differ only in their noise, and no species has any; add {example} to one"
    )))
}

/// Member `number` draws its seeds from the setup's, so it is the same in any ensemble.
pub fn member_setup(setup: &Setup, number: usize) -> Setup {
    let mut member = setup.clone();
    for noise in member.species.iter_mut().filter_map(|species| species.noise.as_mut()) {
        // TOML integers are signed.
        noise.seed = split_mix(noise.seed, number as u64) >> 1;
    }
    member
}

/// Runs the members side by side, one to a thread, and hands each to `deliver` as it ends. A member
/// that fails is delivered as its error. An error from `progress` or `deliver` stops them all.
pub fn run(
    setup: &Setup,
    numbers: &[usize],
    progress: Progress,
    deliver: &(dyn Fn(Result<Member>) -> Result<()> + Sync),
) -> Result<()> {
    const TICKS: u64 = 1000;
    let (next, ticks) = (AtomicUsize::new(0), AtomicU64::new(0));
    let run_one = |number: usize| {
        let mut counted = 0;
        let mut report = |share: f64| {
            let now = (share * TICKS as f64) as u64;
            let gained = now - std::mem::replace(&mut counted, now);
            progress(
                (ticks.fetch_add(gained, Relaxed) + gained) as f64 / (TICKS as f64 * numbers.len() as f64),
            )
        };
        let member = run_member(setup, number, &mut report);
        // This also tells a cancelled member from a failed one.
        report(1.0).and_then(|()| deliver(member.map_err(|error| error.context(format!("member {number}")))))
    };
    (0..rayon::current_num_threads()).into_par_iter().try_for_each(|_| {
        let outcome = std::iter::from_fn(|| numbers.get(next.fetch_add(1, Relaxed)))
            .try_for_each(|number| run_one(*number));
        next.store(numbers.len(), Relaxed);
        outcome
    })
}

fn run_member(setup: &Setup, number: usize, mut report: impl FnMut(f64) -> Result<()>) -> Result<Member> {
    let member = member_setup(setup, number);
    member.check()?;
    let mut simulation = Simulation::start(Arc::new(member), Execution::serial())?;
    let row = |record: &Record| [record.time, record.resistivity, record.mean_current, record.field_energy];
    let mut rows = vec![row(simulation.record())];
    simulation.run(|record| {
        rows.push(row(record));
        report(record.time / setup.scheme.end_time)
    })?;
    rows.shrink_to_fit();
    Ok(Member { number, rows })
}
