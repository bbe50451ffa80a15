//! The resistivity of each of an ensemble's members against time.

use crate::plots::{
    Kind, Need, Panel, Scene,
    ensemble::{against_time, waiting},
    figure::{Chart, Colour, Curve, Pen, thinned},
};

pub const PANEL: Panel = Panel::new(&Kind {
    key: "ensemble-members",
    label: "Ensemble members",
    description: "The resistivity of each of the ensemble's members against time.",
    needs: &[Need::Ensemble],
    ..Kind::USUAL
});

const TITLE: &str = "Every member";
/// Drawing more members than this adds nothing to the picture.
const MOST_DRAWN: usize = 100;
/// With more members than this, each is drawn faintly.
const MOST_SOLID: usize = 3;
/// There are many curves, so each gets this many times fewer points than usual.
const THINNING: usize = 3;

pub fn chart(scene: &Scene, _: Panel) -> Chart {
    let Some(statistics) = scene.ensemble_of_at_least(1) else { return waiting(TITLE) };
    let pen = if statistics.members.len() > MOST_SOLID { Pen::Faint } else { Pen::Solid };
    let mut curves = Vec::new();
    for values in statistics.members.values().take(MOST_DRAWN) {
        let points =
            statistics.times.iter().zip(values.iter()).map(|(time, value)| [*time, *value]).collect();
        curves.push(Curve::new("", Colour::Accent, thinned(points, scene.detail / THINNING)).with(pen));
    }
    let unit = scene.ensemble_units(statistics).resistivity;
    against_time(scene, statistics, TITLE, "η", unit, curves)
}
