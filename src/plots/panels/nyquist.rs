//! The curve that ε traces as the phase speed runs along the real axis. Each turn round zero is a growing wave.

use num_complex::Complex64;

use crate::{
    numerics::rounded,
    physics::model::Offer,
    plots::{
        Kind, Need, Panel, Scene,
        figure::{AxisKey, Chart, Colour, Curve, Pen, Scale, Unit, padded},
        linear::Plane,
    },
};

pub const PANEL: Panel = Panel::new(&Kind {
    key: "nyquist",
    label: "Nyquist diagram",
    description: "The curve of ε at real frequencies, which winds round zero once for each growing wave. Point at it, or at f(v), to tie the two.",
    needs: &[Need::Plane],
    asks: &[Offer::LinearTheory],
    ..Kind::USUAL
});

/// Cold beams make ε enormous. Shrinking each distance from zero to asinh of itself keeps every angle.
fn compressed(epsilon: Complex64) -> [f64; 2] {
    let point = Complex64::from_polar(epsilon.norm().asinh(), epsilon.arg());
    [point.re, point.im]
}

/// The phase speed at which the curve comes nearest to a point of the plot.
pub fn speed_at(plane: &Plane, [x, y]: [f64; 2]) -> Option<f64> {
    let distance = |epsilon: &Complex64| {
        let [re, im] = compressed(*epsilon);
        (re - x).hypot(im - y)
    };
    plane.nyquist.iter().min_by(|a, b| distance(&a.1).total_cmp(&distance(&b.1))).map(|(speed, _)| *speed)
}

pub fn chart(scene: &Scene, panel: Panel) -> Chart {
    let title = panel.label(None);
    let plane = match scene.plane() {
        Ok(plane) => plane,
        Err(reason) => return Chart::absent(title, reason),
    };
    let points: Vec<[f64; 2]> = plane.nyquist.iter().map(|(_, epsilon)| compressed(*epsilon)).collect();
    let x_range = padded(points.iter().map(|[re, _]| *re).chain([0.0]));
    let y_range = padded(points.iter().map(|[_, im]| *im).chain([0.0]));
    let colour = match plane.winding_number {
        _ if !scene.view.theory => Colour::Ink,
        1.. => Colour::Danger,
        _ => Colour::Good,
    };
    let mut curves =
        vec![Curve::new("", Colour::Accent, points), Curve::new("zero", colour, [[0.0; 2]]).with(Pen::Dots)];
    let verdict = match plane.winding_number {
        0 => "stable".into(),
        1 => "one wave grows".into(),
        count => format!("{count} waves grow"),
    };
    let winding = (format!("Winding number {}: {verdict}", plane.winding_number), colour);
    let mut notes = Vec::from_iter(scene.view.theory.then_some(winding));
    let after = |speed: f64| plane.nyquist.get(plane.nyquist.partition_point(|(known, _)| *known < speed));
    if let Some((speed, epsilon)) = scene.pointed_speed.and_then(after) {
        curves.push(Curve::new("", Colour::Ink, [compressed(*epsilon)]).with(Pen::Rings));
        // Im ε = −π F′/k², so the curve crosses the real axis where F has a peak or a dip.
        let slope = if epsilon.im > 0.0 { "falls" } else { "rises" };
        notes.push((format!("At v = {}, f {slope}", rounded(*speed, 3)).replace('-', "−"), Colour::Ink));
    }
    let x = Scale::new(AxisKey("nyquist", 0), "Re ε, with large values drawn closer", Unit::NONE, x_range);
    let y = Scale::new(AxisKey("nyquist", 1), "Im ε", Unit::NONE, y_range);
    Chart { notes, ..Chart::new(title, x, y, curves) }
}
