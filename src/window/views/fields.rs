//! Widgets for a setup's values. Each reads what is typed as the setup file would.

use std::cell::RefCell;

use egui::{ComboBox, DragValue, Grid, Response, Slider, SliderClamping, TextEdit, Ui};

use super::Context;
use crate::{
    error::Error,
    numerics::{formula::Formula, rounded},
    setup::{Choice, Method, Setup, knobs::Knob},
    window::workspace::{DraftMessage, Message, OutboxMessage},
};

// A number changes by a share of itself for each point that it is dragged. One that is zero, and a
// count, need a fixed step as well.
const NUMBER_DRAG_SHARE: f64 = 0.005;
const NUMBER_DRAG_FROM_ZERO: f64 = 0.01;
const COUNT_DRAG_SHARE: f64 = 0.004;
const COUNT_DRAG_STEP: f64 = 0.2;
/// The width that a slider leaves for its label and its number.
const BESIDE_SLIDER: f32 = 158.0;
const SHORTEST_SLIDER: f32 = 60.0;
const TALLEST_LIST: f32 = 300.0;

/// Gives a widget the name by which a screen reader, or a test, finds it.
pub fn name(response: Response, name: &str) -> Response {
    response.ctx.accesskit_node_builder(response.id, |node| node.set_label(name));
    response
}

/// Rows of a label and a widget.
pub fn form(ui: &mut Ui, id: impl std::hash::Hash + std::fmt::Debug, rows: impl FnOnce(&mut Ui)) {
    Grid::new(id).num_columns(2).min_col_width(92.0).show(ui, rows);
}

pub fn row(ui: &mut Ui, label: &str, tooltip: &str, widget: impl FnOnce(&mut Ui) -> Response) {
    let text = ui.label(label).on_hover_text(tooltip);
    widget(ui).labelled_by(text.id).on_hover_text(tooltip);
    ui.end_row();
}

/// The value of a typed formula such as `4*pi`.
fn finite_number(text: &str) -> Result<f64, String> {
    let value = Formula::constant(text).map_err(|error| error.to_string())?;
    if value.is_finite() { Ok(value) } else { Err("it is not finite".into()) }
}

/// Calls `add` with a parser for its widget. Text that is no number leaves the value alone, and is reported.
fn typed(
    messages: &mut Vec<Message>,
    add: impl FnOnce(&dyn Fn(&str) -> Option<f64>) -> Response,
) -> Response {
    let complaint = RefCell::new(None);
    let response = add(&|text| match finite_number(text) {
        Ok(value) => Some(value),
        Err(cause) => {
            complaint.replace(Some(Error::input(format!("\"{text}\" is not a number: {cause}"))));
            None
        }
    });
    if let Some(error) = complaint.into_inner() {
        messages.push(OutboxMessage::Notify(Err(error)).into());
    }
    response
}

/// Reading back the text on show must not round the value behind it.
fn unless_unchanged(
    text: &str,
    value: f64,
    digits: usize,
    parse: &dyn Fn(&str) -> Option<f64>,
) -> Option<f64> {
    if text == rounded(value, digits) { Some(value) } else { parse(text) }
}

pub fn number(ui: &mut Ui, messages: &mut Vec<Message>, value: &mut f64) -> Response {
    const DIGITS: usize = 5;
    let before = *value;
    typed(messages, |parse| {
        let field = DragValue::new(value)
            .speed(if before == 0.0 { NUMBER_DRAG_FROM_ZERO } else { NUMBER_DRAG_SHARE * before.abs() })
            .max_decimals(15)
            .update_while_editing(false)
            .custom_formatter(|value, _| rounded(value, DIGITS))
            .custom_parser(|text| unless_unchanged(text, before, DIGITS, parse));
        ui.add(field)
    })
}

pub fn count(ui: &mut Ui, messages: &mut Vec<Message>, value: &mut usize) -> Response {
    let mut real = *value as f64;
    let response = typed(messages, |parse| {
        ui.add(
            DragValue::new(&mut real)
                .speed(COUNT_DRAG_STEP + COUNT_DRAG_SHARE * *value as f64)
                .max_decimals(0)
                .update_while_editing(false)
                .custom_parser(parse),
        )
    });
    if real < 0.0 && !response.dragged() {
        let error = Error::input(format!("{real} is not a count; type a whole number above 0"));
        messages.push(OutboxMessage::Notify(Err(error)).into());
    } else if response.changed() {
        // A drag stops at 1. A typed 0 gets through, so that the setup can say what is wrong with it.
        let least = if response.dragged() { 1.0 } else { 0.0 };
        *value = real.round().max(least) as usize;
    }
    response
}

/// A tick box and, while it is ticked, a number that starts from `usual`.
pub fn optional(
    ui: &mut Ui,
    messages: &mut Vec<Message>,
    value: &mut Option<f64>,
    usual: f64,
    otherwise: &str,
) -> Response {
    let contents = |ui: &mut Ui| {
        let mut is_set = value.is_some();
        let response = ui.checkbox(&mut is_set, "");
        *value = if is_set { Some(value.unwrap_or(usual)) } else { None };
        match value {
            Some(value) => number(ui, messages, value).labelled_by(response.id),
            None => ui.weak(otherwise),
        };
        response
    };
    ui.horizontal(contents).inner
}

