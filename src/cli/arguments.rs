//! The commands and their flags.

use std::{path::PathBuf, str::FromStr};

use clap::{Args, Parser, Subcommand};

use crate::{
    cli::{bench::Part, terminal},
    error::{Error, Result},
    links,
    numerics::formula::Formula,
    physics::theory::Branch,
    plots::Panel,
    runs::{check::USUAL_TOLERANCE, ensemble::MOST_MEMBERS, scan::MOST_VALUES},
    setup::Setup,
};

const EXAMPLES: &str = "Examples:
  vlasoscope                                      Watch Landau damping
  vlasoscope ion-acoustic --set species.ions.mass=100
  vlasoscope run landau-strong-25 --set scheme.cfl=30 --out big-step
  vlasoscope export big-step --time 20 --out vortex.png
  vlasoscope theory ion-acoustic --summary
  vlasoscope link two-stream --base https://example.org/plasma/
  vlasoscope ensemble ion-acoustic --runs 100 --out members && vlasoscope stats members

Exit status: 0 done; 2 bad arguments or input; 3 the run failed numerically; 1 anything else.";

/// See kinetic plasma physics happen: an energy-conserving Vlasov-Ampère solver with a live window.
#[derive(Parser)]
#[command(name = "vlasoscope", version, after_help = EXAMPLES)]
pub struct Arguments {
    /// What to open in the window: a preset, a link, a setup or lesson file, an exported .png or .h5, or a run or ensemble folder
    #[arg(value_name = "SETUP or DIR")]
    pub source: Option<PathBuf>,
    #[command(flatten)]
    pub overrides: Overrides,
    /// Threads to compute on [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    #[command(subcommand)]
    pub command: Option<Command>,
}

#[derive(Args)]
pub struct Overrides {
    /// Change one key of the setup, as in scheme.cfl=30; an empty value removes it. May be repeated
    #[arg(long = "set", value_name = "KEY=VALUE")]
    pub set: Vec<String>,
}

#[derive(Args)]
pub struct SetupSource {
    /// A preset's name, a TOML file or a link
    #[arg(value_name = "SETUP")]
    pub source: PathBuf,
    #[command(flatten)]
    pub overrides: Overrides,
}

impl SetupSource {
    pub fn load(&self) -> Result<Setup> {
        links::open_setup(&self.source, &self.overrides.set)
    }
}

/// A setup that is about to be run.
#[derive(Args)]
pub struct SetupToRun {
    #[command(flatten)]
    pub setup: SetupSource,
    /// Start a link's run without asking, however large or long it is
    #[arg(long)]
    yes: bool,
}

impl SetupToRun {
    pub fn load(&self) -> Result<Setup> {
        let setup = self.setup.load()?;
        if links::is_link(&self.setup.source)
            && !self.yes
            && let Some(warning) = links::cost_warning(&setup, &[])
            && !terminal::agrees(&format!("{warning} Start it?"))
        {
            return Err(Error::input(format!("not started. {warning} Add --yes to start it.")));
        }
        Ok(setup)
    }
}

