//! One moment of a run, reduced to what the panels draw. It is small, however large the mesh.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::figure::{AxisKey, Picture};
use crate::physics::diagnostics::{record::Record, tracers::Tracer};

/// A curve that is zero everywhere counts as this large, so that its axis has a range.
pub const SMALLEST_PEAK: f64 = 1e-12;

/// A picture, and the values of its end colours.
pub type Heatmap = (Arc<Picture>, [f64; 2]);

/// The largest magnitude on the scale with this key.
pub type Peak = (AxisKey, f64);

#[derive(Serialize, Deserialize)]
pub struct Frame {
    pub step: usize,
    pub record: Record,
    /// The largest |E|, which shortens a step that the CFL number sets.
    pub max_field: f64,
    pub field: Vec<[f64; 2]>,
    /// log₁₀|Eₙ| from n = 1.
    pub spectrum: Vec<f64>,
    pub species: Vec<SpeciesFrame>,
    pub tracers: Vec<Tracer>,
    /// The speed of the frame of reference that phase space is drawn in.
    pub frame_speed: f64,
    /// |E(k, ω)|, if a panel on show needs it.
    pub waves: Option<Heatmap>,
    /// φ against x, if a panel on show needs it.
    pub potential: Vec<[f64; 2]>,
    /// E and the charge density over x and t, each if a panel on show needs it.
    pub field_history: Option<Heatmap>,
    pub charge_history: Option<Heatmap>,
    /// Above this frequency, `waves` shows a wave as a slower one.
    pub folding_frequency: f64,
    /// The largest magnitude on each scale that should stay steady.
    pub peaks: Vec<Peak>,
}

#[derive(Serialize, Deserialize)]
pub struct SpeciesFrame {
    pub phase_space: Option<Heatmap>,
    /// ⟨f⟩ against v, now and at t = 0.
    pub average: Vec<[f64; 2]>,
    pub initial: Vec<[f64; 2]>,
    /// n − ⟨n⟩ against x.
    pub density: Vec<[f64; 2]>,
    /// The field-particle correlation −½qv² ∂⟨E f⟩/∂v, integrated over the box and over time so far.
    /// By the x-averaged Vlasov equation that is ½mv² L Δ⟨f⟩.
    pub transfer: Vec<[f64; 2]>,
    /// The flow speed and the temperature against x, and the spectrum in v, if a panel on show needs them.
    pub flow: Vec<[f64; 2]>,
    pub temperature: Vec<[f64; 2]>,
    pub spectrum: Vec<[f64; 2]>,
}

/// A curve's values less their mean.
pub fn departures(curve: &[[f64; 2]]) -> impl Iterator<Item = f64> {
    let mean = curve.iter().map(|point| point[1]).sum::<f64>() / curve.len() as f64;
    curve.iter().map(move |point| point[1] - mean)
}
