//! What the panels against x and v share.

use crate::{
    numerics::max_abs,
    plots::{
        Need, Panel, Run, Scene, axis_keys,
        figure::{AxisKey, Chart, Colour, Curve, Mark, Pen, Scale, heights},
        frame::SpeciesFrame,
    },
    setup::Shown,
};

/// The end of an axis over the limit of its curves.
pub const HEADROOM: f64 = 1.08;
/// The most decades of ⟨f⟩ on a logarithmic scale.
const MOST_DECADES: f64 = 8.0;

impl Scene<'_> {
    pub(super) fn x_scale(&self, run: &Run) -> Scale {
        let whole_box = [0.0, run.setup().length];
        let quantity = if run.frame.frame_speed == 0.0 { "x" } else { "x − vₚₕt" };
        Scale::new(axis_keys::X, quantity, self.units(run).length, whole_box).within(whole_box)
    }

    /// Whether a panel against x must leave room on its right, to line up with a picture of phase space.
    pub(super) fn is_under_phase_space(&self) -> bool {
        self.view.needs(Need::PhaseSpacePicture) && !self.is_comparing()
    }

    pub(super) fn v_scale(&self, run: &Run, species: usize) -> Scale {
        let range = self.view.v_range(run.setup(), species);
        let whole_mesh = run.setup().species[species].v_axis().range();
        Scale::new(axis_keys::velocity(species), "v", self.units(run).speed, range).within(whole_mesh)
    }

    /// The leading wave's phase speed and its label, if theory is on show. A standing wave has two.
    pub(super) fn phase_speeds(&self, run: &Run) -> Vec<(f64, String)> {
        let mut speeds = Vec::new();
        if let Some(root) = self.picked_root() {
            speeds.push((root.phase_speed(), "picked ω/k".into()));
        } else if self.view.theory
            && let Some((_, root)) = run.prediction.lead()
        {
            let speed = root.phase_speed();
            speeds.push((speed, "ω/k".into()));
            if run.prediction.is_mirrored && speed != 0.0 {
                speeds.push((-speed, "−ω/k".into()));
            }
        }
        speeds
    }

    /// ⟨f⟩ and its scale, which is logarithmic when phase space shows log f.
    pub(super) fn average_curves(&self, run: &Run, species: usize) -> (Scale, Vec<Curve>) {
        let initial = run.frame.species[species].initial.clone();
        let mut curves = vec![Curve::new("t = 0", Colour::Muted, initial).with(Pen::Dashed)];
        curves.extend(self.species_curves(run, species, "now", |frame| &frame.average));
        let unit = self.units(run).distribution;
        if self.view.quantity(run.setup(), species) != Shown::Logarithm {
            let key = axis_keys::average(species);
            let top = self.view.limit(key, max_abs(heights(&curves)));
            return (Scale::new(key, "⟨f⟩", unit, [0.0, HEADROOM * top]), curves);
        }
        for curve in &mut curves {
            for point in &mut curve.points {
                point[1] = point[1].log10();
            }
        }
        let scale = Scale::decades(AxisKey("log ⟨f⟩", species), "⟨f⟩", unit, heights(&curves), MOST_DECADES);
        (scale, curves)
    }

    /// One curve for each run that has the species. `name` is for a run that is compared with no other.
    pub(super) fn species_curves(
        &self,
        run: &Run,
        species: usize,
        name: &str,
        points: fn(&SpeciesFrame) -> &Vec<[f64; 2]>,
    ) -> Vec<Curve> {
        if !self.is_comparing() {
            let points = points(&run.frame.species[species]).clone();
            return vec![Curve::new(name, Colour::Species(species), points)];
        }
        let mut curves = Vec::new();
        for (run, label, colour) in self.compared() {
            if let Some(frame) = run.frame.species.get(species) {
                curves.push(Curve::new(label, colour, points(frame).clone()));
            }
        }
        curves
    }

    /// A chart against one species' velocity, with a line at each phase speed.
    pub(super) fn against_v(&self, run: &Run, panel: Panel, y: Scale, curves: Vec<Curve>) -> Chart {
        let title = panel.label(Some(run.setup()));
        let mut chart = Chart::new(title, self.v_scale(run, panel.index), y, curves);
        for (speed, label) in self.phase_speeds(run) {
            chart.marks.push(Mark::AtX(speed, label));
        }
        chart.marks.extend(self.pointed_speed.map(Mark::Now));
        chart
    }
}
