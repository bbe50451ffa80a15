//! All that the panels draw from.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{
    Frame, Need, Preview, View,
    figure::{Colour, Curve},
    linear::{Linear, Plane, SOLVING},
    preview::Branches,
    units::Units,
};
use crate::{
    physics::{
        diagnostics::history::History,
        theory::{Prediction, Root},
    },
    runs::{check::Check, ensemble::Statistics, scan::Scan, sweep::Sweep},
    setup::Setup,
};

/// The most points along a curve, unless the caller asks for another number.
const USUAL_DETAIL: usize = 1600;

/// A run as the panels see it.
#[derive(Clone, Serialize, Deserialize)]
pub struct Run {
    pub history: History,
    pub prediction: Arc<Prediction>,
    /// The moment on show.
    pub frame: Arc<Frame>,
    /// Its colour among compared runs.
    pub colour: usize,
    /// How far it can be trusted, once that is known.
    pub check: Option<Arc<Check>>,
}

/// What has been worked out beside the runs.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Findings {
    pub preview: Option<Preview>,
    pub linear: Option<Linear>,
    pub scan: Option<Scan>,
    pub sweep: Option<Sweep>,
}

#[derive(Clone)]
pub struct Scene<'a> {
    /// The current run, then those pinned for comparison.
    pub runs: Vec<&'a Run>,
    pub view: &'a View,
    /// The setup of the next run, if there is a window to edit it in.
    pub draft: Option<&'a Setup>,
    pub preview: Option<&'a Preview>,
    pub linear: Option<&'a Linear>,
    pub scan: Option<&'a Scan>,
    /// The phase speed that the pointer is at, in the Nyquist panel or on f(v).
    pub pointed_speed: Option<f64>,
    pub sweep: Option<&'a Sweep>,
    pub ensemble: Option<&'a Statistics>,
    /// The most points worth drawing along a curve.
    pub detail: usize,
}

impl Run {
    pub fn setup(&self) -> &Setup {
        self.history.setup()
    }

    pub fn time(&self) -> f64 {
        self.frame.record.time
    }

    /// A curve for each species, in its name and colour.
    pub(super) fn curve_of_each_species(&self, points: impl Fn(usize) -> Vec<[f64; 2]>) -> Vec<Curve> {
        let all = self.setup().species.iter().enumerate();
        all.map(|(index, species)| Curve::new(&species.name, Colour::Species(index), points(index))).collect()
    }
}

impl<'a> Scene<'a> {
    pub fn new(runs: impl IntoIterator<Item = &'a Run>, view: &'a View) -> Self {
        Self {
            runs: runs.into_iter().collect(),
            view,
            draft: None,
            preview: None,
            linear: None,
            scan: None,
            pointed_speed: None,
            sweep: None,
            ensemble: None,
            detail: USUAL_DETAIL,
        }
    }

    pub fn with(self, findings: &'a Findings, ensemble: Option<&'a Statistics>) -> Self {
        Self {
            preview: findings.preview.as_ref(),
            linear: findings.linear.as_ref(),
            scan: findings.scan.as_ref(),
            sweep: findings.sweep.as_ref(),
            ensemble,
            ..self
        }
    }

    /// The dielectric function, or why there is none to draw.
    pub fn plane(&self) -> Result<&'a Plane, &'a str> {
        self.linear.ok_or(SOLVING)?.plane.as_ref().map_err(String::as_str)
    }

    /// Theory against k, or why there is none to draw.
    pub(super) fn dispersion(&self) -> Result<(&'a Preview, &'a Branches), &'a str> {
        if self.view.awaits_answer {
            return Err("Theory will show here once you have answered.");
        }
        let preview = self.preview.ok_or(SOLVING)?;
        Ok((preview, preview.branches.as_ref().map_err(String::as_str)?))
    }

    /// The root that the user has picked in the complex plane, while that is on show.
    pub(super) fn picked_root(&self) -> Option<Root> {
        self.plane().ok()?.chosen(Some(self.view.root?))
    }

    /// The ensemble, if every panel is about it.
    pub fn shown_ensemble(&self) -> Option<&'a Statistics> {
        self.ensemble.filter(|_| self.view.panels.iter().all(|panel| panel.needs(Need::Ensemble)))
    }

    pub(super) fn is_comparing(&self) -> bool {
        self.runs.len() > 1
    }

    pub(super) fn units(&self, run: &Run) -> Units {
        self.units_of(run.setup())
    }

    pub(super) fn units_of(&self, setup: &Setup) -> Units {
        Units::of(setup, self.view.si)
    }

    /// Each run with its name and colour; the name says what sets it apart.
    pub(super) fn compared(&self) -> Vec<(&'a Run, String, Colour)> {
        let setups: Vec<&Setup> = self.runs.iter().map(|run| run.setup()).collect();
        let labels = Setup::distinguish(&setups);
        self.runs.iter().zip(labels).map(|(run, label)| (*run, label, Colour::Run(run.colour))).collect()
    }

    /// A curve for each run that gives points. A run on its own has no name, and the colour `alone`.
    pub(super) fn curves(&self, alone: Colour, points: impl Fn(&Run) -> Option<Vec<[f64; 2]>>) -> Vec<Curve> {
        let runs = match self.runs[..] {
            [run] => vec![(run, String::new(), alone)],
            _ => self.compared(),
        };
        runs.into_iter()
            .filter_map(|(run, name, colour)| Some(Curve::new(name, colour, points(run)?)))
            .collect()
    }
}
