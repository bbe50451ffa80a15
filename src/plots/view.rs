//! The user's choices about what is shown.

use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

use super::{
    Frame, Need, Panel,
    axis_keys::{X, velocity},
};
use crate::{
    plots::figure::{AxisKey, Chart, Colour, Curve, Pen, round_up},
    setup::{Setup, Shown},
};

/// The dot that a sketch starts from, over the usual size. The edge of the plot hides half of it.
const START_SIZE: f32 = 2.6;
/// Keeps the limit of a scale above zero.
const SMALLEST_LIMIT: f64 = 1e-30;
/// The bounds of an axis that has none. Their difference is still a finite number.
const NO_BOUNDS: [f64; 2] = [-f64::MAX / 4.0, f64::MAX / 4.0];

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct View {
    pub panels: Vec<Panel>,
    /// One panel that fills the page for now.
    pub enlarged: Option<Panel>,
    /// On a small screen the panels are shown a few at a time.
    pub paging: Option<Paging>,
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
    /// The ω and γ of the root that the user has picked in the complex plane.
    pub root: Option<[f64; 2]>,
    pub sketch: Option<Sketch>,
    /// Overrules the setup's velocity windows, to show a blow-up where it starts.
    pub whole_velocity_range: bool,
    /// Shows what linear theory predicts.
    pub theory: bool,
    /// A lesson waits for a prediction, which the curves of theory against k would give away.
    pub awaits_answer: bool,
    pub si: bool,
    /// Shows the edges of the cells in phase space.
    pub cells: bool,
    /// Phase space moves along with the leading wave.
    pub wave_frame: bool,
    pub dark: bool,
}

/// What a reader predicts that a panel will show.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sketch {
    pub panel: Panel,
    /// The panel's y axis keeps to these values, so that the sketch stays where it was drawn.
    pub range: [f64; 2],
    /// By rising x, on the panel's own scales.
    pub points: Vec<[f64; 2]>,
}

impl Sketch {
    pub(super) fn add_to(&self, chart: &mut Chart) {
        let range = if chart.y.is_log { self.range.map(f64::log10) } else { self.range };
        if chart.y.can_show(range) {
            chart.y.range = range;
        }
        // A run that waits at its start is one point, from which the reader can draw.
        let starts = chart.curves.iter().filter(|curve| curve.points.len() == 1);
        let dot = |start: &Curve| Curve { name: String::new(), ..start.clone() }.dots(START_SIZE);
        let dots = Vec::from_iter(starts.map(dot));
        chart.curves.extend(dots);
        chart.curves.push(Curve::new("your sketch", Colour::Warning, self.points.clone()).with(Pen::Crayon));
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Paging {
    pub columns: usize,
    pub per_page: usize,
    /// From 0.
    pub page: usize,
}

impl View {
    /// What the user has chosen, without what follows from the run or the screen.
    pub fn choices(&self) -> Self {
        Self {
            peaks: BTreeMap::new(),
            pixels: BTreeMap::new(),
            paging: None,
            sketch: None,
            awaits_answer: false,
            whole_velocity_range: false,
            dark: false,
            ..self.clone()
        }
    }

    pub fn shown_panels(&self) -> Vec<Panel> {
        if let Some(panel) = self.enlarged {
            return vec![panel];
        }
        let mut panels = self.panels.clone();
        let Some(Paging { per_page, page, .. }) = self.paging else { return panels };
        // Only the first species' panels go ahead of the rest.
        let rank = |panel: &Panel| if panel.index == 0 { panel.kind.rank } else { u8::MAX };
        let sketched = self.sketch.as_ref().map(|sketch| sketch.panel);
        panels.sort_by_key(|panel| (Some(*panel) != sketched, rank(panel)));
        panels.into_iter().skip(page % self.page_count() * per_page).take(per_page).collect()
    }

    pub fn page_count(&self) -> usize {
        self.paging.map_or(1, |paging| self.panels.len().div_ceil(paging.per_page).max(1))
    }

    pub fn shows(&self, panel: Panel) -> bool {
        self.shown_panels().contains(&panel)
    }

    /// Whether any panel on show has this need.
    pub fn needs(&self, need: Need) -> bool {
        self.shown_panels().iter().any(|panel| panel.needs(need))
    }

    pub fn quantity(&self, setup: &Setup, species: usize) -> Shown {
        if let Some(chosen) = self.shown.get(&species) {
            return *chosen;
        }
        setup.species.get(species).map_or(Shown::Distribution, |species| species.view.show)
    }

    /// The key of a species' colour bar, whose limit depends on what is shown.
    pub fn colour_key(&self, setup: &Setup, species: usize) -> AxisKey {
        let name = if self.quantity(setup, species) == Shown::Perturbation { "δf" } else { "f" };
        AxisKey(name, species)
    }

    pub fn is_si(&self, setup: &Setup) -> bool {
        self.si && setup.units.is_some()
    }

    pub fn x_range(&self, setup: &Setup) -> [f64; 2] {
        self.range(X, [0.0, setup.length], [0.0, setup.length])
    }

    /// The setup's window, until the user zooms. Switching to log f, which is for the tails, shows all.
    pub fn v_range(&self, setup: &Setup, species: usize) -> [f64; 2] {
        let own = &setup.species[species];
        let mesh = own.v_mesh().range();
        let wants_tails =
            self.quantity(setup, species) == Shown::Logarithm && own.view.show != Shown::Logarithm;
        let usual = match own.view.v_range {
            Some(window) if !wants_tails && !self.whole_velocity_range => inside(window, mesh),
            _ => mesh,
        };
        self.range(velocity(species), usual, mesh)
    }

    /// An axis's range: the user's zoom, kept within `bounds`, or else the `usual` one.
    pub fn range(&self, key: AxisKey, usual: [f64; 2], bounds: [f64; 2]) -> [f64; 2] {
        self.zoom.get(&key).map_or(usual, |zoomed| inside(*zoomed, bounds))
    }

    /// A round limit that holds `magnitude` and all that came before it.
    pub fn limit(&self, key: AxisKey, magnitude: f64) -> f64 {
        if let Some(fixed) = self.fixed_limits.get(&key) {
            return *fixed;
        }
        let largest = self.peaks.get(&key).map_or(magnitude, |peak| peak.max(magnitude));
        round_up(largest.max(SMALLEST_LIMIT))
    }

    pub fn reset(&mut self) {
        self.zoom.clear();
        self.peaks.clear();
        self.fixed_limits.clear();
        self.fit_window = None;
        self.root = None;
    }

    pub fn remember_peaks(&mut self, frame: &Frame) {
        for (key, magnitude) in &frame.peaks {
            let peak = self.peaks.entry(*key).or_default();
            *peak = peak.max(round_up(*magnitude));
        }
    }

    pub(super) fn apply_zoom(&self, chart: &mut Chart) {
        for scale in [&mut chart.x, &mut chart.y] {
            let range = self.range(scale.key, scale.range, scale.bounds.unwrap_or(NO_BOUNDS));
            // A zoom that came in a link may be anything.
            if scale.can_show(range) {
                scale.range = range;
            }
        }
        if let Some(side) = &mut chart.side {
            self.apply_zoom(side);
        }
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
