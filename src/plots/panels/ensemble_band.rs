//! The mean of an ensemble's resistivity against time, in a band of ±3σ.

use crate::plots::{
    Kind, Need, Panel, Scene,
    ensemble::{FEWEST_FOR_STATISTICS, against_time, series, waiting},
    figure::{Chart, Colour, Curve, Pen},
};

pub const PANEL: Panel = Panel::new(&Kind {
    key: "ensemble-band",
    label: "Ensemble mean",
    description: "The members' mean resistivity against time, in a band of three standard deviations.",
    needs: &[Need::Ensemble],
    ..Kind::USUAL
});

const TITLE: &str = "Mean and 3σ band";

pub fn chart(scene: &Scene, _: Panel) -> Chart {
    let Some(statistics) = scene.ensemble_of_at_least(FEWEST_FOR_STATISTICS) else { return waiting(TITLE) };
    let mean = series(statistics, |summary| summary.mean);
    let upper = series(statistics, |summary| summary.mean + 3.0 * summary.std);
    let lower = series(statistics, |summary| summary.mean - 3.0 * summary.std);
    let curves = vec![
        Curve::new("mean", Colour::Accent, mean),
        Curve::new("± 3σ", Colour::Muted, upper).with(Pen::Dashed),
        Curve::new("", Colour::Muted, lower).with(Pen::Dashed),
    ];
    let unit = scene.ensemble_units(statistics).resistivity;
    let mut chart = against_time(scene, statistics, TITLE, "η", unit, curves);
    for line in statistics.verdict() {
        chart.notes.push((line, Colour::Muted));
    }
    chart
}
