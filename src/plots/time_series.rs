//! What the panels against time share.

use crate::{
    numerics::interpolate::polynomial_at,
    physics::diagnostics::record::{Record, level_at},
    plots::{
        Panel, Run, Scene,
        axis_keys::TIME,
        figure::{Chart, Colour, Curve, Mark, Pen, Scale, thinned},
    },
    runs::check::Verdict,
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

    /// The same for a quantity that varies smoothly, with the curve filled in between long steps.
    pub(super) fn smooth_series(&self, run: &Run, value: impl Fn(&Record) -> f64) -> Vec<[f64; 2]> {
        let points = self.series(run, value);
        match self.times_between(run, &points) {
            Some(times) => times.into_iter().map(|time| [time, polynomial_at(&points, time)]).collect(),
            None => points,
        }
    }

    /// log₁₀|Eₙ| for entry `index` of the recorded modes. That has cusps, so it is Eₙ itself that is filled in.
    pub(super) fn mode_series(&self, run: &Run, index: usize) -> Vec<[f64; 2]> {
        let points = self.series(run, |row| row.modes[index].log_amplitude);
        match self.times_between(run, &points) {
            Some(times) => {
                times.into_iter().map(|time| [time, level_at(run.history.rows(), index, time)]).collect()
            }
            None => points,
        }
    }

    /// The times of `points` and some between each two, if the steps are long and there is room to draw more.
    fn times_between(&self, run: &Run, points: &[[f64; 2]]) -> Option<Vec<f64>> {
        const MOST_PARTS: usize = 8;
        let parts = (self.detail / points.len().max(1)).min(MOST_PARTS);
        // Exported numbers are the run's own.
        let is_drawn = self.detail < usize::MAX;
        // A stroke makes a jump, around which a polynomial would ring.
        let has_jumps = run.setup().events.first_jump().is_finite();
        if parts < 2 || !is_drawn || has_jumps || !run.history.has_every_step() || !run.setup().strides() {
            return None;
        }
        let mut times = Vec::new();
        for [[from, _], [to, _]] in points.array_windows() {
            times.extend((0..parts).map(|part| from + (to - from) * part as f64 / parts as f64));
        }
        times.extend(points.last().map(|[time, _]| *time));
        Some(times)
    }

    /// The same quantity from every run. A run that is compared with no other has the colour `alone`.
    pub(super) fn of_each_run(&self, alone: Colour, value: impl Fn(&Run, &Record) -> f64) -> Vec<Curve> {
        self.curves(alone, |run| Some(self.series(run, |row| value(run, row))))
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
        chart.marks.extend(doubt(run));
        chart.marks.extend(
            run.setup().events.iter().map(|event| Mark::AtX(event.time, event.effect.label().into())),
        );
        chart.marks.push(Mark::Now(run.time()));
        chart
    }
}

/// The times past which a check has left the run in doubt.
fn doubt(run: &Run) -> Option<Mark> {
    let (finding, label, colour) = match run.check.as_ref()?.verdict() {
        Verdict::Converged(_) => return None,
        Verdict::Unresolved(finding) => (finding, "in doubt", Colour::Warning),
        Verdict::Chaotic(finding) => (finding, "trends only", Colour::Muted),
    };
    Some(Mark::Doubt([finding.agrees_until, run.setup().scheme.end_time], label.into(), colour))
}
