//! Holding a lesson to its runs: every stated number, every right answer, and every challenge.

use super::{Lesson, Question, Step};
use crate::{
    error::{ErrorKind, Result, refuse},
    physics::{diagnostics::history::History, simulation::Simulation},
    setup::Setup,
};

/// How many of each a check has found to hold.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Tally {
    pub numbers: usize,
    pub answers: usize,
    pub challenges: usize,
}

impl Lesson {
    pub fn check(&self) -> Result<Tally> {
        let mut tally = Tally::default();
        let mut problems = Vec::new();
        for step in &self.steps {
            let found = step.problems(&mut tally).unwrap_or_else(|error| vec![error.to_string()]);
            problems.extend(found.iter().map(|problem| format!("step \"{}\": {problem}", step.title).into()));
        }
        refuse(problems).map(|()| tally)
    }
}

impl Step {
    fn problems(&self, tally: &mut Tally) -> Result<Vec<String>> {
        let runs =
            [&self.setup].into_iter().chain(&self.companions).map(|setup| history_to(setup, self.run_to));
        let runs = runs.collect::<Result<Vec<_>>>()?;
        let histories: Vec<&History> = runs.iter().collect();
        let mut problems = Vec::new();
        for number in self.passages().into_iter().flat_map(|prose| &prose.numbers) {
            tally.numbers += 1;
            problems.extend(number.check(&histories).err());
        }
        match &self.question {
            Some(Question::Choice(offers)) => {
                tally.answers += 1;
                for condition in
                    offers.iter().flat_map(|offer| &offer.right_if).filter(|it| !it.holds(&histories))
                {
                    problems.push(format!(
                        "the right choice is not borne out: {}",
                        condition.account(&histories)
                    ));
                }
            }
            Some(Question::Number { answer, .. }) => {
                tally.answers += 1;
                problems.extend(answer.check(&histories).err());
            }
            Some(Question::Challenge(challenge)) => {
                tally.challenges += 1;
                if challenge.goal.holds(&histories) {
                    problems.push(format!(
                        "the challenge is met before the reader does anything: {}",
                        challenge.goal.account(&histories)
                    ));
                }
                let solved = history_to(&challenge.solution, f64::INFINITY)?;
                let histories = [&[&solved], &histories[1..]].concat();
                if !challenge.goal.holds(&histories) {
                    problems.push(format!(
                        "the solution misses the goal: {}",
                        challenge.goal.account(&histories)
                    ));
                }
            }
            Some(Question::Sketch(..)) | None => {}
        }
        Ok(problems)
    }
}

/// The run up to `time`, or up to its blow-up.
fn history_to(setup: &Setup, time: f64) -> Result<History> {
    let mut simulation = Simulation::new(setup)?;
    let mut history = History::new(simulation.setup().clone());
    history.push(simulation.record().clone());
    while !simulation.is_finished() && simulation.time() < time {
        match simulation.step() {
            Ok(()) => history.push(simulation.record().clone()),
            Err(error) if error.kind() == ErrorKind::Numerical => break,
            Err(error) => return Err(error),
        }
    }
    Ok(history)
}
