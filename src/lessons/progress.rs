//! What a student has done and answered. It is kept on their own machine.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Offer, Question};
use crate::error::{Error, Result};

const FORMAT: i64 = 1;

/// Lessons and steps go by their titles, and a choice by its text, so a new edition never shifts an answer.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Progress {
    /// For the head of a report.
    pub student: String,
    pub lessons: BTreeMap<String, BTreeMap<String, Reply>>,
}

/// To one step.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Reply {
    /// The explanation has been reached.
    pub is_done: bool,
    pub choice: Option<String>,
    pub number: Option<f64>,
    /// By rising x, on the panel's own scales.
    pub sketch: Vec<[f64; 2]>,
    /// The setup with which the student met the challenge.
    pub solution: Option<String>,
    pub notes: String,
}

impl Progress {
    pub fn reply(&self, lesson: &str, step: &str) -> Reply {
        self.lessons.get(lesson).and_then(|steps| steps.get(step)).cloned().unwrap_or_default()
    }

    pub fn reply_mut(&mut self, lesson: &str, step: &str) -> &mut Reply {
        self.lessons.entry(lesson.into()).or_default().entry(step.into()).or_default()
    }

    pub fn to_toml(&self) -> Result<String> {
        Ok(format!("format = {FORMAT}\n{}", toml::to_string(self).map_err(Error::other)?))
    }

    pub fn from_toml(text: &str) -> Result<Self> {
        let damaged = |_| Error::input("they are damaged");
        let table: toml::Table = text.parse().map_err(damaged)?;
        match table.get("format").and_then(toml::Value::as_integer) {
            Some(FORMAT) => table.try_into().map_err(damaged),
            _ => Err(Error::input("they are from a newer release; update Vlasoscope")),
        }
    }
}

impl Reply {
    pub fn chosen<'a>(&self, offers: &'a [Offer]) -> Option<&'a Offer> {
        offers.iter().find(|offer| Some(&offer.text.text) == self.choice.as_ref())
    }

    /// Whether the answer was right, if there is one that can be marked.
    pub fn is_right(&self, question: &Question) -> Option<bool> {
        match question {
            Question::Choice(offers) => Some(self.chosen(offers)?.right_if.is_some()),
            Question::Number { answer, within, .. } => Some((self.number? - answer.value).abs() <= *within),
            Question::Challenge(_) => self.solution.as_ref().map(|_| true),
            Question::Sketch(..) => None,
        }
    }
}
