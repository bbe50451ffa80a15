//! The path of a brush through phase space.

use crate::numerics::mesh::Mesh;

pub const MOST_POINTS: usize = 64;

/// Its shape is exp(−d²/2), where d is the distance from its path in units of its two widths.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Stroke {
    pub species: String,
    /// The points of the path.
    pub x: Vec<f64>,
    pub v: Vec<f64>,
    pub x_width: f64,
    pub v_width: f64,
    pub strength: f64,
}

impl Stroke {
    /// d² at a point. The stroke goes on through a periodic boundary.
    pub fn distance_squared(&self, [x, v]: [f64; 2], x_mesh: &Mesh) -> f64 {
        let last = self.x.len() - 1;
        let from_segment = |start: usize| {
            let end = (start + 1).min(last);
            let along =
                [(self.x[end] - self.x[start]) / self.x_width, (self.v[end] - self.v[start]) / self.v_width];
            let x = x_mesh.image_near(x, 0.5 * (self.x[start] + self.x[end]));
            let offset = [(x - self.x[start]) / self.x_width, (v - self.v[start]) / self.v_width];
            let size = along[0].powi(2) + along[1].powi(2);
            let share = if size > 0.0 {
                ((offset[0] * along[0] + offset[1] * along[1]) / size).clamp(0.0, 1.0)
            } else {
                0.0
            };
            (offset[0] - share * along[0]).powi(2) + (offset[1] - share * along[1]).powi(2)
        };
        (0..last.max(1)).map(from_segment).fold(f64::INFINITY, f64::min)
    }
}
