//! The panels, laid out, each with its few buttons.

use egui::{Align, Button, Id, Layout, RichText, Ui, UiBuilder, vec2};

use super::{
    Context,
    chart::{self, Gesture},
    paint,
};
use crate::{
    plots::{
        Panel,
        figure::{
            Chart,
            draw::place,
            shape::{Rect, Style},
        },
    },
    setup::{Setup, Shown},
    window::workspace::Message,
};

/// The most pixels along one side of a picture of phase space.
const LARGEST_PICTURE: f32 = 2048.0;
const ENLARGE_WIDTH: f32 = 24.0;
const QUANTITY_WIDTH: f32 = 170.0;
const QUANTITIES: [(Shown, &str, &str); 3] = [
    (Shown::Distribution, "f", "The distribution function"),
    (Shown::Perturbation, "f−⟨f⟩", "f minus its average over x, which shows small waves"),
    (Shown::Logarithm, "log f", "f on a logarithmic scale, which shows the tails"),
];

pub fn show(ui: &mut Ui, cx: &mut Context) {
    let (area, view) = (ui.available_rect_before_wrap(), cx.view.clone());
    let scene = cx.workspace.scene(&view);
    let slots = scene.layout();
    if slots.is_empty() {
        ui.centered_and_justified(|ui| ui.weak("No panel is on show. Choose some under View, Panels."));
    }
    let roominess =
        (area.height() / 58.0).min(area.width() / 92.0) * if slots.len() == 1 { 1.25 } else { 1.0 };
    let em = roominess.clamp(12.0, 17.0).round();
    cx.view.pixels.clear();
    cx.window.textures.begin_frame();
    for (index, slot) in slots.iter().enumerate() {
        let (chart, bounds) = (scene.chart(slot.panel, slot.run), paint::from_egui(area).part(slot.place));
        let phase_space = slot.panel.pictured_species();
        let has_choices = phase_space.is_some() && slot.run == 0 && bounds.width() > 2.4 * QUANTITY_WIDTH;
        let style = Style {
            em,
            dark: view.dark,
            reserved: ENLARGE_WIDTH + if has_choices { QUANTITY_WIDTH } else { 0.0 },
        };
        for (part, placed) in place(&chart, bounds, style).iter().enumerate() {
            let gesture = chart::show(ui, cx, Id::unique(("chart", index, part)), placed);
            let Some(species) = phase_space.filter(|_| part == 0 && slot.run == 0) else { continue };
            let sides = [placed.plot.width(), placed.plot.height()]
                .map(|side| (side * ui.pixels_per_point()).clamp(1.0, LARGEST_PICTURE));
            cx.view.pixels.insert(species, sides.map(|side| side.round() as usize));
            match gesture {
                Some(Gesture::Click([x, v])) => cx.send(Message::DropTracer { species, x, v }),
                // Its first click has dropped one.
                Some(Gesture::DoubleClick) => cx.send(Message::RemoveTracers(1)),
                None => {}
            }
        }
        let corner = Rect {
            left: bounds.right - style.reserved,
            top: bounds.top + 0.15 * em,
            bottom: bounds.top + 1.75 * em,
            ..bounds
        };
        let mut ui = ui.new_child(
            UiBuilder::new()
                .id_salt(index)
                .max_rect(paint::to_egui(corner))
                .layout(Layout::right_to_left(Align::Center)),
        );
        buttons(&mut ui, cx, slot.panel, &chart, has_choices);
    }
}

fn buttons(ui: &mut Ui, cx: &mut Context, panel: Panel, chart: &Chart, has_choices: bool) {
    let spacing = ui.spacing_mut();
    (spacing.item_spacing.x, spacing.button_padding, spacing.interact_size.y) = (2.0, vec2(4.0, 1.0), 17.0);
    let is_enlarged = cx.view.enlarged.is_some();
    let (icon, label) = if is_enlarged {
        ("✕", "Back to all panels".into())
    } else {
        ("⛶", format!("Enlarge {}", chart.title))
    };
    let response = ui.add(Button::new(RichText::new(icon).weak()).frame_when_inactive(false));
    response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, true, &label));
    if response.on_hover_text(label).clicked() {
        cx.view.enlarged = (!is_enlarged).then_some(panel);
    }
    if let (Some(species), Some(run), true) = (panel.species(), cx.workspace.runs.first(), has_choices) {
        quantity_buttons(ui, cx, run.setup(), species, chart);
    }
}

fn quantity_buttons(ui: &mut Ui, cx: &mut Context, setup: &Setup, species: usize, chart: &Chart) {
    let Some((_, scale)) = &chart.heatmap else { return };
    let is_fixed = cx.view.fixed_limits.contains_key(&scale.key);
    let hold = ui.selectable_label(is_fixed, RichText::new("hold").small());
    if hold
        .on_hover_text("Hold the colour limits as they are. Otherwise they rise with the signal.")
        .clicked()
        && cx.view.fixed_limits.remove(&scale.key).is_none()
    {
        cx.view.fixed_limits.insert(scale.key, scale.shown(scale.range[1]) / scale.unit.factor);
    }
    ui.add_space(8.0);
    for (shown, label, tooltip) in QUANTITIES.into_iter().rev() {
        if ui
            .selectable_label(cx.view.quantity(setup, species) == shown, RichText::new(label).small())
            .on_hover_text(tooltip)
            .clicked()
        {
            cx.view.shown.insert(species, shown);
        }
    }
}
