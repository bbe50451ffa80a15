//! Widgets for a setup's values. Each reads what is typed as the setup file would.

use std::cell::RefCell;

use egui::{ComboBox, DragValue, Grid, Id, Response, Slider, SliderClamping, TextEdit, Ui};

use super::Context;
use crate::{
    error::Error,
    numerics::{formula::Formula, rounded},
    setup::{FieldSolver, Method, Setup},
    window::workspace::{Message, knobs::Knob},
};

const METHODS: [(Method, &str, &str); 3] = [
    (Method::Explicit, "explicit", "The paper's Scheme-1. Cheap steps, but they must be short."),
    (Method::Implicit, "implicit", "The paper's Scheme-2. Stable at any step, and second order."),
    (Method::Implicit4, "implicit, 4th order", "Five steps of Scheme-2 in one. Accurate at long steps."),
];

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

/// Adds a widget that takes typed numbers. What is not one leaves the value alone, and is reported.
fn typed(
    messages: &mut Vec<Message>,
    add: impl FnOnce(&dyn Fn(&str) -> Option<f64>) -> Response,
) -> Response {
    let complaint = RefCell::new(None);
    let response = add(&|text| {
        let finite = |value: f64| if value.is_finite() { Ok(value) } else { Err("it is not finite".into()) };
        let value = Formula::constant(text).map_err(|error| error.to_string()).and_then(finite);
        value
            .map_err(|cause| {
                complaint.replace(Some(Error::input(format!("\"{text}\" is not a number: {cause}"))))
            })
            .ok()
    });
    messages.extend(complaint.into_inner().map(|error| Message::Notify(Err(error))));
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
            .speed(if before == 0.0 { 0.01 } else { 0.005 * before.abs() })
            .max_decimals(15)
            .update_while_editing(false);
        ui.add(
            field
                .custom_formatter(|value, _| rounded(value, DIGITS))
                .custom_parser(|text| unless_unchanged(text, before, DIGITS, parse)),
        )
    })
}

pub fn count(ui: &mut Ui, messages: &mut Vec<Message>, value: &mut usize) -> Response {
    let mut real = *value as f64;
    let response = typed(messages, |parse| {
        ui.add(
            DragValue::new(&mut real)
                .speed(0.2 + 0.004 * *value as f64)
                .max_decimals(0)
                .update_while_editing(false)
                .custom_parser(parse),
        )
    });
    if real < 0.0 && !response.dragged() {
        messages.push(Message::Notify(Err(Error::input(format!(
            "{real} is not a count; type a whole number above 0"
        )))));
    } else if response.changed() {
        *value = real.round().max(f64::from(response.dragged())) as usize;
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
        *value = is_set.then(|| value.unwrap_or(usual));
        match value {
            Some(value) => number(ui, messages, value).labelled_by(response.id),
            None => ui.weak(otherwise),
        };
        response
    };
    ui.horizontal(contents).inner
}

pub fn choice<T: Copy + PartialEq>(
    ui: &mut Ui,
    label: &str,
    value: &mut T,
    options: &[(T, &str, &str)],
) -> Response {
    let current = options.iter().find(|option| option.0 == *value).map_or("", |option| option.1);
    let list = |ui: &mut Ui| {
        // A tap raises a dialog in the very frame that opens its list, and would bury the list.
        ui.ctx().move_to_top(ui.layer_id());
        options.iter().for_each(|(option, text, tooltip)| {
            drop(ui.selectable_value(value, *option, *text).on_hover_text(*tooltip))
        })
    };
    name(ComboBox::from_id_salt(label).selected_text(current).width(140.0).show_ui(ui, list).response, label)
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
    let kept: Option<(String, String)> = ui.data(|data| data.get_temp(id));
    let is_editing = ui.memory(|memory| memory.has_focus(id));
    let (mut text, original) = kept
        .filter(|(text, original)| is_editing || original == shown && parse(text).is_err())
        .unwrap_or_else(|| (shown.into(), shown.into()));
    let field = TextEdit::multiline(&mut text)
        .id(id)
        .hint_text(hint)
        .desired_rows(1)
        .desired_width(f32::INFINITY)
        .return_key(None);
    let response = name(ui.add(field), label);
    if response.has_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter)) {
        response.surrender_focus();
    }
    let value = parse(&text).or_else(|cause| {
        ui.colored_label(ui.visuals().error_fg_color, &cause);
        messages.push(Message::Typo(Some(Error::input(format!("{label}: {cause}. Mend it first.")))));
        parse(&original)
    });
    ui.data_mut(|data| data.insert_temp(id, (text, original)));
    value.ok().filter(|_| response.changed())
}

pub fn formula(text: &str, variables: &[&str]) -> Result<Formula, String> {
    Formula::parse(text, variables).map_err(|error| error.to_string())
}

/// The step and the solver are chosen for one kind of scheme, so they go when the kind does.
pub fn method(ui: &mut Ui, label: &str, setup: &mut Setup) -> Response {
    let (was_explicit, scheme) = (setup.scheme.is_explicit(), &mut setup.scheme);
    let response = choice(ui, label, &mut scheme.method, &METHODS);
    if scheme.is_explicit() != was_explicit {
        (scheme.cfl, scheme.dt, scheme.solver, scheme.tolerance) = (None, None, FieldSolver::Direct, None);
    }
    response.on_hover_text("How time advances")
}

pub fn cfl(ui: &mut Ui, cx: &mut Context) {
    let (face, Some(before)) = (Knob::Cfl.face(&cx.draft), Knob::Cfl.get(&cx.draft)) else { return };
    let (label, mut value) = (ui.label(face.label), before);
    number(ui, &mut cx.messages, &mut value).labelled_by(label.id).on_hover_text(face.tooltip);
    if value != before {
        Knob::Cfl.set(&mut cx.draft, value);
    }
}

/// A slider for each of `knobs` that the setup has.
pub fn sliders(ui: &mut Ui, cx: &mut Context, knobs: &[Knob]) {
    const DIGITS: usize = 4;
    ui.spacing_mut().slider_width = (ui.available_width() - 158.0).max(60.0);
    Grid::new(Id::unique(("knobs", knobs.len()))).num_columns(2).min_col_width(72.0).show(ui, |ui| {
        for knob in knobs {
            let (face, Some(before)) =
                (knob.face(&cx.draft), knob.get(&cx.draft).filter(|value| value.is_finite()))
            else {
                continue;
            };
            let mut value = before;
            row(ui, face.label, face.tooltip, |ui| {
                typed(&mut cx.messages, |parse| {
                    let slider = Slider::new(&mut value, face.range)
                        .logarithmic(face.is_logarithmic)
                        .clamping(SliderClamping::Never)
                        .update_while_editing(false);
                    ui.add(
                        slider
                            .custom_formatter(|value, _| rounded(value, DIGITS))
                            .custom_parser(|text| unless_unchanged(text, before, DIGITS, parse)),
                    )
                })
            });
            if value != before {
                knob.set(&mut cx.draft, value);
            }
        }
    });
}
