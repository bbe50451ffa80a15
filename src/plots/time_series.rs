//! What the panels against time share.

use crate::{
    physics::diagnostics::record::Record,
    plots::{
        Panel, Run, Scene,
        axis_keys::TIME,
        figure::{Chart, Colour, Curve, Mark, Pen, Scale, thinned},
    },
};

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
        let points = rows[first..end].iter().map(|row| [row.time, value(row)]).collect();
        thinned(points, self.detail)
    }

    /// The same quantity from every run. A run that is compared with no other has the colour `alone`.
    pub(super) fn of_each_run(&self, alone: Colour, value: impl Fn(&Run, &Record) -> f64) -> Vec<Curve> {
        let mut curves = Vec::new();
        for (run, label, colour) in self.compared_or(alone) {
            curves.push(Curve::new(label, colour, self.series(run, |row| value(run, row))));
        }
        curves
    }

    /// A chart with a line at the time on show, after which its curves are faint.
    pub(super) fn against_time(&self, run: &Run, panel: Panel, y: Scale, whole_curves: Vec<Curve>) -> Chart {
        // Curves that are exported as numbers have every point, and stay in one piece.
        let is_drawn = self.detail < usize::MAX;
        let mut curves = Vec::new();
        for mut curve in whole_curves {
            let past = curve.points.partition_point(|point| point[0] <= run.time());
            if is_drawn && curve.pen == Pen::Solid && past < curve.points.len() {
                let future = curve.points[past.saturating_sub(1)..].to_vec();
                curves.push(Curve::new("", curve.colour, future).with(Pen::Faint));
                curve.points.truncate(past);
            }
            curves.push(curve);
        }
        let x = Scale::new(TIME, "t", self.units(run).time, self.time_range()).within(self.time_range());
        let mut chart = Chart::new(panel.label(None), x, y, curves);
        chart.marks.push(Mark::Now(run.time()));
        chart
    }
}
