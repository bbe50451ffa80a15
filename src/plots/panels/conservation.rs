//! The errors in the conserved quantities against time.

use crate::plots::{
    Kind, Panel, Run, Scene,
    figure::{AxisKey, Chart, Colour, Scale, Unit, heights},
};

pub const PANEL: Panel = Panel::new(&Kind {
    key: "conservation",
    label: "Conservation",
    description: "The worst relative error so far in the total energy and in each species' particles.",
    opens_with: |_| true,
    ..Kind::USUAL
});

/// Errors are drawn no lower than the spacing of floating-point numbers.
const ROUND_OFF: f64 = 1e-16;
/// The axis always holds these values of log₁₀(error), so that round-off looks as small as it is.
const LEVELS_ALWAYS_SHOWN: [f64; 2] = [-16.0, -11.2];
const MOST_DECADES: f64 = 20.0;

pub fn chart(scene: &Scene, run: &Run, panel: Panel) -> Chart {
    let mut curves =
        scene.of_each_run(Colour::Ink, |run, row| row.energy_error(&run.history.rows()[0]).abs());
    if !scene.is_comparing() {
        curves[0].name = "energy".into();
        let error = |index| scene.series(run, |row| row.particle_error(&run.history.rows()[0], index).abs());
        curves.splice(..0, run.curve_of_each_species(error));
    }
    for curve in &mut curves {
        // Round-off jumps about from step to step and would draw as a solid block, so draw the worst so far.
        let mut worst = ROUND_OFF;
        for point in &mut curve.points {
            worst = worst.max(point[1]);
            point[1] = worst.log10();
        }
    }
    let quantity = if scene.is_comparing() { "worst energy error" } else { "worst relative error" };
    let levels = heights(&curves).chain(LEVELS_ALWAYS_SHOWN);
    let y = Scale::decades(AxisKey("error", 0), quantity, Unit::NONE, levels, MOST_DECADES);
    let mut chart = scene.against_time(run, panel, y, curves);
    if run.setup().scheme.degree == 1 {
        chart.note("Degree 1 cannot hold v², so it does not conserve energy.", Colour::Warning);
    }
    if !run.setup().field_law.keeps_energy_exactly() {
        chart.note("With Boltzmann electrons, energy holds only to the method's order.", Colour::Muted);
    }
    chart
}
