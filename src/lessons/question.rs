//! What a step asks of its reader: a choice, a number, a sketch or a challenge.

use super::{Markup, Prose, measurement::Condition, stated_numbers::StatedNumber};
use crate::{
    error::Result,
    plots::Panel,
    setup::{
        Setup,
        section::{Bound, Section},
    },
};

/// Each has a key, from 1 on.
pub const MOST_CHOICES: usize = 6;

#[derive(Clone, Debug, PartialEq)]
pub enum Question {
    Choice(Vec<Offer>),
    Number {
        /// What the number is.
        label: Prose,
        answer: StatedNumber,
        /// A guess that is this near is a good one.
        within: f64,
        /// It is read off the plots after the run, and not foreseen.
        is_measured: bool,
    },
    /// On this panel, whose y axis is held to this range.
    Sketch(Panel, [f64; 2]),
    Challenge(Box<Challenge>),
}

/// One of the answers to choose from.
#[derive(Clone, Debug, PartialEq)]
pub struct Offer {
    pub id: String,
    pub text: Prose,
    pub reply: Prose,
    /// Only the right one has it: what the run must show for it to be right.
    pub right_if: Option<Condition>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Challenge {
    pub goal: Condition,
    pub hint: Prose,
    /// One setup that meets the goal.
    pub solution: Setup,
}

/// Reads whichever kind a step has. `changed` gives its setup with more changes, and is `None` if that is broken.
pub(super) fn read(
    keys: &Section,
    markup: Markup,
    changed: &dyn Fn(&[String]) -> Option<Result<Setup>>,
) -> Option<Question> {
    let found = [
        choice(keys, markup),
        table(keys, "number", &["label", "answer", "within"], |table| number(table, markup)),
        table(keys, "sketch", &["panel", "range"], |table| {
            let name = table.text("panel");
            let range = table.interval("range");
            Some(Question::Sketch(table.accept("panel", Panel::parse(&name?, &changed(&[])?.ok()?))?, range?))
        }),
        table(keys, "challenge", &["goal", "solution"], |table| {
            let goal = condition(table, "goal");
            let hint = Prose::read(table, "hint", markup);
            let solution = table.accept("solution", changed(&table.texts("solution"))?)?;
            Some(Question::Challenge(Challenge { goal: goal?, hint, solution }.into()))
        }),
    ];
    let mut questions = found.into_iter().flatten();
    let first = questions.next();
    if questions.next().is_some() {
        keys.complain(
            "title",
            "this step asks several questions; keep one of choice, number, sketch and challenge",
        );
    }
    first
}

fn table(
    keys: &Section,
    key: &'static str,
    required: &[&'static str],
    read: impl FnOnce(&Section) -> Option<Question>,
) -> Option<Question> {
    let is_given = keys.has(key);
    keys.section(key, |table| {
        table.require(if is_given { required } else { &[] });
        read(table).filter(|_| is_given)
    })
}

fn condition(keys: &Section, key: &'static str) -> Option<Condition> {
    keys.accept(key, Condition::parse(&keys.text(key)?))
}

fn choice(keys: &Section, markup: Markup) -> Option<Question> {
    let offers = keys.sections("choice", MOST_CHOICES, |offer| {
        // A wrong choice must have a reply of its own.
        offer.require(if offer.has("right_if") { &["text"] } else { &["text", "reply"] });
        Offer {
            id: offer.text("id").unwrap_or_default(),
            text: Prose::read(offer, "text", markup),
            reply: Prose::read(offer, "reply", markup),
            right_if: condition(offer, "right_if"),
        }
    });
    let right = offers.iter().filter(|offer| offer.right_if.is_some()).count();
    if !offers.is_empty() && keys.is_clean() && (right != 1 || offers.len() < 2) {
        keys.complain("choice", "needs two or more answers, and right_if on exactly one of them");
    }
    (!offers.is_empty()).then_some(Question::Choice(offers))
}

fn number(keys: &Section, markup: Markup) -> Option<Question> {
    let label = Prose::read(keys, "label", markup);
    let within = keys.number("within", Bound::Positive);
    let is_measured = keys.flag("measured");
    let answer = keys.accept("answer", StatedNumber::parse(&keys.text("answer")?))?;
    Some(Question::Number { label, answer, within: within?, is_measured })
}
