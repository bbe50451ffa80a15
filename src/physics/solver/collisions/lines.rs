//! Eight lines along v, one to a lane, so that each step of an elimination serves them all.
//!
//! The plain versions are `diffuse`, `replace` and `restore_moments` in `plain/collisions.rs`.

use std::f64::consts::TAU;

use super::relaxation::{Fluid, Relaxation, correction};
use crate::{
    numerics::{
        axis::Axis,
        legendre::Gauss,
        simd::*,
        vector_functions::{exp, transposed},
    },
    physics::solver::initial::PEDESTAL,
};

/// Beyond this Péclet number the mesh cannot hold a Maxwellian's tail, which then falls as steeply as it can.
pub const STEEPEST: f64 = 3.4;
/// The elimination is rescaled this often, before its numbers can overflow.
const POINTS_TO_A_SCALE: usize = 12;

/// A velocity mesh's Gauss points, from the lowest up.
pub struct Points {
    /// The middle of the mesh. Velocities here are counted from it.
    origin: f64,
    cell_width: f64,
    points: Vec<Point>,
    /// Each one's v and v², padded to whole blocks.
    speeds: Vec<[f64; 2]>,
}

#[derive(Clone, Copy)]
struct Point {
    v: f64,
    weight: f64,
    /// The distance to the next point, and the velocity halfway there.
    gap: f64,
    middle: f64,
    /// 1/(gap Δv), or zero for the last point, past which nothing flows.
    conductance: f64,
}

/// The unknowns at each point, which are w f.
#[derive(Default)]
pub struct Lines(Vec<Lanes>);

impl Points {
    pub fn new(mesh: Axis, gauss: &Gauss) -> Self {
        let origin = 0.5 * (mesh.start + mesh.end);
        let cell_width = mesh.cell_width();
        let in_cell = |cell: usize| {
            gauss.points().map(move |(eta, weight)| {
                let v = mesh.position(cell, eta) - origin;
                Point { v, weight, gap: 0.0, middle: v, conductance: 0.0 }
            })
        };
        let mut points: Vec<Point> = (0..mesh.cells).flat_map(in_cell).collect();
        for j in 0..points.len() - 1 {
            let gap = points[j + 1].v - points[j].v;
            points[j] = Point {
                gap,
                middle: points[j].v + 0.5 * gap,
                conductance: 1.0 / (gap * cell_width),
                ..points[j]
            };
        }
        let mut speeds: Vec<[f64; 2]> = points.iter().map(|point| [point.v, point.v * point.v]).collect();
        speeds.resize(points.len().next_multiple_of(LANES * gauss.nodes.len()), [0.0; 2]);
        Self { origin, cell_width, points, speeds }
    }
}

/// With c = v − u, the sums of cᵖ f for p up to 2, and then those of cᵖ |f| for p up to 4.
struct Sums<S: Simd>([Vector<S>; 8]);

/// The change (α + βc + γc²) |f| that restores the moments, with c = v + `offset`.
pub struct Correction<S: Simd> {
    offset: Vector<S>,
    factors: [Vector<S>; 3],
}

#[inline(always)]
fn each<S: Simd>(simd: S, plans: &[Relaxation; LANES], value: impl Fn(&Relaxation) -> f64) -> Vector<S> {
    Lanes(plans.each_ref().map(value)).load(simd)
}

impl<S: Simd> Sums<S> {
    #[inline(always)]
    fn add(&mut self, u: Vector<S>, c: Vector<S>) {
        let square = c * c;
        let size = u.abs();
        let second = size * square;
        let sums = self.0;
        self.0 = [
            sums[0] + u,
            u.mul_add(c, sums[1]),
            u.mul_add(square, sums[2]),
            sums[3] + size,
            size.mul_add(c, sums[4]),
            sums[5] + second,
            second.mul_add(c, sums[6]),
            second.mul_add(square, sums[7]),
        ];
    }
}

