//! `theory` and `fit`.

use std::{f64::consts::TAU, path::Path};

use super::{
    arguments::Theory,
    terminal::{note, print},
};
use crate::{
    error::{Error, Result},
    numerics::{exact, rounded},
    physics::{
        diagnostics::history::History,
        theory::{Branch, Dielectric, Instability, Root, fit::Signal, follow},
    },
    runs::storage::{folder::RunFolder, table},
    setup::Setup,
};

/// Two rates that differ by less than this belong to the same root.
const SAME_RATE: f64 = 1e-9;

pub const THEORY_COLUMNS: [&str; 4] = ["n", "k", "omega", "gamma"];
pub const FIT_COLUMNS: [&str; 6] = ["n", "k", "omega", "gamma", "from", "to"];

pub fn theory(options: &Theory) -> Result<()> {
    let setup = options.setup.load()?;
    let dielectric = Dielectric::new(&setup)?;
    if setup.sloshes() {
        note(
            "note: theory takes the drifts as steady. In a run they are so only with field.external_current = mean.",
        );
    }
    if options.summary {
        return summary(&setup, &dielectric);
    }
    let roots = roots_of_modes(&setup, &dielectric, options.branch, options.follow)?;
    if !options.drifts.is_empty() {
        return follow_through_drifts(&setup, &dielectric, roots, &options.drifts);
    }
    if options.branch == Branch::Auto && !options.follow {
        mention_other_branch(&setup, &dielectric, &roots);
    }
    print(table::text(&THEORY_COLUMNS, theory_rows(&setup, &roots)))
}

pub fn theory_rows(setup: &Setup, roots: &[Root]) -> Vec<[f64; 4]> {
    setup.modes.iter().zip(roots).map(|(n, root)| [*n as f64, root.k, root.omega, root.gamma]).collect()
}

/// A root of the dispersion relation for each recorded mode. If `follows`, each comes from the one before.
pub fn roots_of_modes(
    setup: &Setup,
    dielectric: &Dielectric,
    branch: Branch,
    follows: bool,
) -> Result<Vec<Root>> {
    let mut roots: Vec<Root> = Vec::new();
    for n in &setup.modes {
        let k = setup.wave_number(*n);
        let root = match roots.last() {
            Some(last) if follows => {
                follow(*last, |share| (dielectric.clone(), last.k + share * (k - last.k)))
            }
            _ => dielectric.root(k, branch),
        };
        let Some(root) = root else {
            return Err(Error::numerical(format!("that branch has no root at mode {n}; try --branch any")));
        };
        roots.push(root);
    }
    Ok(roots)
}

/// Prints each mode's root as the drift moves from the setup's own to each of `drifts` in turn.
fn follow_through_drifts(
    setup: &Setup,
    dielectric: &Dielectric,
    roots: Vec<Root>,
    drifts: &[f64],
) -> Result<()> {
    let mut rows = Vec::new();
    for (n, mut root) in setup.modes.iter().zip(roots) {
        let mut from = dielectric.drift();
        for &to in drifts {
            let followed = follow(root, |share| (dielectric.with_drift(from + share * (to - from)), root.k));
            let Some(followed) = followed else {
                return Err(Error::numerical(format!(
                    "mode {n}'s branch was lost on the way to drift {to}; stop at a nearer one"
                )));
            };
            root = followed;
            rows.push([*n as f64, root.k, root.omega, root.gamma, to]);
            from = to;
        }
    }
    print(table::text(&["n", "k", "omega", "gamma", "drift"], rows))
}

/// Notes the first mode for which the other family of waves has a less damped root.
fn mention_other_branch(setup: &Setup, dielectric: &Dielectric, roots: &[Root]) {
    for (n, root) in setup.modes.iter().zip(roots) {
        if let Some(other) = dielectric.root(root.k, Branch::Any)
            && other.gamma > root.gamma + SAME_RATE
        {
            let kind = if other.is_electron_wave { "electron" } else { "ion" };
            let omega = rounded(other.omega, 4);
            let gamma = rounded(other.gamma, 4);
            note(format!(
                "note: an {kind} wave is damped less, for mode {n} at omega = {omega}, gamma = {gamma}. --branch any gives those."
            ));
            return;
        }
    }
}

fn summary(setup: &Setup, dielectric: &Dielectric) -> Result<()> {
    let mut rows = vec![
        ("drift", dielectric.drift()),
        ("critical_drift", dielectric.critical_drift().unwrap_or(f64::NAN)),
    ];
    for [low, high] in dielectric.unstable_bands() {
        rows.extend([("unstable_k_min", low), ("unstable_k_max", high), ("wavelength_min", TAU / high)]);
    }
    let instability = Instability::of(setup, dielectric);
    let unstable_modes = instability.as_ref().map_or(0, |instability| instability.modes.len());
    rows.push(("unstable_modes", unstable_modes as f64));
    if let Some(instability) = instability {
        let (n, fastest) = instability.fastest();
        let [slowest_phase, fastest_phase] = instability.phase_speeds();
        rows.extend([
            ("wavelength_max", TAU / instability.modes[0].1.k),
            ("phase_speed_min", slowest_phase),
            ("phase_speed_max", fastest_phase),
            ("fastest_n", n as f64),
            ("fastest_k", fastest.k),
            ("fastest_omega", fastest.omega),
            ("fastest_gamma", fastest.gamma),
        ]);
    }
    let mut text = String::from("quantity,value\n");
    for (name, value) in rows {
        let field = if value.is_nan() { String::new() } else { exact(value) };
        text += &format!("{name},{field}\n");
    }
    print(text)
}

pub fn fit(folder: &Path, window: Option<[f64; 2]>) -> Result<()> {
    let (history, _) = RunFolder::open(folder)?.contents()?;
    super::runs::warn_before(history.setup());
    if history.end() < history.setup().scheme.end_time {
        note(format!(
            "warning: the run stopped early, at t = {}. If it blew up, a fit measures the blow-up.",
            rounded(history.end(), 3)
        ));
    }
    let fits = Fits::of(&history, window);
    for omission in fits.omissions {
        note(format!("note: {omission}"));
    }
    for warning in fits.warnings {
        note(format!("warning: {warning}"));
    }
    print(table::text(&FIT_COLUMNS, fits.rows))
}

/// What `fit` finds for the recorded modes.
#[derive(Default)]
pub struct Fits {
    pub rows: Vec<[f64; 6]>,
    /// For each mode that has no row, why not.
    pub omissions: Vec<String>,
    pub warnings: Vec<String>,
}

impl Fits {
    pub fn of(history: &History, window: Option<[f64; 2]>) -> Self {
        let mut fits = Self::default();
        for (index, n) in history.setup().modes.iter().enumerate() {
            let signal = Signal::new(history, index, f64::INFINITY);
            let Some(fit) = window.or_else(|| signal.natural_window()).and_then(|window| signal.fit(window))
            else {
                let cause = if window.is_some() {
                    "has no signal in that window"
                } else {
                    "shows no exponential stretch; give --window FROM:TO"
                };
                fits.omissions.push(format!("mode {n} {cause}"));
                continue;
            };
            fits.warnings.extend(signal.warning(&fit).map(|warning| format!("mode {n}: {warning}")));
            let k = history.setup().wave_number(*n);
            let [from, to] = fit.window;
            fits.rows.push([*n as f64, k, fit.omega, fit.gamma, from, to.min(history.end())]);
        }
        fits
    }
}
