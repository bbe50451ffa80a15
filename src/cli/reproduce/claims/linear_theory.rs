//! The claims about the linear theory of the ion-acoustic instability. No mesh affects their verdicts.

use std::f64::consts::TAU;

use crate::{
    cli::reproduce::{
        paper::{PHASE_SPEEDS, REGIME_STARTS},
        verdict::{Claim, Criterion, Part, number},
    },
    error::{Error, Result},
    physics::{
        diagnostics::history::History,
        theory::{Dielectric, Instability},
    },
    setup::Setup,
};

/// The paper's table has two decimals, so this is half of its last digit.
const LAST_DIGIT: f64 = 0.005;
const SHORTEST_WAVELENGTH: f64 = 7.98;
const GROWING_MODES: usize = 53;
const FASTEST_WAVE_NUMBER: f64 = 0.501;
/// Neighbouring modes are about 3% apart there.
const WAVE_NUMBER_PERCENT: f64 = 2.0;
/// A growth rate, or a difference of two, is slight under this percentage of the fastest.
const SLIGHT_PERCENT: f64 = 5.0;

/// `run` is run 1. It serves only to test an explanation.
pub fn claims(run: &History) -> Result<Vec<Claim>> {
    let setup = Setup::preset("ion-acoustic-s1")?;
    let dielectric = Dielectric::new(&setup)?;
    let instability = Instability::of(&setup, &dielectric)
        .ok_or_else(|| Error::other("theory finds the paper's plasma stable"))?;
    Ok(vec![
        phase_speeds(&instability),
        shortest_wave(&dielectric, &instability),
        fastest_mode(&instability, run),
        ion_variance(&setup, &instability)?,
    ])
}

fn phase_speeds(instability: &Instability) -> Claim {
    let mut parts = Vec::new();
    for (index, quantity) in ["Lowest phase speed", "Highest phase speed"].into_iter().enumerate() {
        let criterion = Criterion::Within { of: PHASE_SPEEDS[index], margin: LAST_DIGIT };
        parts.push(Part::new(quantity, instability.phase_speeds()[index], criterion));
    }
    Claim::new(format!("Unstable phase speeds run from {} to {}", PHASE_SPEEDS[0], PHASE_SPEEDS[1]), parts)
}

fn shortest_wave(dielectric: &Dielectric, instability: &Instability) -> Claim {
    let shortest = TAU / dielectric.unstable_bands().last().map_or(f64::NAN, |band| band[1]);
    let parts = vec![
        Part::new("Wavelength", shortest, Criterion::Within { of: SHORTEST_WAVELENGTH, margin: LAST_DIGIT }),
        Part::new("Growing modes", instability.modes.len() as f64, Criterion::Exactly(GROWING_MODES as f64)),
    ];
    let paper =
        format!("The shortest unstable wavelength is {SHORTEST_WAVELENGTH}, so {GROWING_MODES} modes grow");
    Claim::new(paper, parts).explained_by(one_marginal_mode(instability))
}

/// Tests whether the paper's count leaves out just one mode, which barely grows.
fn one_marginal_mode(instability: &Instability) -> Option<String> {
    let [(mode, root)] = instability.modes.get(GROWING_MODES..)? else { return None };
    let percent = 100.0 * root.gamma / instability.fastest().1.gamma;
    (percent < SLIGHT_PERCENT)
        .then(|| format!("Mode {mode} grows at only {}% of the fastest rate.", number(percent, 2)))
}

fn fastest_mode(instability: &Instability, run: &History) -> Claim {
    let (mode, root) = instability.fastest();
    let criterion = Criterion::WithinPercent { of: FASTEST_WAVE_NUMBER, percent: WAVE_NUMBER_PERCENT };
    let part = Part::new("κ of the largest growth rate", root.k, criterion)
        .with_detail(format!("mode {mode}, γ = {}", number(root.gamma, 4)));
    Claim::new(format!("The fastest-growing mode has κ = {FASTEST_WAVE_NUMBER}"), vec![part])
        .explained_by(stronger_in_the_run(instability, run))
}

/// Tests whether the paper's mode is nearly the fastest, and is the stronger one as both grow in our run.
fn stronger_in_the_run(instability: &Instability, run: &History) -> Option<String> {
    let (fastest, fastest_root) = instability.fastest();
    let distance = |k: f64| (k - FASTEST_WAVE_NUMBER).abs();
    let (mode, root) = instability.modes.iter().min_by(|a, b| distance(a.1.k).total_cmp(&distance(b.1.k)))?;
    let percent_slower = 100.0 * (1.0 - root.gamma / fastest_root.gamma);

    let [from, to, _] = REGIME_STARTS;
    let rows = run.between([from, to]);
    let recorded = |mode: usize| run.setup().place_of_mode(mode);
    let theirs = recorded(*mode)?;
    let ours = recorded(fastest)?;
    let has_grown = |index: usize| {
        rows.last()
            .is_some_and(|row| row.modes[index].log_amplitude > run.rows()[0].modes[index].log_amplitude)
    };
    let lead: f64 =
        rows.iter().map(|row| row.modes[theirs].log_amplitude - row.modes[ours].log_amplitude).sum();
    let strength = 10f64.powf(lead / rows.len() as f64);

    let is_supported =
        percent_slower < SLIGHT_PERCENT && has_grown(theirs) && has_grown(ours) && strength > 1.0;
    is_supported.then(|| {
        format!(
            "Mode {mode} (κ = {}) grows only {}% slower, and from t = {from} to {to} in run 1 it is on average {} \
             times as strong as mode {fastest}.",
            number(root.k, 3),
            number(percent_slower, 2),
            number(strength, 3)
        )
    })
}

/// `instability` is that of `setup`, whose ions have the variance T_i/m_i, with no root.
fn ion_variance(setup: &Setup, instability: &Instability) -> Result<Claim> {
    let ions = &setup.species[1];
    let variance = (ions.maxwellians[0].temperature / ions.mass).sqrt();
    let as_printed = setup.with(&[format!("species.ions.temperature={}", ions.mass * variance)])?;
    let growing = Instability::of(&as_printed, &Dielectric::new(&as_printed)?).map_or(0, |it| it.modes.len());
    let part = Part::new("Modes that grow with that variance", growing as f64, Criterion::Over(0.0));
    let gives_the_table = phase_speeds(instability).parts.iter().all(Part::holds);
    let misprint = gives_the_table.then(|| {
        format!(
            "Without the root, {} modes grow, at the paper's phase speeds. So the root looks like a misprint.",
            instability.modes.len()
        )
    });
    let paper = "The unstable plasma's ions have the variance √(T_i m_e / T_e m_i)";
    Ok(Claim::new(paper, vec![part]).explained_by(misprint))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::preset;

    #[test]
    fn another_plasma_gets_none_of_the_explanations() {
        let setup = preset("ion-acoustic-s1", "species.ions.temperature=0.2");
        let instability = Instability::of(&setup, &Dielectric::new(&setup).unwrap()).unwrap();
        assert_eq!(one_marginal_mode(&instability), None);
        assert_eq!(ion_variance(&setup, &instability).unwrap().explanation, None);
    }
}
