//! The polynomials inside a phase-space cell.

use std::array::from_fn;

use crate::numerics::legendre::{Gauss, MAX_ORDER, NodalPolynomials, Weights, legendre};

/// f = Σ unknown(p, q) φₚ(ξ) φ_q(η), with ξ along x and η along v.
///
/// Scheme-1 uses Legendre polynomials with p + q ≤ degree. Scheme-2 uses every product of
/// φₚ = ℓₚ / wₚ on the Gauss nodes, so an unknown is its node's share of the cell average.
#[derive(Clone, Debug, PartialEq)]
pub struct Basis {
    nodal: bool,
    /// The degree + 1 Gauss points, on which the field is stored too.
    pub gauss: Gauss,
    nodal_polynomials: NodalPolynomials,
}

/// The unknowns per cell of the total-degree space.
#[inline(always)]
pub const fn modal_size(order: usize) -> usize {
    order * (order + 1) / 2
}

/// Where the coefficient of Pₐ(ξ) P_b(η) is stored.
#[inline(always)]
pub const fn modal_index(order: usize, a: usize, b: usize) -> usize {
    modal_size(order) - modal_size(order - a) + b
}

impl Basis {
    pub fn new(degree: usize, nodal: bool) -> Self {
        let gauss = Gauss::new(degree + 1);
        Self { nodal, nodal_polynomials: NodalPolynomials::new(&gauss), gauss }
    }

    /// The degree plus one.
    pub fn order(&self) -> usize {
        self.gauss.nodes.len()
    }

    pub fn is_nodal(&self) -> bool {
        self.nodal
    }

    pub fn size(&self) -> usize {
        if self.nodal { self.order().pow(2) } else { modal_size(self.order()) }
    }

    /// Each (p, q), in storage order.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> + Clone + use<> {
        let order = self.order();
        let nodal = self.nodal;
        (0..order).flat_map(move |p| {
            let count = if nodal { order } else { order - p };
            (0..count).map(move |q| (p, q))
        })
    }

    /// Each φ at a local coordinate.
    pub fn values(&self, local: f64) -> Weights {
        if self.nodal { self.nodal_polynomials.at(local) } else { self.each(|p| legendre(p, local)) }
    }

    /// The cell average of each φ times `weight`, a polynomial of degree 4 at most.
    pub fn averages(&self, weight: impl Fn(f64) -> f64) -> Weights {
        let rule = Gauss::new(MAX_ORDER);
        self.each(|p| rule.average(|local| weight(local) * self.values(local)[p]))
    }

    /// The cell average of each φ². Different φ are orthogonal.
    pub fn norms(&self) -> Weights {
        self.each(|p| self.gauss.average(|local| self.values(local)[p].powi(2)))
    }

    fn each(&self, entry: impl Fn(usize) -> f64) -> Weights {
        from_fn(|p| if p < self.order() { entry(p) } else { 0.0 })
    }
}
