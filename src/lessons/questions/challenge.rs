//! A goal to meet by changing the setup. A [`Reply`] keeps the setup that met it.

use super::kind::*;
use crate::lessons::{
    html::{listing, paragraphs},
    measurement::Condition,
    run::Run,
};

#[derive(Clone, Debug, PartialEq)]
pub struct Challenge {
    pub goal: Condition,
    pub hint: Prose,
    /// One setup that meets the goal.
    pub solution: Setup,
}

pub fn read(keys: &Section, source: &Source) -> Option<Box<Challenge>> {
    table(keys, "challenge", &["goal", "solution"], |keys| {
        let goal = Condition::read(keys, "goal");
        let hint = Prose::read(keys, "hint", source.markup);
        let solution = keys.accept("solution", (source.changed)(&keys.texts("solution"))?)?;
        Some(Challenge { goal: goal?, hint, solution }.into())
    })
}

impl QuestionKind for Challenge {
    fn passages(&self) -> Vec<&Prose> {
        vec![&self.hint]
    }

    fn check(&self, runs: &[&History], tally: &mut Tally) -> Result<Vec<String>> {
        tally.challenges += 1;
        let mut problems = Vec::new();
        if self.goal.holds(runs) {
            let account = self.goal.account(runs);
            problems.push(format!("the challenge is met before the reader does anything: {account}"));
        }
        let solved = Run::history_to(&self.solution, f64::INFINITY)?;
        let runs = [&[&solved], &runs[1..]].concat();
        if !self.goal.holds(&runs) {
            problems.push(format!("the solution misses the goal: {}", self.goal.account(&runs)));
        }
        Ok(problems)
    }

    fn mark(&self, reply: &Reply) -> Option<bool> {
        reply.solution.as_ref().map(|_| true)
    }

    fn print(&self, page: Kind, reply: &Reply, tick: &str) -> String {
        match (page, &reply.solution) {
            (Kind::Report, Some(own)) => format!("<p><b>Met{tick}</b></p>\n{}", listing("My setup", own)),
            (Kind::Report, None) => "<p><b>Not met.</b></p>\n".into(),
            (Kind::Solutions, _) => {
                paragraphs(&self.hint) + &listing("One setup that meets it", &self.solution.to_toml())
            }
            (Kind::Worksheet, _) => "<p>My settings: <span class=\"blank\"></span></p>\n".into(),
        }
    }
}
