//! The kurtosis of an ensemble's resistivity against time.

use crate::plots::{
    Kind, Need, Panel, Scene,
    ensemble::{FEWEST_FOR_STATISTICS, against_time, moment_curves, waiting},
    figure::{Chart, Unit},
};

pub const PANEL: Panel = Panel::new(&Kind {
    key: "ensemble-kurtosis",
    label: "Ensemble kurtosis",
    description: "The kurtosis of the members' resistivity against time, beside a Gaussian's.",
    needs: &[Need::Ensemble],
    ..Kind::USUAL
});

const TITLE: &str = "Kurtosis";
const GAUSSIAN_KURTOSIS: f64 = 3.0;

pub fn chart(scene: &Scene, _: Panel) -> Chart {
    let Some(statistics) = scene.ensemble_of_at_least(FEWEST_FOR_STATISTICS) else { return waiting(TITLE) };
    let curves = moment_curves(statistics, |summary| summary.kurtosis, GAUSSIAN_KURTOSIS);
    against_time(scene, statistics, TITLE, "kurtosis", Unit::NONE, curves)
}
