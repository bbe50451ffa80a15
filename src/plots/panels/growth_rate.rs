//! Linear theory's growth rate γ against wave number.

use crate::{
    numerics::{greatest, least},
    physics::{model::Offer, theory::Root},
    plots::{
        Kind, Need, Panel, Scene,
        figure::{AxisKey, Chart, Colour, Curve, Pen, Scale, heights, padded},
    },
};

pub const PANEL: Panel = Panel::new(&Kind {
    key: "growth-rate",
    label: "Growth rate against k",
    description: "The rate of growth or damping that linear theory gives at each wave number.",
    needs: &[Need::Preview],
    asks: &[Offer::LinearTheory],
    ..Kind::USUAL
});

/// If a wave grows faster than this, in ωₚₑ, the axis is fitted to the growth and cuts off strong damping.
const CLEAR_GROWTH: f64 = 0.01;
/// The axis then reaches this many times the fastest growth rate below zero.
const DAMPING_SHOWN: f64 = 1.5;

pub fn chart(scene: &Scene, panel: Panel) -> Chart {
    let title = panel.label(None);
    let (preview, branches) = match scene.dispersion() {
        Ok(theory) => theory,
        Err(reason) => return Chart::absent(title, reason),
    };
    let electrons = fastest_of(&branches.electron_right, &branches.electron_left);
    let ions = fastest_of(&branches.ion_right, &branches.ion_left);
    let mut curves = vec![
        Curve::new("electron waves", Colour::Species(0), electrons),
        Curve::new("ion waves", Colour::Species(1), ions),
    ];
    curves.retain(|curve| !curve.points.is_empty());
    if let [electron_waves, _] = &mut curves[..] {
        // Markers would pass for the modes' dots.
        electron_waves.pen = Pen::Dashed;
    }
    let gamma_range = gamma_range(&curves, preview.setup.species.starts_with_current());
    curves.push(Curve::new("", Colour::Muted, [[0.0, 0.0], [preview.k_max, 0.0]]).with(Pen::Faint));
    for (index, root) in preview.modes.iter().enumerate() {
        if let Some(root) = root {
            curves.push(Curve::new("", Colour::Mode(index), [[root.k, root.gamma]]).with(Pen::Dots));
        }
    }
    let units = scene.units_of(&preview.setup);
    let x = Scale::new(AxisKey("γ-k", 0), "k", units.wave_number, [0.0, preview.k_max]);
    let y = Scale::new(AxisKey("γ-k", 1), "γ", units.frequency, gamma_range);
    Chart::new(title, x, y, curves)
}

/// At each k, the larger γ of the wave that moves right and the wave that moves left.
fn fastest_of(right: &[Option<Root>], left: &[Option<Root>]) -> Vec<[f64; 2]> {
    let mut points = Vec::new();
    for (right, left) in right.iter().zip(left) {
        if let Some(root) = right.iter().chain(left).max_by(|a, b| a.gamma.total_cmp(&b.gamma)) {
            points.push([root.k, root.gamma]);
        }
    }
    points
}

fn gamma_range(curves: &[Curve], has_current: bool) -> [f64; 2] {
    // A current drives the ion waves, which come last. The electron waves' strong damping would dwarf them.
    let first = if has_current { curves.len().saturating_sub(1) } else { 0 };
    let lowest = least(heights(&curves[first..]));
    let highest = greatest(heights(curves).chain([0.0]));
    let floor = if highest > CLEAR_GROWTH { -DAMPING_SHOWN * highest } else { f64::MIN };
    padded([lowest.clamp(floor, 0.0), highest])
}
