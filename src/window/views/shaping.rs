//! Shaping the lightest species' f(v) by hand: by its Maxwellians' handles, or by drawing over it.

use std::f64::consts::TAU;

use egui::{CollapsingHeader, CursorIcon, Id, Rect, Sense, Stroke, Ui, Vec2};

use super::{Context, chart::Gesture, paint, species_panel, theme, touch};
use crate::{
    plots::{
        figure::{Colour, draw::Placed, draw_over},
        panels::start,
    },
    setup::{Maxwellian, knobs, maxwellians_along},
};

/// In points.
const HANDLE_RADIUS: f32 = 6.0;
const GRIP: f32 = 22.0;
/// A Maxwellian is no narrower than this share of the axis, and no lower than that share of the other.
const NARROWEST: f64 = 0.012;
const LOWEST: f64 = 0.005;

pub fn show(ui: &mut Ui, cx: &mut Context) {
    controls(ui, cx);
    ui.separator();
    ui.weak("What you draw becomes a sum of up to six Maxwellians. The roots and the run follow your hand.");
}

pub fn controls(ui: &mut Ui, cx: &mut Context) {
    ui.weak("On “f(v) at the start”, drag a round handle to move a peak, or a square one to widen it. Drag anywhere else to draw.");
    ui.horizontal(|ui| touch::undo_buttons(ui, cx));
    CollapsingHeader::new("Or shape it by numbers").show(ui, |ui| {
        let before = cx.draft.clone();
        let index = before.species.lightest();
        species_panel::profile(ui, &mut cx.messages, cx.draft.edit_species(index), &before.species[index]);
        knobs::hold_new_current(&mut cx.draft, before.species.starts_with_current());
    });
}

/// Draws the handles over the panel, and follows the pointer.
pub fn shape_on(ui: &mut Ui, cx: &mut Context, placed: &Placed, gesture: Option<Gesture>) {
    let chart = placed.chart;
    let place = cx.draft.species.lightest();
    let mass = cx.draft.species[place].mass;
    let node_spacing = cx.draft.species[place].node_spacing();
    let narrowest = (NARROWEST * (chart.x.range[1] - chart.x.range[0])).max(2.5 * node_spacing);
    let mut parts = cx.draft.species[place].maxwellians.clone();
    if let Some(Gesture::Drag(movement)) = gesture {
        if cx.window.drawn.is_empty() {
            cx.window.drawn = start::profile(&cx.draft, chart.x.range);
        }
        draw_over(&mut cx.window.drawn, movement);
        parts = maxwellians_along(&cx.window.drawn, mass, narrowest);
        let points = cx.window.drawn.iter().map(|point| placed.point(*point).into()).collect();
        ui.painter()
            .with_clip_rect(paint::to_egui(placed.plot))
            .line(points, Stroke::new(2.0, theme::colour(ui, Colour::Warning)));
    } else {
        cx.window.drawn.clear();
        for (index, part) in parts.iter_mut().enumerate() {
            drag_handles(ui, placed, index, part, mass, narrowest);
        }
    }
    if !parts.is_empty() && parts != cx.draft.species[place].maxwellians {
        let had_current = cx.draft.species.starts_with_current();
        let species = cx.draft.edit_species(place);
        species.maxwellians = parts;
        species.distribution = None;
        knobs::hold_new_current(&mut cx.draft, had_current);
        // The axes would otherwise follow f, and run away from the pointer.
        cx.view.zoom.extend([&chart.x, &chart.y].map(|scale| (scale.key, scale.range)));
    }
}

fn drag_handles(
    ui: &mut Ui,
    placed: &Placed,
    index: usize,
    part: &mut Maxwellian,
    mass: f64,
    narrowest: f64,
) {
    let plot = paint::to_egui(placed.plot);
    for (is_peak, handle) in [true, false].into_iter().zip(start::handles(part, mass)) {
        let centre = plot.clamp(placed.point(handle).into());
        let label = format!("{} of Maxwellian {}", if is_peak { "Peak" } else { "Width" }, index + 1);
        // The keyboard has the numbers, so a handle takes no focus.
        let response =
            ui.interact(Rect::from_center_size(centre, Vec2::splat(GRIP)), Id::unique(&label), Sense::DRAG);
        response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Splitter, true, &label));
        let colour = theme::colour(
            ui,
            if response.hovered() || response.dragged() { Colour::Warning } else { Colour::Ink },
        );
        let shape = Rect::from_center_size(centre, Vec2::splat(2.0 * HANDLE_RADIUS));
        ui.painter().rect_filled(shape, if is_peak { HANDLE_RADIUS } else { 1.0 }, colour);
        let response = response.on_hover_and_drag_cursor(if is_peak {
            CursorIcon::Move
        } else {
            CursorIcon::ResizeHorizontal
        });
        let Some(pointer) = response.interact_pointer_pos().filter(|_| response.drag_delta() != Vec2::ZERO)
        else {
            continue;
        };
        let [v, f] = placed.value_at(plot.clamp(pointer).into());
        if is_peak {
            part.drift = v;
            part.density = f.max(LOWEST * placed.chart.y.range[1]) * TAU.sqrt() * part.thermal_speed(mass);
        } else {
            part.temperature = mass * (v - part.drift).max(narrowest).powi(2);
        }
        *part = part.tidied();
    }
}
