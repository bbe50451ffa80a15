//! The points along x at which a model holds the field: the Gauss nodes of each cell, cell after cell.

use crate::{
    error::{Error, Result},
    message::{key, message},
    numerics::{
        formula::Formula,
        legendre::{Gauss, NodalPolynomials},
        mesh::Mesh,
        rounded,
    },
};

/// Between the nodes of a cell, a function is the polynomial through its values on them.
#[derive(Clone, Debug, PartialEq)]
pub struct Grid {
    pub mesh: Mesh,
    pub gauss: Gauss,
    polynomials: NodalPolynomials,
}

impl Grid {
    pub fn new(mesh: Mesh, degree: usize) -> Self {
        let gauss = Gauss::new(degree + 1);
        Self { mesh, polynomials: NodalPolynomials::new(&gauss), gauss }
    }

    /// The nodes in a cell.
    pub fn order(&self) -> usize {
        self.gauss.nodes.len()
    }

    pub fn positions(&self) -> impl Iterator<Item = f64> {
        let in_cell = move |cell| self.gauss.nodes.iter().map(move |xi| self.mesh.position(cell, *xi));
        (0..self.mesh.cells()).flat_map(in_cell)
    }

    /// At `x`, the function that has `values` on the nodes.
    pub fn interpolate(&self, values: &[f64], x: f64) -> f64 {
        let (cell, xi) = self.mesh.locate(x);
        let weighted = values[cell * self.order()..].iter().zip(&self.gauss.weights);
        weighted.zip(self.polynomials.at(xi)).map(|((value, weight), phi)| value * weight * phi).sum()
    }

    /// Its mean over x.
    pub fn mean(&self, values: &[f64]) -> f64 {
        let share = |cell: usize| self.mesh.width(cell) / self.mesh.widest();
        let weight = |node: usize| self.gauss.weights[node % self.order()] * share(node / self.order());
        let sum: f64 = values.iter().enumerate().map(|(node, value)| value * weight(node)).sum();
        sum / (0..self.mesh.cells()).map(share).sum::<f64>()
    }

    /// The driver on the nodes; zero without one.
    pub fn applied_field(&self, driver: Option<&Formula>, time: f64) -> Result<Vec<f64>> {
        let mut field = vec![0.0; self.mesh.cells() * self.order()];
        let Some(driver) = driver else { return Ok(field) };
        let mut evaluate = driver.evaluator();
        for (value, x) in field.iter_mut().zip(self.positions()) {
            *value = evaluate(&[x, time]);
            if !value.is_finite() {
                let x = rounded(x, 4);
                let time = rounded(time, 4);
                let cause = format!(" is not finite at x = {x}, t = {time}. Mend the formula.");
                return Err(Error::numerical(message![key("field.driver"), cause]));
            }
        }
        Ok(field)
    }
}
