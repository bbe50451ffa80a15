//! One forward-Euler stage of the upwind DG operator, on one row of one species.
//!
//! Read `rate_of_change` in `plain/scheme_1.rs` first: this file computes the same, with the volume
//! term and both upwind fluxes fused into one loop.
//!
//! With f = Σ fₐᵦ Pₐ(ξ) Pᵦ(η), a transport term with flux g changes the modes along its direction
//! by (2a + 1)/Δ × [2 Σ g_c − F_high + (−1)ᵃ F_low], summed over c = a − 1, a − 3, …
//!
//! Each combination of flow directions has its own loop, so that the loops have no branches.

use std::{array::from_fn, ops::Range};

use super::{
    cell::{Cell, Face, add_transport, load_cell, v_flux, x_trace},
    field::{FieldMatrices, Matrix},
    operator::DgOperator,
};
use crate::{
    numerics::{legendre::inverse_norm, simd::*},
    physics::solver::basis::{modal_index, modal_size},
};

/// Which way a block flows in x.
const LEFT: u8 = 0;
const BOTH_WAYS: u8 = 1;
const RIGHT: u8 = 2;

/// What a stage reads and writes.
pub struct Rows<'a, const N: usize> {
    /// The f that the operator acts on, and its neighbour to the right.
    pub here: &'a [Lanes],
    pub right: &'a [Lanes],
    /// Δt/Δx times the flux through the left face; afterwards, through the right one.
    pub faces: &'a mut [[Lanes; N]],
    pub out: &'a mut [Lanes],
    pub upcoming: RowToPrefetch,
}

/// Half a row to fetch during a stage, in the order of the sweep and `skip` lanes into it. Fetching
/// any earlier would crowd the cache on a large mesh.
pub struct RowToPrefetch {
    pub row: Prefetch,
    pub skip: usize,
}

/// Multiplication by v Δt/Δx, by η Pᵦ = [(b + 1) Pᵦ₊₁ + b Pᵦ₋₁]/(2b + 1).
struct Speed<const N: usize> {
    /// Δt/Δx.
    ratio: f64,
    from_below: [f64; N],
    from_above: [f64; N],
}

/// Multiplication by (q/m) E Δt/Δv: inside the cells, and at the faces that this sweep crosses.
struct Force<const N: usize> {
    whole: Matrix<N>,
    upwind: Matrix<N>,
}

impl<const N: usize> Speed<N> {
    #[inline(always)]
    fn new(operator: &DgOperator<N>, dt: f64) -> Self {
        let ratio = dt * operator.inverse_dx;
        let half = 0.5 * operator.dv * ratio;
        Self {
            ratio,
            from_below: from_fn(|b| half * (b as f64 / inverse_norm(b.max(1) - 1))),
            from_above: from_fn(|b| half * ((b + 1) as f64 / inverse_norm(b + 1))),
        }
    }

    /// Mode `b` of the product with the first `count` of `modes`.
    #[inline(always)]
    fn times<S: Simd>(&self, centre: Vector<S>, modes: &Face<S, N>, b: usize, count: usize) -> Vector<S> {
        let mut product = centre * modes[b];
        if b > 0 {
            product = modes[b - 1].mul_add(self.from_below[b], product);
        }
        if b + 1 < count {
            product = modes[b + 1].mul_add(self.from_above[b], product);
        }
        product
    }

    /// The upwind flux through the face between the cells `f` and `right`: F = v f, with f from the side
    /// that the particles come from. The plain version is `upwind_flux_x`.
    #[inline(always)]
    fn flux<S: Simd, const FLOW: u8>(
        &self,
        simd: S,
        operator: &DgOperator<N>,
        centre: Vector<S>,
        f: &Cell<S, N>,
        right: &[Lanes],
    ) -> Face<S, N> {
        let own = x_trace::<S, N, true>(f);
        let other = x_trace::<S, N, false>(&load_cell(simd, right));
        let mut flux = [splat(simd, 0.0); N];
        for b in 0..N {
            if FLOW == BOTH_WAYS {
                for c in 0..N {
                    flux[b] = operator.mixed_speeds[0][b][c].load(simd).mul_add(own[c], flux[b]);
                    flux[b] = operator.mixed_speeds[1][b][c].load(simd).mul_add(other[c], flux[b]);
                }
                flux[b] *= self.ratio;
            } else {
                flux[b] = self.times(centre, if FLOW == RIGHT { &own } else { &other }, b, N);
            }
        }
        flux
    }
}