#[derive(Subcommand)]
pub enum Command {
    /// List the presets, or print one as TOML
    Presets { name: Option<String> },
    /// List the course's lessons, print one as TOML to edit, check it, or make a worksheet of it
    Lessons(Lessons),
    /// Run with no display, and write a run folder
    Run {
        #[command(flatten)]
        setup: SetupToRun,
        /// The run folder
        #[arg(long, value_name = "DIR")]
        out: PathBuf,
        /// Replace a run that is already there
        #[arg(long)]
        force: bool,
    },
    /// Continue a run; --set scheme.end_time=T extends it
    Resume {
        dir: PathBuf,
        #[command(flatten)]
        overrides: Overrides,
    },
    /// Rerun with the step, x and each velocity mesh refined in turn, and say until when the run can be trusted
    Check {
        #[command(flatten)]
        setup: SetupToRun,
        /// The largest change in the field's amplitude that passes, as a share of its peak so far
        #[arg(long, value_name = "X", default_value_t = USUAL_TOLERANCE, allow_negative_numbers = true)]
        tolerance: f64,
    },
    /// Write a moment of a run, or a series, as .png, .svg, .pdf, .gif, .mp4, .npz, .h5 or .csv
    Export(Export),
    /// Print a link that holds a whole experiment or lesson. It can stand wherever a SETUP does
    Link(Link),
    /// Print a root of the dispersion relation for each recorded mode: the wave that a run will show
    Theory(Theory),
    /// Print the frequency and rate fitted to each recorded mode of a run
    Fit {
        dir: PathBuf,
        /// The times to fit over [default: found from the data]
        #[arg(long, value_name = "FROM:TO", value_parser = range)]
        window: Option<[f64; 2]>,
        /// Give each wave of a mode a row, the leading one first
        #[arg(long)]
        all: bool,
    },
    /// Run once for each value of a key, and print the fitted frequencies and rates beside theory's
    Scan {
        #[command(flatten)]
        setup: SetupToRun,
        /// A setup key, or one of the sliders k, amplitude, noise, drift, temperature-ratio, mass-ratio, nu and cfl
        #[arg(long, value_name = "KEY=FROM:TO:COUNT", value_parser = vary)]
        vary: Vary,
    },
    /// Run members that differ in the phases of their noise; a second call skips finished ones
    Ensemble {
        #[command(flatten)]
        setup: SetupToRun,
        /// How many members
        #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=MOST_MEMBERS as u64))]
        runs: u64,
        /// The ensemble folder
        #[arg(long, value_name = "DIR")]
        out: PathBuf,
        /// Run only share I of M, counted from 1
        #[arg(long, value_name = "I/M", value_parser = shard, default_value = "1/1")]
        shard: (usize, usize),
    },
    /// Write statistics.csv and the figures for an ensemble
    Stats {
        dir: PathBuf,
        /// Times to draw a histogram of. May be repeated [default: the paper's three]
        #[arg(long, value_name = "FROM:TO", value_parser = range)]
        window: Vec<[f64; 2]>,
    },
    /// Redraw the paper's figures and check its claims; a second call goes on where the first stopped
    Reproduce {
        /// Where the runs, figures and index.html go
        #[arg(long, value_name = "DIR")]
        out: PathBuf,
        /// Use the paper's mesh for the ion-acoustic runs
        #[arg(long)]
        full: bool,
    },
    /// Measure the solver on this machine
    Bench {
        /// Measure only these
        #[arg(value_enum)]
        parts: Vec<Part>,
        /// Add the slow parts
        #[arg(long, conflicts_with = "parts")]
        full: bool,
    },
    /// Print a shell's completion script
    Completions { shell: clap_complete::Shell },
    /// Write the manual pages into a folder
    #[command(hide = true)]
    Manual { dir: PathBuf },
}

