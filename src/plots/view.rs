//! The user's choices about what is shown.

use std::collections::BTreeMap;

use super::{
    Frame, Need, Panel,
    axis_keys::{X, velocity},
};
use crate::{
    plots::figure::{AxisKey, Chart, Scale, round_up},
    setup::{Setup, Shown},
};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct View {
    pub panels: Vec<Panel>,
    /// One panel that fills the page for now.
    pub enlarged: Option<Panel>,
    /// For the species where the user has overruled the setup.
    pub shown: BTreeMap<usize, Shown>,
    pub zoom: BTreeMap<AxisKey, [f64; 2]>,
    /// The largest magnitude on each scale so far. Limits only rise, so pictures do not flicker.
    pub peaks: BTreeMap<AxisKey, f64>,
    /// Colour limits that the user has fixed.
    pub fixed_limits: BTreeMap<AxisKey, f64>,
    /// The size in pixels of each species' phase space, if it is on show.
    pub pixels: BTreeMap<usize, [usize; 2]>,
    /// `None` lets the fit choose.
    pub fit_window: Option<[f64; 2]>,
    /// Overrules the setup's velocity windows, to show a blow-up where it starts.
    pub whole_velocity_range: bool,
    pub theory: bool,
    pub si: bool,
    pub cells: bool,
    /// Phase space moves along with the leading wave.
    pub wave_frame: bool,
    pub dark: bool,
}

impl View {
    pub fn of(setup: &Setup) -> Self {
        Self { panels: Panel::dashboard(setup), theory: true, ..Self::default() }
    }

    pub fn shown_panels(&self) -> &[Panel] {
        if self.enlarged.is_some() { self.enlarged.as_slice() } else { &self.panels }
    }

    pub fn shows(&self, panel: Panel) -> bool {
        self.shown_panels().contains(&panel)
    }

    /// Whether any panel on show has this need.
    pub fn needs(&self, need: Need) -> bool {
        self.shown_panels().iter().any(|panel| panel.needs(need))
    }

    pub fn quantity(&self, setup: &Setup, species: usize) -> Shown {
        self.shown
            .get(&species)
            .copied()
            .unwrap_or_else(|| setup.species.get(species).map_or(Shown::Distribution, |it| it.view.show))
    }

    /// The key of a species' colour bar, whose limit depends on what is shown.
    pub fn colour_key(&self, setup: &Setup, species: usize) -> AxisKey {
        AxisKey(if self.quantity(setup, species) == Shown::Perturbation { "δf" } else { "f" }, species)
    }

    pub fn is_si(&self, setup: &Setup) -> bool {
        self.si && setup.units.is_some()
    }

    pub fn x_range(&self, setup: &Setup) -> [f64; 2] {
        self.range(X, [0.0, setup.length], [0.0, setup.length])
    }

    /// The setup's window, until the user zooms. Switching to log f, which is for the tails, shows all.
    pub fn v_range(&self, setup: &Setup, species: usize) -> [f64; 2] {
        let (own, mesh) = (&setup.species[species], setup.species[species].v_axis().range());
        let wants_tails =
            self.quantity(setup, species) == Shown::Logarithm && own.view.show != Shown::Logarithm;
        let window = own.view.v_range.filter(|_| !wants_tails && !self.whole_velocity_range);
        self.range(velocity(species), window.map_or(mesh, |window| inside(window, mesh)), mesh)
    }

    pub fn range(&self, key: AxisKey, usual: [f64; 2], bounds: [f64; 2]) -> [f64; 2] {
        self.zoom.get(&key).map_or(usual, |zoomed| inside(*zoomed, bounds))
    }

    /// A round limit that holds `magnitude` and all that came before it.
    pub fn limit(&self, key: AxisKey, magnitude: f64) -> f64 {
        let steady =
            || round_up(self.peaks.get(&key).map_or(magnitude, |peak| peak.max(magnitude)).max(1e-30));
        self.fixed_limits.get(&key).copied().unwrap_or_else(steady)
    }

    pub fn reset(&mut self) {
        (self.zoom, self.peaks, self.fixed_limits, self.fit_window) = Default::default();
    }

    pub fn remember_peaks(&mut self, frame: &Frame) {
        for (key, magnitude) in &frame.peaks {
            let peak = self.peaks.entry(*key).or_default();
            *peak = peak.max(round_up(*magnitude));
        }
    }

    pub(super) fn apply_zoom(&self, chart: &mut Chart) {
        let apply = |scale: &mut Scale| {
            scale.range =
                self.range(scale.key, scale.range, scale.bounds.unwrap_or([-f64::MAX / 4.0, f64::MAX / 4.0]));
        };
        [&mut chart.x, &mut chart.y].into_iter().for_each(apply);
        chart.side.iter_mut().for_each(|side| self.apply_zoom(side));
    }
}

/// `range`, slid and cut to lie within `bounds`.
fn inside(range: [f64; 2], [low, high]: [f64; 2]) -> [f64; 2] {
    if range[1] - range[0] >= high - low {
        return [low, high];
    }
    let shift = (low - range[0]).max(0.0) + (high - range[1]).min(0.0);
    range.map(|end| end + shift)
}
