//! One forward-Euler stage of the upwind DG operator, on one row of one species.
//!
//! With f = Σ fₐᵦ Pₐ(ξ) Pᵦ(η), a transport term with flux g changes the modes along its direction
//! by (2a + 1)/Δ × [2 Σ g_c − F_high + (−1)ᵃ F_low], summed over c = a − 1, a − 3, …

use std::array::from_fn;

use super::field::{FieldMatrices, Matrix};
use crate::{
    numerics::{
        axis::Axis,
        legendre::{Gauss, inverse_norm, legendre},
        simd::*,
    },
    solver::{
        Distribution,
        basis::{modal_index, modal_size},
    },
};

/// Entry `[a][b]`; those with a + b ≥ N are unused.
type Cell<S, const N: usize> = [[Vector<S>; N]; N];
/// The Legendre modes along a face.
type Face<S, const N: usize> = [Vector<S>; N];

/// What is fixed about one species' operator.
pub struct Operator<const N: usize> {
    /// The velocity at the centre of each block's cells.
    pub centres: Vec<Lanes>,
    pub dv: f64,
    pub charge: f64,
    charge_to_mass: f64,
    dx: f64,
    /// The block where v changes sign. Those below flow left, and those above right.
    mixed_block: usize,
    /// In that block, multiplication by the positive and by the negative part of v.
    mixed_speeds: [[[Lanes; N]; N]; 2],
    top_lane: usize,
    top_mask: Lanes,
}

impl<const N: usize> Operator<N> {
    pub fn new(species: &Distribution, x: Axis) -> Self {
        let mixed_block = (species.v.cells - 1) / 2 / LANES;
        // Two halves, because v changes sign at the centre of an odd mesh's middle cell.
        let rule = Gauss::new(N + 1).composite(2);
        let entry = |part: fn(f64, f64) -> f64, b: usize, c: usize| {
            Lanes::from_fn(|lane| {
                let speed = |eta: f64| part(species.v.position(mixed_block * LANES + lane, eta), 0.0);
                inverse_norm(b) * rule.average(|eta| speed(eta) * legendre(b, eta) * legendre(c, eta))
            })
        };
        Self {
            centres: (0..species.blocks()).map(|block| species.speeds(block, 0.0)).collect(),
            dv: species.v.cell_width(),
            charge: species.charge,
            charge_to_mass: species.charge / species.mass,
            dx: x.cell_width(),
            mixed_block,
            mixed_speeds: [f64::max, f64::min].map(|part| from_fn(|b| from_fn(|c| entry(part, b, c)))),
            top_lane: species.top_lane(),
            top_mask: species.top_mask(),
        }
    }

