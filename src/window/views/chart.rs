//! One chart on screen, with zoom, a readout and a draggable fit window.

use egui::{CursorIcon, Id, PointerButton, Sense, Ui, UiBuilder, Vec2};
use egui_plot::{HoverPosition, Line, LineStyle, Plot, PlotBounds, PlotUi};

use super::{Context, paint, theme::color32};
use crate::{
    numerics::rounded,
    plots::figure::{Curve, Mark, Pen, Scale, draw::Placed},
};

/// A range that moves by less than this share of its width has only been rounded.
const LEAST_MOVE: f64 = 1e-6;
const ZOOM_PER_POINT_SCROLLED: f32 = 0.003;

/// What the pointer did, beyond zooming.
#[derive(Clone, Copy)]
pub enum Gesture {
    Click([f64; 2]),
    DoubleClick,
    Hover([f64; 2]),
    /// On a chart that is being drawn on, from one place to the next. The window keeps the whole path.
    Drag([[f64; 2]; 2]),
    Drop,
}

/// If it `is_canvas`, a drag draws on it and does not pan.
pub fn show(ui: &mut Ui, cx: &mut Context, id: Id, placed: &Placed, is_canvas: bool) -> Option<Gesture> {
    let plot = paint::to_egui(placed.plot);
    let inside = ui.painter().with_clip_rect(plot.intersect(ui.clip_rect()));
    paint::shapes(&inside, placed.backdrop(), &mut cx.window.textures);
    let mut gesture = None;
    if placed.chart.absence.is_none() {
        let mut plot_area = ui.new_child(UiBuilder::new().max_rect(plot));
        gesture = lines(&mut plot_area, cx, id, placed, is_canvas);
    }
    paint::shapes(&inside, placed.overlay(), &mut cx.window.textures);
    paint::shapes(ui.painter(), placed.surround(), &mut cx.window.textures);
    for mark in &placed.chart.marks {
        if let Mark::Window(range) = mark
            && !is_canvas
        {
            drag_window(ui, cx, id, placed, *range);
        }
    }
    gesture
}

fn lines(ui: &mut Ui, cx: &mut Context, id: Id, placed: &Placed, is_canvas: bool) -> Option<Gesture> {
    let chart = placed.chart;
    let plot = Plot::new(id)
        .width(placed.plot.width())
        .height(placed.plot.height())
        .min_size(Vec2::splat(1.0))
        .show_axes(false)
        .show_grid(false)
        .show_background(false)
        .allow_scroll(false)
        .allow_drag(!is_canvas)
        .show_x(!is_canvas)
        .show_y(!is_canvas)
        .allow_double_click_reset(false)
        .link_cursor(Id::unique(chart.x.key), [true, false])
        .label_formatter(|position| Some(readout(placed, position)));
    let shown = plot.show(ui, |plot| {
        plot.set_plot_bounds(PlotBounds::from_min_max(
            [chart.x.range[0], chart.y.range[0]],
            [chart.x.range[1], chart.y.range[1]],
        ));
        let scrolled = plot.ctx().input(|input| input.smooth_scroll_delta);
        if plot.response().hovered() && scrolled != Vec2::ZERO {
            // With Shift held the wheel scrolls sideways, which zooms x alone.
            let x = (ZOOM_PER_POINT_SCROLLED * (scrolled.x + scrolled.y)).exp();
            let y = (ZOOM_PER_POINT_SCROLLED * scrolled.y).exp();
            plot.zoom_bounds_around_hovered(Vec2::new(x, y));
        }
        add_curves(plot, placed);
    });
    let bounds = shown.transform.bounds();
    let response = shown.response;
    let label = || format!("Plot: {} against {}", chart.y.quantity, chart.x.quantity);
    response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Figure, true, label()));
    ui.ctx().accesskit_node_builder(response.id, |node| node.set_description(chart.in_words()));
    for (axis, scale) in [&chart.x, &chart.y].into_iter().enumerate() {
        let range = [bounds.min()[axis], bounds.max()[axis]];
        if response.double_clicked() {
            cx.view.zoom.remove(&scale.key);
        } else if is_new_range(scale, range) {
            cx.view.zoom.insert(scale.key, range);
        }
    }
    if is_canvas && response.drag_stopped_by(PointerButton::Primary) {
        return Some(Gesture::Drop);
    }
    let pointer =
        shown.transform.value_from_position(response.interact_pointer_pos().or(response.hover_pos())?);
    if is_canvas && response.dragged_by(PointerButton::Primary) {
        let inside = |place: egui::Pos2| placed.value_at(paint::to_egui(placed.plot).clamp(place).into());
        let path = &mut cx.window.path;
        if response.drag_started() || path.is_empty() {
            *path = vec![inside(ui.input(|input| input.pointer.press_origin())?)];
        }
        let movement = [path[path.len() - 1], inside(response.interact_pointer_pos()?)];
        path.extend((movement[0] != movement[1]).then_some(movement[1]));
        Some(Gesture::Drag(movement))
    } else if response.double_clicked() {
        Some(Gesture::DoubleClick)
    } else if response.clicked() {
        Some(Gesture::Click([pointer.x, pointer.y]))
    } else {
        Some(Gesture::Hover([pointer.x, pointer.y]))
    }
}

