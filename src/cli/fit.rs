//! `fit` and `scan`.

use std::path::Path;

use super::{
    arguments::Vary,
    runs::warn_before,
    terminal::{Bar, NOTHING_WRITTEN, note, notes, print},
};
use crate::{
    error::Result,
    numerics::rounded,
    physics::{
        diagnostics::history::History,
        model::Offer,
        simulation::require,
        theory::{
            Comparison, Prediction,
            fit::{Signal, WaveFit, chosen_fit},
        },
    },
    runs::{
        scan::{self, Plan, Point},
        storage::{folder::RunFolder, table},
    },
    setup::Setup,
};

pub const COLUMNS: [&str; 7] = ["n", "k", "omega", "gamma", "from", "to", "uncertainty"];

pub fn fit(folder: &Path, window: Option<[f64; 2]>, lists_all: bool) -> Result<()> {
    let (history, _) = RunFolder::open(folder)?.contents()?;
    warn_before(history.setup());
    if history.end() < history.setup().scheme.end_time {
        note(format!("warning: the run stopped early, at t = {}.", rounded(history.end(), 3)));
    }
    let fits = Fits::of(&history, window, lists_all)?;
    notes("note", fits.remarks);
    notes("warning", fits.warnings);
    print(table::text(&COLUMNS, fits.rows))
}

pub fn scan(setup: &Setup, vary: &Vary) -> Result<()> {
    let plan = Plan::new(setup, &vary.key, scan::evenly(vary.range, vary.count))?;
    let label = format!("{} runs", vary.count);
    let points = Bar::during(&label, NOTHING_WRITTEN, |progress| scan::run(&plan, progress))?;
    notes("note", plan.remarks(&points));
    print(table::text(&scan::COLUMNS, points.iter().flat_map(Point::rows)))
}

/// What `fit` finds for the recorded modes.
#[derive(Default)]
pub struct Fits {
    pub rows: Vec<[f64; 7]>,
    /// Why a mode has no row, and which waves it holds beside the one in its row.
    pub remarks: Vec<String>,
    pub warnings: Vec<String>,
}

impl Fits {
    /// With `lists_all`, every wave of a mode has a row, the leading one first.
    pub fn of(history: &History, window: Option<[f64; 2]>, lists_all: bool) -> Result<Self> {
        require(history.setup(), Offer::Modes)?;
        let mut fits = Self::default();
        let prediction = Prediction::new(history.setup());
        for (index, n) in history.setup().modes.iter().enumerate() {
            let k = history.setup().wave_number(*n);
            let signal = Signal::new(history, index, f64::INFINITY);
            let found = chosen_fit(history, index, window, f64::INFINITY);
            let comparison = Comparison::new(&prediction, index, &found);
            match (found, window) {
                (Ok(fit), _) => fits.add(*n as f64, k, &fit, lists_all),
                (Err(silence), None) => fits.remarks.push(format!("mode {n} {}", silence.reason())),
                (Err(_), Some([from, to])) => {
                    let Some(line) = signal.fit([from, to]) else {
                        fits.remarks.push(format!("mode {n} has no signal in that window"));
                        continue;
                    };
                    fits.remarks.push(format!("mode {n} is no linear wave in that window, so its row is only a line through its maxima, with no uncertainty"));
                    fits.rows.push([
                        *n as f64,
                        k,
                        line.omega,
                        line.gamma,
                        from,
                        to.min(history.end()),
                        f64::NAN,
                    ]);
                }
            }
            fits.remarks.extend(comparison.remarks(*n));
            let warning = window.and_then(|[_, to]| signal.warning(to));
            fits.warnings.extend(warning.map(|warning| format!("mode {n}: {warning}")));
        }
        Ok(fits)
    }

    fn add(&mut self, n: f64, k: f64, fit: &WaveFit, lists_all: bool) {
        /// A wave is the lead's mirror image if it is this near to it, as a share of its frequency.
        const MIRRORED: f64 = 0.01;
        let [from, to] = fit.window;
        self.rows.push([n, k, fit.lead.omega, fit.lead.gamma, from, to, fit.uncertainty]);
        let mirror = -fit.lead.frequency().conj();
        for wave in &fit.others {
            if lists_all {
                self.rows.push([n, k, wave.omega, wave.gamma, from, to, f64::NAN]);
            } else if (wave.frequency() - mirror).norm() > MIRRORED * mirror.norm() {
                let wave = format!("omega = {}, gamma = {}", rounded(wave.omega, 4), rounded(wave.gamma, 4));
                self.remarks.push(format!("mode {n} also holds a wave with {wave}. --all lists each."));
            }
        }
    }
}
