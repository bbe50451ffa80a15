//! The command line. Results go to standard output; progress and errors to standard error.

pub mod analysis;
mod arguments;
mod batches;
pub mod bench;
pub mod check;
#[cfg(windows)]
mod console;
pub mod course;
mod export;
pub mod fit;
mod link;
mod reproduce;
mod runs;
mod signals;
mod terminal;

use std::{ffi::OsString, process::ExitCode};

use arguments::{Arguments, Command};
use clap::{CommandFactory, Parser};
use terminal::{entry, note, print};

use crate::{
    error::{Error, ErrorKind, Result},
    lessons,
    physics::simulation::execution_for,
    progress::{self, guarded},
    runs::storage::whole,
    setup::{Setup, presets, section::suggestion},
};

/// Rayon takes this count of threads to mean one for each core.
const ALL_CORES: usize = 0;

/// The `vlasoscope` program.
pub fn main() -> ExitCode {
    ExitCode::from(run(std::env::args_os().collect()))
}

/// The same for these words, of which the first is the program's name. Returns the exit status.
pub fn run(words: Vec<OsString>) -> u8 {
    #[cfg(windows)]
    console::attach();
    let arguments = match Arguments::try_parse_from(&words) {
        Ok(arguments) => arguments,
        Err(error) => misspelt_command(&words).unwrap_or(error).exit(),
    };
    progress::quieten_panics();
    let Err(error) = guarded(|| dispatch(arguments)) else { return 0 };
    note(format!("error: {error}"));
    match error.kind() {
        ErrorKind::Input => 2,
        ErrorKind::Numerical => 3,
        ErrorKind::Other => 1,
    }
}

/// The parser takes a misspelt command for a setup, and would blame the word after it.
fn misspelt_command(words: &[OsString]) -> Option<clap::Error> {
    let word = words.get(1)?.to_str()?.to_owned();
    let mut program = Arguments::command();
    let is_known = word == "help"
        || program.find_subcommand(&word).is_some()
        || presets::find(&word).is_ok()
        || lessons::find(&word).is_ok()
        || std::path::Path::new(&word).exists();
    if is_known || !word.chars().all(char::is_alphabetic) {
        return None;
    }
    let listed = program.get_subcommands().filter(|command| !command.is_hide_set());
    let commands: Vec<&str> = listed.map(clap::Command::get_name).collect();
    let text = format!("'{word}' is not a command; {}", suggestion(&word, &commands));
    Some(program.error(clap::error::ErrorKind::InvalidSubcommand, text))
}

fn dispatch(Arguments { source, overrides, threads, command }: Arguments) -> Result<()> {
    let threads = threads.map_or(ALL_CORES, usize::from);
    let Some(command) = command else {
        pool(threads).build_global().map_err(Error::other)?;
        return open_window(source, &overrides.set);
    };
    if source.is_some() || !overrides.set.is_empty() {
        return Err(Error::input("put the command first, and its setup and --set after it"));
    }
    if cfg!(windows) {
        // MinGW's runtime has the main thread, and no other, round sines and exponentials differently.
        // A result must not depend on its thread, so the main one only waits.
        pool(threads).build_global().map_err(Error::other)?;
        return rayon::scope(|_| execute(command));
    }
    // This thread joins the pool, so that no step has to wait for another thread to take up its work.
    let start_threads = |threads| pool(threads).use_current_thread().build_global().map_err(Error::other);
    if let Command::Run { setup: source, out, force } = &command {
        // Starting threads that would only wait is a good part of what a small run costs.
        let setup = runs::load(source)?;
        start_threads(if execution_for(&setup).threaded { threads } else { 1 })?;
        return runs::run(&setup, out, *force);
    }
    start_threads(threads)?;
    execute(command)
}

fn pool(threads: usize) -> rayon::ThreadPoolBuilder {
    rayon::ThreadPoolBuilder::new().num_threads(threads)
}

fn execute(command: Command) -> Result<()> {
    match command {
        Command::Presets { name: Some(name) } => print(presets::find(&name)?.text),
        Command::Presets { name: None } => presets::PRESETS
            .iter()
            .try_for_each(|preset| entry(preset.name, &Setup::from_toml(preset.text)?.title)),
        Command::Lessons(options) => course::lessons(&options),
        Command::Run { setup, out, force } => runs::run(&runs::load(&setup)?, &out, force),
        Command::Resume { dir, overrides } => runs::resume(&dir, &overrides.set),
        Command::Check { setup, tolerance } => check::check(&setup.load()?, tolerance),
        Command::Export(options) => export::export(options),
        Command::Link(options) => link::link(&options),
        Command::Theory(theory) => analysis::theory(&theory),
        Command::Fit { dir, window, all } => fit::fit(&dir, window, all),
        Command::Scan { setup, vary } => fit::scan(&setup.load()?, &vary),
        Command::Ensemble { setup, runs, out, shard } => {
            batches::ensemble(&setup.load()?, runs as usize, &out, shard)
        }
        Command::Stats { dir, window } => batches::stats(&dir, window),
        Command::Reproduce { out, full } => batches::reproduce(&out, full),
        Command::Bench { parts, full } => {
            let parts = if parts.is_empty() { bench::Part::usual(full) } else { parts };
            bench::run(&parts, &|line| print(format!("{line}\n")))
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "vlasoscope", &mut script);
            print(script)
        }
        Command::Manual { dir } => {
            whole::make_folder(&dir)?;
            clap_mangen::generate_to(Arguments::command(), &dir).map_err(|cause| Error::writing(&dir, cause))
        }
    }
}

#[cfg(feature = "gui")]
use crate::window::app::open_window;

#[cfg(not(feature = "gui"))]
fn open_window(_: Option<std::path::PathBuf>, _: &[String]) -> Result<()> {
    Err(Error::other(
        "this build has no window. Use `vlasoscope run SETUP --out DIR`, or build with the default features.",
    ))
}