    /// The parts of the field that push this species up and down.
    fn up_and_down<'a>(&self, field: &'a FieldMatrices<N>) -> [Option<&'a Matrix<N>>; 2] {
        let (positive, negative) = (field.positive.as_ref(), field.negative.as_ref());
        if self.charge < 0.0 { [negative, positive] } else { [positive, negative] }
    }

    /// The particles leaving through −v_max and +v_max, per unit time and length.
    pub fn boundary_losses(&self, field: &FieldMatrices<N>, row: &[Lanes]) -> [f64; 2] {
        let flux = |matrix: Option<&Matrix<N>>, block: &[Lanes], lane: usize, side: f64| {
            let trace = |a: usize| {
                (0..N - a).rev().fold(0.0, |sum, b| side * sum + block[modal_index(N, a, b)].0[lane])
            };
            matrix.map_or(0.0, |matrix| {
                side * self.charge_to_mass * (0..N).map(|a| matrix[0][a] * trace(a)).sum::<f64>()
            })
        };
        let [up, down] = self.up_and_down(field);
        [flux(down, row, 0, -1.0), flux(up, &row[row.len() - modal_size(N)..], self.top_lane, 1.0)]
    }

    /// The flux through the face between two rows.
    pub fn fill_faces(&self, set: InstructionSet, left: &[Lanes], right: &[Lanes], faces: &mut [[Lanes; N]]) {
        vectorized!(set, simd => for (block, face) in faces.iter_mut().enumerate() {
            let flux = self.x_flux(simd, block, &load_cell(simd, left, block), right);
            for b in 0..N {
                face[b].store(flux[b]);
            }
        });
    }

    /// Sets `out` to a base plus `dt` times the operator on `rows[0]`, whose right neighbour is
    /// `rows[1]`. The base is `out` itself if `IN_PLACE`, and otherwise `rows[0]`. `faces` holds
    /// the flux through the left face, and is left holding the flux through the right one.
    pub fn advance<const IN_PLACE: bool>(
        &self,
        set: InstructionSet,
        field: &FieldMatrices<N>,
        dt: f64,
        rows: [&[Lanes]; 2],
        faces: &mut [[Lanes; N]],
        out: &mut [Lanes],
    ) {
        vectorized!(set, simd => self.advance_with::<_, IN_PLACE>(simd, field, dt, rows, faces, out));
    }

    #[inline(always)]
    fn advance_with<S: Simd, const IN_PLACE: bool>(
        &self,
        simd: S,
        field: &FieldMatrices<N>,
        dt: f64,
        [here, right]: [&[Lanes]; 2],
        faces: &mut [[Lanes; N]],
        out: &mut [Lanes],
    ) {
        let x_scales: [f64; N] = from_fn(|a| inverse_norm(a) * dt / self.dx);
        let v_scales: [f64; N] = from_fn(|b| inverse_norm(b) * self.charge_to_mass * dt / self.dv);
        let mut v_faces = VelocityFaces::new(simd, self.up_and_down(field), here);
        for (block, (out, face)) in out.chunks_exact_mut(modal_size(N)).zip(faces).enumerate() {
            let f: Cell<S, N> = load_cell(simd, here, block);
            let mut new = if IN_PLACE { load_cell(simd, out, 0) } else { f };

            let (centre, right_flux) = (self.centres[block].load(simd), self.x_flux(simd, block, &f, right));
            for b in 0..N {
                let mut g = [centre; N];
                for a in 0..N - b - 1 {
                    g[a] = self.times_speed(centre, &f[a], b, N - a);
                }
                let left_flux = face[b].load(simd);
                face[b].store(right_flux[b]);
                for a in 0..N - b {
                    new[a][b] = balance(a, &g, left_flux, right_flux[b]).mul_add(x_scales[a], new[a][b]);
                }
            }

            let [low_flux, high_flux] = v_faces.next(simd, &f, here, block);
            for a in 0..N {
                let mut g = [centre; N];
                for b in 0..N - a - 1 {
                    g[b] = f[0][b] * field.whole[a][0];
                    for c in 1..N - b {
                        g[b] = f[c][b].mul_add(field.whole[a][c], g[b]);
                    }
                }
                for b in 0..N - a {
                    out[modal_index(N, a, b)]
                        .store(balance(b, &g, low_flux[a], high_flux[a]).mul_add(v_scales[b], new[a][b]));
                }
            }
        }
        if self.top_lane < LANES - 1 {
            let top = out.len() - modal_size(N);
            for lanes in &mut out[top..] {
                lanes.store(lanes.load(simd) * self.top_mask.load(simd));
            }
        }
    }

    /// The upwind v f on the face between a cell and its neighbour in the row `right`.
    #[inline(always)]
    fn x_flux<S: Simd>(&self, simd: S, block: usize, f: &Cell<S, N>, right: &[Lanes]) -> Face<S, N> {
        let mut flux = [splat(simd, 0.0); N];
        if block == self.mixed_block {
            let traces = [x_trace::<S, N, true>(f), x_trace::<S, N, false>(&load_cell(simd, right, block))];
            for b in 0..N {
                for c in 0..N {
                    flux[b] = self.mixed_speeds[0][b][c].load(simd).mul_add(traces[0][c], flux[b]);
                    flux[b] = self.mixed_speeds[1][b][c].load(simd).mul_add(traces[1][c], flux[b]);
                }
            }
        } else {
            let trace = if block > self.mixed_block {
                x_trace::<S, N, true>(f)
            } else {
                x_trace::<S, N, false>(&load_cell(simd, right, block))
            };
            for b in 0..N {
                flux[b] = self.times_speed(self.centres[block].load(simd), &trace, b, N);
            }
        }
        flux
    }

    /// Mode `b` of v times the first `count` of `modes`, by η Pᵦ = [(b + 1) Pᵦ₊₁ + b Pᵦ₋₁]/(2b + 1).
    #[inline(always)]
    fn times_speed<S: Simd>(
        &self,
        centre: Vector<S>,
        modes: &Face<S, N>,
        b: usize,
        count: usize,
    ) -> Vector<S> {
        let mut product = centre * modes[b];
        if b > 0 {
            product = modes[b - 1].mul_add(self.dv * (0.5 * b as f64 / inverse_norm(b - 1)), product);
        }
        if b + 1 < count {
            product = modes[b + 1].mul_add(self.dv * (0.5 * (b + 1) as f64 / inverse_norm(b + 1)), product);
        }
        product
    }
}

