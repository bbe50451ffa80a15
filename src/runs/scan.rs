//! One run for each value of a key or a slider, with its fitted waves beside theory's.

use std::{
    mem::take,
    sync::{Arc, Mutex},
};

use num_complex::Complex64;
use serde::{Deserialize, Serialize};

use crate::{
    error::{Error, ErrorKind, Result},
    message::{Message, message, setting},
    numerics::{exact, extent, rounded},
    physics::{
        diagnostics::history::History,
        simulation::Simulation,
        theory::{
            Comparison, Dielectric, Predicting, Prediction, Root, advice,
            fit::{Silence, WaveFit, fit_mode},
            is_one_branch,
        },
    },
    progress::Progress,
    setup::{
        Choice, Setup,
        knobs::{Knob, keep_meshes_sensible},
        section::same_word,
    },
    task::{Status, Task, deferred, finish_side_by_side},
};

pub const MOST_VALUES: usize = 1000;
pub const COLUMNS: [&str; 8] =
    ["value", "n", "k", "omega", "gamma", "theory_omega", "theory_gamma", "uncertainty"];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Plan {
    pub setup: Setup,
    /// A slider's name, or a key as for `--set`.
    pub key: String,
    pub values: Vec<f64>,
}

/// The run at one value.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Point {
    pub value: f64,
    /// One for each recorded mode that is perturbed.
    pub modes: Vec<Measured>,
    /// Why it stopped early, if it did.
    pub failure: Option<Error>,
    /// Those about its step and its x mesh, which stay as they are while the plasma changes.
    warnings: Vec<Message>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Measured {
    pub n: usize,
    pub k: f64,
    pub fit: Result<WaveFit, Silence>,
    pub theory: Comparison,
}

/// A scan as far as it has got.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Scan {
    pub plan: Plan,
    pub points: Vec<Point>,
    /// At many more values. Where another branch takes over, a value stands twice, first with no root.
    pub theory: Vec<Predicted>,
}

/// The strongest root of each recorded mode, at one value.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Predicted {
    pub value: f64,
    pub roots: Vec<Option<Root>>,
}

/// `count` values from one end of a range to the other, without the digits that round-off adds.
pub fn evenly([from, to]: [f64; 2], count: usize) -> Vec<f64> {
    const DIGITS: usize = 14;
    let at = |i: usize| from + (to - from) * i as f64 / (count.max(2) - 1) as f64;
    (0..count).map(|i| rounded(at(i), DIGITS).parse().unwrap_or(from)).collect()
}

impl Plan {
    /// Refuses, before anything has run, a value that makes an impossible setup.
    pub fn new(setup: &Setup, key: &str, values: Vec<f64>) -> Result<Self> {
        if !(1..=MOST_VALUES).contains(&values.len()) {
            return Err(Error::input(format!(
                "a scan takes from 1 to {MOST_VALUES} values, not {}",
                values.len()
            )));
        }
        let plan = Self { setup: setup.clone(), key: key.trim().into(), values };
        let mut is_anything_perturbed = false;
        for value in &plan.values {
            is_anything_perturbed |= plan.setup_at(*value)?.seeds().recorded().next().is_some();
        }
        if !is_anything_perturbed {
            return Err(Error::input(
                "no recorded mode is perturbed, so there is nothing to fit; list one in output.modes",
            ));
        }
        Ok(plan)
    }

    pub fn knob(&self) -> Option<Knob> {
        let name = if same_word(&self.key, "scheme.cfl") { "cfl" } else { &self.key };
        Knob::ALL.iter().find(|(_, key)| same_word(key, name)).map(|(knob, _)| *knob)
    }

