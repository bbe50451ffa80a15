//! Collisions and friction. They act along v alone, at each Gauss node of x.
//!
//! Read `plain/collisions.rs` first. This version computes the same for eight x cells at a time, one to a lane.
//! `N` is the degree plus one.

mod lines;
pub mod relaxation;

use super::{Plasma, nodes::Nodes, step::Operator};
use crate::{
    error::Result,
    numerics::{execution::Execution, simd::*},
    physics::diagnostics::ledger::Account,
    setup::Setup,
};
#[cfg(any(test, doc))]
pub use lines::STEEPEST;
use lines::{Lines, Points};
use relaxation::{Fluid, Laws, Relaxation};

pub struct Collisions<const N: usize> {
    laws: Laws,
    /// For each species.
    points: Vec<Points>,
    /// `None` if the unknowns are on the nodes already.
    nodes: Option<Nodes<N>>,
    /// One for each task.
    workspaces: Vec<Workspace>,
    execution: Execution,
}

#[derive(Default)]
struct Workspace {
    /// For each species.
    lines: Vec<Lines>,
    /// For each species, Scheme-1's rows on the nodes.
    copies: Vec<Vec<Lanes>>,
    spare: Vec<[Lanes; 2]>,
}

impl<const N: usize> Collisions<N> {
    pub fn new(setup: &Setup, plasma: &Plasma, execution: Execution) -> Self {
        Self {
            laws: Laws::new(setup),
            points: plasma
                .species
                .iter()
                .map(|species| Points::new(species.v, &plasma.basis.gauss))
                .collect(),
            nodes: Nodes::of(&plasma.basis),
            workspaces: Vec::new(),
            execution,
        }
    }

    /// Collides up to eight rows of each species, of which there are `count`. Returns the energy that baths gave,
    /// over Δx.
    #[inline(always)]
    fn collide<S: Simd>(
        &self,
        simd: S,
        rows: &mut [&mut [Lanes]],
        count: usize,
        h: f64,
        workspace: &mut Workspace,
    ) -> f64 {
        let Workspace { lines, copies, spare } = workspace;
        let species = rows.len();
        lines.resize_with(species, Lines::default);
        copies.resize_with(species, Vec::new);
        let involved: Vec<usize> = (0..species).filter(|index| self.laws.involves(*index)).collect();
        if let Some(nodes) = &self.nodes {
            for &index in &involved {
                nodes.fill(simd, rows[index], &mut copies[index]);
            }
        }
        let mut fluids = vec![Fluid::default(); LANES * species];
        let mut plans = vec![Relaxation::NONE; LANES * species];
        let mut given = 0.0;
        for l in 0..N {
            // An unknown is its node's share of the cell's average, so these fluids are wₗ times too thin. That
            // makes no difference, because the laws know only ratios of densities.
            for &index in &involved {
                let source = if self.nodes.is_some() { &copies[index][..] } else { &rows[index][..] };
                let found = lines[index].read::<S, N>(simd, &self.points[index], source, count, l);
                for lane in 0..count {
                    fluids[lane * species + index] = found[lane];
                }
            }
            for (fluids, plans) in fluids.chunks(species).zip(plans.chunks_mut(species)).take(count) {
                given += self.laws.plan(fluids, h, plans);
            }
            for &index in &involved {
                let own = std::array::from_fn(|lane| plans[lane * species + index]);
                let correction = lines[index].relax(
                    simd,
                    &self.points[index],
                    &own,
                    self.laws.least_variance(index),
                    spare,
                );
                let target = if self.nodes.is_some() { &mut copies[index][..] } else { &mut rows[index][..] };
                lines[index].write::<S, N>(simd, &self.points[index], &correction, target, count, l);
            }
        }
        if let Some(nodes) = &self.nodes {
            for &index in &involved {
                nodes.project(simd, &copies[index], rows[index]);
            }
        }
        given
    }
}

impl<const N: usize> Operator for Collisions<N> {
    fn advance(&mut self, plasma: &mut Plasma, _: f64, dt: f64) -> Result<()> {
        // Diffusion cannot run backwards. Only a picture between two steps ever asks for that.
        if dt <= 0.0 {
            return Ok(());
        }
        let cells = plasma.x.cells;
        let mut chunks = Vec::new();
        for species in &mut plasma.species {
            let length = species.rows.ncols();
            chunks.push(species.all_rows_mut().chunks_mut(LANES * length));
        }
        let group = |first: usize| {
            (LANES.min(cells - first), Vec::from_iter(chunks.iter_mut().filter_map(Iterator::next)))
        };
        let mut groups: Vec<(usize, Vec<&mut [Lanes]>)> = (0..cells).step_by(LANES).map(group).collect();
        let per_task = groups.len().div_ceil(self.execution.threads());
        let mut workspaces = std::mem::take(&mut self.workspaces);
        workspaces.resize_with(self.execution.threads(), Workspace::default);
        let given = self.execution.map(groups.chunks_mut(per_task).zip(&mut workspaces), |(groups, workspace)| {
            let collide = |(count, rows): &mut (usize, Vec<&mut [Lanes]>)| {
                vectorized!(self.execution.instructions, simd => self.collide(simd, rows, *count, dt, workspace))
            };
            groups.iter_mut().map(collide).collect::<Vec<f64>>()
        });
        self.workspaces = workspaces;
        plasma.ledger.work.book(Account::Bath, plasma.x.cell_width() * given.iter().flatten().sum::<f64>());
        Ok(())
    }
}