impl<const N: usize> DgOperator<N> {
    /// Sets `faces` to Δt/Δx times the flux between two rows, just as a stage would leave it.
    pub fn fill_faces(
        &self,
        set: InstructionSet,
        dt: f64,
        [left, right]: [&[Lanes]; 2],
        faces: &mut [[Lanes; N]],
    ) {
        let speed = Speed::new(self, dt);
        vectorized!(set, simd => for (block, face) in faces.iter_mut().enumerate() {
            let f = load_cell(simd, &left[block * modal_size(N)..]);
            let right = &right[block * modal_size(N)..];
            let centre = self.centres[block].load(simd) * speed.ratio;
            let flux = match block.cmp(&self.mixed_block) {
                std::cmp::Ordering::Less => speed.flux::<_, LEFT>(simd, self, centre, &f, right),
                std::cmp::Ordering::Equal => speed.flux::<_, BOTH_WAYS>(simd, self, centre, &f, right),
                std::cmp::Ordering::Greater => speed.flux::<_, RIGHT>(simd, self, centre, &f, right),
            };
            for b in 0..N {
                face[b].store(flux[b]);
            }
        });
    }

    /// Sets `out` to a base plus `dt` times the operator. The base is `out` itself if `IN_PLACE`,
    /// and otherwise `here`.
    pub fn advance<const IN_PLACE: bool>(
        &self,
        set: InstructionSet,
        field: &FieldMatrices<N>,
        dt: f64,
        mut rows: Rows<N>,
    ) {
        let scaled =
            |matrix: &Matrix<N>| matrix.map(|row| row.map(|entry| entry * (dt * self.acceleration_in_cells)));
        let force = |upwind: &Matrix<N>| Force { whole: scaled(&field.whole), upwind: scaled(upwind) };
        let speed = Speed::new(self, dt);
        match self.up_and_down(field) {
            [None, Some(down)] => {
                vectorized!(set, simd => self.sweep::<_, IN_PLACE, false>(simd, &speed, &force(down), &mut rows))
            }
            [up, down] => {
                let force = force(up.unwrap_or(&field.whole));
                vectorized!(set, simd => self.sweep::<_, IN_PLACE, true>(simd, &speed, &force, &mut rows));
                if let Some(down) = down.map(scaled) {
                    vectorized!(set, simd => add_downward_flux(simd, &down, rows.here, rows.out));
                }
            }
        }
        // What crossed +v_max has landed in the lanes past the last cell, which must stay zero.
        if self.top_lane < LANES - 1 {
            for lanes in rows.out.iter_mut().rev().take(modal_size(N)) {
                lanes.0[self.top_lane + 1..].fill(0.0);
            }
        }
    }

    /// Goes through the blocks in the direction of the flow in v.
    #[inline(always)]
    fn sweep<S: Simd, const IN_PLACE: bool, const UP: bool>(
        &self,
        simd: S,
        speed: &Speed<N>,
        force: &Force<N>,
        rows: &mut Rows<N>,
    ) {
        let mixed = self.mixed_block;
        // Nothing enters through the upwind velocity boundary.
        let mut passed = [splat(simd, 0.0); N];
        let below = 0..mixed;
        let above = mixed + 1..self.centres.len();
        let RowToPrefetch { row, skip } = &mut rows.upcoming;
        row.skip(if UP { *skip } else { rows.here.len() - 1 - *skip });
        if UP {
            self.blocks::<S, IN_PLACE, UP, LEFT>(simd, speed, force, rows, below.clone(), &mut passed);
        } else {
            self.blocks::<S, IN_PLACE, UP, RIGHT>(simd, speed, force, rows, above.clone(), &mut passed);
        }
        self.blocks::<S, IN_PLACE, UP, BOTH_WAYS>(simd, speed, force, rows, mixed..mixed + 1, &mut passed);
        if UP {
            self.blocks::<S, IN_PLACE, UP, RIGHT>(simd, speed, force, rows, above, &mut passed);
        } else {
            self.blocks::<S, IN_PLACE, UP, LEFT>(simd, speed, force, rows, below, &mut passed);
        }
    }

