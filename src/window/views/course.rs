//! The course's start screen.

use std::sync::LazyLock;

use egui::{Button, Id, Modal, RichText, ScrollArea, Ui, text::LayoutJob};

use super::{Context, banner, fields, safekeeping, theme};
use crate::{
    lessons::{
        LESSONS, Lesson,
        course::{Outline, PARTS},
    },
    plots::figure::Colour,
    window::workspace::{CourseMessage, Message, Opening, OutboxMessage},
};

const WIDTH: f32 = 1120.0;
const NARROWEST_CARD: f32 = 300.0;
const CARD_HEIGHT: f32 = 60.0;
const HEIGHT_SHARE: f32 = 0.8;

static OUTLINES: LazyLock<Vec<Outline>> = LazyLock::new(|| LESSONS.iter().filter_map(Outline::of).collect());

pub fn show(ui: &mut Ui, cx: &mut Context) {
    if !cx.window.shows_course {
        return;
    }
    let modal = Modal::new(Id::unique("course")).show(ui.ctx(), |ui| {
        ui.set_width(cx.screen.dialog_width(WIDTH));
        ui.heading("Kinetic plasma physics, by hand");
        ui.weak("Each step asks for your prediction, runs the plasma, and explains what happened. Every lesson stands alone.");
        safekeeping::account(ui, cx);
        ui.horizontal_wrapped(|ui| {
            if let Some(next) = next_lesson(cx) {
                let verb = if cx.workspace.course.progress().has_begun() { "Go on with" } else { "Begin with" };
                if ui.add(theme::primary(ui, &format!("{verb} lesson {}", next + 1))).clicked() {
                    open(cx, next);
                }
            }
            safekeeping::save_button(ui, cx);
            safekeeping::load_button(ui, cx);
            if ui.button("Close").clicked() {
                cx.window.shows_course = false;
            }
        });
        banner::notice(ui, cx);
        let height = HEIGHT_SHARE * cx.screen.height() - ui.min_rect().height();
        ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| parts(ui, cx));
    });
    if modal.should_close() {
        cx.window.shows_course = false;
    }
}

fn parts(ui: &mut Ui, cx: &mut Context) {
    let columns = ((ui.available_width() / NARROWEST_CARD) as usize).max(1);
    let mut places = 0..OUTLINES.len();
    for (title, count) in PARTS {
        ui.add_space(4.0);
        ui.label(theme::tinted(ui, title.to_uppercase(), Colour::Accent).small());
        for row in Vec::from_iter(places.by_ref().take(count)).chunks(columns) {
            ui.columns(columns, |cells| {
                cells.iter_mut().zip(row).for_each(|(ui, index)| card(ui, cx, *index))
            });
        }
    }
}

/// The first that is not done, from the one that was read last.
fn next_lesson(cx: &Context) -> Option<usize> {
    let id = cx.window.lesson_place.as_ref().map(|(id, ..)| id.as_str());
    let last = OUTLINES.iter().position(|outline| Some(outline.id) == id).unwrap_or(0);
    (last..OUTLINES.len()).chain(0..last).find(|index| first_undone(cx, *index).is_some())
}

/// The first step of a lesson that has not been done.
fn first_undone(cx: &Context, index: usize) -> Option<usize> {
    let outline = &OUTLINES[index];
    outline.steps.iter().position(|step| !cx.workspace.course.progress().reply(outline.id, step).is_done)
}

fn card(ui: &mut Ui, cx: &mut Context, index: usize) {
    let outline = &OUTLINES[index];
    let done = outline
        .steps
        .iter()
        .filter(|step| cx.workspace.course.progress().reply(outline.id, step).is_done)
        .count();
    let (state, tint) = match done {
        0 => (format!("{} min", outline.minutes), Colour::Muted),
        _ if done == outline.steps.len() => ("✔ done".into(), Colour::Good),
        _ => (format!("{done} of {} done", outline.steps.len()), Colour::Accent),
    };
    let mut text = LayoutJob::default();
    let parts = [
        RichText::new(format!("{}  {}   ", index + 1, outline.title))
            .size(14.0)
            .color(theme::colour(ui, Colour::Ink)),
        theme::tinted(ui, &state, tint).size(11.5),
        theme::tinted(ui, format!("\n{}", outline.goal), Colour::Muted).size(12.0),
    ];
    for part in parts {
        part.append_to(&mut text, ui.style(), egui::FontSelection::Default, egui::Align::Center);
    }
    let button =
        Button::new(text).right_text("").wrap().min_size(egui::vec2(ui.available_width(), CARD_HEIGHT));
    let response = fields::name(ui.add(button), &outline.title);
    ui.ctx().accesskit_node_builder(response.id, |node| {
        node.set_description(format!("{state}. {}", outline.goal))
    });
    if response.gained_focus() {
        response.scroll_to_me(None);
    }
    if response.clicked() {
        open(cx, index);
    }
}

/// Opens a lesson where the reader left it.
fn open(cx: &mut Context, index: usize) {
    cx.window.shows_course = false;
    match Lesson::from_toml(LESSONS[index].text) {
        Ok(lesson) => cx.send(Message::Open(Opening::Lesson(lesson))),
        Err(error) => return cx.send(OutboxMessage::Notify(Err(error))),
    }
    if let Some(step @ 1..) = first_undone(cx, index) {
        cx.send(CourseMessage::EnterStep(step));
    }
}
