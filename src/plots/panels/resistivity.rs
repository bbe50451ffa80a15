//! The anomalous resistivity η against time.

use crate::{
    numerics::extent,
    plots::{
        Kind, Panel, Run, Scene,
        figure::{AxisKey, Chart, Colour, Curve, Mark, Pen, Scale, heights, padded},
        regimes,
    },
};

pub const PANEL: Panel = Panel::new(&Kind {
    key: "resistivity",
    label: "Resistivity",
    description: "How fast friction and the waves make the mean current decay, with the regimes of the instability.",
    opens_with: |setup| setup.species.starts_with_current(),
    rank: 2,
    ..Kind::USUAL
});

/// The room above the curves for the regimes' names, as a share of the curves' range.
const LABEL_ROOM: f64 = 0.25;
const REGIME_COLOURS: [Colour; 4] = [Colour::Muted, Colour::Good, Colour::Warning, Colour::Danger];

pub fn chart(scene: &Scene, run: &Run, panel: Panel) -> Chart {
    let mut curves = scene.of_each_run(Colour::Accent, |_, row| row.resistivity);
    if run.history.rows().len() > 1 && !heights(&curves).any(f64::is_finite) {
        let reason = "Resistivity is how fast the mean current decays, and this plasma carries none. \
                      Give a species a drift.";
        return Chart::absent(panel.label(None), reason);
    }
    let classical = run.setup().species.classical_resistivity().filter(|_| !scene.is_comparing());
    if let Some(level) = classical {
        curves[0].name = "measured".into();
        let end = run.setup().scheme.end_time;
        curves.extend(anomalous_part(&curves[0], level, run.time()).filter(|_| scene.detail < usize::MAX));
        curves.push(Curve::new("classical", Colour::Ink, [[0.0, level], [end, level]]).with(Pen::Dashed));
    }
    let [low, high] = extent(heights(&curves).chain([0.0]));
    let range = padded([low, high + LABEL_ROOM * (high - low)]);
    let y = Scale::new(AxisKey("η", 0), "η", scene.units(run).resistivity, range);
    let mut chart = scene.against_time(run, panel, y, curves);
    if scene.view.theory
        && let Some((lead, _)) = run.prediction.lead()
    {
        for ((name, times), colour) in regimes(&run.history, lead).into_iter().zip(REGIME_COLOURS) {
            chart.marks.push(Mark::Span(times, name.into(), colour));
        }
    }
    chart
}

/// The area between the `measured` resistivity and the classical `level` under it, up to `time`.
fn anomalous_part(measured: &Curve, level: f64, time: f64) -> Option<Curve> {
    let so_far = measured.points.iter().filter(|[at, value]| *at <= time && value.is_finite());
    let mut outline: Vec<[f64; 2]> = so_far.map(|[at, value]| [*at, value.max(level)]).collect();
    outline.extend([[outline.last()?[0], level], [outline[0][0], level]]);
    Some(Curve::new("anomalous", Colour::Accent, outline).with(Pen::Area))
}
