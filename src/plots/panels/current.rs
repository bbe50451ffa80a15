//! The mean current against time, as a share of its first value.

use crate::plots::{
    Kind, Panel, Run, Scene,
    figure::{AxisKey, Chart, Colour, Scale, Unit, heights, padded},
};

pub const PANEL: Panel = Panel::new(&Kind {
    key: "current",
    label: "Current",
    description: "The share of the mean current that is left.",
    ..Kind::USUAL
});

/// The axis always holds these shares, so that a current that stays looks level.
const ALWAYS_SHOWN: [f64; 2] = [0.99, 1.0];

pub fn chart(scene: &Scene, run: &Run, panel: Panel) -> Chart {
    if !run.setup().species.starts_with_current() {
        return Chart::absent(
            panel.label(None),
            "This plasma starts with no current. Give a species a drift.",
        );
    }
    let curves =
        scene.of_each_run(Colour::Accent, |run, row| row.mean_current / run.history.rows()[0].mean_current);
    let y =
        Scale::new(AxisKey("J", 0), "share left", Unit::NONE, padded(heights(&curves).chain(ALWAYS_SHOWN)));
    scene.against_time(run, panel, y, curves)
}
