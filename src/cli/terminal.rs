//! Output and progress bars.

use std::{
    fmt::Display,
    io::{self, IsTerminal, Write},
    sync::atomic::{AtomicU64, Ordering::Relaxed},
};

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};

use super::signals;
use crate::{
    error::{Error, Result},
    progress::Progress,
};

/// What is said when a command that leaves nothing behind is interrupted.
pub const NOTHING_WRITTEN: &str = "Nothing was written.";

/// Writes a result. A reader that has had enough, such as `head`, is no error.
pub fn print(text: impl AsRef<[u8]>) -> Result<()> {
    match io::stdout().write_all(text.as_ref()).and_then(|()| io::stdout().flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::other(format!("cannot write the output: {cause}")))
        }
        _ => Ok(()),
    }
}

/// Prints one line of a list.
pub fn entry(name: &str, text: &str) -> Result<()> {
    print(format!("{name:<24}{text}\n"))
}

/// Tells the user something, if anyone is listening.
pub fn note(line: impl Display) {
    // The line may quote a stranger's link, whose text must not drive the terminal.
    let line = line.to_string().replace(|c: char| c.is_control() && c != '\n', " ");
    let _ = writeln!(io::stderr(), "{line}");
}

/// The same for several lines, each after a word such as "warning".
pub fn notes(word: &str, lines: impl IntoIterator<Item = String>) {
    lines.into_iter().for_each(|line| note(format!("{word}: {line}")));
}

/// Asks a question. With nobody at a terminal, the answer is no.
pub fn agrees(question: &str) -> bool {
    if !io::stdin().is_terminal() || !io::stderr().is_terminal() {
        return false;
    }
    note(format!("{question} [y/N]"));
    let mut answer = String::new();
    io::stdin().read_line(&mut answer).is_ok()
        && ["y", "yes"].contains(&answer.trim().to_lowercase().as_str())
}

/// A progress bar; in a log file, a line now and then. While there is one, Ctrl-C and SIGTERM
/// cancel the work in good order.
pub struct Bar {
    bar: ProgressBar,
    /// What the user can do after an interruption.
    afterwards: String,
    /// If there is no terminal, how many whole intervals had passed when the last line went to the log.
    logged: Option<AtomicU64>,
}

impl Bar {
    const LENGTH: u64 = 1000;
    const LOG_INTERVAL_SECONDS: u64 = 10;

    pub fn new(label: impl Into<String>, afterwards: impl Into<String>) -> Self {
        signals::catch();
        let style = ProgressStyle::with_template("{msg} {wide_bar} {percent:>3}%, {eta} left")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::new(Self::LENGTH).with_style(style).with_message(label.into());
        let logged = if io::stderr().is_terminal() { None } else { Some(AtomicU64::new(0)) };
        Self { bar, afterwards: afterwards.into(), logged }
    }

    /// Shows one for as long as `work` takes.
    pub fn during<T>(label: &str, afterwards: &str, work: impl FnOnce(Progress) -> Result<T>) -> Result<T> {
        let bar = Self::new(label, afterwards);
        work(&|done| bar.report(done))
    }

    pub fn report(&self, done: f64) -> Result<()> {
        let position = (done * Self::LENGTH as f64) as u64;
        if position != self.bar.position() {
            self.bar.set_position(position);
            self.log(done);
        }
        if signals::was_interrupted() {
            Err(Error::other(format!("interrupted. {}", self.afterwards)))
        } else {
            Ok(())
        }
    }

    fn log(&self, done: f64) {
        let Some(logged) = &self.logged else { return };
        let intervals = self.bar.elapsed().as_secs() / Self::LOG_INTERVAL_SECONDS;
        // Of several threads that report at once, only one finds the older count.
        let intervals_before = logged.fetch_max(intervals, Relaxed);
        if intervals > intervals_before {
            let left = HumanDuration(self.bar.eta());
            note(format!("{} {:.0}%, {left} left", self.bar.message(), 100.0 * done));
        }
    }

    pub fn note(&self, line: impl Display) {
        self.bar.suspend(|| note(line));
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
