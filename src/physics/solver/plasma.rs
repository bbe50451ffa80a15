//! The state that the schemes advance, and its layout in memory.

use ndarray::Array2;

use super::Basis;
use crate::{
    numerics::{
        axis::Axis,
        dot,
        legendre::Weights,
        simd::{LANES, Lanes},
    },
    physics::diagnostics::{
        grid::Grid,
        ledger::{Account, Ledger, Outflow},
        record::Totals,
    },
    setup::{BoltzmannLaw, Setup},
};

#[derive(Clone, Debug, PartialEq)]
pub struct Plasma {
    /// The x mesh as the kernels take it, and as all else does.
    pub x: Axis,
    pub grid: Grid,
    pub basis: Basis,
    /// E on the Gauss nodes, cell after cell.
    pub field: Vec<f64>,
    pub species: Vec<Distribution>,
    pub boltzmann: Option<BoltzmannLaw>,
    pub ledger: Ledger,
}

/// One species' f.
#[derive(Clone, Debug, PartialEq)]
pub struct Distribution {
    pub charge: f64,
    pub mass: f64,
    pub v: Axis,
    /// One row for each x cell. A row is a run of blocks, each of eight velocity cells, and a block
    /// is one [`Lanes`] for each unknown of the [`Basis`]. Lanes past the last cell hold zero.
    pub rows: Array2<Lanes>,
}

/// The memory that f will take, with each velocity mesh padded to whole vectors.
pub fn state_bytes(setup: &Setup) -> f64 {
    let blocks: usize = setup.species.iter().map(|species| species.cells.div_ceil(LANES)).sum();
    setup.cells as f64 * (blocks * setup.scheme.unknowns_per_cell() * size_of::<Lanes>()) as f64
}

/// What crosses the edges of a velocity mesh.
#[derive(Clone, Copy, Debug, Default)]
pub struct Crossings {
    /// At v_min.
    pub bottom: f64,
    /// At v_max.
    pub top: f64,
}

impl Plasma {
    /// The mean over x of values on the Gauss nodes.
    pub fn mean(&self, nodal: impl Iterator<Item = f64>) -> f64 {
        let weighted =
            nodal.zip(self.basis.gauss.weights.iter().cycle()).map(|(value, weight)| value * weight);
        weighted.sum::<f64>() / self.x.cells as f64
    }

    /// ½∫E² dx.
    pub fn field_energy(&self) -> f64 {
        0.5 * self.x.length() * self.mean(self.field.iter().map(|field| field * field))
    }

    /// The integrals of one species, cell by cell. The tuned kernels sum the same ones as they go.
    pub fn totals(&self, species: &Distribution) -> Totals {
        let basis = &self.basis;
        let half = 0.5 * species.v.cell_width();
        // The cell averages of each φ times 1, u and u², where u is v less its value at the centre.
        let [m0, m1, m2] = [0, 1, 2].map(|power| basis.averages(|eta| (half * eta).powi(power)));
        let norms = basis.norms();
        let pairs: Vec<_> = basis.pairs().collect();
        let row_totals = |row: usize| {
            let cells = (0..species.v.cells).map(|cell| {
                let mut profile = Weights::default();
                let mut square = 0.0;
                for (unknown, (p, q)) in species.unknowns(row, cell).zip(&pairs) {
                    profile[*q] += m0[*p] * unknown;
                    square += norms[*p] * norms[*q] * unknown * unknown;
                }
                let v = species.v.position(cell, 0.0);
                let [n, first, second] = [m0, m1, m2].map(|moment| dot(&moment, &profile));
                Totals {
                    particles: n,
                    flux: v * n + first,
                    speed_squared: v * (v * n + 2.0 * first) + second,
                    square,
                }
            });
            Totals::sum(cells, species.v.cell_width())
        };
        Totals::sum((0..self.x.cells).map(row_totals), self.x.cell_width())
    }
}

impl Distribution {
    pub fn blocks(&self) -> usize {
        self.v.cells.div_ceil(LANES)
    }

    /// The unknowns in a cell.
    fn block_size(&self) -> usize {
        self.rows.ncols() / self.blocks()
    }

    /// The lane of the last block that holds the last cell.
    pub fn top_lane(&self) -> usize {
        (self.v.cells - 1) % LANES
    }

    /// One in the last block's cells and zero in its padding.
    pub fn top_mask(&self) -> Lanes {
        Lanes::from_fn(|lane| f64::from(lane <= self.top_lane()))
    }

    /// The velocity at a local coordinate in each cell of a block.
    pub fn speeds(&self, block: usize, local: f64) -> Lanes {
        Lanes::from_fn(|lane| self.v.position(block * LANES + lane, local))
    }

    pub fn row(&self, x_cell: usize) -> &[Lanes] {
        self.rows.row(x_cell).to_slice().unwrap_or_default()
    }

    /// Every row, one after another.
    pub fn all_rows_mut(&mut self) -> &mut [Lanes] {
        self.rows.as_slice_mut().unwrap_or_default()
    }

    /// One cell's unknowns, in the order of [`Basis::pairs`].
    pub fn unknowns(&self, x_cell: usize, v_cell: usize) -> impl Iterator<Item = f64> {
        let size = self.block_size();
        self.row(x_cell)[v_cell / LANES * size..][..size].iter().map(move |lanes| lanes.0[v_cell % LANES])
    }

    pub fn set_unknowns(&mut self, x_cell: usize, v_cell: usize, values: impl Iterator<Item = f64>) {
        let size = self.block_size();
        let start = x_cell * self.rows.ncols() + v_cell / LANES * size;
        for (lanes, value) in self.all_rows_mut()[start..][..size].iter_mut().zip(values) {
            lanes.0[v_cell % LANES] = value;
        }
    }

    /// Books the particles that have just left.
    pub fn book_escapes(&self, outflow: &mut Outflow, Crossings { bottom, top }: Crossings) {
        let excess = bottom * 0.5 * self.mass * (self.v.start.powi(2) - self.v.end.powi(2));
        outflow.book(Account::Escapes, bottom + top, excess);
    }
}
