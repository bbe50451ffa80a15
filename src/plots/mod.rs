//! What the panels show: from runs and the user's choices to [`Chart`]s. It knows no window.

mod axis_keys;
mod colouring;
mod ensemble;
pub mod figure;
mod fits;
mod frame;
mod frame_extras;
mod layout;
pub mod linear;
mod panel;
pub mod panels;
mod preview;
mod profiles;
mod regimes;
#[cfg(test)]
mod tests;
mod time_series;
pub mod units;
mod view;

use serde::{Deserialize, Serialize};
use std::sync::Arc;

pub use axis_keys::velocity;
pub use frame::Frame;
use linear::{Linear, Plane};
use panel::Subject;
pub use panel::{Need, Panel};
pub use preview::Preview;
pub use regimes::regimes;
pub use view::{Paging, Sketch, View};

use crate::{
    numerics::rounded,
    physics::{
        diagnostics::history::History,
        theory::{Prediction, Root},
    },
    plots::figure::{Chart, Colour, Sheet},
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

/// All that the panels draw from.
#[derive(Clone, Copy)]
pub struct Scene<'a> {
    /// The current run, then those pinned for comparison.
    pub runs: &'a [Run],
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
}

impl<'a> Scene<'a> {
    pub fn new(runs: &'a [Run], view: &'a View) -> Self {
        Self {
            runs,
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

    /// The chosen panels, laid out.
    pub fn sheet(&self) -> Sheet {
        let mut charts = Vec::new();
        for slot in self.layout() {
            charts.push((slot.place, self.chart(slot.panel, slot.run)));
        }
        Sheet { title: self.title(), charts }
    }

    pub fn title(&self) -> String {
        if let Some(ensemble) = self.ensemble
            && self.view.panels.iter().all(|panel| panel.needs(Need::Ensemble))
        {
            return format!("{}: {} members", ensemble.setup.title, ensemble.members.len());
        }
        let Some(run) = self.runs.first() else { return String::new() };
        let time = rounded(run.time() * self.units(run).time.factor, 4);
        let unit = if self.view.is_si(run.setup()) { " s" } else { "/ωₚₑ" };
        format!("{}, t = {time}{unit}", run.setup().title)
    }

    /// One panel. Phase space shows only run number `run`; the others show all.
    pub fn chart(&self, panel: Panel, run: usize) -> Chart {
        let mut chart = match (panel.kind.chart, self.runs.get(run)) {
            (Subject::Scene(chart), _) => chart(self),
            (Subject::TimeWindow(chart), _) => chart(self, panel.index),
            (_, None) => Chart::absent(panel.label(None), "Starting…"),
            (Subject::Run(chart), Some(run)) => chart(self, run),
            (Subject::Species(chart), Some(run)) => {
                if panel.index < run.setup().species.len() {
                    chart(self, run, panel.index)
                } else {
                    Chart::absent(panel.label(None), "This run has no such species.")
                }
            }
        };
        if let Some(sketch) = self.view.sketch.as_ref().filter(|sketch| sketch.panel == panel) {
            sketch.add_to(&mut chart);
        }
        self.view.apply_zoom(&mut chart);
        chart
    }

    /// The dielectric function, or why there is none to draw.
    pub fn plane(&self) -> Result<&'a Plane, &'a str> {
        self.linear.ok_or("Solving the dispersion relation…")?.plane.as_ref().map_err(String::as_str)
    }

    /// The root that the user has picked in the complex plane, while that is on show.
    fn picked_root(&self) -> Option<Root> {
        self.plane().ok()?.chosen(Some(self.view.root?))
    }

    fn is_comparing(&self) -> bool {
        self.runs.len() > 1
    }

    fn units(&self, run: &Run) -> units::Units {
        units::Units::of(run.setup(), self.view.si)
    }

    /// Each run with its name and colour; the name says what sets it apart.
    fn compared(&self) -> Vec<(&'a Run, String, Colour)> {
        let setups: Vec<&Setup> = self.runs.iter().map(Run::setup).collect();
        let labels = Setup::distinguish(&setups);
        self.runs.iter().zip(labels).map(|(run, label)| (run, label, Colour::Run(run.colour))).collect()
    }

    /// The same, except that a run on its own has no name and the colour `alone`.
    fn compared_or(&self, alone: Colour) -> Vec<(&'a Run, String, Colour)> {
        match self.runs {
            [run] => vec![(run, String::new(), alone)],
            _ => self.compared(),
        }
    }
}
