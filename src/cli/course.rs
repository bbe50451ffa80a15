//! `lessons`.

use std::path::Path;

use super::{
    arguments::Lessons,
    terminal::{Bar, NOTHING_WRITTEN, entry, print},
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
            let task = worksheet(name.as_ref(), path, options.solutions)?;
            let page =
                Bar::during("Drawing the figures", NOTHING_WRITTEN, |progress| task::finish(task, progress))?;
            whole::write(path, page)?;
            print(format!("Wrote {}\n", path.display()))
        }
        (Some(name), None) if options.check => print(check(name)? + "\n"),
        (Some(name), None) => print(lessons::find(name)?.text),
        (None, _) if options.check => LESSONS.iter().try_for_each(|lesson| {
            entry(lesson.name, &check(lesson.name).map_err(|error| error.context(lesson.name))?)
        }),
        (None, _) => LESSONS.iter().filter_map(Outline::of).try_for_each(|it| entry(it.id, &it.title)),
    }
}

/// The task that makes the page for `path`.
pub fn worksheet(lesson: &Path, path: &Path, has_solutions: bool) -> Result<task::Task<String>> {
    if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("html")) {
        return Err(
            Error::input("a worksheet is a web page; end its name with .html").context(path.display())
        );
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
    Ok(text)
}
