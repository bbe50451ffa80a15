//! The claims about strong Landau damping.

use super::conservation::conservation;
use crate::{
    cli::reproduce::{
        paper::{CFL_NUMBERS, MASS_RATIOS},
        plan::Results,
        verdict::{Claim, Criterion, Part, number},
    },
    error::Result,
    numerics::{extent, least, max_abs},
    physics::{diagnostics::history::History, theory::fit::Signal},
    runs::reference::{self, field_error, field_error_at_steps},
};

const CONSERVED: f64 = 1e-11;
/// The error in the field within which a run matches the independent solver.
const MATCHES: f64 = 5e-3;
/// When the first mode decays, and when it grows again.
const RATE_WINDOWS: [(&str, [f64; 2]); 2] = [("Decay", [1.0, 5.5]), ("Growth", [20.0, 40.0])];
/// "Much closer" is at most this share of the distance.
const MUCH_CLOSER: f64 = 1.0 / 3.0;
/// Rates that lie within this many percent of each other are too alike to rank.
const ALIKE_PERCENT: f64 = 2.0;
const TYPICAL_STEP_PERCENT: f64 = 10.0;
/// In a stable run the L² norm of f stays under this multiple of its start.
const STABLE_NORM: f64 = 1.01;
/// The errors in the field under which a run captures the kinetic effects, and over which it misses them.
const CAPTURES: f64 = 0.02;
const MISSES: f64 = 0.1;

pub fn claims(results: &Results) -> Result<Vec<Claim>> {
    let both_masses = |kind: &str| -> Result<Vec<History>> {
        MASS_RATIOS.iter().map(|mass| results.history(&format!("landau-{mass}-{kind}"))).collect()
    };
    let explicit = both_masses("explicit")?;
    let implicit = both_masses("cfl-5")?;
    let mut by_cfl = Vec::new();
    for (cfl, _) in CFL_NUMBERS {
        by_cfl.push(results.history(&format!("landau-1836-cfl-{cfl}"))?);
    }
    Ok(vec![
        conservation("Landau damping", &explicit, CONSERVED),
        conservation("Landau damping", &implicit, CONSERVED),
        conservation("Landau damping on a coarse mesh", &both_masses("coarse")?, CONSERVED),
        damping(&explicit),
        one_species_limit([&implicit[0], &implicit[1], &results.history("landau-one-species")?]),
        typical_steps(&by_cfl),
        long_steps(&by_cfl),
    ])
}

fn damping(histories: &[History]) -> Claim {
    let mut parts = Vec::new();
    for (history, table) in histories.iter().zip([reference::LANDAU_25, reference::LANDAU_1836]) {
        let setup = history.setup();
        let quantity = format!(
            "Field error of {} against an independent solver, mass ratio {}",
            setup.scheme.label(),
            setup.species[1].mass
        );
        let error = field_error(history.rows(), &reference::column(table, 1));
        parts.push(Part::new(quantity, error, Criterion::Under(MATCHES)));
    }
    Claim::new("Both mass ratios give Landau damping", parts)
}

/// Takes the runs with light ions, with heavy ions, and with none.
fn one_species_limit(histories: [&History; 3]) -> Claim {
    let [light_mass, heavy_mass] = MASS_RATIOS;
    let mut parts = Vec::new();
    let mut reasons = Vec::new();
    for (name, window @ [from, to]) in RATE_WINDOWS {
        let rates = histories.map(|history| {
            Signal::new(history, 0, f64::INFINITY).fit(window).map_or(f64::NAN, |fit| fit.gamma)
        });
        let [light, heavy, alone] = rates;
        let part = Part::new(
            format!(
                "{name} rate, t = {from} to {to}: distance of {heavy_mass} from one species over that of {light_mass}"
            ),
            ((heavy - alone) / (light - alone)).abs(),
            Criterion::Under(MUCH_CLOSER),
        );
        if !part.holds() {
            reasons.extend(too_alike(name, rates));
        }
        let [light, heavy, alone] = rates.map(|rate| number(rate, 3));
        parts.push(
            part.with_detail(format!("{light_mass}: {light}; {heavy_mass}: {heavy}; one species: {alone}")),
        );
    }
    let paper = format!("Mass ratio {heavy_mass} is much closer than {light_mass} to one species");
    Claim::new(paper, parts).explained_by((!reasons.is_empty()).then(|| reasons.join(" ")))
}

fn too_alike(name: &str, rates: [f64; 3]) -> Option<String> {
    let [lowest, highest] = extent(rates);
    let percent = 100.0 * (highest - lowest) / max_abs(rates);
    (percent < ALIKE_PERCENT).then(|| {
        format!("The three {} rates lie within {}% of each other.", name.to_lowercase(), number(percent, 2))
    })
}

fn typical_steps(histories: &[History]) -> Claim {
    let mut parts = Vec::new();
    for (history, (_, quoted)) in histories.iter().zip(CFL_NUMBERS) {
        let mut steps: Vec<f64> = history.rows().iter().map(|row| row.dt).collect();
        steps.sort_by(f64::total_cmp);
        parts.push(Part::new(
            format!("Median Δt at {}", history.setup().step().label()),
            steps[steps.len() / 2],
            Criterion::WithinPercent { of: quoted, percent: TYPICAL_STEP_PERCENT },
        ));
    }
    Claim::new("The CFL numbers give these typical steps", parts)
}

/// Takes a run for each of [`CFL_NUMBERS`].
fn long_steps(histories: &[History]) -> Claim {
    let expected = reference::column(reference::LANDAU_1836, 1);
    let error = |history: &History| field_error_at_steps(history.rows(), &expected);
    let judged = |history: &History, criterion: Criterion| {
        Part::new(format!("Field error at {}", history.setup().step().label()), error(history), criterion)
    };
    let norm = max_abs(histories.iter().map(largest_norm));
    let earliest_end = least(histories.iter().map(History::end));
    // The paper does not say whether its second CFL number captures the effects, so that is only shown.
    let unjudged = format!("{} at {}", number(error(&histories[1]), 3), histories[1].setup().step().label());
    let parts = vec![
        Part::new("Largest L² norm of f over its start", norm, Criterion::Under(STABLE_NORM))
            .with_detail(format!("{} runs to t = {earliest_end}", histories.len())),
        judged(&histories[0], Criterion::Under(CAPTURES)).with_detail(unjudged),
        judged(&histories[2], Criterion::Over(MISSES)),
        judged(&histories[3], Criterion::Over(MISSES)),
    ];
    Claim::new("All those runs are stable, but with Δt above 1 they miss the kinetic effects", parts)
}

/// The largest L² norm that any species reaches, over the one that it starts with.
fn largest_norm(history: &History) -> f64 {
    let start = &history.rows()[0];
    let pairs = history.rows().iter().flat_map(|row| row.species.iter().zip(&start.species));
    max_abs(pairs.map(|(now, then)| now.l2 / then.l2))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rates_are_called_alike_only_if_they_are() {
        assert!(too_alike("Growth", [0.1, 0.099, 0.0995]).unwrap().contains("within 1% "));
        assert_eq!(too_alike("Growth", [0.1, 0.09, 0.1]), None);
        assert_eq!(too_alike("Growth", [0.1, f64::NAN, 0.1]), None);
    }
}
