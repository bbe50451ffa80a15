//! The implicit solver's iterations against time.

use crate::{
    numerics::greatest,
    plots::{
        Kind, Panel, Run, Scene,
        figure::{AxisKey, Chart, Colour, Scale, Unit, heights},
    },
    setup::FieldSolver,
};

pub const PANEL: Panel = Panel::new(&Kind {
    key: "iterations",
    label: "Solver iterations",
    description: "How many iterations the implicit scheme takes in each step.",
    opens_with: |setup| setup.scheme.solver != FieldSolver::Direct,
    ..Kind::USUAL
});

/// The axis holds at least this many iterations.
const FEWEST_SHOWN: f64 = 2.0;
/// The top of the axis over the most iterations.
const HEADROOM: f64 = 1.2;

pub fn chart(scene: &Scene, run: &Run, panel: Panel) -> Chart {
    if scene.runs.iter().all(|run| !run.setup().scheme.facts().has_field_solver) {
        let reason = "Only the implicit methods solve equations, so this run does not iterate.";
        return Chart::absent(panel.label(None), reason);
    }
    // The row at t = 0 follows no step.
    let curves =
        scene.of_each_run(Colour::Accent, |_, row| if row.dt > 0.0 { row.iterations } else { f64::NAN });
    let top = HEADROOM * greatest(heights(&curves)).max(FEWEST_SHOWN);
    let y = Scale::new(AxisKey("iterations", 0), "per step", Unit::NONE, [0.0, top]);
    scene.against_time(run, panel, y, curves)
}
