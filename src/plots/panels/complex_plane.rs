//! The dielectric function over complex ω, with its roots and the fitted waves.

use crate::{
    numerics::rounded,
    physics::model::Offer,
    plots::{
        Kind, Need, Panel, Scene,
        axis_keys::{GAMMA, OMEGA},
        figure::{AxisKey, Chart, Colour, Curve, Pen, Scale, Unit},
        linear::Plane,
    },
};

pub const PANEL: Panel = Panel::new(&Kind {
    key: "complex-plane",
    label: "Complex plane",
    description: "The size of ε over complex ω, with its roots sized by amplitude and the fitted waves. Click a root to mark it.",
    needs: &[Need::Plane],
    asks: &[Offer::LinearTheory],
    ..Kind::USUAL
});

/// A root's dot, over the usual size: when it is not excited, and when it is the strongest.
const SMALLEST_DOT: f32 = 0.7;
const LARGEST_DOT: f32 = 2.0;
/// Sizes span this many decades of amplitude.
const DECADES: f64 = 3.0;
const TRAIL_SIZE: f32 = 0.5;

pub fn chart(scene: &Scene, panel: Panel) -> Chart {
    let plane = match scene.plane() {
        Ok(plane) => plane,
        Err(reason) => return Chart::absent(panel.label(None), reason),
    };
    let setup = &plane.setup;
    let units = scene.units_of(setup);
    let x = Scale::new(OMEGA, "ω", units.frequency, plane.omega_range);
    let y = Scale::new(GAMMA, "γ", units.frequency, plane.gamma_range);
    let [left, right] = scene.view.zoom.get(&OMEGA).copied().unwrap_or(plane.omega_range);
    let mut curves = vec![Curve::new("", Colour::Ink, [[left, 0.0], [right, 0.0]]).with(Pen::Faint)];
    if !plane.trail.is_empty() {
        curves.push(Curve::new("", Colour::Muted, plane.trail.clone()).dots(TRAIL_SIZE));
    }
    curves.extend(roots(scene, plane));
    if let Some(run) = scene.runs.first().filter(|run| run.setup() == &**setup)
        && let Some(index) = setup.place_of_mode(plane.n)
        && let Ok(fit) = scene.fit(run, index)
    {
        let waves = [&fit.lead].into_iter().chain(&fit.others);
        curves.push(
            Curve::new("fitted", Colour::Good, waves.map(|wave| [wave.omega, wave.gamma])).with(Pen::Rings),
        );
    }
    let title = format!("{}, k = {}", panel.label(None), rounded(plane.k * units.wave_number.factor, 3));
    let mut chart = Chart::new(title, x, y, curves);
    let (picture, limits) = plane.picture.clone();
    chart.heatmap =
        Some((picture, Scale { is_log: true, ..Scale::new(AxisKey::default(), "|ε|", Unit::NONE, limits) }));
    if let Some(root) = plane.chosen(scene.view.root).filter(|_| scene.view.theory) {
        let written = |part: f64| rounded(part * units.frequency.factor, 4).replace('-', "−");
        chart.note(format!("ω = {}, γ = {}", written(root.omega), written(root.gamma)), Colour::Warning);
    }
    chart.notes.extend(plane.caveats.iter().map(|caveat| (format!("Note: {caveat}"), Colour::Muted)));
    chart
}

/// A dot for each root, whose size follows the logarithm of its amplitude.
fn roots(scene: &Scene, plane: &Plane) -> Vec<Curve> {
    let largest = plane.excited.iter().map(|wave| wave.amplitude.norm()).fold(0.0, f64::max);
    let chosen = plane.chosen(scene.view.root);
    let mut dots = Vec::new();
    for root in &plane.roots {
        let wave = plane.excited.iter().find(|wave| wave.root == *root);
        let strength =
            wave.map_or(0.0, |wave| (1.0 + (wave.amplitude.norm() / largest).log10() / DECADES).max(0.0));
        let is_chosen = chosen.is_some_and(|chosen| (chosen.complex() - root.complex()).norm() == 0.0);
        let colour = if is_chosen { Colour::Warning } else { Colour::Ink };
        let name =
            if dots.iter().all(|dot: &Curve| dot.name.is_empty()) && !is_chosen { "roots" } else { "" };
        let size = SMALLEST_DOT + (LARGEST_DOT - SMALLEST_DOT) * strength as f32;
        dots.push(Curve::new(name, colour, [[root.omega, root.gamma]]).dots(size));
    }
    dots
}
