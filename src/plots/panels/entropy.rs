//! The entropy that collisions make, against time.

use crate::{
    physics::{model::Offer, simulation::columns_of},
    plots::{
        Kind, Panel, Run, Scene,
        figure::{AxisKey, Chart, Colour, Scale, Unit, heights, padded},
    },
    setup::Species,
};

pub const PANEL: Panel = Panel::new(&Kind {
    key: "entropy",
    label: "Entropy",
    description: "The rise since the start in −∫f ln f, for each particle. Only collisions and the mesh can raise it.",
    opens_with: |setup| setup.is_collisional(),
    asks: &[Offer::Distribution],
    ..Kind::USUAL
});

pub fn chart(scene: &Scene, run: &Run, panel: Panel) -> Chart {
    if scene.runs.iter().all(|run| !run.setup().is_collisional()) {
        let reason =
            "Entropy is recorded once a species has collisions. Give it some, even at a frequency of 0.";
        return Chart::absent(panel.label(None), reason);
    }
    let curves = if scene.is_comparing() {
        let whole = |run: &Run| rise(scene, run, 0..run.setup().species.len());
        scene.curves(Colour::Ink, |run| run.setup().is_collisional().then(|| whole(run)))
    } else {
        run.curve_of_each_species(|index| rise(scene, run, index..index + 1))
    };
    let y = Scale::new(AxisKey("entropy", 0), "ΔS/N", Unit::NONE, padded(heights(&curves)));
    scene.against_time(run, panel, y, curves)
}

/// The entropy that some species have gained, over their particles.
fn rise(scene: &Scene, run: &Run, species: std::ops::Range<usize>) -> Vec<[f64; 2]> {
    let start = &run.history.rows()[0];
    let particles: f64 = start.species[species.clone()].iter().map(|species| species.particles).sum();
    let setup = run.setup();
    let column = |species: &Species| columns_of(setup).find(&format!("entropy_{}", species.name));
    let columns = Vec::from_iter(setup.species[species].iter().filter_map(column));
    scene.series(run, |row| {
        columns.iter().map(|it| (it.read)(row) - (it.read)(start)).sum::<f64>() / particles
    })
}