/// A drop-down list. Each option is a value, its label and its tooltip.
pub fn choice<T: Copy + PartialEq>(
    ui: &mut Ui,
    label: &str,
    value: &mut T,
    options: &[(T, &str, &str)],
) -> Response {
    let chosen = options.iter().find(|(option, ..)| option == value);
    let current = chosen.map_or("", |(_, text, _)| *text);
    let list = |ui: &mut Ui| {
        // A tap raises a dialog in the very frame that opens its list, and would bury the list.
        ui.ctx().move_to_top(ui.layer_id());
        for (option, text, tooltip) in options {
            ui.selectable_value(value, *option, *text).on_hover_text(*tooltip);
        }
    };
    let combo = ComboBox::from_id_salt(label).selected_text(current).width(140.0).height(TALLEST_LIST);
    name(combo.show_ui(ui, list).response, label)
}

/// What a text field remembers from one frame to the next.
#[derive(Clone, Default)]
struct Typing {
    text: String,
    /// The text before the typing began.
    original: String,
}

/// Text that stands for a value. While it does not parse, the error shows below, nothing can be run
/// or saved, and the value is what it was before the typing began.
pub fn parsed<T>(
    ui: &mut Ui,
    messages: &mut Vec<Message>,
    label: &str,
    shown: &str,
    hint: &str,
    parse: impl Fn(&str) -> Result<T, String>,
) -> Option<T> {
    let id = ui.make_persistent_id(label);
    let is_editing = ui.memory(|memory| memory.has_focus(id));
    let mut typing = Typing { text: shown.into(), original: shown.into() };
    if let Some(kept) = ui.data(|data| data.get_temp::<Typing>(id)) {
        // A typo stays after the field loses focus, until something else changes the value.
        if is_editing || (kept.original == shown && parse(&kept.text).is_err()) {
            typing = kept;
        }
    }
    let field = TextEdit::multiline(&mut typing.text)
        .id(id)
        .hint_text(hint)
        .desired_rows(1)
        .desired_width(f32::INFINITY)
        .return_key(None);
    let response = name(ui.add(field), label);
    if response.has_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter)) {
        response.surrender_focus();
    }
    let mut value = parse(&typing.text);
    if let Err(cause) = &value {
        ui.colored_label(ui.visuals().error_fg_color, cause);
        let typo = Error::input(format!("{label}: {cause}. Mend it first."));
        messages.push(DraftMessage::Typo(Some(typo)).into());
        value = parse(&typing.original);
    }
    ui.data_mut(|data| data.insert_temp(id, typing));
    if response.changed() { value.ok() } else { None }
}

pub fn formula(text: &str, variables: &[&str]) -> Result<Formula, String> {
    Formula::parse(text, variables).map_err(|error| error.to_string())
}

/// A step suits either the methods with a CFL limit or the others, and a solver only those that have one. So a
/// change of method drops what no longer suits.
pub fn method(ui: &mut Ui, label: &str, setup: &mut Setup) -> Response {
    let option = |(method, _): &(Method, _)| (*method, method.facts().label, method.facts().tooltip);
    let before = setup.scheme.method;
    let mut method = before;
    let response = choice(ui, label, &mut method, &Vec::from_iter(Method::ALL.iter().map(option)));
    if method != before {
        let scheme = &mut setup.edit().scheme;
        scheme.method = Some(method);
        if method.facts().has_cfl_limit != before.facts().has_cfl_limit {
            scheme.set_step(None);
        }
        if !method.facts().has_field_solver {
            scheme.solver = None;
            scheme.tolerance = None;
        }
    }
    response.on_hover_text("How time advances")
}

pub fn cfl(ui: &mut Ui, cx: &mut Context) {
    let Some(before) = Knob::Cfl.get(&cx.draft) else { return };
    let appearance = Knob::Cfl.appearance(&cx.draft);
    let label = ui.label(appearance.label);
    let mut value = before;
    number(ui, &mut cx.messages, &mut value).labelled_by(label.id).on_hover_text(appearance.tooltip);
    if value != before {
        Knob::Cfl.set(&mut cx.draft, value);
    }
}

/// A slider for each of `knobs` that the setup has.
pub fn sliders(ui: &mut Ui, cx: &mut Context, knobs: &[Knob]) {
    ui.spacing_mut().slider_width = (ui.available_width() - BESIDE_SLIDER).max(SHORTEST_SLIDER);
    Grid::new(("knobs", knobs.len())).num_columns(2).min_col_width(72.0).show(ui, |ui| {
        for knob in knobs {
            slider_row(ui, cx, *knob);
        }
    });
}

fn slider_row(ui: &mut Ui, cx: &mut Context, knob: Knob) {
    const DIGITS: usize = 4;
    let Some(before) = knob.get(&cx.draft) else { return };
    if !before.is_finite() {
        return;
    }
    let appearance = knob.appearance(&cx.draft);
    let mut value = before;
    row(ui, appearance.label, appearance.tooltip, |ui| {
        typed(&mut cx.messages, |parse| {
            let slider = Slider::new(&mut value, appearance.range)
                .logarithmic(appearance.is_logarithmic)
                .clamping(SliderClamping::Never)
                .update_while_editing(false)
                .custom_formatter(|value, _| rounded(value, DIGITS))
                .custom_parser(|text| unless_unchanged(text, before, DIGITS, parse));
            ui.add(slider)
        })
    });
    if value != before {
        knob.set(&mut cx.draft, value);
    }
}