#[derive(Args)]
#[command(after_help = Panel::help())]
pub struct Export {
    /// A run folder
    pub dir: PathBuf,
    /// The file to write; its extension picks the format
    #[arg(long, value_name = "FILE")]
    pub out: PathBuf,
    /// Export the step nearest this time [default: the last]
    #[arg(long, value_name = "T", value_parser = number, allow_negative_numbers = true, conflicts_with_all = ["from", "to", "frames"])]
    pub time: Option<f64>,
    /// The start of a series: a .gif, an .mp4, numbered .png frames, or an .h5 with many times [default: 0]
    #[arg(long, value_name = "T", value_parser = number, allow_negative_numbers = true)]
    pub from: Option<f64>,
    /// The end of a series [default: the last time]
    #[arg(long, value_name = "T", value_parser = number, allow_negative_numbers = true)]
    pub to: Option<f64>,
    /// The frames in a series [default: 60]
    #[arg(long, value_name = "N")]
    pub frames: Option<usize>,
    /// A panel to draw, from the list below. May be repeated [default: the dashboard; modes for .csv]
    #[arg(long, value_name = "NAME")]
    pub panel: Vec<String>,
    /// What phase space shows: f, delta-f or log-f [default: as the setup says]
    #[arg(long, value_name = "QUANTITY")]
    pub show: Option<String>,
    /// The picture's size in pixels, which also sets the grid of a phase space in .csv [default: 1920x1200; 960x600 for .gif; 1920x1080 for .mp4]
    #[arg(long, value_name = "WIDTHxHEIGHT", value_parser = size)]
    pub size: Option<[u32; 2]>,
    /// The limits of a panel's horizontal axis, as in modes=0:20. With no panel, of the first. May be repeated
    #[arg(long, value_name = "[PANEL=]FROM:TO", value_parser = panel_range, allow_hyphen_values = true)]
    pub x_range: Vec<ForPanel<[f64; 2]>>,
    /// The same for its vertical axis, as in phase-space=-4:4 or modes=1e-6:0.1
    #[arg(long, value_name = "[PANEL=]FROM:TO", value_parser = panel_range, allow_hyphen_values = true)]
    pub y_range: Vec<ForPanel<[f64; 2]>>,
    /// The value of the top colour in a phase space, as in phase-space:ions=0.01. May be repeated
    #[arg(long, visible_alias = "color-limit", value_name = "[PANEL=]VALUE", value_parser = panel_number, allow_hyphen_values = true)]
    pub colour_limit: Vec<ForPanel<f64>>,
    /// Draw on a dark page
    #[arg(long)]
    pub dark: bool,
    /// Use SI units in a picture, .csv or .npz; the setup needs [units]
    #[arg(long)]
    pub si: bool,
}

#[derive(Args)]
#[command(after_help = Panel::help())]
pub struct Link {
    #[command(flatten)]
    pub setup: SetupSource,
    /// The address at which the browser version is hosted. It is remembered [default: the last one given]
    #[arg(long, value_name = "URL")]
    pub base: Option<String>,
    /// Open paused at this time [default: play from the start]
    #[arg(long, value_name = "T", value_parser = number, allow_negative_numbers = true)]
    pub time: Option<f64>,
    /// A panel to show, from the list below. May be repeated [default: the dashboard]
    #[arg(long, value_name = "NAME")]
    pub panel: Vec<String>,
    /// SETUP may also be a lesson. This is the step to open: its number, from 1, or its ID
    #[arg(long, value_name = "STEP")]
    pub step: Option<String>,
    /// Show only the panels and the sliders, as for a frame in lecture notes
    #[arg(long)]
    pub embed: bool,
    /// A slider to embed: k, amplitude, noise, drift, temperature-ratio, mass-ratio or cfl. May be repeated
    #[arg(long, value_name = "NAME", requires = "embed")]
    pub slider: Vec<String>,
    /// Embed on a dark page
    #[arg(long, requires = "embed")]
    pub dark: bool,
    /// Print the HTML of the frame, in place of the bare link
    #[arg(long, requires = "embed")]
    pub html: bool,
    /// Also write the link as a QR code
    #[arg(long, value_name = "FILE.png")]
    pub qr: Option<PathBuf>,
}

#[derive(Args)]
pub struct Theory {
    #[command(flatten)]
    pub setup: SetupSource,
    /// Which waves compete for least damped
    #[arg(long, value_enum, default_value = "auto")]
    pub branch: Branch,
    /// Follow the first mode's root through k to the others, in place of choosing afresh
    #[arg(long)]
    pub follow: bool,
    /// Follow each mode's root to these drifts, and add a drift column
    #[arg(long, value_name = "V,V,…", value_parser = number, value_delimiter = ',', allow_negative_numbers = true)]
    pub drifts: Vec<f64>,
    /// Print the unstable band, its phase speeds and the critical drift instead
    #[arg(long, conflicts_with_all = ["follow", "drifts"])]
    pub summary: bool,
    /// Print the whole linear solution instead, with a row every DT
    #[arg(long, value_name = "DT", value_parser = number, conflicts_with_all = ["follow", "drifts", "summary"], allow_negative_numbers = true)]
    pub curve: Option<f64>,
    /// Print every root that this start or driver excites instead, with its amplitude
    #[arg(long, conflicts_with_all = ["follow", "drifts", "summary", "curve"])]
    pub all: bool,
    /// Print the textbook approximations beside the exact roots instead
    #[arg(long, conflicts_with_all = ["follow", "drifts", "summary", "curve", "all"])]
    pub textbook: bool,
}

