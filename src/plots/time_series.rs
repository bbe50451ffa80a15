//! The panels along time.

use super::{Panel, Run, Scene, regimes::regimes, view::TIME};
use crate::{
    numerics::extent,
    physics::diagnostics::record::Record,
    plots::figure::{AxisKey, Chart, Colour, Curve, Mark, Pen, Scale, Unit, heights, padded, thinned},
};

/// Errors are drawn no lower than the spacing of floating-point numbers.
const ROUND_OFF: f64 = 1e-16;

impl Scene<'_> {
    fn time_range(&self) -> [f64; 2] {
        [0.0, self.runs.iter().map(|run| run.setup().scheme.end_time).fold(0.0, f64::max)]
    }

    /// A quantity over the visible times, with every spike however long the run.
    pub(super) fn series(&self, run: &Run, value: impl Fn(&Record) -> f64) -> Vec<[f64; 2]> {
        let [from, to] = self.view.range(TIME, self.time_range(), self.time_range());
        let rows = run.history.rows_and_spikes();
        // One more row at either end carries the curve to the edge of the plot.
        let first = rows.partition_point(|row| row.time < from).saturating_sub(1);
        let end = rows.len().min(rows.partition_point(|row| row.time <= to) + 1);
        thinned(rows[first..end].iter().map(|row| [row.time, value(row)]).collect(), self.detail)
    }

    /// Curves that fade after the time on show, under a line at that time.
    pub(super) fn against_time(&self, run: &Run, panel: Panel, y: Scale, whole: Vec<Curve>) -> Chart {
        let mut curves = Vec::new();
        for mut curve in whole {
            let cut = curve.points.partition_point(|point| point[0] <= run.time());
            if curve.pen == Pen::Solid && cut < curve.points.len() && self.detail < usize::MAX {
                curves.push(
                    Curve::new("", curve.colour, curve.points[cut.saturating_sub(1)..].to_vec())
                        .with(Pen::Faint),
                );
                curve.points.truncate(cut);
            }
            curves.push(curve);
        }
        let x = Scale::new(TIME, "t", self.units(run).time, self.time_range()).within(self.time_range());
        Chart { marks: vec![Mark::Now(run.time())], ..Chart::new(panel.label(None), x, y, curves) }
    }

    /// The same quantity from every run.
    pub(super) fn of_each_run(&self, alone: Colour, value: impl Fn(&Run, &Record) -> f64) -> Vec<Curve> {
        let curve = |(run, label, colour): (&Run, String, Colour)| {
            let (label, colour) = if self.is_comparing() { (label, colour) } else { (String::new(), alone) };
            Curve::new(label, colour, self.series(run, |row| value(run, row)))
        };
        self.compared().map(curve).collect()
    }

    pub(super) fn resistivity(&self, run: &Run) -> Chart {
        let curves = self.of_each_run(Colour::Accent, |_, row| row.resistivity);
        if run.history.rows().len() > 1 && !heights(&curves).any(f64::is_finite) {
            let reason = "Resistivity is how fast the mean current decays, and this plasma carries none. Give a species a drift.";
            return Chart::absent(Panel::Resistivity.label(None), reason);
        }
        let [low, high] = extent(heights(&curves).chain([0.0]));
        let scale = Scale::new(
            AxisKey("η", 0),
            "η",
            self.units(run).resistivity,
            padded([low, high + 0.25 * (high - low)]),
        );
        let mut chart = self.against_time(run, Panel::Resistivity, scale, curves);
        if let Some((lead, _)) = run.prediction.lead(run.setup()).filter(|_| self.view.theory) {
            let tints = [Colour::Muted, Colour::Good, Colour::Warning, Colour::Danger];
            chart.marks.extend(
                regimes(&run.history, lead)
                    .into_iter()
                    .zip(tints)
                    .map(|((name, range), tint)| Mark::Span(range, name.into(), tint)),
            );
        }
        chart
    }

    pub(super) fn conservation(&self, run: &Run) -> Chart {
        let mut curves =
            self.of_each_run(Colour::Ink, |run, row| row.energy_error(&run.history.rows()[0]).abs());
        if !self.is_comparing() {
            curves[0].name = "energy".into();
            for (index, species) in run.setup().species.iter().enumerate() {
                let points = self.series(run, |row| row.particle_error(&run.history.rows()[0], index).abs());
                curves.insert(index, Curve::new(&species.name, Colour::Species(index), points));
            }
        }
        for curve in &mut curves {
            // Round-off jumps about from step to step, and would draw as a solid block.
            let mut worst = ROUND_OFF;
            for point in &mut curve.points {
                worst = worst.max(point[1]);
                point[1] = worst.log10();
            }
        }
        let quantity = if self.is_comparing() { "worst energy error" } else { "worst relative error" };
        let scale = Scale::decades(
            AxisKey("error", 0),
            quantity,
            Unit::NONE,
            heights(&curves).chain([-16.0, -11.2]),
            20.0,
        );
        let mut chart = self.against_time(run, Panel::Conservation, scale, curves);
        if run.setup().scheme.degree == 1 {
            chart
                .notes
                .push(("Degree 1 cannot hold v², so it does not conserve energy.".into(), Colour::Warning));
        }
        chart
    }

    pub(super) fn energy(&self, run: &Run) -> Chart {
        let change = |name: &str, colour, of: &dyn Fn(&Record) -> f64| {
            Curve::new(name, colour, self.series(run, |row| of(row) - of(&run.history.rows()[0])))
        };
        let mut curves = vec![change("field", Colour::Ink, &|row| row.field_energy)];
        for (index, species) in run.setup().species.iter().enumerate() {
            curves.push(change(&species.name, Colour::Species(index), &|row| {
                row.species[index].kinetic_energy
            }));
        }
        curves.extend(
            run.setup()
                .driver
                .as_ref()
                .map(|_| change("driver's work", Colour::Warning, &|row| row.driver_work)),
        );
        let scale =
            Scale::new(AxisKey("energy", 0), "change", self.units(run).energy, padded(heights(&curves)));
        self.against_time(run, Panel::Energy, scale, curves)
    }

    pub(super) fn iterations(&self, run: &Run) -> Chart {
        if self.runs.iter().all(|run| run.setup().scheme.is_explicit()) {
            return Chart::absent(
                Panel::Iterations.label(None),
                "The explicit scheme solves no equations, so it does not iterate.",
            );
        }
        let curves =
            self.of_each_run(Colour::Accent, |_, row| if row.dt > 0.0 { row.iterations } else { f64::NAN });
        let scale = Scale::new(
            AxisKey("iterations", 0),
            "per step",
            Unit::NONE,
            [0.0, 1.2 * extent(heights(&curves))[1].max(2.0)],
        );
        self.against_time(run, Panel::Iterations, scale, curves)
    }
}
