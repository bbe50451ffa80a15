//! A plasma as curves and arrays, for pictures and exported files.

use ndarray::Array2;

/// The state on uniform grids, as exported files hold it.
pub struct Snapshot {
    pub x: Vec<f64>,
    pub field: Vec<f64>,
    pub current: Vec<f64>,
    pub species: Vec<SpeciesSnapshot>,
}

pub struct SpeciesSnapshot {
    pub v: Vec<f64>,
    pub f: Array2<f64>,
    pub density: Vec<f64>,
}

/// A function of x or of v. It takes many points at once.
pub type Curve = Box<dyn Fn(&[f64]) -> Vec<f64> + Send + Sync>;

/// A species' f, reduced along x and along v.
pub struct Marginals {
    /// ⟨f⟩(v), the average over x.
    pub average: Curve,
    /// n(x) = ∫f dv.
    pub density: Curve,
    pub mean_density: f64,
}

/// f at some places, and at evenly spaced velocities that miss none of its structure.
pub struct FineSamples {
    pub speeds: Vec<f64>,
    /// Indexed `[x, v]`.
    pub f: Array2<f64>,
}
