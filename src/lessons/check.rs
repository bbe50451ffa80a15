//! Holding a lesson to its runs: every stated number, every right answer, and every challenge.

use super::{Lesson, Step, questions::Tally, run::Run};
use crate::error::{Result, refuse};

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
        let runs = [&self.setup]
            .into_iter()
            .chain(&self.companions)
            .map(|setup| Run::history_to(setup, self.run_to));
        let runs = runs.collect::<Result<Vec<_>>>()?;
        let histories = Vec::from_iter(&runs);
        let mut problems = Vec::new();
        for number in self.passages().into_iter().flat_map(|prose| &prose.numbers) {
            tally.numbers += 1;
            problems.extend(number.check(&histories).err());
        }
        if let Some(question) = self.kind() {
            problems.extend(question.check(&histories, tally)?);
        }
        Ok(problems)
    }
}