/// The upwind E f on the faces below and above each cell, block after block.
struct VelocityFaces<'a, S: Simd, const N: usize> {
    up: Option<&'a Matrix<N>>,
    down: Option<&'a Matrix<N>>,
    /// What left the tops of the last block's cells.
    risen: Face<S, N>,
    /// What leaves the bottoms of the next block's cells.
    falling: Face<S, N>,
}

impl<'a, S: Simd, const N: usize> VelocityFaces<'a, S, N> {
    #[inline(always)]
    fn new(simd: S, [up, down]: [Option<&'a Matrix<N>>; 2], row: &[Lanes]) -> Self {
        let zero = [splat(simd, 0.0); N];
        let falling = match down {
            Some(down) => v_flux::<S, N, false>(down, &load_cell(simd, row, 0)),
            None => zero,
        };
        Self { up, down, risen: zero, falling }
    }

    #[inline(always)]
    fn next(&mut self, simd: S, f: &Cell<S, N>, row: &[Lanes], block: usize) -> [Face<S, N>; 2] {
        let zero = [splat(simd, 0.0); N];
        let (mut low, mut high) = (zero, zero);
        if let Some(up) = self.up {
            high = v_flux::<S, N, true>(up, f);
            for a in 0..N {
                low[a] = self.risen[a].slide::<7>(high[a]);
            }
            self.risen = high;
        }
        if let Some(down) = self.down {
            let is_last = (block + 1) * modal_size(N) == row.len();
            let above =
                if is_last { zero } else { v_flux::<S, N, false>(down, &load_cell(simd, row, block + 1)) };
            for a in 0..N {
                low[a] += self.falling[a];
                high[a] += self.falling[a].slide::<1>(above[a]);
            }
            self.falling = above;
        }
        [low, high]
    }
}

/// The bracket in the formula at the top of this file.
#[inline(always)]
fn balance<S: Simd, const N: usize>(
    mode: usize,
    g: &Face<S, N>,
    low: Vector<S>,
    high: Vector<S>,
) -> Vector<S> {
    match mode {
        0 => low - high,
        1 => g[0].mul_sub(2.0, low + high),
        2 => g[1].mul_add(2.0, low - high),
        _ => (g[0] + g[N - 2]).mul_sub(2.0, low + high),
    }
}

#[inline(always)]
pub fn load_cell<S: Simd, const N: usize>(simd: S, row: &[Lanes], block: usize) -> Cell<S, N> {
    let lanes = &row[block * modal_size(N)..][..modal_size(N)];
    let mut cell = [[splat(simd, 0.0); N]; N];
    for a in 0..N {
        for b in 0..N - a {
            cell[a][b] = lanes[modal_index(N, a, b)].load(simd);
        }
    }
    cell
}

/// f on the right face of its cell if `HIGH`, and otherwise on the left.
#[inline(always)]
fn x_trace<S: Simd, const N: usize, const HIGH: bool>(f: &Cell<S, N>) -> Face<S, N> {
    let mut trace = f[0];
    for a in 1..N {
        for b in 0..N - a {
            trace[b] = if HIGH || a % 2 == 0 { trace[b] + f[a][b] } else { trace[b] - f[a][b] };
        }
    }
    trace
}

/// `field` times f on the top face of its cell if `HIGH`, and otherwise on the bottom.
#[inline(always)]
fn v_flux<S: Simd, const N: usize, const HIGH: bool>(field: &Matrix<N>, f: &Cell<S, N>) -> Face<S, N> {
    let mut flux = f[0];
    for c in 0..N {
        let mut trace = f[c][0];
        for b in 1..N - c {
            trace = if HIGH || b % 2 == 0 { trace + f[c][b] } else { trace - f[c][b] };
        }
        for a in 0..N {
            flux[a] = if c == 0 { trace * field[a][c] } else { trace.mul_add(field[a][c], flux[a]) };
        }
    }
    flux
}
