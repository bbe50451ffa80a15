//! A line that is cut into cells. It knows where their edges are, and what lies past its ends.

use super::axis::Axis;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Boundary {
    /// What leaves at one end comes in at the other.
    Periodic,
    /// What leaves is lost.
    Open,
}

/// Its cells need not be equal. Inside a cell the local coordinate runs from −1 to 1.
#[derive(Clone, Debug, PartialEq)]
pub struct Mesh {
    axis: Axis,
    boundary: Boundary,
}

impl Mesh {
    pub fn uniform([start, end]: [f64; 2], cells: usize, boundary: Boundary) -> Self {
        Self { axis: Axis { start, end, cells }, boundary }
    }

    /// For the solver's kernels alone, which need equal cells.
    pub fn equal_cells(&self) -> Axis {
        self.axis
    }

    pub fn cells(&self) -> usize {
        self.axis.cells
    }

    pub fn range(&self) -> [f64; 2] {
        self.axis.range()
    }

    pub fn length(&self) -> f64 {
        self.axis.length()
    }

    pub fn width(&self, _cell: usize) -> f64 {
        self.axis.cell_width()
    }

    pub fn position(&self, cell: usize, local: f64) -> f64 {
        self.axis.position(cell, local)
    }

    /// The cell and local coordinate of the nearest point on the mesh.
    pub fn locate(&self, position: f64) -> (usize, f64) {
        self.axis.locate(position)
    }

    /// The same place, but between the ends if the line is periodic.
    pub fn wrap(&self, position: f64) -> f64 {
        match self.boundary {
            Boundary::Periodic => self.axis.start + (position - self.axis.start).rem_euclid(self.length()),
            Boundary::Open => position,
        }
    }

    /// The width of the widest cell.
    pub fn widest(&self) -> f64 {
        self.axis.cell_width()
    }

    /// How many of the narrowest cells make up this distance.
    pub fn most_cells_in(&self, distance: f64) -> f64 {
        distance * self.cells() as f64 / self.length()
    }

    /// The cells' edges in a range, with the whole mesh moved by `shift`. They repeat past its ends.
    pub fn edges_within(&self, [low, high]: [f64; 2], shift: f64) -> impl Iterator<Item = f64> + use<> {
        let origin = self.axis.start + shift;
        let width = self.axis.cell_width();
        let next_edge = |position: f64| ((position - origin) / width).ceil() as i64;
        (next_edge(low)..next_edge(high)).map(move |index| origin + index as f64 * width)
    }

    /// The length of the whole laps that a path to `position` has made. It is zero unless the line is periodic.
    pub fn laps_to(&self, position: f64) -> f64 {
        match self.boundary {
            Boundary::Periodic => ((position - self.axis.start) / self.length()).floor() * self.length(),
            Boundary::Open => 0.0,
        }
    }

    /// Of all the places that are the same as `position`, the one that is nearest to `other`.
    pub fn image_near(&self, position: f64, other: f64) -> f64 {
        match self.boundary {
            Boundary::Periodic => position - ((position - other) / self.length()).round() * self.length(),
            Boundary::Open => position,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_periodic_line_comes_round_again() {
        let ring = Mesh::uniform([1.0, 5.0], 8, Boundary::Periodic);
        assert_eq!([0.5, 1.0, 9.5].map(|x| ring.laps_to(x)), [-4.0, 0.0, 8.0]);
        assert_eq!(ring.image_near(4.5, 1.0), 0.5);
        assert_eq!(Vec::from_iter(ring.edges_within([0.0, 1.0], 0.25)), [0.25, 0.75]);
        let line = Mesh::uniform([1.0, 5.0], 8, Boundary::Open);
        assert_eq!([line.laps_to(9.5), line.image_near(4.5, 1.0)], [0.0, 4.5]);
    }
}