    /// Advances a range of blocks. `passed` is the flux along v that left the cells of the previous block.
    #[inline(always)]
    fn blocks<S: Simd, const IN_PLACE: bool, const UP: bool, const FLOW: u8>(
        &self,
        simd: S,
        speed: &Speed<N>,
        force: &Force<N>,
        rows: &mut Rows<N>,
        blocks: Range<usize>,
        passed: &mut Face<S, N>,
    ) {
        let size = modal_size(N);
        let span = blocks.start * size..blocks.end * size;
        let sources =
            rows.here[span.clone()].chunks_exact(size).zip(rows.right[span.clone()].chunks_exact(size));
        let outputs = rows.out[span.clone()].chunks_exact_mut(size).zip(&mut rows.faces[blocks.clone()]);
        let mut cells = sources.zip(outputs).zip(&self.centres[blocks]);
        while let Some((((here, right), (out, face)), centre)) =
            if UP { cells.next() } else { cells.next_back() }
        {
            rows.upcoming.row.fetch_towards::<UP>(size.div_ceil(2));
            let f = load_cell(simd, here);
            let centre = centre.load(simd) * speed.ratio;
            let mut new = if IN_PLACE { load_cell(simd, out) } else { f };

            // Transport along x: g is v f inside the cell, and the faces carry the upwind flux.
            let right_flux = speed.flux::<S, FLOW>(simd, self, centre, &f, right);
            for b in 0..N {
                let mut g = [centre; N];
                for a in 0..N - b - 1 {
                    g[a] = speed.times(centre, &f[a], b, N - a);
                }
                let left_flux = face[b].load(simd);
                face[b].store(right_flux[b]);
                for a in 0..N - b {
                    new[a][b] = add_transport(new[a][b], a, &g, left_flux, right_flux[b]);
                }
            }

            // Transport along v: g is (q/m) E f, and what leaves one lane enters the next.
            let leaving = v_flux::<S, N, UP>(&force.upwind, &f);
            for a in 0..N {
                let mut g = [centre; N];
                for b in 0..N - a - 1 {
                    g[b] = f[0][b] * force.whole[a][0];
                    for c in 1..N - b {
                        g[b] = f[c][b].mul_add(force.whole[a][c], g[b]);
                    }
                }
                let low = if UP { passed[a].slide::<7>(leaving[a]) } else { leaving[a] };
                let high = if UP { leaving[a] } else { leaving[a].slide::<1>(passed[a]) };
                for b in 0..N - a {
                    out[modal_index(N, a, b)].store(add_transport(new[a][b], b, &g, low, high));
                }
            }
            *passed = leaving;
        }
    }
}

/// Where E changes sign inside the x cell: adds the downward flux to a row that has the upward one.
#[inline(always)]
fn add_downward_flux<S: Simd, const N: usize>(simd: S, down: &Matrix<N>, here: &[Lanes], out: &mut [Lanes]) {
    let mut passed = [splat(simd, 0.0); N];
    for (here, out) in here.chunks_exact(modal_size(N)).zip(out.chunks_exact_mut(modal_size(N))).rev() {
        let leaving = v_flux::<S, N, false>(down, &load_cell(simd, here));
        for a in 0..N {
            let high = leaving[a].slide::<1>(passed[a]);
            for b in 0..N - a {
                let lanes = &mut out[modal_index(N, a, b)];
                let net = if b % 2 == 0 { high - leaving[a] } else { high + leaving[a] };
                lanes.store(net.mul_add(-inverse_norm(b), lanes.load(simd)));
            }
        }
        passed = leaving;
    }
}
