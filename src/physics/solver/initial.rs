//! The state at t = 0: the L² projection of the setup's f.

use ndarray::Array2;

use super::{Basis, Distribution, Plasma, boltzmann::Poisson};
use crate::{
    error::{Error, Result},
    numerics::{
        axis::Axis,
        execution::Execution,
        formula::Formula,
        legendre::{Gauss, Weights},
        simd::{LANES, Lanes},
    },
    physics::diagnostics::{
        grid::Grid,
        ledger::{Ledger, Outflow},
    },
    setup::{Mode, Setup, Species},
};

/// Added to f so that far tails never decay into subnormal numbers, which are slow.
pub(super) const PEDESTAL: f64 = 1e-80;
/// The Gauss points along each direction of a cell, for Maxwellians and their ripple.
const PROJECTION_POINTS: usize = 10;
/// The same for a formula, which must be evaluated at every pair of points.
const FORMULA_POINTS: usize = 6;
/// A Maxwellian is negligible beyond this many thermal speeds from its drift.
const MAXWELLIAN_REACH: f64 = 10.0;
/// A Maxwellian that is narrower than a cell is integrated in this many pieces.
const COLD_BEAM_PIECES: usize = 10;
const WHOLE_CELL: [f64; 2] = [-1.0, 1.0];

impl Plasma {
    /// The mesh of `setup`, with f and E zero.
    pub fn empty(setup: &Setup) -> Result<Self> {
        let basis = Basis::new(setup.scheme.degree, setup.scheme.facts().has_every_product);
        let allocate = |species: &Species| {
            let shape = (setup.cells, species.cells.div_ceil(LANES) * basis.size());
            let mut lanes = Vec::new();
            lanes.try_reserve_exact(shape.0 * shape.1).map_err(|_| {
                Error::other(
                    "there is not enough free memory for this mesh; lower domain.cells or the species' cells",
                )
            })?;
            lanes.resize(shape.0 * shape.1, Lanes::ZERO);
            let rows = Array2::from_shape_vec(shape, lanes).map_err(Error::other)?;
            Ok(Distribution {
                charge: species.charge,
                mass: species.mass,
                v: species.v_mesh().equal_cells(),
                rows,
            })
        };
        let species = setup.species.iter().map(allocate).collect::<Result<Vec<_>>>()?;
        let outflow = |species: &Distribution| Outflow::new(0.5 * species.mass * species.v.end.powi(2));
        let field = vec![0.0; setup.cells * basis.order()];
        Ok(Self {
            x: setup.x_mesh().equal_cells(),
            grid: Grid::new(setup.x_mesh(), setup.scheme.degree),
            basis,
            field,
            boltzmann: setup.field_law.boltzmann(),
            ledger: Ledger { outflows: species.iter().map(outflow).collect(), ..Ledger::default() },
            species,
        })
    }

    pub fn initial(setup: &Setup, execution: Execution) -> Result<Self> {
        let mut plasma = Self::empty(setup)?;
        for (species, distribution) in setup.species.iter().zip(&mut plasma.species) {
            let start = InitialCondition {
                setup,
                species,
                basis: &plasma.basis,
                ripple: species.ripple(setup.wave_number(1)),
            };
            match &species.distribution {
                None => start.project_product(distribution),
                Some(formula) => start.project_formula(formula, distribution, execution)?,
            }
            add_pedestal(distribution, &plasma.basis);
        }
        match Poisson::of(&plasma) {
            Some(poisson) => poisson.solve(&mut plasma)?,
            None => plasma.field = plasma.gauss_field(),
        }
        Ok(plasma)
    }
}

/// A quadrature rule that turns samples of a function in a cell into coefficients of the φ.
struct Projector {
    /// Each local coordinate, and what a unit value there adds to each coefficient.
    points: Vec<(f64, Weights)>,
}

impl Projector {
    /// For functions that vanish outside `[low, high]` of the cell.
    fn new(basis: &Basis, rule: &Gauss, [low, high]: [f64; 2]) -> Self {
        let norms = basis.norms();
        let half = 0.5 * (high - low);
        let point = |(node, weight): (f64, f64)| {
            let local = 0.5 * (low + high) + half * node;
            let values = basis.values(local);
            let share = |p: usize| if p < basis.order() { half * weight * values[p] / norms[p] } else { 0.0 };
            (local, std::array::from_fn(share))
        };
        Self { points: rule.points().map(point).collect() }
    }

    fn add(&self, sum: &mut Weights, mut f: impl FnMut(f64) -> f64) {
        for (local, shares) in &self.points {
            let value = f(*local);
            for (sum, share) in sum.iter_mut().zip(shares) {
                *sum += share * value;
            }
        }
    }
}

