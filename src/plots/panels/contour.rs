//! The plane of complex v, with the pole at ω/k and Landau's contour.

use std::f64::consts::PI;

use crate::{
    numerics::{greatest, midpoints},
    physics::model::Offer,
    plots::{
        Kind, Need, Panel, Scene,
        figure::{AxisKey, Chart, Colour, Curve, Pen, Scale, round_up},
    },
};

pub const PANEL: Panel = Panel::new(&Kind {
    key: "contour",
    label: "Landau's contour",
    description: "The plane of complex v, where the path of the integral over v must stay under the pole at ω/k.",
    needs: &[Need::Plane],
    asks: &[Offer::LinearTheory],
    ..Kind::USUAL
});

/// The picture holds F down to this share of its peak.
const FAINTEST: f64 = 1e-4;
/// The axes reach this many times as far as the pole.
const MARGIN: f64 = 1.5;
/// The least reach of Im v, as a share of that of Re v.
const LEAST_HEIGHT: f64 = 0.2;
/// The detour's radii, as shares of the reach along each axis.
const DETOUR_ACROSS: f64 = 0.05;
const DETOUR_DOWN: f64 = 0.12;
const ARC_POINTS: usize = 24;
/// F is drawn up to this share of the height.
const PROFILE_HEIGHT: f64 = 0.8;

pub fn chart(scene: &Scene, panel: Panel) -> Chart {
    let title = panel.label(None);
    let plane = match scene.plane() {
        Ok(plane) => plane,
        Err(reason) => return Chart::absent(title, reason),
    };
    let Some(root) = plane.chosen(scene.view.root) else {
        return Chart::absent(title, "This plasma has no root at this k, and so no pole.");
    };
    let pole = [root.omega / root.k, root.gamma / root.k];
    let peak = greatest(plane.background.iter().map(|[_, f]| *f));
    let held = plane.background.iter().filter(|[_, f]| *f > FAINTEST * peak).map(|[v, _]| v.abs());
    let width = round_up(greatest(held.chain([MARGIN * pole[0].abs()])));
    let height = round_up((MARGIN * pole[1].abs()).max(LEAST_HEIGHT * width));
    let profile = plane.background.iter().map(|[v, f]| [*v, PROFILE_HEIGHT * height * f / peak]);
    let curves = vec![
        Curve::new("f on the axis", Colour::Species(0), profile).with(Pen::Dashed),
        Curve::new("contour", Colour::Ink, path(pole, width, height)),
        Curve::new("pole ω/k", Colour::Warning, [pole]).dots(2.0),
    ];
    let unit = scene.units_of(&plane.setup).speed;
    let x = Scale::new(AxisKey("contour", 0), "Re v", unit, [-width, width]);
    let y = Scale::new(AxisKey("contour", 1), "Im v", unit, [-height, height]);
    let mut chart = Chart::new(title, x, y, curves);
    let note = if root.grows() {
        "The wave grows, so the real axis is under the pole."
    } else {
        "The wave damps, so the path dips under the pole."
    };
    chart.notes.extend(scene.view.theory.then(|| (note.into(), Colour::Muted)));
    chart
}

/// The real axis, with a detour wherever it would not pass well under the pole.
fn path([x, y]: [f64; 2], width: f64, height: f64) -> Vec<[f64; 2]> {
    let across = DETOUR_ACROSS * width;
    let down = DETOUR_DOWN * height;
    let mut points = vec![[-width, 0.0], [x - across, 0.0]];
    points.extend(
        midpoints([PI, 2.0 * PI], ARC_POINTS)
            .map(|angle| [x + across * angle.cos(), (y + down * angle.sin()).min(0.0)]),
    );
    points.extend([[x + across, 0.0], [width, 0.0]]);
    points
}

#[test]
fn the_path_passes_under_the_pole_and_leaves_the_axis_only_when_it_must() {
    let lowest =
        |gamma: f64| crate::numerics::least(path([2.0, gamma], 5.0, 1.0).iter().map(|point| point[1]));
    assert!(lowest(-0.3) < -0.4 && lowest(0.0) < -0.1);
    assert_eq!(lowest(0.3), 0.0);
}
