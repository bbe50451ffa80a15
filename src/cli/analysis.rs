//! `theory`.

use std::f64::consts::TAU;

use super::{
    arguments::Theory,
    terminal::{self, note, print},
};
use crate::{
    error::{Error, Result},
    numerics::exact,
    physics::theory::{
        Branch, Dielectric, Expansion, Instability, Root, caveats, curve::linear_curve, follow,
        is_one_branch, textbook::Approximation,
    },
    runs::storage::table,
    setup::Setup,
};

/// Two rates that differ by less than this belong to the same root.
const SAME_RATE: f64 = 1e-9;

pub const THEORY_COLUMNS: [&str; 4] = ["n", "k", "omega", "gamma"];
pub const EXCITED_COLUMNS: [&str; 5] = ["n", "k", "omega", "gamma", "amplitude"];

pub fn theory(options: &Theory) -> Result<()> {
    let setup = options.setup.load()?;
    let dielectric = Dielectric::new(&setup)?;
    terminal::notes("note", caveats(&setup, &dielectric));
    if let Some(interval) = options.curve {
        let (names, rows) = curve_table(&setup, &dielectric, interval)?;
        return print(table::text(&names, rows));
    }
    if options.all {
        let (rows, notes) = excited_rows(&setup, &dielectric);
        terminal::notes("note", notes);
        return print(table::text(&EXCITED_COLUMNS, rows));
    }
    if options.textbook {
        return print(textbook(&setup, &dielectric));
    }
    if options.summary {
        return summary(&setup, &dielectric);
    }
    let (roots, notes) = roots_of_modes(&setup, &dielectric, options.branch, options.follow)?;
    terminal::notes("note", notes);
    if !options.drifts.is_empty() {
        if !dielectric.can_drift() {
            let cause = "--drifts cannot move the humps of one formula apart; write them as maxwellians";
            return Err(Error::input(cause));
        }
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

/// Every root that the start or the driver excites, with the size of its amplitude; and the notes that go with them.
pub fn excited_rows(setup: &Setup, dielectric: &Dielectric) -> (Vec<[f64; 5]>, Vec<String>) {
    let mut rows = Vec::new();
    let mut notes = Vec::new();
    for n in setup.seeds().recorded() {
        let waves = Expansion::of(setup, dielectric, n);
        for wave in &waves.excited {
            rows.push([n as f64, wave.root.k, wave.root.omega, wave.root.gamma, wave.amplitude.norm()]);
        }
        notes.extend(waves.notes(None).iter().map(|note| note.about(n) + "."));
    }
    (rows, notes)
}

/// Linear theory's history, under the names of the columns of `history.csv`.
pub fn curve_table(
    setup: &Setup,
    dielectric: &Dielectric,
    interval: f64,
) -> Result<(Vec<String>, Vec<Vec<f64>>)> {
    if setup.modes.is_empty() {
        return Err(Error::input("output.modes: is empty, so there is no curve to give; list a mode"));
    }
    let mut names = vec!["t".to_string()];
    let mut rows: Vec<Vec<f64>> = Vec::new();
    for n in &setup.modes {
        names.extend([format!("log_mode_{n}"), format!("phase_mode_{n}")]);
        for (index, point) in linear_curve(setup, dielectric, *n, interval)?.points.iter().enumerate() {
            if index == rows.len() {
                rows.push(vec![index as f64 * interval]);
            }
            rows[index].extend([point.log_amplitude, point.phase]);
        }
    }
    Ok((names, rows))
}

/// For each recorded mode, the exact root and then each approximation that applies.
fn textbook(setup: &Setup, dielectric: &Dielectric) -> String {
    let mut text = String::from("n,k,omega,gamma,formula\n");
    for n in &setup.modes {
        let k = setup.wave_number(*n);
        let waves = Expansion::of(setup, dielectric, *n);
        let of_branch = |(branch, name)| waves.root(dielectric, branch).map(|root| (root.complex(), name));
        let roots =
            [(Branch::Electron, "exact electron wave"), (Branch::Ion, "exact ion wave")].map(of_branch);
        let formulas =
            Approximation::ALL.map(|formula| formula.at(dielectric, k).map(|root| (root, formula.name())));
        for (root, name) in roots.into_iter().chain(formulas).flatten() {
            text += &format!("{n},{},{},{},{name}\n", exact(k), field(root.re), field(root.im));
        }
    }
    text
}

/// A number in a table, or nothing if it is not known.
fn field(value: f64) -> String {
    if value.is_nan() { String::new() } else { exact(value) }
}

/// A root of the dispersion relation for each recorded mode, and the notes that go with them. If `follows`, each comes
/// from the one before.
pub fn roots_of_modes(
    setup: &Setup,
    dielectric: &Dielectric,
    branch: Branch,
    follows: bool,
) -> Result<(Vec<Root>, Vec<String>)> {
    let mut roots: Vec<Root> = Vec::new();
    let mut notes = Vec::new();
    for n in &setup.modes {
        let k = setup.wave_number(*n);
        let waves = Expansion::of(setup, dielectric, *n);
        let root = match roots.last() {
            Some(last) if follows => {
                let path = |share: f64| (dielectric.clone(), last.k + share * (k - last.k));
                // Newton's method cannot follow a root in among the ions' roots, nor out again.
                let mut crossing = waves.roots.iter().copied().filter(|root| root.is_lost || last.is_lost);
                let root =
                    crossing.find(|root| is_one_branch(*last, *root, path)).or_else(|| follow(*last, path));
                root.ok_or(format!("the branch was lost on the way to mode {n}; leave out --follow"))
            }
            _ => {
                let remedy = if waves.roots.is_empty() { "use --curve" } else { "try --branch any" };
                waves.root(dielectric, branch).ok_or(format!("that branch has no root at mode {n}; {remedy}"))
            }
        };
        let root = root.map_err(Error::numerical)?;
        notes.extend(waves.notes(Some(root)).iter().map(|note| note.about(*n) + "."));
        roots.push(root);
    }
    Ok((roots, notes))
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
            let lost = format!("mode {n}'s branch was lost on the way to drift {to}; stop at a nearer one");
            root = followed.ok_or(Error::numerical(lost))?;
            rows.push([*n as f64, root.k, root.omega, root.gamma, to]);
            from = to;
        }
    }
    print(table::text(&["n", "k", "omega", "gamma", "drift"], rows))
}

/// Notes the first mode that has a less damped root.
fn mention_other_branch(setup: &Setup, dielectric: &Dielectric, roots: &[Root]) {
    for (n, root) in setup.modes.iter().zip(roots) {
        if let Some(other) = Expansion::of(setup, dielectric, *n).root(dielectric, Branch::Any)
            && other.gamma > root.gamma + SAME_RATE
        {
            let kind = if other.is_electron_wave { "electron" } else { "ion" };
            let wave = format!("an {kind} wave is damped less, for mode {n} at {}", other.in_words());
            return note(format!("note: {wave}. --branch any gives those."));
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
        text += &format!("{name},{}\n", field(value));
    }
    print(text)
}
