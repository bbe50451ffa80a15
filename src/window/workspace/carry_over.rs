//! How much of the view carries over from one run to the next.

use crate::{
    plots::{Panel, View, panels::start},
    setup::Setup,
};

/// To another run of the same experiment.
pub fn to_variation(view: &mut View, old: &Setup, new: &Setup) {
    // Panels that the new setup calls for appear, and the user's own choices stay.
    if view.panels == Panel::dashboard(old) {
        view.panels = Panel::dashboard(new);
    }
    if !have_same_axes(old, new) {
        view.zoom.retain(|key, _| start::AXES.contains(key));
    }
}

/// To another experiment, which has the view of its link, or else the one that it opens with.
pub fn to_experiment(old: &View, setup: &Setup, linked: Option<View>) -> View {
    let new = linked.unwrap_or_else(|| View { theory: old.theory, ..View::of(setup) });
    // SI units and cell edges stay on for a reader who has them on.
    View {
        si: old.si || new.si,
        cells: old.cells || new.cells,
        dark: old.dark,
        pixels: old.pixels.clone(),
        ..new
    }
}

/// Whether two setups span the same x, t and v, so that a zoom into one suits the other.
fn have_same_axes(old: &Setup, new: &Setup) -> bool {
    let v_ends =
        |setup: &Setup| setup.species.iter().map(|species| species.v_mesh().range()).collect::<Vec<_>>();
    old.x_mesh() == new.x_mesh() && old.scheme.end_time == new.scheme.end_time && v_ends(old) == v_ends(new)
}