fn number(text: &str) -> Result<f64, String> {
    let value = Formula::constant(text).map_err(|error| error.to_string())?;
    if value.is_finite() { Ok(value) } else { Err("it must be finite".into()) }
}

/// What a scan varies.
#[derive(Clone)]
pub struct Vary {
    pub key: String,
    pub range: [f64; 2],
    pub count: usize,
}

fn vary(text: &str) -> Result<Vary, String> {
    const USAGE: &str = "write KEY=FROM:TO:COUNT, as in k=0.2:0.6:20";
    let (key, values) = text.split_once('=').ok_or(USAGE)?;
    let [from, to, count] = values.split(':').collect::<Vec<_>>()[..] else { return Err(USAGE.into()) };
    let count = count.trim().parse().ok().filter(|count| (1..=MOST_VALUES).contains(count));
    let count = count.ok_or(format!("COUNT must be a whole number from 1 to {MOST_VALUES}"))?;
    Ok(Vary { key: key.into(), range: [number(from)?, number(to)?], count })
}

fn range(text: &str) -> Result<[f64; 2], String> {
    let (from, to) = text.split_once(':').ok_or("write two numbers with a colon, as in 220:224")?;
    let from = number(from)?;
    let to = number(to)?;
    if from >= to {
        return Err("the lower number comes first".into());
    }
    Ok([from, to])
}

/// A value, and the name of the panel that it is for, if one is given.
pub type ForPanel<T> = (Option<String>, T);

fn for_panel<T>(text: &str, parse: fn(&str) -> Result<T, String>) -> Result<ForPanel<T>, String> {
    match text.rsplit_once('=') {
        Some((panel, value)) => Ok((Some(panel.into()), parse(value)?)),
        None => Ok((None, parse(text)?)),
    }
}

fn panel_range(text: &str) -> Result<ForPanel<[f64; 2]>, String> {
    for_panel(text, range)
}

fn panel_number(text: &str) -> Result<ForPanel<f64>, String> {
    for_panel(text, number)
}

/// The two whole numbers around one of these marks.
fn around<T: FromStr>(text: &str, marks: &[char]) -> Option<(T, T)> {
    let (before, after) = text.split_once(marks)?;
    before.trim().parse().ok().zip(after.trim().parse().ok())
}

fn shard(text: &str) -> Result<(usize, usize), &'static str> {
    let shard = around(text, &['/']).filter(|(index, count)| (1..=*count).contains(index));
    shard.ok_or("write I/M with I from 1 to M, as in 3/10")
}

fn size(text: &str) -> Result<[u32; 2], &'static str> {
    let size = around::<u32>(text, &['x', 'X', '×']).map(Into::into);
    size.ok_or("write the width and height in pixels, as in 1920x1200")
}

#[derive(clap::Args)]
pub struct Lessons {
    /// A lesson's name; with --check or --worksheet, also a file
    pub name: Option<String>,
    /// Run the lesson, and check each number, right answer and challenge. With no name, check the whole course
    #[arg(long)]
    pub check: bool,
    /// Write the lesson as an HTML page to print
    #[arg(long, value_name = "FILE", requires = "name", conflicts_with = "check")]
    pub worksheet: Option<PathBuf>,
    /// Put the answers, the explanations and the finished runs in that page
    #[arg(long, requires = "worksheet")]
    pub solutions: bool,
}
