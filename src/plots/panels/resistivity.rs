//! The anomalous resistivity η against time.

use crate::{
    numerics::extent,
    plots::{
        Panel, Run, Scene,
        figure::{AxisKey, Chart, Colour, Mark, Scale, heights, padded},
        panel::{Kind, Place, Subject},
        regimes,
    },
};

pub const PANEL: Panel = Panel::new(&Kind {
    key: "resistivity",
    label: "Resistivity",
    description: "How fast the waves make the mean current decay, with the regimes of the instability.",
    needs: &[],
    place: Place::Anywhere,
    opens_with: |setup| setup.starts_with_current(),
    chart: Subject::Run(chart),
});

/// The room above the curves for the regimes' names, as a share of the curves' range.
const LABEL_ROOM: f64 = 0.25;
const REGIME_COLOURS: [Colour; 4] = [Colour::Muted, Colour::Good, Colour::Warning, Colour::Danger];

fn chart(scene: &Scene, run: &Run) -> Chart {
    let curves = scene.of_each_run(Colour::Accent, |_, row| row.resistivity);
    if run.history.rows().len() > 1 && !heights(&curves).any(f64::is_finite) {
        let reason = "Resistivity is how fast the mean current decays, and this plasma carries none. \
                      Give a species a drift.";
        return Chart::absent(PANEL.label(None), reason);
    }
    let [low, high] = extent(heights(&curves).chain([0.0]));
    let range = padded([low, high + LABEL_ROOM * (high - low)]);
    let y = Scale::new(AxisKey("η", 0), "η", scene.units(run).resistivity, range);
    let mut chart = scene.against_time(run, PANEL, y, curves);
    if scene.view.theory
        && let Some((lead, _)) = run.prediction.lead()
    {
        for ((name, times), colour) in regimes(&run.history, lead).into_iter().zip(REGIME_COLOURS) {
            chart.marks.push(Mark::Span(times, name.into(), colour));
        }
    }
    chart
}