/// Whether a range differs from the axis' own, and is neither too narrow nor too wide to draw.
fn is_new_range(scale: &Scale, [low, high]: [f64; 2]) -> bool {
    let moved = (low - scale.range[0]).abs() + (high - scale.range[1]).abs();
    moved > LEAST_MOVE * (high - low) && scale.can_show([low, high])
}

fn add_curves(plot: &mut PlotUi, placed: &Placed) {
    for curve in placed.chart.curves.iter().filter(|curve| curve.pen.is_line()) {
        let (colour, width) = curve.stroke(placed.inner_style());
        let style =
            if curve.pen == Pen::Dashed { LineStyle::Dashed { length: 5.0 } } else { LineStyle::Solid };
        for run in placed.chart.visible_runs(curve) {
            let line = Line::new(&curve.name, run).color(color32(colour)).width(width).style(style);
            // Curves arrive thinned, and a band would draw their steep parts as broken hairlines.
            plot.line(line.allow_hover(false).allow_band(false));
        }
    }
}

/// The curves' values under the pointer; on a picture or a plane, the pointer's own place.
fn readout(placed: &Placed, position: &HoverPosition) -> String {
    const MOST_VALUES: usize = 8;
    const DIGITS: usize = 4;
    let (HoverPosition::NearDataPoint { position: at, .. } | HoverPosition::Elsewhere { position: at }) =
        position;
    let chart = placed.chart;
    let line = |name: &str, shown: f64| format!("{name} = {}", rounded(shown, DIGITS));
    let of_curve = |(curve, value): (&Curve, f64)| {
        let scale = chart.scale_of(curve);
        match curve.name.as_str() {
            "" => line(&scale.quantity, scale.shown(value)),
            name => format!("{name}: {}", rounded(scale.shown(value), DIGITS)),
        }
    };
    let mut lines = vec![line(&chart.x.quantity, chart.x.shown(at.x))];
    let y_line = line(&chart.y.quantity, chart.y.shown(at.y));
    if let Some((picture, scale)) = &chart.heatmap {
        lines.push(y_line);
        if let Some(value) = picture.value_at([at.x, at.y]) {
            lines.push(line(&scale.quantity, scale.unit.factor * value));
        }
    } else {
        if !placed.is_side {
            lines.extend(chart.values_at(at.x).take(MOST_VALUES).map(of_curve));
        }
        if lines.len() == 1 {
            lines.push(format!("{y_line} at the pointer"));
        }
    }
    lines.join("\n")
}

/// Either edge moves alone, and the strip along the top moves both.
fn drag_window(ui: &mut Ui, cx: &mut Context, id: Id, placed: &Placed, range: [f64; 2]) {
    // Both are in points: how near to an edge the pointer must be, and the window's least width.
    const GRIP: f32 = 5.0;
    const NARROWEST: f64 = 4.0;
    let plot = paint::to_egui(placed.plot);
    let [left, right] = range.map(|x| placed.x_of(x));
    let edge = |x: f32| egui::Rect::from_x_y_ranges(x - GRIP..=x + GRIP, plot.y_range());
    let strip = egui::Rect::from_x_y_ranges(left..=right, plot.top()..=plot.top() + 1.5 * placed.style.em);
    let per_point = (placed.chart.x.range[1] - placed.chart.x.range[0]) / f64::from(plot.width());
    // Each grip has its area, how far it moves the start and the end, and its name.
    let grips = [
        (strip, [1.0, 1.0], "Fit window"),
        (edge(left), [1.0, 0.0], "Start of the fit"),
        (edge(right), [0.0, 1.0], "End of the fit"),
    ];
    for (grip, moves, label) in grips {
        if !grip.intersects(plot) {
            continue;
        }
        let response = ui
            .interact(grip.intersect(plot), id.with(label), Sense::click_and_drag())
            .on_hover_and_drag_cursor(CursorIcon::ResizeHorizontal);
        response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Splitter, true, label));
        let shift = per_point * f64::from(response.drag_delta().x);
        let from = range[0] + moves[0] * shift;
        let to = range[1] + moves[1] * shift;
        if response.double_clicked() {
            cx.view.fit_window = None;
        } else if response.dragged() && from >= 0.0 && to - from > NARROWEST * per_point {
            cx.view.fit_window = Some([from, to]);
        }
        response.on_hover_text("Drag to choose the times to fit. Double-click to let the fit choose.");
    }
}
