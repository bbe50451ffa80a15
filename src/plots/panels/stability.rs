//! The eigenvalues λΔt of the discrete operator, in the time scheme's region of stability.

use num_complex::Complex64;

use crate::{
    numerics::{max_abs, rounded},
    physics::{
        model::Offer,
        theory::cfl::{explicit_region, is_amplified},
    },
    plots::{
        Kind, Need, Panel, Scene,
        figure::{AxisKey, Chart, Colour, Curve, Pen, Scale, Unit},
    },
};

pub const PANEL: Panel = Panel::new(&Kind {
    key: "stability",
    label: "Stability region",
    description: "The operator's eigenvalues times the step, in the region where the scheme is stable.",
    needs: &[Need::Preview],
    asks: &[Offer::CflLimit],
    ..Kind::USUAL
});

/// The plot's radius holds at least this |λΔt|, so that the explicit scheme's region is in view.
const SMALLEST_RADIUS: f64 = 2.3;
/// The plot's radius over the largest |λΔt|.
const HEADROOM: f64 = 1.12;
/// The ranges of the axes, in units of that radius.
const REAL_RANGE: [f64; 2] = [-1.0, 0.25];
const IMAGINARY_RANGE: [f64; 2] = [-0.85, 0.85];
/// The implicit scheme is stable wherever Re λ ≤ 0. These corners, in the same units, lie far outside the plot.
const LEFT_HALF_PLANE: [[f64; 2]; 4] = [[0.0, -9.0], [0.0, 9.0], [-9.0, 9.0], [-9.0, -9.0]];

pub fn chart(scene: &Scene, panel: Panel) -> Chart {
    let title = panel.label(None);
    let waiting = "Finding the operator's eigenvalues…";
    let Some(preview) = scene.preview else { return Chart::absent(title, waiting) };
    let Some(spectrum) = &preview.spectrum else { return Chart::absent(title, waiting) };
    let cfl = preview.setup.nominal_cfl();
    let is_explicit = preview.setup.scheme.facts().has_cfl_limit;
    let (growing, stable): (Vec<_>, Vec<_>) =
        spectrum.eigenvalues.iter().map(|z| z * cfl).partition(|z| is_explicit && is_amplified(*z));
    let largest = max_abs(spectrum.eigenvalues.iter().map(|z| z.norm() * cfl));
    let radius = HEADROOM * largest.max(SMALLEST_RADIUS);
    let scaled = |pair: [f64; 2]| pair.map(|value| value * radius);

    let region = if is_explicit { points(&explicit_region()) } else { LEFT_HALF_PLANE.map(scaled).to_vec() };
    let mut curves = vec![
        Curve::new("stable", Colour::Good, region).with(Pen::Area),
        Curve::new("eigenvalues", Colour::Accent, points(&stable)).with(Pen::Dots),
    ];
    if !growing.is_empty() {
        curves.push(Curve::new("growing", Colour::Danger, points(&growing)).with(Pen::Dots));
    }
    let x = Scale::new(AxisKey("λ", 0), "Re λΔt", Unit::NONE, scaled(REAL_RANGE));
    let y = Scale::new(AxisKey("λ", 1), "Im λΔt", Unit::NONE, scaled(IMAGINARY_RANGE));
    let mut chart = Chart::new(title, x, y, curves);

    let limit = if is_explicit {
        format!("predicted limit {}", rounded(spectrum.explicit_limit(), 3))
    } else if !preview.setup.scheme.facts().is_shift {
        "no limit".into()
    } else {
        "no limit: a shift amplifies nothing".into()
    };
    let colour = if growing.is_empty() { Colour::Ink } else { Colour::Danger };
    chart.notes.extend(scene.view.theory.then(|| (format!("CFL {}, {limit}", rounded(cfl, 3)), colour)));
    chart
}

fn points(numbers: &[Complex64]) -> Vec<[f64; 2]> {
    numbers.iter().map(|z| [z.re, z.im]).collect()
}
