//! Sampling a formula for f(x, v).

use std::{f64::consts::TAU, sync::Arc};

use super::waves::{Domain, ROUND_OFF, SMALLEST_SEAM, Seam, amplitudes, present_modes};
use crate::{
    numerics::{formula::Formula, kept::Kept, max_abs, mesh::Mesh, midpoints},
    setup::Maxwellian,
};

/// A prime, so that hardly any ripple is mistaken for part of the average.
const X_SAMPLES: usize = 61;
/// f is sampled at as many velocities as its mesh has nodes, within these limits.
const V_SAMPLES: [usize; 2] = [256, 1024];
/// Waves are looked for at this many velocities, which divide the particles equally.
const SPEEDS_FOR_WAVES: usize = 12;
/// Two humps are distinct if f between them falls to this share of the lower one.
const DIP: f64 = 0.9;
/// A hump with less than this share of the particles is ignored.
const FAINTEST_HUMP: f64 = 1e-9;
const MOST_HUMPS: usize = 64;

pub struct Shape {
    /// Of f averaged over x, the slowest first.
    pub humps: Vec<Hump>,
    pub peak_density: f64,
    /// The mean of v over all particles, and its variance.
    pub flow: f64,
    pub variance: f64,
    /// Those that f varies with along x.
    pub modes: Vec<usize>,
    /// The largest departure of f from its average over x, as a share of that average's peak.
    pub unevenness: f64,
    /// In the density.
    pub seam: Option<Seam>,
}

pub struct Hump {
    density: f64,
    drift: f64,
    width: f64,
}

impl Hump {
    /// `points` are `[v, f]`, `dv` apart.
    fn new(points: &[[f64; 2]], dv: f64) -> Self {
        let integral =
            |weight: &dyn Fn(f64) -> f64| dv * points.iter().map(|[v, f]| weight(*v) * f).sum::<f64>();
        let density = integral(&|_| 1.0);
        let drift = integral(&|v| v) / density;
        let spread = (integral(&|v| (v - drift).powi(2)) / density).sqrt();
        // A long tail inflates the spread, but not the width that the peak's height implies.
        let core = density / (TAU.sqrt() * max_abs(points.iter().map(|[_, f]| *f)));
        Self { density, drift, width: spread.min(core).max(dv / TAU.sqrt()) }
    }

    pub fn as_maxwellian(&self, mass: f64) -> Maxwellian {
        Maxwellian { density: self.density, drift: self.drift, temperature: mass * self.width.powi(2) }
    }
}

impl Shape {
    pub fn of(formula: &Formula, domain: &Domain, v_mesh: &Mesh) -> Arc<Self> {
        type Input = (String, f64, usize, [f64; 2], usize);
        static KEPT: Kept<Input, Arc<Shape>> = Kept::new();
        let length = domain.x_mesh.length();
        let x_points = domain.points_for_waves();
        let v_nodes = v_mesh.cells().saturating_mul(domain.order);
        let input = (formula.text().into(), length, x_points, v_mesh.range(), v_nodes);
        KEPT.get(input, || Self::new(formula, length, x_points, v_mesh.range(), v_nodes).into())
    }

    fn new(formula: &Formula, length: f64, x_points: usize, mesh: [f64; 2], v_nodes: usize) -> Self {
        let mut evaluate = formula.evaluator();
        let count = v_nodes.clamp(V_SAMPLES[0], V_SAMPLES[1]);
        let speeds: Vec<f64> = midpoints(mesh, count).collect();
        let dv = (mesh[1] - mesh[0]) / count as f64;
        // A value that no f can have is refused when the run starts.
        let possible = |f: f64| if f.is_finite() { f.max(0.0) } else { 0.0 };
        let mut column =
            |x: f64| -> Vec<f64> { speeds.iter().map(|v| possible(evaluate(&[x, *v]))).collect() };
        let density = |column: &Vec<f64>| dv * column.iter().sum::<f64>();
        let difference = |a: &[f64], b: &[f64]| max_abs(a.iter().zip(b).map(|(a, b)| a - b));

        let columns: Vec<Vec<f64>> = midpoints([0.0, length], X_SAMPLES).map(&mut column).collect();
        let mean_at = |j: usize| columns.iter().map(|column| column[j]).sum::<f64>() / X_SAMPLES as f64;
        let average: Vec<f64> = (0..count).map(mean_at).collect();

        // These lie just inside the box, so that a step at its very edge does not count.
        let end = column((1.0 - ROUND_OFF) * length);
        let start = column(ROUND_OFF * length);
        let variation = max_abs(columns.iter().map(|column| difference(column, &average)));
        let least_jump = (SMALLEST_SEAM * variation).max(ROUND_OFF.sqrt() * max_abs(average.iter().copied()));
        let seam = (difference(&end, &start) > least_jump)
            .then(|| Seam { end: density(&end), start: density(&start) });

        let mut samples = Vec::new();
        for v in quantiles(&speeds, &average) {
            samples.extend(midpoints([0.0, length], x_points).map(|x| evaluate(&[x, v])));
        }
        let mean = |of: &dyn Fn(f64) -> f64| {
            speeds.iter().zip(&average).map(|(v, f)| of(*v) * f).sum::<f64>()
                / average.iter().sum::<f64>().max(f64::MIN_POSITIVE)
        };
        let flow = mean(&|v| v);
        Self {
            flow,
            variance: mean(&|v| (v - flow).powi(2)),
            humps: humps(&speeds, &average, dv),
            peak_density: max_abs(columns.iter().map(density)),
            modes: present_modes(&amplitudes(&samples, x_points)).into_iter().map(|(n, _)| n).collect(),
            unevenness: variation / max_abs(average.iter().copied()),
            seam,
        }
    }
}

/// Velocities with equally many particles between each two.
fn quantiles(speeds: &[f64], f: &[f64]) -> Vec<f64> {
    let mut wanted = midpoints([0.0, f.iter().sum()], SPEEDS_FOR_WAVES).peekable();
    let mut below = 0.0;
    let mut found = Vec::new();
    for (v, f) in speeds.iter().zip(f) {
        below += f;
        while wanted.next_if(|share| *share < below).is_some() {
            found.push(*v);
        }
    }
    found
}

/// Cuts f at its dips.
fn humps(speeds: &[f64], f: &[f64], dv: f64) -> Vec<Hump> {
    let mut cuts = vec![0];
    let mut peak = 0;
    let mut trough = 0;
    for j in 0..f.len() {
        if f[trough] < DIP * f[peak].min(f[j]) && cuts.len() < MOST_HUMPS {
            cuts.push(trough);
            peak = j;
        } else if f[j] > f[peak] {
            peak = j;
        }
        if peak == j || f[j] < f[trough] {
            trough = j;
        }
    }
    cuts.push(f.len());
    let points: Vec<[f64; 2]> = speeds.iter().zip(f).map(|(v, f)| [*v, *f]).collect();
    let least_density = FAINTEST_HUMP * dv * f.iter().sum::<f64>();
    let all = cuts.windows(2).map(|ends| Hump::new(&points[ends[0]..ends[1]], dv));
    all.filter(|hump| hump.density > least_density).collect()
}
