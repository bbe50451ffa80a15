//! The panels, laid out, each with its few buttons.

use egui::{Align, Button, Id, Layout, RichText, Ui, UiBuilder, containers::menu::MenuButton, vec2};

use super::{
    Context,
    chart::{self, Gesture},
    fields, paint, prose, screen, shaping, touch,
};
use crate::{
    lessons::{Tool, course},
    plots::{
        Need, Paging, Panel, Scene,
        figure::{
            Chart,
            draw::place,
            draw_over,
            shape::{Rect, Style},
        },
        panels,
    },
    setup::{Setup, Shown},
    window::workspace::{AnalysisMessage, CourseMessage, RunsMessage},
};

/// The most pixels along one side of a picture of phase space.
const LARGEST_PICTURE: f32 = 2048.0;
/// Of the two buttons that every panel has.
const ENLARGE_WIDTH: f32 = 42.0;
const GUIDE_WIDTH: f32 = 380.0;
const QUANTITY_WIDTH: f32 = 170.0;
/// A narrower panel has no room for the quantity buttons beside its title.
const ROOM_FOR_QUANTITIES: f32 = 2.0 * QUANTITY_WIDTH;
const QUANTITIES: [(Shown, &str, &str); 3] = [
    (Shown::Distribution, "f", "The distribution function"),
    (Shown::Perturbation, "f−⟨f⟩", "f minus its average over x, which shows small waves"),
    (Shown::Logarithm, "log f", "f on a logarithmic scale, which shows the tails"),
];

/// The size of the plots' text in points, which grows with the room that they have.
fn text_size(area: egui::Rect, panel_count: usize) -> f32 {
    const WIDTH_IN_EMS: f32 = 92.0;
    const HEIGHT_IN_EMS: f32 = 58.0;
    const LONE_PANEL_ZOOM: f32 = 1.25;
    const SMALLEST: f32 = 12.0;
    const LARGEST: f32 = 17.0;
    let mut size = (area.height() / HEIGHT_IN_EMS).min(area.width() / WIDTH_IN_EMS);
    if panel_count == 1 {
        size *= LONE_PANEL_ZOOM;
    }
    size.clamp(SMALLEST, LARGEST).round()
}

/// `None` where the usual layout has room.
fn choose_paging(cx: &Context, area: egui::Rect) -> Option<Paging> {
    if !cx.screen.is_small() || cx.window.is_presenting {
        return None;
    }
    let mut paging = screen::paging(area.size());
    if cx.window.embedding.is_some() {
        // Its author has chosen these panels, so all are on show.
        paging.per_page = cx.view.panels.len().max(1);
    }
    paging.page = cx.view.paging.map_or(0, |before| before.page);
    Some(paging)
}

pub fn show(ui: &mut Ui, cx: &mut Context) {
    let area = ui.available_rect_before_wrap();
    cx.view.paging = choose_paging(cx, area);
    let view = cx.view.clone();
    let scene = Scene { pointed_speed: cx.window.pointed_speed.take(), ..cx.workspace.scene(&view) };
    let slots = scene.layout();
    if slots.is_empty() {
        ui.centered_and_justified(|ui| ui.weak("No panel is on show. Choose some under View, Panels."));
    }
    let em = text_size(area, slots.len());
    cx.view.pixels.clear();
    cx.window.textures.begin_frame();
    for (index, slot) in slots.iter().enumerate() {
        let chart = scene.chart(slot.panel, slot.run);
        let bounds = paint::from_egui(area).part(slot.place);
        let phase_space = slot.panel.pictured_species();
        let has_choices = phase_space.is_some() && slot.run == 0 && bounds.width() > ROOM_FOR_QUANTITIES;
        let style = Style {
            em,
            dark: view.dark,
            reserved: ENLARGE_WIDTH + if has_choices { QUANTITY_WIDTH } else { 0.0 },
        };
        for (part, placed) in place(&chart, bounds, style).iter().enumerate() {
            let hand = if part == 0 && slot.run == 0 { hand_on(cx, slot.panel) } else { Hand::Usual };
            let gesture =
                chart::show(ui, cx, Id::unique(("chart", index, part)), placed, hand != Hand::Usual);
            let species = phase_space.filter(|_| part == 0 && slot.run == 0);
            cx.view.pixels.extend(species.map(|species| (species, picture_size(ui, placed.plot))));
            match (hand, gesture, species) {
                (Hand::Shaping, ..) => shaping::shape_on(ui, cx, placed, gesture),
                (Hand::Sketching, Some(Gesture::Drag(movement)), _) => {
                    let mut reply = cx.workspace.course.reply();
                    draw_over(&mut reply.sketch, movement);
                    cx.send(CourseMessage::Answer(reply));
                }
                (Hand::Brushing, Some(gesture), Some(species)) => {
                    touch::paint_on(ui, cx, species, placed, gesture)
                }
                (_, Some(Gesture::Click([x, v])), Some(species)) => {
                    cx.send(RunsMessage::DropTracer { species, x, v })
                }
                // The first click of the two has added a tracer that was not wanted.
                (_, Some(Gesture::DoubleClick), Some(_)) => cx.send(RunsMessage::RemoveTracers(1)),
                _ => {}
            }
            if let Some(gesture) = gesture {
                respond(cx, &scene, slot.panel, gesture);
            }
        }
        let corner = Rect {
            left: bounds.right - style.reserved,
            top: bounds.top + 0.15 * em,
            bottom: bounds.top + 1.75 * em,
            ..bounds
        };
        let builder = UiBuilder::new().id_salt(index).max_rect(paint::to_egui(corner));
        let mut ui = ui.new_child(builder.layout(Layout::right_to_left(Align::Center)));
        buttons(&mut ui, cx, slot.panel, &chart, has_choices);
    }
    if cx.window.pointed_speed != scene.pointed_speed {
        ui.ctx().request_repaint();
    }
}

