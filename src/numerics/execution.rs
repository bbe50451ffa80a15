//! Which instructions and threads do the work.

use rayon::prelude::*;

use super::simd::InstructionSet;

/// Below this many cells, waking a second thread costs more than it saves.
const FEWEST_CELLS_TO_SHARE: usize = 16_000;

/// Work is divided by the mesh alone and summed in a fixed order, so `threaded` and the size of
/// the rayon pool never change a result.
#[derive(Clone, Copy, Debug)]
pub struct Execution {
    pub instructions: InstructionSet,
    pub threaded: bool,
}

impl Execution {
    /// The fastest choice for a mesh of this many phase-space cells.
    pub fn for_cells(cells: usize) -> Self {
        Self { threaded: cells >= FEWEST_CELLS_TO_SHARE, ..Self::serial() }
    }

    pub fn serial() -> Self {
        Self { instructions: InstructionSet::best(), threaded: false }
    }

    pub fn threads(self) -> usize {
        if self.threaded { rayon::current_num_threads() } else { 1 }
    }

    pub fn for_each<T: Send>(self, tasks: impl Iterator<Item = T>, work: impl Fn(T) + Send + Sync) {
        self.map(tasks, work);
    }

    /// The results, in the order of the tasks.
    pub fn map<T: Send, U: Send>(
        self,
        tasks: impl Iterator<Item = T>,
        work: impl Fn(T) -> U + Send + Sync,
    ) -> Vec<U> {
        if self.threads() > 1 {
            tasks.collect::<Vec<T>>().into_par_iter().with_max_len(1).map(work).collect()
        } else {
            tasks.map(work).collect()
        }
    }

    pub fn join<A: Send, B: Send>(
        self,
        a: impl FnOnce() -> A + Send,
        b: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        if self.threads() > 1 { rayon::join(a, b) } else { (a(), b()) }
    }

    /// Runs `work` on a thread of the pool, from where sharing out tasks is cheap.
    pub fn enter<T: Send>(self, work: impl FnOnce() -> T + Send) -> T {
        if self.threads() > 1 { rayon::scope(|_| work()) } else { work() }
    }
}
