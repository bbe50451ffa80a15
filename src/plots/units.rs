//! The units on the axes: the normalised ones, or SI.

use crate::{plots::figure::Unit, setup::Setup};

const ELEMENTARY_CHARGE: f64 = 1.602_176_634e-19;
const ELECTRON_MASS: f64 = 9.109_383_713_9e-31;
const VACUUM_PERMITTIVITY: f64 = 8.854_187_818_8e-12;

#[derive(Clone, Copy)]
pub struct Units {
    pub time: Unit,
    pub frequency: Unit,
    pub length: Unit,
    pub wave_number: Unit,
    pub speed: Unit,
    pub distribution: Unit,
    pub density: Unit,
    pub current: Unit,
    pub field: Unit,
    pub potential: Unit,
    pub temperature: Unit,
    /// Of s, the wave number of a ripple along v.
    pub per_speed: Unit,
    pub charge_density: Unit,
    pub resistivity: Unit,
    /// Per area across the box.
    pub energy: Unit,
    pub energy_per_speed: Unit,
}

impl Units {
    /// SI if it is wanted and the setup has `[units]`.
    pub fn of(setup: &Setup, si: bool) -> Self {
        let plasma = if si { setup.units } else { None };
        let density = plasma.map_or(1.0, |plasma| plasma.density);
        // The electrons' temperature in eV is Tₑ/e in volts.
        let volts = plasma.map_or(1.0, |plasma| plasma.electron_temperature);
        // ωₚₑ = √(n₀e²/ε₀mₑ), vₜₑ = √(Tₑ/mₑ) and λᴅ = vₜₑ/ωₚₑ.
        let frequency = ELEMENTARY_CHARGE * (density / (VACUUM_PERMITTIVITY * ELECTRON_MASS)).sqrt();
        let speed = (ELEMENTARY_CHARGE * volts / ELECTRON_MASS).sqrt();
        let length = speed / frequency;
        let pressure = density * ELEMENTARY_CHARGE * volts;
        let unit = |normalised, name, factor| {
            if plasma.is_some() { Unit { name, factor } } else { Unit { name: normalised, factor: 1.0 } }
        };
        Self {
            time: unit("1/ωₚₑ", "s", frequency.recip()),
            frequency: unit("ωₚₑ", "1/s", frequency),
            length: unit("λᴅ", "m", length),
            wave_number: unit("1/λᴅ", "1/m", length.recip()),
            speed: unit("vₜₑ", "m/s", speed),
            distribution: unit("n₀/vₜₑ", "s/m⁴", density / speed),
            density: unit("n₀", "1/m³", density),
            current: unit("e n₀vₜₑ", "A/m²", ELEMENTARY_CHARGE * density * speed),
            field: unit("Tₑ/eλᴅ", "V/m", volts / length),
            potential: unit("Tₑ/e", "V", volts),
            temperature: unit("Tₑ", "eV", volts),
            per_speed: unit("1/vₜₑ", "s/m", speed.recip()),
            charge_density: unit("e n₀", "C/m³", ELEMENTARY_CHARGE * density),
            resistivity: unit("1/ε₀ωₚₑ", "Ω m", (VACUUM_PERMITTIVITY * frequency).recip()),
            energy: unit("n₀Tₑλᴅ", "J/m²", pressure * length),
            energy_per_speed: unit("n₀Tₑ/ωₚₑ", "J s/m³", pressure / frequency),
        }
    }
}
