//! What a student has done and answered. It is kept on their own machine, or in a file that they save.

use std::{collections::BTreeMap, path::Path};

use serde::Deserialize;
use toml::{Table, Value};

use super::{Lesson, Reply, ids, reply::FIELDS};
use crate::{
    error::{Error, Result},
    replica::{self, Intake, Key, Kind, Replica, Unreadable},
    setup::first_bytes,
};

pub const ANSWERS: Kind = Kind { name: "answers", allows, from_format_1 };

const STUDENT: &str = "student";
const LESSONS: &str = "lessons";
/// Far more than the longest notes on every step take.
const MOST_FILE_BYTES: u64 = 16 << 20;
/// A file of answers says what it is within so many bytes.
const HEAD_BYTES: usize = 200;

/// Lessons, steps and choices go by their IDs. Each field of a reply is a value of its own in the replica, so notes
/// from one window and a choice from another are both kept.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Progress {
    pub replica: Replica,
}

impl Progress {
    /// For the head of a report.
    pub fn student(&self) -> &str {
        self.replica.get(&[STUDENT]).and_then(Value::as_str).unwrap_or_default()
    }

    pub fn name_student(&mut self, name: &str) {
        self.replica.set(&[STUDENT], (!name.is_empty()).then(|| name.into()));
    }

    pub fn has_begun(&self) -> bool {
        self.replica.values().any(|(key, _)| key[0] == LESSONS)
    }

    pub fn reply(&self, lesson_id: &str, step_id: &str) -> Reply {
        let stored = |field: &str| self.replica.get(&[LESSONS, lesson_id, step_id, field]).cloned();
        let fields: Table =
            FIELDS.iter().filter_map(|field| Some((field.to_string(), stored(field)?))).collect();
        // The replica has let in only what fits.
        fields.try_into().unwrap_or_default()
    }

    pub fn set_reply(&mut self, lesson_id: &str, step_id: &str, reply: &Reply) {
        let mut given = fields(reply);
        for field in FIELDS {
            self.replica.set(&[LESSONS, lesson_id, step_id, field], given.remove(field));
        }
    }

    /// An author may add IDs to a lesson that is in use. This brings along what was answered under its titles.
    pub fn follow_new_ids(&mut self, lesson: &Lesson) {
        for step in &lesson.steps {
            let mut reply = self.reply(&lesson.id, &step.id);
            if !FIELDS.iter().any(|field| self.replica.knows(&[LESSONS, &lesson.id, &step.id, field])) {
                let former =
                    [(&lesson.id, &step.title), (&lesson.title, &step.id), (&lesson.title, &step.title)];
                let mut replies =
                    former.into_iter().map(|(lesson_id, step_id)| self.reply(lesson_id, step_id));
                reply = replies.find(|reply| *reply != Reply::default()).unwrap_or_default();
            }
            if let Some(question) = step.kind() {
                question.follow_new_ids(&mut reply);
            }
            self.set_reply(&lesson.id, &step.id, &reply);
        }
    }

    /// Adds the answers of a file, and says in a sentence or two what that did.
    pub fn take_in(&mut self, file: &Self) -> String {
        let Intake { taken, outdated } = self.replica.take_in(&file.replica);
        let mut account = match steps_among(&taken) {
            Some(steps) => format!("Loaded your answers to {steps}."),
            None if taken.is_empty() => "That file has no new answers.".into(),
            None => "Loaded your name.".into(),
        };
        if let Some(steps) = steps_among(&outdated) {
            account += &format!(" Your later answers to {steps} have stayed.");
        }
        account
    }

    pub fn to_toml(&self) -> String {
        self.replica.to_toml(&ANSWERS)
    }

    /// Whether these bytes are meant as answers, though they may be damaged.
    pub fn is_in(bytes: &[u8]) -> bool {
        let head = String::from_utf8_lossy(&bytes[..bytes.len().min(HEAD_BYTES)]);
        head.contains(&format!("kind = \"{}\"", ANSWERS.mark()))
    }

    pub fn is_at(path: &Path) -> bool {
        path.is_file() && first_bytes(path, HEAD_BYTES as u64).is_ok_and(|head| Self::is_in(&head))
    }

    pub fn open(path: &Path) -> Result<Self> {
        Self::of_file(path, &first_bytes(path, MOST_FILE_BYTES + 1)?)
    }

    /// `path` is the bytes' name in messages.
    pub fn of_file(path: &Path, bytes: &[u8]) -> Result<Self> {
        if bytes.len() as u64 > MOST_FILE_BYTES {
            let cause = "it is too large to be a file of answers; is it the right file?";
            return Err(Error::reading(path, cause));
        }
        let cause = match Replica::from_toml(bytes, &ANSWERS) {
            Ok(replica) => return Ok(Self { replica }),
            Err(_) if !Self::is_in(bytes) => {
                "it is not a file of answers. Choose one that “Save my answers” wrote."
            }
            Err(Unreadable::Newer) => "these answers are from a newer release; update Vlasoscope",
            Err(Unreadable::Damaged) => {
                "these answers are damaged or cut short. Copy the file again, or save a new one."
            }
        };
        Err(Error::reading(path, cause))
    }
}

/// How many steps these keys belong to, in words. The keys are in order.
fn steps_among(keys: &[Key]) -> Option<String> {
    let mut steps = Vec::from_iter(keys.iter().filter_map(|key| key.get(1..3)));
    steps.dedup();
    match steps.len() {
        0 => None,
        1 => Some("one step".into()),
        count => Some(format!("{count} steps")),
    }
}

fn allows(key: &[String], value: Option<&Value>) -> bool {
    match key {
        [name] => name == STUDENT && value.is_none_or(Value::is_str),
        [lessons, _, _, field] if lessons == LESSONS && FIELDS.contains(&field.as_str()) => {
            Table::from_iter(value.map(|value| (field.clone(), value.clone()))).try_into::<Reply>().is_ok()
        }
        _ => false,
    }
}

/// Format 1 went by titles, and by a choice's text.
fn from_format_1(file: Table) -> Option<Table> {
    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Format1 {
        student: String,
        lessons: BTreeMap<String, BTreeMap<String, Reply>>,
    }

    let old: Format1 = file.try_into().ok()?;
    let mut lessons: BTreeMap<&str, BTreeMap<&str, Table>> = BTreeMap::new();
    for (lesson_title, steps) in &old.lessons {
        let lesson_id = ids::of_lesson(lesson_title);
        for (step_title, reply) in steps {
            let step_id = ids::of_step(lesson_id, step_title);
            let choice = reply.choice.as_ref().map(|text| ids::of_choice(lesson_id, step_id, text).into());
            lessons.entry(lesson_id).or_default().insert(step_id, fields(&Reply { choice, ..reply.clone() }));
        }
    }
    let mut values = Table::from_iter([(LESSONS.into(), Value::try_from(lessons).ok()?)]);
    if !old.student.is_empty() {
        values.insert(STUDENT.into(), old.student.as_str().into());
    }
    Some(values)
}

/// Those that are not blank.
fn fields(reply: &Reply) -> Table {
    let blank = Table::try_from(Reply::default()).unwrap_or_default();
    let mut fields = Table::try_from(reply).unwrap_or_default();
    fields.retain(|name, value| blank.get(name) != Some(value) && replica::is_finite(value));
    fields
}

#[cfg(test)]
mod tests;