/// What a drag does on a panel.
#[derive(Clone, Copy, PartialEq)]
enum Hand {
    Usual,
    Brushing,
    Shaping,
    Sketching,
}

fn hand_on(cx: &Context, panel: Panel) -> Hand {
    let is_sketched = cx.view.sketch.as_ref().is_some_and(|sketch| sketch.panel == panel);
    match cx.tool() {
        _ if is_sketched && cx.workspace.course.is_predicting() => Hand::Sketching,
        Some(Tool::Brush) if panel.pictured_species().is_some() && cx.window.brush.action.is_some() => {
            Hand::Brushing
        }
        Some(Tool::Shape) if panel == panels::start::PANEL && cx.workspace.draft.problem().is_none() => {
            Hand::Shaping
        }
        _ => Hand::Usual,
    }
}

/// What the pointer does in the panels of theory.
fn respond(cx: &mut Context, scene: &Scene, panel: Panel, gesture: Gesture) {
    let plane = scene.plane().ok();
    match gesture {
        Gesture::Click(place) if panel == panels::complex_plane::PANEL => {
            cx.view.root =
                plane.and_then(|plane| plane.chosen(Some(place))).map(|root| [root.omega, root.gamma]);
        }
        Gesture::DoubleClick if panel == panels::complex_plane::PANEL => cx.view.root = None,
        Gesture::Click([value, _]) if panel.needs(Need::Scan) => cx.send(AnalysisMessage::OpenScanned(value)),
        Gesture::Hover(place) if panel == panels::nyquist::PANEL => {
            cx.window.pointed_speed = plane.and_then(|plane| panels::nyquist::speed_at(plane, place));
        }
        Gesture::Hover([speed, _])
            if [panels::average::PANEL, panels::start::PANEL].contains(&panel.of(0))
                && scene.view.shows(panels::nyquist::PANEL) =>
        {
            cx.window.pointed_speed = Some(speed);
        }
        _ => {}
    }
}

/// The pixels at which to sample phase space, so that it fills `plot` on this screen.
fn picture_size(ui: &Ui, plot: Rect) -> [usize; 2] {
    let pixels = |points: f32| (points * ui.pixels_per_point()).clamp(1.0, LARGEST_PICTURE).round() as usize;
    [pixels(plot.width()), pixels(plot.height())]
}

fn buttons(ui: &mut Ui, cx: &mut Context, panel: Panel, chart: &Chart, has_choices: bool) {
    let spacing = ui.spacing_mut();
    spacing.item_spacing.x = 2.0;
    spacing.button_padding = vec2(4.0, 1.0);
    spacing.interact_size.y = 17.0;
    let is_enlarged = cx.view.enlarged.is_some();
    let icon = if is_enlarged { "✕" } else { "⛶" };
    let label = if is_enlarged { "Back to all panels".into() } else { format!("Enlarge {}", chart.title) };
    let response = ui.add(Button::new(RichText::new(icon).weak()).frame_when_inactive(false));
    response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, true, &label));
    if response.on_hover_text(label).clicked() {
        cx.view.enlarged = if is_enlarged { None } else { Some(panel) };
    }
    guide(ui, cx, panel, chart);
    if has_choices
        && let Some(species) = panel.species()
        && let Some(run) = cx.workspace.runs.first()
    {
        quantity_buttons(ui, cx, run.setup(), species, chart);
    }
}

/// The button that says what a panel shows.
fn guide(ui: &mut Ui, cx: &mut Context, panel: Panel, chart: &Chart) {
    let button = Button::new(RichText::new("?").weak()).frame_when_inactive(false);
    let (response, _) = MenuButton::from_button(button).ui(ui, |ui| {
        ui.set_width(cx.screen.dialog_width(GUIDE_WIDTH));
        // It is typeset once, and not in every frame.
        let id = Id::unique(("guide", panel.kind.key));
        if let Some(text) =
            ui.data_mut(|data| data.get_temp_mut_or_insert_with(id, || course::guide(panel)).clone())
        {
            ui.vertical(|ui| prose::show(ui, cx, &text));
        }
    });
    fields::name(response, &format!("About {}", chart.title)).on_hover_text("What am I looking at?");
}

fn quantity_buttons(ui: &mut Ui, cx: &mut Context, setup: &Setup, species: usize, chart: &Chart) {
    let Some((_, scale)) = &chart.heatmap else { return };
    let is_fixed = cx.view.fixed_limits.contains_key(&scale.key);
    let hold = ui.selectable_label(is_fixed, RichText::new("hold").small());
    let tooltip = "Hold the colour limits as they are. Otherwise they rise with the signal.";
    if hold.on_hover_text(tooltip).clicked() {
        if is_fixed {
            cx.view.fixed_limits.remove(&scale.key);
        } else {
            cx.view.fixed_limits.insert(scale.key, scale.shown(scale.range[1]) / scale.unit.factor);
        }
    }
    ui.add_space(8.0);
    for (shown, label, tooltip) in QUANTITIES.into_iter().rev() {
        let is_chosen = cx.view.quantity(setup, species) == shown;
        let button = ui.selectable_label(is_chosen, RichText::new(label).small());
        if button.on_hover_text(tooltip).clicked() {
            cx.view.shown.insert(species, shown);
        }
    }
}
