//! ⟨f⟩, the distribution of one species averaged over x.

use crate::plots::{Kind, Panel, Run, Scene, Subject, figure::Chart};

pub const PANEL: Panel = Panel::new(&Kind {
    key: "average",
    label: "Averaged f(v)",
    description: "The distribution of one species averaged over x, now and at the start.",
    subject: Subject::Species,
    rank: 3,
    ..Kind::USUAL
});

pub fn chart(scene: &Scene, run: &Run, panel: Panel) -> Chart {
    let (y, curves) = scene.average_curves(run, panel.index);
    scene.against_v(run, panel, y, curves)
}