    pub fn setup_at(&self, value: f64) -> Result<Setup> {
        let change = format!("{}={}", self.key, exact(value));
        let Some(knob) = self.knob() else {
            return self.setup.with(&[&change]).map_err(|error| error.context(&change));
        };
        if knob.get(&self.setup).is_none() {
            let known: Vec<&str> = Knob::all(&self.setup).into_iter().map(Knob::key).collect();
            return Err(Error::input(format!(
                "this setup has no slider {}; use {}, or a key",
                self.key,
                known.join(", ")
            )));
        }
        let mut setup = self.setup.clone();
        knob.set(&mut setup, value);
        keep_meshes_sensible(&self.setup, &mut setup);
        setup.check().map_err(|error| error.context(change))?;
        Ok(setup)
    }

    /// Theory's curve through the scan, a value at a poll.
    pub fn theory(self: Arc<Self>) -> Task<Vec<Predicted>> {
        const POINTS: usize = 60;
        let mut values = [evenly(extent(self.values.iter().copied()), POINTS), self.values.clone()].concat();
        values.sort_by(f64::total_cmp);
        values.dedup();
        let count = values.len();
        let mut values = values.into_iter().enumerate().step_by(count.div_ceil(2 * POINTS));
        let mut curve = Vec::new();
        Box::new(move |_| {
            let Some((place, value)) = values.next() else { return Ok(Status::Done(take(&mut curve))) };
            self.extend_theory(&mut curve, value);
            Ok(Status::Working(place as f64 / count as f64))
        })
    }

    /// A value at which the key is impossible, as a count's fractions are, is left out.
    fn extend_theory(&self, curve: &mut Vec<Predicted>, value: f64) {
        let Ok(setup) = self.setup_at(value) else { return };
        let roots = Prediction::new(&setup).roots;
        if let Some(last) = curve.last() {
            let goes_on = |((from, to), n): ((&Option<Root>, &Option<Root>), &usize)| {
                to.filter(|to| {
                    from.is_none_or(|from| self.is_one_branch(*n, [last.value, value], [from, *to]))
                })
            };
            let joined: Vec<_> = last.roots.iter().zip(&roots).zip(&setup.modes).map(goes_on).collect();
            if joined != roots {
                curve.push(Predicted { value, roots: joined });
            }
        }
        curve.push(Predicted { value, roots });
    }

    /// Whether mode `n`'s root at the first of two values turns into its root at the second.
    fn is_one_branch(&self, n: usize, [first, second]: [f64; 2], [from, to]: [Root; 2]) -> bool {
        let plasma_at = |value: f64| {
            let setup = self.setup_at(value).ok()?;
            Some((Dielectric::new(&setup).ok()?, setup.wave_number(n)))
        };
        let Some(last) = plasma_at(second) else { return false };
        // A count has no fractions, so there the plasma changes in one jump.
        is_one_branch(from, to, |share| {
            plasma_at(first + share * (second - first)).unwrap_or_else(|| last.clone())
        })
    }

    /// What must be said with a whole scan: each point's remarks, and where it has lost its branch.
    pub fn remarks(&self, points: &[Point]) -> Vec<String> {
        let mut remarks = Vec::new();
        for (place, point) in points.iter().enumerate() {
            remarks.extend(point.remarks(&self.key).iter().map(Message::text));
            for Measured { n, theory, .. } in &point.modes {
                let root_at = |point: &Point| {
                    Some((point.value, point.modes.iter().find(|mode| mode.n == *n)?.theory.root?))
                };
                if let Some(((before, from), to)) =
                    points[..place].iter().rev().find_map(root_at).zip(theory.root)
                    && !self.is_one_branch(*n, [before, point.value], [from, to])
                {
                    remarks.push(format!(
                        "at {} = {}, mode {n} has left the branch that it was on at {before}",
                        self.key, point.value
                    ));
                }
            }
        }
        remarks
    }
}

impl Measured {
    fn remarks(&self) -> Vec<String> {
        let silence = self.fit.as_ref().err().map(|silence| format!("mode {} {}", self.n, silence.reason()));
        silence.into_iter().chain(self.theory.remarks(self.n)).collect()
    }
}

