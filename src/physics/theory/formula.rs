//! A species that is given by a formula, as linear theory needs it: one Fourier component of f along x.

use std::{f64::consts::TAU, sync::Arc};

use num_complex::Complex64;

use crate::{
    numerics::{
        cauchy::{Cauchy, Function},
        formula::Formula,
        kept::Kept,
        midpoints,
        piecewise::{Piece, everywhere},
    },
    setup::{Maxwellian, Mode, Setup, Species},
};

/// The most points along x from which a component is taken.
const MOST_POINTS: usize = 256;

/// The component exp(i n k₀ x) of a species' initial f, as a function of v. Mode 0 is its average.
#[derive(Clone)]
pub struct Component {
    formula: Formula,
    n: usize,
    /// Places along x, and what a unit f there adds to the component.
    points: Vec<(f64, Complex64)>,
}

impl Component {
    pub fn new(setup: &Setup, species: &Species, formula: &Formula, n: usize) -> Self {
        const PROBES: usize = 9;
        const ROUND_OFF: f64 = 1e-12;
        let ripple = species.ripple(setup.wave_number(1));
        let on = |count: usize| {
            let point = |angle: f64| {
                let weight = Mode::factor(&ripple, angle) / count as f64;
                (setup.length * angle / TAU, weight * Complex64::cis(-(n as f64) * angle))
            };
            Self { formula: formula.clone(), n, points: midpoints([0.0, TAU], count).map(point).collect() }
        };
        // Every evaluation costs a visit to each point, so the fewest that give the right answer are used.
        let beams = &species.beams;
        let around = |drift: f64, width: f64| midpoints([drift - 2.0 * width, drift + 3.0 * width], PROBES);
        let speeds: Vec<f64> =
            beams.iter().flat_map(|beam| around(beam.drift, beam.thermal_speed(species.mass))).collect();
        let finest = on(MOST_POINTS.max((4 * n).next_power_of_two()));
        let right = finest.on_axis(&speeds);
        let peak = species.peak_f();
        let is_right = |fewer: &Self| {
            fewer
                .on_axis(&speeds)
                .iter()
                .zip(&right)
                .all(|(found, right)| (found - right).norm() <= ROUND_OFF * peak)
        };
        let counts = [1, 3, 5, 9, 17, 33, 65].into_iter().filter(|count| n == 0 || *count > 2 * n);
        counts.map(on).find(is_right).unwrap_or(finest)
    }

    /// At real velocities. Where the formula makes no sense, it is zero.
    pub fn on_axis(&self, speeds: &[f64]) -> Vec<Complex64> {
        let mut evaluate = self.formula.evaluator();
        let mut at =
            |v: &f64| self.points.iter().map(|(x, weight)| weight * evaluate(&[*x, *v])).sum::<Complex64>();
        speeds.iter().map(&mut at).map(|f| if f.is_finite() { f } else { Complex64::ZERO }).collect()
    }

    /// The Cauchy integral of the real part, or else of the imaginary part.
    pub fn cauchy(&self, setup: &Setup, species: &Species, is_real_part: bool) -> Arc<Cauchy> {
        /// A component is a sum of many values of f, so it is in doubt by this share of f's peak.
        const ROUND_OFF: f64 = 1e-14;
        type Input = (String, Vec<(f64, f64)>, [f64; 2]);
        static KEPT: Kept<Input, Arc<Cauchy>> = Kept::new();
        let part = |(x, weight): &(f64, Complex64)| (*x, if is_real_part { weight.re } else { weight.im });
        let points: Vec<(f64, f64)> = self.points.iter().map(part).collect();
        let range = species.v_mesh().range();
        let input = (self.formula.text().into(), points.clone(), range);
        let function = || -> Function {
            let column = |(x, weight): &(f64, f64)| (self.formula.fixed(0, *x), *weight);
            let columns: Vec<(Formula, f64)> = points.iter().map(column).collect();
            Arc::new(move |v| {
                columns.iter().map(|(column, weight)| weight * column.continued(&[Complex64::ZERO, v])).sum()
            })
        };
        let round_off = ROUND_OFF * species.peak_f();
        // No component is larger than the average, so it has no peak where that has none.
        let probes = || {
            if self.n == 0 {
                return everywhere();
            }
            let average = Self::new(setup, species, &self.formula, 0).cauchy(setup, species, true);
            average.pieces().flat_map(Piece::nodes).collect()
        };
        KEPT.get(input, || Cauchy::new(function(), range, &probes(), round_off).into())
    }
}

/// A Maxwellian for each hump of a formula whose average has this `integral`. The species' own mesh plays no part.
pub fn likeness(species: &Species, integral: &Cauchy) -> Vec<Maxwellian> {
    /// The humps are looked for on so many cells, out to where f has fallen to this share of its peak and a little on.
    const CELLS: usize = 1024;
    const FALLEN: f64 = 1e-4;
    const MARGIN: f64 = 0.25;
    let [low, high] = integral.extent(FALLEN);
    let margin = if integral.is_cut { 0.0 } else { MARGIN * (high - low) };
    if low >= high {
        return species.beams.clone();
    }
    species.on_mesh([low - margin, high + margin], CELLS).beams
}
