//! A number to foresee or to measure.

use super::kind::*;
use crate::{
    lessons::{html::inline, stated_numbers::StatedNumber},
    numerics::rounded,
    plots::figure::svg::escape,
    setup::section::Bound,
};

#[derive(Clone, Debug, PartialEq)]
pub struct Number {
    /// What the number is.
    pub label: Prose,
    answer: StatedNumber,
    /// A guess that is this near is a good one.
    within: f64,
    is_measured: bool,
}

pub fn read(keys: &Section, source: &Source) -> Option<Number> {
    table(keys, "number", &["label", "answer", "within"], |keys| {
        let label = Prose::read(keys, "label", source.markup);
        let within = keys.number("within", Bound::Positive);
        let is_measured = keys.flag("measured");
        let answer = keys.accept("answer", StatedNumber::parse(&keys.text("answer")?))?;
        Some(Number { label, answer, within: within?, is_measured })
    })
}

impl QuestionKind for Number {
    fn passages(&self) -> Vec<&Prose> {
        vec![&self.label]
    }

    fn check(&self, runs: &[&History], tally: &mut Tally) -> Result<Vec<String>> {
        tally.answers += 1;
        Ok(Vec::from_iter(self.answer.check(runs).err()))
    }

    fn mark(&self, reply: &Reply) -> Option<bool> {
        Some((reply.number? - self.answer.value).abs() <= self.within)
    }

    fn print(&self, page: Kind, reply: &Reply, tick: &str) -> String {
        let mut answer = match reply.number {
            Some(number) => format!("My answer is <b>{}</b>{tick}.", rounded(number, 4)),
            None if page == Kind::Solutions => String::new(),
            None => "<span class=\"blank\"></span>".into(),
        };
        if page.reveals(reply) {
            answer += &format!(" The run gives <b>{}</b>.", escape(&self.answer.typeset()));
        }
        format!("<p>{}: {answer}</p>\n", inline(&self.label))
    }

    fn verdict(&self, reply: &Reply) -> Option<Verdict<'_>> {
        let is_right = self.mark(reply).unwrap_or(true);
        let opening = match reply.number {
            None => "The",
            Some(number) if number == self.answer.value => "✔ Right: the",
            Some(_) if is_right => "✔ Close enough: the",
            Some(_) => "✘ Some way off: the",
        };
        Some(Verdict {
            is_right,
            text: format!("{opening} run gives {}.", self.answer.typeset()),
            reply: None,
        })
    }

    fn is_measured(&self) -> bool {
        self.is_measured
    }
}