impl Point {
    fn of(value: f64, history: &History, prediction: &Prediction, failure: Option<Error>) -> Self {
        let setup = history.setup();
        let seeded: Vec<usize> = setup.seeds().recorded().collect();
        let measure = |(index, n): (usize, &usize)| {
            let fit = fit_mode(history, index, f64::INFINITY);
            Measured {
                n: *n,
                k: setup.wave_number(*n),
                theory: Comparison::new(prediction, index, &fit),
                fit,
            }
        };
        Self {
            value,
            modes: setup.modes.iter().enumerate().filter(|(_, n)| seeded.contains(n)).map(measure).collect(),
            failure,
            warnings: advice::of_step_and_x_mesh(setup, prediction),
        }
    }

    /// In the order of [`COLUMNS`], with NaN for what is not known.
    pub fn rows(&self) -> impl Iterator<Item = [f64; 8]> {
        const UNKNOWN: Complex64 = Complex64::new(f64::NAN, f64::NAN);
        self.modes.iter().map(|Measured { n, k, fit, theory }| {
            let fitted = fit.as_ref().map_or(UNKNOWN, |fit| fit.lead.frequency());
            let uncertainty = fit.as_ref().map_or(f64::NAN, |fit| fit.uncertainty);
            let root = theory.root.map_or(UNKNOWN, |root| root.complex());
            [self.value, *n as f64, *k, fitted.re, fitted.im, root.re, root.im, uncertainty]
        })
    }

    /// Why a run stopped, and why a row lacks a number or must be read with care.
    pub fn remarks(&self, key: &str) -> Vec<Message> {
        let at = |mark: &str, remark: Message| message!["at ", setting(key, self.value), mark, remark];
        let warnings = self.warnings.iter().map(|warning| at(": ", warning.clone()));
        let failure = self.failure.iter().map(|failure| at(", ", failure.message.clone()));
        let of_modes = self.modes.iter().flat_map(Measured::remarks).map(|remark| at(", ", remark.into()));
        warnings.chain(failure).chain(of_modes).collect()
    }
}

/// The run at one value: a mode of its theory at a poll, and then a step. One that blows up is fitted as far as it got.
pub fn task(plan: &Plan, value: f64) -> Result<Task<Point>> {
    let mut simulation = Simulation::new(&plan.setup_at(value)?)?;
    let mut history = History::new(simulation.setup().clone());
    history.push(simulation.record().clone());
    let mut predicting = Predicting::new(history.setup());
    Ok(Box::new(move |_| {
        let Status::Done(prediction) = predicting.poll(history.setup()) else {
            return Ok(Status::Working(0.0));
        };
        if simulation.is_finished() {
            return Ok(Status::Done(Point::of(value, &history, prediction, None)));
        }
        match simulation.step() {
            Err(error) if error.kind() == ErrorKind::Numerical => {
                return Ok(Status::Done(Point::of(value, &history, prediction, Some(error))));
            }
            outcome => outcome?,
        }
        history.push(simulation.record().clone());
        Ok(Status::Working(simulation.time() / simulation.setup().scheme.end_time))
    }))
}

/// Runs every value, one to a thread, and returns the points in the plan's order.
pub fn run(plan: &Plan, progress: Progress) -> Result<Vec<Point>> {
    let points = Mutex::new(Vec::new());
    let copies = std::iter::repeat(Arc::new(plan.clone()));
    let tasks =
        plan.values.iter().zip(copies).map(|(&value, plan)| deferred(move || task(&plan, value))).collect();
    let keep = |point: Result<Point>| {
        points.lock().map_err(Error::other)?.push(point?);
        Ok(())
    };
    finish_side_by_side(tasks, progress, &keep)?;
    let mut points = points.into_inner().map_err(Error::other)?;
    points.sort_by_key(|point| plan.values.iter().position(|value| *value == point.value));
    Ok(points)
}