impl Lines {
    /// Takes the line at x node `l` from each of `count` rows, and returns their moments.
    #[inline(always)]
    pub fn read<S: Simd, const N: usize>(
        &mut self,
        simd: S,
        mesh: &Points,
        rows: &[Lanes],
        count: usize,
        l: usize,
    ) -> [Fluid; LANES] {
        let length = rows.len() / count;
        self.0.resize(length / N * LANES, Lanes::ZERO);
        // The lanes past the last row repeat it, and are never written back.
        let sources: [&[Lanes]; LANES] =
            std::array::from_fn(|lane| &rows[lane.min(count - 1) * length..][..length]);
        let mut sums = [[splat(simd, 0.0); 3]; 2];
        for (block, (out, speeds)) in
            self.0.chunks_exact_mut(LANES * N).zip(mesh.speeds.chunks_exact(LANES * N)).enumerate()
        {
            for m in 0..N {
                let mut vectors = [splat(simd, 0.0); LANES];
                for lane in 0..LANES {
                    vectors[lane] = sources[lane][block * N * N + l * N + m].load(simd);
                }
                let cells = transposed(vectors);
                for cell in 0..LANES {
                    let u = cells[cell];
                    let [v, square] = speeds[cell * N + m];
                    out[cell * N + m].store(u);
                    // Two sets of sums, so that no addition waits for the one before.
                    let own = sums[cell % 2];
                    sums[cell % 2] = [own[0] + u, u.mul_add(v, own[1]), u.mul_add(square, own[2])];
                }
            }
        }
        let mut integrals = [Lanes::ZERO; 3];
        for power in 0..3 {
            integrals[power].store((sums[0][power] + sums[1][power]) * mesh.cell_width);
        }
        std::array::from_fn(|lane| Fluid::from_integrals(integrals.map(|sum| sum.0[lane]), mesh.origin))
    }

    /// The inverse of [`Self::read`], with the correction made on the way.
    #[inline(always)]
    pub fn write<S: Simd, const N: usize>(
        &self,
        simd: S,
        mesh: &Points,
        correction: &Correction<S>,
        rows: &mut [Lanes],
        count: usize,
        l: usize,
    ) {
        let length = rows.len() / count;
        let [alpha, beta, gamma] = correction.factors;
        for (block, (own, speeds)) in
            self.0.chunks_exact(LANES * N).zip(mesh.speeds.chunks_exact(LANES * N)).enumerate()
        {
            for m in 0..N {
                let mut cells = [splat(simd, 0.0); LANES];
                for cell in 0..LANES {
                    let u = own[cell * N + m].load(simd);
                    let c = correction.offset + speeds[cell * N + m][0];
                    cells[cell] = gamma.mul_add(c, beta).mul_add(c, alpha).mul_add(u.abs(), u);
                }
                let vectors = transposed(cells);
                for lane in 0..LANES {
                    if lane < count {
                        rows[lane * length + block * N * N + l * N + m].store(vectors[lane]);
                    }
                }
            }
        }
    }

    /// Does all but the correction. Each pass sums what that needs as it goes, and the last one's sums count.
    #[inline(always)]
    pub fn relax<S: Simd>(
        &mut self,
        simd: S,
        mesh: &Points,
        plans: &[Relaxation; LANES],
        least_variance: f64,
        spare: &mut Vec<[Lanes; 2]>,
    ) -> Correction<S> {
        let offset = each(simd, plans, |plan| plan.target.map_or(0.0, |target| mesh.origin - target.flow));
        let diffuses = plans.iter().any(|plan| plan.collisions > 0.0);
        let mut sums = Sums([splat(simd, 0.0); 8]);
        if diffuses {
            self.eliminate(simd, mesh, plans, spare);
            sums = self.substitute(simd, mesh, plans, offset, spare);
        }
        if !diffuses || plans.iter().any(|plan| plan.replaced > 0.0) {
            sums = self.replace(simd, mesh, plans, offset, least_variance);
        }
        let mut found = [Lanes::ZERO; 8];
        for i in 0..8 {
            found[i].store(sums.0[i] * mesh.cell_width);
        }
        let mut factors = [Lanes::ZERO; 3];
        for (lane, plan) in plans.iter().enumerate() {
            let Some(target) = plan.target else { continue };
            let [density, first, second, weights @ ..] = found.map(|sum| sum.0[lane]);
            let defects = [target.density - density, -first, target.density * target.variance - second];
            for (factor, value) in factors.iter_mut().zip(correction(weights, defects)) {
                factor.0[lane] = value;
            }
        }
        Correction { offset, factors: [factors[0].load(simd), factors[1].load(simd), factors[2].load(simd)] }
    }