struct InitialCondition<'a> {
    setup: &'a Setup,
    species: &'a Species,
    basis: &'a Basis,
    ripple: Vec<Mode>,
}

impl InitialCondition<'_> {
    fn ripple_at(&self, x: f64) -> f64 {
        Mode::factor(&self.ripple, self.setup.wave_number(1) * x)
    }

    /// f = ripple(x) × Maxwellians(v) projects one direction at a time.
    fn project_product(&self, distribution: &mut Distribution) {
        let x = self.setup.x_mesh().equal_cells();
        let projector = Projector::new(self.basis, &Gauss::new(PROJECTION_POINTS), WHOLE_CELL);
        let along_v = self.project_maxwellians(distribution.v, &projector);
        let pairs: Vec<_> = self.basis.pairs().collect();
        for x_cell in 0..x.cells {
            let mut in_x = Weights::default();
            projector.add(&mut in_x, |xi| self.ripple_at(x.position(x_cell, xi)));
            for (v_cell, in_v) in along_v.iter().enumerate() {
                distribution.set_unknowns(x_cell, v_cell, pairs.iter().map(|(p, q)| in_x[*p] * in_v[*q]));
            }
        }
    }

    fn project_maxwellians(&self, v: Axis, whole_cell: &Projector) -> Vec<Weights> {
        let mass = self.species.mass;
        let mut sums = vec![Weights::default(); v.cells];
        for part in &self.species.maxwellians {
            let width = 2.0 * part.thermal_speed(mass) / v.cell_width();
            for (cell, sum) in sums.iter_mut().enumerate() {
                let f = |eta: f64| part.at(mass, v.position(cell, eta));
                let centre = 2.0 * (part.drift - v.position(cell, 0.0)) / v.cell_width();
                let low = (centre - MAXWELLIAN_REACH * width).clamp(-1.0, 1.0);
                let high = (centre + MAXWELLIAN_REACH * width).clamp(-1.0, 1.0);
                if width >= 1.0 {
                    whole_cell.add(sum, f);
                } else if low < high {
                    // A cold beam fills so little of its cell that fixed points could miss it.
                    let rule = Gauss::new(PROJECTION_POINTS).composite(COLD_BEAM_PIECES);
                    Projector::new(self.basis, &rule, [low, high]).add(sum, f);
                }
            }
        }
        sums
    }

    fn project_formula(
        &self,
        formula: &Formula,
        distribution: &mut Distribution,
        execution: Execution,
    ) -> Result<()> {
        let projector = Projector::new(self.basis, &Gauss::new(FORMULA_POINTS), WHOLE_CELL);
        let x = self.setup.x_mesh().equal_cells();
        let v = distribution.v;
        let row_length = distribution.rows.ncols();
        let rows = distribution.all_rows_mut().chunks_mut(row_length).enumerate();
        let objections = execution.map(rows, |(x_cell, row)| {
            let mut at = formula.evaluator();
            let mut objection = None;
            for (xi, shares) in &projector.points {
                let x = x.position(x_cell, *xi);
                let ripple = self.ripple_at(x);
                for v_cell in 0..v.cells {
                    let mut in_v = Weights::default();
                    projector.add(&mut in_v, |eta| {
                        let point = [x, v.position(v_cell, eta)];
                        let value = at(&point);
                        if objection.is_none() {
                            objection = Species::objection(value, point);
                        }
                        value * ripple
                    });
                    let block = &mut row[v_cell / LANES * self.basis.size()..];
                    for (lanes, (p, q)) in block.iter_mut().zip(self.basis.pairs()) {
                        lanes.0[v_cell % LANES] += shares[p] * in_v[q];
                    }
                }
            }
            objection
        });
        match objections.into_iter().flatten().next() {
            Some(cause) => Err(Error::input(format!("species.{}.distribution: {cause}", self.species.name))),
            None => Ok(()),
        }
    }
}

fn add_pedestal(distribution: &mut Distribution, basis: &Basis) {
    let mut one = Weights::default();
    Projector::new(basis, &basis.gauss, WHOLE_CELL).add(&mut one, |_| 1.0);
    let shares: Vec<f64> = basis.pairs().map(|(p, q)| PEDESTAL * one[p] * one[q]).collect();
    let cells = distribution.v.cells;
    let blocks = distribution.blocks();
    for (index, block) in distribution.all_rows_mut().chunks_mut(shares.len()).enumerate() {
        let filled = (cells - index % blocks * LANES).min(LANES);
        for (lanes, share) in block.iter_mut().zip(&shares) {
            for value in &mut lanes.0[..filled] {
                *value += share;
            }
        }
    }
}
