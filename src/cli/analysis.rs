//! `theory` and `fit`.

use std::{f64::consts::TAU, path::Path};

use super::{
    arguments::Theory,
    terminal::{note, print},
};
use crate::{
    error::{Error, Result},
    numerics::{exact, rounded},
    physics::theory::{Branch, Dielectric, Instability, Root, fit::Signal, follow},
    runs::storage::{folder::RunFolder, table},
    setup::Setup,
};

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
    let mut roots: Vec<Root> = Vec::new();
    for n in &setup.modes {
        let k = setup.wave_number(*n);
        let root = match roots.last().filter(|_| options.follow) {
            Some(last) => follow(*last, |share| (dielectric.clone(), last.k + share * (k - last.k))),
            None => dielectric.root(k, options.branch),
        };
        roots.push(root.ok_or_else(|| {
            Error::numerical(format!("that branch has no root at mode {n}; try --branch any"))
        })?);
    }
    let row = |n: usize, root: &Root| vec![n as f64, root.k, root.omega, root.gamma];
    if options.drifts.is_empty() {
        if options.branch == Branch::Auto && !options.follow {
            mention_other_branch(&setup, &dielectric, &roots);
        }
        return print(table::text(
            &["n", "k", "omega", "gamma"],
            setup.modes.iter().zip(&roots).map(|(n, root)| row(*n, root)),
        ));
    }
    let mut rows = Vec::new();
    for (n, mut root) in setup.modes.iter().zip(roots) {
        let mut from = dielectric.drift();
        for to in &options.drifts {
            let lost = || {
                Error::numerical(format!(
                    "mode {n}'s branch was lost on the way to drift {to}; stop at a nearer one"
                ))
            };
            root = follow(root, |share| (dielectric.with_drift(from + share * (to - from)), root.k))
                .ok_or_else(lost)?;
            rows.push([row(*n, &root), vec![*to]].concat());
            from = *to;
        }
    }
    print(table::text(&["n", "k", "omega", "gamma", "drift"], rows))
}

fn mention_other_branch(setup: &Setup, dielectric: &Dielectric, roots: &[Root]) {
    let less_damped = |(n, root): (&usize, &Root)| {
        Some((*n, dielectric.root(root.k, Branch::Any).filter(|any| any.gamma > root.gamma + 1e-9)?))
    };
    if let Some((n, other)) = setup.modes.iter().zip(roots).find_map(less_damped) {
        let (kind, omega, gamma) = (
            if other.is_electron_wave { "electron" } else { "ion" },
            rounded(other.omega, 4),
            rounded(other.gamma, 4),
        );
        note(format!(
            "note: an {kind} wave is damped less, for mode {n} at omega = {omega}, gamma = {gamma}. --branch any gives those."
        ));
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
    rows.push(("unstable_modes", instability.as_ref().map_or(0, |it| it.modes.len()) as f64));
    if let Some(instability) = instability {
        let ((n, fastest), [slowest_phase, fastest_phase]) =
            (instability.fastest(), instability.phase_speeds());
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
    let line = |(name, value): &(&str, f64)| {
        format!("{name},{}\n", if value.is_nan() { String::new() } else { exact(*value) })
    };
    print(format!("quantity,value\n{}", rows.iter().map(line).collect::<String>()))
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
    let mut rows = Vec::new();
    for (index, n) in history.setup().modes.iter().enumerate() {
        let signal = Signal::new(&history, index, f64::INFINITY);
        let Some(fit) = window.or_else(|| signal.natural_window()).and_then(|window| signal.fit(window))
        else {
            let cause = if window.is_some() {
                "has no signal in that window"
            } else {
                "shows no exponential stretch; give --window FROM:TO"
            };
            note(format!("note: mode {n} {cause}"));
            continue;
        };
        signal.warning(&fit).into_iter().for_each(|warning| note(format!("warning: mode {n}: {warning}")));
        rows.push([
            *n as f64,
            history.setup().wave_number(*n),
            fit.omega,
            fit.gamma,
            fit.window[0],
            fit.window[1].min(history.end()),
        ]);
    }
    print(table::text(&["n", "k", "omega", "gamma", "from", "to"], rows))
}
