//! The lasting names of lessons, steps and choices, by which answers and links find them.
//!
//! What has no `id` goes by its title or text. Where those are the ones that a built-in lesson had before there
//! were IDs, they stand for its IDs. So old answers, and old copies of a lesson, still find each other.

use std::{collections::BTreeMap, sync::LazyLock};

use serde::Deserialize;

use super::{Question, Step};
use crate::setup::section::Section;

/// **It must never change.**
const BEFORE_IDS: &str = include_str!("../../assets/lessons-before-ids.toml");

static OLD_COURSE: LazyLock<OldCourse> =
    LazyLock::new(|| toml::from_str(BEFORE_IDS).expect("a test holds this file to its checksum"));

#[derive(Deserialize)]
struct OldCourse {
    lesson: Vec<OldLesson>,
}

#[derive(Deserialize)]
struct OldLesson {
    id: String,
    title: String,
    step: Vec<OldStep>,
}

#[derive(Deserialize)]
struct OldStep {
    id: String,
    title: String,
    /// Each ID, with its text.
    #[serde(default)]
    choices: BTreeMap<String, String>,
}

fn old_steps(lesson_id: &str) -> &'static [OldStep] {
    OLD_COURSE.lesson.iter().find(|old| old.id == lesson_id).map_or(&[], |old| &old.step)
}

pub fn of_lesson(title: &str) -> &str {
    OLD_COURSE.lesson.iter().find(|old| old.title == title).map_or(title, |old| &old.id)
}

pub fn of_step<'a>(lesson_id: &str, title: &'a str) -> &'a str {
    old_steps(lesson_id).iter().find(|old| old.title == title).map_or(title, |old| &old.id)
}

pub fn of_choice<'a>(lesson_id: &str, step_id: &str, text: &'a str) -> &'a str {
    let step = old_steps(lesson_id).iter().find(|old| old.id == step_id);
    let choice = step.and_then(|step| step.choices.iter().find(|(_, old_text)| *old_text == text));
    choice.map_or(text, |(id, _)| id)
}

/// Gives an ID to each step and choice whose own is empty, and complains of any that is given twice.
/// Lessons that have no IDs may repeat a choice's text, and if `may_repeat_titles`, a step's title.
pub(super) fn complete(file: &Section, lesson_id: &str, steps: &mut [Step], may_repeat_titles: bool) {
    let were_given = Vec::from_iter(steps.iter().map(|step| !step.id.is_empty()));
    for (index, step) in steps.iter_mut().enumerate() {
        if step.id.is_empty() {
            step.id = of_step(lesson_id, &step.title).into();
        }
        complete_choices(file, lesson_id, step, index);
    }
    for (earlier, later) in repeats(&Vec::from_iter(steps.iter().map(|step| &step.id))) {
        if were_given[earlier] || were_given[later] {
            file.complain(&format!("step.{later}.id"), taken(&steps[later].id, "step"));
        } else if !may_repeat_titles && steps[earlier].title == steps[later].title {
            file.complain(
                &format!("step.{later}.title"),
                "is that of an earlier step, and answers are kept by it; change one, or give it an id",
            );
        }
    }
}

fn complete_choices(file: &Section, lesson_id: &str, step: &mut Step, index: usize) {
    let Some(Question::Choice(offers)) = &mut step.question else { return };
    let were_given = Vec::from_iter(offers.iter().map(|offer| !offer.id.is_empty()));
    for offer in offers.iter_mut().filter(|offer| offer.id.is_empty()) {
        offer.id = of_choice(lesson_id, &step.id, &offer.text.text).into();
    }
    for (earlier, later) in repeats(&Vec::from_iter(offers.iter().map(|offer| &offer.id))) {
        if were_given[earlier] || were_given[later] {
            file.complain(&format!("step.{index}.choice.{later}.id"), taken(&offers[later].id, "choice"));
        }
    }
}

/// For each ID that has come before, the place of its first use and its own.
fn repeats(ids: &[&String]) -> Vec<(usize, usize)> {
    let repeat = |later: usize| Some((ids[..later].iter().position(|id| *id == ids[later])?, later));
    (0..ids.len()).filter_map(repeat).collect()
}

fn taken(id: &str, kind: &str) -> String {
    format!("'{id}' is that of an earlier {kind}, and answers are kept by it; change one")
}

/// The ID of the step that had this number, from 1, when links counted steps. Too high a number means the last.
pub fn of_numbered_step(lesson_id: &str, number: usize) -> Option<&'static str> {
    old_steps(lesson_id).iter().take(number).next_back().map(|old| old.id.as_str())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lessons::{Lesson, find};

    #[test]
    fn the_record_never_changes() {
        assert_eq!(crc32fast::hash(BEFORE_IDS.as_bytes()), 0xf866_95e0);
    }

    /// Students hold answers and links to all of these.
    #[test]
    fn every_recorded_step_and_choice_is_still_in_the_course() {
        for old in &OLD_COURSE.lesson {
            let lesson = Lesson::from_toml(find(&old.id).unwrap().text).unwrap();
            assert_eq!(lesson.id, old.id);
            for old_step in &old.step {
                let step = &lesson.steps[lesson.find_step(&old_step.id).unwrap()];
                for id in old_step.choices.keys() {
                    let Some(Question::Choice(offers)) = &step.question else { panic!("{}", step.title) };
                    assert!(offers.iter().any(|offer| offer.id == *id), "{}: {id}", step.title);
                }
            }
        }
    }
}
