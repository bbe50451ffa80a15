//! The skewness of an ensemble's resistivity against time.

use crate::plots::{
    Kind, Need, Panel, Scene,
    ensemble::{FEWEST_FOR_STATISTICS, against_time, moment_curves, waiting},
    figure::{Chart, Unit},
};

pub const PANEL: Panel = Panel::new(&Kind {
    key: "ensemble-skewness",
    label: "Ensemble skewness",
    description: "The skewness of the members' resistivity against time, beside a Gaussian's.",
    needs: &[Need::Ensemble],
    ..Kind::USUAL
});

const TITLE: &str = "Skewness";
const GAUSSIAN_SKEWNESS: f64 = 0.0;

pub fn chart(scene: &Scene, _: Panel) -> Chart {
    let Some(statistics) = scene.ensemble_of_at_least(FEWEST_FOR_STATISTICS) else { return waiting(TITLE) };
    let curves = moment_curves(statistics, |summary| summary.skewness, GAUSSIAN_SKEWNESS);
    against_time(scene, statistics, TITLE, "skewness", Unit::NONE, curves)
}
