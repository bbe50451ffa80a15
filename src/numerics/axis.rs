//! Equal cells, as the solver's kernels need them. All else asks a [`Mesh`](super::mesh::Mesh).

/// Equal cells on an interval. Inside a cell the local coordinate runs from −1 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Axis {
    pub start: f64,
    pub end: f64,
    pub cells: usize,
}

impl Axis {
    pub fn range(&self) -> [f64; 2] {
        [self.start, self.end]
    }

    pub fn length(&self) -> f64 {
        self.end - self.start
    }

    pub fn cell_width(&self) -> f64 {
        self.length() / self.cells as f64
    }

    /// The position of a local coordinate. On an axis centred on zero it is exactly antisymmetric.
    pub fn position(&self, cell: usize, local: f64) -> f64 {
        let half_cells = (2 * cell + 1) as f64 - self.cells as f64 + local;
        0.5 * (self.start + self.end) + 0.5 * self.cell_width() * half_cells
    }

    /// How many cells have their point at this local coordinate below zero.
    pub fn cells_below_zero(&self, local: f64) -> usize {
        (0..self.cells).take_while(|cell| self.position(*cell, local) < 0.0).count()
    }

    /// The cell and local coordinate of the nearest point on the axis.
    pub fn locate(&self, position: f64) -> (usize, f64) {
        let along = ((position - self.start) / self.cell_width()).clamp(0.0, self.cells as f64);
        let cell = (along as usize).min(self.cells - 1);
        (cell, 2.0 * (along - cell as f64) - 1.0)
    }
}
