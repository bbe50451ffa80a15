//! ⟨f⟩, the distribution of one species averaged over x.

use crate::plots::{
    Panel, Run, Scene,
    figure::Chart,
    panel::{Kind, Place, Subject},
};

pub const PANEL: Panel = Panel::new(&Kind {
    key: "average",
    label: "Averaged f(v)",
    description: "The distribution of one species averaged over x, now and at the start.",
    needs: &[],
    place: Place::Anywhere,
    opens_with: |_| false,
    chart: Subject::Species(chart),
});

fn chart(scene: &Scene, run: &Run, species: usize) -> Chart {
    let (y, curves) = scene.average_curves(run, species);
    scene.against_v(run, PANEL, species, y, curves)
}
