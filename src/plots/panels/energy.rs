//! The energy that the field and the species exchange, against time.

use crate::{
    physics::diagnostics::record::Record,
    plots::{
        Kind, Panel, Run, Scene,
        figure::{AxisKey, Chart, Colour, Curve, Scale, heights, padded},
    },
};

pub const PANEL: Panel = Panel::new(&Kind {
    key: "energy",
    label: "Energy exchange",
    description: "The change since the start in the field's energy and in each species' kinetic energy.",
    ..Kind::USUAL
});

pub fn chart(scene: &Scene, run: &Run, panel: Panel) -> Chart {
    let mut curves = vec![Curve::new("field", Colour::Ink, change(scene, run, |row| row.field_energy))];
    curves.extend(
        run.curve_of_each_species(|index| change(scene, run, |row| row.species[index].kinetic_energy)),
    );
    if let Some(electrons) = &run.setup().species.without_f {
        let kinetic = |row: &Record| row.species.iter().map(|species| species.kinetic_energy).sum::<f64>();
        let points = change(scene, run, |row| row.total_energy - row.field_energy - kinetic(row));
        curves.push(Curve::new(&electrons.name, Colour::Species(run.setup().species.len()), points));
    }
    if run.setup().driver.is_some() || run.history.rows().iter().any(|row| row.driver_work != 0.0) {
        let name = if run.setup().driver.is_some() { "driver's work" } else { "from outside" };
        let points = change(scene, run, |row| row.driver_work);
        curves.push(Curve::new(name, Colour::Warning, points));
    }
    let y = Scale::new(AxisKey("energy", 0), "change", scene.units(run).energy, padded(heights(&curves)));
    scene.against_time(run, panel, y, curves)
}

/// How much an energy has changed since t = 0.
fn change(scene: &Scene, run: &Run, energy: impl Fn(&Record) -> f64) -> Vec<[f64; 2]> {
    scene.smooth_series(run, |row| energy(row) - energy(&run.history.rows()[0]))
}
