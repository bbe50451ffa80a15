//! `lessons`.

use std::path::Path;

use super::{
    arguments::Lessons,
    terminal::{Bar, print},
};
use crate::{
    error::{Error, Result},
    lessons::{
        self, LESSONS, Lesson, Progress,
        course::Outline,
        handout::{Handout, Kind},
    },
    runs::storage::whole,
    task,
};

pub fn lessons(options: &Lessons) -> Result<()> {
    match (&options.name, &options.worksheet) {
        (Some(name), Some(path)) => {
            let bar = Bar::new("Drawing the figures", "Nothing was written.");
            let page =
                task::finish(worksheet(name.as_ref(), path, options.solutions)?, |done| bar.report(done))?;
            drop(bar);
            whole::write(path, page)?;
            print(format!("Wrote {}\n", path.display()))
        }
        (Some(name), None) if options.check => print(check(name)?),
        (Some(name), None) => print(lessons::find(name)?.text),
        (None, _) if options.check => LESSONS.iter().try_for_each(|lesson| {
            print(format!(
                "{:<24}{}",
                lesson.name,
                check(lesson.name).map_err(|error| error.context(lesson.name))?
            ))
        }),
        (None, _) => super::list(
            LESSONS.iter().filter_map(|lesson| Some(Ok((lesson.name, Outline::of(lesson)?.title)))),
        ),
    }
}

/// The task that makes the page for `path`.
pub fn worksheet(lesson: &Path, path: &Path, has_solutions: bool) -> Result<task::Task<String>> {
    if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("html")) {
        return Err(Error::input(format!(
            "{}: a worksheet is a web page; end its name with .html",
            path.display()
        )));
    }
    let kind = if has_solutions { Kind::Solutions } else { Kind::Worksheet };
    Handout::new(&Lesson::open(lesson)?, kind, &Progress::default()).into_task()
}

fn check(name: &str) -> Result<String> {
    let tally = Lesson::open(name.as_ref())?.check()?;
    let mut text = format!("All {} stated numbers hold.", tally.numbers);
    if tally.answers + tally.challenges > 0 {
        text += &format!(
            " Right answers borne out: {}. Challenges that can be met: {}.",
            tally.answers, tally.challenges
        );
    }
    Ok(text + "\n")
}
