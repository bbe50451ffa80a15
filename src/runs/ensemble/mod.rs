//! Many runs of one setup that differ only in the phases of their noise.

mod folder;
mod statistics;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};
use std::sync::Arc;

pub use folder::{ENSEMBLE, EnsembleFolder};
pub use statistics::Statistics;

use crate::{
    error::{Error, Result},
    numerics::{execution::Execution, random::split_mix},
    physics::{diagnostics::record::Record, simulation::Simulation},
    progress::Progress,
    setup::Setup,
    task::{self, Status, Task},
};

pub const MOST_MEMBERS: usize = 10_000;
const COLUMNS: [&str; 4] = ["t", "resistivity", "mean_current", "field_energy"];

#[derive(Clone, Debug, Serialize, Deserialize)]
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
        (setup.fewest_steps() as usize + 1) * COLUMNS.len() * size_of::<f64>()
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
    // The phases of the noise must not move a chosen mesh.
    let mut member = setup.with_stated_meshes();
    for noise in member.edit().species.iter_mut().filter_map(|species| species.noise.as_mut()) {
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
    let setup = Arc::new(setup.clone());
    let tasks = numbers.iter().map(|number| task(setup.clone(), *number, |member| member)).collect();
    task::finish_side_by_side(tasks, progress, deliver)
}

/// The task of running one member. Its result is `convert` of that member.
pub fn task<T: 'static>(setup: Arc<Setup>, number: usize, convert: fn(Member) -> T) -> Task<T> {
    let mut run = MemberRun::Waiting;
    Box::new(move |_| match run.poll(&setup, number) {
        Ok(status) => Ok(status.map(convert)),
        Err(error) => Err(error.context(format!("member {number}"))),
    })
}

enum MemberRun {
    /// It takes no memory until its turn comes.
    Waiting,
    Stepping {
        simulation: Box<Simulation>,
        rows: Vec<[f64; 4]>,
    },
}

impl MemberRun {
    fn poll(&mut self, setup: &Setup, number: usize) -> Result<Status<Member>> {
        let row =
            |record: &Record| [record.time, record.resistivity, record.mean_current, record.field_energy];
        match self {
            Self::Waiting => {
                let member = member_setup(setup, number);
                member.check()?;
                let simulation = Box::new(Simulation::start(Arc::new(member), Execution::serial())?);
                *self = Self::Stepping { rows: vec![row(simulation.record())], simulation };
                Ok(Status::Working(0.0))
            }
            Self::Stepping { simulation, rows } if simulation.is_finished() => {
                rows.shrink_to_fit();
                Ok(Status::Done(Member { number, rows: std::mem::take(rows) }))
            }
            Self::Stepping { simulation, rows } => {
                simulation.step()?;
                rows.push(row(simulation.record()));
                Ok(Status::Working(simulation.time() / setup.scheme.end_time))
            }
        }
    }
}
