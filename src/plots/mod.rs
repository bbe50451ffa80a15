//! What the panels show: from runs and the user's choices to [`Chart`]s. It knows no window.

mod cfl_lab;
mod ensemble;
pub mod figure;
mod frame;
mod layout;
mod modes;
mod panel;
mod phase_space;
mod preview;
mod regimes;
mod spectra;
#[cfg(test)]
mod tests;
mod time_series;
pub mod units;
mod view;

use std::sync::Arc;

pub use frame::Frame;
pub use panel::{EnsemblePart, Panel};
pub use preview::Preview;
pub use regimes::regimes;
pub use view::{View, velocity};

use crate::{
    numerics::rounded,
    physics::{diagnostics::history::History, theory::Prediction},
    plots::figure::{Chart, Colour, Sheet},
    runs::{ensemble::Statistics, sweep::Sweep},
    setup::Setup,
};

/// A run as the panels see it.
#[derive(Clone)]
pub struct Run {
    pub history: History,
    pub prediction: Arc<Prediction>,
    /// The moment on show.
    pub frame: Arc<Frame>,
    /// Its colour among compared runs.
    pub colour: usize,
}

#[derive(Clone, Copy)]
pub struct Scene<'a> {
    /// The current run, then those pinned for comparison.
    pub runs: &'a [Run],
    pub view: &'a View,
    pub preview: Option<&'a Preview>,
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
        Self { runs, view, preview: None, sweep: None, ensemble: None, detail: 1600 }
    }

    /// The chosen panels, laid out.
    pub fn sheet(&self) -> Sheet {
        let charts =
            self.layout().into_iter().map(|slot| (slot.place, self.chart(slot.panel, slot.run))).collect();
        Sheet { title: self.title(), charts }
    }

    pub fn title(&self) -> String {
        match (
            self.ensemble.filter(|_| self.view.panels.iter().all(Panel::is_of_ensemble)),
            self.runs.first(),
        ) {
            (Some(ensemble), _) => format!("{}: {} members", ensemble.setup.title, ensemble.members.len()),
            (None, Some(run)) => {
                let (time, unit) = (run.time(), self.units(run).time);
                let unit_name = if self.view.is_si(run.setup()) { " s" } else { "/ωₚₑ" };
                format!("{}, t = {}{unit_name}", run.setup().title, rounded(time * unit.factor, 4))
            }
            (None, None) => String::new(),
        }
    }

    /// One panel. Phase space shows only run number `run`; the others show all.
    pub fn chart(&self, panel: Panel, run: usize) -> Chart {
        let of_run = |build: &dyn Fn(&Run) -> Chart| match self.runs.get(run) {
            Some(run) if panel.species().is_none_or(|index| index < run.setup().species.len()) => build(run),
            Some(_) => Chart::absent(panel.label(None), "This run has no such species."),
            None => Chart::absent(panel.label(None), "Starting…"),
        };
        let mut chart = match panel {
            Panel::PhaseSpace(species) => of_run(&|shown| self.phase_space(shown, run, species)),
            Panel::Average(species) => of_run(&|run| self.average(run, species)),
            Panel::Transfer(species) => of_run(&|run| self.transfer(run, species)),
            Panel::Field => of_run(&|run| self.field(run)),
            Panel::Modes => of_run(&|run| self.modes(run)),
            Panel::Spectrum => of_run(&|run| self.spectrum(run)),
            Panel::Waves => of_run(&|run| self.waves(run)),
            Panel::Resistivity => of_run(&|run| self.resistivity(run)),
            Panel::Conservation => of_run(&|run| self.conservation(run)),
            Panel::Energy => of_run(&|run| self.energy(run)),
            Panel::Iterations => of_run(&|run| self.iterations(run)),
            Panel::GrowthRate => self.growth_rate(),
            Panel::Stability => self.stability(),
            Panel::Sweep(metric) => self.sweep(metric),
            Panel::Ensemble(part) => self.ensemble(part),
        };
        self.view.apply_zoom(&mut chart);
        chart
    }

    fn is_comparing(&self) -> bool {
        self.runs.len() > 1
    }

    fn units(&self, run: &Run) -> units::Units {
        units::Units::of(run.setup(), self.view.si)
    }

    /// Each run with its name and colour; the name says what sets it apart.
    fn compared(&self) -> impl Iterator<Item = (&'a Run, String, Colour)> + use<'a> {
        let labels = Setup::distinguish(&self.runs.iter().map(Run::setup).collect::<Vec<_>>());
        self.runs.iter().zip(labels).map(|(run, label)| (run, label, Colour::Run(run.colour)))
    }
}
