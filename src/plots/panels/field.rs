//! The electric field and the density perturbations against x.

use crate::{
    numerics::max_abs,
    plots::{
        Kind, Panel, Place, Run, Scene,
        axis_keys::{DENSITY, FIELD},
        figure::{Chart, Colour, Curve, Scale, heights, round_up},
        frame::SMALLEST_PEAK,
        profiles::HEADROOM,
    },
};

pub const PANEL: Panel = Panel::new(&Kind {
    key: "field",
    label: "Field and density",
    description: "The electric field and each species' density perturbation against x.",
    place: Place::UnderPhaseSpace,
    opens_with: |_| true,
    ..Kind::USUAL
});

/// The field's present level is its largest over this time, in 1/ωₚₑ, which is about a plasma period.
const RECENT_TIME: f64 = 7.0;
/// The axes follow it down by no more than this, so that a field that has gone looks gone.
const MOST_DECADES: f64 = 2.0;

pub fn chart(scene: &Scene, run: &Run, panel: Panel) -> Chart {
    let units = scene.units(run);
    let decay = decay_in_whole_decades(run);
    let symmetric_scale = |key, quantity, unit, curves: &[Curve]| {
        let now = max_abs(heights(curves)).max(SMALLEST_PEAK);
        let limit = HEADROOM * (decay * scene.view.limit(key, now)).max(round_up(now));
        Scale::new(key, quantity, unit, [-limit, limit])
    };
    let curves = scene.curves(Colour::Ink, |run| Some(run.frame.field.clone()));
    let y = symmetric_scale(FIELD, "E", units.field, &curves);
    let mut chart = Chart { title: "Field".into(), ..scene.against_x(run, panel, y, curves) };
    if !scene.is_comparing() {
        chart.curves[0].name = "E".into();
        for (index, species) in run.frame.species.iter().enumerate() {
            let name = format!("δn {}", run.setup().species[index].name);
            let density = Curve::new(name, Colour::Species(index), species.density.clone());
            chart.curves.push(Curve { on_right: true, ..density });
        }
        chart.right = Some(symmetric_scale(DENSITY, "δn", units.density, &chart.curves[1..]));
    }
    chart
}

/// The factor by which the field has fallen from its peak: 1, 0.1 or 0.01. The axes follow in
/// such steps, so that a damped wave is seen to shrink and yet stays visible.
fn decay_in_whole_decades(run: &Run) -> f64 {
    let most_energy_since =
        |time: f64| max_abs(run.history.between([time, run.time()]).iter().map(|row| row.field_energy));
    // Where all waves are slow, the axes keep to the whole run so far.
    let recent = if run.setup().field_law.has_plasma_oscillation() { RECENT_TIME } else { run.time() };
    let energy_ratio = most_energy_since(0.0) / most_energy_since(run.time() - recent);
    // The energy goes as E².
    let decades = (0.5 * energy_ratio.log10()).floor();
    if decades.is_finite() { 10f64.powf(-decades.min(MOST_DECADES)) } else { 1.0 }
}
