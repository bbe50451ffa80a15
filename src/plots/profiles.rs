//! What the panels against x and v share.

use crate::{
    numerics::max_abs,
    plots::{
        Need, Panel, Place, Run, Scene, axis_keys,
        figure::{AxisKey, Chart, Colour, Curve, Mark, Pen, Scale, heights},
        frame::{SMALLEST_PEAK, SpeciesFrame},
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

    /// A chart against x. Under a picture of phase space, it leaves room on its right to line up with that.
    pub(super) fn against_x(&self, run: &Run, panel: Panel, y: Scale, curves: Vec<Curve>) -> Chart {
        let has_picture = self.view.needs(Need::PhaseSpacePicture) && !self.is_comparing();
        let has_gutter = has_picture && panel.kind.place == Place::UnderPhaseSpace;
        Chart { has_gutter, ..Chart::new(panel.label(Some(run.setup())), self.x_scale(run), y, curves) }
    }

    /// How far an axis reaches to either side of `mean`, to hold the curves. That is at least `least_share` of it.
    pub(super) fn reach(&self, key: AxisKey, curves: &[Curve], mean: f64, least_share: f64) -> f64 {
        let departure = max_abs(heights(curves).map(|value| value - mean));
        HEADROOM * self.view.limit(key, departure.max(least_share * mean.abs()).max(SMALLEST_PEAK))
    }

    pub(super) fn v_scale(&self, run: &Run, species: usize) -> Scale {
        let range = self.view.v_range(run.setup(), species);
        let whole_mesh = run.setup().species[species].v_mesh().range();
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
        curves.extend(self.species_curves(species, |frame| &frame.average));
        if !self.is_comparing() {
            curves[1].name = "now".into();
        }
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

    /// One curve for each run that has the species.
    pub(super) fn species_curves(
        &self,
        species: usize,
        points: fn(&SpeciesFrame) -> &[[f64; 2]],
    ) -> Vec<Curve> {
        self.curves(Colour::Species(species), |run| Some(points(run.frame.species.get(species)?).to_vec()))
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
