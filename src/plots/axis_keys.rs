//! The keys of the axes that several files use. Axes with one key share their zoom and their limits.

use super::figure::AxisKey;

pub const X: AxisKey = AxisKey("x", 0);
pub const TIME: AxisKey = AxisKey("t", 0);
pub const FIELD: AxisKey = AxisKey("E", 0);
pub const POTENTIAL: AxisKey = AxisKey("φ", 0);
pub const DENSITY: AxisKey = AxisKey("δn", 0);

pub const fn velocity(species: usize) -> AxisKey {
    AxisKey("v", species)
}

pub const fn average(species: usize) -> AxisKey {
    AxisKey("⟨f⟩", species)
}

pub const fn transfer(species: usize) -> AxisKey {
    AxisKey("transfer", species)
}

/// The two axes of the complex plane.
pub const OMEGA: AxisKey = AxisKey("plane", 0);
pub const GAMMA: AxisKey = AxisKey("plane", 1);