    /// The upward half of solving the tridiagonal system for y = θ f_new + (1 − θ) f. Afterwards each y is the first of
    /// its `spare` plus the second times the y above.
    ///
    /// Each pivot is its point's flow upwards plus an excess, which is a sum of positive terms and so never cancels.
    /// The excess over the pivot is kept as a fraction, so that no division has to wait for the one before.
    #[inline(always)]
    fn eliminate<S: Simd>(
        &self,
        simd: S,
        mesh: &Points,
        plans: &[Relaxation; LANES],
        spare: &mut Vec<[Lanes; 2]>,
    ) {
        if spare.len() < mesh.points.len() {
            spare.resize(mesh.points.len(), [Lanes::ZERO; 2]);
        }
        let strength = each(simd, plans, |plan| plan.implicitness * plan.collisions * plan.variance);
        let half_steepness = each(simd, plans, |plan| 0.5 / plan.variance);
        let at_origin = each(simd, plans, |plan| mesh.origin - plan.centre) * half_steepness;

        let mut pivot = splat(simd, 1.0);
        // The last three belong to the face below the point: its flows for a unit f, and the lower point's part of y.
        let [mut excess, mut up, mut down, mut part] = [splat(simd, 0.0); 4];
        let stretches = mesh.points.chunks(POINTS_TO_A_SCALE).zip(self.0.chunks(POINTS_TO_A_SCALE));
        for ((points, unknowns), spare) in stretches.zip(spare.chunks_mut(POINTS_TO_A_SCALE)) {
            for ((point, unknown), spare) in points.iter().zip(unknowns).zip(spare) {
                let known = up.mul_add(part, unknown.load(simd) + PEDESTAL);
                excess = down.mul_add(excess, pivot * point.weight);
                let half_peclet = half_steepness.mul_add(point.middle, at_origin) * point.gap;
                let half_peclet =
                    half_peclet.max(splat(simd, -0.5 * STEEPEST)).min(splat(simd, 0.5 * STEEPEST));
                let conductance = strength * point.conductance;
                let odd = conductance * half_peclet;
                let even = (odd * half_peclet).mul_add(1.0 / 3.0, conductance);
                up = even - odd;
                down = even + odd;
                let next = up.mul_add(pivot, excess);
                let inverse = pivot / next;
                pivot = next;
                part = known * inverse;
                spare[0].store(part);
                spare[1].store(down * inverse);
            }
            excess /= pivot;
            pivot = splat(simd, 1.0);
        }
    }

    /// The downward half.
    #[inline(always)]
    fn substitute<S: Simd>(
        &mut self,
        simd: S,
        mesh: &Points,
        plans: &[Relaxation; LANES],
        offset: Vector<S>,
        spare: &[[Lanes; 2]],
    ) -> Sums<S> {
        let count = mesh.points.len();
        let stretch = each(simd, plans, |plan| plan.implicitness.recip());
        let of_old = splat(simd, 1.0) - stretch;
        let mut y = splat(simd, 0.0);
        let mut sums = Sums([y; 8]);
        for ((point, unknown), spare) in
            mesh.points.iter().zip(&mut self.0[..count]).zip(&spare[..count]).rev()
        {
            y = spare[1].load(simd).mul_add(y, spare[0].load(simd));
            let u = (y * point.weight).mul_add(stretch, unknown.load(simd) * of_old);
            unknown.store(u);
            sums.add(u, offset + point.v);
        }
        sums
    }

    /// BGK's relaxation.
    #[inline(always)]
    fn replace<S: Simd>(
        &mut self,
        simd: S,
        mesh: &Points,
        plans: &[Relaxation; LANES],
        offset: Vector<S>,
        least_variance: f64,
    ) -> Sums<S> {
        let target = |plan: &Relaxation| plan.target.unwrap_or_default();
        let variance = |plan: &Relaxation| target(plan).variance.max(least_variance);
        let kept = each(simd, plans, |plan| 1.0 - plan.replaced);
        let peak =
            each(simd, plans, |plan| plan.replaced * target(plan).density / (TAU * variance(plan)).sqrt());
        let curvature = each(simd, plans, |plan| -0.5 / variance(plan));
        let mut sums = Sums([splat(simd, 0.0); 8]);
        for (unknown, point) in self.0.iter_mut().zip(&mesh.points) {
            let c = offset + point.v;
            let u = unknown.load(simd).mul_add(kept, exp(simd, c * c * curvature) * (peak * point.weight));
            unknown.store(u);
            sums.add(u, c);
        }
        sums
    }
}
