//! Warnings about a velocity mesh that is too narrow or too coarse.

use statrs::function::erf::erfc;

use super::warning::TOLERATED_LOSS;
use crate::{
    message::{Message, key, message, setting},
    numerics::{formula::Formula, max_abs, midpoints, rounded, rounded_up},
    physics::theory::{NEAR_RECURRENCE, Prediction, recurrence_time},
    setup::{Setup, Species},
};

pub fn cut_off(setup: &Setup, species: &Species) -> Option<Message> {
    let name = &species.name;
    let [low, high] = match &species.distribution {
        None => maxwellians_are_cut(species).then(|| species.natural_range())?,
        Some(formula) => {
            let tails = Tails::new(setup, species, formula);
            if !tails.is_cut_at(0) {
                return None;
            }
            let Some(enough) = tails.enough() else {
                let outside =
                    format!("at least {}% lies outside the mesh", rounded(100.0 * tails.beyond[0], 2));
                let tail = message![" has so heavy a tail that no ", key("v_max"), " holds it: ", outside];
                let outcome = ". The run follows the rest, which is a slightly different plasma.";
                return Some(message!["The distribution of ", name, tail, outcome]);
            };
            enough
        }
    };
    let (edges, width) = if species.v_min.is_some() {
        // The edges are rounded outwards, to the second digit of the width.
        let unit = rounded_up(0.01 * (high - low), 1);
        let low = unit * (low / unit).floor();
        let high = unit * (high / unit).ceil();
        let v_min = setting("v_min", rounded(low, 9));
        (message!["Use ", v_min, " and ", setting("v_max", rounded(high, 9))], high - low)
    } else {
        let wanted = rounded_up(high.max(-low), 2);
        (message!["Raise its ", key("v_max"), " to about ", rounded(wanted, 2)], 2.0 * wanted)
    };
    let cells = species.v_mesh().most_cells_in(width).ceil();
    let trouble = format!("The velocity range cuts off the distribution of {name}. ");
    Some(message![trouble, edges, ", with ", cells, " cells to keep their width."])
}

fn maxwellians_are_cut(species: &Species) -> bool {
    let [low, high] = species.v_mesh().range();
    species.maxwellians.iter().any(|part| {
        // The share of a Maxwellian that lies past an edge at this distance from its peak.
        let beyond = |distance: f64| 0.5 * erfc(distance / (2f64.sqrt() * part.thermal_speed(species.mass)));
        beyond(high - part.drift) + beyond(part.drift - low) > TOLERATED_LOSS
    })
}

/// A formula from the edges of its mesh outwards, at speeds from its centre that rise in a fixed ratio.
struct Tails {
    centre: f64,
    speeds: Vec<f64>,
    /// The largest f at each speed or any higher one, over the peak of f.
    heights: Vec<f64>,
    /// The share of the particles that are faster than each speed.
    beyond: Vec<f64>,
}

impl Tails {
    const RATIO: f64 = 1.03;
    /// These reach about a thousand times v_max.
    const SPEEDS: usize = 240;
    /// The mesh holds a formula if both its height and its share beyond the edge are under these.
    const TOLERATED_HEIGHT: f64 = 1e-4;
    const TOLERATED_SHARE: f64 = 1e-3;

    fn new(setup: &Setup, species: &Species, formula: &Formula) -> Self {
        const X_SAMPLES: usize = 16;
        const V_SAMPLES: usize = 128;
        let mut evaluate = formula.evaluator();
        // Outside its mesh, a formula need not make sense.
        let mut at = |v: f64| {
            let values = midpoints([0.0, setup.length], X_SAMPLES).map(|x| evaluate(&[x, v]));
            values.filter(|f| f.is_finite() && *f > 0.0).sum::<f64>() / X_SAMPLES as f64
        };
        let peak = max_abs(midpoints(species.v_mesh().range(), V_SAMPLES).map(&mut at));
        let half_range = 0.5 * species.v_mesh().length();
        let centre = species.v_max() - half_range;
        let speeds: Vec<f64> = (0..Self::SPEEDS).map(|i| half_range * Self::RATIO.powi(i as i32)).collect();
        let mut heights = vec![0.0f64; Self::SPEEDS + 1];
        let mut beyond = vec![0.0; Self::SPEEDS + 1];
        for (i, v) in speeds.iter().enumerate().rev() {
            let left = at(centre - v);
            let right = at(centre + v);
            heights[i] = heights[i + 1].max(left.max(right) / peak);
            beyond[i] = beyond[i + 1] + (left + right) * v * Self::RATIO.ln();
        }
        let total = species.density() + beyond[0];
        Self { centre, speeds, heights, beyond: beyond.iter().map(|particles| particles / total).collect() }
    }

    fn is_cut_at(&self, index: usize) -> bool {
        self.heights[index] > Self::TOLERATED_HEIGHT || self.beyond[index] > Self::TOLERATED_SHARE
    }

    /// A range that holds the formula, unless its tail falls so slowly that it has no finite temperature.
    fn enough(&self) -> Option<[f64; 2]> {
        /// Some room for the particles that a wave speeds up.
        const MARGIN: f64 = 1.25;
        let energy = |i: usize| self.heights[i] * self.speeds[i].powi(3);
        let far = energy(Self::SPEEDS - 1);
        if far > 0.0 && far > 0.5 * energy(Self::SPEEDS / 2) {
            return None;
        }
        let reach = MARGIN * self.speeds[(0..Self::SPEEDS).find(|i| !self.is_cut_at(*i))?];
        Some([self.centre - reach, self.centre + reach])
    }
}

pub fn thermal_width(species: &Species) -> Option<Message> {
    /// Each round finds a beam that was hidden between two samples to be narrower.
    const ROUNDS: usize = 4;
    let mut refined = species.clone();
    for _ in 0..ROUNDS {
        let narrowest = refined.beams.iter().map(|beam| beam.thermal_speed(species.mass)).reduce(f64::min)?;
        let needed = (refined.cells as f64 * 2.0 * refined.node_spacing() / narrowest).ceil();
        refined = refined.on_mesh(species.v_mesh().range(), refined.cells.max(needed as usize));
    }
    let trouble = format!("The thermal width of {} spans under two velocity points", species.name);
    (refined.cells > species.cells).then(|| more_cells(trouble, refined.cells as f64))
}

fn more_cells(trouble: String, cells: f64) -> Message {
    message![trouble, ". Give it ", cells, " cells or more."]
}

/// A growing wave exchanges energy with particles within γ/k of its phase speed. A run shorter
/// than 1/γ cannot tell so fine a width.
pub fn resonance(setup: &Setup, prediction: &Prediction) -> Option<Message> {
    let root = prediction
        .roots
        .iter()
        .flatten()
        .filter(|root| root.gamma * setup.scheme.end_time > 1.0)
        .max_by(|a, b| a.gamma.total_cmp(&b.gamma))?;
    let width = root.gamma / root.k;
    let is_coarse = |species: &&Species| {
        let [low, high] = species.v_mesh().range();
        (low..high).contains(&root.phase_speed()) && species.node_spacing() > width
    };
    let species = setup.species.iter().find(is_coarse)?;
    let needed = (species.cells as f64 * species.node_spacing() / width).ceil();
    let speed = rounded(root.phase_speed(), 3);
    let trouble =
        format!("The resonance at v = {speed} is {} wide, less than the spacing", rounded(width, 2));
    Some(more_cells(format!("{trouble} of velocity points for {}", species.name), needed))
}

/// Growing waves outrun their own recurrence, so it matters only in a stable plasma.
pub fn recurrence(setup: &Setup, prediction: &Prediction) -> Option<Message> {
    let mut modes: Vec<usize> = setup.seeds().recorded().collect();
    if modes.is_empty() {
        modes.extend(&setup.seeds().modes);
    }
    // A reversal unwinds the stripes, so they are never finer than on one leg of the run.
    let end_time = setup.events.longest_leg(setup.scheme.end_time);
    // How many times over the run outlasts a mode's recurrence.
    let excess = |n: &usize| (end_time - setup.seeds().onset(*n)) / recurrence_time(setup, *n);
    let n = modes.into_iter().max_by(|a, b| excess(a).total_cmp(&excess(b)))?;
    if excess(&n) <= 1.0 || prediction.grows_in(setup) {
        return None;
    }
    let onset = setup.seeds().onset(n);
    let delay = recurrence_time(setup, n);
    let after = if onset > 0.0 {
        format!(", {} after the driver starts it", rounded(delay, 3))
    } else {
        String::new()
    };
    let time = rounded(onset + delay, 3);
    let factor = rounded(rounded_up(excess(&n) / NEAR_RECURRENCE, 2), 2);
    let trouble = format!("The run passes t = {time}, where mode {n} recurs because of the velocity mesh");
    Some(message![trouble, after, ". End it sooner, or use ", factor, " times the velocity cells."])
}
